import math
import os
import random
from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest
import sympy
from mpmath import mp, mpf

from ramanujan_home import PrecisionWarning, findpoly, pslq


def same(ours, theirs):
    return ours is not None and theirs in (ours, [-c for c in ours])


def problem(seed):
    """A vector at the current precision, its one relation if it has one, and the options."""
    source = random.Random(seed)
    mp.dps = source.choice([15, 20, 30, 50, 100])
    length, size = source.randint(2, 8), source.choice([3, 30, 999, 10**5])
    options = {"maxcoeff": max(1000, size + 1), "maxsteps": source.choice([100, 2000])}
    spread = source.choice([0, 0, 3])
    with mp.extraprec(40):
        vector = [
            mpmath.ldexp(source.getrandbits(mp.prec) | 1 << mp.prec, -mp.prec)
            * source.choice([-1, 1])
            * mpf(10) ** source.randint(-spread, spread)
            for _ in range(length)
        ]
        planted = None
        if seed % 4:
            planted = [source.randint(-size, size) for _ in range(length)]
            planted[0], planted[-1] = planted[0] or 1, planted[-1] or 1
            vector[-1] = -mpmath.fdot(planted[:-1], vector[:-1]) / planted[-1]
            planted = [c // math.gcd(*planted) for c in planted]
    return [+x for x in vector], planted, options


@pytest.mark.filterwarnings("ignore::ramanujan_home.PrecisionWarning")
def test_it_finds_what_mpmath_finds_and_nothing_false():
    tally = dict.fromkeys(["both", "only ours", "doubtful", "mpmath false"], 0)
    for seed in range(int(os.environ.get("RAMANUJAN_PSLQ_PROBLEMS", "1000"))):
        vector, planted, options = problem(seed)
        theirs = mpmath.pslq(vector, **options)
        ours = pslq(vector, **options)
        assert ours is None or same(ours, planted), seed
        is_true = theirs is not None and same(theirs, planted)
        if is_true and ours is None:
            # Only a relation that takes most of the digits to write may be held back.
            assert math.prod(2 * abs(c) + 1 for c in planted) > 2 ** (mp.prec * 0.6), seed
            tally["doubtful"] += 1
        tally["both"] += is_true and ours is not None
        tally["only ours"] += not is_true and ours is not None
        tally["mpmath false"] += theirs is not None and not is_true
    print(tally)
    assert tally["both"] > 30 * tally["doubtful"] and tally["mpmath false"] > 0


def test_errors_in_the_last_quarter_of_the_digits_are_tolerated():
    mp.dps = 60
    vector = [mpmath.log(2) + mpf("1e-48"), mpmath.log(3), mpmath.log(72)]
    assert same(pslq(vector), mpmath.pslq(vector)) and pslq(vector) == [3, 2, -1]
    vector[0] += mpf("1e-40")
    assert pslq(vector) is None and pslq(vector, tol=1e-35) == [3, 2, -1]
    assert pslq(vector, tol="1e-35") == pslq(vector, mpf("1e-35")) == [3, 2, -1]


def test_the_limit_on_coefficients_is_strict_as_in_mpmath():
    mp.dps = 30
    vector = [mp.pi, 1000 * mp.pi]
    assert pslq(vector) is None and mpmath.pslq(vector) is None
    assert pslq(vector, maxcoeff=1001) == pslq(vector, maxcoeff=math.inf) == [1000, -1]
    mp.dps = 12_000
    assert pslq([mp.pi, (10**5000 + 1) * mp.pi], maxcoeff=10**5001) == [10**5000 + 1, -1]


@pytest.mark.parametrize("tol", [0.01, 0.001, 1e-5])
def test_a_coarse_tolerance_gives_mpmath_s_approximation(tol):
    assert same(pslq([-1, mp.pi], tol=tol), mpmath.pslq([-1, mp.pi], tol=tol))


@pytest.mark.filterwarnings("ignore::ramanujan_home.PrecisionWarning")
def test_a_fit_that_chance_explains_is_not_returned():
    vector = [mp.pi**k for k in range(7)]
    assert mpmath.pslq(vector, maxsteps=1000) is not None
    assert pslq(vector, maxsteps=1000) is None
    # Doubles do not become more precise by being turned into long numbers.
    mp.dps = 50
    doubles = [math.log(p) for p in (2, 3, 5, 7, 11, 13, 17, 19)]
    assert mpmath.pslq(doubles, maxsteps=10_000) is not None
    assert pslq(doubles) is None and pslq(map(mpf, doubles)) is None


def test_a_doubtful_fit_is_named_in_a_warning():
    vector = [mp.pi, mp.e, mp.euler, (887 * mp.pi - 913 * mp.e + 971 * mp.euler) / 991]
    with pytest.warns(PrecisionWarning, match="887, -913, 971, -991"):
        assert pslq(vector) is None


@pytest.mark.parametrize(
    "root",
    [
        math.sqrt(3),
        "1.7320508075688772935000000",
        Decimal(3).sqrt(),
        sympy.sqrt(3),
        sympy.sqrt(3).evalf(40),
        mpmath.sqrt(3),
    ],
)
def test_any_kind_of_number_goes_in_a_vector(root):
    assert pslq([root, "7*sqrt(3) + 1/2", Fraction(1, 3)]) == [14, -2, 3]
    assert pslq([root, "7*sqrt(3) + 1/2", "0.5"]) == [7, -1, 1]


def test_findpoly_agrees_with_mpmath():
    mp.dps = 40
    roots = [mp.phi, mpmath.cbrt(2) + 1, mpmath.sqrt(2) + mpmath.sqrt(3), mpf(7) / 10, mpf(3)]
    for x in roots:
        assert same(findpoly(x, 4), mpmath.findpoly(x, 4)) and findpoly(x, 4)[0] > 0
    assert findpoly(0) == mpmath.findpoly(0) and findpoly(mp.pi, 4) is None
    assert findpoly(0.7) == [10, -7] and findpoly(mp.phi, 2, asc=True) == [-1, -1, 1]
    assert findpoly(mp.phi, 2, True) == [-1, -1, 1] and findpoly(mp.phi, 2, False) == [1, -1, -1]
    assert findpoly(mp.pi, 1, 0.01) == [7, -22]
    x = sympy.root(2, 3) + sympy.root(3, 4)
    expected = sympy.minimal_polynomial(x, polys=True).all_coeffs()
    assert findpoly(x, 12, maxcoeff=10**6) == expected


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pslq([1]), "from 2 to 512"),
        (lambda: pslq(range(1, 600)), "from 2 to 512"),
        (lambda: pslq([1, 0]), "number 2 is zero"),
        (lambda: pslq([1, math.nan]), "finite"),
        (lambda: pslq([1, mp.inf]), "finite"),
        (lambda: pslq([1, mpmath.ldexp(1, 10**30)]), "limit"),
        (lambda: pslq([1, mpf(10) ** 50_000]), "differ in size"),
        (lambda: pslq([1, mp.pi], tol=0), "above 0"),
        (lambda: pslq([1, "pie"]), "did you mean `pi`"),
        (lambda: findpoly(mp.pi, 0), "n must be"),
        (lambda: findpoly(mp.pi, 10**6), "from 2 to 512"),
    ],
)
def test_bad_values_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("vector", ["12", [1, None], [1, [2, 3]], 5])
def test_bad_types_are_refused(vector):
    with pytest.raises(TypeError):
        pslq(vector)


def test_complex_numbers_have_a_relation_only_if_both_parts_do():
    mp.dps = 40
    z = mpmath.expjpi(mpf(2) / 5)
    assert pslq([z**k for k in range(5)]) == [1, 1, 1, 1, 1]
    assert findpoly(1 + mpmath.sqrt(-7), 4) == [1, -2, 8]
    assert pslq([1, 1j, 3 + 4j]) == [3, 4, -1]
    assert findpoly(complex(0.5, math.sqrt(3) / 2), 3) == [1, -1, 1]
    assert pslq([sympy.I, sympy.sqrt(2), sympy.sqrt(8) - 3 * sympy.I]) == [3, -2, 1]
    assert pslq([mp.e ** (mp.pi * 1j) + mpf(10) ** -35 * 1j, 1]) == [1, 1]
    assert pslq([-1 - 1j, math.pi * (1 + 1j)], tol=0.01) == [22, 7]
    assert pslq([mp.pi + 1j, 2 * mp.pi + mp.e * 1j]) is None


def test_vectors_of_doubles_share_a_relation_that_none_has_the_digits_for():
    def values(t):
        return [math.cosh(8 * t), *(math.cosh(t) ** k for k in range(0, 9, 2))]

    vectors = [values(k / 8) for k in range(1, 9)]
    assert pslq(vectors) == [1, -1, 32, -160, 256, -128]
    with pytest.raises(ValueError, match="of one length"):
        pslq([[1, 2], [1, 2, 3]])
