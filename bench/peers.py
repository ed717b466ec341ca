"""Times `ramanujan search` and `ramanujan pslq` beside their peers on one core, and checks all answers.

We are timed as a whole process. The peers get a sample of the same tuples, and reduce to 75% of
the digits, the paper's tolerance. A search's figure is the best of a few runs.
"""

import argparse
import itertools
import json
import math
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import flint
import mpmath
import rivals
from mpmath import mpf
from rivals import Timing, Vector


@dataclass(frozen=True)
class Search:
    """All subsets of `count` random numbers."""

    size: int
    degree: int
    order: int
    digits: int
    count: int
    must_reach: float = 1

    def monomials(self) -> list[tuple[int, ...]]:
        exponents = itertools.product(range(self.order + 1), repeat=self.size)
        return [e for e in exponents if sum(e) <= self.degree]

    def tuples(self) -> int:
        return math.comb(self.count, self.size)


PAIRS = Search(2, 2, 1, 50, 2000, 15)
HEADLINE = [PAIRS, Search(3, 3, 1, 50, 120, 10), Search(3, 6, 2, 150, 36, 3)]
RANGE = [
    Search(2, 2, 1, 20, 2000),
    Search(2, 2, 1, 150, 1000),
    Search(2, 2, 1, 500, 500),
    Search(2, 2, 2, 50, 1000),
    Search(3, 3, 1, 20, 150),
    Search(3, 3, 1, 500, 50),
    Search(2, 4, 2, 100, 400),
    Search(4, 4, 1, 100, 30),
    Search(3, 6, 2, 500, 24),
    Search(2, 12, 6, 300, 30),
]
# The indexes r and s of 3^(1/r) - 2^(1/s), and the digits.
POLYNOMIALS = [(7, 8, 750), (8, 9, 1100), (10, 10, 2000), (12, 12, 4000)]
# The numbers and the digits of a fit with coefficients of 20 bits. The longer ones are too slow for the peers.
FITS = [(100, 1000), (130, 1400), (160, 1700), (200, 2200)]
LONG_FITS = [(300, 3600), (512, 7500)]
SEEDS = 10
# FLINT takes many minutes on more numbers.
MOST_FOR_FLINT = 101


@dataclass
class Bench:
    """The program under test, and what has fallen short so far."""

    program: str
    file: Path
    repeats: int
    shortfalls: list[str]

    def run(self, command: str, *options: object) -> tuple[float, Any, int]:
        """The seconds, the JSON and the peak memory in kB of one run on the file."""
        arguments = ["time", "-f", "%M", self.program, command, str(self.file), "--json", *map(str, options)]
        start = time.perf_counter()
        done = subprocess.run(arguments, capture_output=True, text=True, check=False)
        seconds = time.perf_counter() - start
        if done.returncode > 1:
            sys.exit(done.stderr)
        return seconds, json.loads(done.stdout), int(done.stderr.split()[-1])

    def search(self, work: Search, *options: object) -> tuple[float, Any, int]:
        shape = ("--size", work.size, "--degree", work.degree, "--order", work.order)
        return self.run("search", *shape, "--digits", work.digits, *options)

    def write(self, numbers: list[mpf], digits: int) -> None:
        lines = (f"v{i} = {mpmath.nstr(x, digits, strip_zeros=False)}\n" for i, x in enumerate(numbers))
        self.file.write_text("".join(lines))

    def best(self, timed: Callable[[], Timing]) -> Timing:
        return min((timed() for _ in range(self.repeats)), key=lambda timing: timing.seconds)

    def require(self, met: bool, what: str) -> None:
        if not met:
            self.shortfalls.append(what)

    def row(self, title: str, ours: list[float], peers: list[float | None], targets: list[float]) -> None:
        fastest = min(seconds for seconds in peers if seconds)
        cells = [f"{shown(seconds)} ({fastest / seconds:.0f}x)" for seconds in ours]
        print("|", " | ".join([title, *cells, *map(shown, peers)]), "|", flush=True)
        for seconds, target in zip(ours, targets, strict=False):
            self.require(fastest / seconds >= target, f"{title}: under {target}x")


def shown(seconds: float | None) -> str:
    if seconds is None:
        return "not run"
    unit, factor = ("µs", 1e6) if seconds < 1e-3 else ("ms", 1e3) if seconds < 1 else ("s", 1)
    return f"{seconds * factor:.3g} {unit}"


def random_numbers(count: int, digits: int, seed: int = 1729) -> list[mpf]:
    mpmath.mp.dps = digits + 20
    source = random.Random(seed)
    return [mpf(source.randrange(10**digits // 4, 3 * 10**digits)) / 10**digits for _ in range(count)]


def holds(answer: list[int] | None, vector: Vector, digits: float) -> bool:
    return answer is not None and any(answer) and abs(mpmath.fdot(answer, vector)) < mpf(10) ** -digits


def compare_search(bench: Bench, work: Search, instructions: list[str]) -> None:
    numbers = random_numbers(work.count, work.digits)
    # One relation on a whole tuple: the last number is (2p + 3)/(5p + 7), for a product p.
    product = mpmath.fprod(numbers[: work.size - 1])
    numbers[-1] = (2 * product + 3) / (5 * product + 7)
    bench.write(numbers, work.digits)
    monomials = work.monomials()
    title = f"{len(monomials)} monomials, {work.digits} digits"

    def search(isa: str) -> Timing:
        seconds, found, _ = bench.search(work, "--threads", 1, "--isa", isa)
        sizes = [sorted(abs(int(t["coefficient"])) for t in r["terms"]) for r in found["relations"]]
        bench.require(sizes == [[2, 3, 5, 7]] and not found["gave_up"], f"{title}: we found {sizes}")
        return Timing(seconds / work.tuples(), [])

    source = random.Random(1)
    sample = max(4, 20_000_000 // len(monomials) ** 3 // work.digits)
    tuples = [source.sample(numbers[:-1], work.size) for _ in range(sample)]
    vectors = [[mpmath.fprod(x**k for x, k in zip(t, e, strict=True)) for e in monomials] for t in tuples]
    tolerance = work.digits * 3 // 4
    ours = [bench.best(partial(search, isa)).seconds for isa in instructions]
    peers = [
        bench.best(lambda: rivals.flint_lll(vectors, tolerance)),
        bench.best(lambda: rivals.pari_lindep(vectors, tolerance)),
        rivals.mpmath_pslq(vectors[: 1 + sample // 50], work.digits, tolerance) if work in HEADLINE else None,
    ]
    # A reduction to the tolerance leaves a vector that cancels nearly as far.
    depth = tolerance * (1 - 1 / len(monomials)) - 2
    for peer in filter(None, peers):
        reduced = all(holds(a, v, depth) for a, v in zip(peer.answers, vectors, strict=False))
        bench.require(reduced, f"{title}: a peer did not reach the tolerance")
    bench.row(title, ours, [peer.seconds if peer else None for peer in peers], [work.must_reach, work.must_reach / 2])


def minimal_polynomial(r: int, s: int) -> list[int]:
    """The resultant in y of (x + y)^r - 3 and y^s - 2, by exact algebra."""
    x, y = flint.fmpz_mpoly_ctx.get(("x", "y"), "lex").gens()
    terms = ((x + y) ** r - 3).resultant(y**s - 2, "y").to_dict()
    return [int(terms.get((k, 0), 0)) for k in range(r * s + 1)]


@dataclass
class Fit:
    """One vector, and its relation."""

    title: str
    numbers: Vector
    digits: int
    relation: list[int]

    def is_solved(self, timing: Timing) -> bool:
        answer = [int(c) for c in timing.answers[0] or []]
        return self.relation in (answer, [-c for c in answer])

    def checked(self, bench: Bench, name: str, timings: Iterable[Timing]) -> float:
        """The time of the first run that has the answer."""
        right = next(filter(self.is_solved, timings), None)
        bench.require(right is not None, f"{self.title}: {name} is wrong")
        return right.seconds if right else math.inf

    def ours(self, bench: Bench, *options: object) -> float:
        bench.write(self.numbers, self.digits)
        seconds, found, _ = bench.run("pslq", *options)
        return self.checked(bench, "ours", [Timing(seconds, [found["coefficients"]])])


def polynomial(r: int, s: int, digits: int) -> Fit:
    mpmath.mp.dps = digits + 20
    powers = [(mpmath.root(3, r) - mpmath.root(2, s)) ** k for k in range(r * s + 1)]
    return Fit(f"degree {r * s}, {digits} digits", powers, digits, minimal_polynomial(r, s))


def planted(count: int, digits: int, seed: int) -> Fit:
    source = random.Random(seed)
    relation = [source.choice([-1, 1]) * source.randrange(1, 2**20) for _ in range(count)]
    numbers = random_numbers(count - 1, digits + 20, seed)
    numbers.append(-mpmath.fdot(relation, numbers) / relation[-1])
    return Fit(f"{count} numbers, {digits} digits", numbers, digits, relation)


def compare_fit(bench: Bench, fits: list[Fit], instructions: list[str], is_powers: bool) -> None:
    """The peers get the vector on which we are slowest."""
    times = [[fit.ours(bench, "--threads", 1, "--isa", isa) for isa in instructions] for fit in fits]
    fit = fits[times.index(max(times))]
    pari = partial(rivals.pari_algdep, fit.numbers) if is_powers else partial(rivals.pari_lindep, [fit.numbers])
    peers: list[tuple[str, bool, Callable[[int], Timing]]] = [
        ("FLINT", len(fit.numbers) <= MOST_FOR_FLINT, partial(rivals.flint_lll, [fit.numbers])),
        ("PARI", True, pari),
        ("flatter", shutil.which("flatter") is not None, partial(rivals.flatter, fit.numbers)),
    ]
    # A peer is quicker on fewer digits, so it gets the fewest of these that are enough.
    tolerances = [fit.digits * percent // 100 for percent in ((75, 85, 95) if is_powers else (85, 95))]
    theirs = [fit.checked(bench, name, map(run, tolerances)) if runs else None for name, runs, run in peers]
    bench.row(fit.title, [max(column) for column in zip(*times, strict=True)], theirs, [10])


def threads(bench: Bench) -> None:
    """One long vector, on one thread and on two."""
    for count, digits in FITS[-1:] + LONG_FITS:
        fit = planted(count, digits, 0)
        one, two = (fit.ours(bench, "--threads", n) for n in (1, 2))
        print(f"{fit.title}: {shown(one)} on one thread, {shown(two)} on two ({one / two:.2f} times).", flush=True)


def scale(bench: Bench) -> None:
    """Two threads against one; and claims and memory in 10^8 random pairs."""
    bench.write(random_numbers(4000, 50), 50)
    runs = [[bench.search(PAIRS, "--threads", n)[0] for n in (1, 2)] for _ in range(bench.repeats)]
    one, two = (min(times) for times in zip(*runs, strict=True))
    print(f"Two threads are {one / two:.2f} times as fast as one.")
    bench.require(one / two >= 1.8, "two threads: under 1.8x")

    bench.write(random_numbers(14_143, 50), 50)
    _, _, few = bench.search(Search(1, 3, 3, 50, 0))
    seconds, found, many = bench.search(PAIRS)
    claims = len(found["relations"]) + found["near_misses"] + found["too_weak"]
    print(f"{found['tuples']:,} random pairs gave {claims} claims in {seconds:.0f} s, and took {many} kB.")
    print(f"The same numbers taken singly took {few} kB.")
    bench.require(claims == found["gave_up"] == 0, "random pairs: claims or failures")
    bench.require(many < 1.2 * few, "memory grows with the tuples")


def main() -> None:
    parts = ["searches", "range", "polynomials", "fits", "threads", "scale"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", required=True)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", choices=parts, action="append")
    args = parser.parse_args()
    sys.set_int_max_str_digits(0)
    chosen = args.only or parts
    instructions = ["auto"] + ["avx2"] * ("avx2" in Path("/proc/cpuinfo").read_text())
    cores = os.sched_getaffinity(0)
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(args.program, Path(folder) / "numbers.txt", args.repeats, [])
        os.sched_setaffinity(0, {max(cores)})
        columns = ["Work", *(f"Ours, {isa}" for isa in instructions), "FLINT", "PARI", "mpmath, or flatter on one vector"]
        print("|", " | ".join(columns), "|\n" + "| --- " * len(columns) + "|")
        for work in HEADLINE * ("searches" in chosen) + RANGE * ("range" in chosen):
            compare_search(bench, work, instructions)
        for r, s, digits in POLYNOMIALS * ("polynomials" in chosen):
            compare_fit(bench, [polynomial(r, s, digits)], instructions, is_powers=True)
        for count, digits in FITS * ("fits" in chosen):
            compare_fit(bench, [planted(count, digits, seed) for seed in range(SEEDS)], instructions, is_powers=False)
        os.sched_setaffinity(0, cores)
        if "threads" in chosen:
            threads(bench)
        if "scale" in chosen:
            scale(bench)
    sys.exit("\n".join(dict.fromkeys(bench.shortfalls)) or None)


if __name__ == "__main__":
    main()
