"""SymPy's expressions in apsidal's language. What would not mean the same there is refused."""

import sys
from functools import cached_property
from typing import Any

from ._native import Error, Paper
from ._numbers import spelt

SAME = (  # noqa: SIM905
    "exp log sin cos tan cot sec csc sinh cosh tanh coth sech csch asin acos atan atan2 asinh acosh atanh "
    "sign floor gamma factorial binomial polygamma besselj besseli legendre"
).split()
RENAMED = {name: name for name in SAME} | {
    "Abs": "abs",
    "Min": "min",
    "Max": "max",
    "factorial2": "double_factorial",
    "elliptic_k": "ellipk",
    "elliptic_e": "ellipe",
    "elliptic_f": "ellipf",
}
# These are another function of the reciprocal.
INVERSES = {"asec": "acos", "acsc": "asin", "acoth": "atanh", "asech": "acosh", "acsch": "asinh"}
# How many of the first arguments must be integers here, and whether they may be negative.
ORDERS = {
    "besselj": (1, True),
    "besseli": (1, True),
    "legendre": (1, False),
    "assoc_legendre": (2, False),
    "polygamma": (1, False),
    "factorial2": (1, False),
}
CONSTANTS = {"Pi": "pi", "Exp1": "exp(1)", "GoldenRatio": "((1 + sqrt(5))/2)"}
SIGNS = {"zero": "=", "positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<=", "nonzero": "!="}
KINDS = {"integer": "integer({})", "even": "integer({}/2)", "odd": "integer(({} + 1)/2)"}
FACTS = {sign: f"{{}} {mark} 0" for sign, mark in SIGNS.items()} | KINDS
# Brackets inside one another that the language allows.
DEEPEST = 200


def carried(symbol: Any) -> list[str]:
    """Its strongest sign, and its kinds."""
    signs, kinds = ([fact for fact in facts if getattr(symbol, f"is_{fact}")] for facts in (SIGNS, KINDS))
    return signs[:1] + kinds


class Translator:
    """It remembers the symbols that it meets. Each text that it gives can be an operand as it stands."""

    def __init__(self, paper: Paper) -> None:
        self.paper = paper
        self.symbols: dict[str, Any] = {}
        self.free: set[Any] = set()
        self.depth = 0

    @cached_property
    def functions(self) -> set[str]:
        return set(self.paper.functions())

    @staticmethod
    def takes(value: object) -> bool:
        sympy = sys.modules.get("sympy")
        return sympy is not None and isinstance(value, (sympy.Basic, sympy.MatrixBase))

    def formula(self, whole: Any) -> str:
        self.free |= whole.free_symbols
        return self.text(whole)

    def condition(self, test: Any) -> str:
        if type(test).__name__ == "And":
            return " and ".join(map(self.condition, test.args))
        if type(test).__name__ in ("BooleanTrue", "BooleanFalse"):
            raise Error(f"SymPy has already taken this relation for {test}; make it with evaluate=False")
        if not getattr(test, "is_Relational", False):
            raise Error(f"{test} is not an equation or an inequality")
        return f"{self.formula(test.lhs)} {test.rel_op} {self.formula(test.rhs)}"

    def claim(self, claim: Any) -> str:
        for left, right in [claim.args, claim.args[::-1]] if getattr(claim, "is_Equality", False) else []:
            rest = right.getO() if hasattr(right, "getO") else None
            if rest is not None and len(rest.variables) == 1:
                size = self.text(rest.expr.as_coeff_Mul()[1])
                where = f"{self.formula(rest.variables[0])} -> {self.end(rest.point[0])}"
                return f"{self.formula(left)} = {self.formula(right.removeO())} + O({size}) as {where}"
        return self.condition(claim)

    def constraints(self) -> dict[str, list[str]]:
        """What each free symbol carries, by its name."""
        found = {}
        for name, symbol in self.symbols.items():
            facts = [FACTS[fact].format(name) for fact in carried(symbol)]
            if facts and symbol in self.free:
                found[name] = facts
        return found

    def assumptions(self) -> list[str]:
        return [fact for facts in self.constraints().values() for fact in facts]

    def end(self, value: Any) -> str:
        """A bound or a point, which alone may be infinite."""
        return {"Infinity": "inf", "NegativeInfinity": "-inf"}.get(type(value).__name__) or self.text(value)

    def symbol(self, symbol: Any) -> str:
        name = self.paper.symbol(f"dummy_{symbol.dummy_index}" if symbol.is_Dummy else symbol.name)
        if name is None or name == "inf":
            raise Error(f"`{symbol}` cannot be the name of a symbol here; give it another")
        if symbol.is_real is False or (symbol.is_complex and not symbol.is_real):
            raise Error(f"`{symbol}` is not real, and apsidal's symbols are")
        kept = sys.modules["sympy"].Symbol(name, real=True, **dict.fromkeys(carried(symbol), True)).assumptions0
        if lost := sorted(f"{fact}={holds}" for fact, holds in symbol.assumptions0.items() - kept.items()):
            raise Error(f"apsidal cannot assume of `{symbol}` that {', '.join(lost)}")
        if self.symbols.setdefault(name, symbol) != symbol:
            raise Error(f"two different SymPy symbols are both called `{name}`")
        return name

    def call(self, name: str, *arguments: str) -> str:
        if name in self.functions:
            raise Error(f"the paper has its own `{name}`, which is not SymPy's")
        return f"{name}({', '.join(arguments)})"

    def text(self, part: Any) -> str:
        self.depth += 1
        try:
            if self.depth > DEEPEST:
                raise Error(f"the expression is past the limit of {DEEPEST} brackets inside one another")
            return self.atom(part) if getattr(part, "is_Atom", False) else self.compound(part)
        finally:
            self.depth -= 1

    def atom(self, atom: Any) -> str:
        kind = type(atom).__name__
        if atom.is_Symbol:
            return self.symbol(atom)
        if atom.is_Rational or atom.is_Float:
            text = str(spelt(atom))
            return f"({text})" if "/" in text or text.startswith("-") else text
        if kind == "ImaginaryUnit":
            raise Error("the expression has the imaginary unit, and apsidal's numbers are real")
        if kind in ("Infinity", "NegativeInfinity"):
            raise Error("`oo` can only be the end of an integral, or the point of a limit or a series")
        if kind == "EulerGamma":
            return f"(-{self.call('polygamma', '0', '1')})"
        if kind not in CONSTANTS:
            raise Error(f"apsidal has nothing for SymPy's `{atom}`")
        return CONSTANTS[kind]

    def compound(self, part: Any) -> str:
        sympy, kind = sys.modules["sympy"], type(part).__name__
        if isinstance(part, sympy.MatrixBase):
            rows = [", ".join(map(self.text, row)) for row in part.tolist()]
            return f"[{', '.join(rows if part.cols == 1 else [f'[{row}]' for row in rows])}]"
        if isinstance(part, sympy.core.function.AppliedUndef) and kind in self.functions:
            return f"{kind}({', '.join(map(self.text, part.args))})"
        # A function of the user's may have the name of one of SymPy's.
        if type(part) is not getattr(sympy, kind, type(part) if part.is_Relational else None):
            raise Error(f"apsidal has no function `{kind}`")
        if kind in ("Derivative", "Integral", "Sum", "Product", "Limit", "Subs", "Piecewise"):
            return self.calculus(kind, part)
        if kind not in ("Add", "Mul", "Pow", "acot", "ceiling", "Mod", "assoc_legendre", *RENAMED, *INVERSES):
            raise Error(f"apsidal has nothing for SymPy's `{kind}`")
        count, may_be_negative = ORDERS.get(kind, (0, True))
        for order in part.args[:count]:
            if not order.is_integer or not (may_be_negative or order.is_nonnegative):
                facts = "integer=True" + ("" if may_be_negative else ", nonnegative=True")
                raise Error(f"`{kind}` is SymPy's only if `{order}` is known to have {facts}")
        parts = [self.text(argument) for argument in part.args]
        match kind, parts:
            case "Add" | "Mul" | "Pow", _:
                return f"({dict(Add=' + ', Mul='*', Pow='^')[kind].join(parts)})"  # noqa: C408
            case "log", [x, base]:
                return f"(log({x})/log({base}))"
            case "acot", [x]:
                return self.call("if", f"{x} = 0", "pi/2", f"atan(1/{x})")
            case "ceiling", [x]:
                return f"(-{self.call('floor', f'-{x}')})"
            case "Mod", [x, y]:
                return f"({x} - {y}*{self.call('floor', f'{x}/{y}')})"
            case "assoc_legendre", [_, m, _]:
                return f"((-1)^{m}*{self.call('legendre', *parts)})"
            case _, [x] if kind in INVERSES:
                return self.call(INVERSES[kind], f"1/{x}")
        return self.call(RENAMED[kind], *parts)

    def calculus(self, kind: str, part: Any) -> str:
        if kind == "Piecewise":
            text = "(0/0)"
            for value, test in reversed(part.args):
                free, chosen = set(self.free), self.text(value)
                for one in test.args if type(test).__name__ == "Or" else [test]:
                    is_always = type(one).__name__ == "BooleanTrue"
                    text = chosen if is_always else self.call("if", self.condition(one), chosen, text)
                self.free = free
            return text
        text = self.text(part.args[0])
        if kind == "Limit":
            x, point, side = self.text(part.args[1]), self.end(part.args[2]), str(part.args[3])
            if side != "+-" and point not in ("inf", "-inf"):
                # A limit is over the points at which its function is defined, and this keeps one side.
                text = f"{text} + 0*sqrt({f'{x} - {point}' if side == '+' else f'{point} - {x}'})"
            return self.call("limit", text, x, point)
        if kind == "Subs":
            if len(part.variables) > 1 and part.point.has(*part.variables):
                raise Error(f"the order of the substitutions in {part} matters; make them one at a time")
            pairs = zip(part.variables, part.point, strict=True)
            return self.call("subs", text, *(self.text(one) for pair in pairs for one in pair))
        for limits in part.args[1:]:
            if kind == "Derivative":
                text = self.call("diff", text, *map(self.text, limits))
            elif len(limits) != 3:
                raise Error(f"{part} needs both of its ends")
            elif kind == "Integral":
                text = self.call("integral", text, self.text(limits[0]), *map(self.end, limits[1:]))
            else:
                text = self.fold(kind.lower(), text, limits)
        return text

    def fold(self, name: str, body: str, limits: Any) -> str:
        n, first, last = self.text(limits[0]), self.end(limits[1]), self.end(limits[2])
        if not all(end.is_integer or end.is_infinite for end in limits[1:]):
            raise Error(f"a {name} is SymPy's only if its ends {limits[1:]} are known to have integer=True")
        text = self.call(name, body, n, first, last)
        if (limits[2] - limits[1] + 1).is_extended_nonnegative:
            return text
        # Where the ends are the wrong way round, SymPy takes away the terms between them.
        return f"({text} {'-' if name == 'sum' else '/'} {self.call(name, body, n, f'{last} + 1', f'{first} - 1')})"
