//! The shape of an F4 matrix. Its rows borrow their coefficients from stored polynomials.

use std::ops::Range;

/// The most rows applied to a panel at once: what the kernels can add unreduced for a 30-bit prime.
pub const CHUNK: usize = 28;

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

impl Schedule {
    fn new(rows: Vec<Row>, ends: &[u32]) -> Self {
        let (mut previous, mut end): (Vec<u32>, Vec<u32>) = rows
            .iter()
            .zip(0..)
            .map(|(row, i)| (i, ends[row.group as usize]))
            .unzip();
        let entries = rows
            .iter()
            .zip(&end)
            .map(|(row, end)| (end - row.start) as usize + 1)
            .sum();
        let mut open = vec![(0, CHUNK as u32); ends.len()];
        for (row, i) in rows.iter().zip(0..) {
            let (last, length) = &mut open[row.group as usize];
            if *length < CHUNK as u32 {
                (previous[i as usize], end[*last as usize]) = (*last, row.start);
            }
            (*last, *length) = (i, *length % CHUNK as u32 + 1);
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
        let mut rows = targets.to_vec();
        rows.sort_unstable_by_key(|row| (row.group, row.start));
        Schedule::new(rows, &self.ends)
    }

    pub fn columns(&self) -> usize {
        self.free + self.reducers.rows.len()
    }

    pub fn tail_columns(&self, row: &Row) -> &[u32] {
        &self.places[row.start as usize..self.ends[row.group as usize] as usize]
    }

    /// The part that the chosen targets need, and the new number of each column that it has.
    pub fn restricted(&self, chosen: &[bool]) -> (Matrix, Vec<u32>) {
        let mut used = vec![false; self.columns()];
        let mut reached = self.ends.clone();
        let mut take = |row: &Row, used: &mut [bool]| {
            let reached = &mut reached[row.group as usize];
            let fresh = &self.places[row.start.min(*reached) as usize..*reached as usize];
            fresh
                .iter()
                .chain(&row.lead)
                .for_each(|&column| used[column as usize] = true);
            *reached = row.start.min(*reached);
            *row
        };
        let mut targets: Vec<Row> = self
            .targets
            .iter()
            .zip(chosen)
            .filter(|t| *t.1)
            .map(|t| take(t.0, &mut used))
            .collect();
        let needed = |(row, column): (&Row, usize)| used[column].then(|| take(row, &mut used));
        let mut reducers: Vec<Row> = self
            .reducers
            .rows
            .iter()
            .zip(self.free..)
            .filter_map(needed)
            .collect();

        let numbers: Vec<u32> = used
            .iter()
            .scan(0, |next, &used| {
                Some(std::mem::replace(next, *next + u32::from(used)))
            })
            .collect();
        let mut places = Vec::new();
        let mut ends = Vec::new();
        for (&from, &end) in reached.iter().zip(&self.ends) {
            places.extend(
                self.places[from as usize..end as usize]
                    .iter()
                    .map(|&column| numbers[column as usize]),
            );
            ends.push(places.len() as u32);
        }
        for row in targets.iter_mut().chain(&mut reducers) {
            row.lead = row.lead.map(|lead| numbers[lead as usize]);
            row.start -= self.ends[row.group as usize] - ends[row.group as usize];
        }
        places.shrink_to_fit();
        (
            Matrix::new(
                used[..self.free].iter().filter(|&&used| used).count(),
                places,
                ends,
                reducers,
                targets,
            ),
            numbers,
        )
    }
}
