//! The equations among polynomials or fractions: implicitisation [Cox Little O'Shea 2015, 3.3].

use crate::engine::ideal::Ideal;
use crate::engine::poly::{Order, Polynomial, Ring};
use crate::engine::rational_function::RationalFunction;
use crate::engine::{Monitor, Result};

/// A map that gives each variable of `target` an image modulo an ideal. Both rings have one field.
#[derive(Clone)]
pub struct Parametrisation {
    pub images: Vec<RationalFunction>,
    pub modulus: Ideal,
    pub target: Ring,
}

/// The map's graph. Its variables are those of the target, then those of the source, and then an
/// inverse for each denominator.
struct Graph {
    ideal: Ideal,
    /// Eliminates all but the target's variables.
    order: Order,
}

impl Parametrisation {
    /// The polynomials that the map sends to zero.
    pub fn relations(self, monitor: &Monitor) -> Result<Ideal> {
        Ideal::derive(
            &[&self.modulus.clone()],
            monitor,
            move |operands, monitor| {
                let modulus = operands[0].clone();
                Parametrisation {
                    modulus,
                    ..self.clone()
                }
                .kernel(monitor)
            },
        )
    }

    fn kernel(&self, monitor: &Monitor) -> Result<Ideal> {
        let graph = self.graph(monitor)?;
        let basis = graph.ideal.basis(&graph.order, monitor)?;
        let kept: Vec<Polynomial> = basis.iter().filter_map(|f| self.in_target(&f)).collect();
        let found = Ideal::new(&self.target, &kept);
        Ok(Ideal::from_basis(
            found.basis(self.target.order(), monitor)?,
        ))
    }

    /// A polynomial that the map sends to `f`, if there is one [Cox Little O'Shea 2015, 7.3].
    pub fn express(&self, f: &Polynomial, monitor: &Monitor) -> Result<Option<Polynomial>> {
        let Graph { ideal, order } = self.graph(monitor)?;
        let remainders = ideal.normal_forms(&[self.moved(f, ideal.ring())?], &order, monitor)?;
        Ok(self.in_target(&remainders.get(0)))
    }

    fn in_target(&self, f: &Polynomial) -> Option<Polynomial> {
        let is_kept = |&variable: &usize| variable < self.target.variables();
        f.support()
            .iter()
            .all(is_kept)
            .then(|| f.resized(&self.target))
    }

    /// A polynomial of the source in the ring of the graph.
    fn moved(&self, f: &Polynomial, joint: &Ring) -> Result<Polynomial> {
        f.map_terms(joint, |m, coefficient| {
            let mut exponents = vec![0; joint.variables()];
            exponents[self.target.variables()..][..m.len()].copy_from_slice(m);
            Ok((exponents, coefficient.clone()))
        })
    }

    fn graph(&self, monitor: &Monitor) -> Result<Graph> {
        let kept = self.target.variables();
        debug_assert!(
            self.images.len() == kept && self.modulus.ring().field() == self.target.field()
        );
        let mut denominators: Vec<&Polynomial> = Vec::new();
        for image in self.images.iter().filter(|image| !image.is_polynomial()) {
            if !denominators.contains(&image.denominator()) {
                denominators.push(image.denominator());
            }
        }
        let first_inverse = kept + self.modulus.ring().variables();
        let eliminated: Vec<usize> = (kept..first_inverse + denominators.len()).collect();
        let joint = eliminated
            .iter()
            .fold(self.target.clone(), |ring, _| ring.extended());
        let times_variable = |f: &Polynomial, position: usize| {
            self.moved(f, &joint)?
                .mul(&Polynomial::variable(&joint, position), monitor)
        };

        let mut equations = Vec::new();
        for f in self.modulus.generators(monitor)?.iter() {
            equations.push(self.moved(&f, &joint)?);
        }
        for (position, image) in self.images.iter().enumerate() {
            let cleared = times_variable(image.denominator(), position)?;
            equations.push(cleared.sub(&self.moved(image.numerator(), &joint)?));
        }
        for (position, denominator) in (first_inverse..).zip(denominators) {
            equations.push(times_variable(denominator, position)?.sub(&Polynomial::one(&joint)));
        }
        Ok(Graph {
            order: elimination_order(&equations, &self.images, &eliminated),
            ideal: Ideal::new(&joint, &equations),
        })
    }
}

/// If the graph is homogeneous when each variable of the target weighs as much as its image, that
/// weight may come first, and F4 goes degree by degree.
fn elimination_order(
    graph: &[Polynomial],
    images: &[RationalFunction],
    eliminated: &[usize],
) -> Order {
    let variables = images.len() + eliminated.len();
    let plain = Order::grevlex(variables).eliminating(eliminated);
    let weight = |variable: usize| {
        let degree = images
            .get(variable)
            .and_then(|image| image.numerator().degree());
        (
            variable,
            degree.unwrap_or(1).clamp(1, i32::MAX as u64) as i64,
        )
    };
    let weighting = (0..variables).map(weight).collect();
    let graded = Order::new(variables, [&[weighting], plain.weightings()].concat());
    let is_homogeneous = |f: &Polynomial| {
        let mut weights = f.monomials().iter().map(|m| graded.first_weight(m));
        let first = weights.next();
        weights.all(|weight| Some(weight) == first)
    };
    if graph.iter().all(is_homogeneous) {
        graded
    } else {
        plain
    }
}
