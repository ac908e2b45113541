"""Makes right-hand sides and whole problems whose answers are known."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._arrays import Matrix, Vector, vector
from ._inputs import encode_matrix, encode_vector
from ._numbers import decode
from ._results import Result, optional_vector
from ._run import MATRIX, OUTPUT, SECOND_VECTOR, Control, Path, file_name, kept, number, run

if TYPE_CHECKING:
    from typing_extensions import Unpack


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
