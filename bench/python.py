#!/usr/bin/env python3
"""Times `ramanujan_home.pslq` against mpmath's, on the same vectors of mpmath's numbers.

    pip install ./packaging/python mpmath gmpy2 && python3 bench/python.py

Each vector has one planted relation, with coefficients below 1,000, and 6 digits for each number.
Both must find it. The exit status is 1 if ours is not 100 times as fast at every length.
"""

import math
import random
import sys
import time
from collections.abc import Callable

import mpmath
import ramanujan_home

TARGET = 100
VECTORS = {8: 30, 10: 20, 12: 10, 16: 5, 20: 3, 30: 2}


def planted(length: int, source: random.Random) -> tuple[list[mpmath.mpf], list[int]]:
    bits = mpmath.mp.prec
    vector = [mpmath.ldexp(source.getrandbits(bits), -bits) for _ in range(length - 1)]
    relation = [source.randint(1, 999) * source.choice([-1, 1]) for _ in range(length)]
    vector.append(-mpmath.fdot(relation[:-1], vector) / relation[-1])
    return vector, [c // math.gcd(*relation) for c in relation]


def seconds(pslq: Callable[..., list[int] | None], problems: list[tuple[list[mpmath.mpf], list[int]]]) -> float:
    start = time.perf_counter()
    answers = [pslq(vector, maxsteps=10**6) for vector, _ in problems]
    elapsed = time.perf_counter() - start
    for answer, (_, relation) in zip(answers, problems):
        if answer not in (relation, [-c for c in relation]):
            sys.exit(f"{pslq.__module__} gave {answer} for {relation}")
    return elapsed / len(problems)


def main() -> None:
    if mpmath.libmp.BACKEND != "gmpy":
        sys.exit("mpmath is not using gmpy2: pip install gmpy2")
    source, ratios = random.Random(1), []
    print("| Numbers | Digits | mpmath, ms | Ours, ms | Ratio |\n| --- | --- | --- | --- | --- |")
    for length, count in VECTORS.items():
        mpmath.mp.dps = 6 * length
        problems = [planted(length, source) for _ in range(count)]
        theirs, ours = seconds(mpmath.pslq, problems), seconds(ramanujan_home.pslq, problems)
        ratios.append(theirs / ours)
        print(f"| {length} | {mpmath.mp.dps} | {1000 * theirs:,.0f} | {1000 * ours:.3f} | {ratios[-1]:,.0f} |")
    sys.exit(min(ratios) < TARGET)


if __name__ == "__main__":
    main()
