"""Random claims whose truth is known: each true one with a twin that is minutely false."""

from dataclasses import dataclass
from fractions import Fraction
from random import Random

from flint import arb, ctx, fmpq, fmpq_series

from oracle import ball
from truths import EMPTY, IDENTITIES, TIGHT, filled, fraction

SERIES_FUNCTIONS = ["exp", "sin", "cos", "tan", "asin", "atan", "sinh", "cosh", "tanh", "asinh", "atanh", "log", "sqrt"]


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
        text = f"{name}({a} + pi)"
        whole = int((getattr(ball(a) + arb.pi(), name)() * 10**places + 0.5).floor().unique_fmpz())
        wrong = whole + random.choice([-1, 1])
    return Pair("rounding", f"{text} ~ {whole}e-{places}", f"{text} ~ {wrong}e-{places}")


def pair(random: Random) -> Pair:
    return random.choices([identity, inequality, series, rounding], [11, 3, 4, 2])[0](random)


def empty_assumptions(random: Random) -> tuple[str, ...]:
    return tuple(filled(random.choice(EMPTY), random))
