//! A second opinion from Singular on random ideals, orders and fields:
//! `CASES=500 SEED=1 cargo test --release --test differential`.
//!
//! Each case is exported by `write`. groeb's answers are then appended as Singular code that compares them with its own.

mod common;

use common::{groeb, shown};
use fastrand::Rng;
use std::process::{Command, Stdio};

const FIELDS: [&str; 8] = [
    "QQ",
    "QQ",
    "GF(2)",
    "GF(3)",
    "GF(7)",
    "GF(32003)",
    "GF(536870909)",
    "GF(9)",
];
const ORDERS: [&str; 7] = [
    "grevlex",
    "lex",
    "grlex",
    "lex(z, x, y)",
    "weights([2, 1, 3])",
    "elim(y)",
    "block(grevlex(x, y), lex(z))",
];
const CASES_PER_RUN: usize = 50;

const PRELUDE: &str = r#"LIB "primdec.lib"; option(redSB); option(redTail);
proc same(ideal A, ideal B) { return(size(reduce(A, std(B))) == 0 && size(reduce(B, std(A))) == 0); }
proc agree(string what, int verdict) { if (verdict) { "agreed"; } else { "DIFFERS " + what; } }
proc same_basis(ideal G, ideal I) {
  ideal S = simplify(std(I), 3); int found = size(G) == size(S);
  for (int i = 1; i <= size(G); i++) { int hit = 0; for (int j = 1; j <= size(S); j++) { hit = hit || G[i] == S[j]; } found = found && hit; kill hit; kill j; }
  return(found);
}
proc same_components(list C, ideal I) {
  if (reduce(1, std(I)) == 0) { return(size(C) == 0); }
  list L = primdecGTZ(I); int hits = 0; int i; int j;
  for (i = 1; i <= size(C); i++) { for (j = 1; j <= size(L); j++) { hits = hits + same(C[i], L[j][1]); } }
  return(hits == size(C) && hits == size(L));
}
proc same_lists(list A, list B) {
  int hits = 0; int i; int j;
  for (i = 1; i <= size(A); i++) { for (j = 1; j <= size(B); j++) { hits = hits + same(A[i], B[j]); } }
  return(hits == size(A) && hits == size(B));
}
proc primes_of(ideal I) {
  list L = primdecGTZ(I); list P;
  for (int i = 1; i <= size(L); i++) { P[i] = L[i][2]; }
  return(P);
}
proc is_decomposition(list C, list P, ideal I) {
  ideal meet = 1; list own;
  for (int i = 1; i <= size(C); i++) { meet = intersect(meet, C[i]); own = own + primes_of(C[i]); }
  return(same(meet, I) && size(own) == size(C) && same_lists(own, P));
}
proc same_factors(ideal F, intvec E, poly f) {
  list L = factorize(f, 2); int hits = 0; int i; int j;
  for (i = 1; i <= size(F); i++) { for (j = 1; j <= size(L[1]); j++) { hits = hits + (F[i] == L[1][j]/leadcoef(L[1][j]) && E[i] == L[2][j]); } }
  return(hits == size(F) && hits == size(L[1]));
}
"#;

const ASK: &str = r#"
fn listed(J) { "ideal(" + join(gens(J) + [0], ", ") + ")" }
fn all_listed(ideals) { "list(" + join(map(listed, ideals), ", ") + ")" }
fn agree(number, what, test) { print("agree(\"" + what + " in case " + str(number) + "\", " + test + ");") }
fn ask(number, I, g, f, decomposes) {
  write("case" + str(number) + ".sing", I)
  print("< \"case" + str(number) + ".sing\";")
  agree(number, "gb", "same_basis(" + listed(gb(I)) + ", I)")
  agree(number, "eliminate", "same(" + listed(eliminate(I, I.ring.vars[1])) + ", eliminate(I, x))")
  agree(number, "quotient", "same(" + listed(quotient(I, g)) + ", quotient(I, " + listed(ideal(g)) + "))")
  if degree(f) > 0 {
    parts = factor(monic(f))
    agree(number, "factor", "same_factors(" + listed([p[1] for p in parts]) + ", intvec(" + join([p[2] for p in parts], ", ") + "), " + str(f) + ")")
  }
  if decomposes and dim(I) == 0 {
    agree(number, "radical", "same(" + listed(radical(I)) + ", radical(I))")
    agree(number, "decompose", "same_components(" + all_listed(decompose(I)) + ", I)")
  }
  if dim(I) > 0 and I.ring.field != GF(9) {
    agree(number, "radical", "same(" + listed(radical(I)) + ", radical(I))")
    agree(number, "minimalprimes", "same_lists(" + all_listed(minimalprimes(I)) + ", minAssChar(I))")
  }
  if decomposes and dim(I) > 0 {
    primes = all_listed(associatedprimes(I))
    agree(number, "associatedprimes", "same_lists(" + primes + ", primes_of(I))")
    agree(number, "decompose", "is_decomposition(" + all_listed(decompose(I)) + ", " + primes + ", I)")
  }
  print("kill R;")
}
"#;

fn polynomial(rng: &mut Rng, field: &str, terms: usize, degree: usize) -> String {
    let term = |_| {
        let generator = if field == "GF(9)" && rng.bool() {
            "*a"
        } else {
            ""
        };
        let variables: String = (0..rng.usize(0..=degree + 1).min(degree))
            .map(|_| ["*x", "*y", "*z"][rng.usize(..3)])
            .collect();
        format!("({}){generator}{variables}*x^0", rng.i32(-4..=4))
    };
    format!("({})", (0..terms).map(term).collect::<Vec<_>>().join(" + "))
}

/// The product of two or three small ideals, which often has embedded and multiple components.
fn product_of_ideals(rng: &mut Rng, field: &str) -> String {
    let mut factors = Vec::new();
    for _ in 0..rng.usize(2..=3) {
        let degrees = [&[1][..], &[2], &[1, 1], &[1, 2], &[1, 1, 1]][rng.usize(..5)];
        let generator = |&degree: &usize| polynomial(rng, field, 2, degree);
        let generators: Vec<String> = degrees.iter().map(generator).collect();
        factors.push(format!("ideal({})", generators.join(", ")));
    }
    factors.join("*")
}

fn case(number: usize, rng: &mut Rng) -> String {
    let field = FIELDS[rng.usize(..FIELDS.len())];
    let order = ORDERS[rng.usize(..ORDERS.len())];
    let count = [2, 3, 3, 3, 4][rng.usize(..5)];
    let generator = |i: usize| match rng.usize(..5) {
        0 if i == 0 => format!("{}^2", polynomial(rng, field, 3, 1)),
        1 => format!(
            "{}*{}",
            polynomial(rng, field, 3, 1),
            polynomial(rng, field, 3, 1)
        ),
        2 => polynomial(rng, field, 2, 3),
        _ => polynomial(rng, field, 4, 2),
    };
    let generators = (0..count).map(generator).collect::<Vec<_>>().join(", ");
    let ideal = match rng.usize(..4) {
        0 => product_of_ideals(rng, field),
        _ => format!("ideal({generators})"),
    };
    let [g, a, b, c] = [1, 2, 2, 3].map(|degree| polynomial(rng, field, 3, degree));
    // Singular does not promise to decompose in a small characteristic.
    let decomposes = field == "QQ" || field.len() > 6;
    format!(
        "ring {field}[x, y, z], {order}\nask({number}, {ideal}, {g}, {a}*{b}^{}*{c}, {decomposes})\n",
        rng.usize(1..4)
    )
}

#[test]
fn singular_agrees() {
    let setting = |name: &str, default: usize| {
        std::env::var(name).map_or(default, |value| value.parse().unwrap())
    };
    let mut rng = Rng::with_seed(setting("SEED", 1) as u64);
    let mut comparisons = 0;
    let cases = setting("CASES", 500);
    for first in (0..cases).step_by(CASES_PER_RUN) {
        let folder = tempfile::tempdir().unwrap();
        let script: String = (first..cases.min(first + CASES_PER_RUN))
            .map(|number| case(number, &mut rng))
            .collect();
        std::fs::write(folder.path().join("cases.gb"), format!("{ASK}{script}")).unwrap();
        let answers = shown(
            groeb()
                .current_dir(&folder)
                .args(["-q", "--threads=1", "cases.gb"]),
        );
        std::fs::write(
            folder.path().join("all.sing"),
            format!("{PRELUDE}{answers}quit;\n"),
        )
        .unwrap();
        let verdicts = shown(
            Command::new("Singular")
                .current_dir(&folder)
                .args(["-q", "--no-warn", "all.sing"])
                .stdin(Stdio::null()),
        );
        let objections: Vec<&str> = verdicts
            .lines()
            .filter(|line| *line != "agreed" && !line.starts_with("//"))
            .collect();
        assert!(
            objections.is_empty(),
            "{}\nin {}",
            objections.join("\n"),
            folder.keep().display()
        );
        assert_eq!(
            verdicts.matches("agreed").count(),
            answers.matches("agree(").count()
        );
        comparisons += verdicts.matches("agreed").count();
    }
    println!("{cases} cases, {comparisons} comparisons");
}
