//! Buchberger's algorithm as it is taught, over any field. It reports its steps, and the fast paths are tested
//! against it.

use crate::engine::arith::Field;
use crate::engine::poly::{Division, Order, Polynomial, divide, monomial};
use crate::engine::{Monitor, Result};
use std::collections::BTreeSet;

/// Polynomials are numbered from zero, the nonzero generators first.
pub enum Step<'a> {
    /// The leading monomials have no variable in common, so the S-polynomial reduces to zero.
    Coprime([usize; 2]),
    /// A third leading monomial divides the lcm, and its pairs with both are done.
    Chain([usize; 2], usize),
    /// An S-polynomial has been divided by the list.
    Reduced {
        list: &'a [Polynomial],
        pair: [usize; 2],
        s_polynomial: &'a Polynomial,
        remainder: &'a Polynomial,
    },
    /// That remainder, or its monic multiple, joins the list.
    Added {
        position: usize,
        remainder: &'a Polynomial,
        element: &'a Polynomial,
    },
    /// In the final reduction: another's leading monomial divides this one's.
    Dropped { element: usize, because_of: usize },
    /// In the final reduction: the remainder by those kept before it, made monic, replaces it.
    Kept {
        element: usize,
        before: &'a Polynomial,
        divisors: &'a [Polynomial],
        /// Those that the divisors had in the list.
        positions: &'a [usize],
        remainder: &'a Polynomial,
    },
}

/// What textbooks do in different ways.
#[derive(Clone, Copy, PartialEq)]
pub struct Rules {
    /// Whether Buchberger's two criteria skip pairs.
    pub uses_criteria: bool,
    /// Whether a remainder is made monic as it joins the list.
    pub makes_monic: bool,
}

pub fn remainder(
    f: &Polynomial,
    divisors: &[Polynomial],
    order: &Order,
    monitor: &Monitor,
) -> Result<Polynomial> {
    Ok(divide(f, divisors, order, monitor, |_| true)?.remainder)
}

/// The terms by which the S-polynomial multiplies `f` and `g`, which are nonzero and sorted by one order.
pub fn s_factors(f: &Polynomial, g: &Polynomial) -> [Polynomial; 2] {
    let lcm = monomial::lcm(&f.monomials()[0], &g.monomials()[0]);
    [f, g].map(|h| {
        Polynomial::term(
            h.ring(),
            &monomial::quotient(&lcm, &h.monomials()[0]),
            h.field().inv(&h.coefficients()[0]),
        )
    })
}

/// Zero if either polynomial is.
pub fn s_polynomial(
    f: &Polynomial,
    g: &Polynomial,
    order: &Order,
    monitor: &Monitor,
) -> Result<Polynomial> {
    let f = f.in_order(order);
    let g = g.in_order(order);
    if f.is_zero() || g.is_zero() {
        return Ok(f.empty_like());
    }
    let [a, b] = s_factors(&f, &g);
    Ok(f.mul(&a, monitor)?
        .sub(&g.mul(&b, monitor)?)
        .in_order(order)
        .into_owned())
}

/// [`Rules::failing_pair`], by the usual rules.
pub fn failing_pair(
    list: &[Polynomial],
    order: &Order,
    monitor: &Monitor,
    observe: impl FnMut(Step),
) -> Result<Option<[usize; 2]>> {
    Rules::USUAL.failing_pair(list, order, monitor, observe)
}

/// [`Rules::buchberger`], by the usual rules.
pub fn buchberger(
    generators: &[Polynomial],
    order: &Order,
    monitor: &Monitor,
    observe: impl FnMut(Step),
) -> Result<Vec<Polynomial>> {
    Rules::USUAL.buchberger(generators, order, monitor, observe)
}

/// The pairs not yet looked at, by ascending lcm.
struct Queue {
    uses_criteria: bool,
    by_lcm: BTreeSet<(Vec<i128>, [usize; 2])>,
    waiting: BTreeSet<[usize; 2]>,
}

impl Queue {
    fn new(list: &[Polynomial], rules: Rules, order: &Order, monitor: &Monitor) -> Result<Self> {
        let mut queue = Queue {
            uses_criteria: rules.uses_criteria,
            by_lcm: BTreeSet::new(),
            waiting: BTreeSet::new(),
        };
        for new in 0..list.len() {
            monitor.check()?;
            queue.add_pairs(list, new, order);
        }
        Ok(queue)
    }

    fn add_pairs(&mut self, list: &[Polynomial], new: usize, order: &Order) {
        for (old, f) in list[..new].iter().enumerate() {
            if let (Some(a), Some(b)) = (f.lead(), list[new].lead()) {
                self.by_lcm
                    .insert((order.key(&monomial::lcm(a.0, b.0)), [old, new]));
                self.waiting.insert([old, new]);
            }
        }
    }

    /// The next pair that neither of Buchberger's criteria rules out.
    fn next_needed(
        &mut self,
        list: &[Polynomial],
        observe: &mut impl FnMut(Step),
        monitor: &Monitor,
    ) -> Result<Option<[usize; 2]>> {
        while let Some((_, pair)) = self.by_lcm.pop_first() {
            monitor.check()?;
            self.waiting.remove(&pair);
            if !self.uses_criteria {
                return Ok(Some(pair));
            }
            let [a, b] = pair.map(|i| &list[i].monomials()[0]);
            let lcm = monomial::lcm(a, b);
            let links = |&k: &usize| {
                list[k]
                    .lead()
                    .is_some_and(|lead| monomial::divides(lead.0, &lcm))
                    && pair
                        .iter()
                        .all(|&i| i != k && !self.waiting.contains(&[i.min(k), i.max(k)]))
            };
            if monomial::coprime(a, b) {
                observe(Step::Coprime(pair));
            } else if let Some(third) = (0..list.len()).find(links) {
                observe(Step::Chain(pair, third));
            } else {
                return Ok(Some(pair));
            }
        }
        Ok(None)
    }
}

impl Rules {
    pub const USUAL: Rules = Rules {
        uses_criteria: true,
        makes_monic: true,
    };

    /// A pair whose S-polynomial leaves a remainder; `None` for a Gröbner basis.
    pub fn failing_pair(
        self,
        list: &[Polynomial],
        order: &Order,
        monitor: &Monitor,
        mut observe: impl FnMut(Step),
    ) -> Result<Option<[usize; 2]>> {
        let list: Vec<_> = list
            .iter()
            .map(|f| f.in_order(order).into_owned())
            .collect();
        let mut queue = Queue::new(&list, self, order, monitor)?;
        while let Some(pair) = queue.next_needed(&list, &mut observe, monitor)? {
            let division = reduce_pair(&list, pair, order, monitor, &mut observe)?;
            if !division.remainder.is_zero() {
                return Ok(Some(pair));
            }
        }
        Ok(None)
    }

    /// A Gröbner basis that begins with the nonzero generators.
    pub fn buchberger(
        self,
        generators: &[Polynomial],
        order: &Order,
        monitor: &Monitor,
        observe: impl FnMut(Step),
    ) -> Result<Vec<Polynomial>> {
        let nonzero = generators.iter().filter(|f| !f.is_zero());
        let mut list = nonzero.map(|f| f.in_order(order).into_owned()).collect();
        self.complete(&mut list, order, monitor, observe, |_, _, _| Ok(()))?;
        Ok(list)
    }

    /// Adds remainders of S-polynomials until there are none. `added` hears of each, with the pair and its division.
    fn complete(
        self,
        list: &mut Vec<Polynomial>,
        order: &Order,
        monitor: &Monitor,
        mut observe: impl FnMut(Step),
        mut added: impl FnMut(&[Polynomial], [usize; 2], &Division) -> Result<()>,
    ) -> Result<()> {
        let mut queue = Queue::new(list, self, order, monitor)?;
        while let Some(pair) = queue.next_needed(list, &mut observe, monitor)? {
            let waiting = queue.waiting.len();
            monitor.report(|| format!("{} polynomials, {waiting} pairs waiting", list.len()));
            let division = reduce_pair(list, pair, order, monitor, &mut observe)?;
            let remainder = &division.remainder;
            if remainder.is_zero() {
                continue;
            }
            added(list, pair, &division)?;
            let position = list.len();
            list.push(if self.makes_monic {
                remainder.monic()
            } else {
                remainder.clone()
            });
            observe(Step::Added {
                position,
                remainder,
                element: &list[position],
            });
            queue.add_pairs(list, position, order);
        }
        Ok(())
    }
}

/// Divides the S-polynomial of a pair by the list.
fn reduce_pair(
    list: &[Polynomial],
    pair: [usize; 2],
    order: &Order,
    monitor: &Monitor,
    observe: &mut impl FnMut(Step),
) -> Result<Division> {
    let s_polynomial = s_polynomial(&list[pair[0]], &list[pair[1]], order, monitor)?;
    let division = divide(&s_polynomial, list, order, monitor, |_| true)?;
    observe(Step::Reduced {
        list,
        pair,
        s_polynomial: &s_polynomial,
        remainder: &division.remainder,
    });
    Ok(division)
}

/// The reduced form of a basis that [`buchberger`] gave.
pub fn reduce(
    basis: &[Polynomial],
    order: &Order,
    monitor: &Monitor,
    mut observe: impl FnMut(Step),
) -> Result<Vec<Polynomial>> {
    let mut ascending: Vec<usize> = (0..basis.len()).collect();
    ascending.sort_by(|&i, &j| order.compare(&basis[i].monomials()[0], &basis[j].monomials()[0]));
    let mut reduced = Vec::new();
    let mut kept = Vec::<usize>::new();
    for element in ascending {
        if let Some(&because_of) = kept
            .iter()
            .find(|&&k| monomial::divides(&basis[k].monomials()[0], &basis[element].monomials()[0]))
        {
            observe(Step::Dropped {
                element,
                because_of,
            });
            continue;
        }
        let rest = remainder(&basis[element], &reduced, order, monitor)?;
        observe(Step::Kept {
            element,
            before: &basis[element],
            divisors: &reduced,
            positions: &kept,
            remainder: &rest,
        });
        reduced.push(rest.monic());
        kept.push(element);
    }
    Ok(reduced)
}

/// Cofactors hᵢ with f = Σ hᵢ·gᵢ, if `f` is in the ideal of the `generators`.
pub fn lift(
    f: &Polynomial,
    generators: &[Polynomial],
    monitor: &Monitor,
) -> Result<Option<Vec<Polynomial>>> {
    let ring = f.ring();
    let order = Order::grevlex(f.ring().variables());
    let mut list: Vec<Polynomial> = generators
        .iter()
        .map(|g| g.in_order(&order).into_owned())
        .collect();
    let unit = |i, j| {
        if i == j {
            Polynomial::one(ring)
        } else {
            Polynomial::zero(ring)
        }
    };
    // Each element of the list, in terms of the generators.
    let mut origins: Vec<Vec<Polynomial>> = (0..list.len())
        .map(|i| (0..list.len()).map(|j| unit(i, j)).collect())
        .collect();
    let combine =
        |factors: &[Polynomial], origins: &[Vec<Polynomial>]| -> Result<Vec<Polynomial>> {
            let add = |j: usize, sum: Polynomial, (h, origin): (&Polynomial, &Vec<Polynomial>)| {
                Ok(sum.add(&h.mul(&origin[j], monitor)?))
            };
            (0..generators.len())
                .map(|j| {
                    factors
                        .iter()
                        .zip(origins)
                        .try_fold(Polynomial::zero(ring), |sum, term| add(j, sum, term))
                })
                .collect()
        };
    let mut division = divide(f, &list, &order, monitor, |_| true)?;
    if !division.remainder.is_zero() {
        let record = |list: &[Polynomial], [i, j]: [usize; 2], division: &Division| {
            let [a, b] = s_factors(&list[i], &list[j]);
            let mut factors: Vec<Polynomial> =
                division.quotients.iter().map(Polynomial::neg).collect();
            (factors[i], factors[j]) = (factors[i].add(&a), factors[j].sub(&b));
            let scale = ring.field().inv(&division.remainder.coefficients()[0]);
            let origin = combine(&factors, &origins)?
                .iter()
                .map(|h| h.scaled(&scale))
                .collect();
            origins.push(origin);
            Ok(())
        };
        Rules::USUAL.complete(&mut list, &order, monitor, |_| {}, record)?;
        division = divide(f, &list, &order, monitor, |_| true)?;
    }
    if !division.remainder.is_zero() {
        return Ok(None);
    }
    Ok(Some(
        combine(&division.quotients, &origins)?
            .iter()
            .map(|h| h.in_order(ring.order()).into_owned())
            .collect(),
    ))
}

#[test]
fn all_rules_lead_to_one_reduced_basis() {
    use crate::engine::testing;
    let monitor = testing::monitor();
    let mut rng = fastrand::Rng::with_seed(77);
    for field in testing::fields() {
        let ring = testing::ring(&field, 3);
        let order = ring.order();
        let generators = [(); 3].map(|()| testing::polynomial(&ring, 3, 2, &mut rng));
        let usual = buchberger(&generators, order, &monitor, |_| {}).unwrap();
        let plain = Rules {
            uses_criteria: false,
            makes_monic: false,
        };
        let mut pairs = 0;
        let count = |step: Step| pairs += usize::from(matches!(step, Step::Reduced { .. }));
        let basis = plain
            .buchberger(&generators, order, &monitor, count)
            .unwrap();
        assert_eq!(2 * pairs + basis.len(), basis.len().pow(2));
        let [usual, basis] =
            [usual, basis].map(|list| reduce(&list, order, &monitor, |_| {}).unwrap());
        assert_eq!(basis, usual);
    }
}
