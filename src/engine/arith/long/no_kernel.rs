//! Stands in for the kernel on other processors.

use super::table::{ColumnSums, Strip};
use crate::engine::arith::integer::{Nat, Word};

/// There is none.
#[derive(Clone, Copy)]
pub enum Multiplier {}

impl Multiplier {
    pub fn chosen() -> Option<Multiplier> {
        None
    }

    pub fn product(self, _: &[Word], _: &[Word]) -> Nat {
        match self {}
    }

    pub fn chain(self, _: &[&[Word]], _: &[Word], _: usize, _: impl FnOnce(usize) -> Nat) -> Nat {
        match self {}
    }

    pub fn combination(self, _: &[Strip], _: &[u64], _: &mut [u64]) {
        match self {}
    }

    pub fn column_sums(self, _: &[Strip], _: &[Word]) -> Vec<ColumnSums> {
        match self {}
    }
}
