"""Brings the user's matrices and vectors to the native module. An array of plain numbers crosses as bytes."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from typing import Any

from . import _native
from ._arrays import Matrix
from ._numbers import encode


def _is_sequence(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes, dict, set))


def _as_array(value: Any) -> Any:
    for conversion in ("toarray", "to_numpy"):
        # Our own lists convert by rounding.
        if hasattr(value, conversion) and not isinstance(value, (list, Matrix)):
            value = getattr(value, conversion)()
    return value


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


def _sparse(matrix: Any) -> _native.Matrix:
    rows = matrix.tocsr()
    if not rows.has_canonical_format:
        # SciPy adds the entries that share a place in their own type, and that sum is the user's entry.
        rows = rows.copy()
        rows.sum_duplicates()
    starts, columns = (index.astype("<u8").tobytes() for index in (rows.indptr, rows.indices))
    return _native.Matrix(rows.shape, packed(rows.data) or list(map(encode, rows.data)), (starts, columns), None)


def _labels(frame: Any) -> list[str] | None:
    """Those of a data frame's rows or columns that do more than count."""
    axes = [list(map(str, axis)) for axis in getattr(frame, "axes", [])]
    return next((names for names in axes if names != list(map(str, range(len(names))))), None)


def encode_matrix(matrix: Any) -> _native.Matrix:
    if isinstance(matrix, Matrix):
        return matrix._native
    if hasattr(matrix, "tocsr") and len(matrix.shape) == 2:
        return _sparse(matrix)
    array = _as_array(matrix)
    if getattr(array, "ndim", None) == 2 and (values := packed(array)):
        return _native.Matrix(array.shape, values, None, _labels(matrix))
    rows = _as_lists(array)
    if not all(_is_sequence(row) for row in rows):
        raise ValueError("the matrix must have two dimensions")
    rows = [[encode(entry) for entry in row] for row in rows]
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise ValueError(f"row {number} has {len(row)} entries, but row 1 has {len(rows[0])}")
    shape = len(rows), len(rows[0]) if rows else 0
    return _native.Matrix(shape, [entry for row in rows for entry in row], None, _labels(matrix))


def encode_vector(vector: Any) -> _native._Values:
    """Takes a flat vector, a row or a column."""
    array = _as_array(vector)
    if (values := packed(array)) and array.ndim in (1, 2) and array.size in array.shape:
        return values
    entries = _as_lists(array)
    if all(_is_sequence(entry) for entry in entries) and (len(entries) == 1 or all(len(row) == 1 for row in entries)):
        entries = [entry for row in entries for entry in row]
    return [encode(entry) for entry in entries]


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
            matrices.append(encode_matrix(matrix))
        except ValueError as error:
            raise ValueError(f"matrix {number} of the stack: {error}") from None
    return matrices, stack.shape[:-2] if is_array else (len(matrices),)
