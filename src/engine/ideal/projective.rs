//! The ideal of points of projective space.

use super::{Ideal, Source};
use crate::engine::points::PointSet;
use crate::engine::poly::Polynomials;
use crate::engine::{Monitor, Result};

impl Ideal {
    pub fn of_projective_points(points: &PointSet, monitor: &Monitor) -> Result<Self> {
        let forms = points.vanishing_forms(monitor)?;
        // The last two degrees have equally many standard monomials. If a variable is in no lead,
        // it multiplies those of one into all of the next, and so in every later degree too.
        if forms.support.leads().lcm().contains(&0) {
            let mut basis = forms.to_vec();
            basis.sort_by(|f, g| forms.order.compare(&f.monomials()[0], &g.monomials()[0]));
            let basis = Polynomials::new(&forms.ring, &forms.order, &basis);
            return Ok(Ideal::from_basis(basis));
        }
        Ok(Ideal::from_source(Source::Generators(forms)))
    }
}
