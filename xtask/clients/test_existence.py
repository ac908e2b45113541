"""The classes of existence, from the command and from Python."""

import numpy as np
import pytest
import suffmat as package

HORN = [[1, -1, 1, 1, -1], [-1, 1, -1, 1, 1], [1, -1, 1, -1, 1], [1, 1, -1, 1, -1], [-1, 1, 1, -1, 1]]


def test_verdicts_have_witnesses_and_certificates(tmp_path):
    proof = tmp_path / "proof"
    assert package.check(HORN, "copositive", certificate=proof) and package.verify(HORN, proof)
    x = package.check(HORN, "strictly-copositive", certificate=proof).witness.x.to_numpy()
    assert min(x) >= 0 < max(x) and x @ HORN @ x == 0 and package.verify(HORN, proof)
    m = np.array([[1, -2], [-3, 1]])
    y = package.check(m, "s").witness.y.to_numpy()
    assert min(y) >= 0 < max(y) and max(y @ m) <= 0
    assert package.check_many([m, abs(m)], "strictly-semimonotone").to_numpy().tolist() == ["no", "yes"]


def test_an_explanation_gives_a_positive_q_with_a_second_solution():
    m = [[1, -2, 5], [-3, 1, 0], [-1, 0, 1]]
    why = package.check(m, "semimonotone", explain=True).explanation
    assert why.indices == [0, 1] and min(why.q) > 0 and why.matrix == "M"
    assert package.solve_all(m, why.q).count > 1
    q = package.check([[1, -2], [-3, 1]], "s", explain=True).explanation.q
    assert package.solve([[1, -2], [-3, 1]], q).status == "infeasible"


def test_classify_says_what_is_guaranteed():
    assert "s" not in package.classify(HORN) and package.classify(HORN).existence is None
    classes = package.classify([[1, 2], [2, 1]], all=True)
    assert classes["strictly-copositive"] == "yes" and classes.existence == "every q has a solution"
    assert classes.uniqueness.startswith("some q have several solutions")


def test_a_horizon_counts_periods():
    m = np.eye(6)
    m[3, 4] = m[4, 3] = -2
    found = package.horizon(m, "semimonotone", step=2)
    assert (found.holds, found.fails, package.horizon(m, "copositive").fails) == (2, 3, 5)
    for options, cause in [({"property": "s"}, "submatrices"), ({"step": 4}, "periods")]:
        with pytest.raises(ValueError, match=cause):
            package.horizon(m, **options)


def test_what_serves_only_sufficiency_is_refused(suffmat, tmp_path):
    (tmp_path / "m").write_text("[1 2; 2 1]")
    assert "error" in suffmat("check", "m", "--property", "copositive", "--checkpoint", "state")
    assert not (tmp_path / "state").exists()
