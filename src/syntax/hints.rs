//! Says what was probably meant by a text that cannot be read.

use super::SyntaxError;
use super::lexer::Token;
use std::ops::Range;

/// Of the user's own text, a hint repeats at most so many bytes on each side.
const QUOTED: usize = 60;

/// A token, with the rest of its statement on that line.
struct Place<'a> {
    before: &'a str,
    written: &'a str,
    after: &'a str,
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// How many bytes of these characters make one operand: names, numbers, and what brackets enclose.
fn operand_length(characters: impl Iterator<Item = char>, [opening, closing]: [&str; 2]) -> usize {
    let mut depth = 0;
    let belongs = |&character: &char| {
        if opening.contains(character) {
            depth += 1;
        } else if closing.contains(character) && depth > 0 {
            depth -= 1;
        } else {
            return depth > 0 || is_in_word(character);
        }
        true
    };
    characters.take_while(belongs).map(char::len_utf8).sum()
}

impl<'a> Place<'a> {
    fn new(text: &'a str, range: Range<usize>) -> Self {
        let ends = ['\n', ';'];
        let before =
            &text[text.floor_char_boundary(range.start.saturating_sub(QUOTED))..range.start];
        let after = &text[range.end..text.floor_char_boundary(range.end + QUOTED)];
        Place {
            before: before.rsplit(ends).next().unwrap_or_default().trim(),
            written: text[range].trim(),
            after: after.split(ends).next().unwrap_or_default().trim(),
        }
    }

    fn left(&self) -> &'a str {
        let length = operand_length(self.before.chars().rev(), [")]", "(["]);
        &self.before[self.before.len() - length..]
    }

    fn right(&self) -> &'a str {
        &self.after[..operand_length(self.after.chars(), ["([", ")]"])]
    }

    /// The text from here to the closing sign of a pair, or else `...`.
    fn up_to(&self, closing: &[char]) -> &'a str {
        self.after
            .split_once(closing)
            .map_or("...", |(inside, _)| inside.trim())
    }

    fn as_call(&self, function: &str) -> String {
        format!("write {function}({}, {})", self.left(), self.right())
    }

    fn as_operator(&self, operator: &str) -> String {
        format!("write {} {operator} {}", self.left(), self.right())
    }

    fn first_word(&self) -> &'a str {
        self.before
            .split(|c| !is_in_word(c))
            .next()
            .unwrap_or_default()
    }
}

/// For text in this range that is no token.
pub(super) fn bad_token(text: &str, range: Range<usize>) -> SyntaxError {
    let first = text[range.clone()].chars().next().unwrap_or(' ');
    let character = range.start..range.end.min(range.start + first.len_utf8());
    match first {
        '"' | '“' | '„' => SyntaxError::new("this string is never closed", character)
            .hint("end it with \" on the same line"),
        '0'..='9' | '.' => SyntaxError::new("this number's exponent is beyond ±1000000", range),
        _ => SyntaxError {
            hint: for_character(first, &Place::new(text, character.clone())),
            ..SyntaxError::new(
                format!("the character {first:?} has no meaning here"),
                character,
            )
        },
    }
}

fn for_character(character: char, place: &Place) -> Option<String> {
    let follows_operand = !place.left().is_empty();
    Some(match character {
        '\'' | '′' | '’' if follows_operand && !place.after.contains(character) => {
            format!(
                "for a derivative, name the variable: diff({}, x)",
                place.left()
            )
        }
        '\'' | '‘' | '’' | '`' => {
            format!(
                "strings take double quotes: \"{}\"",
                place.up_to(&['\'', '’', '`'])
            )
        }
        '!' if follows_operand && place.right().is_empty() => {
            format!("write factorial({})", place.left())
        }
        '|' if !follows_operand => format!("write abs({})", place.up_to(&['|'])),
        '&' | '|' | '!' | '∧' | '∨' | '¬' => {
            "the logical operators are the words and, or, not".into()
        }
        '∩' => place.as_call("intersect"),
        '∪' => place.as_call("union"),
        '∈' => place.as_operator("in"),
        '∉' => place.as_operator("not in"),
        '⊂' | '⊆' => place.as_operator("<="),
        '⊃' | '⊇' => place.as_operator(">="),
        '√' => format!("write sqrt({})", place.right()),
        '⟨' | '〈' => format!("write ideal({})", place.up_to(&['⟩', '〉'])),
        '~' => "~ marks a rounded number in output; compute with the exact value that it came from"
            .into(),
        '?' => "for help, write help or help(name)".into(),
        '…' => "a range is written with two dots: 1..10".into(),
        _ => return None,
    })
}

/// For a token that the grammar does not allow in its place. It would have allowed those `expected`.
pub(super) fn unexpected(
    text: &str,
    range: Range<usize>,
    token: &Token,
    expected: &[String],
) -> SyntaxError {
    let place = Place::new(text, range.clone());
    let expects = |name: &str| expected.iter().any(|known| known.trim_matches('"') == name);
    let found = match place.written {
        "" => "the end of the line".into(),
        written => format!("`{written}`"),
    };
    SyntaxError {
        hint: for_habit(token, &place, &expects).or_else(|| for_gap(token, &place, &expects)),
        ..SyntaxError::new(format!("{found} was not expected here"), range)
    }
}

/// For the notation of textbooks and of other languages.
fn for_habit(token: &Token, place: &Place, expects: &dyn Fn(&str) -> bool) -> Option<String> {
    let Place {
        before,
        written,
        after,
    } = *place;
    let is_word = matches!(token, Token::Name(_) | Token::Number(_) | Token::Text(_));
    let opens_block = matches!(place.first_word(), "for" | "if" | "while" | "else" | "fn");
    let is_in_index = before.matches('[').count() > before.matches(']').count();
    Some(match token {
        _ if before == "groeb" => {
            "that is a command for the shell; leave this prompt with quit first".into()
        }
        _ if written == "mod" => format!(
            "for integers, {}; for polynomials, {}",
            place.as_operator("%"),
            place.as_call("normalform")
        ),
        _ if is_word && matches!(before, "def" | "function" | "func" | "proc") => {
            "a function is written fn name(a, b) { ... }".into()
        }
        _ if is_word && matches!(before, "let" | "var" | "poly" | "ideal" | "int" | "list") => {
            "names need no declaration: write f = x + 1, or I = ideal(f, g)".into()
        }
        _ if is_word && before.len() > 3 && before.chars().all(char::is_alphabetic) => {
            format!(
                "a call needs brackets: {before}({written}{})",
                if after.is_empty() { "" } else { " ..." }
            )
        }
        Token::Colon if opens_block => "a block stands in braces, as in if a < b { ... }".into(),
        Token::Colon if after.starts_with('=') => "a name is given a value with a plain =".into(),
        Token::Colon if is_in_index => {
            format!("a range has two dots: {}..{}", place.left(), place.right())
        }
        Token::Colon if !place.left().is_empty() && !place.right().is_empty() => {
            format!("for the quotient of ideals, {}", place.as_call("quotient"))
        }
        Token::Less if expects("Number") && after.contains('>') => {
            format!("write ideal({})", place.up_to(&['>']))
        }
        Token::OpenBlock if expects("Number") => {
            format!("a list takes square brackets: [{}]", place.up_to(&['}']))
        }
        Token::Assign if before.contains('(') && before.contains('=') => {
            "an equation has one =, and commas separate equations".into()
        }
        Token::Assign => {
            "compare with ==; an equation goes in a call or a list, as in solve(x^2 = 1)".into()
        }
        Token::Slash if before == "/" => "a comment starts with #".into(),
        Token::Slash if before.ends_with('/') => {
            "a comment starts with #, and floor(a/b) rounds a quotient down".into()
        }
        _ => return None,
    })
}

/// Says what is missing.
fn for_gap(token: &Token, place: &Place, expects: &dyn Fn(&str) -> bool) -> Option<String> {
    let written = place.written;
    let is_factor = matches!(
        token,
        Token::Name(_) | Token::Number(_) | Token::Scientific(_)
    );
    let is_keyword = !written.is_empty() && written.chars().all(char::is_alphabetic);
    let follows_ring = place.before.contains("ring ") && place.before.trim_end().ends_with(']');
    Some(if is_factor && follows_ring {
        format!("an order follows a comma: {}, {written}", place.left())
    } else if is_factor && expects("*") && !expects("{") {
        format!(
            "to multiply, write {}*{written}; to list values, put a comma between them",
            place.left()
        )
    } else if expects("{") {
        "a block in braces must follow, as in if a < b { ... }".into()
    } else if expects("Number") {
        "a value is missing before it".into()
    } else if expects("Name") && is_keyword {
        format!("{written} is a keyword, so it cannot be a name")
    } else if expects("Name") {
        "a name is missing before it".into()
    } else {
        return None;
    })
}
