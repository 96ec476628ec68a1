//! Chinese remaindering of many numbers over one list of primes.

use crate::engine::arith::integer::{self, Int, bits, from_limbs, write_limbs};
use crate::engine::arith::{Field, Zp, long};

/// Up to this many primes are combined by one pass over a table; more, by a product tree.
const LEAF_PRIMES: usize = 64;
const LEAF_PAIRS: usize = LEAF_PRIMES / 2;

pub struct Crt {
    fields: Vec<Zp>,
    /// For each prime, the inverse of the product of the others.
    weights: Vec<i32>,
    tree: Node,
}

struct Node {
    modulus: Int,
    primes: usize,
    below: Below,
}

enum Below {
    Leaf(Leaf),
    Halves(Box<[Node; 2]>),
}

/// Its primes go in pairs, whose products fill a word.
struct Leaf {
    /// Each prime and ⌊2⁶⁴ / p⌋.
    primes: Vec<(u64, u64)>,
    /// For each limb, that of the modulus over each pair, and then that of minus the modulus, in two's complement.
    columns: Vec<u64>,
}

impl Leaf {
    fn new(fields: &[Zp], modulus: &Int) -> Leaf {
        let length = bits(modulus) / 64 + 1;
        let cofactor = |pair: &[Zp]| modulus / pair.iter().map(|field| field.p).product::<i64>();
        let mut rows: Vec<Int> = fields.chunks(2).map(cofactor).collect();
        rows.push((Int::ONE << (64 * length)) - modulus);
        let mut columns = vec![0; length * rows.len()];
        let mut limbs = Vec::new();
        for (number, row) in rows.iter().enumerate() {
            write_limbs(row, &mut limbs);
            for (column, &limb) in columns.chunks_mut(rows.len()).zip(&limbs) {
                column[number] = limb;
            }
        }
        let primes = fields
            .iter()
            .map(|field| (field.p as u64, field.reciprocal));
        Leaf {
            primes: primes.collect(),
            columns,
        }
    }

    /// See [`Node::combine`]. The result is hardly more than half the modulus.
    #[inline]
    fn combine(&self, factors: &mut impl Iterator<Item = (i32, u32)>) -> Int {
        let mut multiples = [0; LEAF_PAIRS + 1];
        // The sum over the modulus, with 64 bits after the point, and a half to round it.
        let mut quotient = 1u128 << 63;
        let mut next = |&(p, reciprocal): &(u64, u64)| {
            let (residue, weight) = factors.next().expect("each prime has a residue");
            let product = p.wrapping_add_signed(residue.into()) * u64::from(weight);
            let factor = product - product.carrying_mul(reciprocal, 0).1 * p;
            quotient += u128::from(factor) * u128::from(reciprocal);
            factor
        };
        for (multiple, pair) in multiples.iter_mut().zip(self.primes.chunks(2)) {
            *multiple = match pair {
                [first, second] => next(first) * second.0 + next(second) * first.0,
                _ => next(&pair[0]),
            };
        }
        let pairs = self.primes.len().div_ceil(2);
        multiples[pairs] = (quotient >> 64) as u64;

        let mut limbs = [0; LEAF_PAIRS + 1];
        let mut length = 0;
        let mut sum = 0u128;
        for column in self.columns.chunks_exact(pairs + 1) {
            let mut overflows = 0u64;
            for (&limb, &multiple) in column.iter().zip(&multiples) {
                let has_overflowed;
                (sum, has_overflowed) =
                    sum.overflowing_add(u128::from(limb) * u128::from(multiple));
                overflows += u64::from(has_overflowed);
            }
            limbs[length] = sum as u64;
            length += 1;
            sum = sum >> 64 | u128::from(overflows) << 64;
        }
        from_twos_complement(&mut limbs[..length])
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
    fn new(fields: &[Zp]) -> Node {
        let primes = fields.len();
        if primes > LEAF_PRIMES {
            let (left, right) = fields.split_at(primes / 4 * 2);
            let halves = Box::new([Node::new(left), Node::new(right)]);
            return Node {
                modulus: long::product(&halves[0].modulus, &halves[1].modulus),
                primes,
                below: Below::Halves(halves),
            };
        }
        let modulus: Int = fields.iter().map(|field| Int::from(field.p)).product();
        Node {
            below: Below::Leaf(Leaf::new(fields, &modulus)),
            modulus,
            primes,
        }
    }

    /// Σ residue · weight · modulus / p over its primes, up to a multiple of the modulus.
    #[inline]
    fn combine(&self, factors: &mut impl Iterator<Item = (i32, u32)>) -> Int {
        match &self.below {
            Below::Leaf(leaf) => leaf.combine(factors),
            Below::Halves(halves) => {
                let left = long::product(&halves[0].combine(factors), &halves[1].modulus);
                left + long::product(&halves[1].combine(factors), &halves[0].modulus)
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
            Below::Leaf(_) => residues.extend(fields.iter().map(|field| field.big_integer(&n))),
            Below::Halves(halves) => {
                let (left, right) = fields.split_at(halves[0].primes);
                halves[0].split(&n, left, residues);
                halves[1].split(&n, right, residues);
            }
        }
    }
}

impl Crt {
    /// The primes must differ.
    pub fn new(fields: &[Zp]) -> Self {
        let tree = Node::new(fields);
        let mut crt = Crt {
            fields: fields.to_vec(),
            weights: Vec::new(),
            tree,
        };
        // Modulo each prime, the sum of all cofactors is that prime's own.
        let cofactors = crt.residues(&crt.tree.combine(&mut std::iter::repeat((1, 1))));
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

    /// The integer of least absolute value with these residues, scaled as `weights` says.
    #[inline]
    pub fn combine(&self, residues: impl Iterator<Item = i32>, weights: &[u32]) -> Int {
        let sum = self
            .tree
            .combine(&mut residues.zip(weights.iter().copied()));
        match bits(&sum) + 1 < bits(self.modulus()) {
            true => sum,
            false => integer::centred(&sum, self.modulus()),
        }
    }
}

#[test]
fn numbers_come_back_from_their_residues() {
    use crate::engine::arith::integer::{UnsignedAbs, random_below};

    let mut rng = fastrand::Rng::with_seed(34);
    let mut primes = super::Primes::new(&crate::engine::testing::monitor());
    for count in (1..70).chain([128, 129, 300]) {
        let mut fields: Vec<Zp> = (1..count).map(|_| primes.draw()).collect();
        fields.push(Zp::new(2147483647));
        let crt = Crt::new(&fields);
        let half: Int = crt.modulus() / 2;
        let random = Int::from(random_below(&(&half).unsigned_abs(), &mut rng));
        for n in [Int::ZERO, Int::ONE, &random >> 20, random, half] {
            for (n, scale) in [(n.clone(), 1), (-&n, 1), (n, 7)] {
                let residues = fields.iter().map(|field| field.big_integer(&n));
                let combined = crt.combine(residues, &crt.weights_for(&vec![scale; count]));
                assert_eq!(combined, integer::centred(&(n * scale), crt.modulus()));
            }
        }
    }
}
