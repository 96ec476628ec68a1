//! Ideals of points, Markov bases, and jobs too large for any peer.

use super::Contest;
use crate::programs::{four_ti_two, groeb, singular};
use itertools::Itertools;

pub fn all() -> Vec<Contest> {
    let groups = [ideals_of_points(), markov_bases(), scale()];
    groups.into_iter().flatten().collect()
}

/// Against Singular's `interpolation`, on distinct random points with coordinates below a bound.
fn ideals_of_points() -> Vec<Contest> {
    let job = |name: &str, p: u32, order: &str, count: usize, variables: usize, below: u32| {
        let mut rng = fastrand::Rng::with_seed(1);
        let point = || (0..variables).map(|_| rng.u32(..below)).collect::<Vec<_>>();
        let points: Vec<_> = std::iter::repeat_with(point).unique().take(count).collect();
        let maximal = |(point, i): (&Vec<u32>, usize)| {
            format!(
                "L[{i}] = ideal({});\n",
                point
                    .iter()
                    .zip(1..)
                    .map(|(a, v)| format!("x({v}) - {a}"))
                    .join(", ")
            )
        };
        let theirs = format!(
            "ring R = {p}, x(1..{variables}), {}; list L;\n{}string(interpolation(L, 1:{count}));",
            if order == "lex" { "lp" } else { "dp" },
            points.iter().zip(1..).map(maximal).join("")
        );
        let ring = format!(
            "ring {}[x1..x{variables}], {order}",
            if p == 0 {
                "QQ".into()
            } else {
                format!("GF({p})")
            }
        );
        Contest {
            group: "points",
            name: name.into(),
            prepare: format!("{ring}; write(\"p.csv\", points({points:?}))"),
            ours: groeb(&format!("{ring}; print(gb(points(\"p.csv\")))")),
            peers: vec![singular(&theirs)],
        }
    };
    vec![
        job("1,000 in 3 variables", 32003, "grevlex", 1000, 3, 32003),
        job("2,000 in 3 variables", 32003, "grevlex", 2000, 3, 32003),
        job("1,000 in 10 variables", 32003, "grevlex", 1000, 10, 32003),
        job("2,000 on a grid, lex", 32003, "lex", 2000, 3, 16),
        job("100 in 50 variables, GF(3)", 3, "grevlex", 100, 50, 3),
        job("100 in 3 variables, QQ", 0, "grevlex", 100, 3, 100),
    ]
}

fn markov_bases() -> Vec<Contest> {
    let markov = |shape: &str| Contest {
        group: "markov",
        name: format!("table of shape {shape}"),
        prepare: format!("write(\"job.mat\", margins({shape}, [[1, 2], [1, 3], [2, 3]]))"),
        ours: groeb("print(markov(read(\"job.mat\")))"),
        peers: vec![four_ti_two()],
    };
    vec![markov("[3, 3, 5]"), markov("[3, 4, 4]")]
}

fn alone(group: &'static str, name: &str, prepare: &str, job: &str) -> Contest {
    Contest {
        group,
        name: name.into(),
        prepare: prepare.into(),
        ours: groeb(job),
        peers: Vec::new(),
    }
}

fn scale() -> Vec<Contest> {
    let points = |name, count: usize, below: u32, job: &str| {
        let ring = "ring GF(2^31 - 1)[x, y, z]";
        alone(
            "scale",
            name,
            &format!("{ring}; write(\"p.csv\", scattered({count}, {below}))"),
            &format!("{ring}; P = points(\"p.csv\"); len(time({job}))"),
        )
    };
    let system = "write(\"job.gb\", katsura(9))";
    let swinnerton_dyer = "ring QQ[x, s]; f = x
        for p in [2, 3, 5, 7, 11, 13, 17] { g = normalform(subs(f, x=x + s), s^2 - p, lex); f = normalform(g*subs(g, s=-s), s^2 - p) }
        write(\"job.gb\", f)";
    vec![
        points("10,000 points, grevlex", 10_000, i32::MAX as u32, "gb(P)"),
        points(
            "lex staircase of 10⁵ points",
            100_000,
            1000,
            "staircase(P, lex)",
        ),
        points(
            "lex staircase of 10⁶ points",
            1_000_000,
            1000,
            "staircase(P, lex)",
        ),
        alone(
            "scale",
            "katsura-9, real solutions",
            system,
            "print(solve(read(\"job.gb\"), real=true))",
        ),
        alone(
            "scale",
            "katsura-9, all 256 solutions",
            system,
            "print(solve(read(\"job.gb\")))",
        ),
        alone(
            "scale",
            "Swinnerton-Dyer polynomial of degree 128",
            swinnerton_dyer,
            "len(factor(read(\"job.gb\")))",
        ),
    ]
}
