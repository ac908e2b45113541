"""Solves linear complementarity problems."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._arrays import Rows, Vector
from ._inputs import encode_bound, encode_columns, encode_matrix, encode_vector
from ._numbers import decode
from ._results import Result, Witness, optional_vector, rows, true_with_warning
from ._results import witness as witness_in
from ._run import BOUNDS, MATRIX, SECOND_VECTOR, VECTOR, Control, Fields, Path, file_name, number, run

if TYPE_CHECKING:
    from typing_extensions import Unpack

Method = Literal["auto", "criss-cross", "ipm", "lemke", "block", "enumeration", "predictor-corrector"]


@dataclass(frozen=True, repr=False)
class Solution(Result):
    """How an LCP ends: with u and v, with the certificate y, or with a witness against sufficiency.

    An enclosure has `radii`, the largest being `radius`. An open problem has an `approximate` u and its `residual`.
    """

    status: Literal["solved", "enclosed", "infeasible", "not-sufficient", "undecided", "error"]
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
    radii: Vector | None = None
    unique: bool | None = None
    may_be_rounding: bool = False
    error: str | None = None

    def __bool__(self) -> bool:
        return true_with_warning(self.u is None, f"a Solution with the status {self.status!r}", ".status")


@dataclass(frozen=True, repr=False)
class Solutions(Result):
    """Each u that a complementary basis gives, and in `nonbasic` the other vertices. None stands for unknown.

    `count` is the number of all vertices, of which the lists may hold only some.
    """

    status: Literal["solved", "infeasible", "unsolvable", "undecided"]
    solutions: Rows
    nonbasic: Rows
    complete: bool
    isolated: bool | None
    unique: bool | None
    y: Vector | None
    labels: list[Any] | None = None
    count: int | None = None

    def __bool__(self) -> bool:
        return true_with_warning(self.status != "solved", f"a Solutions with the status {self.status!r}", ".status")


class ManySolutions:
    """A `Solution` for each column. One whose q is not finite has the status "error", and says why in `error`."""

    def __init__(self, endings: Sequence[str], order: int, labels: list[Any] | None) -> None:
        # Exact numbers are dear to build, so that waits until a result is looked at.
        self._endings, self._order, self.labels = endings, order, labels

    def __len__(self) -> int:
        return len(self._endings)

    def __getitem__(self, column: int) -> Solution:
        return _solution({**json.loads(self._endings[range(len(self))[column]]), "labels": self.labels})

    def __iter__(self) -> Iterator[Solution]:
        return map(self.__getitem__, range(len(self)))

    def __reduce__(self) -> tuple[Any, ...]:
        return ManySolutions, (list(self._endings), self._order, self.labels)

    def __repr__(self) -> str:
        return f"ManySolutions({', '.join(f'{count} {name}' for name, count in Counter(self.statuses).items())})"

    @property
    def statuses(self) -> list[str]:
        if isinstance(self._endings, _native.Endings):
            return self._endings.statuses()
        return [solution.status for solution in self]

    def to_numpy(self) -> Any:
        """One u a column, rounded to doubles. A column without a solution is NaN."""
        import numpy

        if isinstance(self._endings, _native.Endings):
            return numpy.frombuffer(self._endings.doubles(), "<f8").reshape(-1, self._order).T.copy(order="F")
        missing = numpy.full(self._order, numpy.nan)
        return numpy.column_stack([missing if each.u is None else each.u.to_numpy() for each in self])


def _run(matrix: Any, held: dict[str, Any], bounds: list[Any], options: dict[str, Any], control: Control) -> Fields:
    held[MATRIX] = encoded = encode_matrix(matrix)
    for (side, name), bound in zip(BOUNDS.items(), bounds, strict=True):
        if bound is not None:
            held[name], options[side] = encode_bound(bound, encoded._native.order), name
    return run("solve", [MATRIX, VECTOR], held, options, control)


def _solution(fields: Fields) -> Solution:
    u, v, y = (optional_vector(fields, name) for name in "uvy")
    near = fields.get("approximate", {})
    return Solution(
        fields.get("status", "error"),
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
        optional_vector(fields, "radii"),
        fields.get("unique"),
        fields.get("may_be_rounding", False),
        fields.get("error"),
    )


def solve(
    matrix: Any,
    q: Any,
    *,
    lower: Any = None,
    upper: Any = None,
    method: Method = "auto",
    digits: int | None = None,
    start: Any = None,
    kappa: Any = None,
    trace: Path | None = None,
    **control: Unpack[Control],
) -> Solution:
    """Solves the problem exactly, or proves so many `digits` of each entry.

    `lower` and `upper` are bounds on u: vectors or single numbers, which may be infinite. The defaults are 0 and inf.
    `start`, `kappa` and the CSV file `trace` are for the predictor-corrector method.
    """
    held = {VECTOR: encode_vector(q)}
    options = {"method": method, "digits": digits, "kappa": number(kappa), "trace": file_name(trace)}
    if start is not None:
        held[SECOND_VECTOR], options["start"] = encode_vector(start), SECOND_VECTOR
    return _solution(_run(matrix, held, [lower, upper], options, control))


def solve_many(
    matrix: Any,
    columns: Any,
    *,
    lower: Any = None,
    upper: Any = None,
    method: Method = "auto",
    digits: int | None = None,
    **control: Unpack[Control],
) -> ManySolutions:
    """`solve` for each column, on all cores. With `digits` up to 12, a small problem takes microseconds."""
    options = {"method": method, "digits": digits, "many": True}
    fields = _run(matrix, {VECTOR: encode_columns(columns)}, [lower, upper], options, control)
    if fields["endings"] is None:
        raise TimeoutError("the time limit passed before the columns were read")
    return ManySolutions(fields["endings"], fields["n"], fields.get("labels"))


def solve_all(matrix: Any, q: Any, *, lower: Any = None, upper: Any = None, **control: Unpack[Control]) -> Solutions:
    """Lists every basic solution, or proves that there is none."""
    fields = _run(matrix, {VECTOR: encode_vector(q)}, [lower, upper], {"all": True}, control)
    basic, nonbasic = (rows(fields, fields.get(name, [])) for name in ("solutions", "nonbasic"))
    facts = fields["complete"], fields["isolated"], fields.get("unique"), optional_vector(fields, "y")
    count = int(decode(fields["count"])) if fields.get("count") else None
    return Solutions(fields["status"], basic, nonbasic, *facts, fields.get("labels"), count)
