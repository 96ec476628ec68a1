use super::*;
use crate::engine::arith::{AnyField, Int};
use crate::engine::ideal::Ideal;
use crate::engine::points::PointSet;
use crate::engine::poly::{Order, Polynomial};
use crate::engine::testing::{self, monitor};
use itertools::Itertools;
use std::collections::{BTreeMap, BTreeSet};

fn moves_of(rows: &[Vec<i32>]) -> Vec<Vec<i32>> {
    markov_basis(
        &rows
            .iter()
            .map(|row| row.iter().map(|&a| Int::from(a)).collect())
            .collect::<Vec<_>>(),
        rows[0].len(),
        &monitor(),
    )
    .unwrap()
}

#[test]
fn toric_ideals_match_elimination_and_no_move_is_spare() {
    let mut rng = fastrand::Rng::with_seed(80);
    let field = AnyField::prime(&32003u32.into());
    for round in 0..60 {
        let height = 1 + round % 2;
        let width = 3 + round % 3;
        let rows: Vec<Vec<i32>> = (0..height)
            .map(|_| {
                (0..width)
                    .map(|_| rng.i32(if round % 5 < 2 { -2..4 } else { 0..6 }))
                    .collect()
            })
            .collect();
        // xⱼ = t^(column j), with the t invertible.
        let ring = testing::ring(&field, width + height + 1);
        let graph = (0..width).map(|j| {
            (0..width)
                .map(|i| i32::from(i == j))
                .chain(rows.iter().map(|row| -row[j]))
                .chain([0])
                .collect::<Vec<_>>()
        });
        let graph: Vec<Polynomial> = graph
            .chain([[vec![0; width], vec![1; height + 1]].concat()])
            .map(|u| binomial(&ring, &u))
            .collect();
        let expected = Ideal::new(&ring, &graph)
            .eliminate(&(width..=width + height).collect_vec(), &monitor())
            .unwrap();
        let found: Vec<Polynomial> = moves_of(&rows)
            .iter()
            .map(|u| binomial(&ring, &[&u[..], &vec![0; height + 1]].concat()))
            .collect();
        assert!(
            Ideal::new(&ring, &found)
                .equals(&expected, &monitor())
                .unwrap(),
            "{rows:?}"
        );
        for others in found
            .iter()
            .combinations(found.len().max(1) - 1)
            .filter(|_| !found.is_empty())
        {
            assert!(
                !Ideal::new(&ring, others)
                    .equals(&expected, &monitor())
                    .unwrap(),
                "{rows:?}"
            );
        }
    }
}

#[test]
fn large_entries_do_not_stall() {
    // 4ti2 gives five moves too.
    assert_eq!(
        moves_of(&[vec![12223, 12224, 36674, 61119, 85569]]).len(),
        5
    );
}

/// The margins of a 2 × 3 × 3 table with no three-way interaction, and all tables of six observations by their margins.
fn small_fibres() -> (Vec<Vec<i32>>, Vec<Vec<Vec<i32>>>) {
    let cells = (0..2)
        .cartesian_product(0..3)
        .cartesian_product(0..3)
        .map(|((i, j), k)| [i, j, k])
        .collect_vec();
    let row = |(a, b): (usize, usize), cell: &[i32; 3]| {
        cells
            .iter()
            .map(|c| i32::from(c[a] == cell[a] && c[b] == cell[b]))
            .collect_vec()
    };
    let rows = [(0, 1), (0, 2), (1, 2)]
        .into_iter()
        .flat_map(|facet| cells.iter().map(move |cell| row(facet, cell)))
        .unique()
        .collect_vec();
    let mut fibres = BTreeMap::<Vec<i32>, Vec<Vec<i32>>>::new();
    for picks in (0..cells.len()).combinations_with_replacement(6) {
        let table = (0..cells.len())
            .map(|cell| picks.iter().filter(|&&pick| pick == cell).count() as i32)
            .collect();
        fibres
            .entry(
                rows.iter()
                    .map(|row| picks.iter().map(|&cell| row[cell]).sum())
                    .collect(),
            )
            .or_default()
            .push(table);
    }
    (
        rows,
        fibres
            .into_values()
            .filter(|fibre| fibre.len() > 1)
            .collect(),
    )
}

#[test]
fn moves_connect_every_table_with_the_same_margins() {
    let (rows, fibres) = small_fibres();
    let moves = moves_of(&rows);
    for fibre in fibres {
        let mut reached = BTreeSet::new();
        let mut pending = vec![fibre[0].clone()];
        while let Some(table) = pending.pop() {
            if table.iter().all(|&count| count >= 0) && reached.insert(table.clone()) {
                pending.extend(
                    moves
                        .iter()
                        .cartesian_product([1, -1])
                        .map(|(u, sign)| table.iter().zip(u).map(|(t, u)| t + sign * u).collect()),
                );
            }
        }
        assert_eq!(reached, fibre.into_iter().collect());
    }
}

#[test]
fn the_fan_has_the_basis_of_every_weight_and_each_is_a_model() {
    let mut rng = fastrand::Rng::with_seed(82);
    let ring = testing::ring(&AnyField::prime(&101u8.into()), 3);
    for _ in 0..6 {
        let points = PointSet::new(
            &ring,
            testing::points(&ring, 7, 4, &mut rng)
                .iter()
                .map(Vec::as_slice),
        );
        let normal_set = |order: &Order| {
            ring.order().sorted_ascending(
                &Ideal::of_points(&points)
                    .normal_set(order, &monitor())
                    .unwrap(),
            )
        };
        let found = fan(&Ideal::of_points(&points), &monitor())
            .unwrap()
            .iter()
            .map(|basis| normal_set(&basis.order))
            .collect_vec();
        let models = designs::models(&points, &monitor()).unwrap();
        assert!(found.iter().all_unique() && found.iter().all(|set| models.contains(set)));
        for _ in 0..150 {
            let weights = (0..3).map(|v| (v, rng.i64(1..30).pow(2))).collect();
            assert!(found.contains(&normal_set(&Order::new(
                3,
                [&[weights], ring.order().weightings()].concat()
            ))));
        }
    }
}
