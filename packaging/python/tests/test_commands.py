import doctest
import json
import math
import random
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy
import pytest
import sympy
from mpmath import mp

import ramanujan_home
from ramanujan_home import Constant, check, evaluate, identify, prove, sieve, verify

n, k = sympy.symbols("n k")


def test_the_examples_in_the_docstrings_hold():
    modules = [ramanujan_home, ramanujan_home._commands, ramanujan_home._pslq]
    modules.append(ramanujan_home._recurrences)
    results = [doctest.testmod(module) for module in modules]
    assert all(result.attempted and not result.failed for result in results)


def test_each_number_gives_only_the_digits_that_it_has():
    with mp.workdps(40):
        computed = +mp.pi
    mp.dps = 100
    for value, least, most in [
        (math.pi, 14, 16),
        (numpy.float64(math.pi), 14, 16),
        (numpy.float32(math.pi), 5, 7),
        (mpmath.mpf(math.pi), 13, 16),
        (computed, 38, 41),
        (mp.pi, 98, 101),
        (Decimal("3.14159265358979323846"), 20, 21),
        (Decimal(math.pi), 14, 16),
        (sympy.pi.evalf(30), 28, 31),
        (sympy.pi, 200, 200),
        (evaluate("pi", 25), 24, 25),
    ]:
        answer = evaluate(value, 200)
        with mp.workdps(220):
            assert abs(answer.to_mpmath() - mp.pi) < 2 * mpmath.mpf(10) ** (1 - answer.digits)
        assert least <= answer.digits <= most, value


def test_a_rounded_number_is_equal_to_what_it_was_rounded_from():
    source = random.Random(1)
    for _ in range(300):
        exact = Fraction(source.getrandbits(300) - 2**299, source.getrandbits(300))
        exact *= Fraction(10) ** source.randint(-30, 30)
        mp.prec = source.randint(53, 200)
        rounded = mpmath.mpf(exact.numerator) / exact.denominator
        assert check(float(exact), exact) and check(rounded, exact), exact
        assert not check(float(exact), exact * (1 + Fraction(1, 10**9))), exact


@pytest.mark.parametrize(
    "value",
    [7, -3, 10**5000, Fraction(-22, 7), 0.5, 0.0, mpmath.mpf(3) / 8, sympy.Rational(1, 3)],
    ids=type,
)
def test_exact_numbers_stay_exact(value):
    expected = Fraction(float(value)) if hasattr(value, "context") else Fraction(value)
    assert evaluate(value).rational == expected


@pytest.mark.parametrize(
    "expr",
    [
        sympy.E ** sympy.Rational(-1, 3) * sympy.GoldenRatio - sympy.Catalan / sympy.EulerGamma,
        sympy.Abs(sympy.log(sympy.Rational(2, 3))) + sympy.gamma(sympy.Rational(1, 3)),
        sympy.Sum(1 / (k**3 * sympy.binomial(2 * k, k)), (k, 1, sympy.oo)),
        sympy.hyper([1, sympy.Rational(1, 3)], [3], sympy.Rational(1, 5)),
        sympy.zeta(3, sympy.Rational(1, 3)) + sympy.elliptic_k(sympy.Rational(1, 3)),
        sympy.polylog(3, sympy.Rational(1, 3)) - sympy.besselj(1, 2),
    ],
    ids=str,
)
def test_sympy_expressions_go_there_and_back(expr):
    answer = evaluate(expr, 40)
    for ours in [answer.to_sympy(), answer.constant.to_sympy()]:
        assert abs((ours - expr).evalf(45)) < 1e-38


def test_identify_gives_a_closed_form_in_every_notation():
    mp.dps = 60
    found = identify(mpmath.polylog(2, 0.5))
    assert sympy.expand(found.to_sympy() - (sympy.pi**2 / 12 - sympy.log(2) ** 2 / 2)) == 0
    assert found.relations[0].to_sympy().lhs == sympy.Symbol("x")
    assert r"\pi^{2}" in found._repr_latex_() and check(found.relations[0])
    mp.dps = 200
    assert mpmath.almosteq(found.to_mpmath(), mpmath.polylog(2, 0.5))
    assert mpmath.almosteq(mpmath.exp(found.closed_form), mpmath.exp(mpmath.polylog(2, 0.5)))


def test_identify_takes_names_and_constants_of_the_caller_s():
    mp.dps = 50
    found = identify({"area": 3 * mpmath.besselj(3, 7) + 1}, {"j": mpmath.besselj(3, 7)})
    assert found.relations[0].to_sympy() == sympy.Eq(
        sympy.Symbol("area"), 3 * sympy.Symbol("j") + 1
    )
    assert mpmath.almosteq(*found.relations[0].to_mpmath(), 1e-45)
    nothing = identify(0.7306215847102493)
    assert not nothing and nothing.closed_form is None and "No relation" in str(nothing)


def test_a_fraction_is_a_number_to_sympy():
    fraction = Constant("C[1/n]").to_sympy()
    assert abs((fraction - sympy.E + 1).evalf(60)) < 1e-58
    assert prove(sympy.Eq(fraction, sympy.E - 1, evaluate=False))
    assert float(Constant("C[1/n]")) == pytest.approx(math.e - 1, rel=1e-15)


def test_the_answers_are_those_of_the_command_line(ramanujan, tmp_path):
    template, ranges = "GCF[x*n^2 + x*n + y, z*n^4]", ["--range=x=1..20", "--range=-5..5"]
    listed = json.loads(ramanujan("--json", "sieve", template, *ranges).stdout)
    x, y, z = sympy.symbols("x y z")
    for hits in [
        sieve(template, (-5, 5), x=range(1, 21)),
        sieve((x * n**2 + x * n + y, z * n**4), {x: "1..20", y: (-5, 5), "z": range(-5, 6)}),
    ]:
        assert [hit.text for hit in hits] == [hit["constant"] for hit in listed["fractions"]]
        assert hits.tried == 20 * 11 * 11 and len(hits.to_pandas()) == len(hits)
        assert {"x": 11, "y": 3, "z": 1} in [hit.parameters for hit in hits]

    proof, file = prove("GCF[2n + 1, n^2]"), tmp_path / "proof.json"
    assert proof.to_sympy().rhs == 4 / sympy.pi
    assert str(proof) == ramanujan("prove", "GCF[2n + 1, n^2]").stdout.strip()
    file.write_text(json.dumps(proof.certificate), encoding="utf-16")
    assert ramanujan("verify", file).returncode == 0
    assert verify(proof) and verify(file) and verify(json.dumps(proof.certificate))
    assert not verify(proof.certificate | {"equation": "GCF[2n + 1, n^2] = 5/pi"})
    assert not prove("C[1/n]", sympy.E) and not check("1 + exp(-100) = 1")


@pytest.mark.parametrize(
    ("function", "command", "text"),
    [
        (evaluate, "eval", "C[-n^2]"),
        (evaluate, "eval", "(" * 1000 + "1" + ")" * 1000),
        (evaluate, "eval", "10^10^10"),
        (identify, "identify", "sqrt(-1)"),
        (check, "check", "pi"),
        (prove, "prove", "1 +"),
        (sieve, "sieve", "GCF[x*n, n^2]"),
    ],
    ids=range(7),
)
def test_bad_input_has_the_command_line_s_message(ramanujan, function, command, text):
    with pytest.raises(ValueError) as refusal:
        function(text)
    assert ramanujan(command, text).stderr.strip() == f"error: {refusal.value}"


@pytest.mark.parametrize("function", [evaluate, identify, check, prove, verify, sieve])
def test_nothing_but_value_and_type_errors_are_raised(function):
    symbol, tower = sympy.Symbol("e"), sympy.Integer(2)
    for _ in range(500):
        tower = sympy.sin(tower, evaluate=False)
    for value in [
        *[None, True, b"1", 1j, object(), [], "", "\0", "\ud800", "9" * 3_000_000, math.inf],
        *[1 << 10**7, Decimal("nan"), Decimal("1e999999999"), mpmath.ldexp(3, 10**40)],
        *[symbol, sympy.I, sympy.oo, sympy.true, sympy.Integral(symbol, (symbol, 0, 1)), tower],
    ]:
        with pytest.raises((ValueError, TypeError)):
            function(value)


@pytest.mark.parametrize("digits", [0, -1, 10**7, 10**30])
def test_digits_past_the_limits_are_refused(digits):
    with pytest.raises(ValueError, match="digits"):
        evaluate("pi", digits)


def test_a_fit_by_weight_gives_eulers_formula():
    found = identify("mzv(3, 1)", weight=4)
    assert sympy.simplify(found.to_sympy() - sympy.pi**4 / 360) == 0
    assert identify("mzv(-1, -1)", ["pi", "ln2"], weight=2)
