"""`pslq` and `findpoly`, to be imported in place of mpmath's."""

import math
import warnings
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from numbers import Complex, Real
from typing import Any

from . import _native
from ._formulas import digits_of
from ._numbers import (
    DOUBLE_BITS,
    Binary,
    Number,
    as_text,
    count,
    float_bits,
    from_float,
    from_mpf,
    is_float,
    is_sympy,
)

Settings = tuple[int | None, Binary | None, str | None]


class PrecisionWarning(UserWarning):
    """A relation fits, but there are too few digits to tell it from chance."""


def _real(value: Any, precisions: set[int]) -> Binary | None:
    """A binary number, whose precision is added to `precisions` if it has one."""
    context = getattr(value, "context", None)
    if context is not None and hasattr(value, "_mpf_"):
        if (precision := context.prec) < DOUBLE_BITS:
            raise ValueError("prec cannot be less than 53")
        precisions.add(precision)
        return from_mpf(value, precision)
    if type(value) is int:
        return f"{value:x}", 0, None
    if is_float(value) and not is_sympy(value):
        if (binary := from_float(value))[2] is not None:
            precisions.add(float_bits(value))
        return binary
    return None


def _read(value: Any, precisions: set[int]) -> Binary | tuple[Binary, Binary] | str:
    """A real number, the two parts of a complex one, or a text."""
    if is_sympy(value) and value.is_real is False and value.is_number:
        real, imaginary = value.as_real_imag()
        return f"{as_text(real)} + ({as_text(imaginary)})*i"
    if isinstance(value, Complex) and not isinstance(value, Real):
        real, imaginary = _real(value.real, precisions), _real(value.imag, precisions)
        if real and imaginary:
            return real, imaginary
    return _real(value, precisions) or as_text(value)


def _is_vector(value: Any) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0


def _tolerance(tol: Any) -> Binary:
    if isinstance(tol, str | Decimal) or is_sympy(tol):
        tol = Decimal(digits_of(as_text(tol), 17))
    if not 0 < tol < math.inf:
        raise ValueError("tol must be above 0, and finite")
    if hasattr(tol, "_mpf_"):
        return from_mpf(tol, DOUBLE_BITS)
    top, bottom = Fraction(tol).as_integer_ratio()
    shift = max(0, DOUBLE_BITS + bottom.bit_length() - top.bit_length())
    return f"{(top << shift) // bottom:x}", -shift, None


def _settings(precisions: set[int], tol: Any, maxcoeff: Any) -> Settings:
    limit = None if maxcoeff == math.inf else f"{math.ceil(maxcoeff):x}"
    precision = count("the precision", min(precisions)) if precisions else None
    return precision, None if tol is None else _tolerance(tol), limit


def _result(answer: tuple[list[str], bool] | None, verbose: bool) -> list[int] | None:
    relation = None if answer is None else [int(c, 16) for c in answer[0]]
    if answer is not None and not answer[1]:
        message = f"{relation} fits, but so could chance at this precision: give more digits"
        warnings.warn(message, PrecisionWarning, stacklevel=3)
        relation = None
    if verbose:
        print("No relation was found." if relation is None else "A relation was found.")
    return relation


def pslq(
    x: Iterable[Number | complex] | Iterable[Iterable[Number | complex]],
    tol: Number | None = None,
    maxcoeff: float = 1000,
    maxsteps: int = 100,
    verbose: bool = False,
) -> list[int] | None:
    """Integers c, each smaller than `maxcoeff`, with |c . x| < tol * |x|; or None.

    It works at mpmath's current precision, or at that of a float or a decimal in `x` if that is
    less. By default `tol` is three quarters of that precision. `maxsteps` is ignored: the search
    always runs to its end. A fit that chance can explain is not returned, unless `tol` is 1e-7 or
    more, which asks for an approximation.

    The numbers may be complex. If `x` is a list of vectors, the relation must hold on each.

    >>> pslq(["pi", "atan(1/5)", "atan(1/239)"])
    [1, -16, 4]
    >>> pslq([-1, math.pi], tol=0.01)
    [22, 7]
    >>> pslq(["log(1 + i)", "log(2)", "pi*i"])
    [4, -2, -1]
    """
    if isinstance(x, str | bytes):
        raise TypeError("pslq takes a sequence of numbers, not one text")
    items: list[Any] = list(x)
    vectors = items if items and all(map(_is_vector, items)) else [items]
    precisions: set[int] = set()
    values = [[_read(value, precisions) for value in vector] for vector in vectors]
    return _result(_native.pslq(values, _settings(precisions, tol, maxcoeff)), verbose)


def findpoly(
    x: Number | complex,
    n: int = 1,
    tol: Number | bool | None = None,
    maxcoeff: float = 1000,
    maxsteps: int = 100,
    verbose: bool = False,
    asc: bool = False,
) -> list[int] | None:
    """The polynomial of least degree, up to `n`, that has `x` as a root; or None.

    The highest power comes first, or with `asc` last. Its coefficient is positive. The other
    arguments are those of `pslq`. As in mpmath 1.4, a third argument of True or False is `asc`.

    >>> findpoly("sqrt(2) + sqrt(3)", 4)
    [1, 0, -10, 0, 1]
    """
    tolerance, asc = (None, tol) if isinstance(tol, bool) else (tol, asc)
    precisions: set[int] = set()
    value = _read(x, precisions)
    answer = _native.findpoly(value, count("n", n), _settings(precisions, tolerance, maxcoeff))
    polynomial = _result(answer, verbose)
    return polynomial[::-1] if polynomial and asc else polynomial
