"""The oracle's step functions and special functions, each with its domain."""

import math
from collections.abc import Callable
from fractions import Fraction

from flint import acb, arb, fmpq, fmpq_poly

from balls import Outside, Unsure, Value, ball, integer, sign

EXACT_FACTORIALS = 2000
LARGEST = 10**1000


def floor(x: Value) -> Value:
    if isinstance(x, Fraction):
        return Fraction(math.floor(x))
    whole = x.floor().unique_fmpz() if abs(x) < LARGEST else None
    if whole is None:
        raise Unsure
    return Fraction(int(whole))


def off_poles(x: Value) -> arb:
    """`x`, which must not be one of 0, -1, -2 and so on."""
    if isinstance(x, Fraction) and x.denominator == 1 and x <= 0:
        raise Outside
    return ball(x)


def natural(x: Value) -> int:
    if integer(x) < 0:
        raise Outside
    return integer(x)


def gamma(x: Value) -> Value:
    if isinstance(x, Fraction) and x.denominator == 1 and 0 < x < EXACT_FACTORIALS:
        return Fraction(math.factorial(x.numerator - 1))
    return off_poles(x).gamma()


def polygamma(order: Value, x: Value) -> Value:
    n, at = natural(order), off_poles(x)
    # Arb would take a step for each unit of a negative argument.
    if n and not at > -1000:
        raise Unsure
    return acb(at).polygamma(n).real if n else at.digamma()


def binomial(x: Value, lower: Value) -> Value:
    k = integer(lower)
    if k <= 0:
        return Fraction(k == 0)
    return math.prod(((x - j) / (j + 1) for j in range(1, k)), start=x)


def legendre(degree: Value, order: Value, x: Value) -> Value:
    """(1 - x^2)^(m/2) times the m-th derivative of Legendre's polynomial. For m > n it is zero everywhere."""
    n, m = natural(degree), natural(order)
    room = 1 - x**2 if isinstance(x, Fraction) else 1 - ball(x) * ball(x)
    if m % 2 and m <= n and sign(room) < 0:
        raise Outside
    if m > n or (m and room == 0):
        return Fraction(0)
    polynomial = fmpq_poly.legendre_p(n)
    for _ in range(m):
        polynomial = polynomial.derivative()
    value: Value
    if isinstance(x, Fraction):
        exact = polynomial(fmpq(x.numerator, x.denominator))
        value = Fraction(int(exact.p), int(exact.q))
    else:
        value = arb(0)
        for coefficient in reversed(polynomial.coeffs()):
            value = value * x + coefficient
    value = math.prod([room] * (m // 2), start=value)
    return ball(value) * ball(room).sqrt() if m % 2 and value != 0 else value


def bessel(method: str, order: Value, x: Value) -> Value:
    n = integer(order)
    if x == 0:
        return Fraction(n == 0)
    value: arb = getattr(ball(x), method)(n)
    return value


def ellipk(m: Value) -> Value:
    if sign(1 - m) <= 0:
        raise Outside
    return acb(ball(m)).elliptic_k().real


def ellipe(m: Value) -> Value:
    if sign(1 - m) < 0:
        raise Outside
    return Fraction(1) if m == 1 else acb(ball(m)).elliptic_e().real


def incomplete(integral: Callable[[acb, acb], acb], phi: Value, m: Value) -> Value:
    """From m = 1 on, the radicand has a zero by pi/2, and the range must end before it."""
    if phi == 0 or m == 0:
        return phi
    end = abs(ball(phi))
    if sign(1 - m) <= 0 and (sign(arb.pi() / 2 - end) < 0 or sign(1 - ball(m) * end.sin() ** 2) < 0):
        raise Outside
    return integral(acb(ball(phi)), acb(ball(m))).real


def incomplete_ellipe(phi: Value, m: Value) -> Value:
    # A ball that holds 1 is neither equal nor unequal to it.
    if phi == 0 or sign(1 - m) != 0:
        return incomplete(acb.elliptic_e_inc, phi, m)
    # The integral of |cos t|.
    turns = (ball(phi) / arb.pi() + 0.5).floor()
    return 2 * turns + (ball(phi) - turns * arb.pi()).sin()


def generic(x: Value) -> Value:
    """`x`, in a formula that says nothing where `x` is zero."""
    if sign(x) == 0:
        raise Unsure
    return x


# By name and number of arguments.
SPECIAL: dict[tuple[str, int], Callable[..., Value]] = {
    ("sign", 1): lambda x: Fraction(sign(x)),
    ("floor", 1): floor,
    ("gamma", 1): gamma,
    ("polygamma", 2): polygamma,
    ("binomial", 2): binomial,
    ("legendre", 3): legendre,
    ("besselj", 2): lambda n, x: bessel("bessel_j", n, x),
    ("besseli", 2): lambda n, x: bessel("bessel_i", n, x),
    ("ellipk", 1): ellipk,
    ("ellipe", 1): ellipe,
    ("ellipf", 2): lambda phi, m: incomplete(acb.elliptic_f, phi, m),
    ("ellipe", 2): incomplete_ellipe,
    ("generic", 1): generic,
}
