"""Calls the user's function at the points of a check, and writes down what it answers."""

import inspect
import numbers
from collections.abc import Callable
from typing import Any

from ._native import Error
from ._numbers import spelt
from ._setting import is_many

Function = Callable[..., Any]


def arguments(function: Function, columns: dict[str, list[Any]]) -> tuple[list[str], bool]:
    """The symbols that the function is given, and whether by their names."""
    symbols = list(columns)
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return symbols, False
    parameters = signature.parameters.values()
    named = [p.name for p in parameters if p.name in symbols and p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
    varying = [name for name, column in columns.items() if len(set(column)) > 1]
    is_named = set(varying) <= set(named) and named
    for names, by_name in [*([(named, True)] if is_named else []), (symbols, False), (varying, False)]:
        try:
            signature.bind(**dict.fromkeys(names)) if by_name else signature.bind(*names)
        except TypeError:
            continue
        return names, by_name
    raise Error(f"the function takes {signature}, but the symbols are ({', '.join(symbols)})")


def flattened(answer: Any) -> list[Any]:
    if is_many(answer):
        return [number for part in (answer.tolist() if hasattr(answer, "A1") else answer) for number in flattened(part)]
    return [answer[()] if hasattr(answer, "__len__") and getattr(answer, "shape", None) == () else answer]


def on_arrays(call: Callable[[list[Any]], Any], columns: list[list[Any]], count: int, dtype: str) -> list[list[Any]]:
    """An answer has one array, or one for each component; or a row for each point."""
    import numpy

    answer = call([numpy.array(column, dtype=dtype) for column in columns])
    if isinstance(answer, (list, tuple)) and any(map(is_many, answer)):
        # A component that is constant may be a plain number.
        answer = [part if is_many(part) else [part] * count for part in answer]
    try:
        array = numpy.asarray(answer)
    except ValueError:
        raise Error("the function gave arrays of different shapes") from None
    if array.ndim > 0 and array.shape[-1] == count:
        return [list(row) for row in array.reshape(-1, count).T]
    if array.ndim > 0 and array.shape[0] == count:
        return [list(row) for row in array.reshape(count, -1)]
    if array.ndim == 0:
        return [[array[()]]] * count
    raise Error(f"the function gave an array of shape {array.shape} for {count} points")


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
