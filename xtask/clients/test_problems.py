"""The standard set: its bytes, and what each file claims, as SciPy and Octave read it."""

import csv
import hashlib
import json
import os
import subprocess
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import suffmat
from scipy import sparse
from scipy.sparse.linalg import spsolve

ROOT = Path(__file__).parents[2]


def table(path):
    return list(csv.DictReader(path.read_text().splitlines(), delimiter="\t"))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("set")
    subprocess.run([os.environ["SUFFMAT"], "problems", "-o", path], check=True)
    return path


def loaded(folder, largest=100_000):
    for row in table(folder / "index.tsv"):
        if int(row["n"]) <= largest:
            file = scipy.io.loadmat(folder / row["file"])
            vectors = {name: value.ravel() for name, value in file.items() if name != "M" and name[0] != "_"}
            yield row, sparse.csr_array(file["M"]), vectors


def kappa_of(products):
    return -sum(products) / (4 * sum(product for product in products if product > 0))


def exact_products(m, x):
    support = np.flatnonzero(x)
    block, x = m[support][:, support].toarray(), [Fraction(entry) for entry in x[support]]
    return [own * sum(Fraction(a) * b for a, b in zip(row, x, strict=True)) for own, row in zip(x, block, strict=True)]


def test_every_file_has_the_bytes_that_the_list_names(folder):
    listed = table(ROOT / "datasets/problems.tsv")
    assert [row["sha256"] for row in table(folder / "index.tsv")] == [row["sha256"] for row in listed]
    for row in listed:
        assert hashlib.sha256((folder / f"{row['name']}.mat").read_bytes()).hexdigest() == row["sha256"]


def test_scipy_finds_the_handicap_the_rank_and_the_answer(folder):
    for row, m, vectors in loaded(folder):
        [lower], q, name = vectors["kappa_lower"], vectors["q"], row["name"]
        assert lower == float(row["kappa_lower"])
        assert lower == 0 or kappa_of(exact_products(m, vectors["witness"])) >= Fraction(lower), name
        if row["rank"] != "-" and len(q) <= 100:
            dense = m.toarray()
            assert np.linalg.matrix_rank(dense / abs(dense).max(axis=1, keepdims=True)) == int(row["rank"]), name
        if "y" in vectors:
            assert vectors["y"].min() >= 0 and (vectors["y"] @ m).max() <= 0 and q @ vectors["y"] < 0, name
        elif "solution" in vectors:
            assert not np.minimum(vectors["solution"], m @ vectors["solution"] + q).any(), name
        else:
            u, v = vectors["start"], m @ vectors["start"] + q
            assert np.allclose(u * v, 1), name
        if row["kind"] == "steep":
            direction = spsolve((m + sparse.diags_array(v / u)).tocsc(), -v)
            assert kappa_of(direction * (m @ direction)) >= lower / 2, name


def test_the_class_and_the_upper_end_hold_for_what_scipy_reads(folder):
    for row, m, vectors in loaded(folder, 100):
        assert suffmat.check(m), row["name"]
        if row["class"] != "sufficient":
            assert bool(suffmat.check(m, "p")) == (row["class"] == "p"), row["name"]
        if m.shape[0] <= 10 and row["rank"] != "-":
            assert suffmat.handicap(m, kappa=1.01 * vectors["kappa_upper"][0]).verdict == "yes", row["name"]


def test_octave_finds_the_handicap_and_the_rank(folder):
    code = """
        kappa = @(p) -sum(p) / (4 * sum(p(p > 0)));
        for file = glob('*.mat')'
          P = load(file{1}); M = P.M; n = rows(M); found = struct('file', file{1});
          found.witness = kappa(P.witness .* (M * P.witness));
          A = diag(1 ./ max(max(abs(M), [], 2), realmin)) * M;
          if issparse(A), found.rank = nnz(any(qr(A(:, colamd(A))), 2)); else, found.rank = rank(A); end
          if isfield(P, 'start')
            v = M * P.start + P.q; d = -((M + spdiags(v ./ P.start, 0, n, n)) \\ v);
            found.direction = kappa(d .* (M * d));
          end
          disp(jsonencode(found));
        end
    """
    command = ["octave-cli", "--norc", "--quiet", "--no-history", "--eval", code]
    printed = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout
    found = {result["file"]: result for result in map(json.loads, printed.splitlines())}
    for row in table(folder / "index.tsv"):
        result, lower = found[row["file"]], float(row["kappa_lower"])
        assert row["rank"] in ("-", str(result["rank"])), row["name"]
        assert lower == 0 or result["witness"] >= 0.999 * lower, row["name"]
        assert row["kind"] != "steep" or result["direction"] >= lower / 2, row["name"]


def test_python_returns_what_the_file_holds(folder, tmp_path):
    problem = suffmat.problem("singular", 10, 1, kappa=100, rank=8, kind="steep")
    file = scipy.io.loadmat(folder / "singular_10_dense_1e2_steep.mat")
    assert (problem.M.to_numpy() == file["M"]).all() and (problem.kappa_upper, problem.rank) == (100, 8)
    for name in ["q", "start", "witness"]:
        assert (getattr(problem, name).to_numpy() == file[name].ravel()).all()
    assert problem.solution is None and suffmat.solve(problem.M, problem.q).status == "solved"
    [path] = suffmat.write_problems(tmp_path, "singular_10_dense_1e2")
    assert Path(path).read_bytes() == (folder / Path(path).name).read_bytes()
    with pytest.raises(ValueError, match="doubles cannot hold M"):
        suffmat.problem("singular", 10, kappa=10**30)
