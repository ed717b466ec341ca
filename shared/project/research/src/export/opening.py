"""Relations from Ramanujan@home. They are numerical evidence, not proofs.

Run this file to test each to DIGITS digits, or to its own precision in bits if that is less.
Import it to get RELATIONS, which has each relation as a SymPy equation under its id.
"""

import sys
from collections.abc import Callable
from functools import cache

import mpmath
from mpmath import mpf
from sympy import *

DIGITS = 100
RELATIONS: dict[str, Eq] = {}
PRECISION_BITS: dict[str, int] = {}
TERMS: dict[str, list[Expr]] = {}
n = Symbol("n")
sys.set_int_max_str_digits(0)

# >>> C-transforms


class C(Expr):
    """The C-transform of a rational function of n."""

    is_number = True
    is_commutative = True
    free_symbols: set[Symbol] = set()

    def _eval_evalf(self, prec: int) -> Float:
        sides = (Poly(side, n, domain=ZZ) for side in cancel(self.args[0]).as_numer_denom())
        top, bottom = (tuple(map(int, side.all_coeffs())) for side in sides)
        digits = 50 * (prec // 166 + 1)
        return Float(c_transform(top, bottom, digits), precision=prec)


def numeric(function: Callable[..., mpf], *arguments: Expr) -> Float:
    """A value from mpmath, for which SymPy has no symbol."""
    with mpmath.workdps(DIGITS + 30):
        return Float(function(*(mpf(N(x, DIGITS + 30)) for x in arguments)), DIGITS + 30)


def quoted(digits: Rational) -> Float:
    """Marks digits that come from Ramanujan@home, because SymPy cannot compute the constant."""
    return Float(digits, DIGITS + 30)


def relation(name: str, bits: int, terms: list[Expr]) -> None:
    """States that the terms cancel."""
    TERMS[name] = [S(term) for term in terms]
    RELATIONS[name] = Eq(Add(*TERMS[name], evaluate=False), 0, evaluate=False)
    PRECISION_BITS[name] = bits


def report() -> None:
    """Tests every relation, and exits with status 1 if one fails."""
    confirmed = 0
    for name, terms in TERMS.items():
        values = [N(term, DIGITS + 10) for term in terms]
        bound = max(S(10) ** -DIGITS, S(2) ** (4 - PRECISION_BITS[name]))
        holds = bool(abs(sum(values)) <= bound * max(map(abs, values)))
        confirmed += holds
        print(name, "holds" if holds else "FAILS")
    print(confirmed, "of", len(TERMS), "relations confirmed")
    sys.exit(confirmed < len(TERMS))

