"""Times the installed wheel on a modeller's tasks, one JSON row for each: modelling_tasks.py BINARY SECONDS."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
import suffmat
from applied_matrices import shock_responses, square_operator
from scipy import sparse

SEEDS = range(1, 6)


def report(
    task: str, matrix: str, inputs: Iterable[Any], work: Callable[[Any], Any], say: Callable[[list[Any]], str]
) -> None:
    seconds, results = [], []
    for each in inputs:
        started = time.perf_counter()
        results.append(work(each))
        seconds.append(time.perf_counter() - started)
    print(json.dumps({"task": task, "matrix": matrix, "seconds": seconds, "result": say(results)}), flush=True)


def intervals(found: list[Any]) -> str:
    closed = f"{sum(each.closed for each in found)} of {len(found)} closed"
    return "; ".join(
        [closed, *(f"{float(each.lower):.4f} to {float(each.upper):.4f}" for each in found if not each.closed)]
    )


def orders(found: list[Any]) -> str:
    return ", ".join(f"{each.holds}" if each.complete else f"{each.holds} or more" for each in found)


def submatrices(found: list[Any]) -> str:
    sizes = [len(each.explanation.indices) for each in found]
    minimal = sum(each.explanation.minimal for each in found)
    return f"{min(sizes)} to {max(sizes)} indices; {minimal} of {len(found)} minimal"


def noise(seed: int, diagonal: float, *shape: int) -> Any:
    return np.random.default_rng(seed).normal(size=shape) + diagonal * np.eye(shape[-1])


def main(binary: str, limit: float) -> None:
    margins = {
        "Normal entries plus 2I, order 7": [noise(seed, 2, 7, 7) for seed in range(100)],
        "`shifted`, order 50": [suffmat.generate("shifted", 50, seed) for seed in SEEDS],
        "`shifted`, order 100": [suffmat.generate("shifted", 100, seed) for seed in SEEDS],
        "`obstacle`, order 2,500": [square_operator(50)] * len(SEEDS),
        "`obstacle`, order 90,000": [square_operator(300)],
        "`macro`, order 200": [shock_responses(200, 1.05)],
    }
    for name, matrices in margins.items():
        report("`margin`", name, matrices, lambda m: suffmat.margin(m, time_limit=limit), intervals)
    horizons = {
        "`macro`, order 400": [shock_responses(400, 1.05)],
        "Normal entries plus 11I, order 300": [noise(seed, 11, 300, 300) for seed in SEEDS],
    }
    for name, matrices in horizons.items():
        report("`horizon`", name, matrices, lambda m: suffmat.horizon(m, time_limit=limit), orders)
    for order, diagonal in ((100, 10), (1000, 35)):
        matrices = [noise(seed, diagonal, order, order) for seed in SEEDS]
        name = f"Normal entries plus {diagonal}I, order {order:,}"
        report("`check --explain`", name, matrices, lambda m: suffmat.check(m, explain=True), submatrices)
    for diagonal in (1, 3, 6):
        stacks = [noise(seed, diagonal, 10_000, 10, 10) for seed in SEEDS]
        name = f"10,000 times normal entries plus {diagonal}I, order 10"
        report(
            "`check_many`",
            name,
            stacks,
            lambda stack: suffmat.check_many(stack).to_numpy(),
            lambda found: f"{np.mean(np.array(found) == 'yes'):.0%} yes",
        )
    with tempfile.TemporaryDirectory() as folder:
        units = sparse.diags(np.exp2(np.random.default_rng(1).integers(-9, 10, 10**6)))
        sparse.save_npz(
            file := Path(folder) / "m.npz",
            large := sparse.csr_array(units @ square_operator(1000, 2)),
            compressed=False,
        )
        name, command = "`convection`, order 1,000,000", [binary, "check", str(file)]
        report("`check` from Python", name, [large] * len(SEEDS), suffmat.check, lambda found: found[0].verdict)
        report(
            "The command",
            name,
            SEEDS,
            lambda _: subprocess.run(command, capture_output=True, check=True),
            lambda _: "yes",
        )


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]))
