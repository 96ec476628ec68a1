//! The greatest common divisor, by lifting that of two images.

use super::extension::Embedding;
use super::lift::{Chart, admit_dense};
use crate::engine::arith::Field;
use crate::engine::poly::{Polynomial, monomial};
use crate::engine::univariate::{self, Dense};
use crate::engine::{Monitor, Result};

/// The largest monomial that divides a nonzero polynomial, and the quotient.
pub fn split_monomial(f: &Polynomial) -> (Vec<u32>, Polynomial) {
    let common = f
        .monomials()
        .iter()
        .map(<[u32]>::to_vec)
        .reduce(|a, b| monomial::gcd(&a, &b))
        .unwrap_or_default();
    let mut rest = f.empty_like();
    f.terms()
        .for_each(|(m, c)| rest.push(&monomial::quotient(m, &common), c.clone()));
    (common, rest)
}

/// The monic greatest common divisor of two polynomials of one ring.
pub fn gcd(f: &Polynomial, g: &Polynomial, monitor: &Monitor) -> Result<Polynomial> {
    if f.is_zero() || g.is_zero() {
        return Ok(f.add(g).monic());
    }
    if !f.field().parameters().is_empty() {
        return super::adjoined::gcd_over_fractions(f, g, monitor);
    }
    let (a, rest_f) = split_monomial(f);
    let (b, rest_g) = split_monomial(g);
    let divisor = gcd_without_monomials(&rest_f, &rest_g, monitor)?
        .times_term(&monomial::gcd(&a, &b), &1.into())?;
    Ok(divisor.in_order(f.shared_order(g)).monic())
}

/// The gcd of all coefficients of the powers of `x`.
fn content(polynomials: &[&Polynomial], x: usize, monitor: &Monitor) -> Result<Polynomial> {
    let mut coefficients: Vec<Polynomial> = polynomials
        .iter()
        .flat_map(|f| f.by_powers_of(x).into_values())
        .collect();
    coefficients.sort_by_key(Polynomial::len);
    coefficients
        .iter()
        .try_fold(polynomials[0].empty_like(), |content, coefficient| {
            gcd(&content, coefficient, monitor)
        })
}

/// A nonzero polynomial without its factors that are free of `x`.
pub fn primitive_part(f: &Polynomial, x: usize, monitor: &Monitor) -> Result<Polynomial> {
    Ok(f.exact_quotient(&content(&[f], x, monitor)?, monitor)?
        .expect("the content is a factor"))
}

fn gcd_without_monomials(f: &Polynomial, g: &Polynomial, monitor: &Monitor) -> Result<Polynomial> {
    let field = f.field();
    let (f, g) = if f.len() <= g.len() { (f, g) } else { (g, f) };
    let own = f.support();
    let other = g.support();
    if own.is_empty() || other.is_empty() {
        return Ok(Polynomial::one(f.ring()));
    }
    if let Some(&x) = own
        .iter()
        .chain(&other)
        .find(|v| own.contains(v) != other.contains(v))
    {
        return content(&[f, g], x, monitor);
    }
    let x = own
        .iter()
        .copied()
        .min_by_key(|&v| Chart::cost(f, v))
        .unwrap_or(0);
    [f, g].iter().try_for_each(|h| admit_dense(h, x, monitor))?;
    if own.len() == 1 {
        return Ok(Polynomial::from_univariate(
            f.ring(),
            x,
            &univariate::gcd(field, &f.to_univariate(x), &g.to_univariate(x), monitor)?,
        ));
    }
    let ring = Dense::new(field, monitor);
    let mut rng = monitor.rng();
    for (attempt, chart) in Chart::random(f, x, monitor).enumerate() {
        let (Some(a), Some(b)) = (chart.image(f, monitor)?, chart.image(g, monitor)?) else {
            continue;
        };
        let common = univariate::gcd(field, &a, &b, monitor)?;
        let candidate = if common.len() == 1 {
            Polynomial::one(f.ring())
        } else if common.len() == a.len().min(b.len()) {
            primitive_part(if common.len() == a.len() { f } else { g }, x, monitor)?
        } else {
            // Lifting needs a multiple of the gcd whose cofactor is coprime to it; a random combination is one.
            let multiple = if attempt == 0 {
                f.clone()
            } else {
                f.add(&g.scaled(&field.random(&mut rng)))
            };
            let Some(image) = chart.image(&multiple, monitor)? else {
                continue;
            };
            let cofactor = ring.monic(&ring.div(&image, &common)?);
            if univariate::gcd(field, &common, &cofactor, monitor)?.len() > 1 {
                continue;
            }
            // The one of lower degree is far cheaper to rebuild, and division gives the other.
            let smaller = if cofactor.len() < common.len() {
                &cofactor
            } else {
                &common
            };
            let [lifted, _] = chart.lift(&chart.expand(&multiple, monitor)?, smaller, monitor)?;
            let part =
                primitive_part(&chart.candidate(&multiple, [&lifted], monitor)?, x, monitor)?;
            match multiple.exact_quotient(&part, monitor)? {
                Some(rest) if cofactor.len() < common.len() => primitive_part(&rest, x, monitor)?,
                Some(_) => part,
                None => continue,
            }
        };
        // No common divisor has a higher degree in x than the images' gcd, so one of that degree is the greatest.
        if common.len() == 1
            || f.exact_quotient(&candidate, monitor)?.is_some()
                && g.exact_quotient(&candidate, monitor)?.is_some()
        {
            return candidate.mul(&content(&[f, g], x, monitor)?, monitor);
        }
    }
    let embedding = Embedding::new(f.ring(), monitor)?;
    Ok(embedding
        .down(&gcd(&embedding.up(f)?, &embedding.up(g)?, monitor)?)
        .expect("a monic gcd is the same in every extension"))
}
