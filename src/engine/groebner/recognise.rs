//! Notices generators that are a basis already.
//!
//! Their monomials alone show for which order they could be one. If that leaves finitely many
//! standard monomials, they are a basis exactly if the matrices of the variables commute
//! [Mourrain 1999].

use super::{Algebra, F4, Multiplication, staircase};
use crate::engine::Result;
use crate::engine::linalg::Linear;
use crate::engine::poly::{Monomials, Order, Support, Table, monomial};

/// Matrices that do not commute pass for such with a chance below 2 to the minus this.
const CERTAINTY_BITS: usize = 64;
/// With more variables than this, trying an elimination order for each would cost too much.
const MOST_ELIMINATIONS: usize = 64;

/// The place in `support.monomials` of each polynomial's lead for `order`; `None` if one is zero.
fn lead_columns(support: &Support, order: &Order) -> Option<Vec<u32>> {
    let mut ranks = vec![0; support.monomials.len()];
    for (rank, column) in order.descending(&support.monomials).into_iter().enumerate() {
        ranks[column as usize] = rank;
    }
    let lead = |row: &Vec<u32>| {
        row.iter()
            .copied()
            .min_by_key(|&column| ranks[column as usize])
    };
    support.rows.iter().map(lead).collect()
}

/// Polynomials with such leads are a Gröbner basis, by Buchberger's first criterion.
pub fn are_coprime(leads: &Monomials) -> bool {
    let mut used = vec![false; leads.variables()];
    let mut powers = leads.iter().flat_map(monomial::powers);
    powers.all(|(variable, _)| !std::mem::replace(&mut used[variable], true))
}

/// Whether no lead divides any other term.
fn are_interreduced(support: &Support, leads: &[u32]) -> bool {
    let monomials = &support.monomials;
    let masks: Vec<u64> = monomials.iter().map(monomial::mask).collect();
    let mut uses = vec![0; monomials.len()];
    for &column in support.rows.iter().flatten() {
        uses[column as usize] += 1;
    }
    leads.iter().map(|&lead| lead as usize).all(|lead| {
        let is_multiple = |other: usize| {
            masks[lead] & !masks[other] == 0
                && monomial::divides(&monomials[lead], &monomials[other])
        };
        uses[lead] == 1 && !(0..monomials.len()).any(|other| other != lead && is_multiple(other))
    })
}

/// Whether polynomials, none of them zero, have the monomials and the sequence of a reduced basis.
pub fn is_reduced(support: &Support) -> bool {
    let leads: Vec<u32> = support.rows.iter().map(|row| row[0]).collect();
    leads.is_sorted_by(|a, b| a > b) && are_interreduced(support, &leads)
}

/// The leads for `order`, if the polynomials have the monomials of a reduced basis for it.
pub fn leads_if_reduced(support: &Support, order: &Order) -> Option<Monomials> {
    let leads = lead_columns(support, order)?;
    are_interreduced(support, &leads).then(|| support.monomials.select(leads))
}

/// An order for which the polynomials look like a basis with finitely many solutions. Grevlex is
/// tried first, then `own`, then the usual orders for elimination.
pub fn likely_order(support: &Support, own: &Order) -> Option<Order> {
    let n = own.variables();
    let mut bounded = vec![false; n];
    for variable in support.monomials.iter().filter_map(monomial::only_variable) {
        bounded[variable] = true;
    }
    if support.rows.len() < n || bounded.contains(&false) {
        return None;
    }
    let grevlex = Order::grevlex(n);
    // As many polynomials as variables can be a basis only by their coprime leads.
    let eliminable = if support.rows.len() > n && n <= MOST_ELIMINATIONS {
        n
    } else {
        0
    };
    let singles = (0..eliminable).map(|variable| vec![variable]);
    let prefixes = (2..eliminable).map(|count| (0..count).collect());
    let eliminations = singles
        .chain(prefixes)
        .map(|variables| grevlex.eliminating(&variables));
    let lex = std::iter::once_with(|| triangular_ranking(support)).flatten();
    let mut candidates = [grevlex.clone(), own.clone()]
        .into_iter()
        .chain(lex.map(|ranking| Order::lex(&ranking)))
        .chain(eliminations);
    candidates.find(|order| {
        lead_columns(support, order).is_some_and(|columns| {
            let leads = support.monomials.select(columns.iter().copied());
            staircase::is_finite(&leads)
                && (are_coprime(&leads) || are_interreduced(support, &columns))
        })
    })
}

/// The variables, largest first, so that each is the only new one in some polynomial.
fn triangular_ranking(support: &Support) -> Option<Vec<usize>> {
    let variables_of = |row: usize| {
        let powers = support.monomials_of(row).flat_map(monomial::powers);
        let mut variables: Vec<usize> = powers.map(|(variable, _)| variable).collect();
        variables.sort_unstable();
        variables.dedup();
        variables
    };
    let mut unranked: Vec<Vec<usize>> = (0..support.rows.len()).map(variables_of).collect();
    let mut ranking = Vec::new();
    while ranking.len() < support.monomials.variables() {
        let alone = unranked.iter().filter(|variables| variables.len() == 1);
        let next = alone.map(|variables| variables[0]).max()?;
        for variables in &mut unranked {
            variables.retain(|&variable| variable != next);
        }
        ranking.push(next);
    }
    ranking.reverse();
    Some(ranking)
}

/// The reduced basis for `order`, if the polynomials are that up to their order and scaling, and
/// leave an algebra small enough to tell.
pub fn as_reduced_basis<F: Linear>(
    f4: &mut F4<F>,
    order: &Order,
    polynomials: &Table<F::Elem>,
) -> Result<Option<Table<F::Elem>>> {
    let Some(leads) = leads_if_reduced(&polynomials.support, order) else {
        return Ok(None);
    };
    if staircase::algebra_size(&leads, f4.monitor)?.is_none() {
        return Ok(None);
    }
    let basis = f4.interreduce(order, polynomials)?;
    let algebra = Algebra::new(f4.field, order, basis, f4.monitor)?;
    // A variable that is not standard occurs only as a lead, and sets no condition.
    let matrices = algebra.by_variables(f4, &algebra.standard_variables())?;
    Ok(commute(f4, &matrices)?.then_some(algebra.basis))
}

/// Whether ℓ·A·B·v = ℓ·B·A·v for all matrices A and B, and some random forms ℓ and vectors v. If
/// AB − BA is not zero, either all the vectors lie in its kernel, or all the forms miss an image.
fn commute<F: Linear>(f4: &F4<F>, matrices: &[Multiplication<F::Elem>]) -> Result<bool> {
    let F4 { field, monitor, .. } = *f4;
    let size = matrices.first().map_or(0, Multiplication::size);
    let draws = field.draws_for(CERTAINTY_BITS + 1);
    let mut rng = monitor.rng();
    let mut random_vectors = || -> Vec<Vec<F::Elem>> {
        let vector = |_| (0..size).map(|_| field.random(&mut rng)).collect();
        (0..draws).map(vector).collect()
    };
    let forms = random_vectors();
    let vectors = random_vectors();
    let mut pulled: Vec<Vec<Vec<F::Elem>>> = Vec::new();
    let mut pushed: Vec<Vec<Vec<F::Elem>>> = Vec::new();
    for matrix in matrices {
        monitor.check()?;
        pulled.push(
            forms
                .iter()
                .map(|form| matrix.pull_back(field, form))
                .collect(),
        );
        pushed.push(
            vectors
                .iter()
                .map(|vector| matrix.apply(field, vector))
                .collect(),
        );
    }
    let pairings = |a: usize, b: usize| {
        let forms: Vec<&[F::Elem]> = pulled[a].iter().map(Vec::as_slice).collect();
        let mut values = field.zeros(draws * draws);
        for (vector, values) in pushed[b].iter().zip(values.chunks_mut(draws)) {
            field.dots(&forms, vector, values);
        }
        values
    };
    for a in 0..matrices.len() {
        monitor.check()?;
        if (0..a).any(|b| pairings(a, b) != pairings(b, a)) {
            return Ok(false);
        }
    }
    Ok(true)
}
