//! The shape basis, or the reason why there is none.

use super::quotient::minimal_polynomial;
use crate::engine::ideal::Ideal;
use crate::engine::poly::{Order, Polynomial, Polynomials};
use crate::engine::{Error, Monitor, Result};
use std::sync::Arc;

/// The lex basis `[g(v), w − h(v), …]` with `variable` smallest.
pub fn shape(ideal: &Ideal, variable: usize, monitor: &Monitor) -> Result<Arc<Polynomials>> {
    ideal.require_finite(monitor)?;
    let ring = ideal.ring();
    let degree = ideal.degree(monitor)?;
    let ranking: Vec<usize> = (0..ring.variables())
        .filter(|&v| v != variable)
        .chain([variable])
        .collect();
    let order = Order::lex(&ranking);
    let leads = ideal.leads(&order, monitor)?;
    if degree == leads[0][variable].into() {
        return ideal.basis(&order, monitor);
    }
    let mut others = Vec::new();
    for &v in &ranking[..ranking.len() - 1] {
        if degree
            == (minimal_polynomial(&Polynomial::variable(ring, v), ideal, monitor)?.len() - 1)
                .into()
        {
            others.push(ring.names()[v].as_str());
        }
    }
    let name = &ring.names()[variable];
    let own = leads[0][variable];
    let hint = match &others[..] {
        [] if degree != super::distinct_solutions(ideal, monitor)?.into() => {
            "no variable would do; some solutions are multiple, so try radical(I)".into()
        }
        [] => "no variable would do: each takes one value at two solutions; rur(I) uses a combination of them".into(),
        _ => format!("this works with {}", others.join(" or ")),
    };
    let message = format!(
        "there is no shape basis in {name}: its minimal polynomial has degree {own}, but there are {degree} solutions"
    );
    Err(Error::with_hint(message, hint))
}
