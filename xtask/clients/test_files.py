"""SciPy, NumPy and openpyxl write what we read, and read what we write."""

from fractions import Fraction

import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse

A = np.array([[0.1, -2, 0], [0, 1 / 3, 1e-300], [7, 0, 0]])
WRITERS = {
    "v4.mat": lambda path: scipy.io.savemat(path, {"A": A}, format="4"),
    "v4_sparse.mat": lambda path: scipy.io.savemat(path, {"A": scipy.sparse.csc_matrix(A)}, format="4"),
    "mixed.mat": lambda path: scipy.io.savemat(path, {"n": 3, "A": A, "q": A[0], "note": "text", "s": {"a": 1}}),
    "packed.mat": lambda path: scipy.io.savemat(path, {"A": scipy.sparse.csc_matrix(A)}, do_compression=True),
    "c.npy": lambda path: np.save(path, A),
    "fortran.npy": lambda path: np.save(path, np.asfortranarray(A.astype(">f8"))),
    "packed.npz": lambda path: np.savez_compressed(path, q=A[0], A=A),
    "csr.npz": lambda path: scipy.sparse.save_npz(path, scipy.sparse.csr_matrix(A)),
    "csc.npz": lambda path: scipy.sparse.save_npz(path, scipy.sparse.csc_matrix(A)),
    "coo.npz": lambda path: scipy.sparse.save_npz(path, scipy.sparse.coo_matrix(A)),
}
READERS = {
    "txt": np.loadtxt,
    "csv": lambda path: np.loadtxt(path, delimiter=","),
    "mtx": lambda path: scipy.sparse.coo_matrix(scipy.io.mmread(path)).toarray(),
    "mat": lambda path: scipy.io.loadmat(path)["M"],
    "npy": np.load,
    "npz": lambda path: scipy.sparse.load_npz(path).toarray(),
}


def read(suffmat, name):
    return [[Fraction(entry) for entry in row] for row in suffmat("convert", name, "-")["matrix"]]


@pytest.mark.parametrize("name", WRITERS)
def test_doubles_are_read_exactly(suffmat, tmp_path, name):
    WRITERS[name](tmp_path / name)
    assert read(suffmat, name) == [[Fraction(entry) for entry in row] for row in A]


@pytest.mark.parametrize("dtype", ["i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "f4"])
def test_every_number_type_is_read(suffmat, tmp_path, dtype):
    limits = np.finfo(dtype) if dtype == "f4" else np.iinfo(dtype)
    array = np.array([[limits.min, 1], [2, limits.max]], dtype=dtype)
    np.save(tmp_path / "a.npy", array)
    scipy.io.savemat(tmp_path / "a.mat", {"A": array})
    assert read(suffmat, "a.npy") == read(suffmat, "a.mat") == array.tolist()


def test_a_spreadsheet_cell_is_its_shortest_decimal(suffmat, tmp_path):
    book = openpyxl.Workbook()
    for row in [["My matrix"], [], [None, "a", "b"], ["a", 0.1, -2], ["b", "1/3", 1e-20]]:
        book.active.append(row)
    book.create_sheet("notes").append(["nothing here"])
    book.save(tmp_path / "a.xlsx")
    assert read(suffmat, "a.xlsx") == [[Fraction(1, 10), -2], [Fraction(1, 3), Fraction(1, 10**20)]]


@pytest.mark.parametrize("extension", READERS)
@pytest.mark.parametrize("rows", [[[1, -2], [3, 4]], [[0, 5, 0], [0, 0, 0], [-1, 0, 0]], [[0.1, 2], [-1e-30, 0]]])
def test_what_we_write_is_read_back(suffmat, tmp_path, extension, rows):
    (tmp_path / "in.txt").write_text(str(rows))
    # Plain text prints fractions, which NumPy cannot read.
    if extension != "txt" or rows[0][0] != 0.1:
        suffmat("convert", "in.txt", f"out.{extension}")
        assert READERS[extension](tmp_path / f"out.{extension}").tolist() == rows
    else:
        assert read(suffmat, "in.txt")[0][0] == Fraction(1, 10)


@pytest.mark.parametrize("extension", ["csv", "mtx", "mat", "npy", "npz"])
def test_vectors_are_loaded_with_their_values(suffmat, tmp_path, extension):
    (tmp_path / "m.txt").write_text("0.1 -3.7\n2.3 1.9\n")
    made = suffmat("instance", "m.txt", "-o", f"q.{extension}", "--answer", f"u.{extension}")
    for name in "qu":
        path = tmp_path / f"{name}.{extension}"
        loaded = scipy.io.loadmat(path)[name] if extension == "mat" else READERS[extension](path)
        assert loaded.ravel().tolist() == [float(Fraction(entry)) for entry in made[name]]
