"""Solves an LCP by QuantEcon's Lemke method in doubles, and then its basis exactly by FLINT.

It takes the paths of M and q on alternate lines of standard input, and answers each pair with a line of JSON.
"""

import json
import sys
import time
from fractions import Fraction
from pathlib import Path
from typing import Any

import flint
import numpy as np
from quantecon.optimize import lcp_lemke
from scipy import sparse

Entries = dict[tuple[int, int], Any]


def exact(number: str | float) -> Any:
    return flint.fmpq(*Fraction(number).as_integer_ratio())


def read_entries(path: Path) -> Entries:
    """The nonzeros, as doubles from a binary file and as words from text."""
    if path.suffix in (".npz", ".npy"):
        matrix = sparse.coo_array(sparse.load_npz(path) if path.suffix == ".npz" else np.load(path))
        return dict(zip(zip(matrix.row.tolist(), matrix.col.tolist(), strict=True), matrix.data.tolist(), strict=True))
    text = path.read_text()
    lines = [line.split() for line in text.splitlines() if line.strip() and line[0] not in "%#"]
    if path.suffix != ".mtx":
        return {(i, j): word for i, line in enumerate(lines) for j, word in enumerate(line) if word != "0"}
    if text.split()[2:5:2] != ["coordinate", "general"]:
        raise ValueError("only general coordinate files are read")
    return {(int(i) - 1, int(j) - 1): word for i, j, word in lines[1:]}


def solve(matrix_path: Path, q_path: Path) -> dict[str, Any]:
    started = time.perf_counter()
    entries, q = read_entries(matrix_path), q_path.read_text().split()
    order = len(q)
    doubles, basis = np.zeros((order, order)), np.arange(order)
    for place, entry in entries.items():
        doubles[place] = float(entry)
    q_doubles = np.array(q, float)

    before = time.perf_counter()
    result = lcp_lemke(doubles, q_doubles, basis=basis)
    core = time.perf_counter() - before
    if not result.success:
        return {"status": "ray" if result.status == 2 else "too many pivots"}
    support = sorted(int(j) - order for j in basis if order <= j < 2 * order)
    block = flint.fmpq_mat([[exact(entries[i, j]) if (i, j) in entries else 0 for j in support] for i in support])
    right = flint.fmpq_mat(len(support), 1, [-exact(q[i]) for i in support])
    before = time.perf_counter()
    try:
        u = dict(zip(support, block.solve(right).entries(), strict=True))
    except ZeroDivisionError:
        return {"status": "singular basis"}
    ended = time.perf_counter()

    # The check is not timed. Over one denominator it needs no long divisions.
    numerators, denominator = flint.fmpq_mat(len(u), 1, list(u.values())).numer_denom()
    scaled, slack = dict(zip(u, numerators.entries(), strict=True)), [exact(word) * denominator for word in q]
    for (i, j), entry in entries.items():
        if j in u and i not in u:
            slack[i] += exact(entry) * scaled[j]
    is_solved = all((u[i] if i in u else slack[i]) >= 0 for i in range(order))
    return {
        "status": "solved" if is_solved else "wrong basis",
        "core": core + ended - before,
        "seconds": ended - started,
    }


def main() -> None:
    # The first call compiles.
    lcp_lemke(np.eye(2), -np.ones(2), basis=np.arange(2))
    print(json.dumps({"status": "ready"}), flush=True)
    while line := sys.stdin.readline():
        paths = Path(line.rstrip("\n")), Path(sys.stdin.readline().rstrip("\n"))
        try:
            answer = solve(*paths)
        except (ValueError, MemoryError) as error:
            answer = {"status": "too large" if isinstance(error, MemoryError) else "not read"}
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    main()
