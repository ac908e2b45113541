"""Writes the LCPs of the solver benchmark, each as a matrix with NAME.q.txt beside it, and an index.tsv."""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from applied_matrices import Random, black_scholes, save, square_operator
from scipy import sparse

# The family, M, q, how it ends, and the seconds that a user would wait.
Case = tuple[str, Any, Any, str, float]


def grid_cases(random: Random) -> Iterator[Case]:
    for order, ending, seconds in ((200, "solved", 1), (1000, "solved", 5), (100_000, "enclosed", 10)):
        step, payoff = black_scholes(order, random), np.clip(100 - np.linspace(0, 300, order + 2)[1:-1], 0, None)
        yield "american", step, step @ payoff - payoff, ending, seconds
    for side, ending, seconds in ((25, "solved", 1), (50, "solved", 20), (300, "enclosed", 30)):
        places, centre = np.linspace(0, 1, side + 2)[1:-1], random.uniform(0.4, 0.6)
        height = 0.3 - 4 * np.add.outer((places - 0.45) ** 2, (places - centre) ** 2).ravel()
        yield "obstacle", square_operator(side), square_operator(side) @ height, ending, seconds


def dense_cases(random: Random) -> Iterator[Case]:
    for order, seconds in ((100, 1), (500, 1.5), (1000, 7.5)):
        loadings, noise = random.normal(size=(2, order, order))
        matrix = loadings @ loadings.T / order + np.eye(order) / 100 + (noise - noise.T) / np.sqrt(order)
        yield "definite", matrix, random.normal(size=order), "solved", seconds
    lower = np.tril(random.normal(size=(200, 200)), -1) + np.diag(random.uniform(0.1, 1, 200))
    yield "triangular", lower, random.normal(size=200), "solved", 2
    for half, seconds in ((150, 2), (500, 20)):
        root, constraints = random.integers(-9, 10, (2, half, half))
        costs, bounds = random.integers(-9, 10, (2, half))
        # The last constraint contradicts the sum of every other one before it.
        constraints[-1], bounds[-1] = -constraints[:-1:2].sum(axis=0), -bounds[:-1:2].sum() - 1
        matrix = np.block([[root.T @ root, -constraints.T], [constraints, np.zeros_like(root)]])
        yield "infeasible", matrix, np.concatenate([costs, bounds]), "infeasible", seconds
    for half in (10, 30, 50):
        losses = np.kron([[0, 1], [1, 0]], np.ones((half, half), int)) * random.integers(1, 100, (2 * half,) * 2)
        yield "game", losses, np.full(2 * half, -1), "solved", 2


def program_cases(random: Random) -> Iterator[Case]:
    """Sparse linear programs with a degenerate optimum, equations as pairs of inequalities, and mixed units."""
    for rows in (60, 200, 600):
        columns = 2 * rows
        places = random.integers(rows, size=3 * columns), np.arange(3 * columns) // 3
        base = sparse.csr_array((random.integers(-99, 100, 3 * columns) * 1.0, places), shape=(rows, columns))
        units = sparse.diags(np.exp2(random.integers(-8, 9, rows))) @ base
        constraints = sparse.vstack([units, -units.tocsr()[: rows // 2]])
        x, y, spare = (random.integers(-9, 10, size).clip(0) for size in (columns, constraints.shape[0], columns))
        q = np.concatenate([constraints.T @ y + spare * (x == 0), -constraints @ x])
        yield "program", sparse.block_array([[None, -constraints.T], [constraints, None]]), q, "solved", 5


def contact_problem(contacts: int, bodies: int, friction: float, random: Random) -> tuple[Any, Any]:
    """A time step of rigid bodies with friction, where each cone has four sides (Stewart and Trinkle)."""
    directions = np.zeros((contacts, 3, 6 * bodies))
    for contact, rows in enumerate(directions):
        frame = np.linalg.qr(random.normal(size=(3, 3)))[0]
        # Every third contact is with the ground.
        for body, sign in zip(random.permutation(bodies), (1, -1) if contact % 3 else (1,), strict=False):
            rows[:, 6 * body : 6 * body + 6] = sign * np.hstack([frame, np.cross(random.normal(size=3), frame)])
    tangents = np.concatenate([directions[:, 1:], -directions[:, 1:]], axis=1).reshape(4 * contacts, -1)
    jacobian, sides = np.vstack([directions[:, 0], tangents]), np.repeat(np.eye(contacts), 4, axis=0)
    mobility = jacobian * np.repeat(random.uniform(0.5, 2, 2 * bodies), 3) @ jacobian.T
    none = np.zeros((contacts, contacts))
    matrix = np.block([[mobility, np.vstack([none, sides])], [friction * np.eye(contacts), -sides.T, none]])
    return matrix, np.concatenate([jacobian @ random.normal(size=6 * bodies), none[0]])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seed", type=int)
    parser.add_argument("folder", type=Path)
    arguments = parser.parse_args()
    random = np.random.default_rng([arguments.seed, 2])
    contacts = [("contact", *contact_problem(count, count // 3, 0.8, random), "solved", 2) for count in (12, 30, 90)]
    with (arguments.folder / "index.tsv").open("w") as index:
        print("file", "n", "sufficient", "solve", "solve_seconds", sep="\t", file=index)
        for cases in (grid_cases(random), dense_cases(random), program_cases(random), contacts):
            for family, matrix, q, ending, seconds in cases:
                path = save(matrix, arguments.folder / f"{family}_{len(q)}")
                path.with_suffix(".q.txt").write_text("".join(f"{entry!r}\n" for entry in q.tolist()))
                print(path.name, len(q), "open", ending, seconds, sep="\t", file=index)


if __name__ == "__main__":
    main()
