"""Constants and equations, which typeset themselves and convert to SymPy and mpmath."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from . import _native
from ._numbers import optional

GUARD_DIGITS = 5


def digits_of(text: str, digits: int) -> str:
    """Up to so many digits of a constant, of which there must be one."""
    answer = json.loads(_native.evaluate(text, digits))
    if answer["digits"] == 0 and answer.get("rational") != "0":
        raise ValueError(" ".join(answer["notes"]))
    return str(answer["value"])


@dataclass(frozen=True)
class Constant:
    """A real number, by its definition. Every function of this package takes one as a number."""

    text: str
    """The definition, such as `pi^2/6` or `GCF[2n + 1, n^2]`."""

    @property
    def latex(self) -> str:
        """The definition, for mathematics mode."""
        return _native.latex(self.text, [])

    def to_sympy(self) -> Any:
        """The SymPy expression. A continued fraction stays one, and `evalf` computes it."""
        from ._sympy import sides

        return sides(self.text, [])[0]

    def to_mpmath(self) -> Any:
        """The value at mpmath's current precision, or to as many digits as can be had."""
        mpmath = optional("mpmath")
        return mpmath.mpf(digits_of(self.text, mpmath.mp.dps + GUARD_DIGITS))

    def __float__(self) -> float:
        return float(digits_of(self.text, 17 + GUARD_DIGITS))

    def __str__(self) -> str:
        return self.text

    def _ramanujan_(self) -> str:
        return self.text

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.latex}$"

    def _sympy_(self) -> Any:
        return self.to_sympy()

    def _mpmath_(self, prec: int, rounding: str) -> Any:
        with optional("mpmath").workprec(prec):
            return self.to_mpmath()


@dataclass(frozen=True)
class Equation:
    """Two sides that are said to be equal. `check` and `prove` take one."""

    equation: str
    """As text."""
    values: Mapping[str, str] = field(default_factory=dict, kw_only=True, repr=False, compare=False)
    """The definition of each number that it calls by a name, such as `x`."""

    @property
    def latex(self) -> str:
        """The equation, for mathematics mode."""
        return _native.latex(self.equation, list(self.values))

    @property
    def sides(self) -> tuple[Constant, ...]:
        """The left side and the right, with the definitions in place of any names."""
        return tuple(map(Constant, _native.sides(self.equation, dict(self.values))))

    def to_sympy(self) -> Any:
        """A SymPy `Eq`, with a symbol for each name."""
        from ._sympy import sides, sympy

        both = sides(self.equation, list(self.values))
        return sympy.Eq(*both, evaluate=False) if len(both) == 2 else both[0]

    def to_mpmath(self) -> tuple[Any, ...]:
        """The value of each side, at mpmath's current precision."""
        return tuple(side.to_mpmath() for side in self.sides)

    def __str__(self) -> str:
        return self.equation

    def _ramanujan_(self) -> str:
        return " = ".join(map(str, self.sides)) if self.values else self.equation

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.latex}$"

    def _sympy_(self) -> Any:
        return self.to_sympy()
