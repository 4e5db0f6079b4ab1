"""Scoring functions, files and ephemerides."""

import functools
import math
import subprocess
import sys
from fractions import Fraction

import mpmath
import numpy
import pandas
import pytest

import apsidal

UNIT = {"x": (1, 2)}


def test_a_function_gets_its_arguments_by_name_or_in_order():
    values = {"y": (0, 1), "c": 3, "x": (5, 6)}
    right = [lambda x, y, c: x - y + c, lambda p, q, r: r - p + q, lambda x, y: x - y + 3, lambda p, q: q - p + 3]
    assert [apsidal.check("x - y + c", f, values).passed for f in right] == [1000] * 4
    assert apsidal.check("x - y + c", lambda p, q: p - q + 3, values).failed == 1000
    assert apsidal.check("atan2(y, x)", math.atan2).ok
    assert apsidal.check("n!*x", lambda n, x: math.factorial(n) * x, {"n": range(5)} | UNIT).ok
    with pytest.raises(apsidal.Error, match="the symbols are"):
        apsidal.check("x - y + c", lambda p: p, values)


def test_a_parameter_never_gets_another_symbol_than_its_own():
    values = {"a": (1, 2), "sigma": (0, 0.5)}
    right = [lambda sigma, q: q - sigma, lambda σ, a, /: a - σ, numpy.vectorize(lambda sigma, a: a - sigma)]
    right += [lambda a, unused=0, sigma=0: a - sigma, lambda **given: given["a"] - given["sigma"], numpy.subtract]
    assert all(apsidal.check("a - sigma", f, values) for f in right)
    assert apsidal.check("a - sigma", lambda sigma, q: sigma - q, values).failed == 1000
    assert not apsidal.check("x*mu", functools.partial(lambda x, mu: x * mu, mu=999), UNIT | {"mu": 3}).passed
    assert apsidal.check("sqrt(x)*c", numpy.sqrt, UNIT | {"c": 1}, arrays=True).ok


def test_what_only_looks_right_does_not_pass():
    for arrays in (False, True):
        assert not apsidal.check("abs(x)", lambda x: numpy.ma.masked_greater(x, 0), UNIT, arrays=arrays).passed
    assert not apsidal.check("abs(x)", {"x": [0.1], "y": ["0.1"]}, inputs="exact", rel=1e-25).passed
    assert apsidal.check("sqrt(x)", lambda x: f"{x**0.5:.3f}", UNIT, printed=True).ok
    for results, values in [(lambda x: 1, UNIT), ({"x": [1], "y": [1.0]}, None)]:
        with pytest.raises(apsidal.Error, match="printed places"):
            apsidal.check("sqrt(x)", results, values, printed=True)
    matrix = "[[x, 1, 2], [3, 4, 5]]"
    assert apsidal.check(matrix, lambda x: [[x, 1, 2], [3, 4, 5]], UNIT).ok
    with pytest.raises(apsidal.Error, match="shape"):
        apsidal.check(matrix, lambda x: [[x, 1], [2, 3], [4, 5]], UNIT)


def test_a_function_of_arrays_is_called_once():
    sizes = []

    def stacked(x):
        sizes.append(x.shape)
        return numpy.stack([numpy.sqrt(x), x / 2, x * 0], axis=1)

    for f in (stacked, lambda x: stacked(x).T, lambda x: (numpy.sqrt(x), x / 2, 0)):
        assert apsidal.check("[sqrt(x), x/2, 0]", f, UNIT, arrays=True, points=50).passed == 150
    assert sizes == [(50,), (50,)]
    assert apsidal.check("sqrt(x)", numpy.sqrt, UNIT, arrays=True, inputs="f32", ulps=0.5).ok
    with pytest.raises(apsidal.Error, match="shape"):
        apsidal.check("sqrt(x)", lambda x: x[:-1], UNIT, arrays=True)


@pytest.mark.parametrize("wrong", [lambda x: math.nan, lambda x: math.inf, lambda x: x * (1 + 2e-15), lambda x: 1])
def test_a_wrong_function_is_not_ok(wrong):
    report = apsidal.check("abs(x)", wrong, UNIT)
    assert report.ok is False and not report and report.failed > 800


@pytest.mark.parametrize("answer", [None, 1j, True, [1.0, 2.0], [], "one", object(), {1.0: 5}, {1.0}])
def test_an_answer_that_is_not_a_number_is_an_error(answer):
    with pytest.raises(apsidal.Error):
        apsidal.check("abs(x)", lambda x: answer, UNIT)


def test_digits_past_a_double_count():
    with mpmath.workdps(50):
        assert apsidal.check("exp(x)", mpmath.exp, UNIT, rel=1e-45, points=40).ok
        assert apsidal.check("exp(x)", mpmath.exp, UNIT, rel=1e-55, points=40).failed == 40
    assert apsidal.check("x/3", lambda x: x / 3, UNIT, inputs="exact", abs=0).ok
    assert not apsidal.check("abs(x)", lambda x: Fraction(x) + Fraction(1, 10**30), UNIT, abs=1e-31).passed
    assert not apsidal.check("abs(x)", float, {"x": "0.1"}, inputs="exact", abs=1e-20).passed


@pytest.mark.parametrize("arrays", [False, True])
@pytest.mark.parametrize("error", [TypeError("mine"), ValueError("mine"), StopIteration(), KeyboardInterrupt()])
def test_an_exception_comes_through_as_itself(error, arrays):
    def raising(x):
        raise error

    with pytest.raises(type(error)) as caught:
        apsidal.check("abs(x)", raising, UNIT, arrays=arrays)
    assert caught.value is error


def test_pytest_shows_the_report_and_its_diagnosis(tmp_path):
    test = "import apsidal, math\ndef test():\n    assert apsidal.check('deg(x)', lambda x: x, {'x': (1, 2)}).ok\n"
    (tmp_path / "test_mine.py").write_text(test)
    ran = subprocess.run([sys.executable, "-m", "pytest"], cwd=tmp_path, capture_output=True, text=True, check=False)
    assert ran.returncode == 1 and "Worst rows" in ran.stdout and "Diagnosis: The results are in radians" in ran.stdout


def test_results_may_be_columns_rows_or_a_file(tmp_path):
    frame = pandas.DataFrame({"x": [1.0, 2.0, 3.0], "y": [2.0, 4.0, 7.0]})
    frame.to_csv(tmp_path / "results.csv")
    reports = [
        apsidal.check("2*x", results)
        for results in (frame, tmp_path / "results.csv", frame.to_records(index=False), frame.to_dict("records"))
    ]
    reports.append(apsidal.check("2*x", pandas.DataFrame(frame.to_numpy()), columns=["x", "y"]))
    reports.append(apsidal.check("2*x", frame.to_numpy(), columns=["x", "y"]))
    assert [(report.passed, report.failed) for report in reports] == [(2, 1)] * 6
    with pytest.raises(apsidal.Error, match="cannot read"):
        apsidal.check("2*x", tmp_path / "none.csv")


def test_an_ephemeris_is_scored_and_a_wrong_mu_is_named():
    def circle(mu, r=7000.0):
        t, n = numpy.arange(0.0, 20_000, 400), math.sqrt(mu / r**3)
        cos, sin = r * numpy.cos(n * t), r * numpy.sin(n * t)
        return {
            "t": t,
            "x": cos,
            "y": 0.6 * sin,
            "z": 0.8 * sin,
            "vx": -n * sin,
            "vy": 0.6 * n * cos,
            "vz": 0.8 * n * cos,
        }

    assert apsidal.check_orbit(circle(398600.4415), {"J2": 0}, model="j2", body="earth").ok
    assert apsidal.check_orbit(pandas.DataFrame(circle(398600.4415)), {"J2": 0}, model="j2", body="earth", fit=True).ok
    report = apsidal.check_orbit(circle(398600.8), {"J2": 0}, model="j2", body="earth")
    assert not report.ok and report.details["diagnoses"][0]["kind"] == "mu"
