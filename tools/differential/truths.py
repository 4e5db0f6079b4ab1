"""Statements that are true by construction.

`{u}` and `{v}` stand for smooth functions of x and y that take every sign; `{p}` and `{q}` for positive ones;
`{a}` and `{b}` for positive fractions; and `{n}` for a small integer from 2 on.
"""

from fractions import Fraction
from random import Random

# By kind: the two sides, and the assumptions.
IDENTITIES: dict[str, list[tuple[str, ...]]] = {
    "radicals": [
        ("sqrt({p}*{q})", "sqrt({p})*sqrt({q})"),
        ("sqrt({p} + {q} + 2*sqrt({p}*{q}))", "sqrt({p}) + sqrt({q})"),
        ("({p} - {q})/(sqrt({p}) + sqrt({q}))", "sqrt({p}) - sqrt({q})"),
        ("({p}^(1/{n}))^{n}", "{p}"),
        ("sqrt(x + {a}^2 - 2*{a}*sqrt(x))", "{a} - sqrt(x)", "x <= {a}^2"),
    ],
    "abs": [
        ("sqrt({u}^2)", "abs({u})"),
        ("abs({u}*{v})", "abs({u})*abs({v})"),
        ("abs({u})", "-{u}", "{u} <= 0"),
        ("abs({u} + {v}) + abs({u} - {v})", "abs({u}) + abs({v}) + abs(abs({u}) - abs({v}))"),
    ],
    "trig": [
        ("sin({u} + {v})", "sin({u})*cos({v}) + cos({u})*sin({v})"),
        ("cos(({n} + 1)*{u}) + cos(({n} - 1)*{u})", "2*cos({u})*cos({n}*{u})"),
        ("tan({u}/2)", "sin({u})/(1 + cos({u}))"),
        ("sqrt(2 - 2*cos(x/{n}))", "2*sin(x/(2*{n}))", "0 <= x <= 2*{n}*pi"),
    ],
    "inverse trig": [
        ("atan({p}) + atan(1/{p})", "pi/2"),
        ("asin({u}/sqrt(1 + {u}^2))", "atan({u})"),
        ("sin(atan2({u}, {v}))", "{u}/sqrt({u}^2 + {v}^2)"),
        ("acos(cos({a}*x))", "-{a}*x", "-pi <= {a}*x <= 0"),
        ("atan2({p}, -{q})", "pi - atan({p}/{q})"),
    ],
    "exp and log": [
        ("log({p}^{n}/{q})", "{n}*log({p}) - log({q})"),
        ("log({u}^2)", "2*log(abs({u}))"),
        ("{p}^({u} + {v})", "{p}^{u}*{p}^{v}"),
        ("acosh(cosh({u}))", "abs({u})"),
        ("atanh(tanh({u}))", "{u}"),
    ],
    "diff": [
        ("diff({u}*{p}, x)", "diff({u}, x)*{p} + {u}*diff({p}, x)"),
        ("diff(diff({u}/{p}, x), y)", "diff(diff({u}/{p}, y), x)"),
        ("diff(log({u} + sqrt({u}^2 + {a})), x)", "diff({u}, x)/sqrt({u}^2 + {a})"),
    ],
    "mean": [
        ("mean(({u} + {v}*cos({n}*t))^2, t)", "{u}^2 + {v}^2/2"),
        ("mean(1/({a} + x*cos({n}*t)), t)", "1/sqrt({a}^2 - x^2)", "-{a} < x < {a}"),
        ("mean(t*sin({n}*t)*{u}, t)", "-{u}/{n}"),
    ],
    "root": [
        ("subs(z^3 + {a}*z, z, root(z^3 + {a}*z - {u}, z, 0))", "{u}"),
        ("diff(root(z - sin(z)/{n} - x, z, x), x)", "1/(1 - cos(root(z - sin(z)/{n} - x, z, x))/{n})"),
        ("root(z^2 - {p}, z, {p} + 1)^2", "{p}"),
    ],
    "further elementary": [
        ("sec({u})^2 + csc({u})^2", "(tan({u}) + cot({u}))^2"),
        ("log10({p})*ln(10)", "log2({p})*ln(2)"),
        ("cbrt({u}^3)", "{u}"),
        ("hypot({u}, {v})^2", "pow({u}, 2) + pow({v}, 2)"),
        ("arcsin(x/{a}) + arccos(x/{a})", "2*arctan(1)"),
        ("diff(cbrt({u}), x)", "diff({u}, x)/(3*cbrt({u})^2)"),
    ],
    "cases": [
        ("min({u}, {v}) + max({u}, {v})", "{u} + {v}"),
        ("max({u}, {v})", "if({u} > {v}, {u}, {v})"),
        ("sign({u})*{u}", "abs({u})"),
        ("if({u} > 0, sqrt({u})^2, -{u})", "abs({u})"),
        ("floor({u} + {n})", "floor({u}) + {n}"),
        ("floor(x)", "{n}", "{n} <= x < {n} + 1"),
    ],
    "gamma": [
        ("gamma({u} + 1)", "{u}*gamma({u})"),
        ("factorial(x + {n})/factorial(x)", "factorial({n})*binomial(x + {n}, {n})"),
        ("gamma(x)*gamma(1 - x)", "pi/sin(pi*x)"),
        ("binomial({u} + 1, {n})", "binomial({u}, {n}) + binomial({u}, {n} - 1)"),
        ("diff(log(gamma(x)), x, {n})", "polygamma({n} - 1, x)", "x > 0"),
        ("polygamma(1, {p}) - polygamma(1, {p} + 1)", "1/{p}^2"),
    ],
    "Legendre": [
        ("({n} + 1)*legendre({n} + 1, {u})", "(2*{n} + 1)*{u}*legendre({n}, {u}) - {n}*legendre({n} - 1, {u})"),
        ("diff((x^2 - 1)^{n}, x, {n})", "2^{n}*factorial({n})*legendre({n}, x)"),
        ("legendre({n}, 1, x)", "sqrt(1 - x^2)*diff(legendre({n}, x), x)"),
        ("legendre({n}, 2, x)", "(1 - x^2)*diff(legendre({n}, x), x, 2)"),
    ],
    "Bessel": [
        ("besselj({n} - 1, {u}) + besselj({n} + 1, {u})", "2*{n}*besselj({n}, {u})/{u}"),
        ("besseli({n} - 1, {u}) - besseli({n} + 1, {u})", "2*{n}*besseli({n}, {u})/{u}"),
        ("besselj(-{n}, {u})", "besselj({n}, -{u})"),
        ("diff(x^{n}*besseli({n}, {a}*x), x)", "{a}*x^{n}*besseli({n} - 1, {a}*x)"),
        ("x^2*diff(besselj({n}, x), x, 2) + x*diff(besselj({n}, x), x)", "({n}^2 - x^2)*besselj({n}, x)"),
    ],
    "elliptic": [
        ("diff(ellipe(x), x)", "(ellipe(x) - ellipk(x))/(2*x)"),
        ("diff(ellipf({u}, -{a}), x)", "diff({u}, x)/sqrt(1 + {a}*sin({u})^2)"),
        ("ellipf(pi/2, -{p})", "ellipk(-{p})"),
        ("ellipe(x + {n}*pi, y)", "ellipe(x, y) + 2*{n}*ellipe(y)", "y < 1"),
        ("ellipe(x)*ellipk(1 - x) + ellipe(1 - x)*ellipk(x) - ellipk(x)*ellipk(1 - x)", "pi/2"),
    ],
    "sums": [
        ("sum({u}^k, k, 0, {n})*(1 - {u})", "1 - {u}^({n} + 1)"),
        ("sum(binomial({n}, k)*{u}^k*{v}^({n} - k), k, 0, {n})", "({u} + {v})^{n}"),
        ("product(({p} + k)/({p} + k + 1), k, 0, {n})", "{p}/({p} + {n} + 1)"),
    ],
    "integral": [
        ("diff(integral(exp(-{a}*t^2), t, 0, {u}), x)", "exp(-{a}*{u}^2)*diff({u}, x)"),
        ("diff(integral(sqrt({a} + t^4), t, x, {n}*x), x)", "{n}*sqrt({a} + ({n}*x)^4) - sqrt({a} + x^4)"),
        ("diff(integral(sin(x*t^2), t, 0, {a}), x)", "integral(t^2*cos(x*t^2), t, 0, {a})"),
        (
            "integral(t^{n} + {a}*y*t, t, {v}, {u})",
            "({u}^({n} + 1) - {v}^({n} + 1))/({n} + 1) + {a}*y*({u}^2 - {v}^2)/2",
        ),
        ("integral(legendre({n}, t)*(legendre({n}, t) + {u}*t), t, -1, 1)", "2/(2*{n} + 1)"),
        ("integral(cos({a}*t), t, 0, x)", "sin({a}*x)/{a}"),
    ],
}

# The larger side, the smaller side, and the assumptions. The sides are equal at some point.
TIGHT: list[tuple[str, ...]] = [
    ("x^2 + {a}^2", "2*{a}*x"),
    ("x/{a} + {a}/x", "2", "x > 0"),
    ("(x + {a})/2", "sqrt({a}*x)"),
    ("x^{n} - 1", "{n}*(x - 1)", "x >= 0"),
    ("abs(x) + {a}", "abs(x + {a})"),
    ("exp({a}*x)", "1 + {a}*x", "-1 <= x <= 1"),
    ("x/{a} - 1", "log(x/{a})", "{a}/2 <= x <= 2*{a}"),
    ("x", "sin(x)", "0 <= x <= {a}"),
    ("cos(x)", "1 - x^2/2", "-{a} <= x <= {b}"),
    ("atan({a}*x)", "{a}*x - ({a}*x)^3/3", "0 <= x <= 1"),
    ("sin(x)", "2*x/pi", "0 <= x <= pi/2"),
    ("(x^2 - {n})^2*({a} + y^2)", "0"),
    ("abs(x)^3/6", "abs(sin(x) - x)", "-{a} <= x <= {b}"),
    ("max(x, {a})", "(x + {a})/2"),
    ("hypot(x, {a})", "{a}"),
    ("x", "floor(x)", "-{a} <= x <= {b}"),
    ("1", "legendre({n}, x)", "-1 <= x <= 1"),
    ("besselj(0, x)", "1 - x^2/4", "-{a} <= x <= {b}"),
    ("ellipk(x)", "ellipe(x)", "0 <= x <= 1 - 1/{n}"),
    ("1", "gamma(x)", "1 <= x <= 2"),
    ("x", "integral(exp(-t^2), t, 0, x)", "0 <= x <= {a}"),
]

# Assumptions that no point satisfies.
EMPTY: list[tuple[str, ...]] = [
    ("{a} < x < {a}",),
    ("{a} + 1e-40 <= x <= {a}",),
    ("{p} <= 0",),
    ("{u} > 0", "{u} <= 0"),
    ("sin({u}) > 1",),
    ("x^2 + y^2 < 2*x*y",),
    ("sqrt(x) >= 0", "x < 0"),
    ("log(-{u}^2) < 1",),
    ("x > y", "y > z", "z >= x"),
]

SIGNED = ["x - {}", "{}*x", "x + {}*y", "x*y - {}", "x^3 - {}*y", "sin(x) - {}*y", "x/({} + y^2)"]
POSITIVE = ["x^2 + {}", "{}*exp(x)", "x^2 + y^2 + {}", "1 + {} + cos(y)", "sqrt({} + x^2)", "{}"]


def fraction(random: Random) -> Fraction:
    return Fraction(random.randint(1, 12), random.randint(1, 7))


def filled(texts: tuple[str, ...], random: Random) -> list[str]:
    """The texts, with the same random parts in each."""
    shapes = {"u": SIGNED, "v": SIGNED, "p": POSITIVE, "q": POSITIVE, "a": ["{}"], "b": ["{}"]}
    parts = {name: f"({random.choice(among).format(fraction(random))})" for name, among in shapes.items()}
    n = random.randint(2, 5)
    return [text.format(n=n, **parts) for text in texts]
