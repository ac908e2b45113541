"""Writes the matrices of the applied benchmark, and an index.tsv with each answer and the seconds allowed."""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

Random = np.random.Generator
Case = tuple[str, Any, bool, float]
LARGEST_DISGUISED = 200_000


def line_operator(points: int, wind: float = 0.0) -> Any:
    """Central differences for diffusion, and upwind ones for the wind."""
    forward = sparse.eye(points + 1, points) - sparse.eye(points + 1, points, k=-1)
    return forward.T @ forward + wind * (sparse.eye(points) - sparse.eye(points, k=-1))


def square_operator(side: int, wind: float = 0.0) -> Any:
    line, identity = line_operator(side, wind), sparse.eye(side)
    return sparse.kron(line, identity, "csr") + sparse.kron(identity, line, "csr")


def black_scholes(order: int, random: Random) -> Any:
    """One trading day of the implicit scheme."""
    price, interest, variance = np.arange(order) + 1.0, random.uniform(0.03, 0.06), random.uniform(0.04, 0.09)
    slope = (sparse.eye(order, k=1) - sparse.eye(order, k=-1)) / 2
    generator = sparse.diags(variance * price**2 / 2) @ line_operator(order) - sparse.diags(interest * price) @ slope
    return sparse.eye(order) * (1 + interest / 252) + generator / 252


def chain(order: int, arcs: int, random: Random) -> Any:
    """The negated generator of a Markov chain on a ring with shortcuts."""
    jumps = random.integers(1, order, (order, arcs))
    jumps[:, 0] = 1
    states = np.repeat(np.arange(order), arcs)
    rates = sparse.csr_array((random.integers(1, 10, states.size) * 1.0, (states, (states + jumps.ravel()) % order)))
    return sparse.diags(rates.sum(axis=1)) - rates


def sparse_cases(random: Random) -> Iterator[Case]:
    for order in (200, 1000, 100_000):
        yield "american", black_scholes(order, random), True, 2
    for side in (50, 300):
        yield "obstacle", square_operator(side), True, 2
    for side, seconds in ((100, 1), (316, 2), (1000, 10)):
        units = sparse.diags(np.exp2(random.integers(-9, 10, side**2)))
        yield "convection", units @ square_operator(side, int(random.integers(1, 64)) / 8), True, seconds
    for side, seconds in ((100, 2), (300, 20)):
        yield "plate", square_operator(side) @ square_operator(side) + sparse.eye(side**2) / 64, True, seconds
    for order, arcs in ((400, 120), (100_000, 3)):
        closed = chain(order, arcs, random)
        yield "markov", closed, True, 2
        inflow = -sparse.eye(1, order, k=int(random.integers(order)))
        yield "transient", sparse.block_array([[closed, None], [inflow, sparse.eye(1)]]), False, 2
    half = 50_000
    places = np.repeat(np.arange(half), 4), random.integers(half, size=4 * half)
    constraints = sparse.csr_array((random.normal(size=4 * half), places), shape=(half, half))
    yield "kkt", sparse.block_array([[line_operator(half), -constraints.T], [constraints, None]]), True, 2


def shock_responses(periods: int, response: float) -> Any:
    """How the interest rate answers announced shocks, in the model of Brendon, Paustian and Yates (2013)."""
    length, discount, smoothing = periods + 600, 0.99, 0.5
    now, lead, lag = (sparse.eye(length, k=k) for k in (0, 1, -1))
    phillips = 0.45 * (1 - 0.85 * discount) / 0.85
    # The columns are output, inflation and the rate. The shadow rate is the rate less the shock.
    taylor = [(smoothing - 1) * response * (now - lag), (smoothing - 1) * 1.5 * now, now - smoothing * lag]
    system = sparse.block_array([[now - lead, -lead, now], [-phillips * now, now - discount * lead, None], taylor])
    shocks = np.vstack([np.zeros((2 * length, periods)), (now - smoothing * lag).toarray()[:, :periods]])
    return spsolve(system.tocsc(), shocks)[2 * length :][:periods]


def policy(order: int, random: Random) -> Any:
    """I less the discounted transitions of a policy with two successors for each state."""
    transitions, share = np.zeros((order, order)), random.uniform(size=order)
    for state in range(order):
        transitions[state, random.permutation(order)[:2]] = share[state], 1 - share[state]
    return np.eye(order) - 0.95 * transitions


def rounded_cases(random: Random, response: float) -> Iterator[Case]:
    for order, seconds in ((500, 3), (1000, 15)):
        loadings, noise = random.normal(size=(2, order, order))
        identity, skew, wishart = np.eye(order), noise - noise.T, loadings @ loadings.T / order
        covariance = np.triu(wishart) + np.triu(wishart, 1).T + identity / 100
        yield "definite", covariance + skew / np.sqrt(order), True, 2
        yield "scaled", np.exp(5 * random.uniform(size=order))[:, None] * (covariance + skew), True, seconds
        yield "indefinite", covariance - identity * (np.linalg.eigvalsh(covariance).min() + 1e-4), False, seconds
        factors = loadings[:, ::2].copy()
        yield "gram", factors @ factors.T, False, seconds
        yield "random", noise + identity * 1.13 * np.sqrt(order), False, seconds
    for order, seconds in ((50, 1), (200, 3), (400, 15), (1000, 60)):
        yield "macro", shock_responses(order, response), True, seconds
    for order, seconds in ((120, 2), (300, 10)):
        yield "mdp", policy(order, random) @ np.linalg.inv(policy(order, random)), True, seconds
    yield "triangular", np.tril(random.normal(size=(200, 200)), -1) + np.diag(random.uniform(0.1, 1, 200)), True, 1


def bidiagonal_product(order: int, random: Random) -> Any:
    """A lower triangular matrix whose minors are all positive, unless its shape makes them zero."""
    product = np.identity(order, dtype=object)
    for first in range(1, order):
        product[first:] = (
            product[first:] + random.integers(1, 4, (order - first, 1)).astype(object) * product[first - 1 : -1]
        )
    return product


def integer_cases(random: Random) -> Iterator[Case]:
    digits = random.integers(1, 10, (200, 200))
    yield "hessenberg", np.triu(digits) - np.eye(200, k=-1, dtype=int) * digits, True, 10
    yield "positive", bidiagonal_product(60, random) @ bidiagonal_product(60, random).T, True, 2
    yield "vandermonde", np.vander(np.sort(random.permutation(99)[:40] + 1).astype(object), increasing=True), True, 2
    for half in (150, 500):
        root, constraints = random.integers(-9, 10, (2, half, half))
        yield "program", np.block([[root.T @ root, -constraints.T], [constraints, np.zeros_like(root)]]), True, 5
    for half in (2, 50):
        yield (
            "game",
            np.kron([[0, 1], [1, 0]], np.ones((half, half), int)) * random.integers(1, 100, (2 * half,) * 2),
            False,
            1,
        )


def tied_core(random: Random) -> Any:
    """A definite block in units of its own, whose entries do not mirror each other, on a membrane."""
    noise = random.normal(size=(30, 30))
    core = np.exp(random.uniform(0, 1, (30, 1))) * (
        noise + np.eye(30) * (0.5 - np.linalg.eigvalsh(noise + noise.T)[0] / 2)
    )
    ties = sparse.csr_array((np.full(30, -0.05), (np.arange(30), random.permutation(10_000)[:30])), shape=(30, 10_000))
    return sparse.block_array([[core, ties], [ties.T, square_operator(100) + sparse.eye(10_000)]])


def structured_cases(random: Random) -> Iterator[Case]:
    yield "core", tied_core(random), True, 10
    # Twenty firms compete in a hundred markets, and each counts in its own currency.
    slopes = sparse.kron(np.ones((20, 20)) + np.eye(20), sparse.diags(random.uniform(0.5, 2, 100)))
    output = sparse.kron(sparse.eye(20), np.ones((1, 100)))
    rates = sparse.diags(np.repeat(random.uniform(0.2, 1, 20), 100))
    yield "cournot", sparse.block_array([[rates @ slopes, rates @ output.T], [-output, None]]), True, 1
    # The settlements of an elastic half-space under loads on a rectangular grid.
    side = 64
    points = np.indices((side, side)).reshape(2, -1) * random.uniform(1, 1.2, (2, 1))
    distances = np.hypot(*(axis[:, None] - axis for axis in points))
    yield "halfspace", 1 / np.where(distances > 0, distances, 1 / 3.5255), True, 2
    # The shares of its inputs that each sector of an economy buys from the others.
    inputs = random.uniform(size=(400, 400)) ** 8
    yield "leontief", np.eye(400) - inputs * random.uniform(0.5, 0.99, 400) / inputs.sum(axis=0), True, 2


def disguises(matrix: Any, random: Random) -> Iterator[Any]:
    """The matrix transposed, renumbered, with other signs, in other units, and all of these."""
    order = matrix.shape[0]
    if sparse.issparse(matrix):
        matrix = sparse.csr_array(matrix)
    moves, signs = random.permutation(order), random.choice([-1, 1], order)
    rows, columns = 2 ** random.integers(12, size=(2, order))

    def scaled(array: Any, left: Any, right: Any) -> Any:
        if sparse.issparse(array):
            return sparse.diags(left * 1.0) @ array @ sparse.diags(right * 1.0)
        return left.astype(array.dtype)[:, None] * array * right.astype(array.dtype)

    yield matrix.T.copy()
    yield matrix[moves][:, moves]
    yield scaled(matrix, signs, signs)
    yield scaled(matrix, rows, columns)
    yield scaled(matrix.T[moves][:, moves], signs * rows, signs * columns)


def save(matrix: Any, stem: Path) -> Path:
    if sparse.issparse(matrix):
        sparse.save_npz(path := stem.with_suffix(".npz"), sparse.csr_array(matrix), compressed=False)
    elif matrix.dtype.kind == "f":
        np.save(path := stem.with_suffix(".npy"), matrix)
    else:
        np.savetxt(path := stem.with_suffix(".txt"), matrix, fmt="%s")
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seed", type=int)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--disguises", action="store_true", help="also write NAME.1 to NAME.5 in other coordinates")
    arguments = parser.parse_args()
    random = np.random.default_rng([arguments.seed, 1])
    # The macroeconomic model is hardest at its largest response, which the first seed takes.
    response = 1.05 if arguments.seed == 1 else random.uniform(1, 1.05)
    with (arguments.folder / "index.tsv").open("w") as index:
        print("file", "n", "sufficient", "seconds", sep="\t", file=index)
        for cases in (
            sparse_cases(random),
            rounded_cases(random, response),
            integer_cases(random),
            structured_cases(random),
        ):
            for family, matrix, is_sufficient, seconds in cases:
                path = save(matrix, arguments.folder / f"{family}_{matrix.shape[0]}")
                if arguments.disguises and matrix.shape[0] <= LARGEST_DISGUISED:
                    for number, form in enumerate(disguises(matrix, np.random.default_rng(arguments.seed)), 1):
                        save(form, arguments.folder / f"{path.stem}.{number}{path.suffix}")
                print(path.name, matrix.shape[0], "yes" if is_sufficient else "no", seconds, sep="\t", file=index)


if __name__ == "__main__":
    main()
