"""FLINT's LLL, flatter, PARI's lindep and algdep, and mpmath's pslq, each timed on given vectors.

A peer is timed on its reduction alone. Reading the numbers, building the monomials and the
matrix, and judging the answer are left out.
"""

import json
import os
import subprocess
import time
from dataclasses import dataclass

import flint
import mpmath
from mpmath import mpf

Vector = list[mpf]


@dataclass
class Timing:
    """The mean time for a vector, and the answer for each."""

    seconds: float
    answers: list[list[int] | None]


def _lattice(vector: Vector, digits: int) -> list[list[int]]:
    """The identity matrix beside the numbers times 10^digits."""
    scale = mpf(10) ** digits
    return [[int(i == j) for j in range(len(vector))] + [int(mpmath.nint(x * scale))] for i, x in enumerate(vector)]


def flatter(vector: Vector, digits: int) -> Timing:
    """Runs the program on one thread. Its time includes reading the matrix."""
    rows = "".join(f"[{' '.join(map(str, row))}]\n" for row in _lattice(vector, digits))
    alone = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    start = time.perf_counter()
    done = subprocess.run(["flatter"], input=f"[{rows}]\n", capture_output=True, text=True, check=True, env=alone)
    seconds = time.perf_counter() - start
    return Timing(seconds, [[int(entry) for entry in done.stdout.split("]")[0].strip("[").split()[:-1]]])


def flint_lll(vectors: list[Vector], digits: int) -> Timing:
    """Relies on `digits` digits."""
    matrices = [flint.fmpz_mat(_lattice(vector, digits)) for vector in vectors]
    start = time.perf_counter()
    reduced = [matrix.lll() for matrix in matrices]
    seconds = (time.perf_counter() - start) / len(vectors)
    return Timing(seconds, [[int(r[0, j]) for j in range(r.nrows())] for r in reduced])


def _gp(data: str, call: str) -> Timing:
    script = (
        f"default(realprecision, {mpmath.mp.dps});\ndata = {data};\n"
        f"start = getwalltime(); found = apply(x -> {call}, data);\n"
        "print([getwalltime() - start, found]);\n"
    )
    command = ["gp", "-q", "-f", "-s", "2000M", "-D", "nbthreads=1"]
    output = subprocess.run(command, input=script, capture_output=True, text=True, check=True).stdout
    milliseconds, answers = json.loads(output)
    return Timing(milliseconds / 1000 / len(answers), answers)


def pari_lindep(vectors: list[Vector], digits: int) -> Timing:
    """Relies on `digits` digits."""
    data = ",".join("[" + ",".join(map(str, v)) + "]" for v in vectors)
    return _gp(f"[{data}]", f"Vec(lindep(x, {digits}))")


def pari_algdep(powers: Vector, digits: int) -> Timing:
    """Takes the powers of a number from the zeroth, and relies on `digits` digits."""
    return _gp(f"[{powers[1]}]", f"Vecrev(algdep(x, {len(powers) - 1}, {digits}))")


def mpmath_pslq(vectors: list[Vector], digits: int, tolerance: int) -> Timing:
    """Works at `digits` digits until a residual is below 10^-tolerance, as the paper's code does."""
    with mpmath.workdps(digits):
        limit = mpf(10) ** -tolerance
        start = time.perf_counter()
        answers = [mpmath.pslq(v, tol=limit, maxcoeff=10**digits, maxsteps=10**7) for v in vectors]
    return Timing((time.perf_counter() - start) / len(vectors), answers)
