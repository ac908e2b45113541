"""The installed wheel."""

import math
import os
import signal
import threading
from fractions import Fraction

import numpy as np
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
    with pytest.raises(ValueError, match="dense"):
        suffmat.handicap(m)
    with pytest.raises(ValueError, match="not square"):
        suffmat.check(m.tocsr()[1:])
