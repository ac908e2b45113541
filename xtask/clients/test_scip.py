"""A real SCIP reads and solves the exported models, and its points come back as exact witnesses."""

import json
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

SOLVER = Path(__file__).parent.parent / "peers" / "scip_solve.py"
SUFFICIENT = [[1, 3, 0], [0, 1, 3], [3, 0, 1]]
NEGATIVE_MINOR = [[1, 2, 0], [0, 1, 2], [-2, 0, 1]]
ROW_ONLY = [[1, 2, 0], [1, 2, 0], [1, 0, 1]]
MODELS = ["5 --norm inf", "5 --norm 1", "5 --norm 2", "6", "7"]


@pytest.fixture
def round_trip(suffmat, tmp_path):
    def run(rows, model, extension, side="column"):
        (tmp_path / "m.txt").write_text(json.dumps(rows))
        suffmat(
            "export", "m.txt", "--model", *model.split(), "--side", side, "--format", extension, "-o", f"m.{extension}"
        )
        command = [sys.executable, SOLVER, "--time-limit", "2", f"m.{extension}", "m.sol"]
        solved = json.loads(subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout)
        return solved, suffmat("import", "m.txt", "m.sol")

    return run


@pytest.mark.parametrize("extension", ["nl", "lp"])
@pytest.mark.parametrize("model", MODELS)
def test_a_negative_minor_comes_back_as_an_exact_witness(round_trip, model, extension):
    _, result = round_trip(NEGATIVE_MINOR, model, extension)
    assert result["witness"]["side"] == "column"
    x = [Fraction(entry) for entry in result["witness"]["x"]]
    products = [a * sum(m * b for m, b in zip(row, x, strict=True)) for a, row in zip(x, NEGATIVE_MINOR, strict=True)]
    assert max(products) <= 0 > min(products)


@pytest.mark.parametrize("extension", ["nl", "lp"])
def test_a_sufficient_matrix_stays_undecided_whatever_the_objective(round_trip, extension):
    five, result = round_trip(SUFFICIENT, "5", extension)
    assert five["objective"] == pytest.approx(0, abs=1e-3)
    assert result["verdict"] == "undecided"
    seven, result = round_trip(SUFFICIENT, "7 --lambda 1", extension)
    assert seven["objective"] <= -3 / 4 + 1e-3
    assert result["verdict"] == "undecided"


@pytest.mark.parametrize("extension", ["nl", "lp"])
def test_the_sides_are_not_mixed_up(round_trip, extension):
    assert round_trip(ROW_ONLY, "5", extension)[1]["witness"]["side"] == "column"
    transposed = [list(column) for column in zip(*ROW_ONLY, strict=True)]
    assert round_trip(transposed, "5", extension, side="row")[1]["witness"]["side"] == "row"
    assert round_trip(transposed, "5", extension)[0]["objective"] == pytest.approx(0, abs=1e-2)
