"""Exact answers about sufficient matrices and linear complementarity problems.

A matrix is a NumPy array, a SciPy sparse matrix, or rows of int, float, Fraction or str. A float is
its exact binary value, and the string "0.1" is one tenth. Indices count from 0.

Each function releases the GIL, and Ctrl-C raises KeyboardInterrupt. Bad input raises ValueError.

>>> check([[1, 2], [2, 1]]).verdict
'no'
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from . import _native
from ._numbers import decode, decode_all, encode, encode_matrix, encode_vector

__all__ = ["Decision", "Handicap", "Solution", "Witness", "check", "classify", "generate", "handicap", "solve"]

Verdict = Literal["yes", "no", "undecided"]


@dataclass(frozen=True)
class Witness:
    """A vector x, with its side when it refutes sufficiency, or else a principal minor."""

    side: Literal["column", "row"] | None = None
    x: list[Fraction] | None = None
    minor: list[int] | None = None
    determinant: Fraction | None = None


@dataclass(frozen=True)
class Decision:
    """The answer of `check`. It is true for "yes" and false for "no"; "undecided" has no truth value."""

    verdict: Verdict
    method: str
    reason: str
    witness: Witness | None

    def __bool__(self) -> bool:
        if self.verdict == "undecided":
            raise ValueError("the matrix is undecided")
        return self.verdict == "yes"


@dataclass(frozen=True)
class Handicap:
    """A proved interval. An end is a Fraction or math.inf; both are inf if the matrix is not sufficient."""

    lower: Fraction | float
    upper: Fraction | float
    closed: bool
    witness: Witness


@dataclass(frozen=True)
class Solution:
    """How an LCP ends: with u and v, with the certificate y, or with a witness against sufficiency."""

    status: Literal["solved", "infeasible", "not-sufficient", "undecided"]
    u: list[Fraction] | None
    v: list[Fraction] | None
    y: list[Fraction] | None
    witness: Witness | None
    pivots: int
    iterations: int


def _witness(parts: _native._Witness) -> Witness:
    side, x, minor = parts
    return Witness(minor=minor[0], determinant=decode(minor[1])) if minor else Witness(side, decode_all(x or []))


def check(
    matrix: Any,
    property: Literal["sufficient", "column", "row", "p", "p0", "psd"] = "sufficient",
    *,
    method: Literal["auto", "schur", "valiaho", "lp", "nlp", "race"] = "auto",
    time_limit: float | None = None,
    threads: int | None = None,
) -> Decision:
    """Decides whether the matrix has the property."""
    verdict, winner, reason, witness = _native.check(encode_matrix(matrix), property, method, (time_limit, threads))
    return Decision(verdict, winner, reason, _witness(witness) if witness else None)


def classify(matrix: Any, *, time_limit: float | None = None, threads: int | None = None) -> dict[str, Verdict]:
    """Decides skew, pd, psd, p, p0, column, row and sufficient."""
    words: dict[bool | None, Verdict] = {True: "yes", False: "no", None: "undecided"}
    return {name: words[holds] for name, holds in _native.classify(encode_matrix(matrix), (time_limit, threads))}


def handicap(
    matrix: Any, *, tolerance: float = 1e-6, time_limit: float | None = None, threads: int | None = None
) -> Handicap:
    """Encloses the handicap to a relative tolerance, or as well as the time allows."""
    lower, upper, closed, witness = _native.enclose(encode_matrix(matrix), encode(tolerance), (time_limit, threads))
    return Handicap(
        decode(lower) if lower else math.inf, decode(upper) if upper else math.inf, closed, _witness(witness)
    )


def generate(
    family: str, n: int, seed: int = 0, *, kappa: Any = None, sparse: bool = False, not_sufficient: bool = False
) -> list[list[Fraction]]:
    """The rows of the matrix that `suffmat generate` gives for the same arguments."""
    rows = _native.generate(family, (n, seed), None if kappa is None else encode(kappa), (sparse, not_sufficient))
    return [decode_all(row) for row in rows]


def solve(
    matrix: Any,
    q: Any,
    *,
    method: Literal["auto", "criss-cross", "ipm", "lemke", "block", "enumeration", "predictor-corrector"] = "auto",
    time_limit: float | None = None,
    threads: int | None = None,
) -> Solution:
    """Solves v = Mu + q with u, v >= 0 complementary."""
    status, vectors, witness, work = _native.solve(
        encode_matrix(matrix), encode_vector(q), method, (time_limit, threads)
    )
    u, v = map(decode_all, vectors) if status == "solved" else (None, None)
    y = decode_all(vectors[0]) if status == "infeasible" else None
    return Solution(status, u, v, y, _witness(witness) if witness else None, *work)
