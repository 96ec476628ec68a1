//! Where names are looked up.

use super::Value;
use crate::engine::poly::{Polynomial, Ring, Sum};
use crate::engine::stack;
use crate::syntax::Symbol;
use rustc_hash::FxHashMap;
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

/// Among so few names, a search is quicker than a hash.
const FEW_NAMES: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub enum ScopeKind {
    /// A script's top level, or one call of a function: where new names go.
    Body,
    /// One pass of a loop. It holds only the loop's own names.
    Pass,
}

pub struct Scope {
    kind: ScopeKind,
    parent: Option<Rc<Scope>>,
    names: RefCell<Names>,
    /// Only a body has one. Its own names hide the ring's.
    ring: RefCell<Option<Box<Variables>>>,
    /// Has the [bit](Symbol::bit) of every name in `names` and in `ring`.
    bits: Cell<u64>,
}

#[derive(Default)]
struct Names {
    slots: Vec<(Symbol, Slot)>,
    /// Of all slots if they are more than `FEW_NAMES`, and else empty.
    positions: FxHashMap<Symbol, usize>,
}

enum Slot {
    Ready(Value),
    /// A polynomial that a loop is adding to. Its parts are merged when it is next read.
    Growing(Box<Sum>),
}

/// The names that a ring binds. With thousands of variables, each is built only if it is used.
struct Variables {
    ring: Ring,
    variables: FxHashMap<Symbol, Variable>,
    /// The field's parameters and generators.
    elements: FxHashMap<Symbol, Value>,
}

struct Variable {
    position: usize,
    value: OnceCell<Value>,
}

impl Names {
    #[inline(always)]
    fn position(&self, name: Symbol) -> Option<usize> {
        if self.slots.len() > FEW_NAMES {
            return self.positions.get(&name).copied();
        }
        self.slots.iter().position(|&(own, _)| own == name)
    }

    #[inline(always)]
    fn slot(&mut self, name: Symbol) -> Option<&mut Slot> {
        let position = self.position(name)?;
        Some(&mut self.slots[position].1)
    }

    #[inline]
    fn add(&mut self, name: Symbol, slot: Slot) {
        self.slots.push((name, slot));
        if self.slots.len() > FEW_NAMES {
            self.index_new_slots();
        }
    }

    fn index_new_slots(&mut self) {
        for position in self.positions.len()..self.slots.len() {
            self.positions.insert(self.slots[position].0, position);
        }
    }

    fn remove(&mut self, unwanted: &[Symbol]) {
        for (name, slot) in std::mem::take(self).slots {
            if !unwanted.contains(&name) {
                self.add(name, slot);
            }
        }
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

impl Variables {
    fn of(ring: &Ring) -> Self {
        let variable = |(position, name): (usize, &String)| {
            let value = OnceCell::new();
            (Symbol::new(name), Variable { position, value })
        };
        let field = ring.field();
        let named = field.named_elements().into_iter();
        let elements = named.map(|(name, c)| (Symbol::new(name), Value::scalar(field, c)));
        Variables {
            ring: ring.clone(),
            variables: ring.names().iter().enumerate().map(variable).collect(),
            elements: elements.collect(),
        }
    }

    fn names(&self) -> impl Iterator<Item = Symbol> {
        self.variables.keys().chain(self.elements.keys()).copied()
    }

    fn get(&self, name: Symbol) -> Option<&Value> {
        let Some(variable) = self.variables.get(&name) else {
            return self.elements.get(&name);
        };
        let build = || Polynomial::variable(&self.ring, variable.position).into();
        Some(variable.value.get_or_init(build))
    }
}

impl Drop for Scope {
    /// A chain of functions, each held by the next one's scope, can be longer than the stack is deep.
    #[inline]
    fn drop(&mut self) {
        if stack::is_low() {
            drop_in_turn(self.names.take());
        }
    }
}

/// The first caller drops all names, and those below it only hand theirs in.
#[cold]
fn drop_in_turn(names: Names) {
    thread_local!(static WAITING: Cell<Option<Vec<Names>>> = const { Cell::new(None) });
    let _ = WAITING.try_with(|list| {
        let waiting = list.take();
        let is_first = waiting.is_none();
        let mut waiting = waiting.unwrap_or_default();
        waiting.push(names);
        if !is_first {
            return list.set(Some(waiting));
        }
        while let Some(next) = waiting.pop() {
            list.set(Some(waiting));
            drop(next);
            waiting = list.take().unwrap_or_default();
        }
    });
}

impl Scope {
    pub fn new(kind: ScopeKind, parent: Option<&Rc<Scope>>) -> Rc<Scope> {
        Rc::new(Scope {
            kind,
            parent: parent.cloned(),
            names: RefCell::default(),
            ring: RefCell::default(),
            bits: Cell::new(0),
        })
    }

    /// Forgets every name. A function holds the scope that names it, so neither is freed until this is done.
    pub fn clear(&self) {
        drop(self.names.take());
    }

    fn chain(&self) -> impl Iterator<Item = &Scope> {
        std::iter::successors(Some(self), |scope| scope.parent.as_deref())
    }

    /// The nearest body.
    pub fn body(&self) -> &Scope {
        let is_body = |scope: &&Scope| scope.kind == ScopeKind::Body;
        self.chain().find(is_body).unwrap_or(self)
    }

    #[inline(always)]
    fn may_have(&self, name: Symbol) -> bool {
        self.bits.get() & name.bit() != 0
    }

    #[inline]
    pub fn define(&self, name: Symbol, value: Value) {
        let mut names = self.names.borrow_mut();
        match names.slot(name) {
            Some(slot) => *slot = Slot::Ready(value),
            None => {
                self.bits.set(self.bits.get() | name.bit());
                names.add(name, Slot::Ready(value));
            }
        }
    }

    #[inline]
    pub fn has_own(&self, name: Symbol) -> bool {
        self.may_have(name) && self.names.borrow().position(name).is_some()
    }

    fn own(&self, name: Symbol) -> Option<Value> {
        if let Some(slot) = self.names.borrow_mut().slot(name) {
            return Some(slot.settle().clone());
        }
        self.ring.borrow().as_ref()?.get(name).cloned()
    }

    pub fn get(&self, name: Symbol) -> Option<Value> {
        let mut candidates = self.chain().filter(|scope| scope.may_have(name));
        candidates.find_map(|scope| scope.own(name))
    }

    /// Reads a value where it is. `None` also if it would first have to be computed.
    #[inline(always)]
    pub fn peek<T>(&self, name: Symbol, read: impl FnOnce(&Value) -> Option<T>) -> Option<T> {
        let mut scope = self;
        loop {
            if scope.may_have(name) {
                let names = scope.names.borrow();
                if let Some(position) = names.position(name) {
                    return match &names.slots[position].1 {
                        Slot::Ready(value) => read(value),
                        Slot::Growing(_) => None,
                    };
                }
                if scope.ring.borrow().is_some() && scope.own_ring_binding(name).is_some() {
                    return None;
                }
            }
            scope = scope.parent.as_deref()?;
        }
    }

    /// The ring that gives `name` its meaning here, and the variable's position unless it is in the field.
    pub fn ring_binding(&self, name: Symbol) -> Option<(Ring, Option<usize>)> {
        self.chain()
            .filter(|scope| scope.may_have(name))
            .take_while(|scope| !scope.has_own(name))
            .find_map(|scope| scope.own_ring_binding(name))
    }

    fn own_ring_binding(&self, name: Symbol) -> Option<(Ring, Option<usize>)> {
        let bound = self.ring.borrow();
        let bound = bound.as_ref()?;
        let position = bound.variables.get(&name).map(|variable| variable.position);
        let is_bound = position.is_some() || bound.elements.contains_key(&name);
        is_bound.then(|| (bound.ring.clone(), position))
    }

    /// The scope within the current body that has `name`.
    #[inline]
    pub fn owner(&self, name: Symbol) -> Option<&Scope> {
        let mut scope = self;
        while !scope.has_own(name) {
            if scope.kind == ScopeKind::Body {
                return None;
            }
            scope = scope.parent.as_deref()?;
        }
        Some(scope)
    }

    /// Binds a ring's variables in the nearest body, and returns the names whose values they displace.
    pub fn bind_ring(&self, ring: &Ring) -> Vec<Symbol> {
        let body = self.body();
        let variables = Variables::of(ring);
        let mut displaced: Vec<Symbol> = variables
            .names()
            .filter(|&name| body.has_own(name))
            .collect();
        displaced.sort_by_key(|name| (ring.position(name.as_str()), name.as_str()));
        body.names.borrow_mut().remove(&displaced);
        // A number that was adjoined keeps its value.
        if let Some(numbers) = ring.field().numbers() {
            displaced.retain(|name| {
                numbers
                    .generators
                    .iter()
                    .all(|number| number.text != name.as_str())
            });
        }
        let bits = variables
            .names()
            .fold(body.bits.get(), |bits, name| bits | name.bit());
        body.bits.set(bits);
        *body.ring.borrow_mut() = Some(Box::new(variables));
        displaced
    }

    /// Changes a value where it is, so that a list that nothing else holds is not copied.
    #[inline]
    pub fn modify<T>(&self, name: Symbol, change: impl FnOnce(&mut Value) -> T) -> Option<T> {
        let mut names = self.names.borrow_mut();
        names.slot(name).map(|slot| change(slot.settle()))
    }

    /// Adds polynomials of one ring to a polynomial of that ring, and tells whether `name` is one.
    pub fn accumulate(&self, name: Symbol, terms: &[Polynomial]) -> bool {
        let mut names = self.names.borrow_mut();
        let Some(slot) = names.slot(name) else {
            return false;
        };
        if let Slot::Ready(Value::Polynomial(f)) = slot {
            *slot = Slot::Growing(Box::new(Sum::new(f.clone())));
        }
        match slot {
            Slot::Growing(sum) if terms.iter().all(|term| term.ring() == sum.ring()) => {
                // Adding can be stopped, and the name must then keep its value.
                let mut grown = Sum::clone(sum);
                terms.iter().for_each(|term| grown.add(term.clone()));
                **sum = grown;
                true
            }
            _ => false,
        }
    }

    /// This scope's own definitions, by name.
    pub fn definitions(&self) -> Vec<(Symbol, Value)> {
        let mut names = self.names.borrow_mut();
        let slots = names.slots.iter_mut();
        let mut all: Vec<_> = slots
            .map(|(name, slot)| (*name, slot.settle().clone()))
            .collect();
        all.sort_by_key(|(name, _)| name.as_str());
        all
    }

    /// Every name that has a meaning here.
    pub fn visible_names(&self) -> Vec<Symbol> {
        let mut names = Vec::new();
        for scope in self.chain() {
            names.extend(scope.names.borrow().slots.iter().map(|&(name, _)| name));
            if let Some(bound) = &*scope.ring.borrow() {
                names.extend(bound.variables.keys());
            }
        }
        names.sort_by_key(|name: &Symbol| name.as_str());
        names
    }
}

/// The scopes of calls that have returned, so that the next call allocates nothing.
#[derive(Default)]
pub struct SpareScopes(Vec<Rc<Scope>>);

impl SpareScopes {
    const MOST: usize = 64;

    /// An empty body inside `parent`.
    #[inline]
    pub fn take(&mut self, parent: &Rc<Scope>) -> Rc<Scope> {
        let Some(mut spare) = self.0.pop() else {
            return Scope::new(ScopeKind::Body, Some(parent));
        };
        let scope = Rc::get_mut(&mut spare).expect("nothing else holds a spare scope");
        scope.parent = Some(parent.clone());
        spare
    }

    /// Keeps a body, unless a function that was made in it still holds it.
    #[inline]
    pub fn give(&mut self, mut body: Rc<Scope>) {
        let Some(scope) = Rc::get_mut(&mut body).filter(|_| self.0.len() < Self::MOST) else {
            return;
        };
        debug_assert!(scope.kind == ScopeKind::Body);
        let names = scope.names.get_mut();
        if names.slots.len() > FEW_NAMES {
            names.positions.clear();
        }
        names.slots.clear();
        *scope.ring.get_mut() = None;
        scope.bits.set(0);
        scope.parent = None;
        self.0.push(body);
    }
}
