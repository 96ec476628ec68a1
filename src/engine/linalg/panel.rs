//! Several rows held interleaved, so that one reducer is read once for all of them and needs no gather.

use super::{Aligned, Linear};

/// The most rows in a panel: four AVX-512 vectors a column.
pub const MAX_LANES: usize = 32;

/// A few long rows, stored column by column. Each row is a lane.
pub struct Panel<F: Linear> {
    field: F,
    lanes: usize,
    cells: Aligned<F::Wide>,
}

/// For the benchmark, and no part of the interface: the multiply-adds a second of one thread's matrix kernel modulo `p`.
pub fn kernel_rate(p: u32) -> f64 {
    const WIDTH: u32 = 2048;
    const ROUNDS: u32 = 4000;
    let (mut panel, row) =
        (Panel::new(&crate::engine::arith::Zp::new(p), MAX_LANES, WIDTH as usize + MAX_LANES), [1; WIDTH as usize]);
    let (targets, sources): (Vec<u32>, Vec<u32>) = (0..WIDTH + MAX_LANES as u32).partition(|&column| column < WIDTH);
    let start = std::time::Instant::now();
    (0..ROUNDS).for_each(|_| panel.update(&sources, &[&row[..]; MAX_LANES], &targets));
    f64::from(ROUNDS * WIDTH) * (MAX_LANES * MAX_LANES) as f64 / start.elapsed().as_secs_f64()
}

impl<F: Linear> Panel<F> {
    /// A zero panel with room for at least `rows` rows.
    pub fn new(field: &F, rows: usize, columns: usize) -> Self {
        let mut panel = Panel { field: field.clone(), lanes: 0, cells: Aligned::default() };
        panel.reset(rows, columns);
        panel
    }

    /// As [`new`](Self::new), but keeps the memory.
    pub fn reset(&mut self, rows: usize, columns: usize) {
        self.lanes = rows.max(1).next_multiple_of(F::LANE_STEP);
        self.cells.reset(self.lanes * columns.max(1), self.field.widen(&self.field.zero()));
    }

    /// The memory that a full panel takes.
    pub fn bytes(columns: usize) -> f64 {
        (MAX_LANES * size_of::<F::Wide>()) as f64 * columns as f64
    }

    #[inline]
    fn column(&mut self, column: u32) -> &mut [F::Wide] {
        &mut self.cells[column as usize * self.lanes..][..self.lanes]
    }

    #[inline]
    pub fn set(&mut self, lane: usize, column: u32, value: &F::Elem) {
        self.cells[column as usize * self.lanes + lane] = self.field.widen(value);
    }

    /// Writes `values` to the given columns of one row.
    pub fn scatter(&mut self, lane: usize, columns: impl IntoIterator<Item = u32>, values: &[F::Elem]) {
        columns.into_iter().zip(values).for_each(|(column, value)| self.set(lane, column, value));
    }

    /// Writes `rows` to the first lanes and columns.
    pub fn load(&mut self, rows: &[impl AsRef<[F::Elem]>]) {
        // A stretch of columns at a time, so that the strided writes stay in the first-level cache.
        const STRETCH: usize = 64;
        let width = rows.iter().map(|row| row.as_ref().len()).max().unwrap_or(0);
        for start in (0..width).step_by(STRETCH) {
            for (lane, row) in rows.iter().enumerate() {
                self.scatter(lane, start as u32..(start + STRETCH) as u32, row.as_ref().get(start..).unwrap_or(&[]));
            }
        }
    }

    pub fn randomise(&mut self, column: u32, rng: &mut fastrand::Rng) {
        for lane in 0..self.lanes {
            self.set(lane, column, &self.field.random(rng));
        }
    }

    /// Reduces a column, so that it can be a source, and tells whether any lane is not zero.
    #[inline]
    pub fn settle(&mut self, column: u32) -> bool {
        let Panel { field, cells, lanes } = self;
        field.settle(&mut cells[column as usize * *lanes..][..*lanes])
    }

    /// See [`Linear::update`].
    #[inline]
    pub fn update(&mut self, sources: &[u32], rows: &[&[F::Elem]], targets: &[u32]) {
        if !sources.is_empty() && !targets.is_empty() {
            self.field.update(&mut self.cells, self.lanes, sources, rows, targets);
        }
    }

    /// Settles the sources and then updates with those that are not zero.
    pub fn eliminate<'a>(&mut self, pivots: impl Iterator<Item = (u32, &'a [F::Elem])>, targets: &[u32]) {
        let (sources, rows): (Vec<u32>, Vec<&[F::Elem]>) = pivots.filter(|pivot| self.settle(pivot.0)).unzip();
        self.update(&sources, &rows, targets);
    }

    /// The given columns of the first `count` rows.
    pub fn gather(&mut self, count: usize, columns: &[u32]) -> Vec<Vec<F::Elem>> {
        let field = self.field.clone();
        let mut rows: Vec<Vec<F::Elem>> = (0..count).map(|_| field.zeros(columns.len())).collect();
        for (position, &column) in columns.iter().enumerate() {
            if self.settle(column) {
                for (row, cell) in rows.iter_mut().zip(self.column(column)) {
                    row[position] = field.narrow(cell);
                }
            }
        }
        rows
    }
}
