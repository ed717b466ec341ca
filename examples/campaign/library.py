"""Reading the campaign's hits and relations from its server."""

import json
import sys
from collections import defaultdict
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

    def listed(self, query: str) -> list[Json]:
        found, page = [], f"/relations?limit=200&{query}"
        while page:
            answer = self.get(page)
            found += answer["relations"]
            page = answer["next"]
        return found

    def relations(self, proof: str) -> list[Json]:
        """The relations on the sieve's hits that have this state of proof."""
        listed = self.listed(f"proof={proof}")
        return [one for one in listed if self.hits.keys() & set(one["constant_ids"])]

    @cached_property
    def families(self) -> list[Json]:
        every = [self.get(f"/families/{one['id']}") for one in self.get("/families")["families"]]
        for family in every:
            if len(family["fractions"]) < family["hits"]:
                sys.exit(f"{family['template']} has more hits than the server lists. Split its ranges.")
        return every

    @cached_property
    def hits(self) -> dict[int, Json]:
        """The hits that have a limit, by the ids of their C-transforms, the highest δ first."""
        every = (hit for family in self.families for hit in family["fractions"])
        return {hit["constant_id"]: hit for hit in sorted(every, key=by_delta) if hit["constant_id"]}

    @cached_property
    def open_hits(self) -> list[Json]:
        """One hit of each class that has no closed form, with the `keys` of the whole class."""
        keys = {one["id"]: one["key"] for one in self.get("/export/constants")["constants"]}
        # A class is stored as a star of Moebius relations around its representative.
        neighbours = defaultdict(set)
        for relation in self.listed(""):
            if relation["order"] == 1 and len(ids := relation["constant_ids"]) == 2:
                neighbours[ids[0]].add(ids[1])
                neighbours[ids[1]].add(ids[0])
        found, seen = [], set()
        for number, hit in self.hits.items():
            if not (hit["closed_form"] or hit["class_closed_form"] or number in seen):
                near = neighbours[number]
                members = {number}.union(near, *(neighbours[one] for one in near))
                shortest_first = sorted((keys[one] for one in members), key=lambda key: (len(key), key))
                found.append(hit | {"keys": shortest_first})
                seen |= members
        return found
