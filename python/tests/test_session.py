import gc
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy
import pytest
import sympy

import groeb

x, y = sympy.symbols("x y")


@pytest.fixture
def session():
    session = groeb.Session()
    session.run("ring R = QQ[x, y]")
    return session


def test_run_shows_values_and_eval_returns_the_last(session, capsys):
    assert session.run("print(1); x^2; explain(spoly(x^2, x*y - 1))") is None
    assert capsys.readouterr().out.startswith("1\nx^2\n")
    assert session.eval("print(1); 2; 3/4") == Fraction(3, 4)
    assert capsys.readouterr().out == "1\n"
    assert session.eval("n = 1") is None


@pytest.mark.parametrize(
    "data",
    [
        None,
        True,
        -(7**6000),
        Fraction(-3, 10**50),
        'é"); quit(1) # \\n\n\0',
        [],
        (1,),
        [1, (2, [Fraction(1, 2), "a"]), {"size": 2, "a b": [False]}],
    ],
    ids=lambda data: type(data).__name__,
)
def test_plain_data_crosses_as_itself(session, data):
    session["v"] = data
    assert session["v"] == data
    assert type(session["v"]) is type(data)


def test_floats_are_the_decimals_that_they_print_as(session):
    session["v"] = [0.1, 1e-3, numpy.float32(0.1), numpy.int8(3), 1 + 0.5j]
    assert session.eval("v == [1/10, 1/1000, 1/10, 3, 1 + sqrt(-1)/2]")


@pytest.mark.parametrize(
    "array",
    [
        numpy.array([[1, 2], [3, 2**62]]),
        numpy.array([0.1, 2.5], "float32"),
        numpy.arange(8, dtype="uint8").reshape(2, 2, 2),
        numpy.array([True, False]),
        numpy.array([1 + 2j]),
        numpy.array([[Fraction(1, 3), 10**30]], object),
        numpy.arange(6).reshape(2, 3).T,
    ],
)
def test_arrays_cross_as_themselves(session, array):
    session["A"] = array
    assert session["A"].dtype == array.dtype
    assert numpy.array_equal(session["A"], array)


def test_an_array_is_a_matrix_and_is_never_rounded(session):
    session["A"] = numpy.array([[1, 2], [3, 4]])
    assert session.eval("det(A*A)") == 4
    assert numpy.array(session.eval("A^2")).tolist() == [[7, 10], [15, 22]]
    session.run("A = A^-1")
    assert session["A"][1, 0] == Fraction(3, 2)
    session.run("A = 2^70*A")
    assert session["A"][0, 1] == 2**70


def test_what_cannot_cross_is_refused(session):
    endless = []
    endless.append(endless)
    for data, error in [
        (float("nan"), ValueError),
        (object(), TypeError),
        ({1: 2}, TypeError),
        (endless, RecursionError),
        (sympy.sin(x), groeb.NotAlgebraicError),
        (sympy.sqrt(x), groeb.NotAlgebraicError),
    ]:
        with pytest.raises(error):
            session["v"] = data
    with pytest.raises(groeb.Error, match="cannot be a name"):
        session["v = 1; w"] = 2
    with pytest.raises(KeyError):
        session["v"]


def test_other_values_print_typeset_and_convert(session):
    f, basis, points, matrix = session.eval(
        "[x^2/2 - y, gb(ideal(x - y, y^2)), points([(1, 2), (3, 4)]), matrix([[x, 1]])]"
    )
    assert (repr(f), f.kind, f.to_sympy()) == ("1/2*x^2 - y", "polynomial", x**2 / 2 - y)
    assert r"\frac{1}{2}" in f._repr_latex_()
    assert (len(basis), basis[-1], basis.to_sympy()) == (2, y**2, [x - y, y**2])
    assert "<svg" in points._repr_svg_()
    assert matrix.to_sympy() == sympy.Matrix([[x, 1]])
    assert float(session.eval("sqrt(2)")) == 2**0.5
    assert complex(session.eval("1 + sqrt(-4)")) == 1 + 2j
    assert groeb.to_sympy(session.eval("{f: (x/(2y + 1), sqrt(8))}")) == {"f": (x / (2 * y + 1), sympy.sqrt(8))}


@pytest.mark.parametrize(
    "code",
    [
        "x^2/3 - y",
        "1/(x + y)",
        "gb(ideal(x^2 - y, y^3 - x), lex)",
        "ideal(points([(1, 2), (3, 4)]))",
        "solve([x^5 - x - 1, y - x^2])",
        "matrix([[1, x]])",
        "R",
        "ring GF(9)[t]; a*t + 1",
        "ring QQ(sqrt(2), p)[t]; [t/p + sqrt(2), p, 1/(p + 1)]",
        "ring A = R / ideal(x^2 - 2); x^3",
    ],
)
def test_values_pickle_and_move_to_other_sessions(session, code):
    value = session.eval(code)
    copy = pickle.loads(pickle.dumps(value))
    assert copy == value
    other = groeb.Session()
    other["v"] = value
    assert str(other["v"]) == str(value)


def test_symbols_stay_symbols_whatever_their_names():
    names = ["x); quit(1", "for", "", "1", "α'", "x₁", "x1", "sqrt", "a b", "a_b", "s_a_b", "p", "x"]
    symbols = [
        *map(sympy.Symbol, names),
        sympy.Symbol("x", positive=True),
        sympy.Dummy("x"),
        sympy.Dummy("x"),
    ]
    f = sympy.Add(*(k * symbol**k for k, symbol in enumerate(symbols, 1)))
    session = groeb.Session()
    session["f"] = f
    assert session.eval("len(f.ring.vars)") == len(symbols)
    assert pickle.loads(pickle.dumps(session.eval("2*f"))).to_sympy() == 2 * f


def test_expressions_join_the_current_ring(session):
    session["F"] = [(x + 1) ** 2, sympy.Eq(x, y), sympy.Poly(y), sympy.Rational(1, 2), sympy.sqrt(2)]
    assert session.eval("F == [x^2 + 2x + 1, x - y, y, 1/2, sqrt(2)]")
    session.run("ring S = GF(5)(y)[x]")
    session["f"] = 7 * x / y
    assert session.eval("f == 2x/y")


def test_a_large_polynomial_crosses_both_ways(session):
    poly = sympy.Poly.from_dict({(i, j): i - j or 1 for i in range(100) for j in range(100)}, x, y)
    session["f"] = poly
    expression = session["f"].to_sympy()
    assert expression == poly.as_expr()
    session["g"] = expression
    assert session.eval("f == g and evaluate(f, (1, 1)) == 100")


def test_an_error_has_its_span_and_hint(session):
    code = 'n = 1\n"é" + xy'
    with pytest.raises(groeb.Error) as caught:
        session.run(code)
    error = pickle.loads(pickle.dumps(caught.value))
    assert code[slice(*error.span)] == "xy"
    assert (error.line, error.column, error.hint) == (2, 7, "to multiply, write x*y")
    assert error.hint in str(error)
    assert session["n"] == 1


def test_a_note_is_a_warning_at_the_callers_line(session):
    with pytest.warns(groeb.Note, match="replace") as notes:
        session.run("t = 1; ring S = QQ[t]")
    assert notes[0].filename == __file__


def test_ctrl_c_stops_the_work_and_keeps_the_session(session):
    # The timer's thread could not run if the GIL were held.
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        session.run("n = 1; gb(cyclic(10))")
    assert session.eval("n + 1") == 2


def test_limits_and_other_threads_stop_the_work():
    session = groeb.Session(timeout=0.1)
    with pytest.raises(groeb.Error) as caught:
        session.run("while true { }")
    assert caught.value.kind == "time limit"

    session = groeb.Session()
    with ThreadPoolExecutor() as pool:
        endless = pool.submit(session.run, "while true { }")
        while not endless.done():
            session.interrupt()
            time.sleep(0.02)
        assert isinstance(endless.exception(), KeyboardInterrupt)
        assert list(pool.map(session.eval, ["1", "2", "3"])) == [1, 2, 3]


@pytest.mark.skipif(sys.platform != "linux", reason="counts threads in /proc")
def test_values_outlive_their_sessions_without_keeping_their_threads():
    gc.collect()
    before = len(os.listdir("/proc/self/task"))
    values = [groeb.Session().eval(f"ring R = QQ[x]; x + {k}") for k in range(1, 300)]
    assert [str(value) for value in values] == [f"x + {k}" for k in range(1, 300)]
    assert len(os.listdir("/proc/self/task")) < before + 100


def basis_of(f):
    return list(groeb.groebner([f.to_sympy(), y - 1]))


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
def test_a_forked_process_works(session):
    f = session.eval("x - y")
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert basis_of(f) == pool.apply(basis_of, [f]) == [x - 1, y - 1]


def test_sympy_and_numpy_are_optional():
    code = """
import sys
sys.modules["sympy"] = sys.modules["numpy"] = None
from groeb import *
import groeb
session = Session()
session["v"] = [1, 0.5]
print(session.eval("ring R = QQ[x]; sum(v)*x"))
groeb.solve
"""
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert result.stdout == "3/2*x\n"
    assert "groeb.solve needs SymPy" in result.stderr
