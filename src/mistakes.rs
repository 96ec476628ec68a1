//! Common mistakes. The hint of each has a piece of code, and that runs when it is pasted in.

use crate::{Error, Event, Monitor, NativeHost, Session};
use std::path::Path;

const RING: &str =
    "ring R = QQ[x, y]; f = x^2 + y; g = x*y - 1; I = ideal(f); J = ideal(g); L = [4, 5, 6]; n = 5";

/// The mistake, and the code that its hint offers in its place.
#[rustfmt::skip]
const REPLACED: &[(&str, &str)] = &[
    ("xy", "x*y"),
    ("x2", "x^2"),
    ("x2y", "x^2*y"),
    ("x y", "x*y"),
    ("1/(x+1)(x-1)", "1/((x+1)(x-1))"),
    ("1/(x+1)(x-1)", "1/(x+1)*(x-1)"),
    ("I : J", "quotient(I, J)"),
    ("K = ideal(x*y):ideal(x)", "quotient(ideal(x*y), ideal(x))"),
    ("I ∩ J", "intersect(I, J)"),
    ("<f, g>", "ideal(f, g)"),
    ("K = ⟨f, g⟩", "ideal(f, g)"),
    ("f ∈ I", "f in I"),
    ("I ⊆ J", "I <= J"),
    ("√2", "sqrt(2)"),
    ("|n - 7|", "abs(n - 7)"),
    ("n!", "factorial(n)"),
    ("f'", "diff(f, x)"),
    ("print('a b')", "\"a b\""),
    ("f mod I", "normalform(f, I)"),
    ("L[1:2]", "1..2"),
    ("L[0]", "last(L)"),
    ("L.len()", "len(L)"),
    ("S = solve(I + J); S.point", "[s.point for s in S]"),
    ("L(2)", "L[2]"),
    ("{1, 2}", "[1, 2]"),
    ("print f", "print(f)"),
    ("V(I + J)", "solve(I + J)"),
    ("V(I)", "components(I)"),
    ("variety(I + J)", "solve(I + J)"),
    ("multideg(g)", "exponents(lm(g))"),
    ("lt(J)", "initial(J)"),
    ("ring S = ZZ[x]", "QQ"),
    ("groebner([f, g])", "gb([f, g])"),
    ("std(J)", "gb(J)"),
    ("reduce(g, I)", "normalform(g, I)"),
    ("normal_form", "normalform"),
    ("kbase(I + J)", "normalset(I + J)"),
    ("S(f, g)", "spoly(f, g)"),
    ("Res(f, g, y)", "resultant(f, g, y)"),
    ("fisher([[3, 1], [1, 3]])", "exacttest([[3, 1], [1, 3]])"),
    ("gbb", "gb"),
    ("True", "true"),
    ("x^(1/2)", "solve(sqrt(x) = x - 2)"),
    ("abs(x - 1)", "solve(abs(x - 1) = 2)"),
    ("(-27)^(1/3)", "solve(x^3 = -27)"),
    ("ideal(1/x)", "numerator(f)"),
    ("1 < n < 7", "1 < n and n < 7"),
    ("assert(n + 1 = 6)", "n + 1 == 6"),
    ("factor(x^2 = y^2)", "x^2 - (y^2)"),
    ("evaluate(f, x=1)", "subs(f, x=1)"),
    ("f(2)", "subs(f, x=2)"),
    ("n(2)", "n*(2)"),
    ("len = 3; len(L)", "builtin(\"len\")(L)"),
    ("normalset(J)", "components(J)"),
    ("mulmatrix(x, J)", "J + ideal(y = 1)"),
    ("fibres(x*y = 1)", "components(x*y = 1)"),
    ("solve(x*y = 1)", "components(x*y = 1)"),
    ("solve(x*y = 1)", "solve(x*y = 1, y = 1)"),
    ("solve(J)", "solve(J, y = 1)"),
    ("solve(J)", "solve(J, [x])"),
    ("solve(u*v = 1)", "ring R = QQ[u, v]; components(u*v = 1)"),
    ("solve(1/x = y)", "solve(1/x = y, [x])"),
];

/// What comes before, the mistake, and the statement after which it is none.
#[rustfmt::skip]
const PREPARED: &[(&str, &str, &str)] = &[
    ("", "x + 1", "ring R = QQ[x]"),
    ("", "f = y^2 + x*z", "ring R = QQ[x, y, z]"),
    ("", "sum([t^i for i in 1..3])", "ring R = QQ[t]"),
    ("", "points([(1, 2)])", "ring R = QQ[x, y]"),
    ("ring GF(5)[x]", "a*x + b", "ring R = GF(5)[x, a, b]"),
    ("ring QQ[u, v, w]", "sqrt(8)*w", "ring R = QQ(sqrt(2))[u, v, w]"),
    ("ring QQ(a)[u]", "sqrt(-1)*u + a", "ring R = QQ(a, sqrt(-1))[u]"),
    ("ring QQ[u, v, w]", "points([(sqrt(3), 0, 1)])", "ring R = QQ(sqrt(3))[u, v, w]"),
    ("ring A = QQ[u]; ring B = QQ[v]", "u + 1", "use A"),
    ("ring QQ(a)[u]; ring QQ[v]", "a + 1", "ring QQ(a)[u]"),
];

fn run(session: &mut Session, code: &str) -> Result<(), String> {
    let result = session.run(Path::new("<input>"), code, |_: Event| Ok::<_, Error>(()));
    result.map(drop).map_err(|error| error.report(None, false))
}

/// Makes the mistake, and then gives the further inputs.
fn mend(start: &str, mistake: &str, offered: &str, inputs: &[&str]) -> Result<(), String> {
    let mut session = Session::new(NativeHost, &Monitor::new(Some(1), None, Some(1)));
    run(&mut session, start)?;
    let report = run(&mut session, mistake)
        .err()
        .ok_or(format!("{mistake} is no mistake"))?;
    let mut hints = report
        .lines()
        .filter(|line| line.trim_start().starts_with("= "));
    if !hints.any(|hint| hint.contains(offered)) {
        return Err(format!("{offered} is not offered:\n{report}"));
    }
    inputs.iter().try_for_each(|input| run(&mut session, input))
}

#[test]
fn hints_work_when_they_are_pasted_in() {
    let replaced = REPLACED
        .iter()
        .map(|&(mistake, code)| mend(RING, mistake, code, &[code]));
    let prepared = PREPARED
        .iter()
        .map(|&(start, mistake, code)| mend(start, mistake, code, &[code, mistake]));
    let faults: Vec<String> = replaced.chain(prepared).filter_map(Result::err).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
