"""Values of groeb as Python objects, and Python's own data as values of groeb."""

from __future__ import annotations

import math
import numbers
import sys
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ._errors import Error
from ._native import Engine, Handle
from ._output import NOTEBOOK_WIDTH, Listener
from ._scratch import compute, scratch_engine

_COLLECTIONS = ("basis", "matrix", "point set", "staircase", "list", "tuple")
_PICTURES = ("point set", "staircase")
_MOST_DRAWN = 2000
_FLOAT_DIGITS = 25


class Value:
    """A value that Python has no type for: a polynomial, an ideal, a matrix, an algebraic number and so on.

    It never changes, outlives its session, can be given to any other, and pickles.
    """

    __module__ = "groeb"
    __slots__ = ("_handle", "_symbols")

    def __init__(self, handle: Handle, symbols: Mapping[str, Any]) -> None:
        self._handle = handle
        self._symbols = symbols
        """The SymPy symbols that some of groeb's names stand for."""

    @property
    def kind(self) -> str:
        """What groeb's `type` says, such as "polynomial" or "point set"."""
        return self._handle.kind

    def latex(self) -> str:
        """For math mode."""
        return self._handle.latex()

    def export(self, extension: str) -> str:
        """What `write` would put in a file with this extension, such as "svg", "json" or "gb"."""
        return self._handle.export(extension)

    def to_sympy(self) -> Any:
        """An expression or a `Matrix`; for a basis, an ideal or points, a list of them."""
        import sympy

        from ._to_sympy import Expressions

        if self.kind == "ideal":
            return to_sympy(self._compute("[f for f in gens(value)]"))
        if self.kind == "matrix":
            return sympy.Matrix(to_sympy(list(self)))
        if self.kind in _COLLECTIONS:
            return to_sympy(list(self))
        return Expressions(self._symbols).of(self._handle.formula())

    def _sympy_(self) -> Any:
        return self.to_sympy()

    def _compute(self, code: str, **names: Any) -> Any:
        result = self._handle.compute(code, {"value": self._handle, **names}, Listener())
        return from_native(result, self._symbols)

    def __repr__(self) -> str:
        return self._handle.text()

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(self._handle.layout(NOTEBOOK_WIDTH))

    def _repr_latex_(self) -> str | None:
        return self._handle.bundle(NOTEBOOK_WIDTH).get("text/latex")

    def _repr_html_(self) -> str | None:
        return None if self._repr_svg_() else self._handle.bundle(NOTEBOOK_WIDTH).get("text/html")

    def _repr_svg_(self) -> str | None:
        try:
            return self.export("svg") if self.kind in _PICTURES and len(self) <= _MOST_DRAWN else None
        except Error:
            # There are too many variables for a picture.
            return None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Value):
            if _is_sympy(other):
                return self.kind not in ("ring", "field", "order", "function") and bool(self.to_sympy() == other)
            if not isinstance(other, numbers.Rational | list | tuple):
                return NotImplemented
        if isinstance(other, list | tuple) and self.kind in _COLLECTIONS:
            return list(self) == list(other)
        try:
            return bool(self._compute("value == other", other=to_native(other, self._handle)))
        except (Error, TypeError):
            # They belong to different rings, or are of kinds that do not compare.
            return False

    def __bool__(self) -> bool:
        if self.kind in _COLLECTIONS:
            return len(self) > 0
        return self.kind not in ("polynomial", "field element", "algebraic number") or self != 0

    def __len__(self) -> int:
        self._require_entries()
        return int(self._compute("len(value)"))

    def __iter__(self) -> Iterator[Any]:
        self._require_entries()
        entries: list[Any] = self._compute("[entry for entry in value]")
        return iter(entries)

    def __getitem__(self, index: int | slice | tuple[int, int]) -> Any:
        """Counted from zero, as everywhere in Python."""
        if isinstance(index, tuple):
            return self[index[0]][index[1]]
        if isinstance(index, slice):
            return list(self)[index]
        return self._compute("value[k]", k=range(len(self))[index] + 1)

    def _require_entries(self) -> None:
        if self.kind not in _COLLECTIONS:
            raise TypeError(f"this {self.kind} has no entries")

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        import numpy

        if self.kind in _COLLECTIONS:
            return numpy.array(list(self), dtype)
        scalar = numpy.empty((), object)
        scalar[()] = self
        return scalar.astype(dtype or object)

    def __complex__(self) -> complex:
        code = "[approx(part, digits) + 0 for part in [re(value), im(value)]]"
        try:
            real, imaginary = self._compute(code, digits=_FLOAT_DIGITS)
        except Error as error:
            raise TypeError(error.message) from None
        return complex(real, imaginary)

    def __float__(self) -> float:
        number = complex(self)
        if not self._compute("im(value) == 0"):
            raise TypeError(f"{self} is not real")
        return number.real

    def __reduce__(self) -> tuple[Any, ...]:
        return _load, (self.export("gb"), dict(self._symbols))

    def __deepcopy__(self, memo: object) -> Value:
        return self


def _load(script: str, symbols: Mapping[str, Any]) -> Any:
    """Stored pickles name this function."""
    return from_native(compute(scratch_engine(), script), symbols)


def to_sympy(data: Any) -> Any:
    """The same lists, tuples and dicts, with every number and `Value` in them converted to SymPy."""
    import sympy

    def convert(leaf: Any) -> Any:
        if isinstance(leaf, Value):
            return leaf.to_sympy()
        if isinstance(leaf, int | Fraction) and not isinstance(leaf, bool):
            return sympy.Rational(leaf.numerator, leaf.denominator)
        return leaf

    return map_leaves(convert, data)


def map_leaves(convert: Callable[[Any], Any], data: Any) -> Any:
    if isinstance(data, list):
        return [map_leaves(convert, item) for item in data]
    if isinstance(data, tuple):
        return tuple(map_leaves(convert, item) for item in data)
    if isinstance(data, dict):
        return {name: map_leaves(convert, field) for name, field in data.items()}
    return convert(data)


def from_native(data: Any, symbols: Mapping[str, Any]) -> Any:
    return map_leaves(lambda leaf: Value(leaf, symbols) if isinstance(leaf, Handle) else leaf, data)


def to_native(data: Any, place: Engine | Handle, other: Callable[[Any], Any] | None = None) -> Any:
    """What the engine takes, for use in a session or beside a value. `other` may convert more types."""

    def convert(leaf: Any) -> Any:
        if leaf is None or isinstance(leaf, int | str | Fraction):
            return leaf
        if isinstance(leaf, float | Decimal):
            return exact(leaf)
        if isinstance(leaf, complex):
            parts = {"a": exact(leaf.real), "b": exact(leaf.imag)}
            return place.compute("a + b*sqrt(-1)", parts, Listener())
        if isinstance(leaf, Value):
            is_here = place.holds(leaf._handle)
            return leaf._handle if is_here else place.compute(leaf.export("gb"), {}, Listener())
        if isinstance(leaf, range):
            return list(leaf)
        if is_array(leaf):
            return array(leaf)
        if other and _is_sympy(leaf):
            return other(leaf)
        raise TypeError(f"groeb has no value for an object of type {type(leaf).__name__}")

    def array(leaf: Any) -> Any:
        if leaf.dtype.kind == "f":
            # Each float's own shortest decimal, which `tolist` would lose for a float32.
            entries = map_leaves(lambda text: exact(Decimal(text)), leaf.astype(str).tolist())
        else:
            entries = map_leaves(convert, leaf.tolist())
        if leaf.ndim == 2 and leaf.size and leaf.dtype.kind in "iuf":
            return place.compute("matrix(rows)", {"rows": entries}, Listener())
        return entries

    return map_leaves(convert, data)


def exact(number: float | Decimal) -> Fraction:
    """The decimal that a float prints as, just as if that had been typed."""
    if not (number.is_finite() if isinstance(number, Decimal) else math.isfinite(number)):
        raise ValueError(f"{number} is no exact number")
    return Fraction(str(number))


def is_array(data: object) -> bool:
    """Whether it is an array or a scalar of NumPy's."""
    numpy = sys.modules.get("numpy")
    return numpy is not None and isinstance(data, numpy.ndarray | numpy.generic)


def _is_sympy(data: object) -> bool:
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(data, sympy.Basic | sympy.MatrixBase)


def as_array(data: Any, dtype: Any) -> Any:
    """A table of values as an array, of this type if that holds them. Anything else is returned as it is."""
    import numpy

    entries = list(data) if isinstance(data, Value) and data.kind == "matrix" else data
    if not isinstance(entries, list):
        return data
    try:
        objects = numpy.array(entries, object)
    except ValueError:
        return data
    if any(isinstance(entry, list | dict) for entry in objects.flat):
        return data
    try:
        typed = objects.astype(dtype)
        is_kept = from_native(to_native(typed.ravel(), scratch_engine()), {}) == list(objects.flat)
    except (OverflowError, TypeError, ValueError):
        return objects
    return typed if is_kept else objects
