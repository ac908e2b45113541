"""Times the wheel beside Clarabel and QuantEcon, one JSON row for each task: coupled_problems.py SEEDS."""

import json
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import clarabel
import numpy as np
import suffmat
from quantecon.optimize import lcp_lemke
from scipy import sparse
from scipy.sparse.linalg import splu

DIGITS = 9
RUNS = 3
# Two ways to get the same numbers.
Rivals = tuple[Callable[[], Any], Callable[[], Any]]


def program(hessian: Any, costs: Any, rows: Any, limits: Any, *, is_equation: bool, upper: Any = np.inf) -> Rivals:
    """For the least x'Hx/2 + c'x with 0 ≤ x ≤ upper, and the rows at or below their limits."""
    count, upper = len(costs), np.broadcast_to(upper, len(costs))
    matrix = sparse.block_array([[hessian, rows.T], [-rows, None]], format="csr")
    lower = np.r_[np.zeros(count), np.full(len(limits), -np.inf if is_equation else 0)]
    bounds = {"lower": lower, "upper": np.r_[upper, np.full(len(limits), np.inf)]}

    def ours() -> Any:
        solutions = suffmat.solve_many(matrix, np.r_[costs, limits][:, None], digits=DIGITS, **bounds)
        return solutions.to_numpy()[:count, 0]

    identity, is_capped = sparse.eye_array(count, format="csr"), np.isfinite(upper)
    constraints = sparse.vstack([rows, -identity, identity[is_capped]], format="csc")
    right = np.r_[limits, np.zeros(count), upper[is_capped]]
    equations = len(limits) if is_equation else 0
    cones = [clarabel.ZeroConeT(equations), clarabel.NonnegativeConeT(len(right) - equations)]
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    triangle = sparse.triu(hessian, format="csc")
    return ours, lambda: np.array(
        clarabel.DefaultSolver(triangle, costs, constraints, right, cones, settings).solve().x
    )


def market(random: Any, firms: int = 10, hours: int = 720) -> Rivals:
    """Each firm chooses its output in each hour, up to its capacity. All share one cap on emissions."""
    slopes = sparse.kron(sparse.diags_array(random.uniform(2e-3, 4e-3, hours)), np.eye(firms) + 1)
    costs = (random.uniform(5, 90, firms) - random.uniform(60, 200, (hours, 1))).ravel()
    capacities = np.tile(random.uniform(200, 3000, firms), hours)
    emissions = sparse.csr_array(np.tile(random.uniform(0, 0.9, firms), (1, hours)))
    return program(slopes, costs, emissions, [0.15 * capacities.sum()], is_equation=False, upper=capacities)


def volume(random: Any, side: int = 100) -> Rivals:
    """A membrane lies on a floor, under a load that grows outward, and encloses a given volume."""
    line = sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(side, side)) * (side + 1) ** 2
    x = np.linspace(-1, 1, side + 2)[1:-1]
    load = random.uniform(20, 40) * np.add.outer((x - random.uniform(0, 0.2)) ** 2, x**2).ravel()
    areas = sparse.csr_array(np.full((1, side**2), (side + 1) ** -2.0))
    return program(sparse.kronsum(line, line), load, areas, [0.01], is_equation=True)


def floor(random: Any, shock: float, periods: int = 40, simulated: int = 300) -> Rivals:
    """A rate that cannot fall below zero, in 10,000 states of demand. The unknowns are output, inflation and rate."""
    past = [[0, 0, 0], [0, 0, 0], [0, 0, -0.7]]
    now = [[1, 0, 0.25], [-0.05, 1, 0], [-0.04, -0.45, 1]]
    future = [[-1, -0.25, 0], [0, -0.99, 0], [0, 0, 0]]
    parts = (sparse.kron(sparse.eye_array(simulated, k=k - 1), part) for k, part in enumerate([past, now, future]))
    model, rates = splu(sparse.csc_array(sum(parts))), slice(2, 3 * periods, 3)
    matrix = np.ascontiguousarray(model.solve(np.eye(3 * simulated, 3 * periods)[:, 2::3].copy())[rates])
    response = model.solve(np.kron(0.85 ** np.arange(simulated), [1, 0, 0]))[rates]
    columns = 0.01 + np.outer(response / abs(response).max(), shock * random.standard_normal(10_000))
    vectors = np.ascontiguousarray(columns.T)
    return (
        lambda: suffmat.solve_many(matrix, columns, digits=DIGITS).to_numpy(),
        lambda: np.array([lcp_lemke(matrix, q).z for q in vectors]).T,
    )


def median_time(work: Callable[[], Any]) -> float:
    times = []
    for _ in range(RUNS):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return float(np.median(times))


def main(seeds: int) -> None:
    tasks: list[tuple[str, str, Callable[[Any], Rivals]]] = [
        ("`market`, order 7,201 with 7,200 upper bounds", "Clarabel", market),
        ("`volume`, order 10,001 with one equation", "Clarabel", volume),
        ("10,000 states of order 40, mostly off the floor", "QuantEcon", partial(floor, shock=0.006)),
        ("The same with larger shocks", "QuantEcon", partial(floor, shock=0.05)),
    ]
    for name, peer, make in tasks:
        times, differences = [], []
        for seed in range(1, seeds + 1):
            rivals = make(np.random.default_rng(seed))
            ours, theirs = (rival() for rival in rivals)
            if np.isnan(ours).any():
                raise ValueError(f"{name}: something was not enclosed")
            differences.append(abs(ours - theirs).max() / abs(ours).max())
            times.append([median_time(rival) for rival in rivals])
        print(json.dumps({"task": name, "peer": peer, "seconds": times, "difference": max(differences)}), flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]))
