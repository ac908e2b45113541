"""The questions about one matrix."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal

from . import _results
from ._inputs import encode_matrix
from ._results import Decision, Handicap, Horizon, Interval, Margin, Rescaled, Verdict, Verification
from ._run import MATRIX, OUTPUT, Control, Path, file_name, number, run

if TYPE_CHECKING:
    from typing_extensions import Unpack

Property = Literal[
    "sufficient",
    "column",
    "row",
    "p",
    "p0",
    "psd",
    "pd",
    "s",
    "semimonotone",
    "strictly-semimonotone",
    "copositive",
    "strictly-copositive",
]
Method = Literal["auto", "schur", "valiaho", "lp", "nlp", "race"]


class Classes(dict[str, Verdict]):
    """A verdict for each class. Under `all`, two sentences say what they guarantee."""

    existence: str | None = None
    uniqueness: str | None = None


def check(
    matrix: Any,
    property: Property = "sufficient",
    *,
    method: Method = "auto",
    explain: bool = False,
    certificate: Path | None = None,
    checkpoint: Path | None = None,
    save_every: float | None = None,
    lp_form: Literal["primal", "dual"] | None = None,
    **control: Unpack[Control],
) -> Decision:
    """Decides whether the matrix has the property.

    With `explain`, a "no" comes with a minimal failing submatrix and an LCP that has two solutions. With a
    `checkpoint`, the search is saved in that file when it stops and every few seconds, and the same call resumes it.
    """
    options = {"property": property, "method": method, "explain": bool(explain), "lp_form": lp_form}
    files = {"certificate": file_name(certificate), "checkpoint": file_name(checkpoint), "save_every": save_every}
    return _results.decision(run("check", [MATRIX], {MATRIX: encode_matrix(matrix)}, options | files, control))


def classify(matrix: Any, *, all: bool = False, **control: Unpack[Control]) -> Classes:
    """Decides skew, pd, psd, p, p0, column, row and sufficient; with `all`, also the classes that tell of existence."""
    fields = run("classify", [MATRIX], {MATRIX: encode_matrix(matrix)}, {"all": bool(all)}, control)
    classes = Classes(fields["classes"])
    classes.existence, classes.uniqueness = fields.get("existence"), fields.get("uniqueness")
    return classes


def margin(
    matrix: Any, *, tolerance: Any = 1e-6, certificate: Path | None = None, **control: Unpack[Control]
) -> Margin:
    """Encloses the least real eigenvalue of any principal submatrix, which is positive just for a P-matrix."""
    options = {"tolerance": number(tolerance), "certificate": file_name(certificate)}
    return _results.margin(run("margin", [MATRIX], {MATRIX: encode_matrix(matrix)}, options, control))


def horizon(matrix: Any, property: Property = "sufficient", *, step: int = 1, **control: Unpack[Control]) -> Horizon:
    """Finds the largest leading submatrix with the property, and the first without, in periods of `step` rows."""
    options = {"property": property, "step": step}
    return _results.horizon(run("horizon", [MATRIX], {MATRIX: encode_matrix(matrix)}, options, control))


def handicap(
    matrix: Any,
    *,
    tolerance: Any = 1e-6,
    kappa: Any = None,
    certificate: Path | None = None,
    closed_forms: bool = True,
    **control: Unpack[Control],
) -> Handicap:
    """Encloses the handicap to a relative tolerance, or as well as the time allows.

    With `kappa`, it works only until its `verdict` tells whether the matrix is P*(kappa).
    """
    options = {
        "tolerance": number(tolerance),
        "kappa": number(kappa),
        "certificate": file_name(certificate),
        "no_closed_forms": not closed_forms,
    }
    return _results.handicap(run("handicap", [MATRIX], {MATRIX: encode_matrix(matrix)}, options, control))


def rescale(matrix: Any, *, tolerance: Any = 1e-6, **control: Unpack[Control]) -> Rescaled:
    """Finds the row scaling that lowers the handicap most. Scale q by the same factors."""
    held = {MATRIX: encode_matrix(matrix), OUTPUT: None}
    fields = run("handicap", [MATRIX], {**held}, {"tolerance": number(tolerance), "rescale": OUTPUT}, control)
    after = Interval(*_results.ends(fields["rescaled"])) if "rescaled" in fields else None
    return Rescaled(_results.handicap(fields), after, _results.optional_vector(fields, "row_scaling"), fields["kept"])


def verify(matrix: Any, certificate: Path, **control: Unpack[Control]) -> Verification:
    """Replays a certificate that this package or the command wrote."""
    fields = run("verify", [MATRIX, file_name(certificate)], {MATRIX: encode_matrix(matrix)}, {}, control)
    interval = Interval(*_results.ends(fields)) if "lower" in fields else None
    texts = {name: fields.get(name) for name in ("claim", "reason", "property", "verdict")}
    return Verification(fields["status"], **texts, interval=interval)


def export(
    matrix: Any,
    path: Path,
    format: Literal["ampl", "bar", "nl", "lp"],
    *,
    model: Literal[5, 6, 7] = 5,
    side: Literal["column", "row"] = "column",
    norm: Literal[1, 2, "inf"] = "inf",
    penalty: float | None = None,
    bound: float | None = None,
    **control: Unpack[Control],
) -> list[str]:
    """Writes a nonlinear model for a global solver, and returns its files. `penalty` is model 7's lambda."""
    options = {"output": file_name(path), "format": format, "model": model, "side": side, "norm": norm}
    fields = run(
        "export", [MATRIX], {MATRIX: encode_matrix(matrix)}, options | {"lambda": penalty, "bound": bound}, control
    )
    return list(fields.get("outputs", []))


def import_point(
    matrix: Any, solution: Path, *, certificate: Path | None = None, **control: Unpack[Control]
) -> Decision:
    """Repairs the point in a global solver's output into an exact witness."""
    operands, options = [MATRIX, file_name(solution)], {"certificate": file_name(certificate)}
    return _results.decision(run("import", operands, {MATRIX: encode_matrix(matrix)}, options, control))
