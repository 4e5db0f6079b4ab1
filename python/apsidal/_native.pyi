from os import PathLike
from typing import Generic, TypeAlias, TypedDict, TypeVar, final, type_check_only

from ._checks import Against, Rule
from ._outcome import Status
from ._setting import Digits, Setting

__all__ = [
    "VERSION",
    "Check",
    "DomainError",
    "Error",
    "Paper",
    "Sample",
    "Undecided",
    "check_orbit",
    "evaluate",
    "main",
    "orbit",
    "series",
    "table",
    "verify",
]

_T = TypeVar("_T")
_Source: TypeAlias = tuple[str, str] | str | PathLike[str]

VERSION: str

class Error(Exception): ...
class DomainError(Error): ...
class Undecided(Error): ...

@type_check_only
class Account(TypedDict):
    status: Status
    text: str
    json: str

@type_check_only
class Components(TypedDict, Generic[_T]):
    parts: list[_T]
    shape: tuple[int, int]
    warning: str | None

@type_check_only
class Expansion(TypedDict):
    text: str
    latex: str
    conditions: list[str]
    terms: list[tuple[str, str, bool]]

@type_check_only
class Sheet(TypedDict):
    csv: str
    undecided: int
    warnings: list[str]

@final
class Paper:
    def __new__(cls, name: str | None) -> Paper: ...
    def warnings(self) -> list[str]: ...
    def functions(self) -> list[str]: ...
    def symbol(self, text: str) -> str | None: ...

@final
class Sample:
    def symbols(self) -> list[str]: ...
    def floats(self) -> list[list[float]]: ...
    def texts(self) -> list[list[str]]: ...

@final
class Check:
    @property
    def shape(self) -> tuple[int, int]: ...
    def __new__(cls, setting: Setting, text: str, rule: Rule, modulo: str | None) -> Check: ...
    def sample(self, points: int, seed: int) -> Sample: ...
    def answers(
        self, name: str, sample: Sample, answers: list[list[str]], results: str | None
    ) -> tuple[Account, list[str]]: ...
    def file(self, source: _Source, column: str | None) -> tuple[Account, list[str]]: ...

def check_orbit(setting: Setting, source: _Source, rule: Rule, against: Against) -> tuple[Account, list[str]]: ...
def evaluate(setting: Setting, text: str, digits: Digits) -> Components[str]: ...
def main(words: list[str]) -> int: ...
def orbit(setting: Setting, name: str, coordinates: str, digits: Digits) -> Sheet: ...
def series(
    setting: Setting, text: str, variable: str, point: str, order: int, assume: list[str]
) -> Components[Expansion]: ...
def table(setting: Setting, texts: list[str], digits: Digits) -> Sheet: ...
def verify(setting: Setting, claim: str | None, assume: list[str]) -> tuple[Account, list[tuple[Status, str]]]: ...
