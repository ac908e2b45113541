"""Turns a call into the words of a command, and runs that in this process."""

from __future__ import annotations

import json
import os
import re
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypedDict

from . import _native
from ._arrays import Matrix
from ._numbers import as_word

# The names that stand for objects in memory. No file can have them.
MATRIX, VECTOR, SECOND_VECTOR, TEXT, OUTPUT = (f"\0{name}" for name in ("M", "q", "x", "text", "result"))
BOUNDS = {side: f"\0{side}" for side in ("lower", "upper")}
Path = str | os.PathLike[str]
Fields = dict[str, Any]
# Quicker work shows no progress.
QUIET_SECONDS = 1


class Control(TypedDict, total=False):
    """The keywords that every function takes."""

    time_limit: float | None
    threads: int | None
    snap: Any
    progress: bool | Callable[[str, float], object]


class Note(UserWarning):
    """What a person should know, such as which lines of a file were taken for headings."""


def warn(message: str) -> None:
    """A Note, at the line that called this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, Note, stacklevel=level)


def file_name(path: Path | None) -> str | None:
    """The command would take "-" for a standard stream."""
    return None if path is None else os.path.join(".", "-") if os.fsdecode(path) == "-" else os.fsdecode(path)


def number(value: Any) -> str | None:
    return None if value is None else as_word(value)


def words_for(command: str, operands: list[str | None], options: Mapping[str, Any], control: Control) -> list[str]:
    """An option of None or False is left out, and a list is repeated."""
    for name in control.keys() - Control.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    words = [command, "--json"]
    for name, value in {
        "time_limit": control.get("time_limit"),
        "snap": number(control.get("snap")),
        **options,
    }.items():
        flag = "--" + name.replace("_", "-")
        for each in value if isinstance(value, list) else [value]:
            words += [] if each is None or each is False else [flag if each is True else f"{flag}={each}"]
    return [*words, "--", *map(str, operands)]


def _in_python_terms(message: str) -> str:
    message = re.sub(r"(?<![\w/.-])--([a-z][a-z-]*)( <\w+>)?", lambda flag: flag[1].replace("-", "_"), message)
    return message.replace("\0", "")


@contextmanager
def calling(control: Control) -> Iterator[tuple[int, _native._Progress]]:
    """The threads and the callback for a native call, whose errors it words for Python."""
    progress, started, width = control.get("progress"), time.monotonic(), 0

    def show(phase: str, share: float) -> None:
        nonlocal width
        if (elapsed := time.monotonic() - started) > QUIET_SECONDS:
            line = f"{elapsed:.0f} s {share:4.0%} {phase}".ljust(width)
            width = len(line)
            print(line, end="\r", file=sys.stderr, flush=True)

    try:
        yield control.get("threads") or 0, progress if callable(progress) else show if progress else None
    except ValueError as error:
        error.args = (_in_python_terms(str(error)),)
        raise
    finally:
        if width:
            print(" " * width, end="\r", file=sys.stderr, flush=True)


def run(
    command: str,
    operands: list[str | None],
    held: Mapping[str, Matrix | _native._Operand],
    options: Mapping[str, Any],
    control: Control,
) -> Fields:
    """The command's JSON. A matrix that it wrote to OUTPUT is under "kept", and each column's JSON in "endings"."""
    natives = {name: value._native if isinstance(value, Matrix) else value for name, value in held.items()}
    with calling(control) as (threads, on_progress):
        words = words_for(command, operands, options, control)
        text, notes, kept, endings = _native.run(words, natives, threads, on_progress)
    fields: Fields = json.loads(text)
    matrix = held.get(MATRIX)
    index = matrix._index if isinstance(matrix, Matrix) else None
    if index:
        fields["labels"] = index
    # The results have fields for these two.
    for note in notes:
        if "--snap" not in note:
            warn(_in_python_terms(note.split(": ", 1)[1]))
    return {**fields, "endings": endings, "kept": kept and Matrix(kept, index if kept.order == fields["n"] else None)}


def kept(fields: Fields) -> Matrix:
    if not isinstance(matrix := fields["kept"], Matrix):
        raise TimeoutError("the time limit passed before there was a matrix")
    return matrix
