#!/usr/bin/env python3
"""Runs `batch campaign` with one real host, and compares the host's credit with its time.

docs/sieve.md has the figures. The server, the validator and the host are processes of their own on
this machine. The programs are taken from --programs, RAMANUJAN_BIN_DIR or target/release. Linux only.
The exit status is 1 if the credit is off by a factor of 2, if the host has no find, if checking
results takes 5% of the host's time, or if a follow-up batch waits two minutes.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

MOST_FACTOR = 2
MOST_CHECKING = 0.05
MOST_WAIT_SECONDS = 120
SECONDS_A_CREDIT = 86.4
FOLLOW_UP = "hits of the sieve"
POLL_SECONDS = 2
SETTINGS = {
    "RAMANUJAN_CLIENT_MAX_OTHER_CPU": "100",
    "RAMANUJAN_CLIENT_ON_BATTERY": "true",
    "RAMANUJAN_CLIENT_PRIORITY": "normal",
    "RAMANUJAN_LOG": "info,ramanujan_validator=debug",
}
DEFAULT_PROGRAMS = Path(__file__).parent.parent / os.environ.get("RAMANUJAN_BIN_DIR", "target/release")


def answer(*command: str) -> Any:
    done = subprocess.run([*command, "--json"], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{' '.join(command)} failed:\n{done.stderr}")
    return json.loads(done.stdout)


@contextmanager
def running(log: Path, *command: str) -> Iterator[subprocess.Popen[str]]:
    with log.open("w") as file, subprocess.Popen(command, stdout=subprocess.PIPE, stderr=file, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


def cpu_seconds(process: subprocess.Popen[str]) -> float:
    """The processor time of all its threads, with those that have ended."""
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def watch(project: list[str], minutes: float) -> list[float]:
    """How long each follow-up batch went without an accepted result."""
    waits: dict[int, float] = {}
    seen: dict[int, float] = {}
    end = time.monotonic() + 60 * minutes
    while (now := time.monotonic()) < end:
        for batch in answer(*project, "batch", "list")["batches"]:
            if batch["name"] == FOLLOW_UP:
                first = seen.setdefault(batch["id"], now)
                waits.setdefault(batch["id"], POLL_SECONDS)
                if batch["searched"] == 0:
                    waits[batch["id"]] = now - first + 2 * POLL_SECONDS
        time.sleep(POLL_SECONDS)
    return list(waits.values())


def measure(programs: Path, folder: Path, minutes: float, batch: list[str]) -> bool:
    project = [str(programs / "ramanujan"), "--dir", str(folder / "project")]
    client = [str(programs / "ramanujan-client"), "--dir", str(folder / "client"), "--proxy", "none"]
    checker = [str(programs / "ramanujan-validator"), *project[1:], "--log-format", "json"]
    answer(*project, "init")
    answer(*project, "batch", *(["create", *batch] if batch else ["campaign"]))
    with (
        running(folder / "server.log", *project, "serve", "--listen", "127.0.0.1:0", "--no-validator") as server,
        running(folder / "validator.log", *checker) as validator,
    ):
        assert server.stdout
        answer(*client, "attach", server.stdout.readline().split()[-1])
        with running(folder / "client.log", *client, "run", "--cores", "1") as host:
            waits = watch(project, minutes)
            seconds, validating, serving = map(cpu_seconds, (host, validator, server))
            status = answer(*client, "status")
        standing = answer(*project, "hosts", "list")["hosts"][0]
        batches = answer(*project, "batch", "list")["batches"]
        hits = sum(answer(*project, "batch", "show", str(one["id"])).get("hits", 0) for one in batches)
    lines = map(json.loads, (folder / "validator.log").read_text().splitlines())
    checking = sum(line["seconds"] for line in lines if line["message"] == "result checked")
    credit, longest = standing["credit"] * SECONDS_A_CREDIT, max(waits, default=0)

    print(f"host's time       {seconds:.1f} s")
    print(f"host's credit     {credit:.1f} s, or {credit / seconds:.2f} of its time")
    print(f"results           {standing['accepted']} accepted, {standing['rejected']} rejected")
    print(f"finds             {status['find_count']} relations, {hits} hits, {status['best_direction']}")
    print(f"checking results  {checking:.1f} s by the clock, or {checking / seconds:.1%} of the host's time")
    print(f"whole validator   {validating:.1f} s, or {validating / seconds:.1%}, with storing hits and testing claims")
    print(f"rest of server    {serving:.1f} s, with the prover")
    print(f"follow-up batches {len(waits)}, whose first results came within {longest:.0f} s")
    is_fair = 1 / MOST_FACTOR < credit / seconds < MOST_FACTOR
    has_find = status["find_count"] > 0 or status["best_direction"] is not None
    return is_fair and has_find and checking < MOST_CHECKING * seconds and longest < MOST_WAIT_SECONDS


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=10)
    parser.add_argument("--programs", type=Path, default=DEFAULT_PROGRAMS, help="the folder of the programs")
    for kind in "sieve", "survey":
        parser.add_argument(f"--{kind}", nargs=argparse.REMAINDER, help="one batch instead, as `batch create` takes it")
    options = parser.parse_args()
    batch = ["--sieve", *options.sieve] if options.sieve else ["--survey", *options.survey] if options.survey else []
    os.environ.update(SETTINGS)
    with tempfile.TemporaryDirectory() as folder:
        return 0 if measure(options.programs, Path(folder), options.minutes, batch) else 1


if __name__ == "__main__":
    sys.exit(main())
