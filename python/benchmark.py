"""Measures the CPU time, of all threads, of `groebner` and `solve` and of SymPy's, from expressions to expressions.

Each run is in a fork of a process that has imported both and used each once on another system, so neither
finds its answer in a cache. Usage: python benchmark.py [SECONDS], where SECONDS limits each run.
"""

import multiprocessing
import statistics
import sys
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

import sympy

import groeb

Job = Callable[[Any], object]
MOST_RUNS = 21
ENOUGH_SECONDS = 10


def katsura(n: int) -> tuple[list[sympy.Expr], list[sympy.Symbol]]:
    """In n + 1 unknowns, with 2^n solutions."""
    unknowns = list(sympy.symbols(f"u0:{n + 1}"))

    def u(k: int) -> Any:
        return unknowns[abs(k)] if abs(k) <= n else 0

    indices = range(-n, n + 1)
    quadrics = [sum(u(k) * u(m - k) for k in indices) - u(m) for m in range(n)]
    return [sum(map(u, indices)) - 1, *quadrics], unknowns


def run(job: Job, library: Any, result: Connection) -> None:
    t = sympy.Symbol("t")
    library.groebner([t**2 - 1, t**3 - 1], t)
    library.solve([t**2 - 7], [t], dict=True)
    start = time.process_time()
    job(library)
    result.send(time.process_time() - start)


def median_seconds(job: Job, library: Any, limit: float) -> float | None:
    times: list[float] = []
    while len(times) < MOST_RUNS and sum(times) < ENOUGH_SECONDS:
        ours, theirs = multiprocessing.Pipe()
        process = multiprocessing.get_context("fork").Process(target=run, args=(job, library, theirs))
        process.start()
        is_finished = ours.poll(limit)
        process.kill()
        if not is_finished:
            return None
        times.append(ours.recv())
    return statistics.median(times)


def main(limit: float) -> None:
    x, y = sympy.symbols("x y")
    small = [x**2 + y**2 - 5, x * y - 2]
    large, unknowns = katsura(6)
    jobs: dict[str, Job] = {
        "groebner, two lines, lex": lambda library: list(library.groebner(small, x, y)),
        "solve, two lines": lambda library: library.solve(small, [x, y], dict=True),
        "groebner, katsura-6, grevlex": lambda library: list(library.groebner(large, order="grevlex")),
        "groebner, katsura-6, lex": lambda library: list(library.groebner(large)),
        "solve, katsura-6": lambda library: library.solve(large, unknowns, dict=True),
    }
    groeb.groebner, groeb.solve  # noqa: B018
    for name, job in jobs.items():
        times = [median_seconds(job, library, limit) for library in (groeb, sympy)]
        ours, theirs = (f"{1000 * seconds:.2f} ms" if seconds else f"over {limit:g} s" for seconds in times)
        print(f"{name:30} groeb {ours:>12}   SymPy {theirs:>12}", flush=True)


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 120)
