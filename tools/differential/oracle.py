"""Evaluates a tree in fractions for as long as they serve, and in Arb's balls from there on."""

import math
import operator
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import partial, reduce

from flint import arb

from balls import Outside, Unsure, Value, ball, integer, sign
from rules import DEFINITIONS, derivative
from special import SPECIAL
from tree import COMPARISONS, Tree, call, formula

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


def evaluate(tree: Tree, point: Mapping[str, Value]) -> Value:
    """The value at Arb's present precision. One undefined part makes the whole undefined."""
    if not tree.arguments:
        if tree.head == "pi":
            return arb.pi()
        return point[tree.head] if tree.head in point else Fraction(tree.head)
    value = evaluate(tree.closed, point) if tree.closed else compound(tree, point)
    if isinstance(value, arb) and not value.is_finite():
        raise Unsure
    if tree.exact is None:
        return value
    if not ball(value).overlaps(ball(tree.exact)):
        raise AssertionError(f"{tree} was built to equal {tree.exact}, and does not")
    return tree.exact


def each(parts: Iterable[tuple[Tree, Mapping[str, Value]]]) -> list[Value]:
    """The values of trees at points. One that is undefined outweighs one that is unsure."""
    values, unsure = [], False
    for tree, point in parts:
        try:
            values.append(evaluate(tree, point))
        except Unsure:
            unsure = True
    if unsure:
        raise Unsure
    return values


def compound(tree: Tree, point: Mapping[str, Value]) -> Value:
    match tree.head, tree.arguments:
        case "if", (condition, then, otherwise):
            difference = evaluate(call("-", *condition.arguments), point)
            return evaluate(then if sign(difference) in COMPARISONS[condition.head] else otherwise, point)
        case "subs", (body, symbol, at):
            return evaluate(body, {**point, symbol.head: evaluate(at, point)})
        case "diff", (body, symbol, order):
            steps = [body]
            for _ in range(int(order.head)):
                steps.append(derivative(steps[-1], symbol.head))
            return each((step, point) for step in steps)[-1]
        case "sum" | "product", (body, symbol, *ends):
            first, last = map(integer, each((end, point) for end in ends))
            terms = each((body, {**point, symbol.head: Fraction(k)}) for k in range(first, last + 1))
            name, empty = ("+", 0) if tree.head == "sum" else ("*", 1)
            return reduce(partial(binary, name), [Fraction(empty), *terms])
    values = each((argument, point) for argument in tree.arguments)
    key = tree.head, len(values)
    if key in DEFINITIONS:
        return evaluate(formula(DEFINITIONS[key]), dict(zip("uv", values, strict=False)))
    if key in SPECIAL:
        return SPECIAL[key](*values)
    return unary(tree.head, *values) if len(values) == 1 else binary(tree.head, *values)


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
