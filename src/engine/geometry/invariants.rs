//! The invariants of a finite group of matrices.
//!
//! Where one can average, invariants generate their ring as soon as they generate their ideal. So
//! degree by degree, the new ones are the invariants of the quotient by those found before, and the
//! search ends with that quotient [King 2013]. Where the characteristic divides the order, all
//! invariants of a degree are found by linear algebra, up to the bound of [Symonds 2011].

use super::Group;
use super::span::leads_of_remainders;
use crate::engine::arith::{Field, Scalar};
use crate::engine::ideal::Ideal;
use crate::engine::matrix::Matrix;
use crate::engine::poly::{Monomials, Polynomial, Polynomials, Sum, monomial};
use crate::engine::{Error, Monitor, Result};
use rustc_hash::FxHashSet;

/// The average of `f` over the group.
pub fn reynolds(f: &Polynomial, group: &Group, monitor: &Monitor) -> Result<Polynomial> {
    if group.is_modular(monitor)? {
        let order = group.order(monitor)?;
        return Err(Error::invalid(format!(
            "there is no average: the group has {order} elements, which is 0 in this field"
        )));
    }
    average(f, group, monitor)
}

/// Each image comes up equally often, so the orbit has the group's average.
fn average(f: &Polynomial, group: &Group, monitor: &Monitor) -> Result<Polynomial> {
    let key = |f: &Polynomial| (f.monomials().clone(), f.coefficients().to_vec());
    let f = f.in_order(group.ring().order()).into_owned();
    let mut seen = FxHashSet::from_iter([key(&f)]);
    let mut sum = Sum::new(f.empty_like());
    let mut waiting = vec![f];
    while let Some(member) = waiting.pop() {
        monitor.check()?;
        waiting.extend(
            group
                .images(&member, monitor)?
                .into_iter()
                .filter(|image| seen.insert(key(image))),
        );
        sum.add(member);
    }
    let field = group.ring().field();
    Ok(sum
        .total()
        .scaled(&field.inv(&field.integer(seen.len() as i64))))
}

/// As few homogeneous polynomials as generate all invariants: monic, by ascending degree.
pub fn invariants(group: &Group, monitor: &Monitor) -> Result<Vec<Polynomial>> {
    match group.is_modular(monitor)? {
        true => by_linear_algebra(group, monitor),
        false => by_averages(group, monitor),
    }
}

/// The products of `monomials` with a variable that no lead divides, each once.
fn next_degree(monomials: &Monomials, leads: &Monomials, monitor: &Monitor) -> Result<Monomials> {
    let n = monomials.variables();
    let mut products = Monomials::new(n);
    for m in monomials.iter() {
        monitor.check()?;
        let first = m.iter().position(|&exponent| exponent > 0).unwrap_or(n - 1);
        for variable in 0..=first {
            let product = monomial::with_exponent(m, variable, m[variable] + 1);
            if !leads.has_divisor_of(&product) {
                products.push(&product);
            }
        }
    }
    Ok(products)
}

/// For each generator g of the group, g·m − m.
fn displacements(m: &[u32], group: &Group, monitor: &Monitor) -> Result<Vec<Polynomial>> {
    let f = Polynomial::monomial(group.ring(), m);
    Ok(group
        .images(&f, monitor)?
        .iter()
        .map(|image| image.sub(&f))
        .collect())
}

fn by_averages(group: &Group, monitor: &Monitor) -> Result<Vec<Polynomial>> {
    let ring = group.ring();
    let n = ring.variables();
    let mut found: Vec<Polynomial> = Vec::new();
    let mut ideal = Ideal::new(ring, []);
    let mut standard = Monomials::collect(n, [vec![0; n]]);
    for degree in 1.. {
        monitor.report(|| format!("invariants of degree {degree}, {} so far", found.len()));
        let basis = ideal.basis(&ideal.grevlex(), monitor)?;
        standard = next_degree(&standard, &basis.support.leads(), monitor)?;
        if standard.is_empty() {
            break;
        }
        // Averaging kills the displacements and nothing else, so it is one-to-one on a complement.
        let displaced = monitor.map(standard.iter().collect(), |m| {
            displacements(m, group, monitor)
        })?;
        let killed = leads_of_remainders(&displaced.concat(), &basis, monitor)?;
        if killed.len() == standard.len() {
            continue;
        }
        let killed = killed.positions();
        let mut new = Vec::new();
        for m in standard.iter().filter(|m| !killed.contains_key(m)) {
            new.push(average(&Polynomial::monomial(ring, m), group, monitor)?.monic());
        }
        new.sort_by(|f, g| g.compare(f));
        found.extend(new);
        ideal = Ideal::new(ring, &found);
        // A system of parameters whose degrees multiply to the order is all there is [Kemper 1996].
        if found.len() == n
            && ideal.is_finite(monitor)?
            && ideal.degree(monitor)? == group.order(monitor)?.into()
        {
            break;
        }
    }
    Ok(found)
}

/// A basis of the invariants in the span of the ascending `monomials`: monic, with distinct leads.
fn invariants_among(
    monomials: &Monomials,
    group: &Group,
    monitor: &Monitor,
) -> Result<Vec<Polynomial>> {
    let ring = group.ring();
    let width = monomials.len();
    let positions = monomials.positions();
    let mut rows: Vec<Vec<Scalar>> = Vec::new();
    for (column, m) in monomials.iter().enumerate() {
        let displaced = displacements(m, group, monitor)?;
        if rows.is_empty() {
            monitor.admit(
                (displaced.len() * width) as f64 * width as f64,
                "entries",
                32.0,
            )?;
            rows = vec![ring.field().zeros(width); displaced.len() * width];
        }
        for (block, f) in displaced.iter().enumerate() {
            for (m, coefficient) in f.terms() {
                rows[block * width + positions[m] as usize][column] = coefficient.clone();
            }
        }
    }
    let kernel = Matrix::new(ring.field(), width, rows).kernel(monitor)?;
    Ok(kernel
        .iter()
        .map(|vector| Polynomial::from_terms(ring, ring.order(), monomials, vector))
        .collect())
}

/// If some invariants of degrees dᵢ vanish together only at the origin, all others are generated
/// over them in degrees up to Σ (dᵢ − 1).
fn degree_bound(found: &[Polynomial], group: &Group, monitor: &Monitor) -> Result<Option<u64>> {
    let suffice = |list: &[Polynomial]| Ideal::new(group.ring(), list).is_finite(monitor);
    if !suffice(found)? {
        return Ok(None);
    }
    let mut chosen = found.to_vec();
    for i in (0..found.len()).rev() {
        let dropped = chosen.remove(i);
        if !suffice(&chosen)? {
            chosen.insert(i, dropped);
        }
    }
    let degrees: Vec<u64> = chosen.iter().filter_map(Polynomial::degree).collect();
    let product = degrees
        .iter()
        .try_fold(1u64, |product, &degree| product.checked_mul(degree));
    if degrees.len() == group.ring().variables() && product == Some(group.order(monitor)? as u64) {
        return Ok(Some(0));
    }
    Ok(Some(degrees.iter().map(|degree| degree - 1).sum()))
}

pub(super) fn by_linear_algebra(group: &Group, monitor: &Monitor) -> Result<Vec<Polynomial>> {
    let ring = group.ring();
    let n = ring.variables();
    let no_divisors = Polynomials::new(ring, ring.order(), []);
    let mut found: Vec<Polynomial> = Vec::new();
    let mut by_degree = vec![vec![Polynomial::one(ring)]];
    let mut monomials = Monomials::collect(n, [vec![0; n]]);
    let mut bound = None;
    while bound.is_none_or(|bound| by_degree.len() as u64 <= bound) {
        let degree = by_degree.len();
        monitor.report(|| format!("invariants of degree {degree}, {} so far", found.len()));
        monomials =
            ring.order()
                .sorted_ascending(&next_degree(&monomials, &Monomials::new(n), monitor)?);
        let all = invariants_among(&monomials, group, monitor)?;
        let mut products = Vec::new();
        for generator in &found {
            for f in &by_degree[degree - generator.degree().unwrap_or(0) as usize] {
                products.push(f.mul(generator, monitor)?);
            }
        }
        let old = leads_of_remainders(&products, &no_divisors, monitor)?;
        if old.len() < all.len() {
            found.extend(
                all.iter()
                    .rev()
                    .filter(|f| !old.has_divisor_of(&f.monomials()[0]))
                    .cloned(),
            );
            bound = degree_bound(&found, group, monitor)?;
        }
        by_degree.push(all);
    }
    Ok(found)
}
