from collections.abc import Sequence
from typing import TypeAlias

_Binary: TypeAlias = tuple[str, int, int | None]
_Settings: TypeAlias = tuple[int | None, _Binary | None, str | None]
_Answer: TypeAlias = tuple[list[str], bool] | None

__all__ = [
    "VERSION",
    "canonical",
    "check",
    "evaluate",
    "findpoly",
    "identify",
    "latex",
    "prove",
    "pslq",
    "read_export",
    "sides",
    "sieve",
    "sympy_sides",
    "verify",
    "written",
]

VERSION: str

def canonical(text: str) -> str: ...
def check(equation: str, digits: int | None) -> str: ...
def evaluate(text: str, digits: int) -> str: ...
def findpoly(x: _Binary | str, degree: int, settings: _Settings) -> _Answer: ...
def identify(
    values: Sequence[str],
    constants: Sequence[str],
    degree: int | None,
    order: int | None,
    seconds: float | None,
) -> str: ...
def latex(text: str, names: Sequence[str]) -> str: ...
def prove(statement: str) -> str: ...
def pslq(numbers: Sequence[_Binary | str], settings: _Settings) -> _Answer: ...
def read_export(file: bytes) -> str: ...
def sides(text: str, values: dict[str, str]) -> list[str]: ...
def sieve(template: str, ranges: Sequence[str], all: bool, threads: int | None) -> str: ...
def sympy_sides(text: str, names: Sequence[str]) -> list[str]: ...
def verify(certificate: bytes) -> str: ...
def written(number: _Binary) -> str: ...
