"""A project's constants and relations, from its server or from an export."""

import json
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from . import _native
from ._commands import verify
from ._formulas import Constant, Equation
from ._numbers import Number, as_text, optional
from ._remote import Remote
from ._results import Check, Json, Proof, Relation, checked, relation
from ._surveys import Field, Record, field_of, record_of


@dataclass(frozen=True)
class StoredConstant(Constant):
    """A constant of a library. An export gives only its definition."""

    id: int | None = None
    """Its number in the project."""
    name: str | None = None
    kind: str | None = None
    approximation: float | None = None


@dataclass(frozen=True)
class Matches:
    """The answer of `Library.search`. It is true if anything matches."""

    constants: tuple[StoredConstant, ...]
    relations: tuple[Relation, ...]

    def __bool__(self) -> bool:
        return bool(self.constants or self.relations)


def _constant(data: Json) -> StoredConstant:
    details = (data.get(name) for name in ("id", "name", "kind", "approximation"))
    return StoredConstant(data["key"], *details)


def _whole(rows: Iterable[Json | None], rest: Callable[[], Iterable[Json]]) -> Iterator[Json]:
    """Each row once, though pages shift as a project grows, and then any that no page reached."""
    seen = set()
    for listed in rows:
        for row in rest() if listed is None else [listed]:
            if row["id"] not in seen:
                seen.add(row["id"])
                yield row


class _Server:
    def __init__(self, remote: Remote) -> None:
        self.remote = remote

    @contextmanager
    def _asking(self) -> Iterator[Remote]:
        try:
            yield self.remote
        except (KeyError, TypeError, ArithmeticError):
            raise self.remote.stranger() from None

    def search(self, text: str) -> Matches:
        with self._asking() as remote:
            data = remote.get("search", q=text)
            constants = tuple(map(_constant, data["constants"]))
            return Matches(constants, tuple(map(relation, data["relations"])))

    def constant(self, text: str) -> StoredConstant:
        with self._asking() as remote:
            return _constant(remote.get("constants", text))

    def constants(self) -> list[StoredConstant]:
        with self._asking() as remote:
            rows = remote.rows("constants", {})
            whole = _whole(rows, lambda: remote.get("export", "constants")["constants"])
            return list(map(_constant, whole))

    def relation(self, id: str) -> Relation:
        with self._asking() as remote:
            return relation(remote.get("relations", id))

    def relations(self, constant: str | None, proof: str | None) -> list[Relation]:
        def download() -> Iterable[Json]:
            key = constant and self.constant(constant).text
            rows = self.remote.get("export", format="json", proof=proof)["relations"]
            return (row for row in rows if key is None or key in row["constants"])

        with self._asking() as remote:
            rows = remote.rows("relations", {"constant": constant, "proof": proof})
            return list(map(relation, _whole(rows, download)))

    def check(self, equation: str) -> Check:
        with self._asking() as remote:
            return checked(remote.get("check", q=equation))

    def certificate(self, id: str) -> Json:
        return self.remote.get("relations", id, "certificate")

    def records(self) -> list[Record]:
        with self._asking() as remote:
            return list(map(record_of, remote.get("records")["records"]))

    def fields(self) -> list[Field]:
        with self._asking() as remote:
            listed = remote.get("fields")["fields"]
            return [field_of(remote.get("fields", str(row["id"]))) for row in listed]


class _Export:
    def __init__(self, path: Path) -> None:
        self.file = path.read_bytes()
        try:
            rows = json.loads(_native.read_export(self.file))
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from None
        self.by_id = {row["id"]: relation(row) for row in rows}
        self.by_key = {key: StoredConstant(key) for row in rows for key in row["constants"]}

    @cached_property
    def index(self) -> _native.Export:
        return _native.Export(self.file)

    def search(self, text: str) -> Matches:
        with suppress(ValueError):
            return Matches((self.constant(text),), ())
        wanted = text.strip().casefold()
        constants = (found for key, found in self.by_key.items() if wanted in key.casefold())
        return Matches(tuple(constants), (self.by_id[wanted],) if wanted in self.by_id else ())

    def constant(self, text: str) -> StoredConstant:
        if (key := _native.canonical(text)) not in self.by_key and "[" in key:
            key = self.index.holding(key) or key
        if key not in self.by_key:
            raise ValueError(f"The export has no constant “{text[:60]}”.")
        return self.by_key[key]

    def constants(self) -> list[StoredConstant]:
        return list(self.by_key.values())

    def relation(self, id: str) -> Relation:
        if id not in self.by_id:
            raise ValueError(f"The export has no relation “{id[:60]}”.")
        return self.by_id[id]

    def relations(self, constant: str | None, proof: str | None) -> list[Relation]:
        if proof not in (None, "proved", *(found.proof for found in self.by_id.values())):
            raise ValueError(f"The export marks no relation as “{proof}”: see each one's .proof.")
        key = constant and self.constant(constant).text
        return [
            found
            for found in self.by_id.values()
            if key is None or key in found.constants
            if proof is None or (found.proof and proof in ("proved", found.proof))
        ]

    def check(self, equation: str) -> Check:
        return checked(json.loads(self.index.check(equation)))

    def certificate(self, id: str) -> Json:
        raise ValueError("An export has no certificates: call prove() on the relation.")


class Library:
    """A running project, by its address, or a file from `ramanujan export --format json`.

    A server that is silent for `timeout` seconds, or cannot be reached, raises `LibraryError`.
    Asking for what the library lacks raises `ValueError`. Only `check` tests anything afresh.
    """

    def __init__(self, source: str | os.PathLike[str], *, timeout: float = 30) -> None:
        self._name = os.fspath(source)
        self._source: _Server | _Export
        if isinstance(source, str) and "://" in source:
            self._source = _Server(Remote(source, timeout))
        elif Path(source).exists():
            self._source = _Export(Path(source))
        else:
            advice = "A project's address begins with http:// or https://."
            raise FileNotFoundError(f"There is no file {self._name}. {advice}")

    def __repr__(self) -> str:
        return f"Library({self._name!r})"

    def search(self, query: Number) -> Matches:
        """Looks up a name, an OEIS number, leading digits, a definition or a relation's id.

        An export knows only definitions, parts of them, and ids.
        """
        return self._source.search(as_text(query))

    def constant(self, constant: Number) -> StoredConstant:
        """One constant, by its name, its definition or its number in the project.

        A GCF finds its C-transform, which is a Moebius transform of it, and the other way round.
        """
        return self._source.constant(as_text(constant))

    def constants(self) -> list[StoredConstant]:
        """All of the constants."""
        return self._source.constants()

    def relation(self, id: str) -> Relation:
        """One relation, by its permanent id."""
        return self._source.relation(id)

    def relations(
        self, constant: Number | None = None, *, proof: str | None = None
    ) -> list[Relation]:
        """All of the relations, or those on one constant.

        `proof` keeps those that are `"proved"`, `"unexplained"` or proved by the method named.
        """
        return self._source.relations(None if constant is None else as_text(constant), proof)

    def check(self, equation: Number | Equation) -> Check:
        """Tests an equation, and says whether the library has it, in any notation.

        An export is compared with it one relation at a time, so it implies less than its project.
        """
        return self._source.check(as_text(equation))

    def proof(self, relation: Relation | str) -> Proof:
        """Fetches a relation's certificate, and verifies it on this machine."""
        id = relation.id if isinstance(relation, Relation) else relation
        return verify(self._source.certificate(id))

    def _project(self) -> _Server:
        if isinstance(self._source, _Export):
            raise ValueError("An export has no surveys: ask a running project.")
        return self._source

    def records(self) -> list[Record]:
        """The project's best computed delta for each constant, beside the published results."""
        return self._project().records()

    def fields(self) -> list[Field]:
        """The fields that the project surveys, with what each survey has searched completely."""
        return self._project().fields()

    def to_pandas(self) -> Any:
        """A `DataFrame` with a row for each relation, by its id."""
        columns = ["id", "equation", "constants", "terms", "precision_bits", "roi", "proof"]
        rows = ([getattr(found, name) for name in columns] for found in self.relations())
        return optional("pandas").DataFrame(rows, columns=columns).set_index("id")

    def to_networkx(self) -> Any:
        """The hypergraph as a bipartite `Graph`, which joins each relation to its constants.

        A constant's node is its definition, and a relation's is its id. Each has a `kind`.
        """
        graph = optional("networkx").Graph()
        for found in self.relations():
            graph.add_nodes_from(found.constants, kind="constant", bipartite=0)
            details = {"equation": found.equation, "proof": found.proof or ""}
            graph.add_node(found.id, kind="relation", bipartite=1, **details)
            graph.add_edges_from((found.id, key) for key in found.constants)
        return graph
