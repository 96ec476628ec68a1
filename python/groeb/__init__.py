"""Gröbner bases and exact solutions of polynomial systems.

`groebner` and `solve` stand in for SymPy's. A `Session` runs the groeb language itself.
"""

import importlib
import importlib.util
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import Error, NotAlgebraicError, Note
from ._magic import load_ipython_extension
from ._output import notebook_shell
from ._session import Session
from ._value import Value, to_sympy

if TYPE_CHECKING:
    from ._groebner import groebner
    from ._roots import Root
    from ._solve import solve

__version__ = _native.VERSION
__all__ = [
    "Error",
    "NotAlgebraicError",
    "Note",
    "Root",
    "Session",
    "Value",
    "groebner",
    "load_ipython_extension",
    "solve",
    "to_sympy",
]

# SymPy is optional, and slow to import.
_NEEDING_SYMPY = {"groebner": "._groebner", "solve": "._solve", "Root": "._roots"}

if not TYPE_CHECKING:
    if importlib.util.find_spec("sympy") is None:
        __all__ = [name for name in __all__ if name not in _NEEDING_SYMPY]

    def __getattr__(name: str) -> Any:
        if name not in _NEEDING_SYMPY:
            raise AttributeError(f"module 'groeb' has no attribute {name!r}")
        if name not in __all__:
            raise ImportError(f"groeb.{name} needs SymPy: pip install sympy")
        globals()[name] = getattr(importlib.import_module(_NEEDING_SYMPY[name], __name__), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]


if _shell := notebook_shell():
    load_ipython_extension(_shell)
