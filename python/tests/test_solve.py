import pytest
import sympy
from sympy import Abs, CRootOf, Eq, I, Ne, Rational, sqrt

import groeb

x, y, z, a, b, c = sympy.symbols("x y z a b c")


def as_set(solutions):
    return {frozenset((unknown, sympy.expand(value)) for unknown, value in s.items()) for s in solutions}


@pytest.mark.parametrize(
    "arguments",
    [
        (x**2 - 2,),
        (x**2 + x + 1, x),
        ([x**2 + y**2 - 5, Eq(x * y, 2)], x, y),
        ([x + y - 1, x - y], (y, x)),
        ([(x - 1) ** 3, y**2 + x], [x, y, z]),
        ([x - 1, x - 2], [x]),
        (sympy.Matrix([x - y, x * y - 4]),),
        (sympy.Poly(x**2 - 4),),
        ([1 / x + 1 / y - Rational(5, 6), x + y - 5],),
        ((x**2 - 1) / (x - 1) - 2,),
        (Eq(sqrt(x + 3), x - 3),),
        ([sqrt(2) * x - 1, y - sqrt(3) * x],),
        (x**2 - 2 * I,),
        (sympy.Symbol("p", positive=True) ** 2 - 4,),
        ((sympy.Symbol("n", integer=True) - 1) * (2 * sympy.Symbol("n", integer=True) - 1),),
        ([sympy.Symbol("r", real=True) ** 4 - 1, y**2 + 1],),
    ],
    ids=str,
)
@pytest.mark.filterwarnings("ignore::groeb.Note")
def test_the_solutions_are_sympys(arguments):
    assert as_set(groeb.solve(*arguments, dict=True)) == as_set(sympy.solve(*arguments, dict=True))


def test_real_solutions_come_first_and_ascending():
    assert groeb.solve(x**4 - 1) == [{x: -1}, {x: 1}, {x: -I}, {x: I}]
    assert groeb.solve(x**5 - x - 1, real=True) == [{x: CRootOf(x**5 - x - 1, 0)}]


@pytest.mark.filterwarnings("ignore::groeb.Note")
def test_conditions_are_decided_exactly():
    assert groeb.solve([Eq(x**2 + y**2, 25), Eq(x * y, 12), (x > 0) & (x < y)]) == [{x: 3, y: 4}]
    assert groeb.solve([x**2 - 2, x >= sqrt(2), True]) == [{x: sqrt(2)}]
    assert groeb.solve([x**2 - y**2, (x - 2) * (x - y), Ne(x, y)]) == [{x: 2, y: -2}]
    assert groeb.solve([Abs(x - 1) - 2]) == [{x: -1}, {x: 3}]
    assert groeb.solve([x - 1, Eq(1, 2)]) == []


@pytest.mark.filterwarnings("ignore::groeb.Note")
def test_other_symbols_are_parameters():
    with pytest.warns(groeb.Note, match=r"a\*b - 1"):
        [solution] = groeb.solve([a * x + y - 1, x + b * y], [x, y])
    assert solution == {x: b / (a * b - 1), y: -1 / (a * b - 1)}

    ours = {sympy.simplify(s[x]) for s in groeb.solve(a * x**2 + b * x + c, x)}
    assert ours == {sympy.simplify(root) for root in sympy.solve(a * x**2 + b * x + c, x)}

    roots = [s[x].subs(a, 6) for s in groeb.solve(x**3 - 7 * x + a, x)]
    assert roots == [-3, 1, 2]


def test_solutions_of_high_degree_satisfy_the_equations():
    equations = [x**3 + y - z - 1, y**2 + x * z - 2, z**2 - x * y + x - 3]
    solutions = groeb.solve(equations, [x, y, z])
    assert len(solutions) == 12
    for solution in solutions:
        point = {unknown: value.evalf(30) for unknown, value in solution.items()}
        assert all(abs(f.subs(point).expand()) < 1e-25 for f in equations)


def test_symbols_may_have_any_name():
    u, v = sympy.Symbol("x = 1]); quit(1"), sympy.Function("f")(a)
    assert groeb.solve([u - 2, u * v - 1], [u, v]) == [{u: 2, v: Rational(1, 2)}]


def test_errors_speak_of_the_users_expressions():
    with pytest.raises(groeb.NotAlgebraicError, match=r"^exp\(y\) is not algebraic"):
        groeb.solve([x + sqrt(1 + sympy.exp(y)), y])
    with pytest.raises(groeb.NotAlgebraicError, match="no equation"):
        groeb.solve([x**2 - 1, (x > 0) | (x < -5)])
    with pytest.raises(groeb.Error, match="infinitely many") as caught:
        groeb.solve(x - y)
    assert "v0_" not in str(caught.value) and "p[1]" not in str(caught.value)
