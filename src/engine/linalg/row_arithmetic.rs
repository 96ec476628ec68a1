//! The little that it takes to reduce rows one at a time.

use super::Linear;

/// Every field has it. So has an [`Octet`](super::Octet) of fields, which can do nothing else.
pub trait RowArithmetic: Sync {
    type Entry: Clone + PartialEq + Send + Sync;
    /// A sum of products, whose reduction may be put off.
    type Cell: Clone;

    fn zero_entry(&self) -> Self::Entry;
    fn unit_entry(&self) -> Self::Entry;
    fn blank_cell(&self) -> Self::Cell;
    fn negated(&self, entry: &Self::Entry) -> Self::Entry;
    fn divided(&self, row: &[Self::Entry], divisor: &Self::Entry) -> Vec<Self::Entry>;

    /// Adds `factor` times each value to the cell of its column.
    fn add_scattered(
        &self,
        cells: &mut [Self::Cell],
        factor: &Self::Entry,
        columns: &[u32],
        values: &[Self::Entry],
    );

    /// Leaves a cell blank, and gives its value unless that is zero.
    fn take_cell(&self, cell: &mut Self::Cell) -> Option<Self::Entry>;
}

impl<F: Linear> RowArithmetic for F {
    type Entry = F::Elem;
    type Cell = F::Sum;

    fn zero_entry(&self) -> F::Elem {
        self.zero()
    }

    fn unit_entry(&self) -> F::Elem {
        self.one()
    }

    fn blank_cell(&self) -> F::Sum {
        self.blank_sum()
    }

    #[inline]
    fn negated(&self, entry: &F::Elem) -> F::Elem {
        self.neg(entry)
    }

    fn divided(&self, row: &[F::Elem], divisor: &F::Elem) -> Vec<F::Elem> {
        match *divisor == self.one() {
            true => row.to_vec(),
            false => self.scaled(&self.inv(divisor), row),
        }
    }

    #[inline]
    fn add_scattered(
        &self,
        sums: &mut [F::Sum],
        factor: &F::Elem,
        columns: &[u32],
        values: &[F::Elem],
    ) {
        let add_product = self.product_adder(factor);
        for (&column, value) in columns.iter().zip(values) {
            add_product(&mut sums[column as usize], value);
        }
    }

    #[inline]
    fn take_cell(&self, sum: &mut F::Sum) -> Option<F::Elem> {
        self.take_sum(sum)
    }
}
