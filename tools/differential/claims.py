"""Random claims whose truth is known: each true one with a twin that is minutely false."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from random import Random

from flint import ctx, fmpq, fmpq_series

from balls import ball
from oracle import evaluate
from tree import formula
from truths import EMPTY, IDENTITIES, TIGHT, filled, fraction

SERIES_FUNCTIONS = ["exp", "sin", "cos", "tan", "asin", "atan", "sinh", "cosh", "tanh", "asinh", "atanh", "log", "sqrt"]

# Functions of x whose power series have no negative coefficient, and the coefficient of x^k.
POSITIVE_SERIES: dict[str, Callable[[int], Fraction]] = {
    "exp(x)": lambda k: Fraction(1, math.factorial(k)),
    "besseli(0, 2*x)": lambda k: Fraction(1 - k % 2, math.factorial(k // 2) ** 2),
    "besseli(-1, 2*x)": lambda k: Fraction(k % 2, math.factorial(k // 2) * math.factorial(k // 2 + 1)),
    "2*ellipk(x)/pi": lambda k: Fraction(math.comb(2 * k, k), 4**k) ** 2,
    "2 - 2*ellipe(x)/pi": lambda k: Fraction(math.comb(2 * k, k), 4**k) ** 2 / abs(2 * k - 1),
    "1 - besselj(0, 2*x) + besseli(0, 2*x)": lambda k: Fraction(
        2 * (k % 4 == 2) + (k == 0), math.factorial(k // 2) ** 2
    ),
}

# Functions of u > 3 with irrational values.
SPECIAL_VALUES = [
    "gamma(u)",
    "polygamma(2, u)",
    "besselj(-3, u)",
    "besseli(2, u)",
    "legendre(5, 3, 1/u)",
    "ellipk(1/u)",
    "ellipe(-u)",
    "ellipf(u, 1/u)",
    "ellipe(1/u, u)",
    "cbrt(-u)",
    "log10(u)",
]


@dataclass(frozen=True)
class Pair:
    kind: str
    true: str
    false: str
    assume: tuple[str, ...] = ()


def minute(random: Random) -> str:
    return f"1e-{random.choice([3, 10, 17, 30, 60, 200])}"


def identity(random: Random) -> Pair:
    kind = random.choice(list(IDENTITIES))
    left, right, *assume = filled(random.choice(IDENTITIES[kind]), random)
    error = random.choice(["1", "x", "exp(x)", "1/(1 + y^2)", "(abs(w - 1000) + w - 1000)"])
    return Pair(kind, f"{left} = {right}", f"{left} = {right} + {minute(random)}*{error}", tuple(assume))


def inequality(random: Random) -> Pair:
    large, small, *assume = filled(random.choice(TIGHT), random)
    true = random.choice([f"{large} >= {small}", f"{large} + {minute(random)} > {small}"])
    false = random.choice([f"{large} > {small}", f"{large} >= {small} + {minute(random)}"])
    return Pair("inequality", true, false, tuple(assume))


def series(random: Random) -> Pair:
    """A composition of functions over a power of x, with FLINT's exact coefficients."""
    order, pole = random.randint(2, 7), random.randint(0, 2)
    ctx.cap = order
    a, b = fraction(random), -fraction(random)
    text = f"{a}*x + {b}*x^2"
    expansion = fmpq_series([0, fmpq(a.numerator, a.denominator), fmpq(b.numerator, b.denominator)], prec=order)
    for name in random.choices(SERIES_FUNCTIONS, k=random.randint(1, 3)):
        # Each step keeps the constant term zero.
        before, after = int(name in ("log", "sqrt")), int(name in ("exp", "cos", "cosh", "sqrt"))
        text = f"{name}({before} + {text}) - {after}"
        expansion = getattr(expansion + before, name)() - after
    x = random.choice(["x", "x", "(y*x)", "abs(x)"])
    left = f"subs({text}, x, {x})/x^{pole}"
    right = " + ".join(f"({expansion[k]})*{x}^{k}/x^{pole}" for k in range(order))
    error = f"{minute(random)}*{random.choice(['1', 'y', '(abs(x)/x - 1)'])}*x^({random.randrange(order) - pole})"
    remainder = f"O(x^{order - pole})"
    return Pair("series", f"{left} = {right} + {remainder}", f"{left} = {right} + {error} + {remainder}")


def rounding(random: Random) -> Pair:
    """Arb's digits of a function value, or an exact tie; the twin is off by one in the last place."""
    places, a = random.choice([1, 2, 6, 17, 40]), fraction(random)
    if random.random() < 0.3:
        below = random.randint(1, 10 ** (places + 1))
        text = f"sqrt({a})*sqrt({Fraction(2 * below + 1, 2 * 10**places) ** 2 / a})"
        whole = below + below % 2
        wrong = 2 * below + 1 - whole
    else:
        name = random.choice(["exp", "sin", "cos", "tan", "atan", "sinh", "tanh", "asinh", "log", "sqrt"])
        ctx.prec = 400
        tree = formula(random.choice([f"{name}(u)", random.choice(SPECIAL_VALUES)]), u=formula(f"{a} + pi"))
        text = str(tree)
        whole = int((ball(evaluate(tree, {})) * 10**places + 0.5).floor().unique_fmpz())
        wrong = whole + random.choice([-1, 1])
    return Pair("rounding", f"{text} ~ {whole}e-{places}", f"{text} ~ {wrong}e-{places}")


def truncated(random: Random) -> tuple[str, str, int]:
    """A function from `POSITIVE_SERIES`, its terms below some order, and that order."""
    function, order = random.choice(list(POSITIVE_SERIES)), random.randint(2, 7)
    return function, " + ".join(f"({POSITIVE_SERIES[function](k)})*x^{k}" for k in range(order)), order


def special_series(random: Random) -> Pair:
    function, terms, order = truncated(random)
    error = f"{minute(random)}*x^{random.randrange(order)}"
    return Pair(
        "special series", f"{function} = {terms} + O(x^{order})", f"{function} = {terms} + {error} + O(x^{order})"
    )


def error_bound(random: Random) -> Pair:
    """The error of a truncated series, which is largest at the right end, rounded up; the twin has it rounded down."""
    function, terms, _ = truncated(random)
    end, error = Fraction(random.randint(1, 9), 10), f"abs({function} - ({terms}))"
    ctx.prec = 400
    largest = ball(evaluate(formula(error), {"x": end}))
    places = random.choice([2, 4, 12]) - math.floor(math.log10(largest))
    below = int((largest * 10**places).floor().unique_fmpz())
    assume = (f"{random.choice([0, -end])} <= x <= {end}",)
    return Pair("error bound", f"{error} <= {below + 1}e-{places}", f"{error} <= {below}e-{places}", assume)


def pair(random: Random) -> Pair:
    families = [identity, inequality, series, special_series, rounding, error_bound]
    return random.choices(families, [13, 3, 3, 1, 2, 1])[0](random)


def empty_assumptions(random: Random) -> tuple[str, ...]:
    return tuple(filled(random.choice(EMPTY), random))
