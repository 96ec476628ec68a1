//! The shape of an F4 matrix. Its rows borrow their coefficients from stored polynomials.

use std::ops::Range;

/// The most rows applied to a panel at once: what the kernels can add unreduced for a 30-bit prime.
pub const CHUNK: usize = 28;
/// What it costs at least to reduce by an entry, in multiply-adds of the vector kernel.
pub const ENTRY_COST: usize = 64;

/// A monomial times a stored polynomial.
#[derive(Clone, Copy)]
pub struct Row {
    pub polynomial: u32,
    /// The column of the monic leading term, if there is one.
    pub lead: Option<u32>,
    /// The multiple of a block that the row belongs to. Its tail has the matrix's places from `start` to that
    /// group's end.
    pub group: u32,
    pub start: u32,
}

/// Rows in the order in which they are applied, chained into chunks of one group.
///
/// A row need not be applied to a column until that column's turn. So at each row, its chunk so far is applied just
/// up to where the chunk's next row starts, and the long common part waits for the last.
pub struct Schedule {
    pub rows: Vec<Row>,
    /// The row before each in its chunk; for the first, the row itself.
    pub previous: Vec<u32>,
    /// The place at which the next row of the chunk starts, or the group ends.
    pub end: Vec<u32>,
    pub entries: usize,
}

/// The rows of a group since its last chunk was full.
#[derive(Clone, Copy, Default)]
struct OpenChunk {
    last: u32,
    length: u32,
}

impl Schedule {
    fn new(rows: Vec<Row>, ends: &[u32]) -> Self {
        let mut previous: Vec<u32> = (0..rows.len() as u32).collect();
        let mut end: Vec<u32> = rows.iter().map(|row| ends[row.group as usize]).collect();
        let length = |(row, end): (&Row, &u32)| (end - row.start) as usize + 1;
        let entries = rows.iter().zip(&end).map(length).sum();
        let mut chunks = vec![OpenChunk::default(); ends.len()];
        for (row, position) in rows.iter().zip(0..) {
            let chunk = &mut chunks[row.group as usize];
            if chunk.length > 0 {
                previous[position as usize] = chunk.last;
                end[chunk.last as usize] = row.start;
            }
            chunk.last = position;
            chunk.length = (chunk.length + 1) % CHUNK as u32;
        }
        Schedule {
            rows,
            previous,
            end,
            entries,
        }
    }

    /// The places to which a row's chunk so far is applied at its turn.
    pub fn stretch(&self, position: usize) -> Range<usize> {
        self.rows[position].start as usize..self.end[position] as usize
    }

    /// The positions of a row and of those before it in its chunk.
    pub fn chunk_up_to(&self, position: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(position), |&member| {
            let before = self.previous[member] as usize;
            (before != member).then_some(before)
        })
    }
}

/// The columns that no reducer leads come first, then the others; in both parts the monomials descend.
pub struct Matrix {
    pub free: usize,
    /// The columns of all groups, one group after another, and where each ends.
    pub places: Vec<u32>,
    ends: Vec<u32>,
    /// Row `i` leads column `free + i`.
    pub reducers: Schedule,
    /// The rows to be reduced. Those with leads ascend, and the lower ones need fewer reducers.
    pub targets: Vec<Row>,
}

impl Matrix {
    pub fn new(
        free: usize,
        places: Vec<u32>,
        ends: Vec<u32>,
        reducers: Vec<Row>,
        targets: Vec<Row>,
    ) -> Self {
        debug_assert!(
            reducers
                .iter()
                .zip(free as u32..)
                .all(|(row, column)| row.lead == Some(column))
        );
        Matrix {
            free,
            reducers: Schedule::new(reducers, &ends),
            targets,
            places,
            ends,
        }
    }

    /// For adding up multiples of some of the targets.
    pub fn schedule(&self, targets: &[Row]) -> Schedule {
        self.numbered_schedule(targets).0
    }

    /// The same, and where each of its rows stands among those targets.
    pub fn numbered_schedule(&self, targets: &[Row]) -> (Schedule, Vec<usize>) {
        let mut numbers = Vec::from_iter(0..targets.len());
        numbers.sort_unstable_by_key(|&i| (targets[i].group, targets[i].start));
        let rows = numbers.iter().map(|&i| targets[i]).collect();
        (Schedule::new(rows, &self.ends), numbers)
    }

    pub fn columns(&self) -> usize {
        self.free + self.reducers.rows.len()
    }

    pub fn tail_columns(&self, row: &Row) -> &[u32] {
        &self.places[row.start as usize..self.ends[row.group as usize] as usize]
    }

    /// The part that the chosen targets need, and the new number of each column that it has.
    pub fn restricted(&self, chosen: &[bool]) -> (Matrix, Vec<u32>) {
        let mut reach = Reach {
            columns: vec![false; self.columns()],
            starts: self.ends.clone(),
        };
        let mut targets = Vec::new();
        for (row, _) in self
            .targets
            .iter()
            .zip(chosen)
            .filter(|(_, is_chosen)| **is_chosen)
        {
            reach.extend(row, &self.places);
            targets.push(*row);
        }
        let mut reducers = Vec::new();
        for (row, column) in self.reducers.rows.iter().zip(self.free..) {
            if reach.columns[column] {
                reach.extend(row, &self.places);
                reducers.push(*row);
            }
        }

        let numbers = numbers_among(&reach.columns);
        let mut places = Vec::new();
        let mut ends = Vec::new();
        for (&start, &end) in reach.starts.iter().zip(&self.ends) {
            let columns = &self.places[start as usize..end as usize];
            places.extend(columns.iter().map(|&column| numbers[column as usize]));
            ends.push(places.len() as u32);
        }
        for row in targets.iter_mut().chain(&mut reducers) {
            row.lead = row.lead.map(|lead| numbers[lead as usize]);
            row.start -= self.ends[row.group as usize] - ends[row.group as usize];
        }
        places.shrink_to_fit();
        let free = reach.columns[..self.free]
            .iter()
            .filter(|&&is_reached| is_reached);
        let matrix = Matrix::new(free.count(), places, ends, reducers, targets);
        (matrix, numbers)
    }
}

/// What some rows of a matrix touch.
struct Reach {
    columns: Vec<bool>,
    /// For each group, the first place that they touch.
    starts: Vec<u32>,
}

impl Reach {
    fn extend(&mut self, row: &Row, places: &[u32]) {
        let reached = &mut self.starts[row.group as usize];
        let start = row.start.min(*reached);
        let fresh = &places[start as usize..*reached as usize];
        for &column in fresh.iter().chain(&row.lead) {
            self.columns[column as usize] = true;
        }
        *reached = start;
    }
}

/// For each item, how many chosen ones come before it.
pub fn numbers_among(chosen: &[bool]) -> Vec<u32> {
    let mut numbers = Vec::with_capacity(chosen.len());
    let mut next = 0;
    for &is_chosen in chosen {
        numbers.push(next);
        next += u32::from(is_chosen);
    }
    numbers
}
