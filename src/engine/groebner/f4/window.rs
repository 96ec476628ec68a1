//! Decides which targets the random combinations are drawn from, and when enough have been drawn.
//!
//! The lower targets need far fewer reducers and give most of the rank, so the window starts with them and moves up.
//! While it holds a row that is missing from the echelon form, a combination is dependent, a *miss*, with probability
//! at most 1/q. So enough misses in a row close it.

use std::ops::Range;

/// Random combinations lose a row of one matrix with probability at most 2 to the minus this.
const CERTAINTY_BITS: usize = 64;
/// Below this rank, the lanes that each window wastes cost more than windows save.
const RANK_FOR_WINDOWS: usize = 40;
/// After so many misses a window has little left to give.
const MISSES_TO_MOVE_ON: usize = 4;

/// The targets below `range` are done with: they lie in the span of the rows found.
pub struct Window {
    range: Range<usize>,
    targets: usize,
    enough_misses: usize,
    /// Since the last independent combination, or the last move.
    misses: usize,
    rank: usize,
    rank_at_last_move: usize,
    /// The rank that this window is thought to reach.
    expected_rank: usize,
}

impl Window {
    /// How unlikely one run of misses must be. There is at most one more run than there are targets.
    pub fn certainty_bits(targets: usize) -> usize {
        CERTAINTY_BITS + targets.max(1).ilog2() as usize + 1
    }

    pub fn new(targets: usize, expected_rank: usize, enough_misses: usize) -> Self {
        let is_whole = expected_rank < RANK_FOR_WINDOWS + 2 * enough_misses;
        Window {
            range: 0..if is_whole {
                targets
            } else {
                expected_rank.min(targets)
            },
            targets,
            enough_misses,
            misses: 0,
            rank: 0,
            rank_at_last_move: 0,
            expected_rank: if is_whole {
                expected_rank
            } else {
                expected_rank / 2
            },
        }
    }

    /// Empty when the work is done.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// As many as should give the rest of this window's rank and then close it.
    pub fn combinations_wanted(&self) -> usize {
        let further_rank = match self.misses {
            0 => self
                .expected_rank
                .saturating_sub(self.rank)
                .max(self.rank / 8),
            _ => 0,
        };
        further_rank + self.enough_misses - self.misses
    }

    /// Notes, for each of some combinations in turn, whether it was independent.
    pub fn record(&mut self, independent: &[bool]) {
        for &is_independent in independent {
            self.rank += usize::from(is_independent);
            self.misses = if is_independent { 0 } else { self.misses + 1 };
        }
    }

    /// Moves on if the misses say so, and tells whether it did.
    pub fn advance(&mut self) -> bool {
        let is_closed = self.misses >= self.enough_misses;
        let is_drained = self.misses >= MISSES_TO_MOVE_ON && self.range.end < self.targets;
        if !is_closed && !is_drained {
            return false;
        }
        if is_closed {
            self.range.start = self.range.end;
        }
        // After a window that gave nothing, the rest is unlikely to give much.
        let next_end = self.range.end * 5 / 2;
        let is_worth_a_step =
            4 * next_end <= 3 * self.targets && self.rank > self.rank_at_last_move;
        self.range.end = if is_worth_a_step {
            next_end
        } else {
            self.targets
        };
        self.rank_at_last_move = self.rank;
        self.misses = 0;
        self.expected_rank = 0;
        true
    }
}
