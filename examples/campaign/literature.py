"""What we know of the fractions from the literature. It only labels rows of the report."""

import re

SINGLE = {
    "GCF[26n^3 + 39n^2 + 21n + 4, 27n^6 - 3n^4]": "Cooper's sequence s7 (2012)",
    "GCF[14n^3 + 21n^2 + 13n + 3, -48n^6 + 3n^4]": "Cooper's sequence s18 (2012)",
    "GCF[16n^5 + 40n^4 + 50n^3 + 35n^2 + 13n + 2, -64n^10]": "[See below](#the-ramanujan-machines-searches)",
}
# Two polynomials of the degrees that are compared here are equal if they agree at these points.
POINTS = range(8)

Polynomial = dict[int, int]


def polynomial(text: str) -> Polynomial:
    """The coefficient of each power of n, from a text such as `-4n^2 + n - 3`."""
    terms = re.findall(r"(-?)(?=[\dn])(\d*)(n?)\^?(\d*)", text.replace(" ", ""))
    return {int(power or len(n)): int(sign + (size or "1")) for sign, size, n, power in terms}


def at(p: Polynomial, n: int) -> int:
    return sum(coefficient * n**power for power, coefficient in p.items())


def source(fraction: str) -> str:
    """Where a `GCF[a, b]` is published, if we know."""
    a, b = map(polynomial, fraction.removeprefix("GCF[").removesuffix("]").split(","))
    degree = max(a)
    # Two entries of Ramanujan's second notebook cover all fractions of one symmetry and this rate.
    if 4 * b.get(2 * degree, 0) == -(a[degree] ** 2):
        if degree == 2 and all(at(a, n) == at(a, -n) and at(b, n) == at(b, 1 - n) for n in POINTS):
            return "Ramanujan's entry 39"
        if degree == 3 and all(at(a, n) == -at(a, -1 - n) and at(b, n) == at(b, -n) for n in POINTS):
            return "Ramanujan's entry 35"
    return SINGLE.get(fraction, "")
