"""Exact answers about sufficient matrices and linear complementarity problems.

A matrix is a NumPy array, a SciPy sparse matrix, a data frame, a Matrix, or rows of int, float, Fraction or str. A
float is its exact binary value, and the string "0.1" is one tenth. Indices count from 0.

The functions take these keywords:

- time_limit: the seconds after which the answer is "undecided", or the best so far
- threads: how many to use; the default is all cores
- snap: replace each entry by the simplest fraction within this relative distance
- progress: True for a line on standard error, or a function of the phase and the finished share

Each releases the GIL, and Ctrl-C raises KeyboardInterrupt. Bad input raises ValueError, and a file that cannot be
opened or written OSError.

>>> check([[1, 2], [2, 1]]).verdict
'no'
"""

from ._arrays import Matrix, Rows, Vector
from ._matrices import build, generate, parse, read, read_vector, recipe, snap, write
from ._problems import Instance, Problem, instance, problem, write_problems
from ._questions import Classes, check, classify, export, handicap, horizon, import_point, margin, rescale, verify
from ._results import (
    Built,
    Decision,
    Explanation,
    Handicap,
    Horizon,
    Interval,
    Margin,
    Rescaled,
    Verdict,
    Verification,
    Witness,
)
from ._run import Note
from ._solve import ManySolutions, Solution, Solutions, solve, solve_all, solve_many
from ._sweeps import Sweep, check_many, handicap_many, horizon_many, margin_many

__all__ = [
    "Built",
    "Classes",
    "Decision",
    "Explanation",
    "Handicap",
    "Horizon",
    "Instance",
    "Interval",
    "ManySolutions",
    "Margin",
    "Matrix",
    "Note",
    "Problem",
    "Rescaled",
    "Rows",
    "Solution",
    "Solutions",
    "Sweep",
    "Vector",
    "Verdict",
    "Verification",
    "Witness",
    "build",
    "check",
    "check_many",
    "classify",
    "export",
    "generate",
    "handicap",
    "handicap_many",
    "horizon",
    "horizon_many",
    "import_point",
    "instance",
    "margin",
    "margin_many",
    "parse",
    "problem",
    "read",
    "read_vector",
    "recipe",
    "rescale",
    "snap",
    "solve",
    "solve_all",
    "solve_many",
    "verify",
    "write",
    "write_problems",
]
