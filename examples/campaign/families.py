"""The families and the constants of the large campaign."""

from collections.abc import Iterable, Iterator
from itertools import combinations_with_replacement, groupby, product
from typing import NamedTuple


class Family(NamedTuple):
    group: str
    template: str
    ranges: str

    def options(self) -> list[str]:
        return [self.template, *(f"--range={span}" for span in self.ranges.split())]


def s(k: int) -> str:
    return f"(n^{k} + (n + 1)^{k})"


ZETA5 = f"x*{s(5)} + y*{s(3)} + w*(2n + 1)"
ZETA7 = f"x*{s(7)} + y*{s(5)} + w*{s(3)} + v*(2n + 1)"
QUADRATIC = "x*n^2 + y*n + w"
M = "(n^2 + n)"

REPEATED = [
    Family("The Ramanujan Machine's searches", f"GCF[{a}, {b}]", ranges)
    for a, b, ranges in [
        (QUADRATIC, "n^3*(z*n + u)", "x=1..12 y=-20..20 w=-20..20 z=-10..10 u=-5..5"),
        (QUADRATIC, "-2*n^3*(n + u)", "x=1..12 y=-20..20 w=-20..20 u=3..6"),
        (QUADRATIC, "(2n - 1)^3*(z*n + u)", "x=1..12 y=-20..20 w=-20..20 z=-10..10 u=-5..5"),
        ("(2n + 1)*(x*n^2 + x*n + y)", "z*n^6", "x=1..100 y=1..100 z=-50..-1"),
        (f"x*{s(3)} + y*(2n + 1)", "-z^2*n^6", "x=1..3 y=-20..20 z=1..2"),
        (ZETA5, "-z^2*n^10", "x=1..100 y=-100..100 w=-100..100 z=1..10"),
        (ZETA7, "-z^2*n^14", "x=1..10 y=-50..50 w=-50..50 v=-50..50 z=1..3"),
    ]
]


def shapes(blocks: Iterable[str], count: int) -> Iterator[str]:
    """Each product of `count` blocks of linear factors, once."""
    seen = set()
    for choice in combinations_with_replacement(blocks, count):
        factors = sorted(" ".join(choice).split(), key=lambda factor: (len(factor), factor))
        powers = ((factor, len(list(run))) for factor, run in groupby(factors))
        shape = "*".join(factor + f"^{power}" * (power > 1) for factor, power in powers)
        if shape not in seen:
            seen.add(shape)
            yield shape


# Roots of b that differ by an integer mostly give fractions that are linked to one another, and
# they flood the sieve's tables. So all roots lie in [0, 1), but for the few families of SYMMETRIC.
FACTORS = ["n", "(2n-1)", "(3n-1)", "(3n-2)", "(4n-1)", "(4n-3)"]
PAIRS = ["n n", "n (2n-1)", "(2n-1) (2n-1)", "(3n-1) (3n-2)", "(4n-1) (4n-3)"]
SYMMETRIC = ["(4n^2-1)", "(9n^2-1)", "(16n^2-1)", "(36n^2-1)"]
# These do not change when n becomes 1 - n. With them `a` is even or odd, which halves its unknowns.
MIRRORED = ["(2n-1) (2n-1)", "(3n-1) (3n-2)", "(4n-1) (4n-3)", "(6n-1) (6n-5)"]


def group(name: str, a: str, shapes: Iterable[str], ranges: str) -> list[Family]:
    return [Family(name, f"GCF[{a}, z*{shape}]", ranges) for shape in shapes]


FURTHER = [
    *group(
        "Degree 2, 3 free coefficients",
        QUADRATIC,
        [*shapes(FACTORS, 4), *(f"{two}*(6n-1)*(6n-5)" for two in shapes(PAIRS, 1))],
        "x=1..256 y=-128..383 w=-128..383 z=-64..64",
    ),
    *group(
        "Degree 3, symmetric",
        "(2n + 1)*(x*n^2 + x*n + y)",
        [f"n^4*{pair}" for pair in SYMMETRIC],
        "x=1..32 y=1..16 z=-16..16",
    ),
    *group(
        "Degree 3, mirrored",
        "x*n^3 + y*n",
        shapes(MIRRORED, 3),
        "x=1..4096 y=-64..191 z=-64..64",
    ),
    *group(
        "Degree 3, 4 free coefficients",
        "x*n^3 + y*n^2 + w*n + v",
        [shape for shape in shapes(FACTORS, 6) if shape.startswith(("n^", "n*(2n-1)"))],
        "x=1..128 y=0..127 w=-512..511 v=-256..255 z=-8..8",
    ),
    *group(
        "Degree 4, 5 free coefficients",
        "x*n^4 + y*n^3 + w*n^2 + v*n + u",
        # A trial of 25 such shapes had no hit, so only the simplest are sieved.
        shapes(PAIRS[:2], 4),
        "x=1..16 y=0..31 w=0..31 v=-512..511 u=-512..511 z=-4..4",
    ),
    *group(
        "Degree 4, symmetric",
        f"x*{M}^2 + y*{M} + w",
        ["n^8"],
        "x=1..1024 y=-2048..2047 w=-2048..2047 z=-64..64",
    ),
    *group(
        "Degree 4, mirrored",
        "x*n^4 + y*n^2 + w",
        shapes(MIRRORED, 4),
        "x=1..4096 y=-1024..1023 w=-512..511 z=-16..16",
    ),
    *group(
        "Degree 5, symmetric",
        f"(2n + 1)*(x*{M}^2 + y*{M} + w)",
        ["n^10"],
        "x=1..1024 y=-2048..2047 w=-2048..2047 z=-64..64",
    ),
    *group(
        "Degree 5, symmetric",
        f"(2n + 1)*(x*{M}^2 + y*{M} + w)",
        [f"n^8*{pair}" for pair in SYMMETRIC[:2]],
        "x=135..135 y=1..128 w=1..16 z=1..4",
    ),
    *group(
        "Degree 5, mirrored",
        "x*n^5 + y*n^3 + w*n",
        shapes(MIRRORED, 5),
        "x=1..4096 y=-1024..1023 w=-512..511 z=-16..16",
    ),
    *group(
        "Degree 6, symmetric",
        f"x*{M}^3 + y*{M}^2 + w*{M} + v",
        ["n^12"],
        "x=1..32 y=-128..383 w=-2048..2047 v=-2048..2047 z=-8..8",
    ),
    *group(
        "Degree 6, mirrored",
        "x*n^6 + y*n^4 + w*n^2 + v",
        [f"(2n-1)^8*{rest}" for rest in shapes(MIRRORED[:3], 2)],
        "x=1..2048 y=-512..1535 w=-256..767 v=-16..63 z=-4..4",
    ),
    *group(
        "Degree 7, symmetric",
        ZETA7,
        ["(-z)*n^14"],
        "x=1..16 y=-512..511 w=-2048..2047 v=-2048..2047 z=1..16",
    ),
    *group(
        "Degree 7, mirrored",
        "x*n^7 + y*n^5 + w*n^3 + v*n",
        [f"(2n-1)^10*{rest}" for rest in shapes(MIRRORED[:3], 2)],
        "x=1..2048 y=-512..1535 w=-256..767 v=-16..63 z=-4..4",
    ),
]

CLASSICAL = """pi ln2 log(3) pi*sqrt3 pi*sqrt2 sqrt2 sqrt3 cbrt2 sqrt2*log(1+sqrt2) zeta2 catalan
    dirichlet_l(2,-3) pi*ln2 ln2^2 zeta3 pi^3 pi^3*sqrt3 pi^2*ln2 zeta(4) zeta5 pi^5 zeta(7) zeta(6)
    zeta2*zeta3 gamma(1/4)^4/pi^2 gamma(1/3)^3/pi gamma(1/3)^6/pi^3""".split()
"""The constants that are searched two at a time."""


def basis() -> list[str]:
    """The constants that are searched one at a time, beside the named ones."""
    values = """zeta3^2 zeta(9) polylog(2,1/3) polylog(2,1/4) polylog(3,1/2) polylog(4,1/2) log(5)
        log(3)^2 log(phi)^2 log(1+sqrt2)^2 dirichlet_l(2,-7) dirichlet_l(2,-8) dirichlet_l(3,5)
        dirichlet_l(3,8) dirichlet_l(3,12) dirichlet_l(4,-3) dirichlet_l(4,-4) sqrt(5)*log(phi)
        sqrt3*log(2+sqrt3) sqrt(6) sqrt(7) sqrt(5)*pi pi^2*sqrt2 pi^2*sqrt3 pi^2*sqrt(5)
        pi^3*sqrt2 catalan/pi zeta3/pi^2 gieseking/pi""".split()
    # Each period is taken times a factor from each of the next two lists, and over a power of pi.
    periods = [
        ("gamma(1/3)^3", "1 cbrt2 cbrt2^2", "1 sqrt3", "pi pi^2"),
        ("gamma(1/3)^3*2^(1/6)", "3^(1/4) 3^(3/4)", "(sqrt3+1) (sqrt3-1)", "pi pi^2"),
        ("gamma(1/3)^6*cbrt2", "1 sqrt3", "(2+sqrt3) (2-sqrt3)", "pi^2 pi^3 pi^4"),
        ("gamma(1/3)^6", "1 cbrt2 cbrt2^2", "1 sqrt3", "pi^2 pi^3 pi^4"),
        ("gamma(1/3)^9", "1", "1 sqrt3", "pi^3 pi^4 pi^5 pi^6"),
        ("gamma(1/3)^12", "1 cbrt2 cbrt2^2", "1 sqrt3", "pi^6 pi^7 pi^8"),
        ("gamma(1/3)^18", "1", "1 sqrt3", "pi^8 pi^9 pi^10"),
        ("gamma(1/4)^2", "1 sqrt2", "1 3^(1/4) sqrt3 3^(3/4)", "sqrt(pi) pi^(3/2)"),
        ("gamma(1/4)^4", "1 sqrt2", "1 sqrt3", "pi pi^2 pi^3"),
        ("gamma(1/4)^8", "1", "1 sqrt3", "pi^2 pi^3 pi^4 pi^5 pi^6"),
        ("gamma(1/4)^16", "1", "1", "pi^8"),
        ("gamma(1/3)^3*gamma(1/4)^4*2^(1/6)", "3^(1/4) 3^(3/4)", "(sqrt3+1) (sqrt3-1)", "pi^3 pi^4"),
        ("gamma(1/3)^6*gamma(1/4)^4", "cbrt2 2^(5/6)", "1 3^(1/4) sqrt3 3^(3/4)", "pi^4 pi^5"),
        ("(gamma(1/8)*gamma(3/8))^2", "1 sqrt2", "1", "pi pi^2 pi^3"),
        ("(gamma(1/8)*gamma(3/8))^4", "1 sqrt2", "1", "pi^3 pi^4 pi^5"),
        ("(gamma(1/7)*gamma(2/7)*gamma(4/7))^2", "1", "1 sqrt(7)", "pi^2 pi^3 pi^4"),
        ("(gamma(1/20)*gamma(3/20)*gamma(7/20)*gamma(9/20))^2", "1", "1 sqrt(5)", "pi^3 pi^4 pi^5"),
        ("gamma(1/24)*gamma(5/24)*gamma(7/24)*gamma(11/24)", "1 sqrt2", "1 sqrt3", "pi pi^2 pi^3"),
        ("(gamma(1/24)*gamma(5/24)*gamma(7/24)*gamma(11/24))^2", "1 sqrt2", "1 sqrt3", "pi^3 pi^4 pi^5"),
    ]
    for period, *choices in periods:
        for first, second, divisor in product(*map(str.split, choices)):
            factors = [factor for factor in (first, second) if factor != "1"]
            values.append("*".join([*factors, period]) + f"/{divisor}")
    return values
