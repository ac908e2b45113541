"""Brings the user's matrices and vectors to the native module. An array of plain numbers crosses as bytes."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterable
from typing import Any

from . import _native
from ._arrays import Matrix, Vector
from ._numbers import encode
from ._run import warn


def _is_sequence(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes, dict, set))


def _as_array(value: Any) -> Any:
    # Our own lists convert by rounding.
    if isinstance(value, (list, Matrix)):
        return value
    if hasattr(value, "toarray"):
        return value.toarray()
    if not hasattr(value, "to_numpy"):
        return value
    array = value.to_numpy()
    # A frame gives all its columns one type, and a double rounds an integer from 2^53 on.
    if array.dtype.kind == "f" and hasattr(value, "columns") and (abs(array) >= 2.0**53).any():
        return value.rows() if callable(getattr(type(value), "rows", None)) else value.astype(object).to_numpy()
    return array


def _as_lists(array: Any) -> list[Any]:
    array = array.tolist() if hasattr(array, "tolist") else array
    if not _is_sequence(array):
        raise ValueError(f"an array or a list is needed, not {type(array).__name__}")
    return list(array)


def packed(array: Any) -> tuple[str, bytes] | None:
    """The entries by rows, if this is a NumPy array whose type a word of 8 bytes holds."""
    numpy = sys.modules.get("numpy")
    if not numpy or not isinstance(array, numpy.ndarray) or hasattr(array, "mask"):
        return None
    if array.dtype.kind not in "biuf" or array.dtype.itemsize > 8:
        return None
    kind = array.dtype.kind if array.dtype.kind in "iu" and array.dtype.itemsize == 8 else "f"
    return kind, array.astype(f"<{kind}8", copy=False).tobytes()


def _summed(matrix: Any) -> Any:
    """Compressed rows with the entries of `toarray`, which adds those that share a place in their order and type."""
    import numpy

    rows, listed = matrix.tocsr(), matrix.tocoo()
    if rows.has_canonical_format and rows.nnz == listed.nnz:
        return rows
    rows = rows.copy()
    rows.sum_duplicates()
    _, place = numpy.unique(listed.row.astype("u8") * matrix.shape[1] + listed.col.astype("u8"), return_inverse=True)
    if len(rows.data) == place.max(initial=-1) + 1:
        rows.data[:] = 0
        numpy.add.at(rows.data, place, listed.data)
    return rows


def _sparse(matrix: Any) -> _native.Matrix:
    rows = matrix if getattr(matrix, "format", None) == "csr" and matrix.has_canonical_format else _summed(matrix)
    starts, columns = (index.astype("<u8").tobytes() for index in (rows.indptr, rows.indices))
    return _native.Matrix(rows.shape, packed(rows.data) or list(map(encode, rows.data)), (starts, columns), None)


def _axes(value: Any) -> list[list[Any]]:
    """The labels of a frame's rows and columns, or those of a series."""
    if isinstance(value, Vector):
        return [] if value.labels is None else [value.labels]
    return [list(axis) for axis in getattr(value, "axes", [])]


def _texts(labels: list[Any]) -> list[str]:
    return [str(label) for label in labels]


def _dense(matrix: Any) -> tuple[tuple[int, int], _native._Values]:
    array = _as_array(matrix)
    if getattr(array, "ndim", None) == 2 and (values := packed(array)):
        return array.shape, values
    rows = _as_lists(array)
    if not all(_is_sequence(row) for row in rows):
        raise ValueError("the matrix must have two dimensions")
    rows = [[encode(entry) for entry in row] for row in rows]
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise ValueError(f"row {number} has {len(row)} entries, but row 1 has {len(rows[0])}")
    return (len(rows), len(rows[0]) if rows else 0), [entry for row in rows for entry in row]


def encode_matrix(matrix: Any) -> Matrix:
    if isinstance(matrix, Matrix):
        return matrix
    if hasattr(matrix, "tocsr") and len(matrix.shape) == 2:
        return Matrix(_sparse(matrix))
    shape, values = _dense(matrix)
    axes = _axes(matrix)
    if len(axes) != 2:
        return Matrix(_native.Matrix(shape, values, None, None))
    native = _native.Matrix(shape, values, None, _texts(axes[0]), _texts(axes[1]))
    if native.note:
        warn(native.note)
    # Rows that only count leave the naming to the columns, which then keep their order.
    return Matrix(native, axes[1] if _texts(axes[0]) != native.labels == _texts(axes[1]) else _chosen(axes[0]))


def _chosen(labels: list[Any]) -> list[Any] | None:
    return None if labels == list(range(len(labels))) else labels


def is_vector(value: Any) -> bool:
    """Whether it is flat, or a row or a column of several entries."""
    if hasattr(value, "shape"):
        return len(value.shape) == 1 or len(value.shape) == 2 and min(value.shape) == 1 < max(value.shape)
    return isinstance(value, (list, tuple)) and bool(value) and not any(map(_is_sequence, value))


def encode_vector(vector: Any) -> _native._Vector:
    """Takes a flat vector, a row or a column."""
    labels = max(_axes(vector), key=len, default=None)
    names = None if labels is None else _texts(labels)
    array = _as_array(vector)
    if (values := packed(array)) and array.ndim in (1, 2) and array.size in array.shape:
        return values, names
    entries = _as_lists(array)
    if all(_is_sequence(entry) for entry in entries) and (len(entries) == 1 or all(len(row) == 1 for row in entries)):
        entries = [entry for row in entries for entry in row]
    return [encode(entry) for entry in entries], names


def encode_bound(bound: Any, order: int) -> _native._Columns:
    """Takes a vector, or one number for all. Its entries need not be finite."""
    is_number = not _is_sequence(bound) or getattr(bound, "ndim", 1) == 0
    values, names = encode_vector([_as_number(bound)] * order if is_number else bound)
    return values, names, 1


def _as_number(value: Any) -> Any:
    """NumPy's narrow floats and the text of an infinity become Python's floats."""
    is_infinite = value.lstrip("+-").lower() == "inf" if isinstance(value, str) else abs(value) == math.inf
    return float(value) if is_infinite else value.item() if getattr(value, "ndim", 1) == 0 else value


def encode_columns(columns: Any) -> _native._Columns:
    """Takes an array with one vector a column. Its entries need not be finite."""
    (_, count), values = _dense(columns)
    axes = _axes(columns)
    return values, _texts(axes[0]) if axes else None, count


def encode_stack(stack: Any) -> tuple[_native._Stack, tuple[int, ...]]:
    """The matrices, and the shape of the grid that they lie on."""
    if getattr(stack, "ndim", 3) < 3:
        raise ValueError("a stack needs at least three dimensions, of which the last two are those of each matrix")
    if values := packed(stack):
        return (stack.shape[-2], stack.shape[-1], values), stack.shape[:-2]
    is_array = hasattr(stack, "reshape")
    matrices = []
    for number, matrix in enumerate(stack.reshape(-1, *stack.shape[-2:]) if is_array else stack):
        try:
            matrices.append(encode_matrix(matrix)._native)
        except ValueError as error:
            raise ValueError(f"matrix {number} of the stack: {error}") from None
    return matrices, stack.shape[:-2] if is_array else (len(matrices),)
