"""Loads an array and makes its LU factors, several times: scipy_dense.py FILE RUNS. It prints JSON."""

import json
import sys
import time

import numpy as np
from scipy import linalg
from threadpoolctl import threadpool_info


def main(path: str, runs: int) -> None:
    # The first call starts the threads.
    linalg.lu_factor(np.eye(300))
    seconds = []
    for _ in range(runs):
        started = time.perf_counter()
        linalg.lu_factor(np.load(path))
        seconds.append(time.perf_counter() - started)
    kernels = {
        f"{pool['internal_api']} {pool['version']}, kernels for {pool.get('architecture')}"
        for pool in threadpool_info()
    }
    print(json.dumps({"seconds": seconds, "kernels": " and ".join(sorted(kernels))}))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
