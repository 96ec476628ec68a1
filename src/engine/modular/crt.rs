//! Chinese remaindering of many numbers over one list of primes.

use crate::engine::arith::integer::{self, Int, from_limbs};
use crate::engine::arith::{Field, Zp};
use smallvec::SmallVec;

/// Up to this many primes are combined by one pass over a table; more, by a product tree.
const LEAF_PRIMES: usize = 48;

pub struct Crt {
    fields: Vec<Zp>,
    /// For each prime, the inverse of the product of the others.
    weights: Vec<i32>,
    tree: Node,
    half: Int,
}

struct Node {
    modulus: Int,
    primes: usize,
    below: Below,
}

enum Below {
    /// For each 64-bit digit, that digit of `modulus / p` for every prime p.
    Cofactors(Vec<Vec<u64>>),
    Halves(Box<[Node; 2]>),
}

impl Node {
    fn new(fields: &[Zp]) -> Node {
        let primes = fields.len();
        if primes > LEAF_PRIMES {
            let halves = Box::new([
                Node::new(&fields[..primes / 2]),
                Node::new(&fields[primes / 2..]),
            ]);
            return Node {
                modulus: &halves[0].modulus * &halves[1].modulus,
                primes,
                below: Below::Halves(halves),
            };
        }
        let modulus: Int = fields.iter().map(|field| Int::from(field.p)).product();
        let mut digits = vec![vec![0; primes]; integer::bits(&modulus).div_ceil(64)];
        for (i, field) in fields.iter().enumerate() {
            for (j, byte) in (&modulus / field.p)
                .into_parts()
                .1
                .to_le_bytes()
                .iter()
                .enumerate()
            {
                digits[j / 8][i] |= u64::from(*byte) << (j % 8 * 8);
            }
        }
        Node {
            modulus,
            primes,
            below: Below::Cofactors(digits),
        }
    }

    /// Σ `factors[i] · modulus / p_i`.
    fn combine(&self, factors: &[u32]) -> Int {
        match &self.below {
            Below::Halves(halves) => {
                let (left, right) = factors.split_at(halves[0].primes);
                halves[0].combine(left) * &halves[1].modulus
                    + halves[1].combine(right) * &halves[0].modulus
            }
            Below::Cofactors(digits) => {
                let mut limbs = [0; LEAF_PRIMES / 2 + 1];
                let mut carry = 0u128;
                for (limb, digit) in limbs.iter_mut().zip(digits) {
                    carry += digit
                        .iter()
                        .zip(factors)
                        .map(|(&d, &f)| u128::from(d) * u128::from(f))
                        .sum::<u128>();
                    (*limb, carry) = (carry as u64, carry >> 64);
                }
                limbs[digits.len()] = carry as u64;
                from_limbs(&limbs[..=digits.len()]).into()
            }
        }
    }

    /// Appends `n` modulo each prime.
    fn split(&self, n: &Int, fields: &[Zp], residues: &mut Vec<i32>) {
        let n = n % &self.modulus;
        match &self.below {
            Below::Cofactors(_) => {
                residues.extend(fields.iter().map(|field| field.reduce(&n % field.p)))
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
    /// The primes must differ.
    pub fn new(fields: &[Zp]) -> Self {
        let tree = Node::new(fields);
        let mut crt = Crt {
            fields: fields.to_vec(),
            weights: Vec::new(),
            half: &tree.modulus >> 1,
            tree,
        };
        // Modulo each prime, the sum of all cofactors is that prime's own.
        let cofactors = crt.residues(&crt.tree.combine(&vec![1; fields.len()]));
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

    /// The weights with which [`combine`](Self::combine) multiplies each number by `scale`.
    pub fn weights_for(&self, scale: &Int) -> Vec<i32> {
        let scales = self.residues(scale);
        self.fields
            .iter()
            .zip(&self.weights)
            .zip(scales)
            .map(|((field, weight), scale)| field.mul(weight, &scale))
            .collect()
    }

    /// The integer of least absolute value with these residues, scaled as `weights` says.
    pub fn combine(&self, residues: impl Iterator<Item = i32>, weights: &[i32]) -> Int {
        let terms = self.fields.iter().zip(weights).zip(residues);
        let factors: SmallVec<[u32; 64]> = terms
            .map(|((field, weight), residue)| field.unsigned(field.mul(weight, &residue)))
            .collect();
        let residue = self.tree.combine(&factors) % self.modulus();
        if residue > self.half {
            residue - self.modulus()
        } else {
            residue
        }
    }
}
