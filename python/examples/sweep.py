"""Counts the steady states of a genetic switch over a grid of rates, on a Dask cluster.

Run it as `python sweep.py` for worker processes on this machine, or give a scheduler's address.
"""

import sys
from fractions import Fraction
from typing import Any

from distributed import Client

import groeb

RATES = [Fraction(k, 2) for k in range(1, 9)]


def steady_states(model: groeb.Value, a: Fraction, b: Fraction) -> list[tuple[Any, ...]]:
    """Runs on a worker. Values cross to it and back by pickling, exactly."""
    session = groeb.Session(threads=1, timeout=60)
    session["model"] = model
    session["rates"] = (a, b)
    solutions = session.eval("""
        use model.ring
        solve(model + ideal(a - rates[1], b - rates[2]), real=true)
    """)
    return [solution["point"][:2] for solution in solutions]


def main(address: str | None = None) -> None:
    # Two genes repress each other.
    model = groeb.Session().eval("ring R = QQ[x, y, a, b]; ideal(x*(1 + y^2) - a, y*(1 + x^2) - b)")
    with Client(address) if address else Client(n_workers=2, dashboard_address=None) as client:
        futures = [[client.submit(steady_states, model, a, b) for b in RATES] for a in RATES]
        states = client.gather(futures)
    for a, row in zip(RATES, states, strict=True):
        print(f"a = {a!s:>3}:", *(len(found) for found in row))
    print("at a = b = 4:", *states[-1][-1], sep="\n  ")


if __name__ == "__main__":
    main(*sys.argv[1:2])
