"""What the calls have in common: a paper, values, and a rounding."""

import os
import sys
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from . import _native
from ._native import Error
from ._numbers import finite, spelt, whole
from ._sympy import Translator

# Text, a number or a SymPy expression. SymPy need not be installed, so its types are not named.
Formula: TypeAlias = Any
Values: TypeAlias = Mapping[Any, Any]
PaperName: TypeAlias = str | os.PathLike[str] | None
Model: TypeAlias = Literal["intermediary", "primed", "j2", "zonal", "brouwer"]
Precision: TypeAlias = Literal["f64", "f32", "exact"]


def warn(messages: Iterable[str | None]) -> None:
    """Warns at the first line outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message in filter(None, messages):
        warnings.warn(message, stacklevel=level)


def word(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise Error(f"{name} must be a string, not {type(value).__name__}")
    try:
        value.encode()
    except UnicodeError:
        raise Error(f"{name} is not valid Unicode: {value!r:.80}") from None
    return value


def optional_word(name: str, value: object) -> str | None:
    return None if value is None else word(name, value)


def is_many(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes)) and getattr(value, "ndim", 1) > 0


def listed(value: Any) -> list[Any]:
    return list(value) if is_many(value) else [value]


class Setting:
    def __init__(
        self,
        paper: PaperName = None,
        values: Values | None = None,
        body: str | None = None,
        degree: int | None = None,
        work: int = 3,
        order: int = 1,
        mean: bool = False,
    ) -> None:
        # A path object is never the name of a shipped paper.
        name = os.path.join(os.curdir, paper) if isinstance(paper, os.PathLike) else paper
        self.paper = _native.Paper(optional_word("paper", name))
        warn(self.paper.warnings())
        self.sympy = Translator(self.paper)
        if values is not None and not hasattr(values, "items"):
            raise Error(f"the values must be a mapping such as {{'k': 1}}, not {type(values).__name__}")
        self.values: list[str] = []
        for symbol, value in () if values is None else values.items():
            self.add(symbol, value)
        self.body = optional_word("body", body)
        self.degree = None if degree is None else whole("degree", degree)
        self.work, self.order, self.mean = whole("work", work, 1), whole("order", order), bool(mean)

    def formula(self, value: Formula, depth: int = 0) -> str:
        """Text, a number, a SymPy expression, or a list of them for a vector."""
        if isinstance(value, str):
            return word("a formula", value)
        if self.sympy.takes(value):
            return self.sympy.formula(value)
        if is_many(value) and depth < 2:
            return f"[{', '.join(self.formula(part, depth + 1) for part in value)}]"
        text = spelt(value)
        if text is None:
            raise Error(f"{value!r:.80} is not a formula or a real number")
        return finite(text)

    def add(self, symbol: Any, value: Any) -> None:
        """A tuple is a range, and any other collection a list."""
        if isinstance(value, tuple):
            if len(value) < 2 or len(value) > 4 or (len(value) == 4 and str(value[3]) != "log"):
                raise Error(f"the range of {symbol} must be (first, last), with any count and 'log' after them")
            count = [part if isinstance(part, str) else str(whole("a count", part, 1, 2**63)) for part in value[2:]]
            text = ":".join([f"{self.formula(value[0])} .. {self.formula(value[1])}", *count])
        else:
            text = ",".join(map(self.formula, listed(value)))
        self.values.append(word("a value", f"{self.name(symbol)}={text}"))

    def name(self, symbol: Any) -> str:
        return self.sympy.text(symbol) if self.sympy.takes(symbol) else str(symbol)

    def assumptions(self, assume: Any) -> list[str]:
        """Those given, and those that the SymPy symbols which have been met carry."""
        # SymPy makes True of a relation that follows from what its symbols carry.
        given = [one for one in listed(assume) if one is not None and type(one).__name__ != "BooleanTrue"]
        texts = [self.sympy.condition(one) if self.sympy.takes(one) else word("assume", one) for one in given]
        return texts + self.sympy.assumptions()


@dataclass
class Digits:
    digits: int | None
    decimals: int | None
    floats: bool = False

    def __post_init__(self) -> None:
        self.digits = None if self.digits is None else whole("digits", self.digits)
        self.decimals = None if self.decimals is None else whole("decimals", self.decimals)
        self.floats = bool(self.floats)
