"""Bounds and many right-hand sides, from Python and from the files of NumPy, SciPy and pandas."""

import json
import os
import pickle
import subprocess
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import scipy.io
import suffmat

M, Q = [[2, 1], [1, 2]], [-9, 3]


def test_bounds_are_numbers_or_vectors():
    for lower in [-np.inf, "-inf", np.float32("-inf"), [0, -np.inf], np.array([0, -np.inf], "f4"), np.array(-np.inf)]:
        assert suffmat.solve(M, Q, lower=lower).u == [7, -5]
    assert suffmat.solve(M, Q, upper=Fraction(1, 3)).u == [Fraction(1, 3), 0]
    assert suffmat.solve(M, Q, upper=0.1, digits=3).u == [Fraction(0.1), 0]
    assert suffmat.solve_all([[1, 3], [3, 1]], [-2, -2], upper=1).count == 3
    frame = pd.DataFrame(M, index=["oil", "gas"], columns=["oil", "gas"])
    assert suffmat.solve(frame, Q, upper=pd.Series({"gas": np.inf, "oil": 1})).u.to_dict() == {"oil": 1, "gas": 0}
    for bounds, cause in [
        ({"lower": 2, "upper": 1}, "above"),
        ({"lower": [0, np.nan]}, "NaN"),
        ({"upper": [1]}, "1 ent"),
    ]:
        with pytest.raises(ValueError, match=cause):
            suffmat.solve(M, Q, **bounds)


def test_many_columns_agree_with_one_at_a_time():
    random = np.random.default_rng(1)
    m, columns = random.standard_normal((12, 12)) + 6 * np.eye(12), random.standard_normal((12, 200))
    columns[3, 7] = np.nan
    bounds = {"lower": np.tile([0, -np.inf, -0.1], 4), "upper": np.tile([np.inf, np.inf, 0.1], 4)}
    many = suffmat.solve_many(m, columns, digits=9, **bounds)
    assert many.statuses == ["enclosed"] * 7 + ["error"] + ["enclosed"] * 192 and "NaN at index 4" in many[7].error
    for column in set(range(200)) - {7}:
        exact, found = suffmat.solve(m, columns[:, column], **bounds).u, many[column]
        assert found.u == suffmat.solve(m, columns[:, column], digits=9, **bounds).u
        assert all(abs(a - b) <= r <= abs(a) / 10**9 for a, b, r in zip(found.u, exact, found.radii, strict=True))
    assert np.isnan(many.to_numpy()[:, 7]).all() and (many.to_numpy()[:, -1] == many[-1].u.to_numpy()).all()
    assert np.array_equal(pickle.loads(pickle.dumps(many)).to_numpy(), many.to_numpy(), equal_nan=True)
    assert suffmat.solve_many(M, [[-9, Fraction(-1, 3)], [3, 0]])[1].u == [Fraction(1, 6), 0]


def test_files_hold_bounds_and_columns(tmp_path):
    def solve(*words):
        command = [os.environ["SUFFMAT"], "--json", "solve", *words]
        printed = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False).stdout
        return [json.loads(line).get("u") for line in printed.splitlines()]

    columns = np.array([[-9.0, 1, -2], [3, 1, 5]])
    whole = {"M": np.array(M, float), "q": Q, "Q": columns, "lb": [0, -np.inf], "ub": [1, np.inf]}
    scipy.io.savemat(tmp_path / "p.mat", whole)
    np.savez(tmp_path / "p.npz", **whole)
    for name in ["p.mat", "p.npz"]:
        assert solve(name, "--lower", name, "--upper", name) == [["1", "-2"]]
        assert solve(name, "--many") == [["9/2", "0"], ["0", "0"], ["1", "0"]]
    np.save(tmp_path / "c.npy", columns)
    np.save(tmp_path / "f.npy", np.asfortranarray(columns, "f4"))
    np.savetxt(tmp_path / "c.txt", columns)
    scipy.io.mmwrite(tmp_path / "c.mtx", columns)
    (tmp_path / "c.py").write_text(repr(columns))
    pd.DataFrame(columns).to_csv(tmp_path / "bare.csv", index=False)
    pd.DataFrame(columns).to_csv(tmp_path / "c.csv")
    pd.DataFrame(columns).to_excel(tmp_path / "c.xlsx")
    for name in ["c.npy", "f.npy", "c.txt", "c.mtx", "c.py", "bare.csv", "c.csv", "c.xlsx"]:
        assert solve("p.mat", name, "--many") == [["9/2", "0"], ["0", "0"], ["1", "0"]], name
