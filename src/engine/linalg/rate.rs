//! The speed of the matrix kernel, which the benchmark holds Buchberger–Möller against.

use super::{Aligned, Columns, MAX_LANES, Update};
use crate::engine::arith::Zp;

/// For the benchmark, and no part of the interface: the multiply-adds a second of one thread's matrix kernel modulo `p`.
pub fn kernel_rate(p: u32) -> f64 {
    const WIDTH: usize = 2048;
    const ROUNDS: usize = 4000;
    let field = Zp::new(p);
    let row = [1; WIDTH];
    let mut cells = Aligned::new(&[], MAX_LANES * (WIDTH + MAX_LANES), 0);
    let columns: Vec<u32> = (0..(WIDTH + MAX_LANES) as u32).collect();
    let (targets, sources) = columns.split_at(WIDTH);
    let start = std::time::Instant::now();
    (0..ROUNDS).for_each(|_| {
        field.update(
            &mut cells,
            MAX_LANES,
            Update {
                sources,
                rows: &[&row[..]; MAX_LANES],
                targets,
            },
        )
    });
    (ROUNDS * WIDTH * MAX_LANES * MAX_LANES) as f64 / start.elapsed().as_secs_f64()
}
