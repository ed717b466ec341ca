from math import comb

import mpmath
import pytest
import sympy
from ramanujantools import LinearRecurrence, Matrix, Position
from ramanujantools.cmf import MeijerG, pFq
from ramanujantools.pcf import PCF

from ramanujan_home import check, evaluate, recurrence, survey, walk

n = sympy.Symbol("n")


@pytest.mark.parametrize(
    ("field", "start", "direction", "dual"),
    [
        (pFq(2, 1, sympy.Rational(-1, 3)), ["1/2", 1, "3/2"], [1, 2, 3], False),
        (pFq(3, 2, 1), [3, 3, 3, 6, 6], [1, 1, 1, 2, 2], True),
        (MeijerG(1, 2, 2, 2, 2), ["1/2", "1/3", "1/5", 0], [-1, -1, -2, 0], False),
    ],
)
def test_a_walk_agrees_with_ramanujantools_on_its_own_objects(field, start, direction, dual):
    axes = sorted(field.axes(), key=str)
    start = Position(dict(zip(axes, map(sympy.S, start), strict=True)))
    direction = Position(dict(zip(axes, direction, strict=True)))
    found = walk(field, start, direction, dual=dual, depth=40).approximations[0]
    theirs = (field.dual() if dual else field).walk(direction, 40, start)
    p, q = Matrix(found.readout) * theirs[:, 0]
    with mpmath.workdps(300):
        error = abs(found.constant.to_mpmath() - mpmath.mpf((p / q).p) / (p / q).q)
        assert found.estimate == pytest.approx(float(-1 - mpmath.log(error, (p / q).q)), abs=1e-9)
    assert found.delta_is_estimate is False
    assert check(found.key, found.constant, digits=100)


def test_a_recurrence_is_taken_in_every_form():
    u = sympy.Function("u")
    sides = (n + 1) ** 2 * u(n + 1), (11 * n**2 + 11 * n + 3) * u(n) + n**2 * u(n - 1)
    theirs = LinearRecurrence([-(n**2), 11 * n**2 - 11 * n + 3, (n - 1) ** 2])
    for relation in sympy.Eq(*sides), sides[0] - sides[1], theirs:
        assert str(recurrence(relation, [0, 1], [1, 3]).closed_form) == "zeta2/5"
    fraction = PCF(2 * n + 1, n**2)
    assert str(recurrence(fraction).closed_form) == "4/pi"
    assert check(fraction, "4/pi")
    assert evaluate(fraction).delta_is_estimate is False


def test_a_recurrence_is_guessed_from_a_list_or_a_file(tmp_path):
    terms = [sum(comb(m, k) ** 5 for k in range(m + 1)) for m in range(60)]
    path = tmp_path / "b005261.txt"
    path.write_text("".join(f"{m} {term}\n" for m, term in enumerate(terms)))
    found = recurrence(guess=terms)
    assert (found.order, found.tested_terms) == (3, 12)
    assert check(found.constant, "pi^2/36", digits=200)
    assert recurrence(guess=path) == found
    assert not recurrence(guess=[2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37])


def test_what_cannot_be_taken_is_refused():
    with pytest.raises(TypeError, match="dual=True"):
        walk(pFq(2, 1, -1).dual(), [1, 1, 2], [1, 1, 2])
    with pytest.raises(ValueError, match="rational z"):
        walk(pFq(2, 1), [1, 1, 2], [1, 1, 2])
    with pytest.raises(ValueError, match="the axes are x0"):
        walk("pFq(2, 1, -1)", {"x0": 1, "x2": 1, "y0": 2}, [1, 1, 2])
    with pytest.raises(TypeError, match="go together"):
        recurrence("u(n + 1) = u(n) + u(n - 1)", [0, 1])


def test_a_survey_takes_every_way_to_write_a_box():
    question = ("pFq(3, 2, 1)", [3, 3, 3, 6, 6])
    found = survey(*question, [(10, 15)] * 3 + [range(22, 31), "22..30"], dual=True)
    assert found.tried == 17496 and round(found.best[0].measure, 6) == 5.441243
    assert "not proved" in found._repr_latex_()
    same = [survey(*question, box, dual=True).best for box in ("0..4", (0, 4), range(5))]
    assert same[0] and same == [same[0]] * 3
    assert not survey(*question, (0, 4), dual=True, constant="catalan")
    with pytest.raises(ValueError, match="open end"):
        survey(*question, "0..")
