"""Walks in matrix fields, and linear recurrences. Both take the objects of ramanujantools."""

import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeAlias

from . import _native
from ._formulas import Constant
from ._numbers import Number, as_function, as_text, count, integer, is_pcf, is_sympy
from ._results import Json, table, words

Point: TypeAlias = str | Iterable[Number] | Mapping[Any, Number]
Terms: TypeAlias = str | Iterable[Number]


@dataclass(frozen=True)
class Root:
    """A characteristic root: step n multiplies some solution by about a number times `n^power`."""

    value: str
    log_size: float
    """The natural logarithm of that number's size."""
    angle: float
    power: Fraction


@dataclass(frozen=True)
class Approximation:
    """A constant that a walk approximates."""

    constant: Constant
    delta: float | None
    """The irrationality exponent of the approximations. It is no proof."""
    delta_is_estimate: bool | None
    """Whether delta is the value at a depth, and not the limit."""
    measure: float | None
    """The bound on the irrationality measure that would follow from a proof of delta."""
    estimate: float | None
    """Delta at the walk's `depth`."""
    readout: tuple[tuple[int, ...], ...]
    """The rows P and Q. With the first column c of the product, Pc/Qc tends to the constant."""
    key: Constant
    """That limit, defined by the walk."""
    first_terms: tuple[tuple[int, ...], ...] | None
    """The first terms of the two solutions of the walk's `recurrence` that give the constant."""


@dataclass(frozen=True)
class Walk:
    """The answer of `walk`. It is true if the walk approximates anything."""

    rank: int
    roots: tuple[Root, ...]
    """The largest first, scaled so that their product has size 1. Empty if they grow with n."""
    limit: tuple[str, ...]
    """The direction of the columns, over its first entry that is not zero."""
    approximations: tuple[Approximation, ...]
    """The best first."""
    depth: int | None
    recurrence: str | None
    notes: tuple[str, ...]

    def __bool__(self) -> bool:
        return bool(self.approximations)

    def _repr_latex_(self) -> str:
        rows = [f"{it.constant.latex} & {_delta(it)}" for it in self.approximations]
        return table(rows or [words(" ".join(self.notes)) + " &"])


@dataclass(frozen=True)
class Recurrence:
    """The answer of `recurrence`, with None for what is not known. It is true if there is one."""

    order: int | None
    degree: int | None
    recurrence: str | None
    roots: tuple[Root, ...]
    factorial_reduction: bool | None
    numerator: tuple[Fraction, ...] | None
    """The first terms of one solution."""
    denominator: tuple[Fraction, ...] | None
    constant: Constant | None
    """The limit of their quotient, which every function of this package takes as a number."""
    value: str | None
    closed_form: Constant | None
    delta: float | None
    """The irrationality exponent of the quotients. It is no proof."""
    delta_is_estimate: bool | None
    measure: float | None
    tested_terms: int | None
    """If it was guessed, the terms on which it holds that the guess did not use."""
    notes: tuple[str, ...]

    def __bool__(self) -> bool:
        return self.recurrence is not None


def _delta(found: Approximation) -> str:
    if found.delta is None:
        return ""
    if found.delta_is_estimate:
        return words(f"delta {found.delta:.3f}, an estimate")
    return words(f"delta {found.delta:.6f}, computed and not proved")


def _roots(data: Json) -> tuple[Root, ...]:
    return tuple(Root(**{**root, "power": Fraction(root["power"])}) for root in data["roots"])


def _listed(numbers: Terms) -> str:
    return numbers if isinstance(numbers, str) else f"[{', '.join(map(as_text, numbers))}]"


def field_text(field: Any) -> str:
    if isinstance(field, str):
        return field
    if not all(hasattr(field, name) for name in "pqz"):
        raise TypeError(
            "a field is text, or a pFq or a MeijerG of ramanujantools, not "
            f"{type(field).__name__}. For the dual of one, pass dual=True"
        )
    if hasattr(field, "m"):
        return f"MeijerG({field.m}, {field.n}, {field.p}, {field.q}, {as_function(field.z)})"
    return f"pFq({field.p}, {field.q}, {as_function(field.z)})"


def point_text(point: Point, field: str) -> str:
    if not isinstance(point, Mapping):
        return _listed(point)
    named = {str(axis): value for axis, value in point.items()}
    letters = ("a", "b") if field.strip().lower().startswith("meijer") else ("x", "y")
    sizes = [sum(axis.startswith(letter) for axis in named) for letter in letters]
    axes = [
        f"{letter}{k}" for letter, size in zip(letters, sizes, strict=True) for k in range(size)
    ]
    if set(axes) != set(named):
        first, second = letters
        raise ValueError(f"the axes are {first}0, {first}1, ... and {second}0, {second}1, ...")
    return _listed(named[axis] for axis in axes)


def _rows(rows: list[list[str]]) -> tuple[tuple[int, ...], ...]:
    return tuple(tuple(map(integer, row)) for row in rows)


def walk(
    field: Any,
    start: Point,
    direction: Point,
    *,
    dual: bool = False,
    constant: Number | None = None,
    depth: int | None = None,
    digits: int = 50,
    recurrence: bool = False,
) -> Walk:
    """Follows a trajectory in a matrix field, and finds what it approximates and how well.

    The field is text, or a `pFq` or `MeijerG` of ramanujantools. A point is a list, or maps axes
    such as x0 and y0 to numbers. `constant` is the only one to look for. `depth` adds an estimate
    of delta there, and `recurrence` the recurrence of the first column.

    >>> best = walk("pFq(3, 2, 1)", [3, 3, 3, 6, 6], [1, 1, 1, 2, 2], dual=True).approximations[0]
    >>> str(best.constant), round(best.delta, 6)
    ('zeta2', 0.092159)
    """
    text = field_text(field)
    query = {
        "field": text,
        "start": point_text(start, text),
        "direction": point_text(direction, text),
        "dual": bool(dual),
        "constant": None if constant is None else as_text(constant),
        "depth": None if depth is None else count("depth", depth),
        "digits": count("digits", digits),
        "recurrence": bool(recurrence),
    }
    data = json.loads(_native.walk(json.dumps(query)))
    approximations = (
        Approximation(
            constant=Constant(found["constant"]),
            **{name: found[name] for name in ("delta", "delta_is_estimate", "measure", "estimate")},
            readout=_rows(found["readout"]),
            key=Constant(found["key"]),
            first_terms=_rows(found["first_terms"]) if "first_terms" in found else None,
        )
        for found in data["approximations"]
    )
    return Walk(
        rank=data["rank"],
        roots=_roots(data),
        limit=tuple(data["limit"]),
        approximations=tuple(approximations),
        depth=data["depth"],
        recurrence=data["recurrence"],
        notes=tuple(data["notes"]),
    )


def _relation(relation: Any) -> str:
    if is_pcf(relation):
        a, b = as_function(relation.a_n), as_function(relation.b_n)
        return f"u(n + 1) = ({a})*u(n) + ({b})*u(n - 1)"
    if hasattr(relation, "relation"):
        terms = (f"({as_function(c)})*u(n - {k})" for k, c in enumerate(relation.relation))
        return " + ".join(terms)
    if is_sympy(relation):
        return f"{relation.lhs} = {relation.rhs}" if hasattr(relation, "rhs") else str(relation)
    if not isinstance(relation, str):
        raise TypeError(f"a relation is text, SymPy or a recurrence, not {type(relation).__name__}")
    return relation


def _fractions(texts: list[str] | None) -> tuple[Fraction, ...] | None:
    if texts is None:
        return None
    return tuple(Fraction(*map(integer, text.split("/"))) for text in texts)


def recurrence(
    relation: Any = None,
    numerator: Terms | None = None,
    denominator: Terms | None = None,
    *,
    guess: Terms | os.PathLike[str] | None = None,
    digits: int = 50,
) -> Recurrence:
    """Describes a linear recurrence, and the limit of the quotient of two of its solutions.

    The relation is text, SymPy, or a `LinearRecurrence` or `PCF` of ramanujantools. The lists are
    u(0), u(1), ... of the two solutions. Without them it is the Apery limit, or the value of a PCF.
    In place of a relation, `guess` takes the terms of a sequence, or the `Path` of a b-file.

    >>> apery = "(n + 1)^2*u(n + 1) = (11n^2 + 11n + 3)*u(n) + n^2*u(n - 1)"
    >>> str(recurrence(apery, [0, 1], [1, 3]).closed_form)
    'zeta2/5'
    >>> recurrence(guess=[1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862, 16796]).recurrence
    '(n + 2)*u(n + 1) = 2*(2n + 1)*u(n)'
    """
    digits = count("digits", digits)
    if (relation is None) == (guess is None):
        raise TypeError("give either a relation, or the terms to guess one from")
    if (numerator is None) != (denominator is None) or (
        guess is not None and numerator is not None
    ):
        raise TypeError("a numerator and a denominator go together, and with a relation")
    if isinstance(guess, os.PathLike):
        answer = _native.guess(Path(guess).read_bytes(), digits)
    elif guess is not None:
        answer = _native.guess(_listed(guess).encode(), digits)
    else:
        if numerator is None and is_pcf(relation):
            numerator, denominator = [1, relation.a_n.subs("n", 0)], [0, 1]
        lists = [_listed(terms) for terms in (numerator, denominator) if terms is not None]
        answer = _native.recurrence(_relation(relation), lists or None, digits)
    data = json.loads(answer)
    plain = ("order", "degree", "recurrence", "factorial_reduction", "value")
    return Recurrence(
        **{name: data[name] for name in (*plain, "delta", "delta_is_estimate", "measure")},
        roots=_roots(data),
        numerator=_fractions(data["numerator"]),
        denominator=_fractions(data["denominator"]),
        constant=data["constant"] and Constant(data["constant"]),
        closed_form=data["closed_form"] and Constant(data["closed_form"]),
        tested_terms=data.get("tested_terms"),
        notes=tuple(data["notes"]),
    )
