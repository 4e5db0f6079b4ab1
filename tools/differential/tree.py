"""Expression trees, and their text in apsidal's language."""

from dataclasses import dataclass
from fractions import Fraction

OPERATORS = ("+", "-", "*", "/", "^")


@dataclass(frozen=True)
class Tree:
    """An operator or function with its arguments; with none, a literal, a symbol or `pi`."""

    head: str
    arguments: tuple["Tree", ...] = ()
    exact: Fraction | None = None
    """The value, where the construction gives one that no enclosure could settle."""

    def __str__(self) -> str:
        if not self.arguments:
            return f"({self.head})" if self.head.startswith("-") or "/" in self.head else self.head
        if self.head in OPERATORS:
            return f"({self.arguments[0]}{self.head}{self.arguments[1]})"
        return f"{self.head}({', '.join(map(str, self.arguments))})"


def call(head: str, *arguments: Tree | Fraction | int | str) -> Tree:
    """The tree of `head` applied to trees or to leaves."""
    return Tree(head, tuple(part if isinstance(part, Tree) else Tree(str(part)) for part in arguments))
