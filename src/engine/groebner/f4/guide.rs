//! A known Hilbert series tells how many leads each degree still lacks [Traverso 1996]. Pairs are then tried a few at a
//! time, and those that are left when none is lacking are dropped.

use crate::engine::groebner::HilbertSeries;
use crate::engine::poly::Monomials;
use crate::engine::{Monitor, Result};

pub struct Guide<'a> {
    goal: &'a HilbertSeries,
    leads: Monomials,
    reached: HilbertSeries,
    /// The degree of the pairs last tried, and their number.
    last_degree: u128,
    last_count: usize,
}

impl<'a> Guide<'a> {
    pub fn new(goal: &'a HilbertSeries, variables: usize, monitor: &Monitor) -> Result<Self> {
        let leads = Monomials::new(variables);
        Ok(Guide {
            goal,
            reached: HilbertSeries::new(&leads, monitor)?,
            leads,
            last_degree: 0,
            last_count: 0,
        })
    }

    pub fn add_lead(&mut self, m: &[u32], monitor: &Monitor) -> Result<()> {
        self.reached.add_lead(&self.leads, m, monitor)?;
        self.leads.push(m);
        Ok(())
    }

    /// How many pairs of the lowest waiting degree to try next: none if it is complete, and more on each try.
    pub fn pairs_to_try(&mut self, degree: u128) -> usize {
        let difference = self.goal.first_difference(&self.reached);
        let Some((_, lacking)) = difference.filter(|difference| u128::from(difference.0) <= degree)
        else {
            return 0;
        };
        let before = if self.last_degree == degree {
            self.last_count
        } else {
            0
        };
        self.last_degree = degree;
        self.last_count = lacking.max(before).saturating_mul(2);
        self.last_count
    }
}
