"""Writes a matrix of the clique family, and asks SCIP whether it is copositive. Prints the result as JSON."""

import argparse
import json
from pathlib import Path

import numpy as np
from pyscipopt import Model, quicksum

TOLERANCE = 1e-4


def clique_number(neighbours: list[set[int]], candidates: set[int]) -> int:
    sizes = (1 + clique_number(neighbours, {j for j in candidates & neighbours[i] if j > i}) for i in candidates)
    return max(sizes, default=0)


def clique_matrix(order: int, seed: int, is_copositive: bool) -> list[list[int]]:
    upper = np.triu(np.random.default_rng(seed).random((order, order)) < 0.5, 1)
    neighbours = [set(np.flatnonzero(row).tolist()) for row in upper | upper.T]
    k = clique_number(neighbours, set(range(order))) - (0 if is_copositive else 1)
    return [[-1 if j in row else k - 1 for j in range(order)] for row in neighbours]


def decide(matrix: list[list[int]], time_limit: float) -> dict[str, str | float]:
    model = Model()
    model.hideOutput()
    x = [model.addVar(ub=1) for _ in matrix]
    value = model.addVar(lb=None)
    model.addCons(quicksum(x) == 1)
    model.addCons(quicksum(m * x[i] * x[j] for i, row in enumerate(matrix) for j, m in enumerate(row)) <= value)
    model.setObjective(value)
    model.setObjlimit(-TOLERANCE)
    model.setParams({"limits/time": time_limit, "limits/primal": -2 * TOLERANCE})
    model.optimize()
    verdict = {"infeasible": "yes", "optimal": "no", "primallimit": "no"}.get(model.getStatus(), "undecided")
    return {"verdict": verdict, "seconds": model.getSolvingTime()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("order", type=int)
    parser.add_argument("seed", type=int)
    parser.add_argument("verdict", choices=["yes", "no"])
    parser.add_argument("time_limit", type=float)
    parser.add_argument("output", type=Path)
    arguments = parser.parse_args()
    matrix = clique_matrix(arguments.order, arguments.seed, arguments.verdict == "yes")
    np.savetxt(arguments.output, matrix, fmt="%d")
    result = decide(matrix, arguments.time_limit)
    if result["verdict"] not in (arguments.verdict, "undecided"):
        raise SystemExit(f"SCIP answers {result['verdict']}, which is wrong")
    print(json.dumps(result))


if __name__ == "__main__":
    main()
