"""Random expressions, aimed at the places where an evaluator goes wrong."""

from dataclasses import replace
from fractions import Fraction
from random import Random

from oracle import RATIONAL_POINTS
from tree import Tree, call

FUNCTIONS = ["sqrt", "abs", *RATIONAL_POINTS]
EXPONENTS = ["0", "2", "3", "5", "-1", "-2", "-3", "17", "1/2", "-1/2", "3/2", "1/3", "-2/3", "5/7"]


class Generator:
    """Makes numbers and trees that are hard to round to `digits` digits."""

    def __init__(self, random: Random, digits: int, symbols: list[str]) -> None:
        self.random = random
        self.digits = digits
        self.symbols = symbols

    def fraction(self) -> Fraction:
        return Fraction(self.random.randint(1, 30), self.random.randint(1, 12))

    def tiny(self) -> Fraction:
        places = self.random.choice([3, 8, 15, 17, 30, 33, 60, self.digits, self.digits + 1, self.digits + 12])
        return Fraction(self.random.choice([-1, 1]), 10**places)

    def tie(self) -> str:
        """A number halfway between two roundings, sometimes at a carry."""
        low, high = 10 ** (self.digits - 1), 10**self.digits - 1
        whole = self.random.choice([low, high, self.random.randint(low, high), self.random.randint(low, high)])
        return f"{whole}5e{self.random.randint(-3, 3) - self.digits}"

    def number(self) -> str:
        random = self.random
        minus = random.choice(["", "", "-"])
        match random.randrange(12):
            case 0 | 1:
                return random.choice(["0", "1", "-1", "2", "0.5", "10"])
            case 2:
                return str(random.choice([-1, 0, 1]) + self.tiny())
            case 3:
                return minus + self.tie()
            case 4:
                size = random.choice([5, 20, 100, 230, 271, 308, 324, 400]) * random.choice([-1, -1, 1])
                return f"{minus}{random.randint(1, 99)}e{size}"
            case 5:
                return minus + random.choice(["1.5707963267948966", "3.14159265358979323846264338328", "355", "709.78"])
            case 6 | 7:
                return minus + str(self.fraction())
            case _:
                return f"{minus}{random.uniform(0, random.choice([1, 1, 4, 50])):.{random.choice([2, 6, 17])}f}"

    def disguised(self, value: Fraction) -> Tree:
        """A tree whose value is exactly `value`, by dependent radicals or by an identity."""
        a, b = self.fraction(), self.fraction()
        root_a, root_b = call("sqrt", a), call("sqrt", b)
        match self.random.randrange(9):
            case 0:
                sides = call("*", root_a, root_b), call("sqrt", a * b)
            case 1:
                sides = call("+", root_a, root_b), call("sqrt", call("+", a + b, call("sqrt", 4 * a * b)))
            case 2:
                sides = call("/", a - b, call("+", root_a, root_b)), call("-", root_a, root_b)
            case 3:
                sides = call("*", call("^", a, "1/3"), call("^", a, "1/6")), root_a
            case 4:
                sides = call("+", call("log", a), call("log", b)), call("log", a * b)
            case 5:
                sides = call("^", call("sin", a), 2), call("-", 1, call("^", call("cos", a), 2))
            case 6:
                sides = call("+", call("atan", a), call("atan", 1 / a)), call("/", "pi", 2)
            case 7:
                sides = call("exp", call("asinh", a)), call("+", a, call("sqrt", a * a + 1))
            case _:
                sides = call("cos", call("*", "pi", 2 * self.random.randint(-9, 9) + Fraction(1, 3))), Tree("1/2")
        return replace(call("+", call("-", *sides), value), exact=value)

    def leaf(self) -> Tree:
        random = self.random
        if self.symbols and random.random() < 0.65:
            return Tree(random.choice(self.symbols))
        match random.randrange(12):
            case 0:
                return Tree("pi")
            case 1:
                return self.disguised(random.choice([-1, 0, 0, 1, 2]) + random.choice([0, 0, 1]) * self.tiny())
            case 2:
                return call("+", call("*", "pi", Fraction(random.randint(-8, 8), 2)), self.tiny())
            case _:
                return Tree(self.number())

    def tree(self, depth: int) -> Tree:
        random = self.random
        if depth == 0:
            return self.leaf()
        first = self.tree(random.choice([depth - 1, random.randrange(depth)]))
        match random.randrange(12):
            case 0 | 1 | 2 | 3:
                return call(random.choice("+-*/"), first, self.tree(random.randrange(depth)))
            case 4:
                return call("^", first, random.choice(EXPONENTS))
            case 5:
                return call(random.choice(["^", "atan2", "atan2"]), first, self.tree(random.randrange(depth)))
            case _:
                return call(random.choice(FUNCTIONS), first)

    def expression(self) -> Tree:
        random = self.random
        match random.randrange(20):
            case 0:
                return self.disguised(Fraction(self.tie()))
            case 1:
                nudge = call("*", self.tiny() / 10**self.digits, self.tree(1))
                return call("+", self.tie(), nudge)
            case 2:
                name, at = random.choice(FUNCTIONS), self.leaf()
                return call("-", call(name, call("+", at, self.tiny())), call(name, at))
            case _:
                return self.tree(random.randint(1, 3))
