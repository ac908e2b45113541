from typing import Literal, TypeAlias

_Number: TypeAlias = float | str
_Rows: TypeAlias = list[list[_Number]] | tuple[int, int, bytes, bytes, bytes]
_Limits: TypeAlias = tuple[float | None, int | None]
_Witness: TypeAlias = tuple[Literal["column", "row"] | None, list[str] | None, tuple[list[int], str] | None]
_Verdict: TypeAlias = Literal["yes", "no", "undecided"]
_Status: TypeAlias = Literal["solved", "infeasible", "not-sufficient", "undecided"]

def check(rows: _Rows, property: str, method: str, limits: _Limits) -> tuple[_Verdict, str, str, _Witness | None]: ...
def classify(rows: _Rows, limits: _Limits) -> list[tuple[str, bool | None]]: ...
def enclose(rows: _Rows, tolerance: _Number, limits: _Limits) -> tuple[str | None, str | None, bool, _Witness]: ...
def generate(
    family: str, size: tuple[int, int], kappa: _Number | None, flags: tuple[bool, bool]
) -> list[list[str]]: ...
def solve(
    rows: _Rows, q: list[_Number], method: str, limits: _Limits
) -> tuple[_Status, list[list[str]], _Witness | None, tuple[int, int]]: ...
