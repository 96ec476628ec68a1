//! Number-theoretic transforms modulo primes below 2³⁰, eight residues to a vector.
//!
//! Residues are kept below 2p or 4p and multiplied in Shoup's way [Harvey 2014]. Block j of any level
//! splits x²ʰ − w² by the j-th root w. For the last three levels, a tile of 64 residues is transposed,
//! so that each lane has a block to itself. The values stay in that order.

use crate::engine::arith::Instructions;

/// The shortest transform.
pub const TILE: usize = 64;
/// A block of this length goes through all its levels while it is in the cache.
const CACHED: usize = 4096;

pub type Row = [u32; 8];

/// A constant, with ⌊2³²·value/p⌋.
#[derive(Clone, Copy, Default)]
pub struct Constant<T = u32> {
    value: T,
    quotient: T,
}

impl Constant {
    pub fn new(value: u32, p: u32) -> Self {
        let quotient = ((u64::from(value) << 32) / u64::from(p)) as u32;
        Constant { value, quotient }
    }
}

/// The roots of unity for transforms in one direction, up to some length.
pub struct Roots {
    p: u32,
    blocks: Vec<Constant>,
    /// For each tile, the one root of the third last level, the two of the next, and the last four.
    tiles: Vec<[Constant<Row>; 7]>,
}

impl Roots {
    /// `in_order` has the root of each block, and is half as long as the longest transform.
    pub fn new(p: u32, in_order: &[u32]) -> Self {
        let constant = |block: usize| Constant::new(in_order[block], p);
        let tile = |tile: usize| {
            [(1, 0), (2, 0), (2, 1), (4, 0), (4, 1), (4, 2), (4, 3)].map(|(blocks, block)| {
                let lanes: [Constant; 8] =
                    std::array::from_fn(|i| constant(blocks * (8 * tile + i) + block));
                Constant {
                    value: lanes.map(|lane| lane.value),
                    quotient: lanes.map(|lane| lane.quotient),
                }
            })
        };
        Roots {
            p,
            blocks: (0..in_order.len() / 8).map(constant).collect(),
            tiles: (0..2 * in_order.len() / TILE).map(tile).collect(),
        }
    }

    pub fn longest(&self) -> usize {
        self.tiles.len() * TILE
    }
}

/// Defines a function that runs the loop of the same name in the widest vectors.
macro_rules! in_lanes {
    ($(#[$doc:meta])* $name:ident = $loop:ident($($argument:ident: $type:ty),*)) => {
        $(#[$doc])*
        pub fn $name(instructions: Instructions, $($argument: $type),*) {
            #[cfg(target_arch = "x86_64")]
            if instructions.has_avx2() {
                #[target_feature(enable = "avx2")]
                fn wide($($argument: $type),*) {
                    $loop::<x86::Avx2>($($argument),*);
                }
                // SAFETY: `Instructions` exist only for a level that the processor has.
                return unsafe { wide($($argument),*) };
            }
            let _ = instructions;
            $loop::<Row>($($argument),*);
        }
    };
}

in_lanes! {
    /// From coefficients below 4p to values below 2p. Their number is a power of two, at least a tile.
    forward = forward_in(roots: &Roots, residues: &mut [u32])
}

in_lanes! {
    /// From values below 2p to coefficients below 2p, times their number. The roots are the inverses.
    backward = backward_in(roots: &Roots, residues: &mut [u32])
}

in_lanes! {
    /// Adds a·b/2³² to each sum. All are below 2p, and as many as fill vectors.
    add_products = add_products_in(p: u32, sums: &mut [u32], a: &[u32], b: &[u32])
}

in_lanes! {
    /// Adds a multiple of any numbers to sums below 2p, which leaves those below p.
    add_multiple = add_multiple_in(p: u32, sums: &mut [u32], factor: Constant, numbers: &[u32])
}

/// Eight numbers with wrapping arithmetic.
pub trait Lanes: Copy {
    fn load(row: &Row) -> Self;
    fn store(self, row: &mut Row);
    fn splat(n: u32) -> Self;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn least(self, other: Self) -> Self;
    fn low_product(self, other: Self) -> Self;
    fn high_product(self, other: Self) -> Self;
    fn transposed(rows: [Self; 8]) -> [Self; 8];

    /// Takes `bound` from the numbers that are not below it.
    #[inline(always)]
    fn below(self, bound: Self) -> Self {
        self.least(self.minus(bound))
    }
}

#[inline(always)]
fn each(a: Row, b: Row, operation: impl Fn(u32, u32) -> u32) -> Row {
    std::array::from_fn(|i| operation(a[i], b[i]))
}

impl Lanes for Row {
    fn load(row: &Row) -> Row {
        *row
    }

    fn store(self, row: &mut Row) {
        *row = self;
    }

    fn splat(n: u32) -> Row {
        [n; 8]
    }

    fn plus(self, other: Row) -> Row {
        each(self, other, u32::wrapping_add)
    }

    fn minus(self, other: Row) -> Row {
        each(self, other, u32::wrapping_sub)
    }

    fn least(self, other: Row) -> Row {
        each(self, other, u32::min)
    }

    fn low_product(self, other: Row) -> Row {
        each(self, other, u32::wrapping_mul)
    }

    fn high_product(self, other: Row) -> Row {
        each(self, other, |a, b| {
            ((u64::from(a) * u64::from(b)) >> 32) as u32
        })
    }

    fn transposed(rows: [Row; 8]) -> [Row; 8] {
        std::array::from_fn(|i| rows.map(|row| row[i]))
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::{Lanes, Row};
    use std::arch::x86_64::*;

    /// Named only by `in_lanes!`, where the processor is known to have AVX2.
    #[derive(Clone, Copy)]
    pub struct Avx2(__m256i);

    macro_rules! operations {
        ($($name:ident($($parameters:tt)*) -> $output:ty = $body:expr;)*) => {$(
            #[inline(always)]
            fn $name($($parameters)*) -> $output {
                // SAFETY: the processor has AVX2, and a row is one whole vector.
                unsafe { $body }
            }
        )*};
    }

    impl Lanes for Avx2 {
        operations! {
            load(row: &Row) -> Self = Avx2(_mm256_loadu_si256(row.as_ptr().cast()));
            store(self, row: &mut Row) -> () = _mm256_storeu_si256(row.as_mut_ptr().cast(), self.0);
            splat(n: u32) -> Self = Avx2(_mm256_set1_epi32(n as i32));
            plus(self, other: Self) -> Self = Avx2(_mm256_add_epi32(self.0, other.0));
            minus(self, other: Self) -> Self = Avx2(_mm256_sub_epi32(self.0, other.0));
            least(self, other: Self) -> Self = Avx2(_mm256_min_epu32(self.0, other.0));
            low_product(self, other: Self) -> Self = Avx2(_mm256_mullo_epi32(self.0, other.0));
            high_product(self, other: Self) -> Self = {
                let even = _mm256_srli_epi64(_mm256_mul_epu32(self.0, other.0), 32);
                let odd = _mm256_mul_epu32(_mm256_srli_epi64(self.0, 32), _mm256_srli_epi64(other.0, 32));
                Avx2(_mm256_blend_epi32(even, odd, 0xaa))
            };
            transposed(rows: [Self; 8]) -> [Self; 8] = {
                let mut pairs = rows;
                for i in [0, 2, 4, 6] {
                    pairs[i].0 = _mm256_unpacklo_epi32(rows[i].0, rows[i + 1].0);
                    pairs[i + 1].0 = _mm256_unpackhi_epi32(rows[i].0, rows[i + 1].0);
                }
                let mut fours = rows;
                for (i, from) in [(0, 0), (2, 1), (4, 4), (6, 5)] {
                    fours[i].0 = _mm256_unpacklo_epi64(pairs[from].0, pairs[from + 2].0);
                    fours[i + 1].0 = _mm256_unpackhi_epi64(pairs[from].0, pairs[from + 2].0);
                }
                let mut columns = rows;
                for i in 0..4 {
                    columns[i].0 = _mm256_permute2x128_si256(fours[i].0, fours[i + 4].0, 0x20);
                    columns[i + 4].0 = _mm256_permute2x128_si256(fours[i].0, fours[i + 4].0, 0x31);
                }
                columns
            };
        }
    }
}

/// A prime in every lane. The loops below use no closures, which would not inherit the instructions.
#[derive(Clone, Copy)]
struct Prime<L> {
    once: L,
    twice: L,
}

impl<L: Lanes> Constant<L> {
    #[inline(always)]
    fn splat(constant: Constant) -> Self {
        Constant {
            value: L::splat(constant.value),
            quotient: L::splat(constant.quotient),
        }
    }

    #[inline(always)]
    fn load(rows: &Constant<Row>) -> Self {
        Constant {
            value: L::load(&rows.value),
            quotient: L::load(&rows.quotient),
        }
    }
}

impl<L: Lanes> Prime<L> {
    #[inline(always)]
    fn new(p: u32) -> Self {
        Prime {
            once: L::splat(p),
            twice: L::splat(2 * p),
        }
    }

    /// The product, below 2p.
    #[inline(always)]
    fn times(self, n: L, factor: Constant<L>) -> L {
        let excess = n.high_product(factor.quotient).low_product(self.once);
        n.low_product(factor.value).minus(excess)
    }

    #[inline(always)]
    fn butterfly<const FORWARD: bool>(self, x: L, y: L, root: Constant<L>) -> [L; 2] {
        if FORWARD {
            let x = x.below(self.twice);
            let product = self.times(y, root);
            [x.plus(product), x.minus(product).plus(self.twice)]
        } else {
            let difference = x.minus(y).plus(self.twice);
            [x.plus(y).below(self.twice), self.times(difference, root)]
        }
    }

    /// One level on blocks of 2·`half` rows, which have `roots` in turn.
    #[inline(always)]
    fn level<const FORWARD: bool>(self, rows: &mut [Row], half: usize, roots: &[Constant]) {
        for (block, &root) in rows.chunks_exact_mut(2 * half).zip(roots) {
            let root = Constant::splat(root);
            let (low, high) = block.split_at_mut(half);
            for (x, y) in low.iter_mut().zip(high) {
                let [new_x, new_y] = self.butterfly::<FORWARD>(L::load(x), L::load(y), root);
                new_x.store(x);
                new_y.store(y);
            }
        }
    }

    /// One level within a transposed tile.
    #[inline(always)]
    fn tile_level<const FORWARD: bool, const HALF: usize>(
        self,
        tile: &mut [L; 8],
        roots: &[Constant<Row>; 7],
    ) {
        for pair in 0..4 {
            let block = pair / HALF;
            let root = Constant::load(&roots[4 / HALF - 1 + block]);
            let i = pair + block * HALF;
            [tile[i], tile[i + HALF]] = self.butterfly::<FORWARD>(tile[i], tile[i + HALF], root);
        }
    }
}

#[inline(always)]
fn load_tile<L: Lanes>(rows: &[Row; 8]) -> [L; 8] {
    let mut tile = [L::splat(0); 8];
    for i in 0..8 {
        tile[i] = L::load(&rows[i]);
    }
    tile
}

#[inline(always)]
fn forward_in<L: Lanes>(roots: &Roots, residues: &mut [u32]) {
    assert!(residues.len() <= roots.longest());
    let prime = Prime::<L>::new(roots.p);
    let rows = residues.as_chunks_mut::<8>().0;
    let cached = rows.len().min(CACHED / 8);
    for level in (cached.ilog2()..rows.len().ilog2()).rev() {
        prime.level::<true>(rows, 1 << level, &roots.blocks);
    }
    for (number, block) in rows.chunks_exact_mut(cached).enumerate() {
        for level in (0..cached.ilog2()).rev() {
            let first = (number * cached) >> (level + 1);
            prime.level::<true>(block, 1 << level, &roots.blocks[first..]);
        }
        let tiles = block.as_chunks_mut::<8>().0;
        for (rows, roots) in tiles.iter_mut().zip(&roots.tiles[number * cached / 8..]) {
            let mut tile = L::transposed(load_tile(rows));
            prime.tile_level::<true, 4>(&mut tile, roots);
            prime.tile_level::<true, 2>(&mut tile, roots);
            prime.tile_level::<true, 1>(&mut tile, roots);
            for i in 0..8 {
                tile[i].below(prime.twice).store(&mut rows[i]);
            }
        }
    }
}

#[inline(always)]
fn backward_in<L: Lanes>(roots: &Roots, residues: &mut [u32]) {
    assert!(residues.len() <= roots.longest());
    let prime = Prime::<L>::new(roots.p);
    let rows = residues.as_chunks_mut::<8>().0;
    let cached = rows.len().min(CACHED / 8);
    for (number, block) in rows.chunks_exact_mut(cached).enumerate() {
        let tiles = block.as_chunks_mut::<8>().0;
        for (rows, roots) in tiles.iter_mut().zip(&roots.tiles[number * cached / 8..]) {
            let mut tile = load_tile(rows);
            prime.tile_level::<false, 1>(&mut tile, roots);
            prime.tile_level::<false, 2>(&mut tile, roots);
            prime.tile_level::<false, 4>(&mut tile, roots);
            let tile = L::transposed(tile);
            for i in 0..8 {
                tile[i].store(&mut rows[i]);
            }
        }
        for level in 0..cached.ilog2() {
            let first = (number * cached) >> (level + 1);
            prime.level::<false>(block, 1 << level, &roots.blocks[first..]);
        }
    }
    for level in cached.ilog2()..rows.len().ilog2() {
        prime.level::<false>(rows, 1 << level, &roots.blocks);
    }
}

#[inline(always)]
fn add_products_in<L: Lanes>(p: u32, sums: &mut [u32], a: &[u32], b: &[u32]) {
    let prime = Prime::<L>::new(p);
    // Each of Newton's steps doubles the bits of 1/p that are right.
    let mut inverse = p;
    for _ in 0..4 {
        inverse = inverse.wrapping_mul(2u32.wrapping_sub(p.wrapping_mul(inverse)));
    }
    let inverse = L::splat(inverse);
    let factors = a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0);
    for (sum, (a, b)) in sums.as_chunks_mut::<8>().0.iter_mut().zip(factors) {
        let [a, b] = [L::load(a), L::load(b)];
        let excess = a
            .low_product(b)
            .low_product(inverse)
            .high_product(prime.once);
        let product = a.high_product(b).minus(excess).plus(prime.once);
        L::load(sum).plus(product).below(prime.twice).store(sum);
    }
}

#[inline(always)]
fn add_multiple_in<L: Lanes>(p: u32, sums: &mut [u32], factor: Constant, numbers: &[u32]) {
    let prime = Prime::<L>::new(p);
    let factor = Constant::splat(factor);
    let sums = sums.as_chunks_mut::<8>().0;
    for (sum, number) in sums.iter_mut().zip(numbers.as_chunks::<8>().0) {
        let total = L::load(sum).plus(prime.times(L::load(number), factor));
        total.below(prime.twice).below(prime.once).store(sum);
    }
}
