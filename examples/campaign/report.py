"""Writes what the campaign found into docs/, once it has checked all of it."""

import json
import re
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any
from urllib.request import urlopen

DOCS = Path(__file__).resolve().parents[2] / "docs"
FIELDS = ["id", "equation", "constants", "terms", "degree", "order", "precision_bits", "roi", "proof"]
# No search here uses more than 120 digits.
CHECKED_DIGITS = 250
HIGHEST = 10
SEARCH = "sieved"

Json = dict[str, Any]


def get(url: str, path: str) -> Json:
    with urlopen(f"{url}/api/v1{path.removeprefix('/api/v1')}", timeout=300) as answer:
        return dict(json.load(answer))


def relations(url: str, proof: str) -> list[Json]:
    found, page = [], f"/relations?proof={proof}&limit=200"
    while page:
        listed = get(url, page)
        found += listed["relations"]
        page = listed["next"]
    return found


def families(url: str) -> list[Json]:
    listed = (one for one in get(url, "/families")["families"] if one["state"] != "cancelled")
    return [get(url, f"/families/{family['id']}") for family in listed]


def hits(listed: list[Json]) -> dict[int, Json]:
    """The hits that have a limit, by their constants, the highest delta first."""
    every = [hit for family in listed for hit in family["fractions"] if hit["constant_id"]]
    return {hit["constant_id"]: hit for hit in sorted(every, key=lambda hit: -(hit["delta"] or -9))}


def open_hits(url: str) -> list[Json]:
    """One hit of each class that has no closed form, the highest delta first."""
    classes: dict[int, Json] = {}
    for number, hit in hits(families(url)).items():
        if not hit["closed_form"]:
            members = get(url, f"/constants/{number}")["class"]
            classes.setdefault(members["representative"] if members else number, hit)
    return list(classes.values())


def table(header: str, rows: list[list[object]]) -> str:
    titles = header.split(", ")
    lines = [titles, ["---"] * len(titles), *rows]
    return "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)


def verify(certificate: Json | str) -> str | None:
    """The method of a certificate, or of an equation's proof, once `verify` has accepted it."""
    with tempfile.NamedTemporaryFile("w") as file:
        if isinstance(certificate, str):
            if subprocess.run(["ramanujan", "prove", "--certificate", file.name, "--", certificate], capture_output=True).returncode:
                return None
        else:
            json.dump(certificate, file)
            file.flush()
        return str(json.loads(subprocess.check_output(["ramanujan", "--json", "verify", file.name]))["method"])


def confirm(listed: list[Json], digits: int) -> None:
    with tempfile.NamedTemporaryFile("w") as file:
        json.dump({"relations": listed}, file)
        file.flush()
        subprocess.run([sys.executable, DOCS / "check-findings.py", file.name, f"--digits={digits}"], check=True)


def publish(url: str, unexplained: list[Json], proved: list[Json]) -> None:
    """Puts these first in findings.json, and keeps the relations of other searches after them."""
    file = DOCS / "findings.json"
    others = [found for found in json.loads(file.read_text())["relations"] if found["search"] != SEARCH]
    known = {found["id"] for found in others}
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda found: verify(get(url, f"/relations/{found['id']}/certificate")), proved))
        methods = pool.map(verify, [found["equation"] for found in others])
        others = [found | {"proof": method} for found, method in zip(others, methods, strict=True)]
    confirm(unexplained, CHECKED_DIGITS)
    confirm(proved, 100)
    new = (found for found in unexplained + proved if found["id"] not in known)
    kept = [{field: found[field] for field in FIELDS} | {"search": SEARCH} for found in new] + others
    lines = ",\n".join(json.dumps(found, separators=(",", ":")) for found in kept)
    file.write_text(f'{{"version": 1, "relations": [\n{lines}\n]}}\n')


def write(url: str, folder: Path) -> None:
    sieved = families(url)
    by_constant, left = hits(sieved), open_hits(url)
    states = {
        state: [found for found in relations(url, state) if by_constant.keys() & set(found["constant_ids"])]
        for state in ["unexplained", "reduced", "proved", "untried"]
    }

    def last_hit(found: Json) -> Json:
        return [by_constant[number] for number in found["constant_ids"] if number in by_constant][-1]

    def is_closed(found: Json) -> bool:
        return sum("[" in key for key in found["constants"]) == 1

    def delta(hit: Json) -> str:
        return "" if hit["delta"] is None else f"{hit['delta']:.3f}"

    known = dict(line.split("\t") for line in Path(__file__).with_name("literature.tsv").read_text().splitlines()[1:])

    def row(found: Json) -> list[object]:
        hit, latex = last_hit(found), get(url, f"/relations/{found['id']}")["notations"]["latex"]
        return [f"$`{latex}`$", f"`{hit['constant']}`", delta(hit), CHECKED_DIGITS, known.get(hit["constant"], "")]

    unexplained = sorted(states["unexplained"], key=lambda found: (not is_closed(found), -(last_hit(found)["delta"] or -9)))
    closed, ties = ([found for found in unexplained if is_closed(found) == kind] for kind in (True, False))
    publish(url, unexplained, list(filter(is_closed, states["proved"])))

    groups: dict[str, Counter[str]] = {}
    for family in sieved:
        groups.setdefault(family["name"], Counter()).update(families=1, sieved=int(family["sieved"]), hits=family["hits"])
    total = sum(groups.values(), Counter())
    hours = sum(map(float, (folder / "seconds.txt").read_text().split())) / 3600
    columns = "Relation, The sieve's hit, δ, Digits checked, In the literature"
    tables = {
        "totals": table("Measure, Count", [
            ["Fractions sieved", f"{total['sieved']:.2e}"],
            ["Core-hours, of the server and the clients together", f"{hours:.2f}"],
            ["Rare hits", f"{total['hits']:,}"],
            ["Different ones that have a limit", f"{len(by_constant):,}"],
            ["Relations on them that are proved", f"{len(states['proved']):,}"],
            ["Relations that follow from an unexplained one, by a proved link", f"{len(states['reduced']):,}"],
            ["**Unexplained closed forms**", f"**{len(closed)}**"],
            ["**Unexplained ties between fractions**", f"**{len(ties)}**"],
            ["Classes of hits with no closed form", f"{len(left):,}"],
        ]),
        "closed forms": table(columns, list(map(row, closed))),
        "ties": table(columns, list(map(row, ties[:HIGHEST]))),
        "open": table("Fraction, δ", [[f"`{hit['constant']}`", delta(hit)] for hit in left[:HIGHEST]]),
        "highest": table("Fraction, δ, Its C-transform's closed form", [
            [f"`{hit['constant']}`", delta(hit), f"`{hit['closed_form']['equation'].split(' = ')[1]}`" if hit["closed_form"] else "None found"]
            for hit in list(by_constant.values())[:HIGHEST]
        ]),
        "families": table("Families, Shapes of b, Fractions, Rare hits", [
            [name, group["families"], f"{group['sieved']:.1e}", f"{group['hits']:,}"] for name, group in groups.items()
        ]),
    }
    if states["untried"]:
        sys.exit("The prover has not tried every relation.")
    page = DOCS / "findings.md"
    marked = r"(<!-- (.+?) -->\n).*?(<!-- end -->)"
    page.write_text(re.sub(marked, lambda part: part[1] + tables[part[2]] + part[3], page.read_text(), flags=re.DOTALL))
    lines = [f"{hit['constant']}\t{hit['convergence']}\t{delta(hit)}\n" for hit in left]
    (DOCS / "open-hits.tsv").write_text("".join(["fraction\tconvergence\tdelta\n", *lines]))
