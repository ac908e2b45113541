"""Labels, exact entries and truth values, from the installed wheel."""

import pickle
import warnings
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import suffmat as package
import sympy

NAMES = ["a", "b", "c"]
FRAME = pd.DataFrame([[4, -1, 0], [2, 5, -3], [1, 7, 6]], NAMES, NAMES)
Q = pd.Series([-1, 2, -3], NAMES)
U = [Fraction(1, 4), 0, Fraction(11, 24)]
pytestmark = pytest.mark.filterwarnings("ignore::suffmat.Note")


@pytest.mark.parametrize("names", [NAMES, [0, 1, 2], [30, 10, 20], [("x", 1), ("x", 2), ("y", 1)]])
def test_any_order_gives_one_answer_by_every_route(suffmat, tmp_path, names):
    random, index = np.random.default_rng(1), pd.Index(names)
    frame, q = pd.DataFrame(FRAME.to_numpy(), index, index), pd.Series(Q.to_numpy(), index)
    told = {"margins": "numbered"} if isinstance(names[0], int) else {}
    for _ in range(8):
        shuffled, other = frame.iloc[random.permutation(3), random.permutation(3)], q.iloc[random.permutation(3)]
        assert package.check(shuffled, "p")
        for vector in [other, other.to_frame(), other.to_frame().T]:
            assert package.solve(shuffled, vector).u.to_dict() == dict(zip(names, U, strict=True))
            assert package.solve(shuffled, vector).u.to_pandas()[names[2]] == 11 / 24
        if index.nlevels == 1:
            shuffled.to_csv(tmp_path / "m.csv")
            other.to_csv(tmp_path / "q.csv")
            by_files = suffmat("solve", "m.csv", "q.csv", *(f"--{name}={value}" for name, value in told.items()))["u"]
            assert list(map(Fraction, by_files)) == package.solve(shuffled, other).u
            matrix, vector = package.read(tmp_path / "m.csv", **told), package.read_vector(tmp_path / "q.csv")
            assert package.solve(matrix, other).u == package.solve(shuffled, other).u
            assert package.solve(matrix, vector).u == package.solve(shuffled, other).u


def test_labels_that_do_not_match_are_refused():
    with pytest.raises(ValueError, match='"c" is missing, and "z" is unknown'):
        package.solve(FRAME, Q.rename({"c": "z"}))
    with pytest.raises(ValueError, match="do not have the labels of the rows"):
        package.check(FRAME.rename(columns={"c": "z"}))
    with pytest.warns(package.Note, match="put in the order of the rows"):
        package.check(FRAME[["b", "a", "c"]])
    assert package.solve(FRAME, Q.reset_index(drop=True)).u == package.solve(FRAME.to_numpy(), Q).u == U


def test_results_have_the_labels():
    solution = pickle.loads(pickle.dumps(package.solve(FRAME, Q)))
    assert solution.labels == solution.v.labels == NAMES and "'a': 1/4" in repr(solution)
    assert package.solve_all(FRAME, Q).solutions[0].labels == package.instance(FRAME).q.labels == NAMES
    assert package.check(-FRAME, "p").witness.labels == ["a"] and package.check(-FRAME).witness.x.labels == NAMES
    assert package.check_many([-FRAME])[0].witness.x.labels == NAMES
    assert list(package.rescale(FRAME).matrix.to_pandas().columns) == NAMES
    assert package.solve(FRAME.iloc[::-1, ::-1], package.instance(FRAME, "interior").q).status == "solved"


def test_every_kind_of_number_is_exact():
    mixed = pd.DataFrame({0: [2**53 + 1, 2**53], 1: [1.0, 1.0]})
    assert package.check(mixed, "p") and package.snap(mixed, 0).tolist()[0][0] == 2**53 + 1
    third = sympy.Rational(1, 3)
    assert package.snap(sympy.Matrix([[third, 1], [sympy.Float(0.1), 3]]), 0).tolist() == [
        [Fraction(1, 3), 1],
        [0.1, 3],
    ]
    assert package.solve([[np.True_]], [-third]).u == [Fraction(1, 3)]
    for entry in [sympy.pi, sympy.sqrt(2), sympy.oo, sympy.Symbol("x"), pd.NA]:
        with pytest.raises(ValueError, match="not a finite real number"):
            package.check([[entry]])


@pytest.mark.parametrize("dtype", ["f8", "f4", "i1", "u1", "?"])
@pytest.mark.parametrize("form", ["coo", "csr", "csc", "bsr", "dia"])
def test_repeated_entries_are_added_as_scipy_adds_them(tmp_path, dtype, form):
    random = np.random.default_rng(2)
    values, places = (100 * random.random(300)).astype(dtype), random.integers(0, 4, (2, 300))
    sparse = scipy.sparse.coo_array((values, tuple(places)), (4, 4)).asformat(form)
    if form in ("csr", "csc"):
        sparse = type(sparse)((values, places[0], [0, 50, 50, 200, 300]), (4, 4))
    scipy.sparse.save_npz(tmp_path / "m.npz", sparse)
    expected = sparse.toarray().astype(float).tolist()
    assert package.read(tmp_path / "m.npz").tolist() == package.snap(sparse, 0).tolist() == expected


def test_a_truth_value_that_misleads_comes_with_a_warning():
    steep = [[1, 0], [4, 1]]
    results = [package.solve([[0]], [-1]), package.solve_all([[0]], [-1]), package.handicap(steep, kappa=0)]
    for result in [*results, package.check_many([steep, [[-1]]])]:
        with pytest.warns(package.Note, match="is true in an `if`") as caught:
            assert result
        assert caught[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert package.solve(steep, [1, 1]) and package.handicap(steep) and package.handicap(steep, kappa=1)
        assert package.check_many([steep]) and not package.check_many([])


def test_vectors_are_written_and_read(tmp_path):
    package.write([Fraction(1, 2), -3], tmp_path / "q.npy")
    assert np.load(tmp_path / "q.npy").tolist() == package.read_vector(tmp_path / "q.npy") == [0.5, -3]
    with pytest.raises(ValueError, match="read_vector"):
        package.read(tmp_path / "q.npy")
