#!/usr/bin/env python3
"""Lets the explorer run from an empty folder, and compares what it finds with the published findings.

docs/explorer.md has the figures. A server and two clients of one core each run on this machine, with the settings
that they come with. The programs are taken from --programs, RAMANUJAN_BIN_DIR or target/release. Linux only.
The exit status is 1 if a figure misses its target, which is printed beside it.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any
from urllib.request import ProxyHandler, build_opener

from campaign import DEFAULT_PROGRAMS, answer, cpu_seconds, running

DOCS = Path(__file__).parent.parent / "docs"
POLL_SECONDS = 3
# Rhin and Viola's measure of 5.441243 for zeta(2).
OPTIMUM = 0.225162
# The clients yield to the server, and must not pause for it.
CLIENT = ["run", "--cores", "1", "--max-other-cpu", "100", "--on-battery", "true", "--page", "false"]

Json = dict[str, Any]


def get(url: str, path: str) -> Json:
    with build_opener(ProxyHandler({})).open(f"{url}/api/v1{path}", timeout=120) as reply:
        return dict(json.load(reply))


def ask(*command: str) -> Json:
    """What a command prints, or nothing if it fails."""
    done = subprocess.run([*command, "--json"], capture_output=True, text=True, check=False)
    return dict(json.loads(done.stdout) or {}) if done.returncode < 2 else {}


def watch(server: Any, hosts: list[Any], clients: list[list[str]], minutes: float) -> tuple[int, float]:
    """How often a client was seen without work, and the server's time in the second half against the clients'."""
    start, waits, halfway = time.monotonic(), 0, None
    while (passed := (time.monotonic() - start) / 60) < minutes:
        time.sleep(POLL_SECONDS)
        waits += sum(answer(*client, "status")["state"] != "working" for client in clients)
        spent = cpu_seconds(server), sum(map(cpu_seconds, hosts))
        halfway = halfway or (spent if passed >= minutes / 2 else None)
    assert halfway
    print(f"processor time: the server {spent[0]:.0f} s, the clients {spent[1]:.0f} s")
    return waits, (spent[0] - halfway[0]) / (spent[1] - halfway[1])


def compare(project: list[str], url: str, findings: Path, open_hits: Path) -> tuple[float, float]:
    """The shares of the published closed forms that are found, and of the open classes that are accounted for."""

    def details(key: str) -> Json:
        stored = ask(*project, "constants", "show", key)
        return get(url, f"/constants/{stored['id']}") if stored else {}

    sieved = [one for one in json.loads(findings.read_text())["relations"] if one["search"] == "sieved"]
    forms = [(one, keys[0]) for one in sieved if len(keys := [key for key in one["constants"] if "[" in key]) == 1]
    same = reworded = unexplained = 0
    for relation, fraction in forms:
        is_same = ask(*project, "check", relation["equation"]).get("library") in ("stored", "implied")
        is_found = is_same or bool(details(fraction).get("closed_form"))
        same, reworded = same + is_same, reworded + (is_found and not is_same)
        unexplained += is_found and relation["proof"] is None
        if not is_found:
            print(f"missed: {relation['equation']}", file=sys.stderr)
    print(f"closed forms: of {len(forms)}, the library stores or implies {same}, and has {reworded} in other terms")
    print(f"  of the {sum(one['proof'] is None for one, _ in forms)} that had no proof, it has {unexplained}")

    hits = [details(line.split("\t")[0]) for line in open_hits.read_text().splitlines()[1:]]
    closed = sum(bool(hit.get("closed_form")) for hit in hits)
    either = sum(bool(hit.get("closed_form") or hit.get("parametric_family")) for hit in hits)
    met = sum(map(bool, hits))
    print(f"open classes: of {len(hits)} it has met {met}; {closed} have a closed form, {either} that or a family")
    return (same + reworded) / len(forms), either / len(hits)


def measure(options: argparse.Namespace, folder: Path) -> bool:
    project = [str(options.programs / "ramanujan"), "--dir", str(folder / "project")]
    program = [str(options.programs / "ramanujan-client"), "--proxy", "none", "--dir"]
    clients = [[*program, str(folder / name)] for name in ("first", "second")]
    answer(*project, "init")
    answer(*project, "explore", "start")
    serve = [*project, "serve", "--listen", "127.0.0.1:0"]
    with ExitStack() as stack:
        server = stack.enter_context(running(folder / "server.log", *serve))
        assert server.stdout
        url, hosts = server.stdout.readline().split()[-1], []
        for client in clients:
            answer(*client, "attach", url)
            hosts.append(stack.enter_context(running(Path(f"{client[-1]}.log"), *client, *CLIENT)))
        waits, serving = watch(server, hosts, clients, options.minutes)

    # This server only answers, so that nothing is found after the time is up.
    status = answer(*project, "explore", "status", "--limit", "0")
    answer(*project, "explore", "stop")
    stages = ["--no-validator", "--no-assimilator", "--no-prover", "--no-upkeep"]
    with running(folder / "reader.log", *serve, *stages) as reader:
        assert reader.stdout
        url = reader.stdout.readline().split()[-1]
        found, accounted = compare(project, url, options.findings, options.open_hits)
        best = max((one["delta"] for one in get(url, "/records")["records"] if one["constant"] == "zeta2"), default=-1)
    lines = [line for line in status["lines"] if line["kind"] == "sieve"]
    barren = 1 - sum(line["fruitful_seconds"] for line in lines) / sum(line["host_seconds"] for line in lines)
    print(f"searches {status['states']}, hits {sum(line['hits'] for line in status['lines'])}")

    figures = [
        (f"closed forms found                 {found:.1%} (90% or more)", found >= 0.9),
        (f"best delta for zeta(2)             {best:.6f} ({OPTIMUM} or more)", best >= OPTIMUM),
        (f"open classes accounted for         {accounted:.1%} (80% or more)", accounted >= 0.8),
        (f"times a client was seen waiting    {waits} (0)", waits == 0),
        (f"sieve's time in barren later boxes {barren:.1%} (20% or less)", barren <= 0.2),
        (f"server's time in the second half   {serving:.1%} of the clients' (under 25%)", serving < 0.25),
    ]
    print(*(text for text, _ in figures), sep="\n")
    return all(is_met for _, is_met in figures)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=60)
    parser.add_argument("--programs", type=Path, default=DEFAULT_PROGRAMS, help="the folder of the programs")
    parser.add_argument("--keep", type=Path, help="a new folder to leave the project and the logs in")
    parser.add_argument("--findings", type=Path, default=DOCS / "findings.json")
    parser.add_argument("--open-hits", type=Path, default=DOCS / "open-hits.tsv")
    options = parser.parse_args()
    if options.keep:
        options.keep.mkdir(parents=True)
        return 0 if measure(options, options.keep) else 1
    with tempfile.TemporaryDirectory() as folder:
        return 0 if measure(options, Path(folder)) else 1


if __name__ == "__main__":
    sys.exit(main())
