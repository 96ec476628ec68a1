//! What a name means, and what to suggest when it means nothing.

use super::Interpreter;
use crate::engine::arith::AnyField;
use crate::engine::poly::{OrderKind, OrderSpec, Ring};
use crate::syntax::{Span, Symbol};
use crate::value::{Failure, Outcome, Scope, Value};
use rustc_hash::FxHashMap;

const SYNONYMS: [(&str, &str); 3] = [
    ("fibers", "fibres"),
    ("exit", "quit"),
    ("homogenise", "homogenize"),
];

/// What groeb says for the words of other systems, which are compared in lower case and without `_`.
const FOREIGN_WORDS: [(&str, &str); 40] = [
    (
        "gb(I)",
        "groebner grobner gröbner groebnerbasis gbasis reducedgbasis std slimgb stdfglm fglm modstd",
    ),
    ("normalform(f, I)", "reduce reduced nf normalf"),
    (
        "solve(I), or points(I)",
        "variety solvepolysystem nonlinsolve nsolve rationalpoints zerodimsolve realsolutions",
    ),
    (
        "normalset(I)",
        "kbase basis quotientbasis normalbasis standardmonomials",
    ),
    (
        "degree(I)",
        "vdim mult deg multiplicity vectorspacedimension totaldegree",
    ),
    ("dim(I)", "dimension krulldim"),
    (
        "decompose(I)",
        "primdecgtz primdecsy primarydecomposition minass minassgtz minimalprimes associatedprimes triangl triangulardecomposition",
    ),
    ("lt(f)", "lead leadterm leadingterm"),
    ("lm(f)", "leadmonom leadmonomial leadingmonomial"),
    ("lc(f)", "leadcoef leadcoefficient leadingcoefficient"),
    ("initial(I)", "leadideal initialideal leadingideal"),
    ("eliminate(I, vars)", "eliminationideal elimination"),
    ("intersect(I, J)", "intersection"),
    ("saturate(I, J)", "sat saturation"),
    ("subs(f, x=1)", "subst substitute sub replace"),
    ("factor(f)", "factorize factorise factorlist factorint"),
    ("diff(f, x)", "derivative deriv"),
    ("len(L)", "size length ncols nrows numgens"),
    ("gens(I)", "generators"),
    (
        "ideal(points(...))",
        "idealofpoints vanishingideal interpolation affinepoints",
    ),
    ("ring R = QQ[x, y]", "polynomialring symbols symbol var"),
    ("use R", "setring"),
    ("QQ", "rationals rationalfield q rr cc"),
    ("GF(p)", "zz finitefield galoisfield zmod integermodring ff"),
    ("grevlex", "dp revlex"),
    ("lex", "lp plex"),
    ("divide(f, list)", "div division quorem quotientremainder"),
    ("spoly(f, g)", "spolynomial spol"),
    ("hilbert(I, d)", "hilb hilbertfunction hilbertseries"),
    ("det(M)", "determinant"),
    ("kernel(M)", "nullspace ker rightkernel"),
    ("evaluate(f, point)", "eval value"),
    (
        "f itself: polynomials are always expanded",
        "expand simplify",
    ),
    ("1..n", "range"),
    ("L + [v]", "append push"),
    ("approx(v, digits)", "evalf float numeric round"),
    ("draw(f)", "plot graph implicitplot"),
    ("sqrt(-1)", "imaginaryunit"),
    (
        "not available: it has polynomials and algebraic numbers only",
        "sin cos tan exp log ln pi integrate limit",
    ),
    ("print(a, b)", "println echo display show"),
];

/// The builtins, in the order of their table, and the constants.
pub fn predefined<'a>(builtins: impl Iterator<Item = &'a str>) -> FxHashMap<Symbol, Value> {
    let mut names: FxHashMap<_, _> = builtins
        .map(Symbol::new)
        .zip(0..)
        .map(|(name, index)| (name, Value::Builtin(index, name)))
        .collect();
    for (synonym, name) in SYNONYMS {
        names.extend(
            names
                .get(&Symbol::new(name))
                .cloned()
                .map(|builtin| (Symbol::new(synonym), builtin)),
        );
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

/// What groeb says for another system's word.
pub fn translation(word: &str) -> Option<&'static str> {
    let word = word.to_lowercase().replace('_', "");
    FOREIGN_WORDS
        .iter()
        .find(|entry| entry.1.split(' ').any(|foreign| foreign == word))
        .map(|entry| entry.0)
}

impl Interpreter {
    pub(super) fn look_up(&mut self, name: Symbol, span: Span, scope: &Scope) -> Outcome<Value> {
        match scope.get(name) {
            Some(value) => Ok(value),
            None => self
                .look_up_predefined(name, span)?
                .ok_or_else(|| self.unknown(name, scope).at(span)),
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
        let ban = self
            .ban
            .as_ref()
            .filter(|ban| is_function && ban.source == span.source);
        match ban.and_then(|ban| (ban.refusal)(own_name(name.as_str()))) {
            Some(refusal) => Err(refusal.at(span)),
            None => Ok(value),
        }
    }

    /// Every name that has a meaning in `scope`.
    pub fn known_names(&self, scope: &Scope) -> Vec<String> {
        let own = scope
            .visible_names()
            .into_iter()
            .chain(self.predefined.keys().copied())
            .map(|name| name.to_string());
        own.chain(super::library::entries().map(|entry| entry.name().into()))
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    pub(super) fn unknown(&self, name: Symbol, scope: &Scope) -> Failure {
        let word = name.as_str();
        if let Some((_, ring)) = self.earlier_rings.iter().rev().find(|earlier| {
            earlier.1.position(word).is_some() && self.ring.as_ref() != Some(&earlier.1)
        }) {
            let named = self.name_of(ring);
            let failure = Failure::new(format!(
                "{name} is a variable of {}, which is not the current ring",
                named.map_or(ring.to_string(), |name| name.to_string())
            ));
            return failure.hint(
                named.map_or(format!("go back to it with: ring {ring}"), |name| {
                    format!("go back to it with: use {name}")
                }),
            );
        }
        let failure = Failure::new(format!("{name} is not defined"));
        let distance = |known: &String| {
            strsim::damerau_levenshtein(
                &known.to_lowercase().replace('_', ""),
                &word.to_lowercase().replace('_', ""),
            )
        };
        let near = self
            .known_names(scope)
            .into_iter()
            .filter(|known| word.len() < 40 && known != word)
            .min_by_key(distance);
        let near = near.filter(|known| distance(known) <= word.chars().count() / 3);
        let looks_like_variable = word
            .trim_end_matches(|c: char| c.is_ascii_digit())
            .chars()
            .count()
            == 1;
        match (
            self.ring.as_ref(),
            self.ring.as_ref().and_then(|ring| as_product(word, ring)),
            translation(word),
            near,
        ) {
            _ if word == "_" => failure.hint("_ is the last value shown, and none has been yet"),
            _ if word == "i" => failure.hint("the imaginary unit is sqrt(-1)"),
            _ if word == "Q" => failure.hint("the rationals are QQ"),
            (_, Some(product), ..) => failure.hint(format!("to multiply, write {product}")),
            (_, _, Some(ours), _) if !looks_like_variable => {
                failure.hint(format!("in groeb this is {ours}"))
            }
            (.., Some(near)) if !looks_like_variable => {
                failure.hint(format!("did you mean {near}?"))
            }
            (None, ..) if !word.starts_with(char::is_uppercase) => failure.hint(format!(
                "if it is a variable, declare a ring first: ring R = QQ[{name}, {}]",
                if word == "y" { "x" } else { "y" }
            )),
            (Some(ring), ..) if looks_like_variable && !word.starts_with(char::is_uppercase) => {
                failure.hint(format!("the current ring is {ring}"))
            }
            _ => failure.hint(format!(
                "give it a value first ({name} = ...), or search with help(\"{name}\")"
            )),
        }
    }
}

/// `xy` as `x*y`, and `x2y` as `x^2*y`.
pub(super) fn as_product(word: &str, ring: &Ring) -> Option<String> {
    let mut rest = word;
    let mut factors = Vec::new();
    while !rest.is_empty() {
        let variable = ring
            .names()
            .iter()
            .filter(|name| rest.starts_with(name.as_str()))
            .max_by_key(|name| name.len())?;
        let after = rest[variable.len()..].trim_start_matches(|c: char| c.is_ascii_digit());
        let exponent = &rest[variable.len()..rest.len() - after.len()];
        factors.push(if exponent.is_empty() {
            variable.clone()
        } else {
            format!("{variable}^{exponent}")
        });
        rest = after;
    }
    Some(factors.join("*")).filter(|_| {
        !ring
            .names()
            .iter()
            .any(|name| name.ends_with(|c: char| c.is_ascii_digit()))
            || factors.len() > 1
    })
}
