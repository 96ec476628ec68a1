//! Factoring, decomposition, arithmetic, and bases of unusual shapes.

use super::{Contest, System, field_of};
use crate::programs::{flint, groeb, singular};

pub fn all() -> Vec<Contest> {
    let start_up = against_singular(
        "start-up",
        "two quadrics",
        "QQ[x, y]",
        "ideal(x^2 + y^2 - 1, x - y)",
        "degree(I)",
        "vdim(std(I));",
    );
    let groups = [factors(), components(), awkward(), terms(), vec![start_up]];
    groups.into_iter().flatten().collect()
}

fn factors() -> Vec<Contest> {
    let contest = |field, p, n, parts| {
        let job = "print(len(factor(prod(gens(I)))))";
        System::new(field, n, parts).contest("factor", job, vec![flint(n, p)])
    };
    vec![
        contest("GF(32003)", "32003", 1, "univariate(1, 3000, 32002)"),
        contest(
            "GF(2^255 - 19)",
            "2**255 - 19",
            1,
            "univariate(1, 300, 10^18)",
        ),
        contest("QQ", "0", 1, "univariate(3, 400, 10^6)"),
        contest("GF(32003)", "32003", 2, "parts(2, 2000, 120)"),
        contest("GF(19)", "19", 3, "parts(3, 30, 40)"),
        contest("QQ", "0", 5, "parts(3, 150, 12)"),
        contest("GF(32003)", "32003", 8, "parts(3, 30, 30)"),
    ]
}

fn components() -> Vec<Contest> {
    let contest = |group, p: u64, n, ideal| {
        let (ours, theirs) = match group {
            "decompose" => ("print(decompose(I))", "primdecGTZ(I);"),
            _ => ("print(minimalprimes(I))", "minAssGTZ(I);"),
        };
        let field = field_of(p);
        let system = System::new(&field, n, ideal);
        let singular = system.in_singular(&p.to_string(), "LIB \"primdec.lib\";", theirs);
        system.contest(group, ours, vec![singular])
    };
    vec![
        contest("decompose", 32003, 8, "katsura(8)"),
        contest("decompose", 32003, 6, "cyclic(6)"),
        contest("decompose", 0, 6, "katsura(6)"),
        contest("primes", 0, 18, "adjacentminors(6)"),
        contest("primes", 32003, 20, "adjacentminors(5)"),
        contest("primes", 32003, 8, "sparse(5, 2, 3)"),
    ]
}

/// For a ring and an ideal that groeb can write in Singular's language.
fn against_singular(
    group: &'static str,
    name: &str,
    ring: &str,
    ideal: &str,
    job: &str,
    theirs: &str,
) -> Contest {
    let prepare = format!(
        "ring R = {ring}; v = R.vars; I = {ideal}; write(\"job.gb\", I); write(\"job.sing\", I)"
    );
    let peer = singular(&format!("< \"job.sing\";\n{theirs}"));
    Contest {
        group,
        name: name.into(),
        prepare,
        ours: groeb(&format!("I = read(\"job.gb\"); {job}")),
        peers: vec![peer],
    }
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
