//! A change of variables after which the leading coefficient is a single term.
//!
//! Each variable is weighted by a power of a main variable z, in such a way that one term is
//! heavier than all others [Huang Gao 2023]. Up to monomials this can be undone, so it keeps
//! divisors and irreducibility. Every divisor then has one leading term too: none is free of z, and
//! monic images of it fit together. So there are no contents, and no leading coefficients to share
//! out.

use crate::engine::poly::monomial::MAX_EXPONENT;
use crate::engine::poly::{Monomials, Order};
use crate::engine::{Error, Monitor, Result};
use fastrand::Rng;
use itertools::Itertools;

/// How many variables have their weight varied in one step of the search.
const MOVES_TRIED: usize = 4;
/// Above this degree in z, a few more searches cost less than a lower degree would save.
const LOW_DEGREE: i64 = 24;
const SEARCHES: usize = 3;

pub struct Shear {
    /// The variable that becomes z, and then the others that occur, by ascending degree.
    columns: Vec<usize>,
    /// For each variable of the ring. That of the first column is 1 or −1.
    weights: Vec<i64>,
}

/// The monomials of a polynomial in the new variables.
pub struct Sheared {
    /// Descending in lex order. The lowest power of z is zero.
    pub monomials: Monomials,
    /// For each, its position in the polynomial.
    pub sources: Vec<u32>,
    /// For each, the first column in which it differs from the one before.
    pub first_differences: Vec<u16>,
    pub degrees: Vec<u32>,
}

impl Sheared {
    /// Values that go with the polynomial's terms, in the order of these monomials.
    pub fn arrange<E: Clone>(&self, values: &[E]) -> Vec<E> {
        let sources = self.sources.iter();
        sources
            .map(|&source| values[source as usize].clone())
            .collect()
    }
}

impl Shear {
    /// A shear that leaves one of `monomials` heaviest. They are two or more, with no common factor.
    ///
    /// `degrees` bounds the exponents of all that will be sheared. If a `prime` is given, some
    /// power of z will be no multiple of it; one of the exponents must be none.
    pub fn new(
        monomials: &Monomials,
        degrees: &[u32],
        prime: Option<u32>,
        monitor: &Monitor,
    ) -> Result<Self> {
        let mut search = Search {
            monomials,
            own_degrees: monomials.lcm(),
            prime,
            rng: monitor.rng(),
        };
        let start = search.best_variable(degrees);
        let mut best = search.run(start, monitor)?;
        for _ in 1..SEARCHES {
            let is_plain = best.weights.iter().filter(|&&weight| weight != 0).count() == 1;
            if is_plain || best.degree <= LOW_DEGREE {
                break;
            }
            let other = search.run(start, monitor)?;
            if other.degree < best.degree {
                best = other;
            }
        }
        let mut columns: Vec<usize> = (0..degrees.len()).filter(|&v| degrees[v] > 0).collect();
        columns.sort_by_key(|&v| (v != start.variable, degrees[v]));
        Ok(Shear {
            columns,
            weights: best.weights,
        })
    }

    /// The variables of the ring that stand in the columns.
    pub fn columns(&self) -> &[usize] {
        &self.columns
    }

    /// The power of z in each of some monomials. It is refused if a list of that length would be.
    pub fn heights(&self, monomials: &Monomials, monitor: &Monitor) -> Result<Vec<u32>> {
        let weighed = weigh(monomials, &self.weights);
        let lowest = weighed.iter().copied().min().unwrap_or(0);
        let degree = weighed.iter().max().map_or(0, |highest| highest - lowest);
        monitor.admit(degree as f64, "coefficients", 256.0)?;
        if degree > MAX_EXPONENT.into() {
            return Err(Error::ExponentOverflow);
        }
        let heights = weighed.iter().map(|weight| (weight - lowest) as u32);
        Ok(heights.collect())
    }

    pub fn apply(&self, monomials: &Monomials, heights: &[u32]) -> Sheared {
        let mut unsorted = Monomials::new(self.columns.len());
        let mut sheared = vec![0; self.columns.len()];
        for (m, &height) in monomials.iter().zip(heights) {
            for (exponent, &variable) in sheared.iter_mut().zip(&self.columns) {
                *exponent = m[variable];
            }
            sheared[0] = height;
            unsorted.push(&sheared);
        }
        let ranking: Vec<usize> = (0..self.columns.len()).collect();
        let sources = Order::lex(&ranking).descending(&unsorted);
        let monomials = unsorted.select(sources.iter().copied());
        let mut first_differences = vec![0];
        for (before, m) in monomials.iter().tuple_windows() {
            let shared = before.iter().zip(m).take_while(|(a, b)| a == b);
            first_differences.push(shared.count() as u16);
        }
        Sheared {
            degrees: monomials.lcm(),
            monomials,
            sources,
            first_differences,
        }
    }

    /// The monomials in the ring's variables, less their common factor; `None` if they are too high.
    pub fn undo(&self, sheared: &Monomials) -> Option<Monomials> {
        let sign = self.weights[self.columns[0]];
        let mut column_weights: Vec<i64> = Vec::new();
        column_weights.push(sign);
        column_weights.extend(self.columns[1..].iter().map(|&v| -sign * self.weights[v]));
        let main_exponents = weigh(sheared, &column_weights);
        let lowest_main = *main_exponents.iter().min()?;
        let common = sheared.gcd();
        let mut monomials = Monomials::new(self.weights.len());
        let mut restored = vec![0; self.weights.len()];
        for (m, main_exponent) in sheared.iter().zip(main_exponents) {
            for (column, &variable) in self.columns.iter().enumerate() {
                restored[variable] = m[column] - common[column];
            }
            restored[self.columns[0]] = i32::try_from(main_exponent - lowest_main).ok()? as u32;
            monomials.push(&restored);
        }
        Some(monomials)
    }
}

fn weigh(monomials: &Monomials, weights: &[i64]) -> Vec<i64> {
    let weight = |m: &[u32]| m.iter().zip(weights).map(|(&e, w)| i64::from(e) * w).sum();
    monomials.iter().map(weight).collect()
}

/// A variable and the sign of its weight.
#[derive(Clone, Copy)]
struct Direction {
    variable: usize,
    sign: i64,
}

/// Less is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Quality {
    /// The terms that tie with the heaviest, and one more if the derivative in z vanishes.
    faults: usize,
    degree: i64,
}

struct Found {
    weights: Vec<i64>,
    degree: i64,
}

/// A descent in the number of ties, which starts again from ever larger random weights. Those leave
/// no tie with probability near one [Mulmuley Vazirani Vazirani 1987].
struct Search<'a> {
    monomials: &'a Monomials,
    own_degrees: Vec<u32>,
    prime: Option<u32>,
    rng: Rng,
}

impl Search<'_> {
    /// The variable whose highest or lowest power promises the lowest degree.
    fn best_variable(&self, degrees: &[u32]) -> Direction {
        let mut at_ends = vec![[0u32; 2]; degrees.len()];
        for m in self.monomials.iter() {
            for ((counts, &e), &top) in at_ends.iter_mut().zip(m).zip(&self.own_degrees) {
                counts[0] += u32::from(e == top);
                counts[1] += u32::from(e == 0);
            }
        }
        let promise = |direction: &Direction| {
            let count = at_ends[direction.variable][usize::from(direction.sign < 0)];
            u64::from(degrees[direction.variable]) * u64::from(1 + count.ilog2())
        };
        let directions = self.occurring().flat_map(both_ways);
        directions.min_by_key(promise).expect("a variable occurs")
    }

    fn occurring(&self) -> impl Iterator<Item = usize> {
        (0..self.own_degrees.len()).filter(|&v| self.own_degrees[v] > 0)
    }

    fn run(&mut self, main: Direction, monitor: &Monitor) -> Result<Found> {
        let variables: Vec<usize> = self.occurring().filter(|&v| v != main.variable).collect();
        let mut weights = vec![0; self.own_degrees.len()];
        weights[main.variable] = main.sign;
        let mut reach = 0;
        loop {
            let mut heights = weigh(self.monomials, &weights);
            let mut quality = self.quality(heights.iter().copied());
            let mut patience = variables.len() + 2;
            while quality.faults > 0 && patience > 0 {
                monitor.check()?;
                let (next, step) = self.best_move(&variables, &heights);
                weights[step.variable] += step.sign;
                heights = self.moved(&heights, step).collect();
                patience -= usize::from(next.faults >= quality.faults);
                quality = next;
            }
            if quality.faults == 0 {
                let degree = quality.degree;
                return Ok(Found { weights, degree });
            }
            reach += 1 + reach / 4;
            for &variable in &variables {
                weights[variable] = self.rng.i64(-reach..=reach);
            }
        }
    }

    /// The best of some changes of one weight by one, among the variables that tell ties apart.
    fn best_move(&mut self, variables: &[usize], heights: &[i64]) -> (Quality, Direction) {
        let tied = heights.iter().positions({
            let top = heights.iter().max();
            move |height| Some(height) == top
        });
        let tied: Vec<&[u32]> = tied.map(|i| &self.monomials[i]).collect();
        let differs = |&v: &usize| tied.len() == 1 || tied.iter().any(|m| m[v] != tied[0][v]);
        let useful = variables.iter().copied().filter(differs);
        let chosen = self.rng.choose_multiple(useful, MOVES_TRIED);
        let moves = chosen.into_iter().flat_map(both_ways);
        let rated = moves.map(|step| (self.quality(self.moved(heights, step)), step));
        let best = rated.min_by_key(|(quality, _)| *quality);
        best.expect("terms of one weight differ in a variable other than the main one")
    }

    fn moved(&self, heights: &[i64], step: Direction) -> impl Iterator<Item = i64> + Clone {
        let terms = heights.iter().zip(self.monomials.iter());
        terms.map(move |(height, m)| height + step.sign * i64::from(m[step.variable]))
    }

    fn quality(&self, mut heights: impl Iterator<Item = i64> + Clone) -> Quality {
        let mut highest = i64::MIN;
        let mut lowest = i64::MAX;
        let mut ties = 0;
        for height in heights.clone() {
            if height > highest {
                highest = height;
                ties = 0;
            } else {
                ties += usize::from(height == highest);
            }
            lowest = lowest.min(height);
        }
        let divides_all = |p: u32| heights.all(|height| (height - lowest) % i64::from(p) == 0);
        Quality {
            faults: ties + usize::from(self.prime.is_some_and(divides_all)),
            degree: highest - lowest,
        }
    }
}

fn both_ways(variable: usize) -> [Direction; 2] {
    [1, -1].map(|sign| Direction { variable, sign })
}
