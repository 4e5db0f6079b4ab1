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
