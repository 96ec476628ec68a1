//! A matrix whose targets ascend by signature, and may only be reduced by rows of lower signature.

use super::store::NewRow;
use crate::engine::linalg::{Accumulator, Linear};
use crate::engine::{Monitor, Result};

/// The tail of a monomial times a stored polynomial, and its places.
#[derive(Clone, Copy, Default)]
pub struct Tail {
    pub polynomial: u32,
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Copy)]
pub struct Reducer {
    pub tail: Tail,
    /// The first target whose signature is higher than this row's.
    pub first_user: u32,
}

impl Reducer {
    /// For a column that has none.
    pub const NONE: Reducer = Reducer {
        tail: Tail {
            polynomial: 0,
            start: 0,
            end: 0,
        },
        first_user: u32::MAX,
    };
}

#[derive(Clone, Copy)]
pub struct Target {
    /// The column of the monic leading term, if the tail lacks it.
    pub lead: Option<u32>,
    pub tail: Tail,
}

/// The monomials of the columns descend.
pub struct SignedMatrix {
    /// The column of each place.
    pub places: Vec<u32>,
    /// For each column, the row that leads there.
    pub reducers: Vec<Reducer>,
    pub targets: Vec<Target>,
}

pub struct Reduction<E> {
    /// The monic remainders that are not zero, in the order of their targets.
    pub rows: Vec<NewRow<E>>,
    /// For each target, whether it left one.
    pub is_useful: Vec<bool>,
    /// For each column, whether its reducer went into one.
    pub is_used: Vec<bool>,
}

impl SignedMatrix {
    fn columns_of(&self, tail: Tail) -> &[u32] {
        &self.places[tail.start as usize..tail.end as usize]
    }

    /// Those of all its rows.
    pub fn polynomials(&self) -> impl Iterator<Item = u32> {
        let reducers = self.reducers.iter().map(|reducer| reducer.tail);
        let tails = reducers.chain(self.targets.iter().map(|target| target.tail));
        tails.map(|tail| tail.polynomial)
    }

    /// Reduces each target by the rows below it, new ones included. `None` if that takes more multiply-adds than the
    /// `allowance`.
    pub fn reduce<F: Linear>(
        &self,
        field: &F,
        tails: &[Vec<F::Elem>],
        mut allowance: usize,
        monitor: &Monitor,
    ) -> Result<Option<Reduction<F::Elem>>> {
        let mut row = Accumulator::new(field, self.reducers.len());
        let mut pivots: Vec<Option<u32>> = vec![None; self.reducers.len()];
        let mut reduction = Reduction {
            rows: Vec::<NewRow<F::Elem>>::new(),
            is_useful: Vec::new(),
            is_used: vec![false; self.reducers.len()],
        };
        let mut used = Vec::new();
        for (target, number) in self.targets.iter().zip(0..) {
            let values = &tails[target.tail.polynomial as usize];
            row.add(&field.one(), target.lead.as_slice(), &[field.one()]);
            row.add(&field.one(), self.columns_of(target.tail), values);
            let mut rest = NewRow::empty();
            used.clear();
            while let Some((column, value)) = row.take_next() {
                let reducer = &self.reducers[column];
                let (columns, values) = if let Some(pivot) = pivots[column] {
                    let pivot = &reduction.rows[pivot as usize];
                    (&pivot.columns[..], &pivot.values)
                } else if reducer.first_user <= number {
                    used.push(column);
                    let values = &tails[reducer.tail.polynomial as usize];
                    (self.columns_of(reducer.tail), values)
                } else {
                    rest.columns.push(column as u32);
                    rest.values.push(value);
                    continue;
                };
                monitor.check()?;
                let Some(left) = allowance.checked_sub(columns.len()) else {
                    return Ok(None);
                };
                allowance = left;
                row.add(&field.neg(&value), columns, values);
            }
            let rest = rest.monic(field);
            reduction.is_useful.push(rest.lead.is_some());
            if let Some(lead) = rest.lead {
                pivots[lead as usize] = Some(reduction.rows.len() as u32);
                reduction.rows.push(rest);
                for &column in &used {
                    reduction.is_used[column] = true;
                }
            }
        }
        Ok(Some(reduction))
    }

    /// The part that gave the rows, and the new number of each column that it has.
    pub fn restricted(&self, is_useful: &[bool], is_used: &[bool]) -> (SignedMatrix, Vec<u32>) {
        let mut places = Vec::new();
        let mut copy = |tail: Tail| {
            let start = places.len() as u32;
            places.extend_from_slice(self.columns_of(tail));
            let end = places.len() as u32;
            Tail { start, end, ..tail }
        };
        let mut targets = Vec::new();
        let mut targets_before = Vec::new();
        for (target, &is_useful) in self.targets.iter().zip(is_useful) {
            targets_before.push(targets.len() as u32);
            if is_useful {
                let tail = copy(target.tail);
                targets.push(Target { tail, ..*target });
            }
        }
        let mut reducers = vec![Reducer::NONE; self.reducers.len()];
        for (column, old) in self.reducers.iter().enumerate() {
            if is_used[column] {
                reducers[column] = Reducer {
                    tail: copy(old.tail),
                    first_user: targets_before[old.first_user as usize],
                };
            }
        }

        let mut is_reached = vec![false; reducers.len()];
        let leads = targets.iter().flat_map(|target| &target.lead);
        for &column in places.iter().chain(leads) {
            is_reached[column as usize] = true;
        }
        let numbers = super::matrix::numbers_among(&is_reached);
        let leads = targets.iter_mut().flat_map(|target| &mut target.lead);
        for column in places.iter_mut().chain(leads) {
            *column = numbers[*column as usize];
        }
        let mut is_reached = is_reached.into_iter();
        reducers.retain(|_| is_reached.next() == Some(true));
        reducers.shrink_to_fit();
        places.shrink_to_fit();
        let matrix = SignedMatrix {
            places,
            reducers,
            targets,
        };
        (matrix, numbers)
    }
}
