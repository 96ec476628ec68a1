//! Columns whose lanes are bits, added up by the method of four Russians [Arlazarov Dinic Kronrod Faradzev 1970].
//!
//! Some columns are *generators*, and each target has a *key* with a bit for each generator that it is to receive.
//! All sixteen sums of every four generators are made once, so a target takes one addition for four bits of its key.

use super::vectorised;
use crate::engine::arith::Instructions;
use crate::engine::linalg::Update;

/// Columns are made of chunks of so many words, which one vector holds.
pub const CHUNK_WORDS: usize = 4;
/// The lanes of a column over GF(2), which is one chunk.
pub const LANES: usize = 64 * CHUNK_WORDS;
/// The bits in a key.
pub const GENERATORS: usize = 32;
/// The keys that are made at a time.
const KEYS_AT_ONCE: usize = 256;

pub type Chunk = [u64; CHUNK_WORDS];

#[inline(always)]
fn xor(a: &Chunk, b: &Chunk) -> Chunk {
    [a[0] ^ b[0], a[1] ^ b[1], a[2] ^ b[2], a[3] ^ b[3]]
}

/// The sixteen sums of up to four chunks.
#[inline(always)]
fn all_sums<'a>(generators: impl Iterator<Item = &'a Chunk>) -> [Chunk; 16] {
    let mut sums = [Chunk::default(); 16];
    for (bit, generator) in (0..4).zip(generators) {
        for lower in 0..1 << bit {
            sums[(1 << bit) + lower] = xor(&sums[lower], generator);
        }
    }
    sums
}

/// Adds to `chunk` the sum that each table has for its four bits of the key.
#[inline(always)]
fn add_by_key(chunk: &mut Chunk, tables: &[[Chunk; 16]], mut key: u32) {
    let mut sum = *chunk;
    for table in tables {
        sum = xor(&sum, &table[key as usize % 16]);
        key /= 16;
    }
    *chunk = sum;
}

/// An update over GF(2), with at most [`GENERATORS`] sources.
pub fn update(instructions: Instructions, cells: &mut [u64], step: Update<i32>) {
    let (columns, _) = cells.as_chunks_mut::<CHUNK_WORDS>();
    vectorised(
        instructions,
        #[inline(always)]
        || {
            // So few sources, or targets, do not pay for the tables.
            if step.sources.len() < 3 || step.targets.len() < 8 {
                for (&source, row) in step.sources.iter().zip(step.rows) {
                    let multiples = [Chunk::default(), columns[source as usize]];
                    for (&target, &entry) in step.targets.iter().zip(*row) {
                        let column = &mut columns[target as usize];
                        *column = xor(column, &multiples[entry as usize % 2]);
                    }
                }
                return;
            }
            let mut tables = smallvec::SmallVec::<[[Chunk; 16]; GENERATORS / 4]>::new();
            for four in step.sources.chunks(4) {
                tables.push(all_sums(
                    four.iter().map(|&source| &columns[source as usize]),
                ));
            }
            let mut keys = [0; KEYS_AT_ONCE];
            for (stretch, targets) in step.targets.chunks(KEYS_AT_ONCE).enumerate() {
                let keys = &mut keys[..targets.len()];
                keys.fill(0);
                for row in step.rows.iter().rev() {
                    for (key, &entry) in keys.iter_mut().zip(&row[stretch * KEYS_AT_ONCE..]) {
                        *key = 2 * *key + entry as u32;
                    }
                }
                for (&target, &key) in targets.iter().zip(&*keys) {
                    add_by_key(&mut columns[target as usize], &tables, key);
                }
            }
        },
    )
}

/// Adds to each target the generators that its key names. These lie side by side, [`GENERATORS`] at most, and each
/// is `length` words long, as a column of `cells` is.
pub fn add_generators(
    instructions: Instructions,
    cells: &mut [u64],
    length: usize,
    generators: &[u64],
    targets: &[u32],
    keys: &[u32],
) {
    let chunks = length / CHUNK_WORDS;
    let (cells, _) = cells.as_chunks_mut::<CHUNK_WORDS>();
    let (generators, _) = generators.as_chunks::<CHUNK_WORDS>();
    let tables_each = generators.len().div_ceil(4 * chunks);
    vectorised(
        instructions,
        #[inline(always)]
        || {
            let mut tables = Vec::with_capacity(chunks * tables_each);
            for chunk in 0..chunks {
                for four in generators.chunks(4 * chunks) {
                    tables.push(all_sums(four[chunk..].iter().step_by(chunks)));
                }
            }
            for (&target, &key) in targets.iter().zip(keys) {
                let column = &mut cells[target as usize * chunks..][..chunks];
                for (position, chunk) in column.iter_mut().enumerate() {
                    add_by_key(chunk, &tables[position * tables_each..][..tables_each], key);
                }
            }
        },
    )
}

/// Adds to `sum` the rows whose factor is 1, over GF(2).
pub fn add_combination(
    instructions: Instructions,
    sum: &mut [i32],
    factors: &[i32],
    rows: &[&[i32]],
) {
    vectorised(
        instructions,
        #[inline(always)]
        || {
            for (_, row) in factors.iter().zip(rows).filter(|&(&factor, _)| factor != 0) {
                for (cell, entry) in sum.iter_mut().zip(*row) {
                    *cell ^= entry;
                }
            }
        },
    )
}
