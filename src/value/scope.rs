//! Where names are looked up.

use super::Value;
use crate::engine::poly::{Polynomial, Ring, Sum};
use crate::syntax::Symbol;
use rustc_hash::FxHashMap;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq)]
pub enum ScopeKind {
    /// A script's top level, or one call of a function: where new names go.
    Body,
    /// One pass of a loop. It holds only the loop's own names.
    Pass,
}

pub struct Scope {
    pub kind: ScopeKind,
    pub parent: Option<Rc<Scope>>,
    names: RefCell<FxHashMap<Symbol, Slot>>,
    ring: RefCell<Option<Variables>>,
}

enum Slot {
    Ready(Value),
    /// A polynomial that a loop is adding to. Its parts are merged when it is next read.
    Growing(Sum),
}

/// The names that a ring binds. With thousands of variables, each is built only if it is used.
struct Variables {
    ring: Ring,
    positions: FxHashMap<Symbol, (usize, OnceCell<Value>)>,
    /// The field's parameters and generators.
    elements: Vec<(Symbol, Value)>,
}

impl Variables {
    fn element(&self, name: Symbol) -> Option<&Value> {
        let found = self.elements.iter().find(|&&(own, _)| own == name);
        found.map(|(_, value)| value)
    }
}

impl Scope {
    /// Forgets every name. A function holds the scope that names it, so neither is freed until this is done.
    pub fn clear(&self) {
        drop(self.names.take());
    }

    pub fn new(kind: ScopeKind, parent: Option<&Rc<Scope>>) -> Rc<Scope> {
        Rc::new(Scope {
            kind,
            parent: parent.cloned(),
            names: RefCell::default(),
            ring: RefCell::default(),
        })
    }

    fn chain(&self) -> impl Iterator<Item = &Scope> {
        std::iter::successors(Some(self), |scope| scope.parent.as_deref())
    }

    /// The nearest body.
    pub fn body(&self) -> &Scope {
        self.chain()
            .find(|scope| scope.kind == ScopeKind::Body)
            .unwrap_or(self)
    }

    pub fn define(&self, name: Symbol, value: Value) {
        let replaced = self.names.borrow_mut().insert(name, Slot::Ready(value));
        drop(replaced);
    }

    pub fn has_own(&self, name: Symbol) -> bool {
        self.names.borrow().contains_key(&name)
    }

    fn own(&self, name: Symbol) -> Option<Value> {
        if let Some(slot) = self.names.borrow_mut().get_mut(&name) {
            return Some(slot.settle().clone());
        }
        let ring = self.ring.borrow();
        let variables = ring.as_ref()?;
        match variables.positions.get(&name) {
            Some((position, value)) => Some(
                value
                    .get_or_init(|| Polynomial::variable(&variables.ring, *position).into())
                    .clone(),
            ),
            None => variables.element(name).cloned(),
        }
    }

    pub fn get(&self, name: Symbol) -> Option<Value> {
        self.chain().find_map(|scope| scope.own(name))
    }

    /// The ring that gives `name` its meaning here, and the variable's position unless it is in the field.
    pub fn ring_binding(&self, name: Symbol) -> Option<(Ring, Option<usize>)> {
        self.chain()
            .take_while(|scope| !scope.has_own(name))
            .find_map(|scope| {
                let ring = scope.ring.borrow();
                let variables = ring.as_ref()?;
                let position = variables.positions.get(&name).map(|variable| variable.0);
                (position.is_some() || variables.element(name).is_some())
                    .then(|| (variables.ring.clone(), position))
            })
    }

    /// The scope within the current body that has `name`.
    pub fn owner(&self, name: Symbol) -> Option<&Scope> {
        self.chain()
            .find(|scope| scope.has_own(name) || scope.kind == ScopeKind::Body)
            .filter(|scope| scope.has_own(name))
    }

    /// Binds a ring's variables in the nearest body, and returns the names whose values they displace.
    pub fn bind_ring(&self, ring: &Ring) -> Vec<Symbol> {
        let positions: FxHashMap<_, _> = ring
            .names()
            .iter()
            .enumerate()
            .map(|(i, name)| (Symbol::new(name), (i, OnceCell::new())))
            .collect();
        let field = ring.field();
        let named = field.named_elements().into_iter();
        let elements: Vec<_> = named
            .map(|(name, element)| (Symbol::new(name), Value::scalar(field, element)))
            .collect();
        let variables = ring.names().iter().map(|name| Symbol::new(name));
        let mut displaced: Vec<Symbol> = variables
            .chain(elements.iter().map(|&(name, _)| name))
            .filter(|name| self.body().names.borrow_mut().remove(name).is_some())
            .collect();
        // A number that was adjoined keeps its value.
        let numbers = field
            .numbers()
            .map_or(&[][..], |numbers| &numbers.generators);
        displaced.retain(|name| numbers.iter().all(|number| number.text != name.as_str()));
        *self.body().ring.borrow_mut() = Some(Variables {
            ring: ring.clone(),
            positions,
            elements,
        });
        displaced
    }

    /// Changes a value where it is, so that a list that nothing else holds is not copied.
    pub fn modify<T>(&self, name: Symbol, change: impl FnOnce(&mut Value) -> T) -> Option<T> {
        self.names
            .borrow_mut()
            .get_mut(&name)
            .map(|slot| change(slot.settle()))
    }

    /// Adds polynomials of one ring to a polynomial of that ring, and tells whether `name` is one.
    pub fn accumulate(&self, name: Symbol, terms: &[Polynomial]) -> bool {
        let mut names = self.names.borrow_mut();
        let Some(slot) = names.get_mut(&name) else {
            return false;
        };
        if let Slot::Ready(Value::Polynomial(f)) = slot {
            *slot = Slot::Growing(Sum::new(f.clone()));
        }
        match slot {
            Slot::Growing(sum) if terms.iter().all(|term| term.ring() == sum.ring()) => {
                // Adding can be stopped, and the name must then keep its value.
                let mut grown = sum.clone();
                terms.iter().for_each(|term| grown.add(term.clone()));
                *sum = grown;
                true
            }
            _ => false,
        }
    }

    /// This scope's own definitions, by name.
    pub fn definitions(&self) -> Vec<(Symbol, Value)> {
        let mut all: Vec<_> = self
            .names
            .borrow_mut()
            .iter_mut()
            .map(|(name, slot)| (*name, slot.settle().clone()))
            .collect();
        all.sort_by_key(|definition| definition.0.as_str());
        all
    }

    /// Every name that has a meaning here.
    pub fn visible_names(&self) -> Vec<Symbol> {
        let mut names = Vec::new();
        for scope in self.chain() {
            names.extend(scope.names.borrow().keys());
            names.extend(
                scope
                    .ring
                    .borrow()
                    .iter()
                    .flat_map(|variables| variables.positions.keys()),
            );
        }
        names.sort_by_key(|name: &Symbol| name.as_str());
        names
    }
}

impl Slot {
    fn settle(&mut self) -> &mut Value {
        if let Slot::Growing(sum) = self {
            *self = Slot::Ready(Value::Polynomial(sum.total()));
        }
        match self {
            Slot::Ready(value) => value,
            Slot::Growing(_) => unreachable!("it has just been settled"),
        }
    }
}
