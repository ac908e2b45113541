"""Exact vectors and matrices, which round to NumPy in one call."""

from __future__ import annotations

import itertools
import struct
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any

from . import _native
from ._numbers import ZERO, decode, from_hexadecimal, short, to_double

SHOWN_ENTRIES = 10


def preview(values: Sequence[Any], show: Callable[[Any], str], separator: str = ", ") -> str:
    rest = [f"... {len(values)} in all"] if len(values) > SHOWN_ENTRIES else []
    return "[" + separator.join([*map(show, values[:SHOWN_ENTRIES]), *rest]) + "]"


def _index(labels: list[Any] | None) -> Any:
    import pandas

    return None if labels is None else pandas.Index(labels)


class Vector(list[Fraction]):
    """A list of exact numbers. If it belongs to a matrix with labels, it has those, in the matrix's order."""

    labels: list[Any] | None = None

    def to_dict(self) -> dict[Any, Fraction]:
        """The exact entries by their labels, or else by their indices."""
        return dict(zip(self.labels or range(len(self)), self, strict=True))

    def to_pandas(self) -> Any:
        """The nearest doubles, as a series with the labels."""
        import pandas

        return pandas.Series(self.to_numpy(), _index(self.labels))

    def to_numpy(self) -> Any:
        """The nearest doubles."""
        import numpy

        return numpy.array([to_double(entry) for entry in self], float)

    def __repr__(self) -> str:
        if self.labels is None:
            return preview(self, short)
        return preview(list(zip(self.labels, self, strict=False)), lambda entry: f"{entry[0]!r}: {short(entry[1])}")

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(repr(self))


def vector(texts: Iterable[str], labels: list[Any] | None = None) -> Vector:
    values = Vector(map(decode, texts))
    if labels is not None and len(labels) == len(values):
        values.labels = labels
    return values


class Rows(list[Vector]):
    """A list of exact vectors."""

    def to_numpy(self) -> Any:
        """The nearest doubles, with one row for each vector."""
        import numpy

        return numpy.array([row.to_numpy() for row in self], float)

    def __repr__(self) -> str:
        return preview(self, repr, ",\n ")

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(repr(self))


def _restore(*arguments: Any) -> Matrix:
    return Matrix(_native.Matrix(*arguments))


class Matrix:
    """An exact square matrix, held by its nonzeros. `read`, `parse` and `snap` make one."""

    def __init__(self, native: _native.Matrix, index: list[Any] | None = None) -> None:
        # The labels as the user's frame has them, where the native ones are text.
        self._native, self._index = native, index

    @property
    def shape(self) -> tuple[int, int]:
        return self._native.order, self._native.order

    @property
    def labels(self) -> list[str] | None:
        """The names of the rows, if its table had any."""
        return self._native.labels

    def tolist(self) -> Rows:
        """Every entry, exactly."""
        starts, columns = ([index for (index,) in struct.iter_unpack("<Q", part)] for part in self._native.places())
        values, rows = self._native.fractions(), Rows()
        for start, end in itertools.pairwise(starts):
            rows.append(Vector([ZERO] * self._native.order))
            for at in range(start, end):
                rows[-1][columns[at]] = from_hexadecimal(values[at])
        return rows

    def _compressed(self) -> tuple[Any, Any, Any]:
        import numpy

        starts, columns = (numpy.frombuffer(part, "<i8").copy() for part in self._native.places())
        return numpy.frombuffer(self._native.doubles()[0], "<f8").copy(), columns, starts

    def to_numpy(self) -> Any:
        """The nearest doubles, dense. Rounding can destroy sufficiency."""
        import numpy

        (values, columns, starts), array = self._compressed(), numpy.zeros(self.shape)
        array[numpy.repeat(numpy.arange(len(array)), numpy.diff(starts)), columns] = values
        return array

    def to_pandas(self) -> Any:
        """The nearest doubles, as a frame with the labels on both sides."""
        import pandas

        index = _index(self._index or self.labels)
        return pandas.DataFrame(self.to_numpy(), index, index)

    def to_scipy(self) -> Any:
        """The nearest doubles, in compressed rows."""
        import scipy.sparse

        return scipy.sparse.csr_array(self._compressed(), shape=self.shape)

    def _state(self) -> tuple[Any, ...]:
        doubles, are_exact = self._native.doubles()
        return self.shape, ("f", doubles) if are_exact else self._native.fractions(), self._native.places(), self.labels

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, self._state()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Matrix) and self._state() == other._state()

    def __repr__(self) -> str:
        title = f"Matrix of order {self._native.order} with {self._native.count} nonzeros"
        return f"{title}\n{self.tolist()!r}" if self._native.order <= SHOWN_ENTRIES else title
