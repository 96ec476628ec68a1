//! The shape of an F4 matrix. Its rows borrow their coefficients from stored polynomials.

/// The most rows applied to a panel at once: what the kernels can add unreduced for a 30-bit prime.
pub const CHUNK: usize = 28;

/// A monomial times a stored polynomial.
#[derive(Clone, Copy)]
pub struct Row {
    pub polynomial: u32,
    /// The column of the monic leading term, if there is one.
    pub lead: Option<u32>,
    /// The tail lies on this group's columns from `start` on.
    pub group: u32,
    pub start: u32,
}

/// Rows in the order in which they are applied, chained into chunks of one group.
///
/// A row need not be applied to a column until that column's turn. So at each row, its chunk so far is applied just
/// up to where the chunk's next row starts, and the long common part waits for the last.
#[derive(Default)]
pub struct Schedule {
    pub rows: Vec<Row>,
    /// The row before each in its chunk.
    pub previous: Vec<Option<u32>>,
    /// Where the next row of the chunk starts.
    pub end: Vec<Option<u32>>,
}

impl Schedule {
    fn new(rows: Vec<Row>, groups: usize) -> Self {
        let (mut previous, mut end) = (vec![None; rows.len()], vec![None; rows.len()]);
        let mut open = vec![(0, CHUNK); groups];
        for (i, row) in rows.iter().enumerate() {
            let (last, length) = &mut open[row.group as usize];
            if *length < CHUNK {
                (previous[i], end[*last]) = (Some(*last as u32), Some(row.start));
            }
            (*last, *length) = (i, *length % CHUNK + 1);
        }
        Schedule { rows, previous, end }
    }
}

/// The columns that no reducer leads come first, then the others; in both parts the monomials descend.
pub struct Matrix {
    pub free: usize,
    /// For each multiple of a block, the column of each monomial of its support that some row reaches.
    pub groups: Vec<Vec<u32>>,
    /// Row `i` leads column `free + i`.
    pub reducers: Schedule,
    /// The rows to be reduced. Those of one group are adjacent, by ascending start.
    pub targets: Schedule,
}

impl Matrix {
    pub fn new(free: usize, groups: Vec<Vec<u32>>, reducers: Vec<Row>, targets: Vec<Row>) -> Self {
        Matrix {
            free,
            reducers: Schedule::new(reducers, groups.len()),
            targets: Schedule::new(targets, groups.len()),
            groups,
        }
    }

    pub fn columns(&self) -> usize {
        self.free + self.reducers.rows.len()
    }

    pub fn tail_columns(&self, row: &Row) -> &[u32] {
        &self.groups[row.group as usize][row.start as usize..]
    }

    pub fn entries(&self, schedule: &Schedule) -> usize {
        schedule.rows.iter().map(|row| self.tail_columns(row).len() + 1).sum()
    }

    /// The part that the chosen targets need, and the new number of each column that it has.
    pub fn restricted(&self, chosen: &[bool]) -> (Matrix, Vec<u32>) {
        let mut used = vec![false; self.columns()];
        let mut reached: Vec<Option<usize>> = vec![None; self.groups.len()];
        let mut take = |row: &Row, used: &mut [bool]| {
            let (group, start) = (&self.groups[row.group as usize], row.start as usize);
            let reached = reached[row.group as usize].get_or_insert(group.len());
            group[start.min(*reached)..*reached]
                .iter()
                .chain(&row.lead)
                .for_each(|&column| used[column as usize] = true);
            *reached = start.min(*reached);
            *row
        };
        let mut targets: Vec<Row> =
            self.targets.rows.iter().zip(chosen).filter(|t| *t.1).map(|t| take(t.0, &mut used)).collect();
        let needed = |(row, column): (&Row, usize)| used[column].then(|| take(row, &mut used));
        let mut reducers: Vec<Row> = self.reducers.rows.iter().zip(self.free..).filter_map(needed).collect();

        let numbers: Vec<u32> =
            used.iter().scan(0, |next, &used| Some(std::mem::replace(next, *next + u32::from(used)))).collect();
        for row in targets.iter_mut().chain(&mut reducers) {
            row.lead = row.lead.map(|lead| numbers[lead as usize]);
            row.start -= reached[row.group as usize].unwrap_or(0) as u32;
        }
        let renumber = |(group, from): (&Vec<u32>, &Option<usize>)| {
            group[from.unwrap_or(group.len())..].iter().map(|&column| numbers[column as usize]).collect()
        };
        let free = used[..self.free].iter().filter(|&&used| used).count();
        (Matrix::new(free, self.groups.iter().zip(&reached).map(renumber).collect(), reducers, targets), numbers)
    }
}
