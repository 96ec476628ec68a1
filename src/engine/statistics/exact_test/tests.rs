use super::fibre::{Change, Fibre};
use super::fitted::{self, Fitted};
use super::judge::Judge;
use super::*;
use crate::engine::arith::{Int, Rational};
use crate::engine::statistics::margin;
use crate::engine::testing::monitor;
use itertools::Itertools;

type Facets = &'static [&'static [usize]];

const STATISTICS: [Statistic; 3] = [
    Statistic::Probability,
    Statistic::Pearson,
    Statistic::Deviance,
];
const INDEPENDENCE: Facets = &[&[0], &[1]];
const NO_THREE_WAY: Facets = &[&[0, 1], &[0, 2], &[1, 2]];

fn contingency(shape: &[usize], facets: Facets, counts: &[i64]) -> Contingency {
    Contingency {
        shape: shape.to_vec(),
        counts: counts.to_vec(),
        facets: facets.iter().map(|facet| facet.to_vec()).collect(),
    }
}

fn margins(table: &Contingency) -> Vec<Vec<usize>> {
    let facets = table.facets.iter().cloned().chain([Vec::new()]);
    facets
        .flat_map(|facet| margin(&table.shape, &facet, &monitor()).unwrap())
        .collect()
}

/// Every table with the same margins, by trying each count in each cell.
fn whole_fibre(table: &Contingency) -> Vec<Vec<i64>> {
    let margins = margins(table);
    let mut tables = vec![Vec::new()];
    for cell in 0..table.counts.len() {
        let fits = |start: &Vec<i64>| {
            margins
                .iter()
                .filter(|cells| cells.contains(&cell))
                .all(|cells| {
                    let wanted: i64 = cells.iter().map(|&i| table.counts[i]).sum();
                    let sum: i64 = cells.iter().filter_map(|&i| start.get(i)).sum();
                    sum == wanted || sum < wanted && cells.last() != Some(&cell)
                })
        };
        let longer = tables
            .iter()
            .cartesian_product(0..=table.counts.iter().sum());
        tables = longer
            .map(|(start, count)| [&start[..], &[count]].concat())
            .filter(fits)
            .collect();
    }
    tables
}

/// Iterative proportional fitting, from ones on the given cells.
fn scaled_means(table: &Contingency, support: &[usize]) -> Vec<f64> {
    let mut means = (0..table.counts.len())
        .map(|cell| f64::from(support.contains(&cell)))
        .collect_vec();
    let margins = margins(table);
    for cells in margins.iter().cycle().take(1000 * margins.len()) {
        let wanted: i64 = cells.iter().map(|&i| table.counts[i]).sum();
        let sum: f64 = cells.iter().map(|&i| means[i]).sum();
        cells
            .iter()
            .for_each(|&i| means[i] *= wanted as f64 / sum.max(1e-300));
    }
    means
}

/// The textbook's p-value. In tables this small, the cells that are ever positive are the support.
fn enumerated(table: &Contingency, statistic: Statistic) -> f64 {
    let tables = whole_fibre(table);
    let support = (0..table.counts.len())
        .filter(|&cell| tables.iter().any(|t| t[cell] > 0))
        .collect_vec();
    let means = scaled_means(table, &support);
    let weight = |t: &[i64]| {
        t.iter()
            .flat_map(|&n| 1..=n)
            .map(|k| 1.0 / k as f64)
            .product::<f64>()
    };
    let value = |t: &[i64]| -> f64 {
        let cells = support.iter().map(|&cell| (t[cell] as f64, means[cell]));
        match statistic {
            Statistic::Probability => -weight(t).ln(),
            Statistic::Pearson => cells.map(|(n, m)| (n - m).powi(2) / m).sum(),
            Statistic::Deviance => cells.map(|(n, m)| n * (n.max(1.0) / m).ln()).sum(),
        }
    };
    let threshold = value(&table.counts) - 1e-9;
    let extreme: f64 = tables
        .iter()
        .filter(|t| value(t) > threshold)
        .map(|t| weight(t))
        .sum();
    extreme / tables.iter().map(|t| weight(t)).sum::<f64>()
}

fn log_summed(table: &Contingency, statistic: Statistic) -> f64 {
    let result = exact_test(table, statistic, 1000, &mut Rng::with_seed(0), &monitor()).unwrap();
    assert!(!result.has_unproved_ties);
    match result.p_value {
        PValue::Summed { logarithm } => logarithm,
        PValue::Simulated(_) => panic!("{:?} was not summed", table.counts),
    }
}

fn with_judge<T>(
    table: &Contingency,
    statistic: Statistic,
    job: impl FnOnce(&Fibre, &Judge) -> T,
) -> T {
    let monitor = monitor();
    let fibre = Fibre::new(table, &monitor).unwrap();
    let fitted = Fitted::new(&fibre, &monitor).unwrap();
    job(
        &fibre,
        &Judge::new(&fibre, &fitted, statistic, &monitor).unwrap(),
    )
}

fn simulated(fibre: &Fibre, judge: &Judge, samples: usize, rng: &mut Rng) -> Estimate {
    let streams = streams(samples, rng);
    match &fibre.decomposition {
        Some(links) => draws::estimate(fibre, links, judge, streams, &monitor()).unwrap(),
        None => walk::estimate(fibre, judge, streams, &monitor()).unwrap(),
    }
}

fn errors_off(estimate: &Estimate, exact: f64) -> f64 {
    (estimate.hits as f64 / estimate.samples as f64 - exact).abs() / estimate.standard_error
}

#[test]
fn sums_and_simulations_match_full_enumeration() {
    let models: [(&[usize], Facets, usize); 10] = [
        (&[2, 2], INDEPENDENCE, 30),
        (&[3, 3], INDEPENDENCE, 12),
        (&[2, 3], &[&[0]], 9),
        (&[4], &[], 9),
        (&[2, 2, 2], &[&[0], &[1], &[2]], 9),
        (&[2, 3, 2], &[&[0, 2], &[1, 2], &[2]], 16),
        (&[2, 2, 2, 2], &[&[0, 1], &[2, 3], &[1, 2]], 12),
        (&[2, 2, 2], NO_THREE_WAY, 20),
        (&[2, 3, 3], NO_THREE_WAY, 26),
        (&[2, 2, 2, 2], &[&[0, 1], &[1, 2], &[2, 3], &[0, 3]], 13),
    ];
    let mut rng = Rng::with_seed(81);
    for ((shape, facets, total), round) in models.into_iter().cartesian_product(0..6) {
        let mut counts = vec![0; shape.iter().product()];
        for _ in 0..total {
            let cell = rng.usize(..counts.len());
            counts[cell] += 1;
        }
        let table = contingency(shape, facets, &counts);
        let statistic = STATISTICS[round % 3];
        let exact = enumerated(&table, statistic);
        let summed = log_summed(&table, statistic).exp();
        assert!(
            (summed / exact - 1.0).abs() < 1e-10,
            "{counts:?}, {statistic:?}: {summed} for {exact}"
        );
        let estimate = with_judge(&table, statistic, |fibre, judge| {
            simulated(fibre, judge, 2000, &mut rng)
        });
        assert!(
            errors_off(&estimate, exact) < 4.0,
            "{counts:?}, {statistic:?}"
        );
    }
}

#[test]
fn the_standard_error_covers_the_error_as_often_as_it_should() {
    let large_counts = contingency(&[2, 3], INDEPENDENCE, &[130, 90, 60, 110, 105, 75]);
    let three_way = contingency(
        &[2, 2, 3],
        NO_THREE_WAY,
        &[5, 1, 2, 1, 3, 3, 3, 3, 1, 3, 3, 2],
    );
    let mut rng = Rng::with_seed(83);
    for table in [large_counts, three_way] {
        let exact = log_summed(&table, Statistic::Probability).exp();
        let errors = with_judge(&table, Statistic::Probability, |fibre, judge| {
            (0..100)
                .map(|_| errors_off(&simulated(fibre, judge, 1000, &mut rng), exact))
                .collect_vec()
        });
        // Of a hundred, 68 ± 5 and 95 ± 2 are expected.
        let within = |bound: f64| errors.iter().filter(|&&error| error < bound).count();
        assert!(
            (55..=85).contains(&within(1.0)) && within(2.0) >= 89,
            "{errors:?}"
        );
    }
}

#[test]
fn chains_that_cannot_meet_disagree() {
    // These moves lead out of the observed table in two directions, between which the model's law hardly ever crosses.
    let table = contingency(&[4], &[], &[60, 0, 0, 0]);
    let towards = |cell, by: i64| vec![Change { cell: 0, by: -by }, Change { cell, by }];
    let spread = vec![
        Change { cell: 0, by: -60 },
        Change { cell: 2, by: 30 },
        Change { cell: 3, by: 30 },
    ];
    let estimate = with_judge(&table, Statistic::Probability, |fibre, judge| {
        let streams = streams(2000, &mut Rng::with_seed(84));
        walk::estimate_with(fibre, &[towards(1, 20), spread], judge, streams, &monitor()).unwrap()
    });
    assert!(estimate.chains_disagree);
}

#[test]
fn huge_two_by_two_tables_are_summed() {
    // The expected values are sums of 50-digit terms by mpmath.
    for (counts, expected) in [
        ([190, 210, 3000, 9000], 1.774320522956e-21),
        ([10_000_000, 10_001_000, 9_999_000, 10_000_000], 1.0),
        (
            [10_000_000, 10_020_000, 10_009_000, 10_000_000],
            4.583310137766e-6,
        ),
    ] {
        let found = log_summed(
            &contingency(&[2, 2], INDEPENDENCE, &counts),
            Statistic::Probability,
        )
        .exp();
        assert!(
            f64::abs(found / expected - 1.0) < 1e-9,
            "{found} for {expected}"
        );
    }
}

#[test]
fn cells_on_the_boundary_are_fitted_as_zero() {
    // No margin is empty, yet the two empty corners cannot be filled.
    let table = contingency(&[2, 2, 2], NO_THREE_WAY, &[0, 2, 3, 4, 5, 6, 7, 0]);
    let fibre = Fibre::new(&table, &monitor()).unwrap();
    let means = Fitted::new(&fibre, &monitor()).unwrap().means;
    assert_eq!(means, [0.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 0.0]);

    let counts = [1, 0, 2, 2, 0, 1, 0, 1, 0, 1, 0, 0, 1, 0, 2, 2, 1, 0];
    assert_eq!(
        log_summed(
            &contingency(&[2, 3, 3], NO_THREE_WAY, &counts),
            Statistic::Pearson
        ),
        0.0
    );
}

#[test]
fn fitted_counts_have_their_proved_bits_however_uneven() {
    // With no three-way interaction in the table itself, it is its own fit.
    let counts: [i64; 8] = [
        1,
        1000,
        1000,
        1_000_000,
        2000,
        2_000_000,
        2_000_000,
        2_000_000_000,
    ];
    let table = contingency(&[2, 2, 2], NO_THREE_WAY, &counts);
    let means =
        fitted::approximate(&Fibre::new(&table, &monitor()).unwrap(), 1500, &monitor()).unwrap();
    for (mean, count) in means.iter().zip(counts) {
        assert!(
            (mean - &Rational::from(count)).abs()
                <= Rational::new(&count.into(), &(Int::ONE << 1500))
        );
    }
}

#[test]
fn exact_comparisons_agree_with_floats_and_prove_the_ties() {
    let tables = [
        contingency(&[2, 4], INDEPENDENCE, &[4, 1, 1, 2, 0, 3, 3, 2]),
        contingency(
            &[2, 2, 3],
            NO_THREE_WAY,
            &[3, 1, 2, 1, 3, 1, 1, 3, 1, 2, 0, 3],
        ),
        // The fitted counts are rational by accident, and ties follow no symmetry.
        contingency(
            &[2, 2, 3],
            NO_THREE_WAY,
            &[1, 2, 3, 1, 2, 3, 2, 4, 6, 2, 4, 6],
        ),
    ];
    for (table, statistic) in tables.iter().cartesian_product(STATISTICS) {
        let all = whole_fibre(table);
        for observed in all.iter().step_by(all.len().div_ceil(5)) {
            let table = Contingency {
                shape: table.shape.clone(),
                counts: observed.clone(),
                facets: table.facets.clone(),
            };
            with_judge(&table, statistic, |_, judge| {
                for other in &all {
                    let gap =
                        judge.table_score(other).extremity - judge.table_score(observed).extremity;
                    let expected = if gap.abs() < 1e-11 { 0.0 } else { gap }.total_cmp(&0.0);
                    assert_eq!(
                        judge.compare_exactly(other).unwrap(),
                        expected,
                        "{other:?} and {observed:?}"
                    );
                }
                assert!(!judge.has_unproved_ties());
            });
        }
    }
}

#[test]
fn a_gap_that_floats_cannot_see_is_no_tie() {
    // Only the table [k, k + 1, k + 1, k + 1] is milder, by 10⁻⁹ in either statistic. Its probability is that of a
    // normal law with the variance k/4 at its mean.
    let k = 2_000_000_000;
    let table = contingency(&[2, 2], INDEPENDENCE, &[k + 1, k, k, k + 2]);
    let milder = (std::f64::consts::TAU * k as f64 / 4.0).sqrt().recip();
    for statistic in [Statistic::Pearson, Statistic::Deviance] {
        assert!((log_summed(&table, statistic).exp() - (1.0 - milder)).abs() < 1e-10);
    }
}
