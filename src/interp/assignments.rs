//! Gives values to names, and to parts of lists and records.

use super::loops::require_length;
use super::{Flow, Interpreter, integers};
use crate::engine::stack;
use crate::syntax::tree::{Expr, Kind, Operator};
use crate::syntax::{Span, Symbol};
use crate::value::{Failure, Outcome, Scope, Value};
use smallvec::SmallVec;
use std::rc::Rc;

/// Values are printed, compared and dropped recursively, so their nesting is bounded.
const MAX_VALUE_DEPTH: usize = 20_000;
/// The most stack that one level of such a recursion takes.
const STACK_PER_LEVEL: usize = 3 << 10;
/// No stack is too small for this many levels.
const SAFE_VALUE_DEPTH: usize = 64;

/// The way to a part of a value, as [`Value::replace`] takes it.
type Path = SmallVec<[Value; 2]>;

/// A name, and the scope that has it.
#[derive(Clone, Copy)]
struct Holder<'a> {
    name: Symbol,
    owner: &'a Scope,
}

impl Holder<'_> {
    fn modify<T>(self, change: impl FnOnce(&mut Value) -> T) -> T {
        self.owner
            .modify(self.name, change)
            .unwrap_or_else(|| unreachable!("{} was found in this scope", self.name))
    }
}

#[inline]
pub fn admit_depth(depth: usize) -> Outcome<()> {
    if depth <= SAFE_VALUE_DEPTH {
        return Ok(());
    }
    let limit = MAX_VALUE_DEPTH.min(stack::headroom() / STACK_PER_LEVEL);
    if depth <= limit {
        return Ok(());
    }
    Err(Failure::new(format!(
        "lists are nested more than {limit} deep"
    )))
}

fn require_free(name: Symbol, scope: &Scope) -> Outcome<()> {
    let Some((ring, _)) = scope.ring_binding(name) else {
        return Ok(());
    };
    Err(Failure::new(format!("{name} belongs to the ring {ring}, so it cannot be given a value"))
        .hint(format!("choose another name; to put a value in its place, write subs(f, {name}=3); an equation goes inside a list: [{name} = 3]")))
}

impl Interpreter {
    #[inline]
    pub(super) fn define(
        &self,
        name: Symbol,
        value: Value,
        span: Span,
        scope: &Scope,
    ) -> Outcome<()> {
        admit_depth(value.depth())?;
        let owner = match scope.owner(name) {
            Some(owner) => owner,
            None => {
                require_free(name, scope).map_err(|failure| failure.at(span))?;
                scope.body()
            }
        };
        owner.define(name, value);
        Ok(())
    }

    /// Defines a name from outside any code.
    pub fn define_global(&self, name: Symbol, value: Value) -> Outcome<()> {
        require_free(name, &self.globals)?;
        self.globals.define(name, value);
        Ok(())
    }

    /// `target = value`.
    #[inline(never)]
    pub(super) fn assignment(
        &mut self,
        target: &Expr,
        value: &Expr,
        scope: &Rc<Scope>,
    ) -> Flow<()> {
        let value = match (integers::evaluate(value, scope), &target.kind, &value.kind) {
            (Some(integer), ..) => integer.into(),
            (_, Kind::Name(name), Kind::Chain(first, rest))
                if first.as_name() == Some(*name) && scope.owner(*name).is_some() =>
            {
                let steps = rest.iter().map(|(operator, operand)| (*operator, operand));
                return self.update_by_steps(target, steps, scope);
            }
            (_, Kind::Tuple(parts), Kind::Tuple(entries)) if parts.len() == entries.len() => {
                let mut values = SmallVec::<[Value; 4]>::new();
                for entry in entries {
                    values.push(self.eval(entry, scope)?);
                }
                return self.assign_each(parts, &values, scope);
            }
            _ => self.eval(value, scope)?,
        };
        self.assign(target, value, scope)
    }

    #[inline(always)]
    fn assign(&mut self, target: &Expr, value: Value, scope: &Rc<Scope>) -> Flow<()> {
        match &target.kind {
            Kind::Name(name) => Ok(self.define(*name, value, target.span, scope)?),
            _ => self.assign_to_parts(target, value, scope),
        }
    }

    fn assign_to_parts(&mut self, target: &Expr, value: Value, scope: &Rc<Scope>) -> Flow<()> {
        if let Kind::Tuple(parts) | Kind::List(parts) = &target.kind {
            require_length(&value, parts.len())?;
            return self.assign_each(parts, &value.items()?, scope);
        }
        let mut path = Path::new();
        self.place(target, &mut path, scope)?;
        admit_depth(value.depth() + path.len())?;
        let replaced = self
            .holder(target, scope)?
            .modify(|whole| whole.replace(&path, value));
        Ok(replaced.map_err(|failure| failure.at(target.span))?)
    }

    /// No name changes if one of them cannot.
    fn assign_each(&mut self, targets: &[Expr], values: &[Value], scope: &Rc<Scope>) -> Flow<()> {
        for target in targets {
            if let Some(name) = target.as_name() {
                require_free(name, scope).map_err(|failure| failure.at(target.span))?;
            }
        }
        for (target, value) in targets.iter().zip(values) {
            self.assign(target, value.clone(), scope)?;
        }
        Ok(())
    }

    /// Evaluates the indices and fields of `target`, from the left.
    fn place(&mut self, target: &Expr, path: &mut Path, scope: &Rc<Scope>) -> Flow<()> {
        match &target.kind {
            Kind::Index(whole, indices) => {
                self.place(whole, path, scope)?;
                for index in indices {
                    path.push(self.eval(index, scope)?);
                }
            }
            Kind::Field(whole, field) => {
                self.place(whole, path, scope)?;
                path.push(field.as_str().into());
            }
            _ => {}
        }
        Ok(())
    }

    /// The name that `target` changes a part of. Since any evaluation may remove a name, none may
    /// come between this and the change.
    #[inline]
    fn holder<'a>(&mut self, mut target: &Expr, scope: &'a Scope) -> Outcome<Holder<'a>> {
        while let Kind::Index(whole, _) | Kind::Field(whole, _) = &target.kind {
            target = whole;
        }
        if let Some(name) = target.as_name()
            && let Some(owner) = scope.owner(name)
        {
            return Ok(Holder { name, owner });
        }
        Err(self.unassignable(target, scope).at(target.span))
    }

    #[cold]
    fn unassignable(&mut self, target: &Expr, scope: &Scope) -> Failure {
        match target.kind {
            Kind::Name(name) => {
                let found =
                    require_free(name, scope).and_then(|()| self.look_up(name, target.span, scope));
                found.err().unwrap_or_else(|| {
                    Failure::new(format!("{name} was made outside this function or script, so it cannot be changed here"))
                        .hint(format!("return the new value, or start with a copy: {name} = {name}"))
                })
            }
            Kind::Call(..) => Failure::new("a call cannot be given a value").hint(format!(
                "a function is written fn {} {{ ... }}",
                self.text_at(target.span)
            )),
            _ => Failure::new("only a name, or a part of a list or record, can be given a value")
                .hint("compare with ==; an equation goes in a call, as in solve(x^2 = 1)"),
        }
    }

    /// `target += operand` and the like.
    #[inline(never)]
    pub(super) fn update(
        &mut self,
        target: &Expr,
        operator: Operator,
        operand: &Expr,
        scope: &Rc<Scope>,
    ) -> Flow<()> {
        if let Some(b) = integers::evaluate(operand, scope)
            && let Some(a) = integers::evaluate(target, scope)
            && let Some(result) = integers::apply(a, operator, b)
        {
            return match target.kind {
                Kind::Name(name) => {
                    self.holder(target, scope)?
                        .owner
                        .define(name, result.into());
                    Ok(())
                }
                _ => self.assign_to_parts(target, result.into(), scope),
            };
        }
        self.update_by_steps(target, [(operator, operand)].into_iter(), scope)
    }

    /// Adding to a list or a polynomial takes time only for what is added.
    #[inline(never)]
    fn update_by_steps<'a>(
        &mut self,
        target: &Expr,
        written: impl ExactSizeIterator<Item = (Operator, &'a Expr)>,
        scope: &Rc<Scope>,
    ) -> Flow<()> {
        let mut path = Path::new();
        self.place(target, &mut path, scope)?;
        let is_alone = written.len() == 1;
        let mut steps = SmallVec::<[(Operator, Value); 2]>::new();
        for (operator, operand) in written {
            let value = match &operand.kind {
                // One entry is appended without being made a list first.
                Kind::List(entries)
                    if is_alone && operator == Operator::Add && entries.len() == 1 =>
                {
                    let entry = [self.eval(&entries[0], scope)?];
                    if self.append(target, &path, &entry, scope)? {
                        return Ok(());
                    }
                    Value::list(entry)
                }
                _ => self.eval(operand, scope)?,
            };
            steps.push((operator, value));
        }
        if let [(Operator::Add, Value::List(more))] = &steps[..]
            && self.append(target, &path, &more.items, scope)?
        {
            return Ok(());
        }
        let holder = self.holder(target, scope)?;
        if path.is_empty() && accumulate(holder, &steps) {
            return Ok(());
        }
        let mut value = holder.modify(|whole| whole.clone());
        for step in &path {
            value = match step {
                Value::Text(field) => value.field(field)?,
                index => value.index(std::slice::from_ref(index))?,
            };
        }
        for (operator, operand) in &steps {
            value = value.apply(*operator, operand, &self.monitor)?;
        }
        admit_depth(value.depth() + path.len())?;
        Ok(holder.modify(|whole| whole.replace(&path, value))?)
    }

    /// Appends to the list that `path` leads to, and tells whether it is one.
    fn append(
        &mut self,
        target: &Expr,
        path: &[Value],
        more: &[Value],
        scope: &Scope,
    ) -> Outcome<bool> {
        let deepest = more.iter().map(Value::depth).max().unwrap_or(0);
        admit_depth(deepest + 1 + path.len())?;
        let holder = self.holder(target, scope)?;
        holder.modify(|whole| whole.append_at(path, more, &self.monitor))
    }
}

/// Adds polynomials to a polynomial, and tells whether that is what the steps do.
fn accumulate(holder: Holder, steps: &[(Operator, Value)]) -> bool {
    let mut terms = Vec::new();
    for step in steps {
        terms.push(match step {
            (Operator::Add, Value::Polynomial(f)) => (**f).clone(),
            (Operator::Subtract, Value::Polynomial(f)) => f.neg(),
            _ => return false,
        });
    }
    holder.owner.accumulate(holder.name, &terms)
}
