"""groeb's formulas as SymPy expressions. `_native.pyi` describes their form."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import sympy
from sympy import Expr

from ._roots import Root, root

Formula: TypeAlias = tuple[Any, ...]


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
        powers: dict[tuple[int, int], Expr] = {}
        summands = []
        for exponents, coefficient in terms:
            factors = [self.of(coefficient)]
            for position, exponent in enumerate(exponents):
                if exponent:
                    if (position, exponent) not in powers:
                        powers[position, exponent] = self.of(bases[position]) ** exponent
                    factors.append(powers[position, exponent])
            summands.append(sympy.Mul(*factors))
        return sympy.Add(*summands)

    @staticmethod
    def _quotient(numerator: Expr, denominator: Expr) -> Expr:
        """With integers below, as people write it."""
        scale = denominator.as_content_primitive()[0]
        return (numerator / scale) / (denominator / scale)

    def _root(self, coefficients: tuple[Formula, ...], index: int) -> Expr:
        if all(c[0] == "number" for c in coefficients):
            return root(tuple((c[1], c[2]) for c in coefficients), index)
        return Root([self.of(c) for c in coefficients], index)
