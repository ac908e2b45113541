"""Brings the user's numbers to the native module and back, without loss."""

import numbers
from collections.abc import Iterable
from fractions import Fraction
from typing import Any


def encode(value: Any) -> float | str:
    if isinstance(value, float):
        return value
    if isinstance(value, numbers.Integral):
        return f"{int(value):x}/1"
    try:
        numerator, denominator = (Fraction(value) if isinstance(value, str) else value).as_integer_ratio()
    except (AttributeError, OverflowError, ValueError, ZeroDivisionError):
        raise ValueError(f"{value!r} is not a finite real number") from None
    return f"{numerator:x}/{denominator:x}"


def decode(text: str) -> Fraction:
    numerator, denominator = text.split("/")
    return Fraction(int(numerator, 16), int(denominator, 16))


def decode_all(texts: list[str]) -> list[Fraction]:
    return [decode(text) for text in texts]


def _is_sequence(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes, dict, set))


def _as_lists(array: Any) -> list[Any]:
    for conversion in ("toarray", "to_numpy", "tolist"):
        if hasattr(array, conversion):
            array = getattr(array, conversion)()
    if not _is_sequence(array):
        raise ValueError(f"an array or a list is needed, not {type(array).__name__}")
    return list(array)


def _listed(matrix: Any) -> tuple[int, int, bytes, bytes, bytes] | None:
    """The nonzeros of a SciPy sparse matrix, if doubles hold them exactly."""
    if not hasattr(matrix, "tocoo") or len(matrix.shape) != 2:
        return None
    entries = matrix.tocoo(copy=True)
    # SciPy adds the entries that share a place in their own type, and that sum is the user's entry.
    entries.sum_duplicates()
    data = entries.data
    is_small_integer = data.dtype.kind in "biu" and (abs(data.astype("f8")) < 2**53).all()
    if not (is_small_integer or data.dtype.kind == "f" and data.dtype.itemsize <= 8):
        return None
    rows, columns = (index.astype("<u8").tobytes() for index in (entries.row, entries.col))
    return matrix.shape[0], matrix.shape[1], rows, columns, data.astype("<f8").tobytes()


def encode_matrix(matrix: Any) -> list[list[float | str]] | tuple[int, int, bytes, bytes, bytes]:
    if listed := _listed(matrix):
        return listed
    rows = _as_lists(matrix)
    if not all(_is_sequence(row) for row in rows):
        raise ValueError("the matrix must have two dimensions")
    return [[encode(entry) for entry in row] for row in rows]


def encode_vector(vector: Any) -> list[float | str]:
    """Takes a flat vector, a row or a column."""
    entries = _as_lists(vector)
    if all(_is_sequence(entry) for entry in entries) and (len(entries) == 1 or all(len(row) == 1 for row in entries)):
        entries = [entry for row in entries for entry in row]
    return [encode(entry) for entry in entries]
