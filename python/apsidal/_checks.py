"""Scores a function, a file of results or an ephemeris."""

from __future__ import annotations

import csv
import io
import json
import numbers
import os
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from . import _native
from ._calling import Call, Function, by_points, components, is_double, written
from ._native import Error
from ._numbers import fraction, spelt, whole
from ._outcome import Outcome
from ._setting import Formula, Model, PaperName, Precision, Setting, Values, is_many, listed, optional_word, word


@dataclass(frozen=True, repr=False)
class Report(Outcome):
    """What a check found. It is `ok` if every row passed."""

    passed: int
    failed: int
    undecided: int
    diagnoses: list[str]
    """The causes of failure that the data bear out."""
    details: dict[str, Any]
    """All that the command's JSON has."""


@dataclass
class Rule:
    ulps: str | None
    rel: str | None
    abs: str | None
    printed: bool
    inputs: str
    columns: list[str] | None


@dataclass
class Against:
    model: str
    fit: bool
    epoch: str | None
    units: str | None


def _rule(setting: Setting, bounds: list[Any], printed: bool, inputs: str, columns: Any) -> Rule:
    # A bound is its shortest decimal, so that the report shows it as it was typed.
    ulps, rel, absolute = (
        None if bound is None else repr(float(bound)) if isinstance(bound, float) else setting.formula(bound)
        for bound in bounds
    )
    names = None if columns is None else [word("columns", name) for name in listed(columns)]
    return Rule(ulps, rel, absolute, bool(printed), word("inputs", inputs), names)


def _report(account: _native.Account, diagnoses: list[str]) -> Report:
    details = json.loads(account["json"])
    passed, failed, undecided = (details[key] for key in ("passed", "failed", "undecided"))
    return Report(account["status"], account["text"], passed, failed, undecided, diagnoses, details)


NOT_PRINTED = "only a str or a Decimal has printed places; give abs= or rel= for other numbers"


def _source(data: Any, rule: Rule) -> tuple[str, str] | str:
    """A path, or a name and the text of columns, records or rows."""
    if isinstance(data, (str, os.PathLike)):
        return word("the path", os.fspath(data))
    if not is_many(data):
        raise Error(f"{data!r:.80} is not a function, a path, or the columns or rows of results")
    if fields := getattr(getattr(data, "dtype", None), "names", None):
        data = {name: data[name] for name in fields}
    if isinstance(data, list) and data and all(isinstance(record, Mapping) for record in data):
        data = {name: [record.get(name) for record in data] for name in data[0]}
    if hasattr(data, "items"):
        columns = [([] if rule.columns else [str(name)]) + listed(column) for name, column in data.items()]
        if len(set(map(len, columns))) > 1:
            raise Error("the columns are not all of one length")
        data = zip(*columns, strict=True)
    text = io.StringIO()
    csv.writer(text).writerows([_datum(cell, rule) for cell in listed(row)] for row in data)
    return "the data", word("the data", text.getvalue())


def _datum(cell: Any, rule: Rule) -> str:
    if hasattr(cell, "isoformat"):
        return str(cell.isoformat())
    if is_double(cell) and rule.printed:
        raise Error(NOT_PRINTED)
    if is_double(cell):
        return written(cell, rule.inputs == "exact")
    return "" if cell is None else spelt(cell) or str(cell)


def _answers(
    function: Function,
    sample: _native.Sample,
    setting: Setting,
    integers: set[str],
    inputs: str,
    arrays: bool,
    shape: tuple[int, int],
) -> tuple[Call, list[list[Any]]]:
    is_exact = inputs == "exact"
    points: list[list[Any]] = [list(map(fraction, point)) for point in sample.texts()] if is_exact else sample.floats()
    columns = {name: [point[k] for point in points] for k, name in enumerate(sample.symbols())}
    call = Call(function, list(columns), [name for name in columns if len(set(columns[name])) > 1], setting.paper)
    if arrays:
        import numpy

        dtype = {"f32": "float32", "f64": "float64"}.get(inputs, "object")
        answer = call({name: numpy.array(column, dtype) for name, column in columns.items()})
        return call, [components(one, shape) for one in by_points(answer, len(points))]
    columns.update({name: list(map(int, columns[name])) for name in integers & columns.keys()})
    return call, [components(call({name: one[k] for name, one in columns.items()}), shape) for k in range(len(points))]


def _score(check: _native.Check, name: str, sample: _native.Sample, answers: list[list[Any]], rule: Rule) -> Report:
    every = [number for answer in answers for number in answer]
    if rule.printed and not all(isinstance(number, (str, Decimal)) for number in every):
        raise Error(NOT_PRINTED)
    # Ulps are those of the inputs' format. Any other bound is held against the very numbers that came back.
    has_ulps = rule.ulps is not None or (rule.rel is None and rule.abs is None and not rule.printed)
    in_full = not all(map(is_double, every))
    texts = [[written(number, in_full) for number in answer] for answer in answers]
    return _report(*check.answers(name, sample, texts, None if has_ulps else "exact" if in_full else "f64"))


def check(
    formula: Formula,
    results: Function | Any,
    values: Values | None = None,
    *,
    ulps: Formula = None,
    rel: Formula = None,
    abs: Formula = None,
    printed: bool = False,
    modulo: Formula = None,
    arrays: bool = False,
    points: int = 1000,
    seed: int = 1,
    inputs: Precision = "f64",
    column: str | None = None,
    columns: Any = None,
    paper: PaperName = None,
    body: str | None = None,
    degree: int | None = None,
    work: int = 3,
) -> Report:
    """Scores a function against a formula, at `points` that crowd at the hard places.

    Each of the `values` is a range (first, last), a list or a constant; any other symbol takes its whole domain.
    A parameter of the function that is named for a symbol gets it, and the others follow the order of `values`.
    With `arrays` it is called once, on NumPy arrays. With `inputs` of "exact" it gets Fractions, and of "f32" singles.

    A result passes if it meets any bound given: `ulps` (4 if there is no other), `rel`, `abs`, or its `printed` places.
    In place of a function the `results` may be a path, a mapping of columns, or rows whose `columns` you name.
    """
    given = {} if values is None else values
    if hasattr(given, "items"):
        # An iterator can be read only once.
        given = {key: list(one) if hasattr(one, "__next__") else one for key, one in given.items()}
    setting = Setting(paper, given, body, degree, work)
    rule = _rule(setting, [ulps, rel, abs], printed, inputs, columns)
    native = _native.Check(setting, setting.formula(formula), rule, None if modulo is None else setting.formula(modulo))
    if not callable(results):
        return _report(*native.file(_source(results, rule), optional_word("column", column)))
    named = {str(setting.paper.symbol(setting.name(symbol))): value for symbol, value in given.items()}
    lists = {name: listed(value) for name, value in named.items() if not isinstance(value, tuple)}
    integers = {name for name, points in lists.items() if all(isinstance(one, numbers.Integral) for one in points)}
    for name, facts in setting.sympy.constraints().items():
        if name not in (integers if f"integer({name})" in facts else named) and body is None:
            raise Error(f"SymPy has assumed {', '.join(facts)}; give `{name}` values that meet that")
    sample = native.sample(whole("points", points), whole("seed", seed, 0, 2**64 - 1))
    call, answers = _answers(results, sample, setting, integers, rule.inputs, arrays, native.shape)
    return _score(native, str(call), sample, answers, rule)


def check_orbit(
    ephemeris: Any,
    values: Values | None = None,
    *,
    model: Model,
    body: str | None = None,
    degree: int | None = None,
    order: int = 1,
    mean: bool = False,
    rel: Formula = None,
    abs: Formula = None,
    fit: bool = False,
    epoch: Any = None,
    units: str | None = None,
    inputs: Precision = "f64",
    columns: Any = None,
    paper: PaperName = None,
) -> Report:
    """Scores an ephemeris against a model of `orbit`, within `abs` or `rel` in position; by default a relative 1e-9.

    It is the path of an OEM, STK, GMAT, Horizons, CSV or JSON file, a mapping of columns, or rows whose `columns` you name.
    The `values` give the field, unless a `body` does, and any start, at the `epoch`. The start is otherwise the first row,
    or the best `fit`. `units` such as "m,min" are for columns that state none.
    """
    setting = Setting(paper, values, body, degree, order=order, mean=mean)
    rule = _rule(setting, [None, rel, abs], False, inputs, columns)
    start = None if epoch is None else word("epoch", _datum(epoch, rule))
    against = Against(word("model", model), bool(fit), start, optional_word("units", units))
    return _report(*_native.check_orbit(setting, _source(ephemeris, rule), rule, against))
