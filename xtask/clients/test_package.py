"""The installed wheel."""

import csv
import math
import os
import pickle
import runpy
import signal
import subprocess
import threading
import tracemalloc
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import suffmat


@pytest.mark.parametrize("convert", [list, np.array, scipy.sparse.csr_matrix, lambda rows: np.array(rows, "f4")])
def test_each_kind_of_matrix_is_taken(convert):
    assert suffmat.check(convert([[0, 1], [0, 1]]), "column")
    assert suffmat.check(convert([[0, 1], [0, 1]])).witness.side == "row"


def test_numbers_are_exact():
    assert suffmat.check([[Fraction(1, 10), 1], [1, 10]], "p").witness.determinant == 0
    assert suffmat.check([["0.1", 1], [1, 10]], "p").witness.minor == [0, 1]
    assert suffmat.check([[0.1, 1], [1, 10]], "p")
    huge = 10**5000
    assert suffmat.check([[huge, huge], [huge, huge - 1]], "p0").witness.determinant == -huge


def test_classify_handicap_generate_and_solve():
    matrix = suffmat.generate("csizmadia", 5)
    assert [name for name, answer in suffmat.classify(matrix).items() if answer == "no"] == ["skew", "pd", "psd"]
    interval = suffmat.handicap(matrix)
    assert interval.lower == interval.upper == Fraction(15, 4)
    assert suffmat.handicap([[-1]]).lower == math.inf
    assert suffmat.check(suffmat.generate("handicap", 8, seed=2, kappa="7/2", sparse=True))
    assert suffmat.solve(np.array([[3, 1], [1, 2]]), np.array([[-4], [1]])).u == [Fraction(4, 3), 0]
    assert suffmat.solve([[0]], [-1]).y == [1]


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [([], "empty"), ([[1, 2]], "1x2"), ([[1], [1, 2]], "row 2"), ([[math.nan]], "NaN"), ([[1j]], "real"), ([1], "two")],
)
def test_bad_input_is_named(matrix, cause):
    with pytest.raises(ValueError, match=cause):
        suffmat.check(matrix)


def test_ctrl_c_interrupts_a_search_that_has_released_the_gil():
    endless = suffmat.generate("csizmadia", 70)
    assert suffmat.check(endless, method="valiaho", time_limit=0.1).verdict == "undecided"
    # A job in the background inherits an ignored SIGINT.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer is a Python thread, so it can only fire while the GIL is free.
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        suffmat.check(endless, method="valiaho", time_limit=60)


def test_a_large_sparse_matrix_stays_sparse():
    m = scipy.sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(200_000, 200_000))
    assert "dominant" in suffmat.check(m).reason
    assert not suffmat.check(-m)
    assert suffmat.handicap(m).upper == 0
    with pytest.raises(ValueError, match="dense"):
        suffmat.instance(m, "planted")
    with pytest.raises(ValueError, match="not square"):
        suffmat.check(m.tocsr()[1:])


@pytest.mark.parametrize("dtype", ["i8", "u8", ">i8", "O", np.longdouble])
@pytest.mark.parametrize("convert", [np.asarray, np.asfortranarray])
def test_wide_integers_keep_their_last_bit(dtype, convert):
    big = 2**62 if np.finfo(np.longdouble).nmant > 60 else 2**50
    rows = np.array([[big + 1, big], [big + 2, big + 1]], "i8")
    assert suffmat.snap(convert(rows.astype(dtype))).tolist() == rows.tolist()
    assert suffmat.snap(scipy.sparse.coo_array(rows)).tolist() == rows.tolist()
    assert suffmat.check_many(np.array([rows, -rows]), "p").to_numpy().tolist() == ["yes", "no"]


def test_a_masked_entry_is_refused_and_repeated_ones_are_added():
    with pytest.raises(ValueError, match="not a finite"):
        suffmat.check(np.ma.array(np.eye(2), mask=[[0, 1], [0, 0]]))
    repeated = scipy.sparse.csr_array(([1.0, 2.0, 5.0], [1, 1, 0], [0, 3, 3]), shape=(2, 2))
    assert suffmat.snap(repeated).tolist() == [[5, 3], [0, 0]] and repeated.nnz == 3


@pytest.mark.parametrize("matrix", [np.eye(400) + 1e-4, scipy.sparse.eye(160_000).tocsr()])
def test_arrays_cross_without_an_object_for_each_entry(matrix):
    tracemalloc.start()
    assert suffmat.check(matrix)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 160_000 * (12 if isinstance(matrix, np.ndarray) else 40)


def test_margin_horizon_and_explanation(tmp_path):
    names = ["output", "rate", "prices"]
    frame = pd.DataFrame([[1, 0, 2], [0, 1, 0], [2, 0, 1]], names, names)
    found = suffmat.margin(frame, certificate=tmp_path / "proof")
    assert (found.lower, found.upper, found.closed) == (-1, -1, True)
    assert suffmat.verify(frame, tmp_path / "proof").interval == suffmat.Interval(-1, -1)
    assert suffmat.verify(np.eye(3), tmp_path / "proof").status == "rejected"
    reach = suffmat.horizon(frame, "p")
    assert (reach.holds, reach.fails, reach.complete, reach.witness.minor) == (2, 3, True, [0, 2])
    why = suffmat.check(frame, explain=True).explanation
    assert (why.indices, why.labels, why.minimal) == ([0, 2], ["output", "prices"], True)
    for u in why.solutions.to_numpy():
        assert not np.minimum(u, frame.to_numpy() @ u + why.q.to_numpy()).any()
    inexact = suffmat.margin([[2, 1], [1, 3]])
    low, high = inexact.to_numpy()
    assert low <= inexact.lower < (5 - math.sqrt(5)) / 2 < inexact.upper <= high


def test_files_text_and_snap(tmp_path):
    (tmp_path / "m.csv").write_text(",a,b\na,0.3333333333333333,1\nb,1,3\n")
    with pytest.warns(suffmat.Note, match="is taken as"):
        m = suffmat.read(tmp_path / "m.csv")
    assert m.labels == ["a", "b"] and suffmat.check(m).may_be_rounding and suffmat.check(m, snap=1e-12)
    exact = suffmat.snap(m)
    assert exact.tolist() == suffmat.parse("[1/3 1; 1 3]").tolist() == [[Fraction(1, 3), 1], [1, 3]]
    suffmat.write(exact, tmp_path / "-m.txt")
    assert (tmp_path / "-m.txt").read_text() == "1/3 1\n1 3\n"
    with pytest.warns(suffmat.Note, match="scale_rows"):
        suffmat.write(exact, tmp_path / "m.npy")
    assert (np.load(tmp_path / "m.npy") == exact.to_numpy()).all()
    large = scipy.sparse.diags([1.5, -1.0], [0, 1], shape=(50_000, 50_000))
    suffmat.write(large, tmp_path / "large.mtx")
    assert (suffmat.read(tmp_path / "large.mtx").to_scipy() != large).nnz == 0
    with pytest.raises(FileNotFoundError, match="absent.txt"):
        suffmat.read(tmp_path / "absent.txt")
    with pytest.raises(ValueError, match="line 2"):
        suffmat.parse("1 2\n3 4 5\n")


def test_certificates_go_between_the_package_and_the_command(tmp_path):
    m = suffmat.generate("im", 12, 1)
    suffmat.write(m, tmp_path / "m.txt")
    assert suffmat.check(m, certificate=tmp_path / "ours")
    subprocess.run([os.environ["SUFFMAT"], "verify", "m.txt", "ours"], cwd=tmp_path, check=True)
    subprocess.run([os.environ["SUFFMAT"], "check", "m.txt", "--certificate", "its"], cwd=tmp_path, check=True)
    assert suffmat.verify(m, tmp_path / "its").verdict == "yes"


def test_kappa_rescaling_and_recipes(tmp_path):
    assert [suffmat.handicap([[1, 0], [4, 1]], kappa=k).verdict for k in ("1/2", 0.75)] == ["no", "yes"]
    scaled = suffmat.rescale([[1, 0], [4, 1]])
    assert scaled.before.lower == Fraction(3, 4) and scaled.after.upper == 0 and suffmat.check(scaled.matrix, "psd")
    assert suffmat.rescale([[-1]]).matrix is None
    text = suffmat.recipe("handicap", 6, 3, kappa=10)
    (tmp_path / "r.toml").write_text(text)
    built = suffmat.build(text)
    assert built == suffmat.build(tmp_path / "r.toml") and built.handicap.lower <= 10 <= built.handicap.upper
    assert built.matrix.tolist() == suffmat.generate("handicap", 6, 3, kappa=10)


def test_instances_and_the_endings_of_solve(tmp_path):
    m = suffmat.generate("csizmadia", 6)
    planted = suffmat.instance(m, seed=2)
    assert suffmat.solve(m, planted.q).u == planted.u
    steep = suffmat.instance(m, "steep")
    path = suffmat.solve(steep.matrix, steep.q, method="predictor-corrector", start=steep.u, trace=tmp_path / "t.csv")
    assert path.largest_kappa > steep.kappa / 2
    assert len(list(csv.DictReader((tmp_path / "t.csv").open()))) == path.iterations
    near = suffmat.solve([[3, 1], [1, 3]], np.array([-1, -2]) / 7, digits=700)
    exact = suffmat.solve([[3, 1], [1, 3]], np.array([-1, -2]) / 7)
    assert near.status == "enclosed" and abs(near.u[0] - exact.u[0]) <= near.radius < Fraction(1, 10**700)
    every = suffmat.solve_all([[1, 3], [3, 1]], [-2, -2])
    assert sorted(every.solutions.to_numpy().tolist()) == [[0, 2], [0.5, 0.5], [2, 0]] and every.unique is False
    with pytest.raises(ValueError, match="3 entries"):
        suffmat.solve([[1]], [1, 2, 3])


def test_export_and_import(tmp_path):
    assert suffmat.export([[1, 2], [2, 1]], tmp_path / "m.lp", "lp") == [str(tmp_path / "m.lp")]
    (tmp_path / "point.txt").write_text("x1 0.9\nx2 -1.01\n")
    assert suffmat.import_point([[1, 2], [2, 1]], tmp_path / "point.txt").verdict == "no"


def test_results_print_briefly_and_pickle():
    large = scipy.sparse.diags([-1.0, 1.99, -1.0], [-1, 0, 1], shape=(500, 500))
    results = [
        suffmat.check(large, explain=True, time_limit=1),
        suffmat.margin(large),
        suffmat.horizon(large),
        suffmat.solve([[Fraction(1, 10**5000)]], [-1]),
        suffmat.snap(large),
        suffmat.parse("[1/3 1; 1 3]"),
        suffmat.generate("csizmadia", 40),
        suffmat.rescale([[1, 0], [4, 1]]),
    ]
    for result in results:
        assert len(repr(result)) < 1500 and pickle.loads(pickle.dumps(result)) == result
    assert repr(suffmat.handicap([[1, 0], [4, 1]])).startswith("Handicap(\n    lower=3/4,\n    upper=3/4,")


def test_progress_can_stop_a_search_that_its_checkpoint_resumes(tmp_path):
    m = np.random.default_rng(1).integers(-10, 11, (27, 27)) + 60 * np.eye(27)
    shares = []

    def stop_soon(phase, share):
        shares.append(share)
        if share > 0:
            raise TimeoutError(phase)

    with pytest.raises(TimeoutError, match="tree"):
        suffmat.check(m, method="schur", checkpoint=tmp_path / "saved", progress=stop_soon, threads=1)
    assert (tmp_path / "saved").exists() and shares[-1] < 1
    assert suffmat.check(m, method="schur", checkpoint=tmp_path / "saved")


def test_a_sweep_agrees_with_single_calls():
    stack = np.random.default_rng(2).standard_normal((4, 15, 5, 5)) + 2.2 * np.eye(5)
    decisions, margins = suffmat.check_many(stack, "p"), suffmat.margin_many(stack, threads=3)
    verdicts = decisions.to_numpy()
    assert verdicts.tolist() == [[suffmat.check(m, "p").verdict for m in row] for row in stack]
    assert 10 < (verdicts == "yes").sum() < 50 and ((margins.to_numpy()[..., 0] > 0) == (verdicts == "yes")).all()
    assert ((suffmat.horizon_many(stack).to_numpy() == 5) == (verdicts == "yes")).all()
    assert decisions[2, 3] == decisions[33] == list(pickle.loads(pickle.dumps(decisions)))[33]
    assert f"{(verdicts == 'yes').sum()} yes" in repr(decisions)
    assert suffmat.handicap_many([[[1, 0], [4, 1]], [[-1]]]).to_numpy().tolist() == [[0.75, 0.75], [math.inf] * 2]
    assert suffmat.check_many(np.zeros((0, 3, 3))).to_numpy().shape == (0,)
    stack[1, 2, 0, 4] = math.nan
    with pytest.raises(ValueError, match="matrix 17 of the stack: the entry in row 1, column 5"):
        suffmat.check_many(stack)


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"property": "q"}, "'q' for 'property'"), ({"time_limit": -1}, "seconds"), ({"snap": 2}, "below 1")],
)
def test_bad_options_are_named(options, cause):
    with pytest.raises(ValueError, match=cause):
        suffmat.check([[1]], **options)
    with pytest.raises(TypeError, match="timelimit"):
        suffmat.check([[1]], timelimit=1)


def test_the_example_maps_both_sides_of_the_edge(tmp_path, capsys):
    example = runpy.run_path(Path(__file__).parents[2] / "crates" / "python" / "examples" / "region.py")
    example["main"](str(tmp_path / "region.png"), "6")
    printed = capsys.readouterr().out
    assert " yes" in printed and " no" in printed and (tmp_path / "region.png").read_bytes().startswith(b"\x89PNG")
