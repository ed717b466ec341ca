"""To and from SymPy. This module is imported only when it is needed."""

import json
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

from . import _native
from ._numbers import from_int, from_mpf, optional

sympy: Any = optional("sympy")
mpmath: Any = optional("mpmath")

DIGITS = 130
"""A constant for which SymPy has no symbol becomes a Float of this many digits."""

RENAMED = {"elliptic_k": "ellipk", "elliptic_e": "ellipe"}
N = sympy.Symbol("n")


class C(sympy.Expr):  # type: ignore[misc]
    """The C-transform of a rational function of n, which the library evaluates."""

    is_number = True
    is_commutative = True
    is_real = True

    @property
    def free_symbols(self) -> set[Any]:
        return set()

    def _eval_evalf(self, prec: int) -> Any:
        answer = json.loads(_native.evaluate(printed(self), mpmath.libmp.prec_to_dps(prec) + 5))
        known = min(prec, int(answer["digits"] * 3.32))
        return sympy.Float(answer["value"].rstrip("."), precision=max(known, 1))

    def _latex(self, printer: Any) -> str:
        return rf"\mathcal{{C}}\left[{printer._print(self.args[0])}\right]"


class Printer(sympy.StrPrinter):  # type: ignore[misc]
    """SymPy's own text, but for the parts that the library writes another way."""

    def _print_Integer(self, expr: Any) -> str:
        return from_int(int(expr))

    def _print_Rational(self, expr: Any) -> str:
        return f"{from_int(int(expr.p))}/{from_int(int(expr.q))}"

    def _print_Float(self, expr: Any) -> str:
        binary = from_mpf(expr, expr._prec)
        text = _native.written(binary)
        return f"({text})" if binary[2] is None else text

    def _print_Equality(self, expr: Any) -> str:
        return f"{self._print(expr.lhs)} = {self._print(expr.rhs)}"

    def _print_C(self, expr: Any) -> str:
        return f"C[{self._print(expr.args[0])}]"

    def _print_Sum(self, expr: Any) -> str:
        if len(expr.limits) != 1 or expr.limits[0][2] != sympy.oo:
            raise ValueError("a Sum must have one index, which runs to oo: call .doit() first")
        index, first, _ = expr.limits[0]
        return f"sum({self._print(expr.function.subs(index, N))}, n = {first}..inf)"

    def _print_Function(self, expr: Any) -> str:
        name, arguments = type(expr).__name__, expr.args
        if name == "hyper":
            name = f"hyp{len(expr.ap)}f{len(expr.bq)}"
            arguments = (*expr.ap, *expr.bq, expr.argument)
        elif name == "zeta" and len(arguments) == 2:
            name = "hurwitz_zeta"
        return f"{RENAMED.get(name, name)}({', '.join(map(self._print, arguments))})"


def printed(expr: Any, *, symbols: bool = False) -> str:
    """An expression as the parser reads it. A symbol called e or pi would pass for that number."""
    try:
        if expr.free_symbols and not symbols:
            names = ", ".join(sorted(map(str, expr.free_symbols)))
            raise ValueError(f"a number is needed, and this expression depends on {names}")
        if isinstance(expr, sympy.logic.boolalg.BooleanAtom):
            raise ValueError(f"SymPy has made this {expr} already: use Eq(a, b, evaluate=False)")
        return str(Printer().doprint(expr))
    except RecursionError:
        raise ValueError("the expression is nested too deeply") from None


def numeric(function: Callable[..., Any], *arguments: Any) -> Any:
    with mpmath.workdps(DIGITS + 10):
        return sympy.Float(function(*(mpmath.mpf(x.evalf(DIGITS + 10)) for x in arguments)), DIGITS)


def decimal(digits: str) -> Any:
    """Digits that were typed or published, as a Float that claims no others."""
    return sympy.Float(digits, len(Decimal(digits).as_tuple().digits))


NAMES = vars(sympy) | {"C": C, "n": N, "mpmath": mpmath, "numeric": numeric}
NAMES |= {"Rational": decimal, "quoted": sympy.S}


def sides(text: str, names: Sequence[str]) -> list[Any]:
    """The expression, or the two sides of the equation, with each of `names` as a symbol."""
    # This is code that the library wrote from a parsed tree, and never the text that came in.
    return [eval(side, dict(NAMES)) for side in _native.sympy_sides(text, names)]
