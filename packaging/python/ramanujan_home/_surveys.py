"""Surveys of the directions in a matrix field, here or in a project. No delta is a proof."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from . import _native
from ._commands import Range, range_text
from ._formulas import Constant
from ._numbers import Number, as_text, count
from ._recurrences import Point, field_text, point_text
from ._results import Json, Relation, relation, table, words


@dataclass(frozen=True)
class Best:
    """The best direction of a box for one constant."""

    constant: Constant
    direction: tuple[int, ...]
    delta: float
    """The irrationality exponent of its approximations. It is computed, and no proof."""
    measure: float | None
    """The bound on the irrationality measure that would follow from a proof of delta."""
    key: Constant
    """The constant as the limit of the walk."""
    published_delta: float | None
    """That of the best published result that the package knows."""


@dataclass(frozen=True)
class Survey:
    """The answer of `survey`. It is true if any direction approximates a constant."""

    best: tuple[Best, ...]
    """One for each constant, the best first."""
    tried: int
    """The directions of the box."""
    distinct: int
    """Those that are left if one stands for each symmetry class."""
    converging: int
    notes: tuple[str, ...]

    def __bool__(self) -> bool:
        return bool(self.best)

    def _repr_latex_(self) -> str:
        rows = [
            f"{it.constant.latex} & {it.direction} \\quad "
            + words(f"delta {it.delta:.6f}, computed and not proved")
            for it in self.best
        ]
        return table(rows or [words(" ".join(self.notes)) + " &"])


@dataclass(frozen=True)
class Trajectory:
    """A direction that was the best of a project's survey for a constant."""

    constant: Constant
    delta: float
    """It is computed, and no proof."""
    measure: float | None
    field: str
    dual: bool
    start: str
    direction: tuple[int, ...]
    survey: int
    """The number of its batch."""
    is_record: bool
    """Whether it is the project's best for its constant."""
    finder: str
    found_at: str


@dataclass(frozen=True)
class Published:
    """A published result. It has no trajectory if its method is not that of these fields."""

    source: str
    field: str | None
    dual: bool | None
    start: str | None
    direction: str | None
    delta: float | None
    """What our method computes for its trajectory."""
    measure: float | None
    """The bound on the irrationality measure that the source proves."""


@dataclass(frozen=True)
class Record(Trajectory):
    """A project's best trajectory for a constant."""

    closed_form: Relation | None
    """That of a limit with no name, once the library has one."""
    published: tuple[Published, ...]
    comparison: str | None
    """Whether it is `"below"`, `"equal"` to or `"above"` the best published result."""


@dataclass(frozen=True)
class FieldSurvey:
    """One survey of a project."""

    id: int
    state: str
    dual: bool
    start: str
    ranges: str
    constant: str | None
    """The only one that it looks for."""
    complete: str | None
    """The ranges that have been searched completely."""
    unsettled: int
    """The directions whose delta could not be computed."""
    best: tuple[Trajectory, ...]


@dataclass(frozen=True)
class Field:
    """A field that a project surveys."""

    field: str
    rank: int
    surveys: tuple[FieldSurvey, ...]


def _taken(kind: Any, data: Json, **converted: object) -> Any:
    """A dataclass of the fields of an answer that it has."""
    return kind(**{name: converted.get(name, data[name]) for name in kind.__dataclass_fields__})


def _found(kind: Any, data: Json, **converted: object) -> Any:
    constant, direction = Constant(data["constant"]), tuple(data["direction"])
    return _taken(kind, data, constant=constant, direction=direction, **converted)


def record_of(data: Json) -> Record:
    published = tuple(_taken(Published, row) for row in data["published"])
    closed_form = data["closed_form"] and relation(data["closed_form"])
    found: Record = _found(Record, data, published=published, closed_form=closed_form)
    return found


def field_of(data: Json) -> Field:
    surveys = (
        _taken(FieldSurvey, one, best=tuple(_found(Trajectory, row) for row in one["best"]))
        for one in data["surveys"]
    )
    return Field(data["field"], data["rank"], tuple(surveys))


def survey(
    field: Any,
    start: Point,
    directions: Range | Iterable[Range],
    *,
    dual: bool = False,
    constant: Number | None = None,
    threads: int | None = None,
) -> Survey:
    """Tries every direction of a box in a matrix field, and gives the best for each constant.

    The field and the start are as for `walk`. `directions` is one range for all coordinates, or a
    list with one for each. A pair includes both of its ends.

    >>> best = survey("pFq(3, 2, 1)", [3, 3, 3, 6, 6], (0, 2), dual=True).best[0]
    >>> str(best.constant), best.direction, round(best.delta, 6)
    ('zeta2', (1, 1, 1, 2, 2), 0.092159)
    """
    spans: Any = directions
    # No field has only two coordinates, so a pair is one range.
    is_one = not isinstance(spans, Iterable) or isinstance(spans, str | range)
    spans = [spans] if is_one else list(spans)
    text = field_text(field)
    query = {
        "field": text,
        "start": point_text(start, text),
        "directions": ",".join(map(range_text, [spans] if len(spans) == 2 else spans)),
        "dual": bool(dual),
        "constant": None if constant is None else as_text(constant),
    }
    threads = None if threads is None else count("threads", threads)
    data = json.loads(_native.survey(json.dumps(query), threads))
    best = tuple(_found(Best, row, key=Constant(row["key"])) for row in data["best"])
    notes = tuple(data["notes"])
    return Survey(best, int(data["tried"]), data["distinct"], data["converging"], notes)
