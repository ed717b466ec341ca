#!/usr/bin/env python3
"""Counts the directions a second that `survey` gives delta for on one core, beside ramanujantools.

    cargo build --release
    python3 bench/survey.py [--program target/release/ramanujan]

It needs ramanujantools and GNU time. Our time is that of the whole command, with the naming of
the cones and the confirmation of the best, and only the distinct directions that converge are counted. The
peer estimates delta at depth 1,000 for some seeded directions of the same box that converge, and is given
their readouts. One that it does not finish counts with the time that it was allowed.
The exit status is 1 if a ratio is below 1,000, or if the command takes 256 MB.
"""

import argparse
import json
import multiprocessing
import random
import statistics
import subprocess
import sys
import time
from pathlib import Path

from walks import peer

LEAST_RATIO = 1000
MOST_MEGABYTES = 256
# The field, its variant, the start and the ranges.
BOXES = [
    ("pFq(3,2,1)", "dual", "3,3,3,6,6", "1..6,1..6,1..6,7..12,7..12"),
    ("pFq(3,2,1)", "dual", "3,3,3,6,6", "1..20,1..20,1..20,21..40,21..40"),
    ("pFq(4,3,1)", "plain", "1,1,1,0,1,1,1", "4..13,4..13,4..13,-13..-1,0..3,0..3,0..3"),
    (
        "MeijerG(5,2,5,5,1)",
        "dual",
        "1,1,0,0,2,0,0,0,0,0",
        "4..8,4..8,-13..-9,-13..-9,4..8,0,-2..2,-2..2,-2..2,-2..2",
    ),
]


def surveyed(command: list[str]) -> tuple[int, float, float]:
    """The directions that converge, the seconds, and the peak memory in megabytes."""
    start = time.perf_counter()
    done = subprocess.run(["/usr/bin/time", "--format=%M", *command], capture_output=True, check=True)
    seconds = time.perf_counter() - start
    return json.loads(done.stdout)["converging"], seconds, int(done.stderr.split()[-1]) / 1024


def peer_seconds(walk: list[str], row: dict[str, str], ranges: str, options: argparse.Namespace) -> list[float]:
    ends = [(int(one.split("..")[0]), int(one.split("..")[-1])) for one in ranges.split(",")]
    chance, times = random.Random(1), list[float]()
    while len(times) < options.samples:
        row = {**row, "direction": ",".join(str(chance.randint(*pair)) for pair in ends)}
        done = subprocess.run([*walk, f"--direction={row['direction']}"], capture_output=True, check=False)
        found = json.loads(done.stdout)["approximations"] if done.returncode == 0 else []
        if not found or found[0]["delta"] in (None, -1):
            continue
        with multiprocessing.Pool(1) as pool:
            try:
                times.append(pool.apply_async(peer, (row, found[0]["readout"])).get(options.patience)[0])
            except multiprocessing.TimeoutError:
                times.append(options.patience)
    return times


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default=str(Path(__file__).resolve().parent.parent / "target/release/ramanujan"))
    parser.add_argument("--samples", type=int, default=3, help="directions of each box for the peer")
    parser.add_argument("--patience", type=float, default=20, help="seconds for the peer on one")
    options, is_met = parser.parse_args(), True
    for field, variant, start, ranges in BOXES:
        common = [field, "--json", f"--start={start}", *["--dual"] * (variant == "dual")]
        row = {"field": field, "variant": variant, "start": start}
        times = peer_seconds([options.program, "walk", *common], row, ranges, options)
        theirs, unfinished = statistics.mean(times), times.count(options.patience)
        print(f"{field} in {ranges}\n  peer       {theirs:.2f} s a direction, {unfinished} unfinished")
        for name, more in ("bounds", []), ("no bounds", ["--no-bounds"]):
            command = [options.program, "survey", *common, f"--directions={ranges}", "--threads=1", *more]
            count, seconds, megabytes = surveyed(command)
            ratio = count / seconds * theirs
            print(f"  {name:10} {count:,} in {seconds:.2f} s: {count / seconds:,.0f} a second,", end=" ")
            print(f"{ratio:,.0f} times, {megabytes:.0f} MB", flush=True)
            is_met &= ratio >= LEAST_RATIO and megabytes < MOST_MEGABYTES
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
