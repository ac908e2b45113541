from collections.abc import Callable, Sequence
from typing import TypeAlias

_Values: TypeAlias = tuple[str, bytes] | list[float | str]
_Vector: TypeAlias = tuple[_Values, list[str] | None]
_Columns: TypeAlias = tuple[_Values, list[str] | None, int]
_Operand: TypeAlias = Matrix | bytes | _Vector | _Columns | None
_Stack: TypeAlias = tuple[int, int, _Values] | list[Matrix]
_Progress: TypeAlias = Callable[[str, float], object] | None

class Matrix:
    order: int
    count: int
    labels: list[str] | None
    note: str | None
    def __init__(
        self,
        shape: tuple[int, int],
        values: _Values,
        places: tuple[bytes, bytes] | None,
        labels: list[str] | None,
        headings: list[str] | None = None,
    ) -> None: ...
    def places(self) -> tuple[bytes, bytes]: ...
    def doubles(self) -> tuple[bytes, bool]: ...
    def fractions(self) -> list[str]: ...

class Answers(Sequence[str]):
    def __len__(self) -> int: ...
    def __getitem__(self, number: int) -> str: ...  # type: ignore[override]
    def verdicts(self) -> bytes | None: ...

class Endings(Sequence[str]):
    def __len__(self) -> int: ...
    def __getitem__(self, column: int) -> str: ...  # type: ignore[override]
    def statuses(self) -> list[str]: ...
    def doubles(self) -> bytes: ...

def run(
    words: list[str], operands: dict[str, _Operand], threads: int, on_progress: _Progress
) -> tuple[str, list[str], Matrix | None, Endings | None]: ...
def run_each(words: list[str], stack: _Stack, threads: int, on_progress: _Progress) -> Answers: ...
def rebase(digits: str, to_hexadecimal: bool) -> str: ...
