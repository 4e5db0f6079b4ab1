"""Tables and orbits."""

from __future__ import annotations

import csv
import re
from decimal import Context, Decimal, InvalidOperation
from fractions import Fraction
from typing import Any, Literal

from . import _native
from ._numbers import fraction
from ._setting import Digits, Formula, Model, PaperName, Setting, Values, warn, word

# Whatever the user's context is, text that is no number raises. Reading never rounds.
STRICT = Context(traps=[InvalidOperation])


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


def _cell(text: str, paper: PaperName, digits: Digits) -> Decimal | Fraction:
    if text in ("", "undecided"):
        return Decimal("NaN")
    if re.fullmatch(r"-?\d+/\d+", text):
        return fraction(text)
    try:
        return Decimal(text, STRICT)
    except InvalidOperation:
        # An input such as sqrt(2) stands as it was written.
        return Decimal(_native.evaluate(Setting(paper), text, digits)["parts"][0])


def _column(texts: list[str], paper: PaperName, digits: Digits) -> list[Any]:
    try:
        return list(map(float, texts)) if digits.floats else [Decimal(text, STRICT) for text in texts]
    except (ValueError, InvalidOperation):
        cells = {text: _cell(text, paper, digits) for text in set(texts)}
        return [float(cells[text]) if digits.floats else cells[text] for text in texts]


def _table(sheet: _native.Sheet, paper: PaperName, digits: Digits) -> Table:
    head, _, rows = sheet["csv"].partition("\n")
    headings, found = next(csv.reader([head])), Table()
    # The csv module is slower, and refuses a very long number.
    if '"' in rows:
        cells = [cell for row in csv.reader(rows.splitlines()) for cell in row]
    else:
        cells = rows[:-1].replace("\n", ",").split(",")
    for index, heading in enumerate(headings):
        if cells[index] == "estimated":
            found.estimated = True
        else:
            found[heading] = _column(cells[index :: len(headings)], paper, digits)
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
