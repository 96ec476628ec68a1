"""groeb's formulas as SymPy expressions. `_native.pyi` describes their form."""

import functools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import sympy
from sympy import Expr

from ._roots import Root, root

Formula: TypeAlias = tuple[Any, ...]

_AS_SYMPY_SORTS = functools.cmp_to_key(sympy.Basic.compare)


class Products:
    """Products of powers of some expressions, each made once."""

    def __init__(self, bases: Sequence[Expr]) -> None:
        self._bases = bases
        self._powers: dict[tuple[int, int], Expr] = {}
        self._monomials: dict[tuple[int, ...], list[Expr]] = {}

    def powers(self, exponents: tuple[int, ...]) -> list[Expr]:
        keys = [(position, exponent) for position, exponent in enumerate(exponents) if exponent]
        for position, exponent in keys:
            if (position, exponent) not in self._powers:
                self._powers[position, exponent] = self._bases[position] ** exponent
        return [self._powers[key] for key in keys]

    def plain_sum(self, terms: Iterable[tuple[tuple[int, ...], sympy.Rational]]) -> Expr:
        """For bases that are different symbols, and terms with different exponents and no zero coefficient.

        Nothing can then combine, so sorting alone gives SymPy's form, many times faster than `Mul` and `Add` do.
        """
        constant = []
        summands = []
        for exponents, coefficient in terms:
            if exponents not in self._monomials:
                self._monomials[exponents] = sorted(self.powers(exponents), key=_AS_SYMPY_SORTS)
            factors = self._monomials[exponents]
            if not factors:
                constant.append(coefficient)
            else:
                factors = factors if coefficient is sympy.S.One else [coefficient, *factors]
                summands.append(sympy.Mul._from_args(factors, is_commutative=True))
        summands.sort(key=_AS_SYMPY_SORTS)
        return sympy.Add._from_args(constant + summands, is_commutative=True)


class Expressions:
    def __init__(self, symbols: Mapping[str, Expr], numbers: Mapping[Formula, Expr] | None = None) -> None:
        """`symbols` are for some of groeb's names, and `numbers` are known forms of some roots."""
        self._symbols = symbols
        self._roots = dict(numbers or {})

    def of(self, formula: Formula) -> Expr:
        match formula:
            case ("number", numerator, denominator):
                return sympy.Rational(numerator, denominator)
            case ("name", name):
                return self._symbols[name] if name in self._symbols else sympy.Symbol(name)
            case ("polynomial", bases, terms):
                return self._polynomial(bases, terms)
            case ("quotient", numerator, denominator):
                return self._quotient(self.of(numerator), self.of(denominator))
            case ("sqrt", radicand):
                return sympy.sqrt(self.of(radicand))
            case ("root", coefficients, index):
                if formula not in self._roots:
                    self._roots[formula] = self._root(coefficients, index)
                return self._roots[formula]
        raise NotImplementedError(f"a formula of the kind {formula[0]}")

    def _polynomial(self, bases: tuple[Formula, ...], terms: tuple[Any, ...]) -> Expr:
        is_plain = all(base[0] == "name" for base in bases) and all(c[0] == "number" for _, c in terms)
        expressions = [self.of(base) for base in bases]
        products = Products(expressions)
        if is_plain and all(base.is_Symbol for base in expressions) and len(set(expressions)) == len(bases):
            return products.plain_sum((exponents, self.of(c)) for exponents, c in terms)
        return sympy.Add(*(sympy.Mul(self.of(c), *products.powers(exponents)) for exponents, c in terms))

    @staticmethod
    def _quotient(numerator: Expr, denominator: Expr) -> Expr:
        """With integers below, as people write it."""
        scale = denominator.as_content_primitive()[0]
        return (numerator / scale) / (denominator / scale)

    def _root(self, coefficients: tuple[Formula, ...], index: int) -> Expr:
        if all(c[0] == "number" for c in coefficients):
            return root(tuple((c[1], c[2]) for c in coefficients), index)
        return Root([self.of(c) for c in coefficients], index)
