//! What a name means.

use super::Interpreter;
use crate::engine::arith::AnyField;
use crate::engine::poly::{OrderKind, OrderSpec};
use crate::syntax::{Span, Symbol};
use crate::value::{Failure, Outcome, Scope, Value};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

const SYNONYMS: [(&str, &str); 3] = [
    ("fibers", "fibres"),
    ("exit", "quit"),
    ("homogenise", "homogenize"),
];

/// The builtins, in the order of their table, and the constants.
pub fn predefined<'a>(builtins: impl Iterator<Item = &'a str>) -> FxHashMap<Symbol, Value> {
    let mut names = FxHashMap::default();
    for (name, index) in builtins.map(Symbol::new).zip(0..) {
        names.insert(name, Value::Builtin(index, name));
    }
    for (synonym, name) in SYNONYMS {
        if let Some(builtin) = names.get(&Symbol::new(name)).cloned() {
            names.insert(Symbol::new(synonym), builtin);
        }
    }
    let orders = [
        ("lex", OrderKind::Lex),
        ("grlex", OrderKind::Grlex),
        ("deglex", OrderKind::Grlex),
        ("grevlex", OrderKind::Grevlex),
        ("degrevlex", OrderKind::Grevlex),
    ];
    names.extend(
        orders.map(|(name, kind)| (Symbol::new(name), OrderSpec::Named(kind, Vec::new()).into())),
    );
    names.extend([
        (Symbol::new("QQ"), AnyField::Rationals.into()),
        (Symbol::new("nothing"), Value::Nothing),
        (Symbol::new("args"), Value::list([false; 0])),
    ]);
    names
}

/// `points` both writes a list down and solves equations. A ban knows the second use by this name.
pub const POINTS_OF_IDEAL: &str = "points(I)";

/// The builtins and library functions that one source may not name.
pub struct Ban {
    pub source: u32,
    pub refusal: Box<Refusal>,
}

/// Gives the failure for a function's own name, if it is banned.
type Refusal = dyn Fn(&str) -> Option<Failure>;

/// The name that a synonym stands for; any other word is its own.
pub fn own_name(word: &str) -> &str {
    let entry = SYNONYMS.iter().find(|(synonym, _)| *synonym == word);
    entry.map_or(word, |(_, name)| name)
}

impl Interpreter {
    #[inline]
    pub(super) fn look_up(&mut self, name: Symbol, span: Span, scope: &Scope) -> Outcome<Value> {
        match scope.get(name) {
            Some(value) => Ok(value),
            None => self
                .look_up_predefined(name, span)?
                .ok_or_else(|| self.unknown(name, span, scope)),
        }
    }

    /// A builtin, a constant or a function of the library, whatever may shadow it.
    pub fn look_up_predefined(&mut self, name: Symbol, span: Span) -> Outcome<Option<Value>> {
        let value = match self.predefined.get(&name) {
            Some(value) => Some(value.clone()),
            None if name.as_str().starts_with('_') => None,
            None => self.library()?.get(name),
        };
        let is_function = matches!(value, Some(Value::Builtin(..) | Value::Function(_)));
        if is_function {
            self.require_allowed(own_name(name.as_str()), span)?;
        }
        Ok(value)
    }

    /// Fails if the source of `span` may not use the function with this own name, or [`POINTS_OF_IDEAL`].
    pub fn require_allowed(&self, name: &str, span: Span) -> Outcome<()> {
        let ban = self.ban.as_ref().filter(|ban| ban.source == span.source);
        let refusal = ban.and_then(|ban| (ban.refusal)(name));
        refusal.map_or(Ok(()), |refusal| Err(refusal.at(span)))
    }

    /// Every name that has a meaning in `scope`.
    pub fn known_names(&self, scope: &Scope) -> Vec<String> {
        let own = scope.visible_names().into_iter().map(Symbol::as_str);
        let predefined = self.predefined.keys().map(|name| name.as_str());
        let library = super::library::entries().map(|entry| entry.name());
        let names: BTreeSet<&str> = own.chain(predefined).chain(library).collect();
        names.into_iter().map(String::from).collect()
    }
}
