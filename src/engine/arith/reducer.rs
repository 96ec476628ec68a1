//! Takes many long numbers modulo one prime.

use super::integer::{Int, Word, is_negative};
use super::{Field, Zp};

/// So many words are summed without a reduction, and so without waiting for each other.
const BLOCK: usize = 16;

pub struct Reducer<'a> {
    pub field: &'a Zp,
    /// The weight of each word of a block, and then of the next block.
    weights: [u32; BLOCK + 1],
    /// 2⁶⁴ as a residue.
    fold: u32,
}

impl<'a> Reducer<'a> {
    pub fn new(field: &'a Zp) -> Self {
        let base = field.reduce_wide(1 << Word::BITS);
        let mut power = field.one();
        let weights = [(); BLOCK + 1].map(|()| {
            let weight = field.unsigned(power);
            power = field.mul(&power, &base);
            weight
        });
        Reducer {
            field,
            weights,
            fold: field.unsigned(field.reduce_wide(1 << 64)),
        }
    }

    #[inline]
    pub fn residue(&self, n: &Int) -> i32 {
        if let Ok(word) = i64::try_from(n) {
            return self.field.reduce(word);
        }
        let mut residue = 0;
        for block in n.as_sign_words().1.chunks(BLOCK).rev() {
            let terms = block.iter().zip(self.weights);
            let sum: u128 = terms
                .map(|(&w, weight)| u128::from(w) * u128::from(weight))
                .sum();
            let folded = (sum >> 64) * u128::from(self.fold) + u128::from(sum as u64);
            let above = i64::from(residue) * i64::from(self.weights[BLOCK]);
            residue = self.field.reduce_wide(folded as i128 + i128::from(above));
        }
        if is_negative(n) {
            self.field.neg(&residue)
        } else {
            residue
        }
    }
}

#[test]
fn residues_are_those_of_division() {
    let mut rng = fastrand::Rng::with_seed(33);
    for (p, length) in itertools::iproduct!([2, 3, 536870923, 2147483647], 0..50) {
        let field = Zp::new(p);
        let random = (0..length).map(|_| rng.u64(..) as Word).collect();
        for words in [random, vec![Word::MAX; length]] {
            let n = Int::from(super::Nat::from_words(&words)) * [1, -1][rng.usize(..2)];
            assert_eq!(Reducer::new(&field).residue(&n), field.big_integer(&n));
        }
    }
}
