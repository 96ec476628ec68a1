//! Decimal digits of long numbers, of which a basis over QQ has millions.
//!
//! A table holds each power of the word's base in groups of fifteen digits. A group of the number
//! is then one scalar product and a carry, where division would take a step for every word.

use super::long::{Divisor, LIMB_BITS, Table};
use dashu_int::{UBig, Word};
use smallvec::SmallVec;
use std::hint::select_unpredictable;
use std::sync::OnceLock;

/// A group fits a limb of the kernel.
const GROUP_DIGITS: usize = 15;
const GROUP: u64 = 10u64.pow(GROUP_DIGITS as u32);
/// The table serves so many words, and a longer number is cut in two. The sums stay below 2¹²⁶.
const TABLE_WORDS: usize = 240;
/// Most numbers are this short, and a table for them is made at once.
const SHORT_WORDS: usize = 16;

type Groups = SmallVec<[u64; 24]>;

/// One group of the digits of each power, from the `first` power that reaches it.
struct Column {
    first: usize,
    groups: Vec<u64>,
}

/// The groups of each power of a base of so many bits.
fn powers(bits: usize) -> impl Iterator<Item = Vec<u64>> {
    std::iter::successors(Some(vec![1]), move |power| {
        let mut next = Vec::with_capacity(power.len() + 2);
        let mut carry = 0;
        for &group in power {
            carry += u128::from(group) << bits;
            next.push(take_group(&mut carry));
        }
        while carry > 0 {
            next.push(take_group(&mut carry));
        }
        Some(next)
    })
}

fn columns(words: usize) -> Vec<Column> {
    let mut columns: Vec<Column> = Vec::new();
    for (first, power) in powers(Word::BITS as usize).take(words).enumerate() {
        columns.resize_with(power.len(), || Column {
            first,
            groups: Vec::new(),
        });
        for (group, column) in power.into_iter().zip(&mut columns) {
            column.groups.push(group);
        }
    }
    columns
}

/// Divides by `GROUP` with products alone [Möller Granlund 2011], and returns the remainder.
#[inline]
fn take_group(sum: &mut u128) -> u64 {
    const SHIFT: u32 = GROUP.leading_zeros();
    const DIVISOR: u64 = GROUP << SHIFT;
    const RECIPROCAL: u64 = (u128::MAX / DIVISOR as u128) as u64;
    let top = (*sum >> 64) as u64;
    let rest = (u128::from(top % GROUP) << 64 | u128::from(*sum as u64)) << SHIFT;
    let estimate = rest.wrapping_add((rest >> 64) * u128::from(RECIPROCAL));
    let guess = ((estimate >> 64) as u64).wrapping_add(1);
    let left = (rest as u64).wrapping_sub(guess.wrapping_mul(DIVISOR));
    let lowered = (guess.wrapping_sub(1), left.wrapping_add(DIVISOR));
    let (mut quotient, mut group) =
        select_unpredictable(left > estimate as u64, lowered, (guess, left));
    if group >= DIVISOR {
        quotient += 1;
        group -= DIVISOR;
    }
    *sum = u128::from(top / GROUP) << 64 | u128::from(quotient);
    group >> SHIFT
}

/// Appends the groups of a number, lowest first. The last may be zero.
fn append_groups(words: &[Word], groups: &mut Groups) {
    static SHORT: OnceLock<Vec<Column>> = OnceLock::new();
    static LONG: OnceLock<Vec<Column>> = OnceLock::new();
    static FOR_KERNEL: OnceLock<Option<Table>> = OnceLock::new();
    let limbs = (TABLE_WORDS * Word::BITS as usize).div_ceil(LIMB_BITS);
    match words.len() {
        ..=SHORT_WORDS => by_columns(SHORT.get_or_init(|| columns(SHORT_WORDS)), words, groups),
        length if length <= TABLE_WORDS => {
            match FOR_KERNEL.get_or_init(|| Table::new(powers(LIMB_BITS).take(limbs))) {
                Some(table) => by_kernel(table, words, groups),
                None => by_columns(LONG.get_or_init(|| columns(TABLE_WORDS)), words, groups),
            }
        }
        _ => append_halves(words, groups),
    }
}

/// Each column is divided on its own, so that the next waits only for a short carry.
fn by_kernel(table: &Table, words: &[Word], groups: &mut Groups) {
    let mut carry = 0;
    table.products_with(words).for_each(|mut sum| {
        let low = take_group(&mut sum) + carry;
        groups.push(low % GROUP);
        carry = sum as u64 + low / GROUP;
    });
    groups.extend([carry % GROUP, carry / GROUP]);
}

#[inline]
fn by_columns(columns: &[Column], words: &[Word], groups: &mut Groups) {
    let mut carry = 0;
    for column in columns
        .iter()
        .take_while(|column| column.first < words.len())
    {
        for (&word, &group) in words[column.first..].iter().zip(&column.groups) {
            carry += u128::from(word) * u128::from(group);
        }
        groups.push(take_group(&mut carry));
    }
    while carry > 0 {
        groups.push(take_group(&mut carry));
    }
}

fn append_halves(words: &[Word], groups: &mut Groups) {
    /// `GROUP` to the power 2ᵏ, for each k.
    static POWERS: [OnceLock<Divisor>; 32] = [const { OnceLock::new() }; 32];
    let level = (words.len() * Word::BITS as usize / 75).ilog2() as usize;
    let power =
        POWERS[level].get_or_init(|| Divisor::new(UBig::from(GROUP).pow(1 << level), 101 << level));
    let (high, low) = power.div_rem(&UBig::from_words(words));
    let start = groups.len();
    append_groups(low.as_words(), groups);
    groups.resize(start + (1 << level), 0);
    append_groups(high.as_words(), groups);
}

/// The eight digits of a number below 10⁸, as bytes from 0 to 9, the first lowest. It is split in
/// halves, quarters and eighths, each time in all lanes of one word at once.
#[inline]
pub fn eight_digits(n: u64) -> u64 {
    let fours = (n / 10_000) | ((n % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let twos = hundreds | ((fours - 100 * hundreds) << 16);
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | ((twos - 10 * tens) << 8)
}

/// Appends the digits of the number with these words.
pub fn write(words: &[Word], text: &mut String) {
    const AT_ONCE: usize = 8;
    let mut groups =
        Groups::with_capacity(words.len() * 4 / 3 + if words.len() > SHORT_WORDS { 16 } else { 2 });
    append_groups(words, &mut groups);
    let Some(top) = groups.iter().rposition(|&group| group != 0) else {
        return text.push('0');
    };
    let mut padding = GROUP_DIGITS - 1 - groups[top].ilog10() as usize;
    let mut digits = [[0; GROUP_DIGITS]; AT_ONCE];
    for some in groups[..=top].rchunks(AT_ONCE) {
        for (digits, group) in digits.iter_mut().zip(some.iter().rev()) {
            let characters = |half| eight_digits(half) | u64::from_le_bytes([b'0'; 8]);
            digits[..8].copy_from_slice(&(characters(group / 100_000_000) >> 8).to_le_bytes());
            digits[7..].copy_from_slice(&characters(group % 100_000_000).to_le_bytes());
        }
        let bytes = digits[..some.len()].as_flattened();
        text.push_str(&str::from_utf8(bytes).expect("digits are text")[padding..]);
        padding = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_are_those_of_plain_division() {
        let mut rng = fastrand::Rng::with_seed(21);
        for length in (0..40).chain([80, 81, 239, 240, 241, 299, 300, 301, 1000, 2100]) {
            let random = (0..length).map(|_| rng.u64(..) as Word).collect::<Vec<_>>();
            let round = UBig::from(10u8).pow(19 * length);
            let all_ones = UBig::from_words(&vec![Word::MAX; length]);
            for n in [UBig::from_words(&random), all_ones, &round - 1u8, round] {
                let mut text = String::new();
                write(n.as_words(), &mut text);
                assert_eq!(text, n.to_string());
            }
        }
    }
}
