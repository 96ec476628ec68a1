//! Whole jobs on inputs that are made of the very primes that will be drawn. N is their product.

use super::Session;
use crate::engine::modular::Primes;
use crate::{Monitor, NativeHost};
use itertools::Itertools;

/// So many streams of primes are all that a job opens.
const ALWAYS: usize = 200;

/// The value of some code, or the error's message, while so many streams of primes begin with the
/// sixteen smallest above 2²⁹.
fn with_bad_luck(streams: usize, code: &str) -> String {
    let is_prime = |n: &u32| (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor));
    let primes: Vec<u32> = (1 << 29..).filter(is_prime).take(16).collect();
    let start = format!(
        "ring R = QQ[x, y]; N = {}; near = ideal(x^3 - N*x^2, y)
         fn multiplicities(S) {{ [s.multiplicity for s in S] }}",
        primes.iter().join("*")
    );
    // Only this thread draws planted primes.
    let mut session = Session::new(NativeHost, &Monitor::new(Some(1), None, Some(1)));
    session.eval(&start, |_| Ok(())).unwrap();
    Primes::plant(&primes, streams);
    let result = session.eval(code, |_| Ok(()));
    Primes::plant(&[], 0);
    match result {
        Ok(value) => value.layout(200).unwrap(),
        Err(error) => error.to_string(),
    }
}

fn holds_despite_bad_luck(code: &str, expected: &str) {
    for streams in [1, 2, 3, 5, 8, ALWAYS] {
        assert_eq!(with_bad_luck(streams, code), expected, "{code}");
    }
}

#[test]
fn certified_solutions_are_right() {
    for (system, multiplicities) in [
        ("ideal(x^2, N*x, y)", "[1]"),
        ("ideal(x - y, x - (1 + N)*y)", "[1]"),
        // Solutions that meet, one that escapes to infinity, and one that is not there.
        ("ideal(x^2 - N*x, y)", "[1, 1]"),
        ("near", "[2, 1]"),
        ("ideal(N*x^2 - x, y)", "[1, 1]"),
        ("ideal(x, x + N, y)", "[]"),
        ("radical(near), x != 0", "[1]"),
        ("radical(near), x = N", "[1]"),
        ("x^3 = N*x^2, y = 0, x != 0", "[1]"),
        ("x^3 = N*x^2, y^2 = N, x > 0", "[1, 1]"),
        ("x^2 = 2, y = (1 + N)*x, y != x", "[1, 1]"),
        ("x^2 + N*y^2 = 0, real=true", "[nothing]"),
        ("sqrt(2)*x^2 = N*x, y = 0", "[1, 1]"),
    ] {
        let code = format!("multiplicities(solve({system}, certify=true))");
        holds_despite_bad_luck(&code, multiplicities);
    }
}

#[test]
fn the_same_primes_fool_a_job_without_a_proof() {
    assert_eq!(with_bad_luck(ALWAYS, "multiplicities(solve(near))"), "[3]");
    assert_eq!(
        with_bad_luck(ALWAYS, "radical(near) == ideal(x, y)"),
        "true"
    );
}

#[test]
fn derived_ideals_are_made_again_for_a_proof() {
    for (ideal, basis) in [
        ("radical(near)", "[y, x^2 - N*x]"),
        ("intersect(ideal(x, y), ideal(x - N, y))", "[y, x^2 - N*x]"),
        ("saturate(near, ideal(x, y))", "[y, x - N]"),
        ("quotient(near, x)", "[y, x^2 - N*x]"),
        ("eliminate(radical(near), y)", "[x^2 - N*x]"),
        ("ideal(radical(near), x - N)", "[y, x - N]"),
        ("radical(near)*ideal(y)", "[y^2, x^2*y - N*x*y]"),
        (
            "homogenize(ideal(x^2 - 1, x^2 - 1 + N*x - N), y)",
            "[x - y]",
        ),
        ("initial(radical(near))", "[y, x^2]"),
        ("fibres(near, y)[1].base", "[x^2 - N*x]"),
        (
            "radical(ideal(x^3 - N*x^2, x*y - N*y))",
            "[x*y - N*y, x^2 - N*x]",
        ),
    ] {
        let code = format!("[g for g in gb({ideal}, certify=true)] == {basis}");
        holds_despite_bad_luck(&code, "true");
    }
}

#[test]
fn a_member_of_a_wrong_list_is_refused_a_proof() {
    let refusal = with_bad_luck(ALWAYS, "gb(decompose(near)[1], certify=true)");
    assert!(refusal.contains("unlucky primes made wrong"), "{refusal}");
}

#[test]
fn a_wrong_quotient_ring_is_refused_a_proof() {
    for job in [
        "solve(y = 1, certify=true)",
        "gb(ideal(y^2), certify=true)",
        "gb(convert(ideal(y), R), certify=true)",
    ] {
        // The second seems to be the zero ideal.
        for relations in ["radical(near)", "eliminate(ideal(x + y, x + (N + 1)*y), x)"] {
            let refusal = with_bad_luck(ALWAYS, &format!("ring A = R/{relations}; {job}"));
            assert!(refusal.contains("unlucky primes made wrong"), "{refusal}");
        }
    }
}

/// The points lie on a line modulo the primes, but not over QQ.
#[test]
fn results_for_points_are_proved_unasked() {
    let points = "P = points([(0, 0), (1, 1), (2 + N, 2)])";
    for (job, expected) in [
        ("degree(interpolate(P, [0, 1, 4]))", "1"),
        ("[degree(f) for f in separators(P)]", "[1, 1, 1]"),
        ("[degree(g) for g in gb(P)]", "[2, 2, 2]"),
    ] {
        holds_despite_bad_luck(&format!("{points}; {job}"), expected);
    }
}
