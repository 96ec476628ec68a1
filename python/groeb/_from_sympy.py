"""SymPy expressions as input for groeb.

The sums of plain terms in an expression, and its irrational numbers, cross as data. What joins them becomes code
that has only operators, exponents and positions in those two lists. So nothing of a symbol's name is ever parsed,
and groeb does all the expanding.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy
from sympy import Expr

from ._errors import Error, NotAlgebraicError
from ._native import Engine, Polynomials
from ._output import Listener
from ._roots import Root, position_of
from ._scratch import compute
from ._to_sympy import Formula

LARGEST_EXPONENT = 2**31 - 1


@dataclass(slots=True)
class _Term:
    powers: list[tuple[int, int]]
    """Each the position of a symbol, and its exponent."""
    numerator: int = 1
    denominator: int = 1


class Translation:
    """Some expressions that belong together.

    Their code refers to `p`, the `polynomials` converted to the ring that is wanted, and to `c`, the `constants`.
    """

    def __init__(self, engine: Engine, atoms: Iterable[Expr] = ()) -> None:
        """`atoms` count as symbols even if they are none, such as `sin(t)`."""
        self.engine = engine
        self.symbols: list[Expr] = []
        """Those that occur."""
        self.constants: dict[Expr, Any] = {}
        """The irrational numbers that occur, with their values."""
        self.quotients: list[Expr] = []
        self.radicals: list[Expr] = []
        """The roots and absolute values of expressions in the symbols."""
        self.has_fractions = False
        self._atoms = set(atoms)
        self._powers: dict[Expr, tuple[int, int]] = {}
        self._sums: list[list[_Term]] = []

    def code(self, expression: Expr) -> str:
        if isinstance(expression, sympy.Poly):
            return self._poly(expression)
        groups: dict[tuple[Expr, ...], list[_Term]] = {}
        for summand in self._parts(expression, sympy.Add):
            term, others = self._split(summand)
            groups.setdefault(others, []).append(term)
        products = ("*".join([self._sum(terms), *map(self._factor, others)]) for others, terms in groups.items())
        return " + ".join(products)

    def polynomials(self, names: list[str]) -> Polynomials | list[Fraction]:
        """In a ring over QQ whose variables, with these names, stand for the `symbols`. If there is none, numbers."""
        if not names:
            return [sum((Fraction(t.numerator, t.denominator) for t in terms), Fraction()) for terms in self._sums]

        def dense(term: _Term) -> tuple[list[int], int, int]:
            exponents = [0] * len(self.symbols)
            for position, exponent in term.powers:
                exponents[position] += exponent
            return exponents, term.numerator, term.denominator

        return Polynomials(names, [[dense(term) for term in terms] for terms in self._sums])

    def _parts(self, expression: Expr, operation: type) -> tuple[Expr, ...]:
        is_split = isinstance(expression, operation) and expression not in self._atoms
        return tuple(expression.args) if is_split else (expression,)

    def _sum(self, terms: list[_Term]) -> str:
        self._sums.append(terms)
        self.has_fractions |= any(term.denominator != 1 for term in terms)
        return f"p[{len(self._sums)}]"

    def _poly(self, poly: sympy.Poly) -> str:
        if not (poly.domain.is_ZZ or poly.domain.is_QQ) or not all(map(self._is_symbol, poly.gens)):
            return self.code(poly.as_expr())
        occurring = [(k, self._position(gen)) for k, gen in enumerate(poly.gens) if poly.degree(k) > 0]
        terms = [
            _Term([(position, exponents[k]) for k, position in occurring], int(c.numerator), int(c.denominator))
            for exponents, c in poly.as_dict(native=True).items()
        ]
        return self._sum(terms)

    def _is_symbol(self, expression: Expr) -> bool:
        return expression in self._atoms or (expression.is_symbol and expression.is_commutative)

    def _position(self, symbol: Expr) -> int:
        if symbol not in self._powers:
            self._powers[symbol] = (len(self.symbols), 1)
            self.symbols.append(symbol)
        return self._powers[symbol][0]

    def _split(self, product: Expr) -> tuple[_Term, tuple[Expr, ...]]:
        """A plain term, and the other factors."""
        term = _Term([])
        others = []
        for factor in self._parts(product, sympy.Mul):
            if factor.is_Rational or factor.is_Float:
                number = _rational(factor)
                term.numerator *= number.p
                term.denominator *= number.q
            elif power := self._powers.get(factor) or self._plain_power(factor):
                term.powers.append(power)
            else:
                others.append(factor)
        return term, tuple(others)

    def _plain_power(self, factor: Expr) -> tuple[int, int] | None:
        if self._is_symbol(factor):
            return self._position(factor), 1
        is_natural = factor.is_Pow and factor.exp.is_Integer and 0 < factor.exp.p <= LARGEST_EXPONENT
        if is_natural and self._is_symbol(factor.base):
            self._powers[factor] = (self._position(factor.base), factor.exp.p)
        return self._powers.get(factor)

    def _factor(self, factor: Expr) -> str:
        if not isinstance(factor, Expr):
            raise _not_algebraic(factor)
        if factor.is_Add or factor.is_Mul:
            return f"({self.code(factor)})"
        if factor.is_number and not (factor.is_Pow and factor.exp.is_Integer):
            if factor not in self.constants:
                self.constants[factor] = number(factor, self.engine)
            return f"c[{list(self.constants).index(factor) + 1}]"
        if isinstance(factor, sympy.Abs):
            self.radicals.append(factor)
            return f"abs({self.code(factor.args[0])})"
        if factor.is_Pow and (factor.exp.is_Rational or factor.exp.is_Float):
            exponent = _rational(factor.exp)
            if exponent.q > 1:
                self.radicals.append(factor)
            elif exponent.p < 0:
                self.quotients.append(factor)
            return _power(f"({self.code(factor.base)})", exponent)
        raise _not_algebraic(factor)


def _rational(number: Expr) -> sympy.Rational:
    """A float is the decimal that it prints as."""
    return number if number.is_Rational else sympy.Rational(str(number))


def _power(base: str, exponent: sympy.Rational) -> str:
    index = exponent.q
    while index % 2 == 0:
        base = f"sqrt({base})"
        index //= 2
    if index > 1:
        base = f"({base}^(1/{index}))"
    power = base if abs(exponent.p) == 1 else f"{base}^{abs(exponent.p)}"
    return power if exponent.p >= 0 else f"(1/{power})"


def _not_algebraic(expression: Expr) -> NotAlgebraicError:
    hint = "replace it by a new symbol, with an equation for that if there is one, such as s**2 + c**2 - 1"
    return NotAlgebraicError(f"{expression} is not algebraic", hints=[hint], expression=expression)


def number(expression: Expr, engine: Engine) -> Any:
    """The value of an expression without symbols."""
    if expression.is_Rational or expression.is_Float:
        rational = _rational(expression)
        return Fraction(rational.p, rational.q)
    if expression is sympy.I:
        return compute(engine, "sqrt(-1)")
    if expression.is_Add or expression.is_Mul:
        parts = [number(part, engine) for part in expression.args]
        operator = " + " if expression.is_Add else "*"
        return compute(engine, operator.join(f"a[{k + 1}]" for k in range(len(parts))), a=parts)
    if isinstance(expression, sympy.Abs):
        return compute(engine, "abs(a)", a=number(expression.args[0], engine))
    if expression.is_Pow and expression.exp.is_Rational:
        # Of other roots, groeb knows no principal one.
        if expression.exp.q.bit_count() == 1 or expression.base.is_positive:
            return compute(engine, _power("a", expression.exp), a=number(expression.base, engine))
        number(expression.base, engine)
    if isinstance(expression, Root):
        coefficients = [number(c, engine) for c in expression.coefficients]

        return compute(engine, "roots(a)[k]", a=coefficients, k=expression.index + 1)
    try:
        polynomial = sympy.minimal_polynomial(expression, polys=True)
    except (sympy.polys.polyerrors.BasePolynomialError, NotImplementedError):
        raise _not_algebraic(expression) from None
    integers = tuple(int(c) for c in reversed(polynomial.clear_denoms()[1].all_coeffs()))
    return compute(engine, "roots(a)[k]", a=integers, k=position_of(expression, integers) + 1)


class System:
    """A translation in a ring of its own. Its names are made up, and are changed back in what groeb says."""

    def __init__(self, translation: Translation, variables: Iterable[Expr]) -> None:
        self._translation = translation
        self._variables = list(variables)
        unknown = set(self._variables)
        self.parameters = [symbol for symbol in translation.symbols if symbol not in unknown]
        self._names = {symbol: f"v{k}_" for k, symbol in enumerate([*self._variables, *self.parameters])}
        self.symbols = {name: symbol for symbol, name in self._names.items()}

    def formulas(self, code: str, *, order: str = "grevlex", modulus: int | None = None) -> list[Formula]:
        """The entries of the list that some code gives. In it the ring is current, and is called `R`."""
        translation = self._translation
        field = field_code(len(translation.constants), len(self.parameters), "GF(m)" if modulus else "QQ")
        data = {
            "p": translation.polynomials([self._names[symbol] for symbol in translation.symbols]),
            "c": list(translation.constants.values()),
            "a": [self._names[symbol] for symbol in self.parameters],
            "v": [self._names[symbol] for symbol in self._variables],
            "m": modulus,
        }
        code = f"R = polyring({field}, v, {order}); use R; p = convert(p, R); {code}"
        try:
            return translation.engine.formulas(code, data, _Renaming(self))
        except Error as error:
            # Its place, and what a hint quotes, are in code that the user has never seen.
            hints = [self.renamed(hint) for hint in error.hints if "p[" not in hint]
            if "infinitely many" in error.message:
                hints = ["add an equation, or list fewer unknowns to get them in terms of the other symbols"]
            raise Error(self.renamed(error.message), hints=hints, kind=error.kind) from None

    def renamed(self, text: str) -> str:
        return re.sub(r"\bv\d+_\b", lambda name: str(self.symbols.get(name[0], name[0])), text)


def field_code(constants: int, parameters: int, base: str = "QQ") -> str:
    """The field with the numbers in the list `c`, and with the parameters that the list `a` names."""
    additions = [f"c[{k + 1}]" for k in range(constants)] + [f"a[{k + 1}]" for k in range(parameters)]
    return f"{base}({', '.join(additions)})" if additions else base


class _Renaming(Listener):
    def __init__(self, system: System) -> None:
        super().__init__()
        self._system = system

    def note(self, note: str) -> None:
        super().note(self._system.renamed(note))
