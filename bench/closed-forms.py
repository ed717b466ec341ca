#!/usr/bin/env python3
"""Counts the closed forms that `ramanujan identify` and mpmath's `identify` name from their digits.

    python3 bench/closed-forms.py [--program target/release/ramanujan] [--seed 1] [--digits N] FILE...

Each FILE has a header, and then a title and a closed form on each line, with a tab between them.
An answer counts only if `ramanujan check` finds it equal to the closed form. The exit status is 1
if one of ours is not.
"""

import argparse
import itertools
import json
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import mpmath

# mpmath knows no constants of its own. Its time grows quickly with each one that it is given.
PEER_CONSTANTS = ["pi", "e", "log(2)"]


def run(command: list[str], *arguments: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([*command, *arguments], capture_output=True, text=True, check=False)


def ours(command: list[str], digits: str) -> str | None:
    """The best equation in x."""
    relations = json.loads(run(command, "--json", "identify", "--", digits).stdout)["relations"]
    return relations[0]["equation"] if relations else None


def peer(digits: str, count: int) -> str | None:
    with mpmath.workdps(count - 2):
        found = mpmath.identify(mpmath.mpf(digits), PEER_CONSTANTS)
    return f"x = {found}" if found else None


def measure(command: list[str], file: Path, lengths: Iterator[int]) -> int:
    """Prints the score of each program, and returns the number of our wrong answers."""
    forms = [line.split("\t")[1] for line in file.read_text().splitlines()[1:]]
    results: dict[str, list[tuple[str, float]]] = {"ramanujan": [], "mpmath": []}
    for form in forms:
        count = next(lengths)
        digits = run(command, "eval", "--digits", str(count), "--", form).stdout.strip()
        for name, scores in results.items():
            start = time.perf_counter()
            equation = ours(command, digits) if name == "ramanujan" else peer(digits, count)
            seconds = time.perf_counter() - start
            verdict = "missed"
            if equation:
                claim = re.sub(r"\bx\b", f"({form})", equation)
                verdict = "wrong" if run(command, "check", "--", claim).returncode else "named"
            if name == "ramanujan" and verdict != "named":
                print(f"  {verdict}: {form}", flush=True)
            scores.append((verdict, seconds))
    for name, scores in results.items():
        verdicts = [verdict for verdict, _ in scores]
        print(
            f"{file.name}, {name}: {verdicts.count('named')} of {len(forms)} named, "
            f"{verdicts.count('wrong')} wrong, "
            f"median {statistics.median(seconds for _, seconds in scores):.3f} s",
            flush=True,
        )
    return sum(verdict == "wrong" for verdict, _ in results["ramanujan"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    release = Path(__file__).parent.parent / "target/release/ramanujan"
    parser.add_argument("--program", type=Path, default=release)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--digits", type=int, help="in place of a random count from 50 to 100")
    parser.add_argument("files", type=Path, nargs="+")
    options = parser.parse_args()
    source = random.Random(options.seed)
    lengths = (options.digits or source.randint(50, 100) for _ in itertools.count())
    with tempfile.TemporaryDirectory() as empty:
        command = [str(options.program), "--dir", empty]
        wrong = sum(measure(command, file, lengths) for file in options.files)
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
