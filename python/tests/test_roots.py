"""Numbers keep their value on the way to SymPy and back, whatever order SymPy lists roots in."""

import pickle
import random

import pytest
import sympy
from sympy import CRootOf, I, Rational, sqrt

import groeb

x, a = sympy.symbols("x a")


def polynomials():
    rng = random.Random(2)
    yield from [
        [-2, 0, 0, 1],
        [2, 0, 0, 1],
        [-3, 0, 0, 0, 2],
        [1, 0, 0, 0, 1],
        [1, 0, 5, 0, 1],
        [48, 16, 0, 0, 1],
    ]
    for _ in range(6):
        yield [rng.randint(-9, 9) for _ in range(rng.randint(4, 6))] + [rng.randint(1, 3)]


@pytest.mark.parametrize("coefficients", list(polynomials()), ids=str)
def test_each_root_becomes_the_same_number(coefficients):
    session = groeb.Session()
    session["f"] = coefficients
    for root in session.eval("roots(f)"):
        converted = groeb.to_sympy(root)
        decimal = converted.replace(lambda part: isinstance(part, CRootOf), lambda part: part.eval_approx(15))
        assert complex(decimal) == pytest.approx(complex(root), abs=1e-9)


def test_a_root_of_high_degree_is_a_number_to_sympy():
    session = groeb.Session()
    roots = groeb.to_sympy(session.eval("ring R = QQ[x]; roots(x^11 - x - 1)"))
    assert all(isinstance(root, groeb.Root) and root.is_number for root in roots)
    assert [root.is_real for root in roots] == [True] + [False] * 10
    assert roots[0].is_positive and roots[0] > 1
    assert abs(roots[0].evalf(50) - CRootOf(x**11 - x - 1, 0).evalf(50)) < 1e-48
    for root in roots:
        value = root.evalf(80)
        assert abs((value**11 - value - 1).expand()) < 1e-75
    assert pickle.loads(pickle.dumps(roots)) == roots
    assert sympy.expand(x * (roots[3] + 1)).subs(x, 2) == 2 * roots[3] + 2
    assert "Root" in sympy.latex(roots[0])
    session["r"] = roots[3]
    assert session.eval("r == roots(x^11 - x - 1)[4]")


def test_a_root_with_parameters_becomes_a_number_with_them():
    root = groeb.Root([-a, 1, 0, 1], 0)
    assert root.free_symbols == {a}
    assert root.subs(a, 2) == 1
    assert root.subs(a, 1) == CRootOf(x**3 + x - 1, 0)


@pytest.mark.parametrize(
    "number",
    [
        sqrt(2) + sqrt(-3) / 2,
        sqrt(1 + I),
        (-2) ** Rational(1, 3),
        5 ** Rational(-2, 3),
        sympy.GoldenRatio,
        sympy.cos(sympy.pi / 7),
        sympy.exp(2 * sympy.pi * I / 5),
        CRootOf(x**4 + x + 1, 2),
    ],
    ids=str,
)
def test_sympys_numbers_cross(number):
    session = groeb.Session()
    session["v"] = number
    assert complex(session["v"]) == pytest.approx(complex(number))
