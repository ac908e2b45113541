"""What pandas, SymPy, NumPy and SciPy print or export is read as the matrix that they hold."""

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import sympy


def wrapped(frame):
    with pd.option_context("display.max_columns", None, "display.width", 40):
        return repr(frame)


FRAME_PRINTERS = [
    pd.DataFrame.to_string,
    pd.DataFrame.to_csv,
    pd.DataFrame.to_markdown,
    pd.DataFrame.to_latex,
    wrapped,
    lambda frame: frame.iloc[:, ::-1].to_csv(sep=";"),
    lambda frame: frame.rename_axis("eq").to_string(),
    lambda frame: frame.to_markdown(tablefmt="grid"),
    lambda frame: frame.to_json(orient="split"),
]
ARRAY_PRINTERS = [
    str,
    repr,
    lambda array: str([list(row) for row in array]),
    lambda array: str(scipy.sparse.csr_matrix(array, maxprint=1000)),
    lambda array: pd.DataFrame(array).stack().rename_axis(["row", "col"]).rename("value").to_csv(),
    *[
        lambda array, printer=printer: printer(sympy.Matrix(array).applyfunc(sympy.nsimplify))
        for printer in [str, sympy.latex, sympy.octave_code, sympy.julia_code, sympy.mathematica_code]
    ],
    lambda array: sympy.maple_code(sympy.Matrix(array).applyfunc(sympy.nsimplify)),
]


@pytest.fixture(params=[2, 3, 12])
def array(request):
    return np.random.default_rng(request.param).integers(-40, 40, (request.param,) * 2) / 4


def read(suffmat, tmp_path, text):
    (tmp_path / "pasted.txt").write_text(text)
    result = suffmat("convert", "pasted.txt", "-")
    return result.get("error") or [[float(sympy.Rational(entry)) for entry in row] for row in result["matrix"]]


@pytest.mark.parametrize("printer", FRAME_PRINTERS)
@pytest.mark.parametrize("is_named", [False, True])
def test_a_frame_is_read(suffmat, tmp_path, array, printer, is_named):
    names = [f"x{i + 1}" for i in range(len(array))] if is_named else None
    text = printer(pd.DataFrame(array, index=names, columns=names))
    assert read(suffmat, tmp_path, text) == array.tolist(), text


@pytest.mark.parametrize("printer", ARRAY_PRINTERS)
def test_an_array_is_read(suffmat, tmp_path, array, printer):
    text = printer(array)
    assert read(suffmat, tmp_path, text) == array.tolist(), text
