"""Calls the user's function at the points of a check, and writes down what it answers."""

import functools
import inspect
import numbers
from collections.abc import Callable, Mapping
from collections.abc import Set as AbstractSet
from inspect import Parameter
from typing import Any

from ._native import Error, Paper
from ._numbers import is_masked, spelt
from ._setting import is_many

Function = Callable[..., Any]


def _parameters(function: Function) -> list[Parameter]:
    """Those that are not already bound."""
    if isinstance(getattr(function, "nin", None), int):  # A NumPy ufunc, whose next parameter is its output.
        return [Parameter(f"argument{k}", Parameter.POSITIONAL_ONLY) for k in range(function.nin)]  # type: ignore[attr-defined]
    try:
        parameters = inspect.signature(getattr(function, "pyfunc", function)).parameters.values()
    except (TypeError, ValueError):
        return [Parameter("arguments", Parameter.VAR_POSITIONAL)]
    bound = function.keywords if isinstance(function, functools.partial) else {}
    return [parameter for parameter in parameters if parameter.name not in bound]


class Call:
    """A parameter that is named for a symbol gets it. The others get the other symbols in order, or those that vary."""

    def __init__(self, function: Function, symbols: list[str], varying: list[str], paper: Paper) -> None:
        parameters = _parameters(function)
        kinds = {parameter.kind for parameter in parameters}
        plain = [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
        given = {p.name: symbol for p in plain if (symbol := paper.symbol(p.name)) and symbol in symbols}
        places = [p for p in plain if p.name not in given and p.kind != p.KEYWORD_ONLY]
        needed = sum(p.default is p.empty for p in places)
        rest = [symbol for symbol in symbols if symbol not in given.values()]
        if len(rest) != needed and (places or not kinds & {Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD}):
            rest = [symbol for symbol in rest if symbol in varying]
        given.update(zip((p.name for p in places), rest, strict=False))
        self.function, self.positional, self.named, has_gap = function, list[str](), dict[str, str](), False
        for p in plain:
            if p.name not in given:
                has_gap = True
            elif has_gap or p.kind == p.KEYWORD_ONLY:
                self.named[p.name] = given[p.name]
            else:
                self.positional.append(given[p.name])
        extra = rest[len(places) :]
        if Parameter.VAR_POSITIONAL in kinds:
            self.positional += extra
        elif Parameter.VAR_KEYWORD in kinds:
            self.named.update(zip(extra, extra, strict=True))
        is_short = any(p.default is p.empty and p.name not in given for p in plain)
        if is_short or not set(extra) <= {*self.positional, *self.named.values()}:
            takes = ", ".join(map(str, parameters))
            raise Error(f"the function takes ({takes}), but the symbols are ({', '.join(symbols)})")

    def __call__(self, values: Mapping[str, Any]) -> Any:
        named = {name: values[symbol] for name, symbol in self.named.items()}
        return self.function(*(values[symbol] for symbol in self.positional), **named)

    def __str__(self) -> str:
        named = (f"{name}={symbol}" for name, symbol in self.named.items())
        return f"{getattr(self.function, '__name__', 'the function')}({', '.join([*self.positional, *named])})"


def components(answer: Any, shape: tuple[int, int]) -> list[Any]:
    """The numbers of a list, or of a list of rows that has the formula's `shape`."""
    if isinstance(answer, (Mapping, AbstractSet)):
        raise Error(f"the function gave a {type(answer).__name__}, which is not a number or a sequence of them")
    if not is_many(answer):
        return [answer]
    parts = answer.tolist() if hasattr(answer, "A1") else answer  # The rows of numpy.matrix are matrices.
    rows = [list(row) if is_many(row) else [row] for row in parts]
    if len(rows) > 1 and any(len(row) > 1 for row in rows) and [len(row) for row in rows] != [shape[1]] * shape[0]:
        raise Error(f"the function gave {len(rows)} rows, but the formula has the shape {shape}")
    return [number for row in rows for number in row]


def by_points(answer: Any, count: int) -> list[Any]:
    """Takes apart one array, or one for each component, or one with a row for each point."""
    import numpy

    def filled(part: Any) -> Any:
        if isinstance(part, (list, tuple)) and any(map(is_many, part)):
            # A component that is constant may be a plain number.
            return [filled(one) if is_many(one) else [one] * count for one in part]
        return numpy.ma.filled(part.astype(float), numpy.nan) if is_masked(part) else part

    try:
        array = numpy.asarray(filled(answer))
    except ValueError:
        raise Error("the function gave arrays of different shapes") from None
    if array.ndim == 0:
        return [array[()]] * count
    if count not in (array.shape[0], array.shape[-1]):
        raise Error(f"the function gave an array of shape {array.shape} for {count} points")
    return list(numpy.moveaxis(array, -1, 0) if array.shape[-1] == count else array)


def is_double(number: Any) -> bool:
    return isinstance(number, float) or (isinstance(number, numbers.Real) and getattr(number, "itemsize", 8) < 8)


def written(number: Any, in_full: bool) -> str:
    """A double has its shortest text, unless all the numbers are to be taken as they are written."""
    if is_double(number) and not in_full:
        return repr(float(number))
    text = number if isinstance(number, str) else spelt(number)
    if text is None:
        raise Error(f"the function gave {number!r:.80}, which is not a real number")
    return text
