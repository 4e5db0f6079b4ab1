"""Judges one printed cell against the oracle."""

import decimal
from collections.abc import Mapping
from fractions import Fraction

from flint import arb, ctx

from balls import Outside, Unsure, Value
from oracle import evaluate
from tree import Tree

SPARE_BITS = (80, 1500, 8000)


def judge(cell: str, tree: Tree, point: Mapping[str, Fraction], digits: int) -> str:
    """`right`, `wrong`, `undecided`, or `unjudged` if Arb cannot tell. An empty cell says "outside the domain"."""
    if cell == "undecided":
        return cell
    for spare in SPARE_BITS:
        ctx.prec = 4 * digits + spare
        try:
            value = evaluate(tree, point)
            return "right" if cell and is_rounding(cell, value, digits) else "wrong"
        except Outside:
            return "wrong" if cell else "right"
        except Unsure:
            continue
    return "unjudged"


def is_rounding(cell: str, value: Value, digits: int) -> bool:
    """Whether `cell` shows `digits` significant digits, and is `value` rounded to them, ties to even."""
    printed = decimal.Decimal(cell)
    _, figures, exponent = printed.as_tuple()
    if printed and len(figures) != digits:
        return False
    if isinstance(value, Fraction):
        context = decimal.Context(digits, decimal.ROUND_HALF_EVEN, decimal.MIN_EMIN, decimal.MAX_EMAX)
        return context.divide(value.numerator, value.denominator) == printed
    if not printed:
        if value.contains(0) and not value.is_zero():
            raise Unsure
        return bool(value.is_zero())
    whole = int("".join(map(str, figures)))
    error = value * (-1 if printed < 0 else 1) / arb(10) ** int(exponent) - whole
    # Just below a power of ten the digits are ten times as fine.
    low, high = arb(-1) / (20 if whole == 10 ** (digits - 1) else 2), arb(1) / 2
    if low < error < high:
        return True
    if error < low or error > high:
        return False
    raise Unsure
