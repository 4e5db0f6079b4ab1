"""Verdicts, values, series, tables and orbits, against Lara's paper, exact mathematics and mpmath."""

import math
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy
import pandas
import pytest

import apsidal


def test_a_verdict_is_true_only_if_it_is_proved():
    proved, refuted = apsidal.verify("sqrt(x^2) = x", assume="x > 0"), apsidal.verify("sqrt(x^2) = x")
    undecided = apsidal.verify("sum(k, k, 1, n) = n*(n + 1)/2", assume=["integer(n)", "n > 0"], work=1)
    assert [v.verdict for v in (proved, refuted, undecided)] == ["proved", "refuted", "undecided"]
    assert [bool(v) for v in (proved, refuted, undecided)] == [True, False, False]
    assert refuted.witness["x"] < 0


def test_a_paper_may_be_named_or_be_a_file(tmp_path):
    lara = apsidal.verify_paper()
    assert lara.ok and len(lara.verdicts) == 67
    assert sum(verdict.verdict == "refuted" and verdict.ok for verdict in lara.verdicts.values()) == 2
    path = tmp_path / "paper.toml"
    path.write_text("format = 1\ndefine = ['f(x) = 2*x']\n[[claim]]\nid = 'wrong'\nsays = 'f(2) = 5'")
    for paper in (path, str(path), tmp_path):
        assert apsidal.evaluate("f(4)", paper=paper) == 8
        assert apsidal.verify_paper(paper).verdicts["wrong"].status == "failed"


@pytest.mark.parametrize(
    ("value", "exact"),
    [
        (0.1, Fraction(0.1)),
        (-5e-324, Fraction(-5e-324)),
        ("0.1", Fraction(1, 10)),
        (Decimal("-1E-30"), Fraction(-1, 10**30)),
        (Fraction(-3, 8), Fraction(-3, 8)),
        (numpy.float32(0.1), Fraction(13421773, 2**27)),
        (numpy.longdouble(-0.75), Fraction(-3, 4)),
        (numpy.uint64(2**64 - 1), 2**64 - 1),
        (numpy.array(0.3), Fraction(0.3)),
        (mpmath.mpf(-0.3), Fraction(-0.3)),
        (mpmath.mpf(2) ** 20_001, 2**20_001),
        (7**6000, 7**6000),
        (Fraction(-(7**8000), 2), Fraction(-(7**8000), 2)),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_number_is_taken_exactly(value, exact):
    assert Fraction(apsidal.evaluate("x", {"x": value}, digits=7000)) == exact
    assert Fraction(apsidal.evaluate("x^2", {"x": value}, digits=14000)) == exact**2


def test_values_have_their_digits_and_their_shape():
    with mpmath.workdps(1020):
        assert apsidal.evaluate("besselj(1, 2)", digits=1000) == Decimal(mpmath.nstr(mpmath.besselj(1, 2), 1000))
    assert str(apsidal.evaluate("inclination", {"k": "14/13", "σ": "0.1"}, decimals=2)) == "86.34"
    assert apsidal.evaluate("sum(y^k, k, 1, n)", {"n": 0, "y": 2}) == 0
    assert apsidal.evaluate("[[1, 2], [3, x]]", {"x": 4}) == [[1, 2], [3, 4]]
    assert apsidal.evaluate(["mu", 2], body="earth") == [Decimal("398600.4415"), 2]


def test_coefficients_are_fractions_where_they_are_rational():
    assert apsidal.series("sqrt(x)*exp(x)", "x", 2, assume="x > 0").coefficients[Fraction(3, 2)] == 1
    assert apsidal.series("exp(a*x)", "x", 1).coefficients == {0: 1, 1: "a"}
    assert apsidal.series("exp(x)", "x", 1700).coefficients[1700] == Fraction(1, math.factorial(1700))
    assert apsidal.series("sqrt(1 + x^2)", "x", 1, at=math.inf).coefficients[-1] == Fraction(1, 2)
    assert [part.coefficients[1] for part in apsidal.series("[sin(x), tan(k*x)]", "x", 1, {"k": 3})] == [1, 3]


def test_a_notebook_gets_mathematics():
    assert r"\frac{\sigma^{2}}{9375}" in apsidal.series("eq21", "sigma", 2)._repr_latex_()
    shown = apsidal.verify("eq21(sigma) = 1/5 - sigma/570 + O(sigma^2)")._repr_latex_()
    assert r"\textbf{refuted}" in shown and r"\text{ is }-\frac{1}{750}" in shown
    assert apsidal.verify("exp(x + y) = 1 + O([x, y]^1)")._repr_latex_().count("$") == 2
    for formula in [shown, *(verdict._repr_latex_() for verdict in apsidal.verify_paper().verdicts.values())]:
        assert formula.count("$") == 2 and formula.count("{") == formula.count("}") and r"\textasc" not in formula


def test_a_table_goes_into_numpy_and_pandas():
    table = apsidal.table(["log(x)", "atan2(x, y)"], {"x": numpy.arange(3), "y": "sqrt(2)"}, digits=25)
    assert list(pandas.DataFrame(table).columns) == ["x", "y", "log(x)", "atan2(x, y)"]
    rows = [[x, 2**0.5, math.log(x) if x else math.nan, math.atan2(x, 2**0.5)] for x in range(3)]
    numpy.testing.assert_allclose(numpy.asarray(table), rows, rtol=1e-15)
    assert table["log(x)"][2] == Decimal("0.6931471805599453094172321")
    vectors = apsidal.table("sqrt(x)", {"x": (0, 1, 1001)}, floats=True)
    assert vectors["sqrt(x)"] == [math.sqrt(x) for x in vectors["x"]]
    assert apsidal.table("x*y", {"x": ["1/3", 0], "y": "hypot(3, pi)"}, digits=3) == {
        "x": [Fraction(1, 3), 0],
        "y": [Decimal("4.34")] * 2,
        "x*y": [Decimal("1.45"), 0],
    }
    assert apsidal.table("exp(x)", {"x": [1000]}, floats=True)["exp(x)"] == [math.inf]


def test_an_undecided_cell_is_not_passed_over():
    with pytest.warns(UserWarning, match="undecided") as caught:
        table = apsidal.table(
            "besselj(0, x) - mean(cos(x*sin(t) + exp(t) - exp(t)), t)*gamma(x)/gamma(x)", {"x": "1/3"}, work=1
        )
    assert table.undecided == 1 and list(table.values())[1][0].is_nan() and caught[0].filename == __file__


def test_a_circle_is_followed_in_each_model():
    start = {"mu": 1, "alpha": "1/2", "J2": 0, "x": 1, "y": 0, "z": 0, "vx": 0, "vy": 1, "vz": 0}
    for model, is_estimated in [("intermediary", False), ("j2", True)]:
        states = apsidal.orbit(start, [1, 2], model=model, digits=12)
        assert (states["x"][0], states.estimated) == (Decimal("0.540302305868"), is_estimated)
    assert apsidal.orbit(start, 1, model="j2", coordinates="elements", floats=True)["a"] == [1.0]
    with pytest.warns(UserWarning, match="hits the body"):
        apsidal.orbit(start | {"alpha": 2}, 1, model="intermediary")


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda: apsidal.evaluate("4k"), apsidal.Error, "4*k"),
        (lambda: apsidal.evaluate("log(x)", {"x": -1}), apsidal.DomainError, "log"),
        (lambda: apsidal.evaluate("sin(exp(exp(20)))"), apsidal.Undecided, ""),
        (lambda: apsidal.evaluate("x", {"x": math.nan}), apsidal.Error, "not a finite"),
        (lambda: apsidal.evaluate("x", {"x": -math.inf}), apsidal.Error, "not a finite"),
        (lambda: apsidal.evaluate("x", {"x": 1j}), apsidal.Error, "real number"),
        (lambda: apsidal.evaluate("x", {"x": True}), apsidal.Error, "real number"),
        (lambda: apsidal.evaluate(mpmath.pi), apsidal.Error, "real number"),
        (lambda: apsidal.evaluate(numpy.timedelta64(60, "ns")), apsidal.Error, "real number"),
        (lambda: apsidal.table("x", {"x": numpy.ma.array([1, 2], mask=[0, 1])}), apsidal.Error, "not a finite"),
        (lambda: apsidal.evaluate([[[1]]]), apsidal.Error, "real number"),
        (lambda: apsidal.evaluate("J4", degree=4), apsidal.Error, "add body=,"),
        (lambda: apsidal.evaluate("x", [1]), apsidal.Error, "mapping"),
        (lambda: apsidal.evaluate("\ud800"), apsidal.Error, "Unicode"),
        (lambda: apsidal.evaluate("1", digits=-1), apsidal.Error, "digits must"),
        (lambda: apsidal.evaluate("1", digits=3, decimals=3), apsidal.Error, "only one"),
        (lambda: apsidal.evaluate("1", paper="keplr"), apsidal.Error, "kepler"),
        (lambda: apsidal.verify(1 == 2), apsidal.Error, "Eq"),  # noqa: PLR0133
        (lambda: apsidal.table("x", {"x": (0, 1, 0.5)}), apsidal.Error, "count"),
        (lambda: apsidal.table("x", {"x": (0, 1, 10**12)}), apsidal.Error, "streams"),
        (lambda: apsidal.orbit({"a": 7000}, 0, model="j2", body="earth"), apsidal.Error, "no value for e"),
        (lambda: apsidal.orbit({}, 0, model="j3"), apsidal.Error, "brouwer"),
    ],
)
def test_bad_input_names_its_cause(call, kind, words):
    with pytest.raises(apsidal.Error) as caught:
        call()
    assert type(caught.value) is kind and words in str(caught.value)
