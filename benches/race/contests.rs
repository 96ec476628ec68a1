//! The jobs of the benchmark.

use itertools::Itertools;

pub struct Contest {
    pub group: &'static str,
    pub name: String,
    /// groeb code that writes the input files.
    pub prepare: String,
    pub ours: String,
    pub peer: Peer,
}

pub enum Peer {
    /// With these flags on `job.ms`. `-l 44` is its fastest mode over a prime field.
    Msolve(&'static [&'static str]),
    Singular(String),
    FourTiTwo,
    None,
}

const PRIME: &str = "GF(1073741827)";

const FAMILIES: &str = "
fn dense(n) { ideal([sum([random(-99, 99)*m for m in monomials(currentring(), 2)]) for i in 1..n]) }
fn sparse(count, terms, degree) {
  v = currentring().vars
  ideal([sum([random(1, 99)*prod([v[random(1, len(v))] for k in 1..degree]) for j in 1..terms]) for i in 1..count])
}
fn scattered(count, below) { points([[random(0, below - 1) for v in currentring().vars] for i in 1..count]) }
";

/// `family` is a call such as `katsura(12)`, whose argument is the number of variables.
fn against_msolve(
    group: &'static str,
    field: &str,
    family: &str,
    job: &str,
    flags: &'static [&'static str],
) -> Contest {
    let variables = family.trim_matches(|c: char| !c.is_ascii_digit());
    let name = format!(
        "{}{}",
        family.replace('(', "-").replace(')', ""),
        if field == PRIME {
            String::new()
        } else {
            format!(", {field}")
        }
    );
    let prepare = format!("{FAMILIES}ring {field}[x1..x{variables}]; write(\"job.ms\", {family})");
    Contest {
        group,
        name,
        prepare,
        ours: format!("I = read(\"job.ms\"); {job}"),
        peer: Peer::Msolve(flags),
    }
}

fn against_singular(
    group: &'static str,
    name: &str,
    ring: &str,
    ideal: &str,
    job: &str,
    theirs: &str,
) -> Contest {
    let prepare = format!(
        "{FAMILIES}ring R = {ring}; v = R.vars; I = {ideal}; write(\"job.gb\", I); write(\"job.sing\", I)"
    );
    let peer = Peer::Singular(format!("< \"job.sing\";\n{theirs}"));
    Contest {
        group,
        name: name.into(),
        prepare,
        ours: format!("I = read(\"job.gb\"); {job}"),
        peer,
    }
}

fn alone(group: &'static str, name: &str, prepare: &str, job: &str) -> Contest {
    Contest {
        group,
        name: name.into(),
        prepare: format!("{FAMILIES}{prepare}"),
        ours: job.into(),
        peer: Peer::None,
    }
}

pub fn all() -> Vec<Contest> {
    let basis = |group, field, family| {
        against_msolve(
            group,
            field,
            family,
            "print(gb(I))",
            if field == "QQ" {
                &["-g", "2"]
            } else {
                &["-g", "2", "-l", "44"]
            },
        )
    };
    let solve = |group, family| {
        against_msolve(
            group,
            "QQ",
            family,
            "print(solve(I, real=true, digits=39))",
            &[],
        )
    };
    let mut all = Vec::new();
    all.extend(
        [
            "katsura(12)",
            "cyclic(8)",
            "eco(12)",
            "noon(8)",
            "reimer(7)",
            "dense(11)",
        ]
        .map(|family| basis("gb-prime", PRIME, family)),
    );
    all.push(basis("gb-prime", "GF(32003)", "katsura(11)"));
    all.extend(
        ["katsura(10)", "cyclic(7)", "eco(11)", "noon(7)", "dense(7)"]
            .map(|family| basis("gb-rational", "QQ", family)),
    );
    all.extend(
        ["katsura(12)", "dense(11)"]
            .map(|family| against_msolve("lex", PRIME, family, "print(gb(I, lex))", &["-l", "44"])),
    );
    all.extend(
        [
            "katsura(9)",
            "katsura(10)",
            "eco(11)",
            "cyclic(6)",
            "noon(5)",
            "dense(7)",
        ]
        .map(|family| solve("solve", family)),
    );
    all.extend(["katsura(14)", "cyclic(9)", "eco(14)"].map(|family| basis("large", PRIME, family)));
    all.push(solve("large", "katsura(11)"));
    all.extend(awkward());
    all.extend(terms());
    all.extend(ideals_of_points());
    all.extend(others());
    all
}

/// What engines that are tuned for dense systems get wrong.
fn awkward() -> Vec<Contest> {
    let basis = |name, ring, ideal| {
        against_singular(
            "awkward",
            name,
            ring,
            ideal,
            "print(gb(I))",
            "string(groebner(I));",
        )
    };
    let tiny = "for i in 1..10000 { G = gb(I + ideal(x*y - i)) }";
    let their_tiny = "ideal G; for (int i = 1; i <= 10000; i++) { G = std(I + ideal(x*y - i)); }";
    vec![
        basis(
            "sparse, positive dimension",
            "GF(32003)[x1..x9]",
            "sparse(6, 3, 3)",
        ),
        basis("binomials", "GF(32003)[x1..x12]", "sparse(9, 2, 4)"),
        basis(
            "high degree",
            "GF(32003)[x, y, z, w]",
            "ideal(x^201 - y*z^199*w, x*y^199 - z^200, x^200*z - y^200*w)",
        ),
        basis(
            "lex, positive dimension",
            "GF(32003)[x1..x5], lex",
            "ideal(gens(dense(4)))",
        ),
        basis(
            "lex, positive dimension, QQ",
            "QQ[x, y, z], lex",
            "ideal(x^5 + y^4 + z^3 - 1, x^3 + y^3 + z^2 - 1)",
        ),
        against_singular(
            "awkward",
            "implicit surface",
            "QQ[s, t, x, y, z]",
            "ideal(x - s^3 - 2t^2*s - t, y - t^3 + 3s^2 - s*t, z - s^2*t - t^2 + s)",
            "print(eliminate(I, [s, t]))",
            "string(eliminate(I, s*t));",
        ),
        basis(
            "Boolean, 16 variables",
            "GF(2)[x1..x16]",
            "dense(16) + ideal([u^2 + u for u in v])",
        ),
        basis(
            "100 variables",
            "GF(32003)[x1..x100]",
            "ideal([v[i]*v[j + 50] - v[j]*v[i + 50] for i in 1..50 for j in i + 1..50])",
        ),
        against_singular(
            "awkward",
            "10,000 tiny bases",
            "GF(32003)[x, y, z]",
            "ideal(x^2 + y^2 - z, z^2 - x - 1)",
            tiny,
            their_tiny,
        ),
        against_singular(
            "awkward",
            "10,000 tiny bases, QQ",
            "QQ[x, y, z]",
            "ideal(x^2 + y^2 - z, z^2 - x - 1)",
            tiny,
            their_tiny,
        ),
    ]
}

fn terms() -> Vec<Contest> {
    let job = |name, variables: &str, ideal, ours, theirs| {
        against_singular(
            "terms",
            name,
            &format!("GF(32003)[{variables}]"),
            ideal,
            ours,
            theirs,
        )
    };
    let factors = "ideal([sum([(i + 1)*u^i for i in 0..99]) for u in v])";
    let scattered =
        "ideal([sum([i*prod([u^random(0, 200) for u in v]) for i in 1..1000]) for j in 1..2])";
    vec![
        job(
            "dense product, 10⁴ by 10⁴ terms",
            "x, y, z, w",
            "ideal(1 + x + y + z + w)",
            "f = gens(I)[1]^20; g = f*(f + 1)",
            "poly f = I[1]^20; poly g = f*(f + 1);",
        ),
        job(
            "sparse product with 10⁶ terms",
            "x, y, z, w",
            scattered,
            "g = prod(gens(I))",
            "poly g = I[1]*I[2];",
        ),
        job(
            "forming and printing 10⁶ terms",
            "x, y, z",
            factors,
            "print(prod(gens(I)))",
            "string(I[1]*I[2]*I[3]);",
        ),
        job(
            "parsing 10⁵ terms",
            "x, y, z",
            "ideal(prod([sum([(i + 1)*u^i for i in 0..45]) for u in v]))",
            "",
            "",
        ),
        job(
            "parsing 10⁶ terms",
            "x, y, z",
            "ideal(prod([sum([(i + 1)*u^i for i in 0..99]) for u in v]))",
            "",
            "",
        ),
    ]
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
            ours: format!("{ring}; print(gb(points(\"p.csv\")))"),
            peer: Peer::Singular(theirs),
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

fn others() -> Vec<Contest> {
    let decompose = |name, ring, ideal| {
        against_singular(
            "decompose",
            name,
            ring,
            ideal,
            "print(decompose(I))",
            "LIB \"primdec.lib\"; primdecGTZ(I);",
        )
    };
    let markov = |shape: &str| Contest {
        group: "markov",
        name: format!("table of shape {shape}"),
        prepare: format!("write(\"job.mat\", margins({shape}, [[1, 2], [1, 3], [2, 3]]))"),
        ours: "print(markov(read(\"job.mat\")))".into(),
        peer: Peer::FourTiTwo,
    };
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
        decompose("katsura-8, GF(32003)", "GF(32003)[x1..x8]", "katsura(8)"),
        decompose("cyclic-6, QQ", "QQ[x1..x6]", "cyclic(6)"),
        against_singular(
            "start-up",
            "two quadrics",
            "QQ[x, y]",
            "ideal(x^2 + y^2 - 1, x - y)",
            "degree(I)",
            "vdim(std(I));",
        ),
        markov("[3, 3, 5]"),
        markov("[3, 4, 4]"),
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
