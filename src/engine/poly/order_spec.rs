//! Orders as users write them: by the names of variables, and so apart from any one ring.

use super::Order;
use super::order::Weighting;
use crate::engine::{Error, Result};
use itertools::Itertools;
use std::fmt;

/// The three classical orders.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OrderKind {
    Lex,
    Grlex,
    Grevlex,
}

/// A description of a monomial order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum OrderSpec {
    /// Ranks the named variables as given, or with none named, all as the ring lists them.
    Named(OrderKind, Vec<String>),
    Weights(Vec<i32>, Box<OrderSpec>),
    Block(Vec<OrderSpec>),
    /// The named variables above all others, with grevlex in each group.
    Elimination(Vec<String>),
    Matrix(Vec<Vec<i32>>),
}

impl OrderSpec {
    pub const LEX: OrderSpec = OrderSpec::Named(OrderKind::Lex, Vec::new());
    pub const GREVLEX: OrderSpec = OrderSpec::Named(OrderKind::Grevlex, Vec::new());

    /// The order on the variables `names`; an error says why it is no monomial order there.
    pub fn resolve(&self, names: &[String]) -> Result<Order> {
        let all: Vec<usize> = (0..names.len()).collect();
        let (weightings, ranked) = self.weightings(names, &all)?;
        if let Some(missing) = all.iter().find(|variable| !ranked.contains(variable)) {
            return Err(Error::with_hint(
                format!(
                    "{self} is no order on this ring: it leaves out {}",
                    names[*missing]
                ),
                format!(
                    "name every variable, as in lex({}), or use elim to put some above the rest",
                    names.join(", ")
                ),
            ));
        }
        let mut seen = vec![false; names.len()];
        for &(variable, weight) in weightings.iter().flatten() {
            if !std::mem::replace(&mut seen[variable], true) && weight < 0 {
                return Err(Error::with_hint(
                    format!(
                        "{self} is no monomial order: it ranks {} below 1, so division would never end",
                        names[variable]
                    ),
                    "the first nonzero weight of each variable must be positive",
                ));
            }
        }
        let order = Order::new(names.len(), weightings);
        if self.has_matrix() && order.canonical().len() < names.len() {
            let message =
                format!("{self} is no monomial order: it leaves ties between different monomials");
            return Err(Error::with_hint(
                message,
                "the matrix needs as many independent rows as there are variables",
            ));
        }
        Ok(order)
    }

    fn has_matrix(&self) -> bool {
        match self {
            OrderSpec::Matrix(_) => true,
            OrderSpec::Weights(_, tie) => tie.has_matrix(),
            OrderSpec::Block(blocks) => blocks.iter().any(Self::has_matrix),
            _ => false,
        }
    }

    /// The weightings and the variables that they rank. What names no variables ranks all that are `left`.
    fn weightings(&self, names: &[String], left: &[usize]) -> Result<(Vec<Weighting>, Vec<usize>)> {
        let without = |taken: &[usize]| {
            left.iter()
                .copied()
                .filter(|v| !taken.contains(v))
                .collect::<Vec<_>>()
        };
        let row = |weights: &[i32], variables: &[usize]| -> Result<Weighting> {
            if weights.len() != variables.len() {
                let given = weights.len();
                let wanted = variables.len();
                return Err(Error::invalid(format!(
                    "{self} gives {given} weights for {wanted} variables"
                )));
            }
            Ok(variables
                .iter()
                .zip(weights)
                .filter(|pair| *pair.1 != 0)
                .map(|(&v, &weight)| (v, weight.into()))
                .collect())
        };
        match self {
            OrderSpec::Named(kind, given) => {
                let ranking = if given.is_empty() {
                    left.to_vec()
                } else {
                    self.find(given, names, left)?
                };
                let weightings = match kind {
                    OrderKind::Lex => Order::lex_weightings(&ranking),
                    OrderKind::Grlex => [
                        vec![Order::degree_weighting(&ranking)],
                        Order::lex_weightings(&ranking),
                    ]
                    .concat(),
                    OrderKind::Grevlex => Order::grevlex_weightings(&ranking),
                };
                Ok((weightings, ranking))
            }
            OrderSpec::Weights(weights, tie) => {
                let (mut weightings, mut ranked) = tie.weightings(names, left)?;
                ranked.sort_unstable();
                weightings.insert(0, row(weights, &ranked)?);
                Ok((weightings, ranked))
            }
            OrderSpec::Block(blocks) => {
                let mut weightings = Vec::new();
                let mut ranked = Vec::new();
                for block in blocks {
                    let (more, variables) = block.weightings(names, &without(&ranked))?;
                    weightings.extend(more.into_iter().filter(|weighting| !weighting.is_empty()));
                    ranked.extend(variables);
                }
                Ok((weightings, ranked))
            }
            OrderSpec::Elimination(given) => {
                let first = self.find(given, names, left)?;
                Ok((
                    [
                        Order::grevlex_weightings(&first),
                        Order::grevlex_weightings(&without(&first)),
                    ]
                    .concat(),
                    left.to_vec(),
                ))
            }
            OrderSpec::Matrix(rows) => Ok((
                rows.iter()
                    .map(|weights| row(weights, left))
                    .collect::<Result<_>>()?,
                left.to_vec(),
            )),
        }
    }

    fn find(&self, given: &[String], names: &[String], left: &[usize]) -> Result<Vec<usize>> {
        let mut found = Vec::new();
        for name in given {
            match names.iter().position(|known| known == name) {
                None => {
                    return Err(Error::invalid(format!(
                        "{self} names {name}, which is not a variable of the ring"
                    )));
                }
                Some(variable) if found.contains(&variable) || !left.contains(&variable) => {
                    return Err(Error::invalid(format!(
                        "{self} is no order: {name} is ranked twice"
                    )));
                }
                Some(variable) => found.push(variable),
            }
        }
        Ok(found)
    }

    /// A description of `order` on the variables `names`.
    pub fn describing(order: &Order, names: &[String]) -> OrderSpec {
        let ranking = order.ranking();
        let given = if ranking.is_sorted() {
            Vec::new()
        } else {
            ranking.iter().map(|&v| names[v].clone()).collect()
        };
        let named = [OrderKind::Grevlex, OrderKind::Lex, OrderKind::Grlex]
            .map(|kind| OrderSpec::Named(kind, given.clone()));
        let find = |is_same: fn(&Order, &Order) -> bool| {
            let fits =
                |spec: &&OrderSpec| spec.resolve(names).is_ok_and(|own| is_same(&own, order));
            named.iter().find(fits).cloned()
        };
        let as_matrix = || {
            let narrowed = |row: Vec<i64>| row.into_iter().map(|weight| weight as i32).collect();
            OrderSpec::Matrix(order.rows().map(narrowed).collect())
        };
        // In two variables grlex agrees with grevlex, but keeps its own name.
        let found = find(Order::eq).or_else(|| find(Order::agrees_with));
        found.unwrap_or_else(as_matrix)
    }
}

impl OrderSpec {
    /// The order as a script writes it, with each variable and each kind of order as these functions spell it.
    pub fn text_with(
        &self,
        variable: &dyn Fn(&str) -> String,
        word: &dyn Fn(&str) -> String,
    ) -> String {
        let call = |name: &str, arguments: String| format!("{}({arguments})", word(name));
        let listed = |names: &[String]| names.iter().map(|name| variable(name)).join(", ");
        let inner = |order: &OrderSpec| order.text_with(variable, word);
        match self {
            OrderSpec::Named(kind, names) => {
                let name = format!("{kind:?}").to_lowercase();
                match names.is_empty() {
                    true => word(&name),
                    false => call(&name, listed(names)),
                }
            }
            OrderSpec::Weights(weights, tie) if **tie == OrderSpec::GREVLEX => {
                call("weights", format!("{weights:?}"))
            }
            OrderSpec::Weights(weights, tie) => {
                call("weights", format!("{weights:?}, tie={}", inner(tie)))
            }
            OrderSpec::Block(blocks) => call("block", blocks.iter().map(inner).join(", ")),
            OrderSpec::Elimination(names) => call("elim", listed(names)),
            OrderSpec::Matrix(rows) => call("matrixorder", format!("{rows:?}")),
        }
    }
}

impl fmt::Display for OrderSpec {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text_with(&str::to_string, &str::to_string))
    }
}
