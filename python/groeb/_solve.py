"""`solve`, with the arguments of SymPy's and the result that it gives for `dict=True`."""

from collections.abc import Iterator
from typing import Any

import sympy
from sympy import Expr
from sympy.core.assumptions import check_assumptions
from sympy.core.relational import Relational

from ._errors import Error, NotAlgebraicError
from ._from_sympy import System, Translation
from ._scratch import scratch_engine
from ._to_sympy import Expressions

WITHOUT_EFFECT = {"check", "cubics", "dict", "manual", "quartics", "quintics", "rational", "simplify"}
"""SymPy's flags that choose a method or a form."""
SIGNS = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<=", "nonzero": "!="}


def solve(equations: Any, *unknowns: Any, real: bool = False, **flags: Any) -> list[dict[Expr, Expr]]:
    """Every solution of a system that has finitely many, exactly and once: the real ones first, then ascending.

    Args:
        equations: An expression that is to be zero, an `Eq`, an inequality, or a list of them. They may have
            fractions, square roots and absolute values. Floats are read as the decimals that they print as.
        unknowns: Symbols, or one list of them; by default all. Other symbols are parameters, and a `Note`
            tells what is assumed of them. An unknown's own assumptions, such as `positive`, are respected.
        real: Keeps real solutions only. So does an inequality, a root of an unknown or an absolute value.
        flags: SymPy's `dict`, `simplify`, `check` and the like, which have no effect.

    Returns:
        A dict for each solution, from the unknowns to numbers, radicals, `CRootOf` or `groeb.Root`.
    """
    if unexpected := set(flags) - WITHOUT_EFFECT:
        raise TypeError(f"solve() got an unexpected keyword argument {min(unexpected)!r}")
    wanted = list(dict.fromkeys(_flattened(unknowns)))
    for unknown in wanted:
        if not isinstance(unknown, Expr) or unknown.is_number:
            raise Error(f"{unknown} cannot be an unknown", hints=["write solve([f, g], [x, y])"])
    translation = Translation(scratch_engine(), wanted)
    conditions = [condition for item in _flattened(equations) for condition in _conditions(item, translation)]
    occurring = set(translation.symbols)
    variables = [unknown for unknown in wanted or sympy.ordered(occurring) if unknown in occurring]
    if not variables:
        return []
    # An assumption may be what leaves finitely many solutions.
    if len(variables) == len(occurring) and all(variable.is_real for variable in variables):
        real = True
        conditions += [sign for variable in variables for sign in _signs(variable, translation)]

    system = System(translation, variables)
    call = f"solve([{', '.join(conditions)}], R.vars{', real=true' if real else ''})"
    coordinates = system.formulas(f"[coordinate for s in {call} for coordinate in s.point]")
    values = map(Expressions(system.symbols).of, coordinates)
    points = zip(*[values] * len(variables), strict=True)
    solutions = [dict(zip(variables, point, strict=True)) for point in points]
    return [solution for solution in solutions if all(map(_may_be, solution.keys(), solution.values()))]


def _flattened(items: Any) -> Iterator[Any]:
    if isinstance(items, set | frozenset):
        items = list(sympy.ordered(items))
    if sympy.utilities.iterables.iterable(items) or isinstance(items, sympy.MatrixBase):
        for item in items:
            yield from _flattened(item)
    else:
        yield sympy.sympify(items)


def _conditions(item: Any, translation: Translation) -> Iterator[str]:
    if isinstance(item, sympy.And):
        for part in item.args:
            yield from _conditions(part, translation)
    elif isinstance(item, sympy.Equality) and isinstance(item.lhs, sympy.MatrixBase):
        for entry in item.lhs - item.rhs:
            yield from _conditions(entry, translation)
    elif isinstance(item, Relational):
        relation = "=" if isinstance(item, sympy.Equality) else item.rel_op
        yield f"{translation.code(item.lhs)} {relation} {translation.code(item.rhs)}"
    elif isinstance(item, sympy.logic.boolalg.BooleanAtom):
        # SymPy has already decided this one.
        yield f"{translation.code(sympy.Integer(not item))} = 0"
    elif isinstance(item, Expr | sympy.Poly):
        yield f"{translation.code(item)} = 0"
    else:
        hint = "solve each alternative by itself"
        raise NotAlgebraicError(f"{item} is no equation or inequality", hints=[hint], expression=item)


def _signs(variable: Expr, translation: Translation) -> list[str]:
    """The strongest condition on its sign that a real unknown was declared with, if any."""
    relations = [relation for name, relation in SIGNS.items() if getattr(variable, f"is_{name}")]
    return [f"{translation.code(variable)} {relation} 0" for relation in relations[:1]]


def _may_be(unknown: Expr, value: Expr) -> bool:
    assumed = {name: truth for name, truth in unknown.assumptions0.items() if name != "commutative"}
    if assumed.get("rational") and value.is_number and not value.is_Rational:
        return False
    return not assumed or check_assumptions(value, **assumed) is not False
