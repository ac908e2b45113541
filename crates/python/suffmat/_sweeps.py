"""One question about a whole stack of matrices, on all cores.

A stack is an array whose last two dimensions are those of each matrix, or a list of matrices of any orders.
A time limit is for each matrix.
"""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from . import _native, _results
from ._inputs import encode_stack
from ._numbers import to_double
from ._questions import Method, Property
from ._results import Decision, Handicap, Horizon, Margin
from ._run import MATRIX, Control, Fields, calling, number, words_for

if TYPE_CHECKING:
    from typing_extensions import Unpack

T = TypeVar("T")
_VERDICTS = ("no", "yes", "undecided")


class Sweep(Generic[T]):
    """The results for a stack, by rows. An index is one number, or one for each dimension of `shape`."""

    def __init__(
        self, command: str, answers: Sequence[str], shape: tuple[int, ...], result: Callable[[Fields], T]
    ) -> None:
        # Exact numbers are dear to build, so that waits until a result is looked at.
        self._command, self._answers, self._result = command, answers, result
        self.shape = shape

    def __len__(self) -> int:
        return len(self._answers)

    def __bool__(self) -> bool:
        is_not_all_yes = self._command == "check" and any(_VERDICTS[code] != "yes" for code in self._verdicts())
        return len(self) > 0 and _results.true_with_warning(is_not_all_yes, "a Sweep", "all(sweep) or any(sweep)")

    def __iter__(self) -> Iterator[T]:
        return map(self._result, self._fields())

    def __getitem__(self, index: int | tuple[int, ...]) -> T:
        flat = 0
        for place, length in zip(index, self.shape, strict=True) if isinstance(index, tuple) else [(index, len(self))]:
            flat = flat * length + range(length)[place]
        return self._result(json.loads(self._answers[flat]))

    def _fields(self) -> Iterator[Fields]:
        return map(json.loads, self._answers)

    def _verdicts(self) -> bytes:
        """For each matrix, the place of its verdict in `_VERDICTS`."""
        known = self._answers.verdicts() if isinstance(self._answers, _native.Answers) else None
        return known or bytes(_VERDICTS.index(fields["verdict"]) for fields in self._fields())

    def to_numpy(self) -> Any:
        """An array of `shape`: the verdicts as strings, or the orders that hold, or along one more dimension the two
        ends, rounded outward."""
        import numpy

        if self._command == "check":
            codes = numpy.frombuffer(self._verdicts(), numpy.uint8)
            # The strings are as wide as the longest that occurs.
            return numpy.array(_VERDICTS[: codes.max(initial=0) + 1])[codes].reshape(self.shape)
        if self._command == "horizon":
            return numpy.array([fields["holds"] for fields in self._fields()], int).reshape(self.shape)
        ends = [(to_double(lower, -1), to_double(upper, 1)) for lower, upper in map(_results.ends, self._fields())]
        return numpy.array(ends, float).reshape(*self.shape, 2)

    def __repr__(self) -> str:
        def ending(fields: Fields) -> str:
            is_closed = _results.horizon(fields).complete if self._command == "horizon" else fields.get("closed")
            return str(fields.get("verdict", "closed" if is_closed else "open"))

        endings = (
            (_VERDICTS[code] for code in self._verdicts()) if self._command == "check" else map(ending, self._fields())
        )
        counts = ", ".join(f"{count} {name}" for name, count in Counter(endings).most_common())
        return f"Sweep of {self._command} with shape {self.shape}: {counts or 'empty'}"


def _sweep(
    command: str, stack: Any, options: Mapping[str, Any], control: Control, result: Callable[[Fields], T]
) -> Sweep[T]:
    matrices, shape = encode_stack(stack)
    with calling(control) as (threads, on_progress):
        answers = _native.run_each(words_for(command, [MATRIX], options, control), matrices, threads, on_progress)
    return Sweep(command, answers, shape, result)


def check_many(
    stack: Any,
    property: Property = "sufficient",
    *,
    method: Method = "auto",
    explain: bool = False,
    **control: Unpack[Control],
) -> Sweep[Decision]:
    """`check` for each matrix of a stack."""
    return _sweep(
        "check", stack, {"property": property, "method": method, "explain": bool(explain)}, control, _results.decision
    )


def margin_many(stack: Any, *, tolerance: Any = 1e-6, **control: Unpack[Control]) -> Sweep[Margin]:
    """`margin` for each matrix of a stack."""
    return _sweep("margin", stack, {"tolerance": number(tolerance)}, control, _results.margin)


def horizon_many(
    stack: Any, property: Property = "sufficient", *, step: int = 1, **control: Unpack[Control]
) -> Sweep[Horizon]:
    """`horizon` for each matrix of a stack."""
    return _sweep("horizon", stack, {"property": property, "step": step}, control, _results.horizon)


def handicap_many(stack: Any, *, tolerance: Any = 1e-6, **control: Unpack[Control]) -> Sweep[Handicap]:
    """`handicap` for each matrix of a stack."""
    return _sweep("handicap", stack, {"tolerance": number(tolerance)}, control, _results.handicap)
