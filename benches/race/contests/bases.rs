//! Bases and solutions, over every kind of field.

use super::{Contest, System, field_of};
use crate::programs::{grobx, msolve};

const PRIME: u64 = 1073741827;
const MERSENNE_61: u64 = (1 << 61) - 1;
const GOLDILOCKS: u64 = u64::MAX - (1 << 32) + 2;
const BASIS: &str = "print(gb(I))";

/// A family such as `katsura(12)` has as many variables as its argument says.
fn variables_of(family: &str) -> usize {
    let digits = family.trim_matches(|c: char| !c.is_ascii_digit());
    digits.parse().expect("a family has one argument")
}

fn against_msolve(group: &'static str, p: u64, family: &str, job: &str, flags: &[&str]) -> Contest {
    let n = variables_of(family);
    System::new(&field_of(p), n, family).contest(group, job, vec![msolve(n, p, flags)])
}

fn against_grobx(group: &'static str, p: u64, n: usize, ideal: &str) -> Contest {
    System::new(&field_of(p), n, ideal).contest(group, BASIS, vec![grobx(n, p)])
}

pub fn all() -> Vec<Contest> {
    let groups = [with_grobx(), sparse(), with_msolve(), other_fields()];
    groups.into_iter().flatten().collect()
}

fn with_grobx() -> Vec<Contest> {
    let mut all = Vec::new();
    let mut add = |group, p, families: &[&str]| {
        let contest = |family: &&str| against_grobx(group, p, variables_of(family), family);
        all.extend(families.iter().map(contest));
    };
    add(
        "standard",
        PRIME,
        &["katsura(12)", "cyclic(8)", "eco(12)", "noon(9)"],
    );
    add(
        "standard",
        0,
        &["katsura(10)", "cyclic(7)", "eco(11)", "noon(8)"],
    );
    add("wide", MERSENNE_61, &["katsura(11)", "eco(12)"]);
    add("wide", GOLDILOCKS, &["cyclic(8)"]);
    add("wide", 2, &["boolean(18)"]);
    all
}

/// Many variables and short polynomials, as models have them.
fn sparse() -> Vec<Contest> {
    let systems = [
        (42, "telescopes(7)"),
        (24, "adjacentminors(6)"),
        (12, "reactions(12)"),
        (10, "sparse(6, 3, 3)"),
    ];
    let mut all = Vec::new();
    for (p, (n, ideal)) in itertools::iproduct!([PRIME, 0], systems) {
        let field = field_of(p);
        let system = System::new(&field, n, ideal);
        let singular = system.in_singular(&p.to_string(), "", "string(std(I));");
        all.push(system.contest("sparse", BASIS, vec![grobx(n, p), singular]));
    }
    all
}

fn with_msolve() -> Vec<Contest> {
    let mut all = Vec::new();
    let mut add = |group, p, job, flags: &[&str], families: &[&str]| {
        let contest = |family: &&str| against_msolve(group, p, family, job, flags);
        all.extend(families.iter().map(contest));
    };
    let basis = &["-g", "2"];
    let solve = "print(solve(I, real=true, digits=39))";
    let families = [
        "katsura(12)",
        "cyclic(8)",
        "eco(12)",
        "noon(8)",
        "reimer(7)",
        "dense(11)",
    ];
    add("gb-prime", PRIME, BASIS, basis, &families);
    add("gb-prime", 32003, BASIS, basis, &["katsura(11)"]);
    let families = ["katsura(10)", "cyclic(7)", "eco(11)", "noon(7)", "dense(7)"];
    add("gb-rational", 0, BASIS, basis, &families);
    add(
        "lex",
        PRIME,
        "print(gb(I, lex))",
        &[],
        &["katsura(12)", "dense(11)"],
    );
    let families = [
        "katsura(9)",
        "katsura(10)",
        "eco(11)",
        "cyclic(6)",
        "noon(5)",
        "dense(7)",
    ];
    add("solve", 0, solve, &[], &families);
    add(
        "large",
        PRIME,
        BASIS,
        basis,
        &["katsura(14)", "cyclic(9)", "eco(14)"],
    );
    add("large", 0, solve, &[], &["katsura(11)"]);
    all
}

/// Fields that of all the peers only Singular has.
fn other_fields() -> Vec<Contest> {
    let contest = |group, system: System, field, preamble| {
        let singular = system.in_singular(field, preamble, "string(std(I));");
        system.contest(group, BASIS, vec![singular])
    };
    let number_field = |definitions, n, ideal| System {
        definitions,
        ..System::new("QQ(a)", n, ideal)
    };
    let p255 =
        "(integer, 57896044618658097711785492504343953926634992332820282019728792003956564819949)";
    let bytes = "GF(256, modulus=[1, 0, 1, 1, 1, 0, 0, 0, 1])";
    let cubic = "GF(31^3, modulus=[3, 0, 0, 1])";
    vec![
        contest(
            "extension",
            System::new("GF(2^255 - 19)", 8, "katsura(8)"),
            p255,
            "",
        ),
        contest(
            "extension",
            System::new(bytes, 7, "denseover(7, a, 8)"),
            "(2, a)",
            "minpoly = a^8 + a^4 + a^3 + a^2 + 1;",
        ),
        contest(
            "extension",
            System::new(cubic, 7, "denseover(7, a, 3)"),
            "(31, a)",
            "minpoly = a^3 + 3;",
        ),
        contest(
            "parameters",
            System::new("QQ(a)", 7, "perturbed(katsura(7), [0, a])"),
            "(0, a)",
            "",
        ),
        contest(
            "parameters",
            System::new("QQ(a, b, c)", 5, "perturbed(dense(5), [a, b, c])"),
            "(0, a, b, c)",
            "",
        ),
        contest(
            "parameters",
            System::new("QQ(a)", 4, "perturbed(dense(4), [a*x1^2])"),
            "(0, a)",
            "",
        ),
        contest(
            "number-fields",
            number_field("a = sqrt(2)", 6, "denseover(6, a, 2)"),
            "(0, a)",
            "minpoly = a^2 - 2;",
        ),
        contest(
            "number-fields",
            number_field("a = roots([-1, -1, 0, 1])[1]", 5, "denseover(5, a, 3)"),
            "(0, a)",
            "minpoly = a^3 - a - 1;",
        ),
    ]
}
