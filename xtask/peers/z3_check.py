"""Decides sufficiency with z3, and prints the verdict and the solving time as JSON."""

import argparse
import json
import time
from fractions import Fraction
from pathlib import Path

import z3


def search_for_witness(rows: list[list[Fraction]]) -> z3.Solver:
    """A solver that is satisfiable exactly when the matrix is not column sufficient."""
    x = [z3.Real(f"x{i}") for i in range(len(rows))]
    y = [z3.Sum([z3.RealVal(0)] + [z3.RealVal(str(m)) * v for m, v in zip(row, x, strict=True) if m]) for row in rows]
    pairs = list(zip(x, y, strict=True))
    solver = z3.Solver()
    solver.add([z3.Or(z3.And(a >= 0, b <= 0), z3.And(a <= 0, b >= 0)) for a, b in pairs])
    solver.add(z3.Or([z3.And(a > 0, b < 0) for a, b in pairs]))
    return solver


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("time_limit", type=float)
    parser.add_argument("matrix", type=Path)
    arguments = parser.parse_args()
    rows = [[Fraction(word) for word in line.split()] for line in arguments.matrix.read_text().splitlines()]
    verdict, seconds = "yes", 0.0
    for side in (rows, [list(column) for column in zip(*rows, strict=True)]):
        solver = search_for_witness(side)
        solver.set(timeout=max(1, int(1000 * (arguments.time_limit - seconds))))
        started = time.perf_counter()
        result = solver.check()
        seconds += time.perf_counter() - started
        if result != z3.unsat:
            verdict = "no" if result == z3.sat else "undecided"
            break
    print(json.dumps({"verdict": verdict, "seconds": seconds}))


if __name__ == "__main__":
    main()
