"""Linear complementarity problems: v = Mu + q with u, v >= 0 complementary."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._arrays import Matrix, Rows, Vector
from ._inputs import encode_matrix, encode_vector
from ._numbers import decode
from ._results import Result, Witness, optional_vector, rows, true_with_warning, vector
from ._results import witness as witness_in
from ._run import MATRIX, OUTPUT, SECOND_VECTOR, VECTOR, Control, Path, file_name, kept, number, run

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, repr=False)
class Solution(Result):
    """How an LCP ends: with u and v, with the certificate y, or with a witness against sufficiency.

    An enclosure has a `radius`. An open problem may have an `approximate` u, with its `residual`.
    """

    status: Literal["solved", "enclosed", "infeasible", "not-sufficient", "undecided"]
    u: Vector | None
    v: Vector | None
    y: Vector | None
    witness: Witness | None
    pivots: int
    iterations: int
    method: str | None = None
    radius: Fraction | None = None
    largest_kappa: float | None = None
    approximate: Vector | None = None
    residual: Fraction | None = None
    unsolvable: bool = False
    labels: list[Any] | None = None

    def __bool__(self) -> bool:
        return true_with_warning(self.u is None, f"a Solution with the status {self.status!r}", ".status")


@dataclass(frozen=True, repr=False)
class Solutions(Result):
    """Each u that a complementary basis gives, and in `nonbasic` the other vertices. None stands for unknown."""

    status: Literal["solved", "infeasible", "unsolvable", "undecided"]
    solutions: Rows
    nonbasic: Rows
    complete: bool
    isolated: bool | None
    unique: bool | None
    y: Vector | None
    labels: list[Any] | None = None

    def __bool__(self) -> bool:
        return true_with_warning(self.status != "solved", f"a Solutions with the status {self.status!r}", ".status")


@dataclass(frozen=True, repr=False)
class Instance(Result):
    """A q, with its interior point or solution u or its certificate y. A steep one has a matrix of its own."""

    q: Vector
    u: Vector | None
    y: Vector | None
    matrix: Matrix | None
    kappa: Fraction | None
    labels: list[Any] | None = None


@dataclass(frozen=True, repr=False)
class Problem(Result):
    """A whole problem in which every number is a double. Its kind has one of `start`, `solution` and `y`."""

    M: Matrix
    q: Vector
    kappa_lower: float
    kappa_upper: float
    witness: Vector
    start: Vector | None
    solution: Vector | None
    y: Vector | None
    rank: int | None


def solve(
    matrix: Any,
    q: Any,
    *,
    method: Literal["auto", "criss-cross", "ipm", "lemke", "block", "enumeration", "predictor-corrector"] = "auto",
    digits: int | None = None,
    start: Any = None,
    kappa: Any = None,
    trace: Path | None = None,
    **control: Unpack[Control],
) -> Solution:
    """Solves the problem exactly, or proves so many `digits` of a solution.

    `start`, `kappa` and the CSV file `trace` are for the predictor-corrector method.
    """
    held: dict[str, Matrix | _native._Operand] = {MATRIX: encode_matrix(matrix), VECTOR: encode_vector(q)}
    options = {"method": method, "digits": digits, "kappa": number(kappa), "trace": file_name(trace)}
    if start is not None:
        held[SECOND_VECTOR], options["start"] = encode_vector(start), SECOND_VECTOR
    fields = run("solve", [MATRIX, VECTOR], held, options, control)
    u, v, y = (optional_vector(fields, name) for name in "uvy")
    near = fields.get("approximate", {})
    return Solution(
        fields["status"],
        u,
        v,
        y,
        witness_in(fields),
        fields.get("pivots", 0),
        fields.get("iterations", 0),
        fields.get("method"),
        decode(fields["radius"]) if "radius" in fields else None,
        fields.get("largest_kappa"),
        optional_vector(fields, "u", near),
        decode(near["residual"]) if near else None,
        "unsolvable" in fields,
        fields.get("labels"),
    )


def solve_all(matrix: Any, q: Any, **control: Unpack[Control]) -> Solutions:
    """Lists every basic solution, or proves that there is none."""
    fields = run(
        "solve", [MATRIX, VECTOR], {MATRIX: encode_matrix(matrix), VECTOR: encode_vector(q)}, {"all": True}, control
    )
    basic, nonbasic = (rows(fields, fields.get(name, [])) for name in ("solutions", "nonbasic"))
    facts = fields["complete"], fields["isolated"], fields.get("unique")
    return Solutions(fields["status"], basic, nonbasic, *facts, optional_vector(fields, "y"), fields.get("labels"))


def instance(
    matrix: Any,
    kind: Literal["interior", "planted", "degenerate", "infeasible", "steep"] = "planted",
    seed: int = 0,
    *,
    witness: Any = None,
    bends: int | None = None,
    **control: Unpack[Control],
) -> Instance:
    """Makes a q whose answer is known. `witness` and `bends` are for a steep one."""
    held: dict[str, Matrix | _native._Operand] = {MATRIX: encode_matrix(matrix), OUTPUT: None}
    options = {"kind": kind, "seed": seed, "bends": bends, "matrix": OUTPUT if kind == "steep" else None}
    if witness is not None:
        held[SECOND_VECTOR], options["witness"] = encode_vector(witness), SECOND_VECTOR
    fields = run("instance", [MATRIX], held, options, control)
    q, u, y = (optional_vector(fields, name) for name in "quy")
    if q is None:
        raise TimeoutError("the time limit passed before there was an instance")
    return Instance(q, u, y, fields["kept"], decode(fields["kappa"]) if "kappa" in fields else None, q.labels)


def problem(
    family: str,
    n: int,
    seed: int = 0,
    *,
    kappa: Any = None,
    sparse: bool = False,
    rank: int | None = None,
    kind: Literal["interior", "planted", "degenerate", "infeasible", "steep"] = "planted",
    **control: Unpack[Control],
) -> Problem:
    """What `suffmat problem` writes for the same arguments."""
    options = {"n": n, "seed": seed, "kappa": number(kappa), "sparse": sparse, "rank": rank, "kind": kind}
    fields = run("problem", [family], {OUTPUT: None}, {**options, "output": OUTPUT}, control)
    matrix = kept(fields)
    lower, upper = (
        math.inf if end == "inf" else float(decode(end)) for end in (fields["kappa_lower"], fields["kappa_upper"])
    )
    start, solution, y = (optional_vector(fields, name) for name in ("start", "solution", "y"))
    return Problem(
        matrix,
        vector(fields["q"], None),
        lower,
        upper,
        vector(fields["witness"], None),
        start,
        solution,
        y,
        fields["rank"],
    )


def write_problems(
    folder: Path, names: Sequence[str] = (), *, max_order: int | None = None, **control: Unpack[Control]
) -> list[str]:
    """Writes the standard set, or the problems whose names start with one of `names`, and returns their paths."""
    starts: list[str | None] = [names] if isinstance(names, str) else list(names)
    fields = run("problems", starts, {}, {"max_order": max_order, "output": file_name(folder)}, control)
    if "files" not in fields:
        raise TimeoutError("the time limit passed before the set was written")
    return list(fields["files"])
