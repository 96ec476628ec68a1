//! Chinese remaindering of many numbers over one list of primes.

use crate::engine::arith::integer::{self, Int, UnsignedAbs, bits, from_limbs, to_limbs};
use crate::engine::arith::{Field, Instructions, Zp, long};
use crate::engine::linalg::kernels::vectorised;
use std::sync::Arc;

/// Up to this many primes are combined by one pass over a table; more, by a product tree.
const LEAF_PRIMES: usize = 64;
/// Fewer primes do not fill a vector.
const FEWEST_FOR_KERNEL: usize = 12;
/// The product of so many primes has two words.
const FEW_PRIMES: usize = 4;
/// The words of a leaf's modulus, and the room that the kernel wants after them.
const LEAF_WORDS: usize = LEAF_PRIMES / 2 + 16;
/// The bits after the point in the reciprocal of a prime.
const POINT: u32 = 54;

pub struct Crt {
    fields: Vec<Zp>,
    /// For each prime, 2³² over the product of the others.
    weights: Vec<i32>,
    tree: Arc<Node>,
}

struct Node {
    modulus: Int,
    primes: usize,
    below: Below,
}

enum Below {
    Leaf(Leaf),
    /// The first has a power of two of primes, so that longer lists of them can share it.
    Halves([Arc<Node>; 2]),
}

struct Leaf {
    primes: Vec<u32>,
    /// Each prime's negated inverse modulo 2³².
    inverses: Vec<u32>,
    reciprocals: Vec<u32>,
    /// Those of the modulus, with a sign.
    words: usize,
    cofactors: Cofactors,
}

/// The modulus over each of its factors, and then minus the modulus, in two's complement.
enum Cofactors {
    Short(Vec<i128>),
    OfPrimes(long::Table),
    /// The product of a pair of primes fills a word. The cofactors are listed a word at a time.
    OfPairs(Vec<u64>),
}

impl Leaf {
    fn new(fields: &[Zp], modulus: &Int) -> Leaf {
        let words = bits(modulus) / 64 + 1;
        let rows = |at_once: usize| {
            let cofactor =
                |some: &[Zp]| modulus / some.iter().map(|field| field.p).product::<i64>();
            let negated = (Int::ONE << (64 * words)) - modulus;
            let rows = fields.chunks(at_once).map(cofactor).chain([negated]);
            rows.map(move |row| to_limbs(&row.unsigned_abs(), words))
        };
        let table = || long::Table::new(rows(1).map(|row| long::limbs_of(&row)));
        let cofactors = match (fields.len() >= FEWEST_FOR_KERNEL).then(table).flatten() {
            Some(table) => Cofactors::OfPrimes(table),
            None if fields.len() <= FEW_PRIMES => {
                let modulus: i128 = fields.iter().map(|field| i128::from(field.p)).product();
                let cofactors = fields.iter().map(|field| modulus / i128::from(field.p));
                Cofactors::Short(cofactors.chain([-modulus]).collect())
            }
            None => {
                let rows = Vec::from_iter(rows(2));
                let column = |word: usize| rows.iter().map(move |row| row[word]);
                Cofactors::OfPairs((0..words).flat_map(column).collect())
            }
        };
        let primes = Vec::from_iter(fields.iter().map(|field| field.p as u32));
        let reciprocal = |field: &Zp| (field.reciprocal >> (64 - POINT)) as u32;
        Leaf {
            inverses: primes.iter().copied().map(negated_inverse).collect(),
            reciprocals: fields.iter().map(reciprocal).collect(),
            primes,
            words,
            cofactors,
        }
    }

    /// Writes each residue times its weight over 2³² [Montgomery 1985], and then the multiple of the modulus that is
    /// about nearest to their combination.
    #[inline(always)]
    fn write_factors(&self, residues: &[i32], weights: &[u32], factors: &mut [u64]) {
        let count = self.primes.len();
        let (residues, weights) = (&residues[..count], &weights[..count]);
        let (inverses, reciprocals) = (&self.inverses[..count], &self.reciprocals[..count]);
        let mut quotient = 1 << (POINT - 1);
        for (i, (factor, &p)) in factors[..count].iter_mut().zip(&self.primes).enumerate() {
            let product = u64::from(p.wrapping_add_signed(residues[i])) * u64::from(weights[i]);
            let multiple = u64::from((product as u32).wrapping_mul(inverses[i]));
            *factor = (product + multiple * u64::from(p)) >> 32;
            quotient += *factor * u64::from(reciprocals[i]);
        }
        factors[count] = quotient >> POINT;
    }

    /// See [`Node::combine`]. The result is hardly more than half the modulus.
    #[inline]
    fn combine(&self, residues: &[i32], weights: &[u32]) -> Int {
        let count = self.primes.len();
        match &self.cofactors {
            Cofactors::Short(cofactors) => {
                let mut factors = [0; FEW_PRIMES + 1];
                self.write_factors(residues, weights, &mut factors);
                let products = factors.iter().zip(cofactors);
                let products =
                    products.map(|(&factor, cofactor)| cofactor.wrapping_mul(factor.into()));
                products.fold(0, i128::wrapping_add).into()
            }
            Cofactors::OfPrimes(table) => {
                let factors = &mut [0; LEAF_PRIMES + 1][..=count];
                vectorised(
                    Instructions::chosen(),
                    #[inline(always)]
                    || self.write_factors(residues, weights, factors),
                );
                let mut words = [0; LEAF_WORDS];
                table.combination(factors, &mut words);
                from_twos_complement(&mut words[..self.words])
            }
            Cofactors::OfPairs(columns) if count < FEWEST_FOR_KERNEL => {
                self.by_pairs::<FEWEST_FOR_KERNEL>(columns, residues, weights)
            }
            Cofactors::OfPairs(columns) => {
                self.by_pairs::<{ LEAF_PRIMES + 1 }>(columns, residues, weights)
            }
        }
    }

    /// For fewer primes than there is `ROOM` for.
    #[inline]
    fn by_pairs<const ROOM: usize>(
        &self,
        columns: &[u64],
        residues: &[i32],
        weights: &[u32],
    ) -> Int {
        let mut factors = [0; ROOM];
        let mut words = [0; ROOM];
        self.write_factors(residues, weights, &mut factors);
        combine_columns(columns, self.pair_up(&mut factors), &mut words);
        from_twos_complement(&mut words[..self.words])
    }

    /// Turns the factors of the primes into those of the pairs.
    #[inline]
    fn pair_up<'a>(&self, factors: &'a mut [u64]) -> &'a [u64] {
        for (i, pair) in self.primes.chunks(2).enumerate() {
            factors[i] = match *pair {
                [p, q] => factors[2 * i] * u64::from(q) + factors[2 * i + 1] * u64::from(p),
                _ => factors[2 * i],
            };
        }
        let pairs = self.primes.len().div_ceil(2);
        factors[pairs] = factors[self.primes.len()];
        &factors[..=pairs]
    }
}

/// That of an odd number, modulo 2³². Each of Newton's steps doubles the three bits that are right at first.
fn negated_inverse(n: u32) -> u32 {
    let step = |x: u32, _| x.wrapping_mul(n.wrapping_mul(x).wrapping_add(2));
    (0..4).fold(n.wrapping_neg(), step)
}

#[inline]
fn combine_columns(columns: &[u64], factors: &[u64], words: &mut [u64]) {
    let mut sum = 0u128;
    for (column, word) in columns.chunks_exact(factors.len()).zip(words) {
        let mut overflows = 0u64;
        for (&entry, &factor) in column.iter().zip(factors) {
            let has_overflowed;
            (sum, has_overflowed) = sum.overflowing_add(u128::from(entry) * u128::from(factor));
            overflows += u64::from(has_overflowed);
        }
        *word = sum as u64;
        sum = sum >> 64 | u128::from(overflows) << 64;
    }
}

#[inline]
fn from_twos_complement(limbs: &mut [u64]) -> Int {
    let is_negative = limbs[limbs.len() - 1] >> 63 == 1;
    let flip = u64::from(is_negative).wrapping_neg();
    let mut carry = is_negative;
    for limb in limbs.iter_mut() {
        (*limb, carry) = (*limb ^ flip).overflowing_add(carry.into());
    }
    Int::from_parts(is_negative.into(), from_limbs(limbs))
}

impl Node {
    /// A `donor` begins with the same primes, and gives what it has in common.
    fn new(fields: &[Zp], donor: Option<&Arc<Node>>) -> Arc<Node> {
        let primes = fields.len();
        let first_half = primes.next_power_of_two() / 2;
        let mut donors = [donor, None];
        match donor.map(|donor| (donor, &donor.below)) {
            Some((donor, _)) if donor.primes == primes => return donor.clone(),
            Some((_, Below::Halves([left, _]))) if left.primes >= primes => {
                return Node::new(fields, Some(left));
            }
            Some((_, Below::Halves(halves))) if halves[0].primes == first_half => {
                donors = halves.each_ref().map(Some);
            }
            _ => {}
        }
        if primes > LEAF_PRIMES {
            let (left, right) = fields.split_at(first_half);
            let halves = [Node::new(left, donors[0]), Node::new(right, donors[1])];
            return Arc::new(Node {
                modulus: long::product(&halves[0].modulus, &halves[1].modulus),
                primes,
                below: Below::Halves(halves),
            });
        }
        let modulus: Int = fields.iter().map(|field| Int::from(field.p)).product();
        Arc::new(Node {
            below: Below::Leaf(Leaf::new(fields, &modulus)),
            modulus,
            primes,
        })
    }

    /// Σ (residue · weight / 2³² modulo p) · modulus / p over its primes, up to a multiple of the modulus.
    #[inline]
    fn combine(&self, residues: &[i32], weights: &[u32]) -> Int {
        match &self.below {
            Below::Leaf(leaf) => leaf.combine(residues, weights),
            Below::Halves([left, right]) => {
                let of_left = left.combine(residues, weights);
                let of_right = right.combine(&residues[left.primes..], &weights[left.primes..]);
                long::product(&of_left, &right.modulus) + long::product(&of_right, &left.modulus)
            }
        }
    }

    /// Appends `n` modulo each prime.
    fn split(&self, n: &Int, fields: &[Zp], residues: &mut Vec<i32>) {
        if let Ok(word) = i64::try_from(n) {
            return residues.extend(fields.iter().map(|field| field.reduce(word)));
        }
        let n = n % &self.modulus;
        match &self.below {
            Below::Leaf(_) => {
                for pair in fields.chunks(2) {
                    let rest = &n % pair.iter().map(|field| field.p).product::<i64>();
                    residues.extend(pair.iter().map(|field| field.reduce(rest)));
                }
            }
            Below::Halves(halves) => {
                let (left, right) = fields.split_at(halves[0].primes);
                halves[0].split(&n, left, residues);
                halves[1].split(&n, right, residues);
            }
        }
    }
}

impl Crt {
    /// The primes must differ, and have more than 22 bits.
    pub fn new(fields: &[Zp]) -> Self {
        Self::sharing(fields, None)
    }

    /// The same, with the parts that it has in common with one for more of these primes, or for fewer.
    pub fn sharing(fields: &[Zp], other: Option<&Crt>) -> Self {
        assert!(fields.iter().all(|field| field.p >> (POINT - 32) > 0));
        let tree = Node::new(fields, other.map(|other| &other.tree));
        let mut crt = Crt {
            fields: fields.to_vec(),
            weights: Vec::new(),
            tree,
        };
        // Modulo each prime, the sum of all cofactors is that prime's own.
        let cofactors = crt.residues(
            &crt.tree
                .combine(&vec![1; fields.len()], &vec![1; fields.len()]),
        );
        crt.weights = fields
            .iter()
            .zip(cofactors)
            .map(|(field, cofactor)| field.inv(&cofactor))
            .collect();
        crt
    }

    pub fn modulus(&self) -> &Int {
        &self.tree.modulus
    }

    pub fn residues(&self, n: &Int) -> Vec<i32> {
        let mut residues = Vec::with_capacity(self.fields.len());
        self.tree.split(n, &self.fields, &mut residues);
        residues
    }

    /// The weights with which [`combine`](Self::combine) multiplies each number by the one with these residues.
    pub fn weights_for(&self, scale: &[i32]) -> Vec<u32> {
        let terms = self.fields.iter().zip(&self.weights).zip(scale);
        terms
            .map(|((field, weight), scale)| field.unsigned(field.mul(weight, scale)))
            .collect()
    }

    /// What a residue of 1 adds to the combination with these weights, in 2⁻⁶⁴ of the modulus.
    pub fn shares(&self, weights: &[u32]) -> Vec<u64> {
        let share = |(field, &weight): (&Zp, &u32)| {
            let p = field.p as u64;
            let multiple = weight.wrapping_mul(negated_inverse(p as u32));
            let plain = (u64::from(weight) + u64::from(multiple) * p) >> 32;
            ((u128::from(plain) << 64) / u128::from(p)) as u64
        };
        self.fields.iter().zip(weights).map(share).collect()
    }

    /// The combination of some residues in that unit, within 2³⁰ for each prime. That costs far less than the
    /// combination itself.
    #[inline]
    pub fn part_of_modulus(residues: &[i32], shares: &[u64]) -> i64 {
        let mut sum = 0i64;
        vectorised(
            Instructions::chosen(),
            #[inline(always)]
            || {
                let products = residues.iter().zip(shares);
                let products =
                    products.map(|(&residue, &share)| (share as i64).wrapping_mul(residue.into()));
                sum = products.fold(0, i64::wrapping_add);
            },
        );
        sum
    }

    /// The integer of least absolute value with these residues, scaled as `weights` says.
    #[inline]
    pub fn combine(&self, residues: &[i32], weights: &[u32]) -> Int {
        let sum = self.tree.combine(residues, weights);
        match bits(&sum) + 1 < bits(self.modulus()) {
            true => sum,
            false => integer::centred(&sum, self.modulus()),
        }
    }
}

#[test]
fn numbers_come_back_from_their_residues() {
    use crate::engine::arith::integer::random_below;

    let mut rng = fastrand::Rng::with_seed(34);
    let mut primes = super::Primes::new(&crate::engine::testing::monitor());
    for count in (1..70).chain([128, 129, 300]) {
        let mut fields: Vec<Zp> = (1..count).map(|_| primes.draw()).collect();
        fields.push(Zp::new(2147483647));
        let other = Crt::new(&[&fields[..], &[primes.draw()]].concat()[..rng.usize(1..=count + 1)]);
        let crt = Crt::sharing(&fields, Some(&other));
        let half: Int = crt.modulus() / 2;
        let random = Int::from(random_below(&(&half).unsigned_abs(), &mut rng));
        for n in [Int::ZERO, Int::ONE, &random >> 20, random, half] {
            for (n, scale) in [(n.clone(), 1), (-&n, 1), (n, 7)] {
                let residues = Vec::from_iter(fields.iter().map(|field| field.big_integer(&n)));
                assert_eq!(crt.residues(&n), residues);
                let weights = crt.weights_for(&vec![scale; count]);
                let combined = crt.combine(&residues, &weights);
                let part = i64::try_from((&combined << 63) / crt.modulus()).unwrap();
                let seeming = Crt::part_of_modulus(&residues, &crt.shares(&weights));
                assert!(
                    seeming.wrapping_sub(part.wrapping_mul(2)).abs() <= (count as i64 + 1) << 30
                );
                assert_eq!(combined, integer::centred(&(n * scale), crt.modulus()));
            }
        }
    }
}
