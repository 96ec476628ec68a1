//! The one place where a field chosen at run time becomes a type. All code below is monomorphic.

use super::{Job, Pass, Rows};
use crate::engine::arith::AnyField;
use crate::engine::{Monitor, Result};

/// Evaluates `$body` with `$field` bound to the fastest form of an [`AnyField`].
macro_rules! with_field {
    ($any:expr, |$field:ident| $body:expr) => {
        match $any {
            $crate::engine::arith::AnyField::SmallPrime($field) => $body,
            any => match &$crate::engine::packed::AnyPacked::new(any) {
                Some($crate::engine::packed::AnyPacked::OneWord($field)) => $body,
                Some($crate::engine::packed::AnyPacked::ManyWords($field)) => $body,
                None => {
                    let $field = any;
                    $body
                }
            },
        }
    };
}
pub(crate) use with_field;

/// The result of `job` by arithmetic in `field` itself: for finite fields, for inputs too small to
/// swell, and for proofs.
pub fn run_directly<J: Job>(
    field: &AnyField,
    job: &J,
    monitor: &Monitor,
) -> Result<(J::Shape, Rows)> {
    if let AnyField::SmallPrime(small) = field {
        let image = job.run(small, Pass::Plain, monitor)?;
        return Ok((image.shape, Rows::Small(image.rows)));
    }
    with_field!(field, |field| {
        let image = job.run(field, Pass::Plain, monitor)?.exported(field);
        Ok((image.shape, Rows::Any(image.rows)))
    })
}
