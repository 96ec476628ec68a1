//! Values as JSON.

use super::text::text;
use crate::engine::Monitor;
use crate::value::{Outcome, Value};
use serde_json::Value as Json;

/// Every reader of JSON holds integers below this exactly.
const EXACT_INTEGERS: u64 = 1 << 53;

/// Booleans, strings, lists, records and small integers as themselves; all else as its printed text.
pub fn json(value: &Value, monitor: &Monitor) -> Outcome<String> {
    Ok(tree(value, monitor)?.to_string())
}

fn tree(value: &Value, monitor: &Monitor) -> Outcome<Json> {
    monitor.check()?;
    Ok(match value {
        Value::Nothing => Json::Null,
        Value::Truth(truth) => (*truth).into(),
        Value::Number(number)
            if number
                .to_i64()
                .is_some_and(|n| n.unsigned_abs() < EXACT_INTEGERS) =>
        {
            number.to_i64().into()
        }
        Value::List(_) | Value::Basis(_) => Json::Array(
            value
                .items()?
                .iter()
                .map(|item| tree(item, monitor))
                .collect::<Outcome<_>>()?,
        ),
        Value::Record(record) => Json::Object(
            record
                .fields
                .iter()
                .map(|(name, field)| Ok((name.to_string(), tree(field, monitor)?)))
                .collect::<Outcome<_>>()?,
        ),
        _ => text(value, monitor)?.into(),
    })
}
