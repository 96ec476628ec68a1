//! Roots adjoined to a field one above another, as the variables of a ring with relations.
//!
//! Each root's variable is named by the expression for it. So elements print as they read back, and
//! two towers are joined by name. The roots need not be independent, as with √a, √b and √(ab):
//! what holds in the ring holds whichever roots are meant, and nothing else is claimed.

use crate::engine::arith::AnyField;
use crate::engine::fields::convert;
use crate::engine::ideal::Ideal;
use crate::engine::poly::{Order, OrderKind, OrderSpec, Polynomial, Ring, divide};
use crate::engine::{Monitor, Result};
use std::sync::Arc;

/// Which root is meant, once the parameters have values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Choice {
    /// The principal one.
    SquareRoot,
    /// Counted from zero, as `roots` lists them.
    Listed(usize),
}

#[derive(Clone, Debug)]
pub struct Level {
    pub name: String,
    /// Monic, lowest coefficient first. The coefficients are in the levels below.
    pub polynomial: Vec<Polynomial>,
    pub choice: Choice,
}

impl Level {
    fn at(&self, point: &Polynomial, monitor: &Monitor) -> Result<Polynomial> {
        let mut value = Polynomial::zero(point.ring());
        for coefficient in self.polynomial.iter().rev() {
            value = value.mul(point, monitor)?.add(coefficient);
        }
        Ok(value)
    }
}

#[derive(Debug)]
pub struct Tower {
    /// In lex: the levels from the highest down, and then a spare variable, as no ring has none.
    pub ring: Ring,
    /// From the lowest up, with different names and with coefficients in `ring`.
    pub levels: Vec<Level>,
    /// A reduced basis but for its tails: each leads with a power of its own variable.
    relations: Vec<Polynomial>,
}

impl Tower {
    pub fn new(field: &AnyField, mut levels: Vec<Level>, monitor: &Monitor) -> Result<Arc<Tower>> {
        let names = levels.iter().rev().map(|level| level.name.clone());
        let lex = OrderSpec::Named(OrderKind::Lex, Vec::new());
        let ring = Ring::new(field.clone(), names.chain(["@".into()]).collect(), lex)?;
        for coefficient in levels.iter_mut().flat_map(|level| &mut level.polynomial) {
            *coefficient = convert(coefficient, &ring)?;
        }
        let mut tower = Tower {
            relations: vec![Polynomial::variable(&ring, levels.len())],
            ring,
            levels,
        };
        for height in 0..tower.levels.len() {
            tower.relations.push(tower.relation(height, monitor)?);
        }
        Ok(Arc::new(tower))
    }

    /// The level's polynomial at its root, less the linear factors of its other roots below.
    fn relation(&self, height: usize, monitor: &Monitor) -> Result<Polynomial> {
        let level = &self.levels[height];
        let root = self.root(height);
        let mut relation = level.at(&root, monitor)?;
        for (lower, other) in self.levels[..height].iter().enumerate() {
            let is_listed = |level: &Level| level.choice != Choice::SquareRoot;
            if is_listed(level) && is_listed(other) && other.polynomial == level.polynomial {
                let factor = [root.sub(&self.root(lower))];
                let division = divide(&relation, &factor, self.ring.order(), monitor, |_| true)?;
                relation = division.quotients[0].clone();
            }
        }
        Ok(relation)
    }

    /// The level's polynomial, by descending powers of the spare variable.
    pub fn in_spare_variable(&self, level: &Level, monitor: &Monitor) -> Result<Polynomial> {
        let spare = self.levels.len();
        let ranking: Vec<usize> = [spare].into_iter().chain(0..spare).collect();
        let f = level.at(&Polynomial::variable(&self.ring, spare), monitor)?;
        Ok(f.in_order(&Order::lex(&ranking)).into_owned())
    }

    pub fn root(&self, height: usize) -> Polynomial {
        Polynomial::variable(&self.ring, self.levels.len() - 1 - height)
    }

    /// The level that a variable of the ring stands for.
    pub fn level_of(&self, variable: usize) -> &Level {
        &self.levels[self.levels.len() - 1 - variable]
    }

    pub fn height_of(&self, name: &str) -> Option<usize> {
        self.levels.iter().position(|level| level.name == name)
    }

    /// A tower with the levels of both.
    pub fn joined(self: &Arc<Self>, other: &Arc<Self>, monitor: &Monitor) -> Result<Arc<Tower>> {
        let field = self.ring.field().wider(other.ring.field());
        let holds = |outer: &Tower, inner: &Tower| {
            let is_held = |level: &Level| outer.height_of(&level.name).is_some();
            outer.ring.field() == field && inner.levels.iter().all(is_held)
        };
        if Arc::ptr_eq(self, other) || holds(self, other) {
            return Ok(self.clone());
        }
        if holds(other, self) {
            return Ok(other.clone());
        }
        let new = other
            .levels
            .iter()
            .filter(|level| self.height_of(&level.name).is_none());
        Tower::new(
            field,
            self.levels.iter().chain(new).cloned().collect(),
            monitor,
        )
    }

    pub fn reduced(&self, f: &Polynomial, monitor: &Monitor) -> Result<Polynomial> {
        Ok(divide(f, &self.relations, self.ring.order(), monitor, |_| true)?.remainder)
    }

    pub fn ideal(&self) -> Ideal {
        Ideal::new(&self.ring, &self.relations)
    }

    /// The levels that `f` needs, from the lowest up.
    pub fn levels_in(&self, f: &Polynomial) -> Vec<&Level> {
        let mut needed = f.support();
        for variable in 0..self.levels.len() {
            if needed.contains(&variable) {
                needed.extend(
                    self.level_of(variable)
                        .polynomial
                        .iter()
                        .flat_map(Polynomial::support),
                );
            }
        }
        let variables = (0..self.levels.len())
            .rev()
            .filter(|variable| needed.contains(variable));
        variables.map(|variable| self.level_of(variable)).collect()
    }
}
