"""Reading the campaign's hits and relations from its server."""

import json
from functools import cached_property
from typing import Any
from urllib.request import urlopen

Json = dict[str, Any]


def by_delta(hit: Json) -> float:
    """Sorts the highest δ first, and hits with none last."""
    return float("inf") if hit["delta"] is None else -float(hit["delta"])


class Library:
    """What a server holds. Each list is read once, so make a new one after a search."""

    def __init__(self, url: str) -> None:
        self.url = url

    def get(self, path: str) -> Json:
        with urlopen(f"{self.url}/api/v1{path.removeprefix('/api/v1')}", timeout=300) as answer:
            return dict(json.load(answer))

    def relations(self, proof: str) -> list[Json]:
        """The relations on the sieve's hits that have this state of proof."""
        found, page = [], f"/relations?proof={proof}&limit=200"
        while page:
            listed = self.get(page)
            found += listed["relations"]
            page = listed["next"]
        return [one for one in found if self.hits.keys() & set(one["constant_ids"])]

    @cached_property
    def families(self) -> list[Json]:
        return [self.get(f"/families/{one['id']}") for one in self.get("/families")["families"]]

    @cached_property
    def hits(self) -> dict[int, Json]:
        """The hits that have a limit, by the ids of their C-transforms, the highest δ first."""
        every = (hit for family in self.families for hit in family["fractions"])
        return {hit["constant_id"]: hit for hit in sorted(every, key=by_delta) if hit["constant_id"]}

    @cached_property
    def open_hits(self) -> list[Json]:
        """One hit of each class that has no closed form, with the `key` of its C-transform."""
        classes: dict[int, Json] = {}
        for number, hit in self.hits.items():
            if not hit["closed_form"]:
                constant = self.get(f"/constants/{number}")
                first = constant["class"]["representative"] if constant["class"] else number
                classes.setdefault(first, hit | {"key": constant["key"]})
        return list(classes.values())
