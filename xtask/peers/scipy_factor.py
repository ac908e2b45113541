"""Reads a matrix and factors it in doubles, which proves nothing, and prints the seconds as JSON."""

import json
import sys
import time
import warnings

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu


def main(path: str) -> None:
    warnings.simplefilter("ignore")
    started = time.perf_counter()
    if path.endswith(".npz"):
        matrix = sparse.load_npz(path).tocsc()
        # The shift keeps a singular matrix from ending the factorisation early.
        splu(matrix + 1e-9 * sparse.eye(matrix.shape[0], format="csc"), "MMD_AT_PLUS_A", diag_pivot_thresh=0)
    else:
        linalg.lu_factor(np.load(path) if path.endswith(".npy") else np.loadtxt(path))
    print(json.dumps({"seconds": time.perf_counter() - started}))


if __name__ == "__main__":
    main(sys.argv[1])
