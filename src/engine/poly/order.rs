//! Monomial orders. Every one is a list of weightings, each breaking the ties of those before it.

use super::Monomials;
use crate::engine::arith::integer::{self, Int};
use std::cmp::Ordering;
use std::sync::Arc;

/// The variables with a nonzero weight, and those weights.
pub type Weighting = Vec<(usize, i64)>;

/// A monomial order on a fixed number of variables. `==` compares the weightings; see [`Order::agrees_with`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Order(Arc<Inner>);

#[derive(Debug, PartialEq, Eq)]
struct Inner {
    variables: usize,
    weightings: Vec<Weighting>,
}

#[inline]
fn weigh(weighting: &Weighting, m: &[u32]) -> i128 {
    weighting.iter().map(|&(variable, weight)| i128::from(weight * i64::from(m[variable]))).sum()
}

impl Order {
    /// The weights fit 32 bits, and the caller vouches that they make a monomial order.
    pub fn new(variables: usize, weightings: Vec<Weighting>) -> Self {
        Order(Arc::new(Inner { variables, weightings }))
    }

    /// `ranking` lists all variables, largest first.
    pub fn lex(ranking: &[usize]) -> Self {
        Order::new(ranking.len(), Self::lex_weightings(ranking))
    }

    pub fn grevlex(variables: usize) -> Self {
        Order::new(variables, Self::grevlex_weightings(&(0..variables).collect::<Vec<_>>()))
    }

    pub fn lex_weightings(ranking: &[usize]) -> Vec<Weighting> {
        ranking.iter().map(|&variable| vec![(variable, 1)]).collect()
    }

    pub fn degree_weighting(variables: &[usize]) -> Weighting {
        variables.iter().map(|&variable| (variable, 1)).collect()
    }

    pub fn grevlex_weightings(ranking: &[usize]) -> Vec<Weighting> {
        let reverse = ranking.iter().skip(1).rev().map(|&variable| vec![(variable, -1)]);
        std::iter::once(Self::degree_weighting(ranking)).chain(reverse).collect()
    }

    /// Ranks by the degree in `variables` first, and then as this order does.
    pub fn eliminating(&self, variables: &[usize]) -> Self {
        Order::new(self.variables(), [&[Self::degree_weighting(variables)], self.weightings()].concat())
    }

    /// The order for one more variable that makes polynomials homogeneous: by degree, and then as this one does.
    pub fn homogenised(&self) -> Self {
        let all: Vec<usize> = (0..=self.variables()).collect();
        Order::new(all.len(), [&[Self::degree_weighting(&all)], self.weightings()].concat())
    }

    pub fn variables(&self) -> usize {
        self.0.variables
    }

    pub fn weightings(&self) -> &[Weighting] {
        &self.0.weightings
    }

    /// The first weighting, if it gives every variable a positive weight. Each monomial then has only finitely many
    /// below it, and a basis can be computed degree by degree.
    pub fn grading(&self) -> Option<Vec<u64>> {
        let mut weights = vec![0; self.variables()];
        self.weightings()[0].iter().for_each(|&(variable, weight)| weights[variable] = weight.max(0) as u64);
        (!weights.contains(&0)).then_some(weights)
    }

    /// The variables, largest first.
    pub fn ranking(&self) -> Vec<usize> {
        let n = self.variables();
        let variables = Monomials::collect(n, (0..n).map(|variable| super::monomial::power(n, variable, 1)));
        self.descending(&variables).into_iter().map(|variable| variable as usize).collect()
    }

    /// The variables, largest first, if this is a lexicographic order.
    pub fn lex_ranking(&self) -> Option<Vec<usize>> {
        let mut ranking = Vec::new();
        for weighting in self.weightings() {
            let mut fresh = weighting.iter().filter(|(variable, _)| !ranking.contains(variable));
            match (fresh.next(), fresh.next()) {
                (None, _) => {}
                (Some(&(variable, _)), None) => ranking.push(variable),
                _ => return None,
            }
        }
        Some(ranking)
    }

    #[inline]
    pub fn compare(&self, a: &[u32], b: &[u32]) -> Ordering {
        for weighting in self.weightings() {
            match weigh(weighting, a).cmp(&weigh(weighting, b)) {
                Ordering::Equal => {}
                decided => return decided,
            }
        }
        Ordering::Equal
    }

    /// A value that compares as the monomial does.
    pub fn key(&self, m: &[u32]) -> Vec<i128> {
        self.weightings().iter().map(|weighting| weigh(weighting, m)).collect()
    }

    /// The positions of `monomials`, largest first; equal ones keep their order.
    pub fn descending(&self, monomials: &Monomials) -> Vec<u32> {
        if monomials.len() < 8 {
            let mut positions: Vec<u32> = (0..monomials.len() as u32).collect();
            positions.sort_by(|&a, &b| self.compare(&monomials[b as usize], &monomials[a as usize]));
            return positions;
        }
        // As many weightings as fit are packed into one linear form, so that most comparisons are of two integers.
        let largest = monomials.lcm();
        let (mut form, mut room, mut complete) = (vec![0i128; self.variables()], 126, true);
        for weighting in self.weightings() {
            let span: u128 =
                weighting.iter().map(|&(v, weight)| u128::from(weight.unsigned_abs()) * u128::from(largest[v])).sum();
            let width = 128 - span.leading_zeros();
            complete &= width <= room;
            if !complete {
                break;
            }
            room -= width;
            weighting
                .iter()
                .filter(|&&(v, _)| largest[v] > 0)
                .for_each(|&(v, weight)| form[v] += i128::from(weight) << room);
        }
        let key = |m: &[u32]| -m.iter().zip(&form).map(|(&e, weight)| i128::from(e) * weight).sum::<i128>();
        let mut keyed: Vec<(i128, u32)> = monomials.iter().map(key).zip(0..).collect();
        keyed.sort_unstable();
        if !complete {
            for tied in keyed.chunk_by_mut(|a, b| a.0 == b.0) {
                tied.sort_by(|a, b| self.compare(&monomials[b.1 as usize], &monomials[a.1 as usize]));
            }
        }
        keyed.into_iter().map(|entry| entry.1).collect()
    }

    pub fn sorted_ascending(&self, monomials: &Monomials) -> Monomials {
        monomials.select(self.descending(monomials).into_iter().rev())
    }

    /// Whether both rank all monomials alike.
    pub fn agrees_with(&self, other: &Order) -> bool {
        self == other || self.canonical() == other.canonical()
    }

    /// The weightings with all that earlier ones decide taken out, which is the same for orders that agree.
    pub fn canonical(&self) -> Vec<Vec<Int>> {
        let mut rows: Vec<(usize, Vec<Int>)> = Vec::new();
        for weighting in self.weightings() {
            let mut row = vec![Int::ZERO; self.variables()];
            weighting.iter().for_each(|&(variable, weight)| row[variable] = weight.into());
            for (pivot, earlier) in &rows {
                if !row[*pivot].is_zero() {
                    let sign = earlier[*pivot].signum();
                    let (scale, factor) = (&earlier[*pivot] * &sign, &row[*pivot] * sign);
                    row.iter_mut().zip(earlier).for_each(|(entry, e)| *entry = &*entry * &scale - e * &factor);
                }
            }
            if let Some(pivot) = row.iter().position(|entry| !entry.is_zero()) {
                let content = row.iter().fold(Int::ZERO, |content, entry| integer::gcd(&content, entry));
                rows.push((pivot, row.into_iter().map(|entry| entry / &content).collect()));
            }
        }
        rows.into_iter().map(|row| row.1).collect()
    }
}
