#!/usr/bin/env python3
"""Counts and times the prover on each collection, and beside ramanujantools on Euler fractions.

    cargo build --release -p ramanujan-prover --example time-proofs
    python3 bench/proofs.py [--program target/release/examples/time-proofs]

It needs `pip install ramanujantools`. The peer only finds h1, h2 and f. Our time also covers
parsing, summing the series, and checking the certificate.
"""

import argparse
import json
import statistics
import subprocess
import time
from collections import Counter
from pathlib import Path

import sympy
from ramanujantools.solvers import EulerSolver

ROOT = Path(__file__).resolve().parent.parent


def ours(program: str, lines: list[str]) -> list[tuple[str, float]]:
    """The method and the milliseconds for each line."""
    text = "".join(line + "\n" for line in lines)
    done = subprocess.run([program], input=text, text=True, capture_output=True, check=True)
    return [(row.split()[0], float(row.split()[1])) for row in done.stdout.splitlines()]


def peer(equation: str) -> float:
    """The milliseconds that ramanujantools takes on the fraction of `GCF[a, b] = ...`."""
    terms = equation[len("GCF[") : equation.index("]")].split(",")
    parser = sympy.parsing.sympy_parser
    parsed = (parser.parse_expr(term, transformations="all") for term in terms)
    x = sympy.Symbol("x")
    a, b = (sympy.Poly(term.subs("n", x), x) for term in parsed)
    start = time.perf_counter()
    EulerSolver.solve_for(a, b)
    return (time.perf_counter() - start) * 1e3


def table(name: str) -> list[str]:
    """The equations of a file of test data."""
    rows = (ROOT / "tests/data" / name).read_text().splitlines()[1:]
    return [row.split("\t")[-1] for row in rows]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default=str(ROOT / "target/release/examples/time-proofs"))
    program = parser.parse_args().program
    findings = json.loads((ROOT / "docs/findings.json").read_text())["relations"]
    findings = [found for found in findings if found["search"] == "generated"]
    is_lead = [sum("[" in key for key in found["constants"]) > 1 for found in findings]
    published = table("published-fractions.tsv")
    collections = {
        "paper": table("paper-relations.tsv"),
        "published": published,
        "closed forms": [f["equation"] for f, lead in zip(findings, is_lead) if not lead],
        "leads": [f["equation"] for f, lead in zip(findings, is_lead) if lead],
    }
    for name, equations in collections.items():
        methods, times = zip(*ours(program, equations))
        median, most = statistics.median(times), max(times)
        print(f"{name}: {dict(Counter(methods))}, median {median:.2f} ms, most {most:.0f} ms")

    timed = zip(published, ours(program, published))
    eulers = [(equation, ms) for equation, (method, ms) in timed if method == "euler"]
    peer(eulers[0][0])
    theirs = statistics.median(peer(equation) for equation, _ in eulers)
    own = statistics.median(ms for _, ms in eulers)
    print(f"{len(eulers)} Euler fractions: {own:.2f} ms against {theirs:.1f} ms, {theirs / own:.1f} times")


if __name__ == "__main__":
    main()
