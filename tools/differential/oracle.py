"""Evaluates a tree in fractions for as long as they serve, and in Arb's balls from there on."""

import math
import operator
from collections.abc import Callable, Mapping
from fractions import Fraction

from flint import arb, fmpq

from tree import Tree

Value = Fraction | arb

EXACT_BITS = 20_000
ARITHMETIC: dict[str, Callable[..., Value]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}

# For each edge of a domain: where it is, on which side the domain lies, and whether the edge belongs to it.
EDGES = {
    "sqrt": [(0, 1, True)],
    "log": [(0, 1, False)],
    "asin": [(-1, 1, True), (1, -1, True)],
    "acos": [(-1, 1, True), (1, -1, True)],
    "acosh": [(1, 1, True)],
    "atanh": [(-1, 1, False), (1, -1, False)],
}

# The one rational argument at which a function has a rational value, and that value.
RATIONAL_POINTS = {
    **dict.fromkeys(["sin", "tan", "asin", "atan", "sinh", "tanh", "asinh", "atanh"], (0, 0)),
    **dict.fromkeys(["exp", "cos", "cosh"], (0, 1)),
    **dict.fromkeys(["log", "acos", "acosh"], (1, 0)),
}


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


def evaluate(tree: Tree, point: Mapping[str, Fraction]) -> Value:
    """The value at Arb's present precision. One undefined part makes the whole undefined."""
    if not tree.arguments:
        if tree.head == "pi":
            return arb.pi()
        return point[tree.head] if tree.head in point else Fraction(tree.head)
    values = []
    for argument in tree.arguments:
        try:
            values.append(evaluate(argument, point))
        except Unsure:
            continue
    if len(values) < len(tree.arguments):
        raise Unsure
    value = unary(tree.head, *values) if len(values) == 1 else binary(tree.head, *values)
    if isinstance(value, arb) and not value.is_finite():
        raise Unsure
    if tree.exact is None:
        return value
    if not ball(value).overlaps(ball(tree.exact)):
        raise AssertionError(f"{tree} was built to equal {tree.exact}, and does not")
    return tree.exact


def unary(name: str, x: Value) -> Value:
    for edge, side, closed in EDGES.get(name, []):
        room = side * sign(x - edge)
        if room < 0 or (room == 0 and not closed):
            raise Outside
    if name == "abs":
        return abs(x) if isinstance(x, Fraction) else abs(ball(x))
    if isinstance(x, Fraction):
        if name == "sqrt":
            root = Fraction(math.isqrt(x.numerator), math.isqrt(x.denominator))
            return root if root * root == x else ball(x).sqrt()
        if x == RATIONAL_POINTS[name][0]:
            return Fraction(RATIONAL_POINTS[name][1])
    value: arb = getattr(ball(x), name)()
    return value


def binary(name: str, a: Value, b: Value) -> Value:
    if name == "^":
        return power(a, b)
    if name == "atan2":
        if a == 0 and sign(b) == 0:
            raise Outside
        if a == 0:
            return Fraction(0) if b > 0 else arb.pi()
        if ball(a).contains(0) and ball(b).contains(0):
            raise Unsure
        return arb.atan2(ball(a), ball(b))
    if name == "/" and sign(b) == 0:
        raise Outside
    if name in "*/" and (a == 0 or b == 0):
        return Fraction(0)
    if isinstance(a, Fraction) and isinstance(b, Fraction):
        return ARITHMETIC[name](a, b)
    return ARITHMETIC[name](ball(a), ball(b))


def power(a: Value, b: Value) -> Value:
    """A negative base needs an integer exponent, and 0^0 is 1."""
    if b == 0 or a == 1:
        return Fraction(1)
    if sign(a) == 0:
        if sign(b) < 0:
            raise Outside
        return Fraction(0)
    if isinstance(b, Fraction) and b.denominator == 1:
        if isinstance(a, Fraction) and (a.numerator * a.denominator).bit_length() * abs(b) < EXACT_BITS:
            return a**b.numerator
        return abs(ball(a)) ** ball(b) * (sign(a) if b.numerator % 2 else 1)
    if a < 0:
        raise Unsure if isinstance(b, arb) and b.contains_integer() else Outside
    return ball(a) ** ball(b)
