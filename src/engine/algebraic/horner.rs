//! The steps of Horner's rule at a real point, in place. Up to a thousand digits or so, big integers would spend most
//! of their time on allocating.

use crate::engine::arith::integer::{Int, Nat, Word, is_negative};

const WORD_BITS: i64 = Word::BITS as i64;

/// A number in two's complement, which must never outgrow its words.
pub struct Sum {
    words: Vec<Word>,
    product: Vec<Word>,
}

impl Sum {
    /// Zero, with room for an absolute value of so many bits.
    pub fn new(bits: usize) -> Self {
        Sum {
            words: vec![0; bits / Word::BITS as usize + 1],
            product: Vec::new(),
        }
    }

    fn sign_word(&self) -> Word {
        (self.words[self.words.len() - 1] >> (Word::BITS - 1)).wrapping_neg()
    }

    /// Becomes itself times `x · 2^x_shift`, plus `c · 2^c_shift`, with less than 3 units of error.
    pub fn step(&mut self, x: &Int, x_shift: i64, c: &Int, c_shift: i64) {
        let filler = self.multiply(x.as_sign_words().1, -x_shift.div_euclid(WORD_BITS) - 1);
        let products = shifted(&self.product, filler, x_shift);
        let terms = shifted(c.as_sign_words().1, 0, c_shift);
        let [x_flip, c_flip] = [x, c].map(|n| Word::from(is_negative(n)).wrapping_neg());
        let mut carries = (is_negative(x), is_negative(c));
        for (word, (product, term)) in self.words.iter_mut().zip(products.zip(terms)) {
            let signed;
            (signed, carries.0) = (product ^ x_flip).overflowing_add(carries.0.into());
            (*word, carries.1) = signed.carrying_add(term ^ c_flip, carries.1);
        }
    }

    /// Forms the product, without what hardly reaches the word `lowest`. Returns the word that its sign repeats.
    fn multiply(&mut self, factor: &[Word], lowest: i64) -> Word {
        let length = self.words.len();
        let sign = self.sign_word();
        self.product.clear();
        self.product.resize(length + factor.len(), 0);
        for (place, &digit) in factor.iter().enumerate() {
            let first = (lowest - 2 - place as i64).clamp(0, length as i64) as usize;
            let mut carry = 0;
            for (sum, word) in self.product[place + first..]
                .iter_mut()
                .zip(&self.words[first..])
            {
                (*sum, carry) = word.carrying_mul_add(digit, carry, *sum);
            }
            self.product[place + length] = carry;
        }
        // Read without its sign, a negative sum was too large by 2 to its length.
        let mut borrow = false;
        for (sum, digit) in self.product[length..].iter_mut().zip(factor) {
            (*sum, borrow) = sum.borrowing_sub(digit & sign, borrow);
        }
        Word::from(borrow).wrapping_neg()
    }

    pub fn value(&self) -> Int {
        let unsigned = Int::from(Nat::from_words(&self.words));
        match self.sign_word() {
            0 => unsigned,
            _ => unsigned - (Int::ONE << (self.words.len() * Word::BITS as usize)),
        }
    }
}

/// The words of ⌊n · 2^shift⌋, where n has these `words` and then `filler` for ever.
#[inline]
fn shifted(words: &[Word], filler: Word, shift: i64) -> impl Iterator<Item = Word> {
    let word = move |place: i64| match usize::try_from(place) {
        Ok(place) => words.get(place).copied().unwrap_or(filler),
        Err(_) => 0,
    };
    let first = (-shift).div_euclid(WORD_BITS);
    let bits = (-shift).rem_euclid(WORD_BITS) as u32;
    let mut low = word(first);
    (first + 1..).map(move |place| {
        let high = word(place);
        std::mem::replace(&mut low, high) >> bits | high << 1 << (Word::BITS - 1 - bits)
    })
}

#[test]
fn a_step_is_within_three_units_of_the_exact_one() {
    use super::ball::shifted;
    use crate::engine::arith::integer::{bits, random_below};

    let mut rng = fastrand::Rng::with_seed(37);
    for _ in 0..20_000 {
        let [start, x, c] = [(); 3].map(|()| {
            let top = Nat::ONE << [0, 1, 63, 64, 65, 128, 400][rng.usize(..7)];
            let choices = [random_below(&top, &mut rng), &top - 1u8, top];
            Int::from(choices[rng.usize(..3)].clone()) * [1, -1][rng.usize(..2)]
        });
        let x_shift = rng.i64(-70..3) - bits(&x) as i64;
        let c_shift = rng.i64(-70..400) - bits(&c) as i64;
        let mut sum = Sum::new(404);
        sum.step(&Int::ZERO, 0, &start, 0);
        sum.step(&x, x_shift, &c, c_shift);
        let exact = shifted(&(start * x), x_shift + 500) + shifted(&c, c_shift + 500);
        assert!((-3..3).contains(&i64::try_from(((sum.value() << 500) - exact) >> 500).unwrap()));
    }
}
