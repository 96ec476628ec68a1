//! What to suggest when a name means nothing.

use super::Interpreter;
use crate::engine::poly::field_text;
use crate::syntax::lexer::Token;
use crate::syntax::{Span, Symbol};
use crate::value::{Failure, Scope, Value};
use itertools::Itertools;
use logos::Logos;

/// A longer name is no slip of the fingers, and comparing it would be slow.
const LONGEST_MISSPELLING: usize = 40;
/// How much of the user's line is read, on each side of the name.
const CONTEXT: usize = 200;

/// What groeb says for the words of other systems, which are compared in lower case and without `_`.
#[rustfmt::skip]
const FOREIGN_WORDS: &[(&str, &str)] = &[
    ("gb(I)", "groebner grobner gröbner groebnerbasis gbasis reducedgbasis std slimgb stdfglm fglm modstd"),
    ("normalform(f, I)", "reduce reduced nf normalf"),
    ("solve(I); for infinitely many solutions, components(I)", "v variety solvepolysystem nonlinsolve nsolve zerodimsolve"),
    ("points(I)", "rationalpoints"),
    ("solve(I, real=true)", "realsolutions realroots"),
    ("normalset(I)", "kbase basis quotientbasis normalbasis standardmonomials"),
    ("degree(I)", "vdim mult deg vectorspacedimension totaldegree"),
    ("exponents(lm(f))", "multideg multidegree mdeg leadexp"),
    ("dim(I)", "dimension krulldim"),
    ("decompose(I)", "primdecgtz primdecsy primarydecomposition"),
    ("minimalprimes(I)", "minass minassgtz triangl triangulardecomposition"),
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
    ("ideal(points(L))", "idealofpoints vanishingideal interpolation affinepoints"),
    ("ring R = QQ[x, y]", "polynomialring symbols symbol var"),
    ("use R", "setring"),
    ("QQ", "rationals rationalfield"),
    ("QQ; solve finds the real and complex solutions all the same", "rr cc"),
    ("QQ, or GF(p) modulo a prime: coefficients always lie in a field", "zz integers"),
    ("GF(p)", "finitefield galoisfield zmod integermodring ff"),
    ("grevlex", "dp revlex"),
    ("lex", "lp plex"),
    ("divide(f, list)", "div division quorem quotientremainder"),
    ("spoly(f, g)", "spolynomial spol"),
    ("resultant(f, g, x)", "res"),
    ("relations(list, S)", "implicitize implicitise implicitization"),
    ("exacttest(table)", "fisher fishertest fisherexact chisqtest pvalue p-value"),
    ("hilbert(I, d)", "hilb hilbertfunction"),
    ("syzygies(list)", "syz syzygy"),
    ("det(M)", "determinant"),
    ("kernel(M)", "nullspace ker rightkernel"),
    ("evaluate(f, point)", "eval"),
    ("not needed: polynomials are always expanded, and fractions in lowest terms", "expand simplify cancel together"),
    ("a range such as 1..10, which includes both ends", "range"),
    ("L += [v]", "append push"),
    ("approx(v)", "evalf float numeric round"),
    ("draw(f)", "plot graph implicitplot"),
    ("sqrt(-1)", "imaginaryunit"),
    ("nothing", "none null nil"),
    ("true", "true"),
    ("false", "false"),
    ("not available: it has polynomials and algebraic numbers only", "sin cos tan exp log ln pi integrate limit"),
    ("print(v)", "println echo display show"),
];

/// What groeb says for another system's word.
pub fn translation(word: &str) -> Option<&'static str> {
    let word = plain(word);
    let has_word = |(_, words): &&(&str, &str)| words.split(' ').any(|foreign| foreign == word);
    FOREIGN_WORDS.iter().find(has_word).map(|&(ours, _)| ours)
}

fn plain(word: &str) -> String {
    word.to_lowercase().replace('_', "")
}

/// `x` or `t12`.
fn looks_like_variable(word: &str) -> bool {
    let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
    stem.chars().exactly_one().is_ok_and(char::is_lowercase)
}

/// A name, and what stands around it on its line.
struct Mention<'a> {
    word: &'a str,
    line: &'a str,
    after: &'a str,
}

impl Mention<'_> {
    /// The arguments as they are written, if the name is called.
    fn arguments(&self) -> Option<Vec<&str>> {
        let inside = self.after.strip_prefix('(')?;
        let mut arguments = Vec::new();
        let mut depth = 0usize;
        let mut start = 0;
        for (position, character) in inside.char_indices() {
            match character {
                ',' | ')' if depth == 0 => {
                    arguments.push(inside[start..position].trim());
                    start = position + 1;
                    if character == ')' {
                        return Some(arguments);
                    }
                }
                '(' | '[' | '{' => depth += 1,
                ')' | ']' | '}' => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
        Some(Vec::new())
    }

    /// `gb(I)` as `gb(f)`, if the user has given as many arguments as there are placeholders.
    fn with_own_arguments(&self, ours: &str) -> String {
        let first_call = ours
            .split_once(')')
            .and_then(|(head, _)| head.rsplit_once('('));
        let (Some((_, placeholders)), Some(arguments)) = (first_call, self.arguments()) else {
            return ours.into();
        };
        let is_name = |placeholder: &str| placeholder.chars().all(char::is_alphabetic);
        if placeholders.split(", ").count() != arguments.len()
            || !placeholders.split(", ").all(is_name)
        {
            return ours.into();
        }
        ours.replace(
            &format!("({placeholders})"),
            &format!("({})", arguments.join(", ")),
        )
    }
}

impl Interpreter {
    #[cold]
    pub(super) fn unknown(&self, name: Symbol, span: Span, scope: &Scope) -> Failure {
        let failure = self.outside_its_ring(name).unwrap_or_else(|| {
            let hint = self.suggestion(&self.mention(name, span), scope);
            Failure::new(format!("{name} is not defined")).hint(hint)
        });
        failure.at(span)
    }

    /// Adds a hint to the failure for `whole.name`, if it seems that something else was meant.
    #[cold]
    pub(super) fn suggest_for_field(
        &self,
        failure: Failure,
        value: &Value,
        whole: Span,
        name: Symbol,
    ) -> Failure {
        let written = self.text_at(whole);
        let is_function = self
            .known_names(&self.globals)
            .iter()
            .any(|known| known == name.as_str());
        let entries_have_it = match value {
            Value::List(list) => list
                .items
                .first()
                .is_some_and(|item| item.field(name.as_str()).is_ok()),
            _ => false,
        };
        match translation(name.as_str()) {
            _ if entries_have_it => {
                failure.hint(format!("its entries have: [s.{name} for s in {written}]"))
            }
            _ if is_function => failure.hint(format!(
                "a function comes before its arguments: {name}({written})"
            )),
            Some(ours) => failure.hint(format!("in groeb this is {ours}")),
            None => failure,
        }
    }

    fn mention(&self, name: Symbol, span: Span) -> Mention<'_> {
        let text = &self.sources[span.source as usize].text;
        let start = text.floor_char_boundary(span.range().start);
        let before = &text[text.floor_char_boundary(start.saturating_sub(CONTEXT))..start];
        let onwards = &text[start..text.floor_char_boundary(start + CONTEXT)];
        let before = before.rsplit('\n').next().unwrap_or_default();
        let onwards = onwards.lines().next().unwrap_or_default();
        Mention {
            word: name.as_str(),
            line: &text[start - before.len()..start + onwards.len()],
            after: onwards.strip_prefix(name.as_str()).unwrap_or_default(),
        }
    }

    fn outside_its_ring(&self, name: Symbol) -> Option<Failure> {
        let mut earlier = self.earlier_rings.iter().rev().map(|(_, ring)| ring);
        let ring =
            earlier.find(|&ring| ring.binds(name.as_str()) && self.ring.as_ref() != Some(ring))?;
        let (title, statement) = match self.name_of(ring) {
            Some(own) => (own.to_string(), format!("use {own}")),
            None => (ring.to_string(), format!("ring {ring}")),
        };
        let message = format!("{name} is a variable of {title}, which is not the current ring");
        Some(Failure::new(message).hint(format!("go back to it with: {statement}")))
    }

    fn suggestion(&self, mention: &Mention, scope: &Scope) -> String {
        let word = mention.word;
        let is_called = mention.arguments().is_some();
        let is_short = looks_like_variable(&word.to_lowercase());
        match word {
            "_" => return "_ is the last value shown, and none has been yet".into(),
            "i" if !mention.line.contains('[') => return "the imaginary unit is sqrt(-1)".into(),
            "S" if mention.arguments().is_some_and(|given| given.len() == 2) => {
                return format!(
                    "in groeb this is {}",
                    mention.with_own_arguments("spoly(f, g)")
                );
            }
            "Q" => return "the rationals are QQ".into(),
            _ if is_short && mention.after.starts_with('[') && mention.line.contains("ring ") => {
                return "name the field itself: QQ, GF(7), QQ(a, b) or QQ(sqrt(2))".into();
            }
            _ => {}
        }
        if let Some(product) = self
            .ring
            .as_ref()
            .and_then(|ring| as_product(word, ring.names()))
        {
            let purpose = if product.contains('*') {
                "to multiply"
            } else {
                "for a power"
            };
            return format!("{purpose}, write {product}");
        }
        if let Some(ours) = translation(word).filter(|_| !is_short || word == "V" && is_called) {
            return format!("in groeb this is {}", mention.with_own_arguments(ours));
        }
        if let Some(near) = self.near_miss(word, scope).filter(|_| !is_short) {
            return format!("did you mean {near}?");
        }
        match &self.ring {
            _ if is_called && !is_short => {
                format!("define it with fn, or search with help(\"{word}\")")
            }
            _ if is_called => match &mention.arguments().unwrap_or_default()[..] {
                [only] => {
                    format!("a function is defined with fn; to multiply, write {word}*({only})")
                }
                _ => format!("define it first: {word} = ..."),
            },
            None if !word.starts_with(char::is_uppercase) => {
                let names = self.variables_beside(mention, scope).join(", ");
                format!("if it is a variable, declare a ring first: ring R = QQ[{names}]")
            }
            Some(ring)
                if looks_like_variable(word)
                    && ring.relations().is_none()
                    && ring.variables() < 10 =>
            {
                let field = field_text(ring.field());
                let names = [ring.names(), &self.variables_beside(mention, scope)].concat();
                format!(
                    "if it is a variable, declare a ring that has it: ring R = {field}[{}]",
                    names.join(", ")
                )
            }
            Some(ring) if looks_like_variable(word) => format!("the current ring is {ring}"),
            _ => format!("give it a value first: {word} = ..."),
        }
    }

    fn near_miss(&self, word: &str, scope: &Scope) -> Option<String> {
        let length = word.chars().count();
        if length > LONGEST_MISSPELLING {
            return None;
        }
        let distance = |known: &String| strsim::damerau_levenshtein(&plain(known), &plain(word));
        let others = self
            .known_names(scope)
            .into_iter()
            .filter(|known| known != word);
        others
            .min_by_key(distance)
            .filter(|known| distance(known) <= length / 3)
    }

    /// The name, and the others on its line that seem meant as new variables, sorted.
    fn variables_beside(&self, mention: &Mention, scope: &Scope) -> Vec<String> {
        let tokens: Vec<Token> = Token::lexer(mention.line).flatten().collect();
        let mut used = Vec::new();
        let mut given_values = Vec::new();
        for (position, token) in tokens.iter().enumerate() {
            let Token::Name(name) = token else {
                continue;
            };
            let previous = position.checked_sub(1).map(|position| &tokens[position]);
            match (previous, tokens.get(position + 1)) {
                (Some(Token::For | Token::Fn | Token::Dot), _)
                | (None | Some(Token::End), Some(Token::Assign)) => {
                    given_values.push(name.as_str())
                }
                _ if looks_like_variable(name.as_str()) && scope.get(*name).is_none() => {
                    used.push(name.as_str())
                }
                _ => {}
            }
        }
        used.retain(|name| !given_values.contains(name));
        used.push(mention.word);
        used.into_iter()
            .sorted()
            .dedup()
            .map(String::from)
            .collect()
    }
}

/// `xy` as `x*y`, and `x2y` as `x^2*y`.
pub(super) fn as_product(word: &str, variables: &[String]) -> Option<String> {
    let is_digit = |c: char| c.is_ascii_digit();
    let mut rest = word;
    let mut factors = Vec::new();
    while !rest.is_empty() {
        let fitting = variables
            .iter()
            .filter(|name| rest.starts_with(name.as_str()));
        let variable = fitting.max_by_key(|name| name.len())?;
        let after = rest[variable.len()..].trim_start_matches(is_digit);
        factors.push(match &rest[variable.len()..rest.len() - after.len()] {
            "" => variable.clone(),
            // Nobody writes such powers, so this is a subscript.
            exponent if exponent == "1" || exponent.starts_with('0') => return None,
            exponent => format!("{variable}^{exponent}"),
        });
        rest = after;
    }
    // Beside x1 and x2, x12 is one more variable.
    let has_subscripts = variables.iter().any(|name| name.ends_with(is_digit));
    (factors.len() > 1 || !has_subscripts).then(|| factors.join("*"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::builtins::TOPICS;
    use crate::interp::Entry;

    #[test]
    fn translations_lead_from_unknown_words_to_known_ones() {
        let known: Vec<&str> = Entry::all(TOPICS).iter().map(Entry::name).collect();
        for (ours, words) in FOREIGN_WORDS {
            for word in words.split(' ') {
                assert!(!known.contains(&word), "{word} is a function");
            }
            let before_brackets = ours.split('(').rev().skip(1);
            for called in before_brackets.filter_map(|text| text.rsplit(' ').next()) {
                assert!(called == "GF" || known.contains(&called), "{called}");
            }
        }
    }
}
