"""`groebner`, with the arguments and the result of SymPy's."""

import math
from collections.abc import Iterable
from typing import Any

import sympy
from sympy import Expr
from sympy.polys.polyclasses import DMP
from sympy.polys.polyoptions import Options, allowed_flags, build_options
from sympy.polys.polyutils import _sort_gens
from sympy.polys.rings import PolyRing

from ._errors import Error, NotAlgebraicError
from ._from_sympy import System, Translation
from ._scratch import scratch_engine
from ._to_sympy import Expressions, Formula, Products

ORDERS = ("lex", "grlex", "grevlex")


class GroebnerBasis(sympy.GroebnerBasis):  # type: ignore[misc]
    """SymPy's, but for making its expressions, which would take ten times as long as finding the basis."""

    @property
    def exprs(self) -> list[Expr]:
        domain = self.domain
        if not (domain.is_ZZ or domain.is_QQ or domain.is_FiniteField) or not all(gen.is_Symbol for gen in self.gens):
            return [poly.as_expr() for poly in self.polys]
        products = Products(self.gens)
        return [products.plain_sum(poly.as_dict().items()) for poly in self.polys]


def groebner(
    F: Iterable[Any], *gens: Any, order: Any = None, modulus: int | None = None, **options: Any
) -> sympy.GroebnerBasis:
    """The reduced Gröbner basis of some polynomials, as `sympy.groebner` gives it.

    Args:
        F: Expressions, `Eq` or `Poly`. Floats are read as the decimals that they print as.
        gens: The variables, largest first; by default all symbols. Other symbols are parameters.
        order: "lex", which is the default, "grlex" or "grevlex".
        modulus: A prime, to compute modulo it.
        options: SymPy's `domain`, `field`, `extension` and `polys`. `method` has no effect.

    Returns:
        A sequence of expressions, by descending leading monomial. It has `exprs`, `reduce`, `contains` and
        the rest. Over the integers the elements have no denominators; over a field they are monic.
    """
    given = {"order": order, "modulus": modulus, **options}
    given = {name: value for name, value in given.items() if value is not None}
    allowed_flags(given, ["polys", "method"])
    settings = build_options(gens, given)
    if str(settings.order) not in ORDERS:
        raise Error(f"the order is {settings.order}", hints=["use lex, grlex or grevlex; a Session has more"])
    polynomials = [_polynomial(f) for f in F]
    _adopt_settings([f for f in polynomials if f.is_Poly], len(polynomials), settings)

    translation = Translation(scratch_engine(), settings.gens)
    code = ", ".join(map(translation.code, polynomials))
    if not settings.gens:
        settings.gens = _sort_gens(translation.symbols, opt=settings)
    if not settings.gens:
        raise Error("there are no variables", hints=["list them, as in groebner(F, x, y)"])
    _require_polynomials(translation, settings.gens)
    system = System(translation, settings.gens)
    is_modular = settings.domain is not None and settings.domain.is_FiniteField
    prime = int(settings.domain.characteristic()) if is_modular else None
    if prime and not sympy.isprime(prime):
        raise Error(f"the modulus {prime} is not a prime")
    if prime and system.parameters:
        settings.domain = sympy.EX
    elif settings.domain is None:
        settings.domain = _domain(translation, system.parameters, settings)

    code = f"c + [g for g in gb(ideal([{code or 'convert(0, R)'}]))]"
    formulas = system.formulas(code, order=str(settings.order), modulus=prime)
    count = len(translation.constants)
    expressions = Expressions(system.symbols, dict(zip(formulas[:count], translation.constants, strict=True)))
    polys = [_poly(formula, expressions, settings) for formula in reversed(formulas[count:])]
    return GroebnerBasis._new(polys, settings)


def _polynomial(f: Any) -> Any:
    f = sympy.sympify(f)
    if isinstance(f, sympy.Equality):
        return f.lhs - f.rhs
    if isinstance(f, sympy.logic.boolalg.BooleanAtom):
        # SymPy has already decided this equation.
        return sympy.Integer(not f)
    if not isinstance(f, Expr | sympy.Poly):
        raise NotAlgebraicError(f"{f} is no polynomial", hints=["solve takes inequalities"], expression=f)
    return f


def _adopt_settings(polys: list[sympy.Poly], count: int, settings: Options) -> None:
    """If all the input is `Poly`, it brings its variables and its domain."""
    if settings.polys is None:
        settings.polys = bool(polys)
    if polys and len(polys) == count and not settings.gens:
        unified = polys[0].zero
        for poly in polys:
            unified = unified.unify(poly.zero)[0]
        settings.gens = unified.gens
    if settings.domain is None and polys:
        finite = [poly.domain for poly in polys if poly.domain.is_FiniteField]
        if finite:
            settings.domain = finite[0]
        elif any(poly.domain.is_Field for poly in polys):
            settings.field = True


def _require_polynomials(translation: Translation, gens: tuple[Expr, ...]) -> None:
    for part in translation.radicals + [part for part in translation.quotients if part.has(*gens)]:
        message = f"{part} is no polynomial in {', '.join(map(str, gens))}"
        raise NotAlgebraicError(message, hints=["solve takes fractions and square roots"], expression=part)


def _domain(translation: Translation, parameters: list[Expr], settings: Options) -> Any:
    """The domain that SymPy would choose, found from a coefficient of each kind."""
    if not (parameters or translation.constants or translation.quotients):
        return sympy.QQ if translation.has_fractions or settings.field else sympy.ZZ
    samples = [*parameters, *translation.constants, *translation.quotients]
    samples.append(sympy.Rational(1, 2 if translation.has_fractions else 1))
    domain = sympy.construct_domain(samples, field=bool(settings.field), extension=settings.extension)[0]
    return domain if domain.is_Exact else sympy.QQ.frac_field(*parameters)


def _poly(formula: Formula, expressions: Expressions, settings: Options) -> sympy.Poly:
    """A monic polynomial in the domain: if that is no field, without denominators."""
    domain = settings.domain
    terms = dict(formula[2])
    if (domain.is_ZZ or domain.is_FiniteField) and all(c[0] == "number" for c in terms.values()):
        common = math.lcm(*(c[2] for c in terms.values()))
        coefficients = {m: domain(c[1] * (common // c[2])) for m, c in terms.items()}
    else:
        field = domain.get_field()
        coefficients = {m: _element(c, field, expressions) for m, c in terms.items()}
        if not domain.is_Field:
            cleared = PolyRing(settings.gens, field).from_dict(coefficients).clear_denoms()[1]
            coefficients = {m: domain.convert_from(c, field) for m, c in cleared.items()}
    return sympy.Poly.new(DMP.from_dict(coefficients, len(settings.gens) - 1, domain), *settings.gens)


def _element(formula: Formula, field: Any, expressions: Expressions) -> Any:
    if field.is_QQ and formula[0] == "number":
        return field(formula[1], formula[2])
    expression = expressions.of(formula)
    if not field.is_FractionField:
        return field.from_sympy(expression)
    # `from_sympy` would take a gcd after each term.
    parts = (sympy.Poly(part, *field.symbols, domain=field.domain) for part in expression.as_numer_denom())
    return field.field.new(*(field.field.ring.from_dict(part.as_dict(native=True)) for part in parts))
