"""Values and series."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

from . import _native
from ._numbers import fraction, whole
from ._setting import Digits, Formula, PaperName, Setting, Values, listed, warn, word

T = TypeVar("T")


@dataclass(frozen=True, repr=False)
class Series:
    """An exact expansion. It prints as its sum."""

    coefficients: dict[int | Fraction, Fraction | str]
    """By their powers, from the leading one on. One that is not rational is a formula, as text."""
    conditions: list[str]
    """Inequalities on the other symbols, beyond the assumptions, under which it holds."""
    text: str
    latex: str

    def __repr__(self) -> str:
        return self.text + (f" where {', '.join(self.conditions)}" if self.conditions else "")

    def _repr_latex_(self) -> str:
        return f"${self.latex}$"


def _shaped(found: _native.Components[T], convert: Callable[[T], object]) -> Any:
    """One value, a list, or a list of rows."""
    warn([found["warning"]])
    parts, (rows, columns) = [convert(part) for part in found["parts"]], found["shape"]
    if rows == 1 or columns == 1:
        return parts[0] if len(parts) == 1 else parts
    return [parts[start : start + columns] for start in range(0, len(parts), columns)]


def evaluate(
    formula: Formula,
    values: Values | None = None,
    *,
    digits: int | None = None,
    decimals: int | None = None,
    paper: PaperName = None,
    body: str | None = None,
    degree: int | None = None,
    work: int = 3,
) -> Any:
    """The value as a Decimal, correctly rounded to 20 `digits` unless those or `decimals` are given.

    A vector is a list, and a matrix a list of rows. A `body` gives mu, alpha and J2, and its zonals up to a `degree`.
    It raises DomainError where there is no value, and Undecided if the `work` does not settle it.
    """
    setting = Setting(paper, values, body, degree, work)
    return _shaped(_native.evaluate(setting, setting.formula(formula), Digits(digits, decimals)), Decimal)


def _series(found: _native.Expansion) -> Series:
    coefficients: dict[int | Fraction, Fraction | str] = {}
    for text, coefficient, is_rational in found["terms"]:
        power = fraction(text)
        key = power.numerator if power.denominator == 1 else power
        coefficients[key] = fraction(coefficient) if is_rational else coefficient
    return Series(coefficients, found["conditions"], found["text"], found["latex"])


def series(
    formula: Formula,
    variable: Any,
    order: int,
    values: Values | None = None,
    *,
    at: Formula = 0,
    assume: Any = (),
    paper: PaperName = None,
    body: str | None = None,
    degree: int | None = None,
    work: int = 3,
) -> Any:
    """The Series in a `variable` through the power `order`, about a point that may be infinite.

    With a list of variables the order is the total degree. A vector gives a list of series.
    """
    setting = Setting(paper, values, body, degree, work)
    text, names = setting.formula(formula), word("the variable", ",".join(map(setting.name, listed(variable))))
    if setting.sympy.takes(at):
        point = setting.sympy.end(at)
    else:
        point = str(at) if isinstance(at, float) and math.isinf(at) else setting.formula(at)
    order = whole("order", order, -(2**31))
    return _shaped(_native.series(setting, text, names, point, order, setting.assumptions(assume)), _series)
