"""Roots of polynomials as SymPy expressions.

SymPy and groeb number the real roots of a polynomial alike. SymPy numbers the others by the rectangles that it
happens to isolate them in, so a `CRootOf` for one of those is found by comparing proved enclosures.
"""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy
from mpmath.libmp import prec_to_dps
from sympy import Expr

from ._output import Listener
from ._scratch import compute, scratch_engine

MOST_FOR_SYMPY = 8
"""Beyond this degree, SymPy takes seconds or hours to isolate or evaluate a root, so `Root` stands in."""
FIRST_DIGITS = 30
GUARD_DIGITS = 5

_X = sympy.Symbol("x")


class Root(Expr):  # type: ignore[misc]
    """`Root(coefficients, index)`: an exact root of a polynomial, for where `CRootOf` will not do.

    The coefficients are from the constant up, and may have parameters. The index counts from zero: the real
    roots first, ascending, then the others by real and imaginary part. Once `subs` has made the coefficients
    numbers, it becomes a radical or a `CRootOf` if its degree is low. `evalf` has groeb find proved digits.
    """

    __module__ = "groeb"
    is_commutative = True

    def __new__(cls, coefficients: Iterable[Any], index: int) -> Any:
        polynomial = sympy.Tuple(*coefficients)
        if not 0 <= index < len(polynomial) - 1:
            raise IndexError(f"a polynomial of degree {len(polynomial) - 1} has no root {index}")
        if not all(c.is_number for c in polynomial):
            return _unevaluated(polynomial, sympy.Integer(index))
        return _evaluated(polynomial, int(index))

    @property
    def coefficients(self) -> tuple[Expr, ...]:
        return tuple(self.args[0])

    @property
    def index(self) -> int:
        return int(self.args[1])

    @property
    def is_number(self) -> bool:
        return all(c.is_Integer for c in self.coefficients)

    def _integers(self) -> tuple[int, ...]:
        return tuple(c.p for c in self.coefficients)

    def _eval_evalf(self, prec: int) -> Expr | None:
        if not self.is_number:
            return None
        # Asking in steps lets the roots of one polynomial share a computation.
        digits = FIRST_DIGITS * 2 ** max(0, math.ceil(math.log2((prec_to_dps(prec) + GUARD_DIGITS) / FIRST_DIGITS)))
        box = _boxes(self._integers(), digits)[self.index]
        real, imaginary = (sympy.Float(sympy.Rational(part), precision=prec) for part in (box.real, box.imaginary))
        return real + imaginary * sympy.I

    def _eval_is_extended_real(self) -> bool | None:
        return _boxes(self._integers(), FIRST_DIGITS)[self.index].imaginary == 0 if self.is_number else None

    def _eval_is_algebraic(self) -> bool | None:
        return self.is_number or None

    def _eval_is_rational(self) -> bool | None:
        return False if self.is_number else None

    def _eval_subs(self, old: Expr, new: Expr) -> Expr | None:
        return self if self.is_number else None

    def doit(self, **hints: Any) -> Expr:
        return self

    def __reduce_ex__(self, protocol: object) -> tuple[Any, ...]:
        return _unevaluated, self.args

    def _latex(self, printer: Any) -> str:
        variable = sympy.Dummy("z")
        polynomial = sympy.Add(*(c * variable**k for k, c in enumerate(self.coefficients)))
        return rf"\operatorname{{Root}}\left({printer._print(polynomial)}, {self.index}\right)"


@functools.lru_cache(maxsize=4096)
def _evaluated(coefficients: sympy.Tuple, index: int) -> Expr:
    """SymPy rebuilds expressions all the time, so this is remembered."""
    from ._from_sympy import number
    from ._to_sympy import Expressions

    engine = scratch_engine()
    values = [number(c, engine) for c in coefficients]
    [formula] = engine.formulas("[roots(a)[k]]", {"a": values, "k": index + 1}, Listener())
    return Expressions({}).of(formula)


def _unevaluated(coefficients: sympy.Tuple, index: sympy.Integer) -> Root:
    """If the coefficients are numbers, they are the coprime integers of an irreducible polynomial."""
    result: Root = Expr.__new__(Root, coefficients, index)
    return result


@dataclass(frozen=True)
class _Box:
    """A complex number whose parts are each rounded to so many significant digits."""

    real: Fraction
    imaginary: Fraction
    digits: int

    @property
    def radius(self) -> Fraction:
        return (abs(self.real) + abs(self.imaginary)) / Fraction(10) ** (self.digits - 1)

    def meets(self, real: tuple[Fraction, Fraction], imaginary: tuple[Fraction, Fraction]) -> bool:
        sides = [(self.real, real), (self.imaginary, imaginary)]
        return all(low - self.radius <= centre <= high + self.radius for centre, (low, high) in sides)


@functools.lru_cache(maxsize=128)
def _boxes(integers: tuple[int, ...], digits: int) -> list[_Box]:
    """The roots in groeb's order."""
    code = "[[re(z) + 0, im(z) + 0] for z in approx(roots(a), digits)]"
    parts = compute(scratch_engine(), code, a=integers, digits=digits)
    return [_Box(Fraction(real), Fraction(imaginary), digits) for real, imaginary in parts]


def _fraction(number: Any) -> Fraction:
    return Fraction(int(number.numerator), int(number.denominator))


def position_of(number: Expr, integers: tuple[int, ...]) -> int:
    """Where groeb lists a number among the roots of its minimal polynomial."""
    for digits in (FIRST_DIGITS * 2**k for k in itertools.count()):
        value = number.evalf(digits + GUARD_DIGITS, strict=True)
        real, imaginary = (_fraction(sympy.Rational(part)) for part in value.as_real_imag())
        error = _Box(real, imaginary, digits).radius
        sides = (real - error, real + error), (imaginary - error, imaginary + error)
        near = [k for k, box in enumerate(_boxes(integers, digits)) if box.meets(*sides)]
        if len(near) <= 1:
            return near[0]
    raise AssertionError("the loop is endless")


def root(coefficients: tuple[tuple[int, int], ...], index: int) -> Expr:
    """A root of a monic irreducible polynomial, whose coefficients are numerators and denominators."""
    if len(coefficients) == 3:
        constant, linear, _ = (sympy.Rational(*c) for c in coefficients)
        return -linear / 2 + (2 * index - 1) * sympy.sqrt(linear**2 / 4 - constant)
    integers = _cleared(coefficients)
    degree = len(integers) - 1
    is_binomial = not any(integers[1:-1])
    if is_binomial and (degree % 2 == 1 or integers[0] < 0) and index < 2 - degree % 2:
        size = sympy.root(sympy.Rational(abs(integers[0]), integers[-1]), degree)
        return size * (-sympy.sign(integers[0]) if degree % 2 == 1 else 2 * index - 1)
    if degree > MOST_FOR_SYMPY:
        return _unevaluated(_tuple(integers), sympy.Integer(index))
    return _as_sympy_lists_them(integers, index)


@functools.lru_cache(maxsize=128)
def _cleared(coefficients: tuple[tuple[int, int], ...]) -> tuple[int, ...]:
    common = math.lcm(*(denominator for _, denominator in coefficients))
    return tuple(numerator * (common // denominator) for numerator, denominator in coefficients)


@functools.lru_cache(maxsize=128)
def _tuple(integers: tuple[int, ...]) -> sympy.Tuple:
    return sympy.Tuple(*integers)


def _as_sympy_lists_them(integers: tuple[int, ...], index: int) -> Expr:
    polynomial = sympy.PurePoly(integers[::-1], _X)
    others = [k for k, box in enumerate(_boxes(integers, FIRST_DIGITS)) if box.imaginary != 0]
    # Both list the lower of two conjugates first.
    if index not in others or len(others) == 2:
        return sympy.CRootOf(polynomial, index)
    candidates = [sympy.CRootOf(polynomial, k) for k in others]
    digits = FIRST_DIGITS
    while True:
        box = _boxes(integers, digits)[index]
        candidates = [candidate for candidate in candidates if box.meets(*_rectangle(candidate))]
        if len(candidates) <= 1:
            return candidates[0]
        digits += digits // 4
        for candidate in candidates:
            bare = candidate.as_coeff_Mul()[1]
            bare._set_interval(bare._get_interval().refine())


def _rectangle(multiple: Expr) -> list[tuple[Fraction, Fraction]]:
    """The sides of SymPy's enclosure of a positive multiple of a `CRootOf` that is not real."""
    scale, bare = multiple.as_coeff_Mul()
    around = bare._get_interval()
    sides = [(around.ax, around.bx), (around.ay, around.by)]
    return [(_fraction(scale) * _fraction(low), _fraction(scale) * _fraction(high)) for low, high in sides]
