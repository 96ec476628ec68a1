//! Splits an ideal over an infinite field by the factors of its variables' minimal polynomials.
//!
//! Those polynomials often have far lower degrees and shorter numbers than that of a form which
//! tells all solutions apart. They are found and factored once. Each image is then cut into the
//! same *cells*, on which every variable satisfies one factor, and only what is wanted of each cell
//! is reconstructed.

use super::parts::{self, Factor, Part};
use crate::engine::arith::Scalar;
use crate::engine::groebner::{F4, Generators, Trace};
use crate::engine::ideal::Ideal;
use crate::engine::linalg::Linear;
use crate::engine::modular::{Image, Job, Pass, import};
use crate::engine::poly::Order;
use crate::engine::univariate::{Dense, Factors};
use crate::engine::{Error, Monitor, Result, factor, images};
use rustc_hash::FxHashMap;

pub struct Cuts {
    pub ideal: Generators,
    pub order: Order,
    /// Last variable first.
    cuts: Vec<Cut>,
    /// Whether the last variable generates the algebra.
    pub is_shape: bool,
}

struct Cut {
    variable: usize,
    /// At least two.
    factors: Factors<Scalar>,
}

/// The minimal polynomials of the variables that are worth cutting by. The last always is. It
/// needs no help if it generates the algebra, and otherwise is helped by those of low degree.
struct MinimalPolynomialsJob<'a> {
    ideal: &'a Generators,
    order: &'a Order,
}

#[derive(PartialEq)]
struct Degrees {
    dimension: usize,
    /// Each variable with the length of its polynomial.
    lengths: Vec<(usize, usize)>,
}

impl Job for MinimalPolynomialsJob<'_> {
    type Shape = Degrees;
    /// With the variables that were chosen besides the last.
    type Trace = (Trace, Vec<usize>);

    fn run<F: Linear>(
        &self,
        field: &F,
        pass: Pass<Self::Trace>,
        monitor: &Monitor,
    ) -> Result<Image<Degrees, F::Elem>> {
        let (programs, choice) = pass.split();
        let mut f4 = F4 {
            field,
            tracer: programs.into(),
            monitor,
        };
        let algebra = self.ideal.algebra(&mut f4, self.order)?;
        let dimension = algebra.dimension();
        let one = algebra.one();
        let last = self.order.variables() - 1;
        let mut found = vec![(
            last,
            algebra
                .by_variable(&mut f4, last)?
                .minimal_polynomial(field, &one, monitor)?,
        )];
        let others: Vec<usize> = (0..last).rev().collect();
        let wanted = match &choice {
            Pass::Replay(chosen) => &chosen[..],
            _ if found.iter().any(|(_, minimal)| minimal.len() > dimension) => &[],
            _ => &others[..],
        };
        if !wanted.is_empty() {
            for (&variable, matrix) in others.iter().zip(algebra.by_variables(&mut f4, &others)?) {
                if wanted.contains(&variable) {
                    let minimal = matrix.minimal_polynomial(field, &one, monitor)?;
                    found.extend(
                        (2 * (minimal.len() - 1) <= dimension).then_some((variable, minimal)),
                    );
                }
            }
        }
        if let Pass::Learn(chosen) = choice {
            chosen.extend(found[1..].iter().map(|(variable, _)| variable));
        }
        let lengths = found
            .iter()
            .map(|(variable, minimal)| (*variable, minimal.len()))
            .collect();
        Ok(Image {
            shape: Degrees { dimension, lengths },
            rows: found.into_iter().map(|(_, minimal)| minimal).collect(),
        })
    }
}

impl Cuts {
    /// For a proper zero-dimensional ideal.
    pub fn new(ideal: &Ideal, monitor: &Monitor) -> Result<Self> {
        let field = ideal.ring().field();
        let order = ideal.convenient_order();
        let start = ideal.start(&order, monitor)?;
        let job = MinimalPolynomialsJob {
            ideal: &start,
            order: &order,
        };
        let (degrees, rows) = images::run(field, &job, monitor)?;
        let mut cuts = Vec::new();
        // The variables of a symmetric system share their polynomial.
        let mut known: FxHashMap<Vec<Scalar>, Factors<Scalar>> = FxHashMap::default();
        for (&(variable, _), minimal) in degrees.lengths.iter().zip(rows.into_rows()) {
            let factors = match known.get(&minimal) {
                Some(factors) => factors.clone(),
                None => factor::in_one_variable(field, &minimal, monitor)?,
            };
            known.insert(minimal, factors.clone());
            cuts.extend((factors.len() > 1).then_some(Cut { variable, factors }));
        }
        let is_shape = degrees
            .lengths
            .iter()
            .any(|&(_, length)| length > degrees.dimension);
        Ok(Cuts {
            ideal: start,
            order,
            cuts,
            is_shape,
        })
    }

    /// Whether there is only one cell.
    pub fn is_empty(&self) -> bool {
        self.cuts.is_empty()
    }

    /// Whether some variable has no factor that holds nearly all of its values.
    pub fn are_fine(&self) -> bool {
        self.cuts.iter().any(|cut| {
            let degrees = cut.factors.iter().map(|(base, _)| base.len() - 1);
            4 * degrees.clone().max().unwrap_or(0) <= 3 * degrees.sum::<usize>()
        })
    }

    /// The cells of an image, in an order that is the same for all.
    pub fn cells<F: Linear>(&self, f4: &mut F4<F>) -> Result<Vec<Part<F>>> {
        let F4 { field, monitor, .. } = *f4;
        let ring = Dense::new(field, monitor);
        let mut images = vec![Vec::new(); self.order.variables()];
        for cut in &self.cuts {
            images[cut.variable] = cut.image(&ring)?;
        }
        let variables: Vec<usize> = self.cuts.iter().map(|cut| cut.variable).collect();
        // Any change of order belongs in the trace.
        let mut ranking: Vec<usize> = (0..images.len())
            .filter(|v| !variables.contains(v))
            .collect();
        ranking.extend(variables.iter().rev());
        let lex = Order::lex(&ranking);
        let whole = Part::new(&lex, self.ideal.basis(f4, &lex)?, monitor)?;
        let factor = |variable: usize, minimal: &[F::Elem]| {
            shared_factors(&ring, minimal, &images[variable])
        };
        parts::split(field, whole, &variables, &factor, monitor)
    }
}

impl Cut {
    /// The image is unlucky unless the factors stay coprime.
    fn image<F: Linear>(&self, ring: &Dense<F>) -> Result<Vec<Factor<F::Elem>>> {
        let bases = self
            .factors
            .iter()
            .map(|(base, _)| import(ring.field, base));
        let bases = bases.collect::<Result<Vec<_>>>()?;
        let product = ring.product(&bases)?;
        let is_image = ring.field.size().is_some();
        if is_image && ring.gcd(&product, &ring.derivative(&product))?.len() > 1 {
            return Err(Error::UnluckyPrime);
        }
        let exponents = self.factors.iter().map(|(_, exponent)| *exponent);
        bases
            .into_iter()
            .zip(exponents)
            .map(|(base, exponent)| Factor::new(ring, base, exponent))
            .collect()
    }
}

/// What each of the coprime `factors` has in common with a divisor of their product.
fn shared_factors<F: Linear>(
    ring: &Dense<F>,
    divisor: &[F::Elem],
    factors: &[Factor<F::Elem>],
) -> Result<Vec<Factor<F::Elem>>> {
    let mut missing = divisor.len() - 1;
    let mut shared = Vec::new();
    for factor in factors {
        let power = ring.gcd(divisor, &factor.power)?;
        if power.len() > 1 {
            missing -= power.len() - 1;
            shared.push(Factor {
                power,
                base: factor.base.clone(),
            });
        }
        if missing == 0 {
            return Ok(shared);
        }
    }
    Err(Error::UnluckyPrime)
}
