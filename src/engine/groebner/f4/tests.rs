//! The ways that only large inputs take, held against the others.

use super::dense::Numeric;
use super::matrix::{Matrix, Row};
use super::program::Step;
use super::sparse::Sparse;
use super::store::NewRow;
use super::*;
use crate::engine::arith::{AnyField, Field, Zp};
use crate::engine::poly::Polynomials;
use crate::engine::testing;
use fastrand::Rng;

#[test]
fn a_second_try_gives_the_same_basis_and_a_trace_of_it() {
    let mut rng = Rng::with_seed(40);
    let monitor = &testing::monitor();
    let [first, second, third] = [1073741789, 1073741827, 805306457].map(Zp::new);
    let mut by_signatures = 0;
    const ROUNDS: usize = 60;
    for round in 0..ROUNDS {
        let ring = testing::ring(&AnyField::Rationals, 6);
        let order = ring.order();
        let (count, terms, degree) = [(5, 4, 2), (4, 3, 4), (13, 3, 3)][round % 3];
        let draw = |_| testing::polynomial(&ring, terms, degree, &mut rng);
        let generators = Vec::from_iter((0..count).map(draw).filter(|f| !f.is_zero()));
        let input = Polynomials::new(&ring, order, &generators);
        let [own, seen, later] =
            [&first, &second, &third].map(|field| input.import(field).unwrap());
        let (own, seen) = ([&own], [&seen]);
        let mut run = Run::new(&first, order, &own, true, monitor).unwrap();
        run.witness = Some(Witness::new(&second, &seen));
        let found = run.basis_with_second_try(|_| true).unwrap();
        let program = run.program.unwrap();
        let is_signed = |(step, _): &(Step, _)| matches!(step, Step::Signed(_));
        by_signatures += usize::from(program.steps.iter().any(is_signed));
        let replayed = program.replay(&third, &[&later], monitor).unwrap();
        let bases = [found, run.witness.unwrap().result, replayed];
        for (field, basis) in [&first, &second, &third].into_iter().zip(bases) {
            let given = input.import(field).unwrap();
            let expected = F4::new(field, monitor).basis_within(order, &given, usize::MAX);
            let [basis, expected] = [basis, expected.unwrap()].map(Option::unwrap);
            assert_eq!(
                (basis.support, basis.rows),
                (expected.support, expected.rows)
            );
        }
    }
    assert!(
        (ROUNDS / 6..ROUNDS).contains(&by_signatures),
        "{by_signatures}"
    );
}

#[test]
fn shared_rows_and_random_forms_give_the_echelon_form_of_panels() {
    const FREE: u32 = 150;
    const REDUCERS: u32 = 5000;
    let mut rng = Rng::with_seed(41);
    let field = &Zp::new(1073741789);
    let mut places = Vec::new();
    let mut ends = Vec::new();
    let mut tails = Vec::new();
    let mut row = |lead: Option<u32>| {
        let start = places.len() as u32;
        let lower =
            (lead.map_or(FREE, |lead| lead + 1)..FREE + REDUCERS).filter(|_| rng.u8(..) < 2);
        places.extend(lower);
        places.extend((0..FREE).filter(|_| rng.u8(..) < 40));
        ends.push(places.len() as u32);
        tails.push(Vec::from_iter(
            (start..places.len() as u32).map(|_| field.random(&mut rng)),
        ));
        let number = ends.len() as u32 - 1;
        Row {
            polynomial: number,
            lead,
            group: number,
            start,
        }
    };
    let reducers = Vec::from_iter((FREE..FREE + REDUCERS).map(Some).map(&mut row));
    let distinct = Vec::from_iter((0..90).map(|_| row(None)));
    let targets = Vec::from_iter((0..230).map(|_| distinct[rng.usize(..distinct.len())]));
    let matrix = &Matrix::new(FREE as usize, places, ends, reducers, targets);
    let parts = |rows: Vec<NewRow<i32>>| {
        Vec::from_iter(
            rows.into_iter()
                .map(|row| (row.lead, row.columns, row.values)),
        )
    };
    for (threads, first_wanted) in [(1, 0), (3, 0), (3, 30)] {
        let monitor = &Monitor::new(Some(threads), None, Some(1));
        let numeric = Numeric {
            field,
            matrix,
            tails: &tails,
            monitor,
        };
        let mut expected = numeric.echelon(&mut Vec::new()).unwrap();
        let rank = expected.rows.len();
        let by_forms = |rank| numeric.echelon_of_rank(&mut Vec::new(), rank).unwrap();
        assert_eq!(by_forms(rank).independent, expected.independent);
        assert_eq!(by_forms(rank - 5).rows.len(), rank - 4);
        for unwanted in &mut expected.rows[..first_wanted] {
            unwanted.columns.clear();
            unwanted.values.clear();
        }
        let found = Sparse::unlimited(&numeric)
            .echelon(first_wanted)
            .unwrap()
            .unwrap();
        assert_eq!(found.independent, expected.independent);
        assert_eq!(parts(found.rows), parts(expected.rows));
    }
}
