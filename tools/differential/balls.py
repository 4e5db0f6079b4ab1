"""The oracle's values: fractions or Arb's balls, and the two ways in which there can be none."""

from fractions import Fraction

from flint import arb, fmpq

Value = Fraction | arb


class Outside(Exception):
    """The expression is certainly undefined."""


class Unsure(Exception):
    """The present precision does not tell."""


def ball(x: Value) -> arb:
    return arb(fmpq(x.numerator, x.denominator)) if isinstance(x, Fraction) else x


def sign(x: Value) -> int:
    if x > 0:
        return 1
    if x < 0:
        return -1
    if x == 0:
        return 0
    raise Unsure


def integer(x: Value) -> int:
    """`x`, in a place where only an integer is in the domain."""
    if isinstance(x, arb):
        raise Unsure if x.contains_integer() else Outside
    if x.denominator != 1:
        raise Outside
    return x.numerator
