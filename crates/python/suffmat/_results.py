"""What the functions return. Each is made from the command's JSON, with indices counted from 0."""

from __future__ import annotations

import dataclasses
import textwrap
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from ._arrays import Matrix, Rows, Vector, preview, vector
from ._numbers import ZERO, decode, decode_end, short, to_double
from ._run import Fields, warn

Verdict = Literal["yes", "no", "undecided"]
Side = Literal["column", "row"]


def _shown(value: Any) -> str:
    if isinstance(value, Fraction):
        return short(value)
    return preview(value, repr) if type(value) is list else repr(value)


class Result:
    """Prints one field a line, without the empty ones and with long vectors cut."""

    def __repr__(self) -> str:
        assert dataclasses.is_dataclass(self)
        values = ((field, getattr(self, field.name)) for field in dataclasses.fields(self))
        lines = [f"{field.name}={_shown(value)}," for field, value in values if value not in (None, field.default)]
        return f"{type(self).__name__}(\n{textwrap.indent(chr(10).join(lines), '    ')}\n)"


def optional_vector(fields: Fields, name: str, within: Fields | None = None) -> Vector | None:
    """The vector of that name among the fields, or `within` one of them, with the labels of the matrix."""
    found = fields if within is None else within
    return vector(found[name], fields.get("labels")) if name in found else None


def rows(fields: Fields, vectors: list[list[str]]) -> Rows:
    return Rows(vector(texts, fields.get("labels")) for texts in vectors)


def true_with_warning(is_misleading: bool, what: str, instead: str) -> bool:
    """The truth value of a result that has none of its own, and that programs may test for being there."""
    if is_misleading:
        warn(f"{what} is true in an `if` like any other object; test {instead} instead")
    return True


@dataclass(frozen=True, repr=False)
class Witness(Result):
    """A vector x, with its side against sufficiency; a vector y against S; or a principal minor with any labels."""

    side: Side | None = None
    x: Vector | None = None
    minor: list[int] | None = None
    determinant: Fraction | None = None
    labels: list[Any] | None = None
    y: Vector | None = None


def witness(fields: Fields) -> Witness | None:
    found = fields.get("witness")
    if found and "minor" in found:
        minor = [i - 1 for i in found["minor"]]
        labels = [fields["labels"][i] for i in minor] if "labels" in fields else None
        return Witness(minor=minor, determinant=decode(found["determinant"]), labels=labels)
    x, y = (optional_vector(fields, name, found or {}) for name in "xy")
    return Witness(found.get("side"), x, y=y) if found else None


@dataclass(frozen=True, repr=False)
class Explanation(Result):
    """A failing principal submatrix, and a q whose LCP has two solutions. Its `matrix` is M, M' or M + M'."""

    indices: list[int]
    minimal: bool
    labels: list[str] | None = None
    side: Side | None = None
    q: Vector | None = None
    solutions: Rows | None = None
    midpoint_solves: bool | None = None
    matrix: str | None = None


def _explanation(fields: Fields) -> Explanation:
    found = fields["explanation"]
    return Explanation(
        [i - 1 for i in found["indices"]],
        found["minimal"],
        found.get("labels"),
        found.get("side"),
        optional_vector(fields, "q", found),
        rows(fields, found["solutions"]) if "solutions" in found else None,
        found.get("midpoint_solves"),
        found.get("matrix"),
    )


@dataclass(frozen=True, repr=False)
class Decision(Result):
    """The answer of `check`. It is true for "yes" and false for "no"; "undecided" has no truth value."""

    verdict: Verdict
    method: str
    reason: str
    witness: Witness | None
    explanation: Explanation | None = None
    scaling: Vector | None = None
    may_be_rounding: bool = False

    def __bool__(self) -> bool:
        if self.verdict == "undecided":
            raise ValueError("the matrix is undecided")
        return self.verdict == "yes"


def decision(fields: Fields) -> Decision:
    return Decision(
        fields["verdict"],
        fields["method"],
        fields.get("reason", "stopped before the search began"),
        witness(fields),
        _explanation(fields) if "explanation" in fields else None,
        optional_vector(fields, "scaling"),
        "may_be_rounding" in fields,
    )


@dataclass(frozen=True, repr=False)
class Interval(Result):
    """Two proved ends, each a Fraction or infinite."""

    lower: Fraction | float
    upper: Fraction | float

    def to_numpy(self) -> Any:
        """The two ends as doubles, rounded outward."""
        import numpy

        return numpy.array([to_double(self.lower, -1), to_double(self.upper, 1)])


def ends(fields: Fields) -> tuple[Fraction | float, Fraction | float]:
    return decode_end(fields["lower"]), decode_end(fields["upper"])


@dataclass(frozen=True, repr=False)
class Handicap(Interval):
    """Both ends are inf if the matrix is not sufficient. `verdict` says whether it is P*(kappa), if that was asked."""

    closed: bool
    witness: Witness
    verdict: Verdict | None = None

    def __bool__(self) -> bool:
        is_not_yes = self.verdict in ("no", "undecided")
        return true_with_warning(is_not_yes, f"a Handicap with the verdict {self.verdict!r}", '.verdict == "yes"')


def handicap(fields: Fields) -> Handicap:
    found = witness(fields) or Witness(x=Vector([ZERO] * (fields["n"] or 0)))
    return Handicap(*ends(fields), fields.get("closed", False), found, fields.get("verdict"))


@dataclass(frozen=True, repr=False)
class Margin(Interval):
    """M - tI is a P-matrix for every t below `lower`, and for none from `upper` on, as the witness shows."""

    closed: bool
    witness: Witness | None


def margin(fields: Fields) -> Margin:
    return Margin(*ends(fields), fields["closed"], witness(fields))


@dataclass(frozen=True, repr=False)
class Horizon(Result):
    """The largest leading order that is proved to have the property, and the least that is refuted."""

    holds: int
    fails: int | None
    complete: bool
    witness: Witness | None


def horizon(fields: Fields) -> Horizon:
    holds, fails = fields["holds"], fields["fails"]
    return Horizon(holds, fails, holds + 1 == fails or holds * fields.get("step", 1) == fields["n"], witness(fields))


@dataclass(frozen=True, repr=False)
class Verification(Result):
    """The answer of `verify`. It is true only if the certificate proves its claim, which may be a "no"."""

    status: Literal["verified", "rejected", "undecided"]
    claim: str | None = None
    reason: str | None = None
    property: str | None = None
    verdict: Verdict | None = None
    interval: Interval | None = None

    def __bool__(self) -> bool:
        return self.status == "verified"


@dataclass(frozen=True, repr=False)
class Rescaled(Result):
    """The matrix with its rows scaled, and both handicaps. Only `before` is there if it is not sufficient."""

    before: Handicap
    after: Interval | None = None
    row_scaling: Vector | None = None
    matrix: Matrix | None = None


@dataclass(frozen=True, repr=False)
class Built(Result):
    """A matrix from a recipe, with what its construction tells of the handicap."""

    matrix: Matrix
    sufficient: bool
    handicap: Interval | None
    witness: Witness | None
