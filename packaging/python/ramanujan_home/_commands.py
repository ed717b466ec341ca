"""The research commands. Each runs the same code as its namesake on the command line."""

import json
import operator
import os
from collections.abc import Iterable, Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeAlias

from . import _native
from ._formulas import Constant, Equation
from ._numbers import Number, as_function, as_text, count, integer
from ._results import Check, Hit, Hits, Identification, Json, Proof, Step, Value, checked, relation

Range: TypeAlias = int | range | tuple[int, int] | str
Numbers: TypeAlias = Number | Iterable[Number] | Mapping[str, Number]


def evaluate(value: Number, digits: int = 50) -> Value:
    """The digits of an expression or a continued fraction. Only those that are right are given.

    >>> evaluate("C[1/n]", 20).value
    '1.7182818284590452353'
    """
    data = json.loads(_native.evaluate(as_text(value), count("digits", digits)))
    parts = data.get("rational", "").split("/")
    top, bottom = (*parts, "1")[:2]
    return Value(
        value=data["value"],
        digits=data["digits"],
        constant=Constant(data["constant"]),
        rational=Fraction(integer(top), integer(bottom)) if top else None,
        delta=data.get("delta"),
        notes=tuple(data["notes"]),
        delta_is_estimate=data.get("delta_is_estimate"),
    )


def _texts(values: Any) -> list[str]:
    if isinstance(values, Mapping):
        return [f"{name} = {as_text(value)}" for name, value in values.items()]
    is_several = isinstance(values, Iterable) and not isinstance(values, str | bytes)
    return [as_text(value) for value in (values if is_several else [values])]


def identify(
    value: Numbers,
    constants: Numbers = (),
    *,
    degree: int | None = None,
    order: int | None = None,
    weight: int | None = None,
    seconds: float | None = None,
) -> Identification:
    """Looks for a closed form of a number, or for relations between several.

    A mapping gives the numbers their names, and otherwise they are x, or x1, x2 and so on.
    `constants` are tried in place of the built-in ones. `degree` bounds the degree of a relation,
    and `order` the power of each constant. After about `seconds`, it returns what it has.
    With `weight`, it fits to the products of that weight of the zeta values, or of `constants`.

    >>> str(identify("1.2020569031595942853997381615114499907649862923405").closed_form)
    'zeta3'
    """
    if seconds is not None and not seconds > 0:
        raise ValueError("seconds must be above 0")
    answer = _native.identify(
        _texts(value),
        _texts(constants),
        None if degree is None else count("degree", degree),
        None if order is None else count("order", order),
        None if weight is None else count("weight", weight),
        None if seconds is None else min(seconds, 1e9),
    )
    data = json.loads(answer)
    return Identification(
        relations=tuple(relation(found, data["values"]) for found in data["relations"]),
        guesses=tuple(relation(found, data["values"]) for found in data["guesses"]),
        ruled_out=tuple(data["ruled_out"]),
        notes=tuple(data["notes"]),
        complete=data["complete"],
    )


def _statement(left: Number | Equation, right: Number | None) -> str:
    return as_text(left) if right is None else f"{as_text(left)} = {as_text(right)}"


def check(
    equation: Number | Equation, right: Number | None = None, *, digits: int | None = None
) -> Check:
    """Tests an equation, or whether two numbers are equal.

    By default it tests 1,000 digits, and more if there are long, huge or tiny parts.

    >>> bool(check("C[1/n] = e - 1")), bool(check("pi", "355/113"))
    (True, False)
    """
    asked = None if digits is None else count("digits", digits)
    return checked(json.loads(_native.check(_statement(equation, right), asked)))


def _proof(answer: str) -> Proof:
    data = json.loads(answer)
    fields = ("equation", "proved", "method", "reason", "certificate")
    steps = tuple(Step(**step) for step in data["steps"])
    return Proof(**{name: data[name] for name in fields}, steps=steps, known=tuple(data["known"]))


def prove(statement: Number | Equation, right: Number | None = None) -> Proof:
    """Proves an equation, or finds and proves the closed form of a continued fraction or a sum.

    >>> prove("GCF[2n + 1, n^2]").equation
    'GCF[2n + 1, n^2] = 4/pi'
    """
    return _proof(_native.prove(_statement(statement, right)))


def verify(certificate: Proof | Json | str | bytes | os.PathLike[str]) -> Proof:
    """Checks a certificate in exact arithmetic: that of a `Proof`, its JSON, or a `Path` to it."""
    if isinstance(certificate, Proof):
        if certificate.certificate is None:
            raise ValueError(f"this has no certificate: {certificate.reason}")
        certificate = certificate.certificate
    if isinstance(certificate, os.PathLike):
        certificate = Path(certificate).read_bytes()
    elif isinstance(certificate, dict):
        certificate = json.dumps(certificate)
    if not isinstance(certificate, str | bytes):
        raise TypeError(f"a certificate is needed, not {type(certificate).__name__}")
    return _proof(
        _native.verify(certificate.encode() if isinstance(certificate, str) else certificate)
    )


def range_text(span: Range) -> str:
    match span:
        case str():
            return span
        case range(step=1):
            return f"{span.start}..{span.stop - 1}"
        case range():
            raise ValueError("a range must have a step of 1: put the step in the template")
        case (low, high):
            return f"{operator.index(low)}..{operator.index(high)}"
    try:
        return str(operator.index(span))
    except TypeError:
        raise TypeError("a range is an int, a range, a pair of ends or text like '1..5'") from None


def sieve(
    template: str | tuple[Any, Any],
    ranges: Mapping[Any, Range] | Range | None = None,
    /,
    *,
    all: bool = False,
    threads: int | None = None,
    **named: Range,
) -> Hits:
    """Finds the members of a family of continued fractions that have factorial reduction.

    The template is text, or the pair of a(n) and b(n) as text or SymPy. `ranges` maps parameters
    to ranges, or is the range of all that are not `named`. A pair includes both of its ends.
    One fraction of each scaled or shifted kind is listed, unless `all` are asked for.

    >>> hits = sieve("GCF[x*n^2 + x*n + y, z*n^4]", (-5, 5), x=range(1, 20))
    >>> {"x": 11, "y": 3, "z": 1} in [hit.parameters for hit in hits]
    True
    """
    if isinstance(template, tuple):
        template = f"GCF[{', '.join(map(as_function, template))}]"
    if not isinstance(template, str):
        raise TypeError(f"a template is text or a pair, not {type(template).__name__}")
    if isinstance(ranges, Mapping):
        named, ranges = {**{str(name): span for name, span in ranges.items()}, **named}, None
    bounds = [] if ranges is None else [range_text(ranges)]
    bounds += [f"{name}={range_text(span)}" for name, span in named.items()]
    threads = None if threads is None else count("threads", threads)
    data = json.loads(_native.sieve(template, bounds, bool(all), threads))
    fields = ("parameters", "converges", "convergence", "delta", "euler", "delta_is_estimate")
    hits = (
        Hit(hit["constant"], **{name: hit[name] for name in fields}) for hit in data["fractions"]
    )
    return Hits(tuple(hits), int(data["tried"]))
