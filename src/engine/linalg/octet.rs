//! Eight prime fields side by side, one in each lane of a vector.
//!
//! Rows that are too few or too sparse to fill a panel leave the vectors idle. Where the same rows are wanted modulo
//! many primes, the primes fill them instead, and share all the work that is not arithmetic.

use super::kernels::octets::{self, Moduli, PRIMES, Residues, Sums};
use super::kernels::vectorised;
use super::{Columns, Linear, Tiling, Update};
use crate::engine::arith::{Field, Nat, Scalar, Zp};
use fastrand::Rng;
use itertools::Itertools;
use std::array::from_fn;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The rows in a panel, each of which takes a vector.
const PANEL_ROWS: usize = 8;

/// The product of the fields. It acts as a field until it divides by an entry that is zero in some lanes only.
#[derive(Clone)]
pub struct Octet(Arc<Lanes>);

struct Lanes {
    fields: [Zp; PRIMES],
    moduli: Moduli,
    has_divided_by_zero: AtomicBool,
}

impl Octet {
    pub const PRIMES: usize = PRIMES;

    /// The primes are odd, and need not differ.
    pub fn new(fields: &[Zp; PRIMES]) -> Self {
        Octet(Arc::new(Lanes {
            fields: fields.clone(),
            moduli: Moduli::new(fields),
            has_divided_by_zero: AtomicBool::new(false),
        }))
    }

    /// Whether some divisor was zero modulo one of the primes, which makes that lane worthless.
    pub fn is_spoilt(&self) -> bool {
        self.0.has_divided_by_zero.load(Relaxed)
    }

    #[inline]
    fn each(&self, mut residue: impl FnMut(&Zp, usize) -> i32) -> Residues {
        from_fn(|lane| residue(&self.0.fields[lane], lane))
    }
}

/// Euclid's algorithm in all lanes at once, with remainders of either sign. A residue of 0 gives 0.
///
/// All numbers are integers below 2³³, and so exact. A quotient that is rounded the wrong way costs at most a step.
#[inline(always)]
fn inverses(mut high: [f64; PRIMES], mut low: [f64; PRIMES]) -> [f64; PRIMES] {
    /// Adding this leaves no bits after the point.
    const ROUNDER: f64 = (3u64 << 51) as f64;
    let mut cofactors = [0.0; PRIMES];
    let mut next_cofactors = [1.0; PRIMES];
    while low.iter().fold(false, |any, &rest| any | (rest != 0.0)) {
        for i in 0..PRIMES {
            let quotient = high[i] / low[i] + ROUNDER - ROUNDER;
            let rest = high[i] - quotient * low[i];
            let cofactor = cofactors[i] - quotient * next_cofactors[i];
            let goes_on = low[i] != 0.0;
            high[i] = if goes_on { low[i] } else { high[i] };
            low[i] = if goes_on { rest } else { 0.0 };
            cofactors[i] = if goes_on {
                next_cofactors[i]
            } else {
                cofactors[i]
            };
            next_cofactors[i] = cofactor;
        }
    }
    from_fn(|i| cofactors[i] * high[i])
}

impl Field for Octet {
    type Elem = Residues;

    fn zero(&self) -> Residues {
        [0; PRIMES]
    }

    fn one(&self) -> Residues {
        [1; PRIMES]
    }

    #[inline]
    fn is_zero(&self, a: &Residues) -> bool {
        a[0] == 0 && *a == [0; PRIMES]
    }

    fn integer(&self, n: i64) -> Residues {
        self.each(|field, _| field.integer(n))
    }

    fn add(&self, a: &Residues, b: &Residues) -> Residues {
        self.each(|field, lane| field.add(&a[lane], &b[lane]))
    }

    #[inline]
    fn neg(&self, a: &Residues) -> Residues {
        a.map(|residue| -residue)
    }

    fn mul(&self, a: &Residues, b: &Residues) -> Residues {
        self.mul_add(&self.zero(), a, b)
    }

    #[inline]
    fn mul_add(&self, sum: &Residues, a: &Residues, b: &Residues) -> Residues {
        let mut result = [*sum];
        self.add_combination(&mut result, &[*a], &[&[*b]]);
        result[0]
    }

    fn inv(&self, a: &Residues) -> Residues {
        if a.contains(&0) {
            self.0.has_divided_by_zero.store(true, Relaxed);
        }
        let fields = &self.0.fields;
        let mut cofactors = [0.0; PRIMES];
        vectorised(
            fields[0].instructions,
            #[inline(always)]
            || {
                cofactors = inverses(
                    fields.each_ref().map(|field| field.p as f64),
                    a.map(f64::from),
                )
            },
        );
        self.each(|field, lane| field.reduce(cofactors[lane] as i64))
    }

    fn characteristic(&self) -> Nat {
        self.0
            .fields
            .iter()
            .map(Zp::characteristic)
            .unique()
            .product()
    }

    fn size(&self) -> Option<Nat> {
        self.0.fields.iter().map(Zp::size).product()
    }

    fn random(&self, rng: &mut Rng) -> Residues {
        self.each(|field, _| field.random(rng))
    }

    fn import(&self, a: &Scalar) -> Option<Residues> {
        let images = self.0.fields.iter().map_while(|field| field.import(a));
        images.collect_array()
    }

    fn export(&self, _: &Residues) -> Scalar {
        unreachable!("results leave an octet a lane at a time")
    }
}

impl Columns for Octet {
    type Cell = Sums;

    fn tiling(&self) -> Tiling {
        Tiling {
            step: 1,
            lanes: PANEL_ROWS,
            sources: usize::MAX,
        }
    }

    fn column_length(&self, lanes: usize) -> usize {
        lanes
    }

    fn blank(&self) -> Sums {
        Sums::default()
    }

    #[inline]
    fn put(&self, column: &mut [Sums], lane: usize, value: &Residues) {
        column[lane] = Sums(value.map(i64::from));
    }

    #[inline]
    fn get(&self, column: &[Sums], lane: usize) -> Residues {
        column[lane].0.map(|residue| residue as i32)
    }

    fn randomise(&self, column: &mut [Sums], rng: &mut Rng) {
        column.fill_with(|| Sums(self.random(rng).map(i64::from)));
    }

    #[inline]
    fn settle(&self, column: &mut [Sums]) -> bool {
        let mut is_nonzero = false;
        octets::settle(&self.0.moduli, column, &mut is_nonzero);
        is_nonzero
    }

    #[inline]
    fn update(&self, cells: &mut [Sums], length: usize, step: Update<Residues>) {
        octets::update(&self.0.moduli, cells, length, step);
    }
}

impl Linear for Octet {
    const LANE_STEP: usize = 4;

    type Sum = Sums;

    fn blank_sum(&self) -> Sums {
        Sums::default()
    }

    #[inline]
    fn add_scattered(
        &self,
        sums: &mut [Sums],
        factor: &Residues,
        columns: &[u32],
        values: &[Residues],
    ) {
        octets::add_scattered(&self.0.moduli, sums, factor, columns, values);
    }

    #[inline]
    fn take_sum(&self, sums: &mut Sums) -> Option<Residues> {
        if sums.is_blank() {
            return None;
        }
        let mut residues = [0; PRIMES];
        octets::take(&self.0.moduli, sums, &mut residues);
        (!self.is_zero(&residues)).then_some(residues)
    }

    fn add_combination(&self, sum: &mut [Residues], factors: &[Residues], rows: &[&[Residues]]) {
        octets::add_combination(&self.0.moduli, sum, factors, rows);
    }

    fn dots(&self, rows: &[&[Residues]], form: &[Residues], results: &mut [Residues]) {
        for (row, result) in rows.iter().zip(results) {
            let products = row.iter().zip(form);
            *result = products.fold(self.zero(), |sum, (a, b)| self.mul_add(&sum, a, b));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::arith::Instructions;
    use crate::engine::linalg::Panel;
    use crate::engine::testing;

    /// Holds a panel's update, and a combination of rows, against products in each field.
    fn assert_panels_agree(octet: &Octet, count: usize, draw: impl Fn(&mut Rng) -> Residues) {
        const WIDTH: usize = 11;
        let mut rng = Rng::with_seed(20);
        let mut row = |length| Vec::from_iter((0..length).map(|_| draw(&mut rng)));
        let rows = Vec::from_iter((0..count).map(|_| row(WIDTH)));
        let rows = Vec::from_iter(rows.iter().map(Vec::as_slice));
        let columns = Vec::from_iter(0..(count + WIDTH) as u32);
        let (sources, targets) = columns.split_at(count);
        for lanes in 1..=PANEL_ROWS {
            let start = Vec::from_iter((0..lanes).map(|_| row(count + WIDTH)));
            let mut panel = Panel::new(octet, lanes, count + WIDTH);
            panel.load(&start);
            let monitor = testing::monitor();
            panel
                .eliminate(sources, rows.iter().copied(), targets, &monitor)
                .unwrap();
            for (start, found) in start.iter().zip(panel.gather(lanes, targets)) {
                let factors = Vec::from_iter(start[..count].iter().map(|factor| octet.neg(factor)));
                let plain = |at: usize| {
                    octet.each(|field, lane| {
                        let add = |sum, i: usize| {
                            field.mul_add(&sum, &factors[i][lane], &rows[i][at][lane])
                        };
                        (0..count).fold(start[count + at][lane], add)
                    })
                };
                assert_eq!(found, Vec::from_iter((0..WIDTH).map(plain)));
                let mut sum = start[count..].to_vec();
                octet.add_combination(&mut sum, &factors, &rows);
                assert_eq!(sum, found);
            }
        }
    }

    #[test]
    fn each_lane_is_its_own_field() {
        let mut rng = fastrand::Rng::with_seed(19);
        let primes = [
            3, 65521, 536870923, 805306457, 1073741789, 1073741827, 1717986917, 2147483647,
        ];
        for instructions in Instructions::available() {
            let fields = primes.map(|p| Zp {
                instructions,
                ..Zp::new(p)
            });
            let octet = Octet::new(&fields);
            for (terms, is_extreme) in itertools::iproduct!([1, 2, 300], [false, true]) {
                let draw = |field: &Zp, rng: &mut fastrand::Rng| match is_extreme {
                    true => field.half as i32,
                    false => field.random(rng),
                };
                let mut cells = [Sums::default(); 2];
                let mut plain = [0; PRIMES];
                for _ in 0..terms {
                    let factor = fields.each_ref().map(|field| draw(field, &mut rng));
                    let value = fields.each_ref().map(|field| draw(field, &mut rng));
                    octet.add_scattered(&mut cells, &factor, &[1], &[value]);
                    plain = std::array::from_fn(|i| {
                        fields[i].mul_add(&plain[i], &factor[i], &value[i])
                    });
                }
                assert_eq!(
                    cells.each_mut().map(|cell| octet.take_sum(cell)),
                    [None, Some(plain)]
                );
                assert_eq!(octet.take_sum(&mut cells[1]), None);
                assert_panels_agree(&octet, terms, |rng| {
                    fields.each_ref().map(|field| draw(field, rng))
                });
                let divisor = fields.each_ref().map(|field| field.half as i32);
                let quotient = std::array::from_fn(|i| fields[i].div(&plain[i], &divisor[i]));
                assert_eq!(octet.scaled(&octet.inv(&divisor), &[plain]), [quotient]);
            }
            for _ in 0..2000 {
                let any = fields
                    .each_ref()
                    .map(|field| field.random(&mut rng) >> rng.u32(..31));
                let units = any.map(|residue| if residue == 0 { -1 } else { residue });
                assert_eq!(
                    octet.inv(&units),
                    octet.each(|field, lane| field.inv(&units[lane]))
                );
            }
            assert!(!octet.is_spoilt());
            octet.inv(&[1, 1, 1, 0, 1, 1, 1, 1]);
            assert!(octet.is_spoilt());
        }
    }
}
