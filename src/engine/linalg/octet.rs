//! Eight prime fields side by side, one in each lane of a vector.
//!
//! Rows that are too few or too sparse to fill a panel leave the vectors idle. Where the same rows are wanted modulo
//! many primes, the primes fill them instead, and share all the work that is not arithmetic.

use super::RowArithmetic;
use super::kernels::octets::{self, Moduli, PRIMES, Residues, Sums};
use crate::engine::arith::{Field, Zp};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// An entry counts as zero only if it is so modulo all the primes.
pub struct Octet<'a> {
    fields: &'a [Zp; PRIMES],
    moduli: Moduli,
    has_divided_by_zero: AtomicBool,
}

impl<'a> Octet<'a> {
    pub const PRIMES: usize = PRIMES;

    /// The primes are odd.
    pub fn new(fields: &'a [Zp; PRIMES]) -> Self {
        Octet {
            fields,
            moduli: Moduli::new(fields),
            has_divided_by_zero: AtomicBool::new(false),
        }
    }

    /// Whether some divisor was zero modulo one of the primes, which makes that lane worthless.
    pub fn is_spoilt(&self) -> bool {
        self.has_divided_by_zero.load(Relaxed)
    }
}

impl RowArithmetic for Octet<'_> {
    type Entry = Residues;
    type Cell = Sums;

    fn zero_entry(&self) -> Residues {
        [0; PRIMES]
    }

    fn unit_entry(&self) -> Residues {
        [1; PRIMES]
    }

    fn blank_cell(&self) -> Sums {
        Sums::default()
    }

    #[inline]
    fn negated(&self, entry: &Residues) -> Residues {
        entry.map(|residue| -residue)
    }

    fn divided(&self, row: &[Residues], divisor: &Residues) -> Vec<Residues> {
        self.has_divided_by_zero
            .fetch_or(divisor.contains(&0), Relaxed);
        let inverse = std::array::from_fn(|lane| self.fields[lane].inv(&divisor[lane]));
        let mut quotients = row.to_vec();
        octets::scale(&self.moduli, &mut quotients, &inverse);
        quotients
    }

    #[inline]
    fn add_scattered(
        &self,
        cells: &mut [Sums],
        factor: &Residues,
        columns: &[u32],
        values: &[Residues],
    ) {
        octets::add_scattered(&self.moduli, cells, factor, columns, values);
    }

    #[inline]
    fn take_cell(&self, cell: &mut Sums) -> Option<Residues> {
        if cell.is_blank() {
            return None;
        }
        let mut residues = [0; PRIMES];
        octets::take(&self.moduli, cell, &mut residues);
        (residues != [0; PRIMES]).then_some(residues)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::arith::Instructions;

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
                    cells.each_mut().map(|cell| octet.take_cell(cell)),
                    [None, Some(plain)]
                );
                assert_eq!(octet.take_cell(&mut cells[1]), None);
                let divisor = fields.each_ref().map(|field| field.half as i32);
                let quotient = std::array::from_fn(|i| fields[i].div(&plain[i], &divisor[i]));
                assert_eq!(octet.divided(&[plain], &divisor), [quotient]);
            }
            assert!(!octet.is_spoilt());
            octet.divided(&[], &[1, 1, 1, 0, 1, 1, 1, 1]);
            assert!(octet.is_spoilt());
        }
    }
}
