"""Expression trees, and their text in apsidal's language."""

import ast
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

OPERATORS = ("+", "-", "*", "/", "^")
# For each comparison, the signs of the difference at which it holds.
COMPARISONS = {"<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}
SPELLINGS = dict(
    zip(["Add", "Sub", "Mult", "Div", "Pow", "Lt", "LtE", "Gt", "GtE"], [*OPERATORS, *COMPARISONS], strict=True)
)


@dataclass(frozen=True)
class Tree:
    """An operator or function with its arguments; with none, a literal, a symbol or `pi`."""

    head: str
    arguments: tuple["Tree", ...] = ()
    exact: Fraction | None = None
    """The value, where the construction gives one that no enclosure could settle."""
    closed: "Tree | None" = None
    """A closed form with the same value and the same domain, for the oracle to take instead."""

    def has(self, symbol: str) -> bool:
        return self.head == symbol or any(argument.has(symbol) for argument in self.arguments)

    def __str__(self) -> str:
        if not self.arguments:
            return f"({self.head})" if self.head.startswith("-") or "/" in self.head else self.head
        if self.head in OPERATORS:
            return f"({self.arguments[0]}{self.head}{self.arguments[1]})"
        if self.head in COMPARISONS:
            return f"{self.arguments[0]} {self.head} {self.arguments[1]}"
        return f"{self.head}({', '.join(map(str, self.arguments))})"


def call(head: str, *arguments: Tree | Fraction | int | str) -> Tree:
    """The tree of `head` applied to trees or to leaves."""
    return Tree(head, tuple(part if isinstance(part, Tree) else Tree(str(part)) for part in arguments))


def formula(text: str, **parts: Tree) -> Tree:
    """The tree of `text`, whose literals are integers, with `parts` in place of the symbols that name them."""

    def built(node: ast.expr) -> Tree:
        match node:
            case ast.Name(name):
                return parts.get(name, Tree(name))
            case ast.Constant(int(value)):
                return Tree(str(value))
            case ast.UnaryOp(ast.USub(), operand):
                return call("-", 0, built(operand))
            case ast.BinOp(left, operator, right) | ast.Compare(left, [operator], [right]):
                return call(SPELLINGS[type(operator).__name__], built(left), built(right))
            case ast.Call(ast.Name(name), arguments):
                return call(name.removesuffix("_"), *map(built, arguments))
        raise ValueError(f"{ast.unparse(node)} cannot be part of a formula")

    return built(parsed(text))


@cache
def parsed(text: str) -> ast.expr:
    return ast.parse(text.replace("^", "**").replace("if(", "if_("), mode="eval").body
