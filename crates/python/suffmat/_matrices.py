"""Reading, writing and making matrices."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal

from ._arrays import Matrix, Rows, Vector, vector
from ._inputs import encode_matrix, encode_vector, is_vector
from ._results import Built, Interval, ends, witness
from ._run import MATRIX, OUTPUT, TEXT, Control, Fields, Path, file_name, kept, number, run

if TYPE_CHECKING:
    from typing_extensions import Unpack

DecimalMark = Literal["point", "comma"]
Margins = Literal["none", "numbered"]


def _limits(limits: Mapping[str, int] | None) -> list[str]:
    return [f"{name}={value}" for name, value in (limits or {}).items()]


def _kept_matrix(fields: Fields) -> Matrix:
    if "vector" in fields:
        raise ValueError(f"it is a vector of length {fields['n']}, not square; read_vector takes such a file")
    return kept(fields)


def read(
    path: Path,
    *,
    var: str | None = None,
    decimal: DecimalMark | None = None,
    margins: Margins | None = None,
    limits: Mapping[str, int] | None = None,
    **control: Unpack[Control],
) -> Matrix:
    """Reads a file in any format that the command does, exactly. What it has left out is told in a Note."""
    options = {"var": var, "decimal": decimal, "margins": margins, "limit": _limits(limits)}
    return _kept_matrix(run("convert", [file_name(path), OUTPUT], {OUTPUT: None}, options, control))


def read_vector(
    path: Path,
    *,
    var: str | None = None,
    decimal: DecimalMark | None = None,
    margins: Margins | None = None,
    limits: Mapping[str, int] | None = None,
    **control: Unpack[Control],
) -> Vector:
    """The same for a row or a column. It keeps its labels, by which `solve` pairs it with a matrix."""
    options = {"var": var, "decimal": decimal, "margins": margins, "limit": _limits(limits)}
    fields = run("convert", [file_name(path), OUTPUT], {OUTPUT: None}, options, control)
    if "vector" in fields:
        return vector(fields["vector"], fields.get("labels"))
    if kept(fields).shape != (1, 1):
        raise ValueError(f"{os.fsdecode(path)}: it holds a matrix, which read takes; name a vector in it with var")
    return kept(fields).tolist()[0]


def parse(
    text: str,
    *,
    var: str | None = None,
    decimal: DecimalMark | None = None,
    margins: Margins | None = None,
    limits: Mapping[str, int] | None = None,
    **control: Unpack[Control],
) -> Matrix:
    """Reads pasted text, such as "[1 0.5; -1/3 2]", a table or LaTeX."""
    options = {"var": var, "decimal": decimal, "margins": margins, "limit": _limits(limits)}
    return _kept_matrix(run("convert", [TEXT, OUTPUT], {TEXT: text.encode(), OUTPUT: None}, options, control))


def write(
    matrix: Any,
    path: Path,
    *,
    format: Literal["txt", "csv", "mtx", "mat", "npy", "npz", "tex"] | None = None,
    scale_rows: bool = False,
    sparse: bool = False,
    **control: Unpack[Control],
) -> None:
    """Writes a matrix or a vector by the extension. `scale_rows` makes each row integers, and `sparse` is for .mat."""
    options = {"format": format, "scale_rows": bool(scale_rows), "sparse": bool(sparse)}
    held = encode_vector(matrix) if is_vector(matrix) else encode_matrix(matrix)
    if "output" not in run("convert", [MATRIX, file_name(path)], {MATRIX: held}, options, control):
        raise TimeoutError("the time limit passed before the matrix was written")


def snap(matrix: Any, distance: Any = 1e-12) -> Matrix:
    """Replaces each entry by the simplest fraction within the relative distance."""
    return kept(run("convert", [MATRIX, OUTPUT], {MATRIX: encode_matrix(matrix), OUTPUT: None}, {}, {"snap": distance}))


def _generated(family: str, n: int, seed: int, kappa: Any, sparse: bool, not_sufficient: bool) -> Fields:
    options = {"n": n, "seed": seed, "kappa": number(kappa), "output": OUTPUT, "limit": f"order={n}"}
    flags = {"sparse": bool(sparse), "not_sufficient": bool(not_sufficient)}
    return run("generate", [family], {OUTPUT: None}, options | flags, {})


def generate(
    family: str, n: int, seed: int = 0, *, kappa: Any = None, sparse: bool = False, not_sufficient: bool = False
) -> Rows:
    """The rows of the matrix that `suffmat generate` gives for the same arguments."""
    return kept(_generated(family, n, seed, kappa, sparse, not_sufficient)).tolist()


def recipe(
    family: str, n: int, seed: int = 0, *, kappa: Any = None, sparse: bool = False, not_sufficient: bool = False
) -> str:
    """The recipe from which `build` makes that matrix, with the bounds on its handicap and their witness."""
    return str(_generated(family, n, seed, kappa, sparse, not_sufficient)["recipe"])


def build(recipe: Path, *, limits: Mapping[str, int] | None = None, **control: Unpack[Control]) -> Built:
    """Makes a matrix from a recipe: a path, or TOML text, which is any string with a line end."""
    is_text = isinstance(recipe, str) and "\n" in recipe
    held = {TEXT: os.fsencode(recipe) if is_text else b"", OUTPUT: None}
    options = {"output": OUTPUT, "limit": _limits(limits)}
    fields = run("build", [TEXT if is_text else file_name(recipe)], {**held}, options, control)
    return Built(
        kept(fields), fields["sufficient"], Interval(*ends(fields)) if "lower" in fields else None, witness(fields)
    )
