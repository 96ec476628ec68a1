//! The matrices of the variables, from the normal forms of the *border*: the products of a
//! variable and a standard monomial that are not standard themselves.
//!
//! Those that lead a basis element are read off. In an order led by the total degree, F4 reduces
//! the others in one matrix that is only one degree higher than the basis. In any other order that
//! matrix can be vastly larger than the algebra, so each is found from a smaller one instead
//! [Faugère Gianni Lazard Mora 1993].

use super::multiplication::{Coordinates, Slot, nonzero_coordinates};
use super::{Algebra, F4, Multiplication};
use crate::engine::linalg::Linear;
use crate::engine::poly::{Monomials, Table, monomial};
use crate::engine::{Monitor, Result};

struct Border<'a, F: Linear> {
    algebra: &'a Algebra<F>,
    /// The variable of each matrix.
    variables: Vec<usize>,
    matrices: Vec<Multiplication<F::Elem>>,
    /// Where each matrix keeps each row; `None` while that is unknown.
    slots: Vec<Vec<Option<Slot>>>,
    /// The products that are neither standard nor leads, and the rows that they belong in.
    products: Monomials,
    gaps: Vec<Gap>,
}

#[derive(Clone, Copy)]
struct Gap {
    matrix: usize,
    row: u32,
}

/// Multiplication by each of the given variables.
pub fn matrices<F: Linear>(
    f4: &mut F4<F>,
    algebra: &Algebra<F>,
    variables: &[usize],
) -> Result<Vec<Multiplication<F::Elem>>> {
    let mut border = Border {
        algebra,
        variables: Vec::new(),
        matrices: Vec::new(),
        slots: Vec::new(),
        products: Monomials::new(algebra.order.variables()),
        gaps: Vec::new(),
    };
    border.read_off(variables, f4.monitor)?;
    if !border.gaps.is_empty() && algebra.order.is_led_by_degree() {
        border.reduce_together(f4)?;
    } else if !border.gaps.is_empty() {
        let mut helpers = algebra.standard_variables();
        helpers.retain(|variable| !variables.contains(variable));
        border.read_off(&helpers, f4.monitor)?;
        border.climb(f4.monitor)?;
        border.matrices.truncate(variables.len());
    }
    border.matrices.iter_mut().for_each(Multiplication::finish);
    Ok(border.matrices)
}

impl<F: Linear> Border<'_, F> {
    /// Begins a matrix for each variable, with the rows that take no arithmetic.
    fn read_off(&mut self, variables: &[usize], monitor: &Monitor) -> Result<()> {
        let Algebra {
            field,
            basis,
            normal_set,
            ..
        } = self.algebra;
        let leads = basis.support.leads();
        let elements = leads.positions();
        let places = self.algebra.places(basis);
        for &variable in variables {
            let mut matrix = Multiplication::zero(normal_set.len());
            let mut slots = Vec::with_capacity(normal_set.len());
            for (m, row) in normal_set.iter().zip(0..) {
                monitor.check()?;
                let product = monomial::with_exponent(m, variable, m[variable] + 1);
                if let Some(place) = self.algebra.place_of(&product) {
                    slots.push(Some(matrix.push_unit(row, place)));
                } else if let Some(&element) = elements.get(&product[..]) {
                    let tail = basis.terms(element as usize).skip(1);
                    let negated = tail.map(|(column, c)| (places[column as usize], field.neg(&c)));
                    slots.push(Some(matrix.push(field, row, negated.collect())));
                } else {
                    let matrix = self.matrices.len();
                    self.products.push(&product);
                    self.gaps.push(Gap { matrix, row });
                    slots.push(None);
                }
            }
            self.variables.push(variable);
            self.matrices.push(matrix);
            self.slots.push(slots);
        }
        Ok(())
    }

    fn fill(&mut self, Gap { matrix, row }: Gap, form: Coordinates<F::Elem>) {
        let slot = self.matrices[matrix].push(&self.algebra.field, row, form);
        self.slots[matrix][row as usize] = Some(slot);
    }

    fn reduce_together(&mut self, f4: &mut F4<F>) -> Result<()> {
        let Algebra {
            field,
            order,
            basis,
            ..
        } = self.algebra;
        let products = Table::of_monomials(field, order, &self.products);
        let found;
        let forms = match &self.algebra.known_forms {
            Some(known) if known.monomials == products.support => &known.forms,
            _ => {
                found = f4.normal_forms(order, basis, &products)?;
                &found
            }
        };
        let places = self.algebra.places(forms);
        for (i, gap) in std::mem::take(&mut self.gaps).into_iter().enumerate() {
            let form = forms
                .terms(i)
                .map(|(column, c)| (places[column as usize], c));
            self.fill(gap, form.collect());
        }
        Ok(())
    }

    /// Fills the gaps in ascending order. Each product is a variable times a smaller one, and
    /// multiplying that one's normal form uses only rows that are smaller too.
    fn climb(&mut self, monitor: &Monitor) -> Result<()> {
        let order = &self.algebra.order;
        // The smallest variable has the sparsest matrix.
        let matrix_of = |variable| self.variables.iter().position(|&own| own == variable);
        let cheapest_first: Vec<usize> = order
            .ranking()
            .into_iter()
            .rev()
            .filter_map(matrix_of)
            .collect();
        let products = std::mem::replace(&mut self.products, Monomials::new(order.variables()));
        let descending = order.descending(&products);
        let same_product = |&a: &u32, &b: &u32| products[a as usize] == products[b as usize];
        for alike in descending.chunk_by(same_product).rev() {
            monitor.check()?;
            let gap = self.gaps[alike[0] as usize];
            let step =
                |&multiplier: &usize| Some((multiplier, self.smaller_product(gap, multiplier)?));
            let found = cheapest_first.iter().find_map(step);
            let (multiplier, smaller) = found.expect("only a lead has no divisor on the border");
            let form = self.times(multiplier, smaller);
            for &product in alike {
                self.fill(self.gaps[product as usize], form.clone());
            }
        }
        Ok(())
    }

    /// The normal form of a gap's product over the variable of a matrix, if that is on the border.
    fn smaller_product(&self, gap: Gap, multiplier: usize) -> Option<Coordinates<F::Elem>> {
        let variable = self.variables[multiplier];
        let m = &self.algebra.normal_set[gap.row as usize];
        let divisor = monomial::with_exponent(m, variable, m[variable].checked_sub(1)?);
        match self.slots[gap.matrix][self.algebra.place_of(&divisor)? as usize].as_ref()? {
            Slot::Unit(_) => None,
            slot => Some(self.matrices[gap.matrix].coordinates(&self.algebra.field, slot)),
        }
    }

    /// While the element and the rows that it meets are short, no vector of full length is made.
    fn times(&self, multiplier: usize, element: Coordinates<F::Elem>) -> Coordinates<F::Elem> {
        let field = &self.algebra.field;
        let matrix = &self.matrices[multiplier];
        let slot = |place: u32| {
            let known = self.slots[multiplier][place as usize].as_ref();
            known.expect("smaller products come first")
        };
        let row_length = |(place, _): &(u32, F::Elem)| match slot(*place) {
            Slot::Unit(_) => 1,
            Slot::Entries(range) => range.len(),
            Slot::Full(_) => matrix.size() / 8,
        };
        if 8 * element.iter().map(row_length).sum::<usize>() > matrix.size() {
            let mut vector = field.zeros(matrix.size());
            for (place, value) in element {
                vector[place as usize] = value;
            }
            return nonzero_coordinates(field, &matrix.apply(field, &vector));
        }
        let mut terms = Vec::new();
        for (place, factor) in &element {
            let row = matrix.coordinates(field, slot(*place));
            terms.extend(
                row.into_iter()
                    .map(|(place, value)| (place, field.mul(factor, &value))),
            );
        }
        terms.sort_by(|(a, _), (b, _)| b.cmp(a));
        terms.dedup_by(|(place, value), (kept_place, sum)| {
            if place == kept_place {
                *sum = field.add(sum, value);
            }
            place == kept_place
        });
        terms.retain(|(_, value)| !field.is_zero(value));
        terms
    }
}
