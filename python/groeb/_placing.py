"""Finds a ring for the SymPy expressions that are given to a session, and names for their symbols."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sympy
from sympy.polys.polyutils import _sort_gens

from ._errors import Error, NotAlgebraicError
from ._from_sympy import Translation, field_code, number
from ._native import Engine, Handle
from ._scratch import compute


@dataclass
class Placed:
    values: list[Any]
    symbols: dict[str, sympy.Expr]
    """The session's names for symbols, with the new ones."""
    own_ring: Handle | None
    """The last ring that was made here."""


def place(expressions: list[Any], engine: Engine, symbols: Mapping[str, sympy.Expr], own_ring: Handle | None) -> Placed:
    translation = Translation(engine)
    numbers: list[Any] = []

    def code_of(item: Any) -> str:
        if isinstance(item, sympy.MatrixBase):
            return f"matrix({code_of(item.tolist())})"
        if isinstance(item, list | sympy.GroebnerBasis):
            return f"[{', '.join(map(code_of, item))}]"
        if isinstance(item, sympy.Tuple):
            return f"({''.join(code_of(entry) + ', ' for entry in item)})"
        if isinstance(item, sympy.Equality):
            return code_of(item.lhs - item.rhs)
        if isinstance(item, sympy.Expr) and item.is_number:
            numbers.append(number(item, engine))
            return f"n[{len(numbers)}]"
        return translation.code(item)

    code = code_of(expressions)
    if translation.radicals:
        radical = translation.radicals[0]
        hint = "groeb.solve takes roots and absolute values of unknowns"
        raise NotAlgebraicError(f"{radical} is no polynomial or fraction", hints=[hint], expression=radical)
    symbols = _named(translation.symbols, symbols, engine)
    if not translation.symbols:
        data = {"n": numbers, "p": translation.polynomials([]), "c": list(translation.constants.values())}
        return Placed(compute(engine, code, **data), symbols, own_ring)

    name_of = {symbol: name for name, symbol in symbols.items()}
    names = [name_of[symbol] for symbol in translation.symbols]
    constants = list(translation.constants.values())
    ring = engine.ring()
    if not _has_names(ring, names, engine):
        if constants or not _has_names(own_ring, names, engine):
            variables = [name_of[symbol] for symbol in _sort_gens(translation.symbols)]
            field = field_code(len(constants), parameters=0)
            own_ring = compute(engine, f"polyring({field}, v)", v=variables, c=constants)
        ring = own_ring
    polynomials = translation.polynomials(names)
    try:
        values = compute(engine, f"p = convert(p, R); {code}", R=ring, p=polynomials, c=constants, n=numbers)
    except Error as error:
        raise Error(error.message, hints=error.hints, kind=error.kind) from None
    return Placed(values, symbols, own_ring)


def _has_names(ring: Handle | None, names: list[str], engine: Engine) -> bool:
    code = "[str(v) for v in R.parameters] + [str(v) for v in R.vars]"
    return ring is not None and set(names) <= set(compute(engine, code, R=ring))


def _named(new: list[sympy.Expr], known: Mapping[str, sympy.Expr], engine: Engine) -> dict[str, sympy.Expr]:
    """Each symbol keeps its name if groeb can spell it and no other symbol has it."""
    symbols = dict(known)
    named = set(known.values())
    unnamed = [symbol for symbol in new if symbol not in named]
    for symbol in sorted(unnamed, key=lambda symbol: not str(symbol).isidentifier()):
        name = str(symbol)
        if not _is_name(name, engine):
            name = "s_" + re.sub(r"[^A-Za-z0-9]+", "_", name).strip("_")
        while name in symbols:
            name += "_"
        symbols[name] = symbol
    return symbols


def _is_name(name: str, engine: Engine) -> bool:
    try:
        compute(engine, "polyring(QQ, [name])", name=name)
    except (Error, UnicodeError):
        return False
    return True
