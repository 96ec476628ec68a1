//! Random equations, solved and then held against a plain evaluation of what was written.

use crate::engine::Monitor;
use fastrand::Rng;
use itertools::Itertools;
use std::fmt;

const PRIME: i64 = 7;
const NAMES: [&str; 2] = ["x", "y"];

enum Formula {
    Number(i64),
    Unknown(usize),
    Join(char, Box<[Formula; 2]>),
    Call(&'static str, Box<Formula>),
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Formula::Number(n) => write!(f, "({n})"),
            Formula::Unknown(i) => f.write_str(NAMES[*i]),
            Formula::Join(sign, parts) => write!(f, "({} {sign} {})", parts[0], parts[1]),
            Formula::Call(name, argument) => write!(f, "{name}({argument})"),
        }
    }
}

impl Formula {
    fn join(sign: char, left: Formula, right: Formula) -> Formula {
        Formula::Join(sign, Box::new([left, right]))
    }

    fn random(depth: usize, unknowns: usize, calls: &[&'static str], rng: &mut Rng) -> Formula {
        if depth == 0 {
            let shift = Formula::Number(rng.i64(-3..=3));
            return Formula::join('+', Formula::Unknown(rng.usize(..unknowns)), shift);
        }
        let left = Formula::random(depth - 1, unknowns, calls, rng);
        // The root of a constant is a mere coefficient, and may be imaginary.
        if !calls.is_empty() && rng.bool() && !left.is_constant() {
            return Formula::Call(calls[rng.usize(..calls.len())], Box::new(left));
        }
        let right = Formula::random(rng.usize(..depth), unknowns, calls, rng);
        Formula::join(['+', '-', '*', '/'][rng.usize(..4)], left, right)
    }

    fn is_constant(&self) -> bool {
        (self.at(5.25) - self.at(7.5)).abs() < 1e-9
    }

    /// `None` where a divisor vanishes.
    fn modulo_prime(&self, point: &[i64]) -> Option<i64> {
        let value = match self {
            Formula::Number(n) => *n,
            Formula::Unknown(i) => point[*i],
            Formula::Join(sign, parts) => {
                let a = parts[0].modulo_prime(point)?;
                let b = parts[1].modulo_prime(point)?;
                match sign {
                    '+' => a + b,
                    '-' => a - b,
                    '*' => a * b,
                    _ => a * (1..PRIME).find(|inverse| inverse * b % PRIME == 1)?,
                }
            }
            Formula::Call(..) => unreachable!("a finite field has no order"),
        };
        Some(value.rem_euclid(PRIME))
    }

    /// Not a number outside the domain, and close to a divisor's zero.
    fn at(&self, x: f64) -> f64 {
        match self {
            Formula::Number(n) => *n as f64,
            Formula::Unknown(_) => x,
            Formula::Join(sign, parts) => {
                let [a, b] = [parts[0].at(x), parts[1].at(x)];
                match sign {
                    '+' => a + b,
                    '-' => a - b,
                    '*' => a * b,
                    _ if b.abs() < 1e-6 => f64::NAN,
                    _ => a / b,
                }
            }
            Formula::Call("abs", argument) => argument.at(x).abs(),
            Formula::Call(_, argument) => argument.at(x).sqrt(),
        }
    }

    /// The zeros that a fine grid meets, or that bisection finds where the sign changes on it.
    fn evident_zeros(&self) -> Vec<f64> {
        let grid = (-1280..=1280).map(|i| f64::from(i) / 64.0);
        let bisected = |(mut low, mut high): (f64, f64)| {
            if self.at(low) * self.at(high) < 0.0 {
                for _ in 0..60 {
                    let middle = (low + high) / 2.0;
                    match self.at(low) * self.at(middle) > 0.0 {
                        true => low = middle,
                        false => high = middle,
                    }
                }
                return (self.at(high).abs() < 1e-12).then_some(high);
            }
            (self.at(low) == 0.0).then_some(low)
        };
        grid.tuple_windows().filter_map(bisected).collect()
    }
}

fn shown(code: &str) -> Result<String, String> {
    crate::run(code, &Monitor::new(Some(1), None, Some(1))).map_err(|error| error.to_string())
}

/// What a script prints, unless its equations say nothing or divide by 0 everywhere.
fn unless_degenerate(code: &str) -> Option<String> {
    match shown(code) {
        Ok(text) => Some(text),
        Err(error) if error.contains("infinitely many") || error.contains("by zero") => None,
        Err(error) => panic!("{code}\n{error}"),
    }
}

#[test]
fn over_a_finite_field_the_solutions_are_those_of_brute_force() {
    let mut rng = Rng::with_seed(15);
    let mut found = 0;
    for _ in 0..150 {
        let [a, b, c, d, e] = [2, 1, 2, 0, 1].map(|depth| Formula::random(depth, 2, &[], &mut rng));
        let holds = |&(x, y): &(i64, i64)| {
            let values = [&a, &b, &c, &d, &e].map(|f| f.modulo_prime(&[x, y]));
            let [Some(a), Some(b), Some(c), Some(d), Some(e)] = values else {
                return false;
            };
            a == b && c == d && e != 0
        };
        let expected: Vec<_> = (0..PRIME)
            .cartesian_product(0..PRIME)
            .filter(holds)
            .collect();
        let code = format!(
            "ring GF({PRIME})[x, y]
             S = solve({a} + 0*x*y = {b}, {c} = {d}, {e} != 0)
             assert(len(S) == {} and all([p in [s.point for s in S] for p in {expected:?}]))",
            expected.len()
        );
        found += unless_degenerate(&code).map_or(0, |_| expected.len());
    }
    assert!(found > 50, "{found}");
}

#[test]
fn real_solutions_satisfy_what_is_written_and_none_is_lost() {
    let mut rng = Rng::with_seed(16);
    let mut found = 0;
    for _ in 0..80 {
        let [left, right] =
            [2, 1].map(|depth| Formula::random(depth, 1, &["sqrt", "abs"], &mut rng));
        let bound = rng.i64(-9..=0);
        // Ordinary evaluation refuses a divisor that is 0, and shows a root that is not real.
        let code = format!(
            "for s in solve({left} = {right}, x > {bound}) {{
                 for x in s.point {{ assert({left} == {right} and x > {bound}); print(approx(x)) }}
             }}"
        );
        let Some(text) = unless_degenerate(&format!("solve({left} = {right}, x > {bound})")) else {
            continue;
        };
        let printed = shown(&code).unwrap_or_else(|error| panic!("{code}\n{text}\n{error}"));
        let solutions: Vec<f64> = printed.lines().map(|line| line.parse().unwrap()).collect();
        assert!(solutions.is_sorted_by(|a, b| a < b), "{code}");
        let difference = Formula::join('-', left, right);
        for &x in &solutions {
            let nearby = [x - 1e-12, x, x + 1e-12].map(|x| difference.at(x));
            assert!(nearby.iter().any(|value| value.abs() < 1e-2), "{code}\n{x}");
        }
        for zero in difference.evident_zeros() {
            let is_listed = solutions.iter().any(|x| (x - zero).abs() < 1e-6);
            assert!(is_listed || zero < bound as f64 + 1e-6, "{code}\n{zero}");
        }
        found += solutions.len();
    }
    assert!(found > 40, "{found}");
}
