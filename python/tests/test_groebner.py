"""Expected values are SymPy's own."""

import random

import pytest
import sympy
from sympy import Eq, I, Poly, Rational, cos, sin, sqrt

import groeb

x, y, z, a, b = sympy.symbols("x y z a b")


@pytest.mark.parametrize(
    ("polynomials", "gens", "options"),
    [
        ([x**2 + y**2 - 5, x * y - 2], (), {}),
        ([x / 2 + y, y**2 - 3], ([y, x],), {}),
        ([(x + y) ** 3, (x - 1) * (2 * y + 3)], (), {"order": "grlex"}),
        ([Eq(x**2, y), Eq(y, 2)], (x, y, z), {"order": sympy.grevlex}),
        ([Poly(2 * x + y), Poly(y**2 - 1)], (), {}),
        ([2 * x - 1], (x,), {"domain": "QQ"}),
        ([2 * x - 1], (x,), {"field": True, "polys": True}),
        ([x**2 - y, 2 * y - 1], (x, y), {"domain": "GF(5)"}),
        ([a * x + y - 1, x + b * y], (x, y), {}),
        ([a * x / 2 + y - 1, 3 * x + b * y], (x, y), {}),
        ([x / a + y - 1, x + b * y], (x, y), {}),
        ([sqrt(2) * x - 1, y**2 - x], (x, y), {}),
        ([sqrt(2) * x - 1, y**2 - x], (x, y), {"extension": True}),
        ([2 * x - I, y**2 - x], (x, y), {}),
        ([x + I * a, 2 * a * y - 1], (x, y), {}),
        ([2 ** Rational(1, 3) * x - 1], (x,), {}),
        ([x + cos(sympy.pi / 7)], (x,), {}),
        ([sin(a) ** 2 + cos(a) ** 2 - 1, 2 * sin(a) - 1], (sin(a), cos(a)), {}),
        ([], (x,), {}),
        ([0], (x,), {}),
        ([3], (x,), {}),
    ],
)
def test_the_basis_is_sympys(polynomials, gens, options):
    ours = groeb.groebner(polynomials, *gens, **options)
    theirs = sympy.groebner(polynomials, *gens, **options)
    assert ours == theirs
    assert (ours.polys, ours.domain, str(ours)) == (theirs.polys, theirs.domain, str(theirs))
    assert list(ours) == list(theirs)


def test_random_bases_are_sympys():
    rng = random.Random(1)

    def polynomial(symbols, denominators):
        def term():
            coefficient = Rational(rng.randint(-9, 9), rng.choice(denominators))
            return coefficient * sympy.Mul(*rng.choices(symbols, k=rng.randint(0, 2)))

        return x * y + term() + term() + term()

    for _ in range(60):
        options = {"order": rng.choice(["lex", "grlex", "grevlex"])}
        symbols, denominators = [x, y, z], [1]
        match rng.randrange(4):
            case 0:
                options["modulus"] = rng.choice([2, 7, 2**61 - 1])
            case 1:
                denominators = [1, 2, 3]
            case 2:
                symbols = [x, y, a]
        polynomials = [polynomial(symbols, denominators) for _ in range(2)]
        ours = groeb.groebner(polynomials, x, y, z, **options)
        assert ours.exprs == sympy.groebner(polynomials, x, y, z, **options).exprs, (polynomials, options)


def test_the_basis_has_sympys_methods():
    basis = groeb.groebner([x**2 + y**2 - 5, x * y - 2], x, y, order="grevlex")
    assert basis.is_zero_dimensional
    assert basis.contains(y**4 - 5 * y**2 + 4)
    assert basis.reduce(x * y)[1] == 2


def test_a_poly_brings_its_modulus():
    assert groeb.groebner([Poly(2 * x + 1, modulus=5)]) == [Poly(x - 2, modulus=5)]


def test_floats_are_exact():
    assert groeb.groebner([0.1 * x - 0.3, y**2.0 - x]) == [x - 3, y**2 - 3]


def test_symbols_may_have_any_name():
    u, v, w = sympy.Symbol("quit(1)"), sympy.Dummy("v0_"), sympy.IndexedBase("p")[1]
    assert groeb.groebner([u * w - 1, v - u], u, v) == [u * w - 1, v * w - 1]


@pytest.mark.parametrize("part", [sin(x), sympy.pi, sympy.exp(2), 2**x, sympy.oo, 1 / x, sqrt(y), sympy.Abs(x)])
def test_what_is_no_polynomial_is_named(part):
    with pytest.raises(groeb.NotAlgebraicError) as caught:
        groeb.groebner([x + y * (1 + part)], x, y)
    assert caught.value.expression == part
    assert str(caught.value).startswith(str(part))


@pytest.mark.parametrize(
    ("options", "message"),
    [({"modulus": 9}, "not a prime"), ({"order": "ilex"}, "order"), ({"modulus": 2}, "2")],
)
def test_bad_options_are_errors(options, message):
    with pytest.raises(groeb.Error, match=message):
        groeb.groebner([x / 2 - 1], x, **options)
