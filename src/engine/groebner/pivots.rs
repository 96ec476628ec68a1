//! The numerator of a monomial ideal's Hilbert series, by pivots [Bigatti 1997].
//!
//! For a power p of a variable, the standard monomials of I are those of I + (p), and p times those
//! of I : p. With many variables such ideals soon fall into groups that share none, whose
//! numerators multiply; and the same groups come up again and again, so they are remembered.

use super::sparse_monomials::{SparseMonomial, independent_groups};
use crate::engine::arith::Int;
use crate::engine::{Monitor, Result};
use rustc_hash::FxHashMap;

/// A group with fewer leads is quicker to work out than to look up.
const SMALLEST_REMEMBERED: usize = 3;
/// The memory is cleared when its leads and terms are this many in all.
const MOST_REMEMBERED: usize = 1 << 22;

/// Powers of t, ascending, with their nonzero coefficients.
pub type Numerator = Vec<(u64, Int)>;

/// Minimal generators.
type Leads = Vec<SparseMonomial>;

/// The recursion can be as deep as there are variables, so it is written as steps that work on a
/// stack of numerators.
enum Step {
    /// Pushes the numerator of these leads.
    Split(Leads),
    /// The same for one group.
    Pivot(Leads),
    /// Replaces so many numerators by their product.
    Multiply(usize),
    /// Replaces two numerators by the lower plus t^`shift` times the upper, which is that of `group`.
    Add { shift: u64, group: Leads },
}

struct Recursion<'a> {
    variables: usize,
    steps: Vec<Step>,
    results: Vec<Numerator>,
    known: FxHashMap<Leads, Numerator>,
    known_size: usize,
    pivots: u64,
    monitor: &'a Monitor,
}

/// N(t), where the standard monomials have the series N(t)/(1 − t)ⁿ. No lead divides another.
pub fn numerator(leads: Leads, variables: usize, monitor: &Monitor) -> Result<Numerator> {
    let mut recursion = Recursion {
        variables,
        steps: vec![Step::Split(leads)],
        results: Vec::new(),
        known: FxHashMap::default(),
        known_size: 0,
        pivots: 0,
        monitor,
    };
    while let Some(step) = recursion.steps.pop() {
        monitor.check()?;
        match step {
            Step::Split(leads) => recursion.split(leads),
            Step::Pivot(group) => recursion.pivot(group),
            Step::Multiply(count) => recursion.multiply(count)?,
            Step::Add { shift, group } => recursion.add(shift, group),
        }
    }
    Ok(recursion.pop())
}

impl Recursion<'_> {
    fn pop(&mut self) -> Numerator {
        self.results
            .pop()
            .expect("the steps before this one left their results")
    }

    fn split(&mut self, leads: Leads) {
        let groups = independent_groups(leads, self.variables);
        self.steps.push(Step::Multiply(groups.len()));
        self.steps.extend(groups.into_iter().map(Step::Pivot));
    }

    fn pivot(&mut self, mut group: Leads) {
        if let [only] = &group[..] {
            let one = [(0, Int::ONE)];
            return self
                .results
                .push(plus_multiple(&one, only.degree(), &Int::NEG_ONE, &one));
        }
        group.sort_unstable();
        if let Some(known) = self.known.get(&group) {
            return self.results.push(known.clone());
        }
        let (variable, exponent) = choose_pivot(&group, self.variables);
        let below = group
            .iter()
            .filter(|lead| lead.exponent(variable) < exponent);
        let sum = below
            .cloned()
            .chain([SparseMonomial::power(variable, exponent)])
            .collect();
        let quotient = SparseMonomial::quotients(&group, variable, exponent);
        self.steps.push(Step::Add {
            shift: exponent.into(),
            group,
        });
        self.steps.extend([Step::Split(quotient), Step::Split(sum)]);
    }

    fn multiply(&mut self, count: usize) -> Result<()> {
        let mut factors = self.results.drain(self.results.len() - count..);
        let mut product = factors.next().unwrap_or_else(|| vec![(0, Int::ONE)]);
        for factor in factors {
            product = times(&product, &factor, self.monitor)?;
        }
        self.results.push(product);
        Ok(())
    }

    fn add(&mut self, shift: u64, group: Leads) {
        let of_quotient = self.pop();
        let of_sum = self.pop();
        let total = plus_multiple(&of_sum, shift, &Int::ONE, &of_quotient);
        if group.len() >= SMALLEST_REMEMBERED {
            if self.known_size > MOST_REMEMBERED {
                self.known.clear();
                self.known_size = 0;
            }
            self.known_size += group.len() + total.len();
            self.known.insert(group, total.clone());
        }
        self.results.push(total);
        self.pivots += 1;
        if self.pivots.is_multiple_of(1 << 14) {
            self.monitor
                .report(|| format!("Hilbert series: {} pivots", self.pivots));
        }
    }
}

/// The variable that most leads have, and its median exponent. That is below the exponent of a
/// lead in this variable alone, so both summands are simpler.
fn choose_pivot(leads: &[SparseMonomial], variables: usize) -> (usize, u32) {
    let mut uses = vec![0; variables];
    for variable in leads.iter().flat_map(SparseMonomial::variables) {
        uses[variable] += 1;
    }
    let variable = (0..variables).max_by_key(|&v| uses[v]).unwrap_or(0);
    let exponents = leads.iter().map(|lead| lead.exponent(variable));
    let mut exponents: Vec<u32> = exponents.filter(|&exponent| exponent > 0).collect();
    exponents.sort_unstable();
    (variable, exponents[(exponents.len() - 1) / 2])
}

/// In an array of machine integers if the product is dense and small enough, as it mostly is.
fn times(f: &[(u64, Int)], g: &[(u64, Int)], monitor: &Monitor) -> Result<Numerator> {
    let (short, long) = if f.len() < g.len() { (f, g) } else { (g, f) };
    if short.len() > 2
        && let Some(product) = times_in_words(short, long)
    {
        return Ok(product);
    }
    let mut product = Vec::new();
    for (power, coefficient) in short {
        monitor.check()?;
        product = plus_multiple(&product, *power, coefficient, long);
    }
    Ok(product)
}

fn times_in_words(f: &[(u64, Int)], g: &[(u64, Int)]) -> Option<Numerator> {
    let degree = usize::try_from(f.last()?.0 + g.last()?.0).ok()?;
    if degree > 4 * f.len() * g.len() || degree > 1 << 12 {
        return None;
    }
    let word =
        |(power, c): &(u64, Int)| Some((*power as usize, i128::from(i64::try_from(c).ok()?)));
    let g: Vec<(usize, i128)> = g.iter().map(word).collect::<Option<_>>()?;
    let mut sums = vec![0i128; degree + 1];
    for term in f {
        let (shift, factor) = word(term)?;
        for &(power, c) in &g {
            sums[shift + power] = sums[shift + power].checked_add(factor * c)?;
        }
    }
    let nonzero = (0..).zip(sums).filter(|&(_, sum)| sum != 0);
    Some(nonzero.map(|(power, sum)| (power, sum.into())).collect())
}

/// `f + factor·t^shift·g`.
pub fn plus_multiple(f: &[(u64, Int)], shift: u64, factor: &Int, g: &[(u64, Int)]) -> Numerator {
    let mut sum = Vec::with_capacity(f.len() + g.len());
    let mut f = f.iter().peekable();
    for (power, coefficient) in g {
        let power = power + shift;
        while let Some(lower) = f.next_if(|&&(own, _)| own < power) {
            sum.push(lower.clone());
        }
        let mut total = coefficient * factor;
        if let Some((_, like)) = f.next_if(|&&(own, _)| own == power) {
            total += like;
        }
        if !total.is_zero() {
            sum.push((power, total));
        }
    }
    sum.extend(f.cloned());
    sum
}
