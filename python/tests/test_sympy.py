"""SymPy's expressions mean here what they mean there."""

from decimal import Decimal

import pytest
import sympy as sp
from sympy import Eq, I, Rational, oo
from sympy.abc import k, n, t, x, y

import apsidal

NAMES = "sin cos tan cot sec csc sinh cosh tanh coth sech csch asin acos atan acot asinh atanh acsch exp Abs sign floor ceiling gamma factorial elliptic_k elliptic_e"
EXPRESSIONS = [
    *(getattr(sp, name)(x) for name in NAMES.split()),
    *(f(1 / x) for f in (sp.asec, sp.acsc, sp.acoth)),
    *(f(-1 / x) for f in (sp.acosh, sp.log, sp.sqrt)),
    sp.asech(-x),
    sp.acot(7 * x + 3) + sp.Piecewise((1, (x > 0) | (x < -0.1)), (2, True)),
    sp.E**x - sp.pi * x**-3 + sp.GoldenRatio * sp.EulerGamma,
    (-x) ** Rational(-2, 3) + (-2) ** sp.floor(9 * x) + 2 ** (x**2) + sp.Float(0.1) * x,
    sp.atan2(x, -1) + sp.Mod(7 * x, 2) + sp.Min(x, 0, x**3) + sp.Max(x, -1),
    sp.log(-x, 3, evaluate=False),
    sp.besselj(2, x) * sp.besseli(1, x) + sp.binomial(x, 3) + sp.polygamma(1, x),
    sp.elliptic_f(x, Rational(1, 2)) + sp.elliptic_e(x, Rational(1, 3)),
    sp.assoc_legendre(3, 1, x, evaluate=False) + sp.legendre(4, x, evaluate=False),
    sp.Piecewise((1, x > 0), (2, (x > -1) & sp.Ne(x, 5)), (3, True)),
    sp.Derivative(sp.sin(x), x, 3) + sp.Subs(t**2, t, x),
    sp.Integral(sp.exp(x * t), (t, 0, oo)) + sp.Integral(t * k, (t, 0, k), (k, 0, x)),
    sp.Sum(x**k, (k, 1, 4)) + sp.Sum(x**k, (k, 5, 1)) + sp.Product(x + k, (k, 4, 0)),
    x * sp.Limit(sp.atan(1 / t), t, 0, "-") + sp.Limit(sp.Abs(t) / t, t, 0) + sp.Limit(sp.atan(t), t, -oo),
]


@pytest.mark.parametrize("expression", EXPRESSIONS, ids=str)
def test_the_value_is_sympys(expression):
    point = Rational(-3, 7)
    theirs = (expression.subs(x, point) if expression.has(sp.Integral) else expression).doit().subs(x, point).evalf(40)
    places = 14 if expression.has(sp.Float) else 28
    assert abs(apsidal.evaluate(expression, {x: point}, decimals=30) - Decimal(str(theirs))) < Decimal(10) ** -places


def test_a_symbol_called_e_is_not_eulers_number():
    assert apsidal.evaluate(sp.Symbol("E") + sp.log(sp.E, evaluate=False), {"E": 5}) == 6
    assert apsidal.evaluate(sp.Matrix([[1, x], [3, 4]]), {x: 2}) == [[1, 2], [3, 4]]
    assert apsidal.evaluate(sp.Function("eq22")(x), {x: 0}) == Decimal("0.2")


def test_claims_keep_the_assumptions_of_their_symbols():
    p, m = sp.Symbol("p", positive=True), sp.Symbol("m", integer=True)
    assert apsidal.verify(Eq(sp.atan(p) + sp.atan(1 / p), sp.pi / 2)).verdict == "proved"
    assert apsidal.verify(Eq(sp.atan(x) + sp.atan(1 / x), sp.pi / 2)).verdict == "refuted"
    assert apsidal.verify(sp.sin(x) < x, assume=[x > 0, "x < 3"]).verdict == "proved"
    assert apsidal.verify(Eq(sp.Sum(k, (k, 1, m)), m * (m + 1) / 2), assume=(m > -4) & (m < 4)).verdict == "proved"
    assert apsidal.verify(sp.acot(x) < sp.pi / 2).verdict != "proved"
    assert apsidal.verify(Eq(sp.atan(p).series(p, oo, 3), sp.atan(p), evaluate=False), assume=p > 0).verdict == "proved"
    assert apsidal.verify(Eq(sp.atan(x), sp.atan(x).series(x, -oo, 3), evaluate=False)).verdict == "proved"
    with pytest.raises(apsidal.Error, match="p > 0"):
        apsidal.check(sp.Abs(p), abs)
    for sign, verdict in [(-1, "proved"), (1, "refuted")]:
        claim = Eq(sp.sin(x), x + sign * x**3 / 6 + sp.O(x**5), evaluate=False)
        assert apsidal.verify(claim).verdict == verdict
    assert apsidal.series(sp.atan(x), x, 1, at=oo).coefficients == {0: "pi/2", -1: -1}


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        (sp.exp(I * x), "imaginary"),
        (sp.Symbol("z", imaginary=True), "not real"),
        (x + oo, "oo"),
        (sp.zoo, "zoo"),
        (sp.erf(x), "erf"),
        (sp.Function("sin")(x), "no function"),
        (sp.Symbol("pi"), "name"),
        (sp.Symbol("eq21"), "name"),
        (sp.Symbol("a + b"), "name"),
        (x - sp.Symbol("x", real=True), "two different"),
        (sp.Symbol("σ") - sp.Symbol("sigma"), "two different"),
        (sp.Integral(x, x), "ends"),
        (sp.Symbol("z", complex=True), "not real"),
        (sp.Symbol("q", prime=True), "prime=True"),
        (sp.besselj(x, 1), "integer=True"),
        (sp.assoc_legendre(2, sp.Symbol("m", integer=True), x), "nonnegative=True"),
        (sp.Sum(k, (k, 1, x)), "integer=True"),
        (sp.Subs(x + 2 * y, (x, y), (y, 1)), "one at a time"),
        (sp.Sum(x**n, (n, 0, oo)), "finite"),
    ],
    ids=str,
)
def test_what_would_change_its_meaning_is_refused(expression, words):
    with pytest.raises(apsidal.Error, match=words):
        apsidal.evaluate(expression, {x: 1})


def test_a_papers_own_function_is_not_taken_for_sympys(tmp_path):
    (tmp_path / "paper.toml").write_text("format = 1\ndefine = ['gamma(x) = 2*x']")
    with pytest.raises(apsidal.Error, match="its own"):
        apsidal.evaluate(sp.gamma(x), {x: 1}, paper=tmp_path)
