//! The code in an input that has prompts in it, as when it is pasted from the manual or from another session.

use crate::Session;

/// What starts each further line of an input, at the prompt and in the manual.
pub const CONTINUATION: &str = ". ";

/// What follows `> ` or `QQ[x, y]> `. No statement starts like either.
fn after_prompt(line: &str) -> Option<&str> {
    let (label, code) = line.trim_start().split_once("> ")?;
    let is_ring = (label.starts_with("QQ") || label.starts_with("GF(")) && label.contains('[');
    (label.is_empty() || is_ring && !label.contains('=')).then_some(code)
}

/// The input without its prompts. If it starts with one it is a transcript, whose results are left out too.
pub fn code(input: &str) -> String {
    let is_transcript = input
        .trim_start()
        .lines()
        .next()
        .and_then(after_prompt)
        .is_some();
    let mut lines: Vec<&str> = Vec::new();
    for line in input.split('\n') {
        let continued = line
            .strip_prefix(CONTINUATION)
            .filter(|_| !lines.is_empty());
        match continued.or(after_prompt(line).filter(|_| is_transcript)) {
            Some(code) => lines.push(code),
            None if !is_transcript || Session::is_unfinished(&lines.join("\n")) => lines.push(line),
            None => {}
        }
    }
    lines.join("\n")
}

/// Whether to wait for another line. Two empty lines end any input, so that its error is shown.
pub fn goes_on(input: &str) -> bool {
    let code = code(input);
    !code.ends_with("\n\n") && Session::is_unfinished(&code)
}

#[test]
fn prompts_and_results_are_dropped_and_code_is_not() {
    for (input, expected) in [
        ("> 1 + 1", "1 + 1"),
        ("\n> a = [1,\n. 2]\n> a\n[1, 2]\n", "a = [1,\n2]\na"),
        ("QQ[x, y], lex> x > y\ntrue", "x > y"),
        ("> gb([x,\n  y])\n[y, x]", "gb([x,\n  y])"),
        ("f = (x +\n. 1)", "f = (x +\n1)"),
        ("(a\n> b)\n.5", "(a\n> b)\n.5"),
        ("L[1]> 2", "L[1]> 2"),
    ] {
        assert_eq!(code(input), expected);
    }
    assert!(goes_on("> f(1,\n. ") && !goes_on("f(1,\n. \n. ") && !goes_on("f(1)"));
}
