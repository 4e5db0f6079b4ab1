"""Tables and orbits."""

from __future__ import annotations

import csv
from decimal import Decimal, InvalidOperation
from typing import Any, Literal

from . import _native
from ._numbers import fraction
from ._setting import Digits, Formula, Model, PaperName, Setting, Values, warn, word


class Table(dict[str, list[Any]]):
    """Columns by their headings, as pandas.DataFrame takes them. numpy.asarray gives the rows, in doubles.

    A value is a Decimal, and an input may be a Fraction. NaN stands where there is no value, or it is undecided.
    """

    undecided: int = 0
    """How many values are undecided."""
    estimated: bool = False
    """Whether the digits are estimated, as those of an integration are, and not certified."""

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        import numpy

        return numpy.array(list(self.values()), dtype=dtype or float).T


def _cell(text: str, setting: Setting, digits: Digits) -> Any:
    if text in ("", "undecided"):
        return Decimal("NaN")
    if text.replace("/", "", 1).lstrip("-").isdigit() and "/" in text:
        return fraction(text)
    try:
        if (number := Decimal(text)).is_finite() or text.lstrip("-") == "inf":
            return number
    except InvalidOperation:
        pass
    # An input such as sqrt(2) stands as it was written.
    return Decimal(_native.evaluate(setting, text, digits)["parts"][0])


def _table(sheet: _native.Sheet, paper: PaperName, digits: Digits) -> Table:
    lines = sheet["csv"].splitlines()
    # The csv module is slower, and refuses a very long number.
    headings, *rows = (next(csv.reader([line])) if '"' in line else line.split(",") for line in lines)
    found, setting = Table(), Setting(paper)
    for heading, column in zip(headings, zip(*rows, strict=True), strict=True):
        if column[0] == "estimated":
            found.estimated = True
            continue
        cells = {text: _cell(text, setting, digits) for text in set(column)}
        found[heading] = [float(cells[text]) if digits.floats else cells[text] for text in column]
    found.undecided = sheet["undecided"]
    advice = f"{found.undecided} of the values are undecided, and NaN; decimals= settles one that is zero"
    warn([*sheet["warnings"], advice if found.undecided else None])
    return found


def table(
    formulas: Formula,
    values: Values,
    *,
    digits: int | None = None,
    decimals: int | None = None,
    floats: bool = False,
    paper: PaperName = None,
    body: str | None = None,
    degree: int | None = None,
    work: int = 3,
) -> Table:
    """A formula, or a list of them, over a grid in which the last symbol varies fastest.

    Each of the `values` is a number, a list or an array, or a tuple (first, last, count) or (first, last, count, "log").
    With `floats` it makes test vectors: the inputs are first rounded to doubles, and the results to the nearest double.
    """
    setting, rounding = Setting(paper, values, body, degree, work), Digits(digits, decimals, floats)
    texts = [setting.formula(one) for one in (formulas if isinstance(formulas, (list, tuple)) else [formulas])]
    return _table(_native.table(setting, texts, rounding), paper, rounding)


def orbit(
    start: Values,
    times: Any,
    *,
    model: Model,
    body: str | None = None,
    degree: int | None = None,
    order: int = 1,
    mean: bool = False,
    coordinates: Literal["cartesian", "polar-nodal", "elements", "mean"] = "cartesian",
    digits: int | None = None,
    decimals: int | None = None,
    floats: bool = False,
    paper: PaperName = None,
) -> Table:
    """The states at some `times`, which are given as the values of a table are. Angles are in degrees.

    The `start`, at t = 0, has x, y, z, vx, vy and vz; or a, e, i, raan, argp and M, which may be `mean` elements.
    Without a `body`, whose units are km and seconds, it also has mu, alpha, J2 and any of J3, J4 and so on.
    The `model` is "intermediary", "primed", "j2", "zonal", or "brouwer" to some `order`.
    The `coordinates` are "cartesian", "polar-nodal", "elements" or "mean".
    """
    setting, rounding = Setting(paper, start, body, degree, order=order, mean=mean), Digits(digits, decimals, floats)
    setting.add("t", times)
    return _table(
        _native.orbit(setting, word("model", model), word("coordinates", coordinates), rounding), paper, rounding
    )
