"""Random expressions, aimed at the places where an evaluator goes wrong."""

from dataclasses import replace
from fractions import Fraction
from random import Random

from oracle import RATIONAL_POINTS
from rules import DEFINITIONS
from tree import COMPARISONS, Tree, call, formula

FUNCTIONS = ["sqrt", "abs", *RATIONAL_POINTS]
EXPONENTS = ["0", "2", "3", "5", "-1", "-2", "-3", "17", "1/2", "-1/2", "3/2", "1/3", "-2/3", "5/7"]
FURTHER = ["sign", "floor", *(name for name, count in DEFINITIONS if count == 1 and name != "factorial")]

# Integrands in t, and their integrals from a to b, which are undefined where the integrand is anywhere in the range.
INTEGRALS = [
    ("t^3 - c*t", "(b^4 - a^4)/4 - c*(b^2 - a^2)/2"),
    ("1/(t - c)", "log((b - c)/(a - c))"),
    ("1/(t - c)^2", "1/(a - c) - 1/(b - c) + 0*log((b - c)/(a - c))"),
    ("1/(t^2 + 1)", "atan(b) - atan(a)"),
    ("sqrt(t - c)", "2*(sqrt(b - c)^3 - sqrt(a - c)^3)/3"),
    ("1/sqrt(1 - t^2)", "asin(b) - asin(a) + 0*atanh(a)*atanh(b)"),
    ("ln(t)", "b*log(b) - a*log(a) - (b - a)"),
    ("t*exp(-t^2)", "(exp(-a^2) - exp(-b^2))/2"),
    ("cos(t + c)", "sin(b + c) - sin(a + c)"),
    ("abs(t - c)", "((b - c)*abs(b - c) - (a - c)*abs(a - c))/2"),
    ("sign(t - c)", "abs(b - c) - abs(a - c)"),
    ("if(t < c, 1, t)", "min(b, c) - min(a, c) + (max(b, c)^2 - max(a, c)^2)/2"),
    ("besselj(1, t)", "besselj(0, a) - besselj(0, b)"),
    ("1/sqrt(1 + c^2*sin(t)^2)", "ellipf(b, -c^2) - ellipf(a, -c^2)"),
]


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

    def moderate(self) -> Tree:
        """An argument that is seldom extreme, and often at or next to an integer, where the poles and edges are."""
        random = self.random
        match random.randrange(8):
            case 0:
                return self.leaf()
            case 1 | 2:
                return Tree(
                    str(random.choice([-7, -2, -1, -1, 0, 0, 1, 1, 1, 2, 20]) + random.randrange(2) * self.tiny())
                )
            case 3:
                return call(random.choice(["sin", "atan"]), self.leaf())
            case _:
                return Tree(f"{random.uniform(-1, 1) * random.choice([1, 1, 4, 40]):.{random.choice([1, 3, 17])}f}")

    def further(self, u: Tree) -> Tree:
        """One of the further elementary functions, of `u`."""
        random = self.random
        if random.random() < 0.75:
            return call(random.choice(FURTHER), u)
        return call(random.choice(["hypot", "pow", "min", "max"]), *random.sample([u, self.moderate()], 2))

    def special(self, u: Tree) -> Tree:
        """A special function of `u`."""
        random = self.random
        n = random.choice([-1, 0, 0, 1, 1, 2, 2, 3, 4, 5, 8, 13, 40])
        match random.randrange(10):
            case 0:
                return call(random.choice(["gamma", "factorial"]), u)
            case 1:
                return call("polygamma", n, u)
            case 2:
                return call("binomial", u, min(n, 13))
            case 3:
                return call("legendre", n, *random.choice([[], [random.randint(0, 4)], [n]]), u)
            case 4 | 5 | 6:
                return call(random.choice(["besselj", "besseli"]), random.choice([-1, 1]) * n, u)
            case 7:
                return call(random.choice(["ellipk", "ellipe"]), u)
            case _:
                return call(random.choice(["ellipf", "ellipe"]), *random.sample([u, self.moderate()], 2))

    def cases(self) -> Tree:
        """An `if`, often at or next to the border of its condition."""
        random = self.random
        left = self.leaf()
        right = random.choice([self.leaf(), left, call("+", left, self.tiny())])
        return call("if", call(random.choice(list(COMPARISONS)), left, right), self.tree(1), self.tree(1))

    def finite(self) -> Tree:
        """A sum or a product, which may be empty."""
        random = self.random
        inner = call(random.choice("+-*/^"), self.moderate(), "k")
        body = random.choice([inner, call(random.choice(FUNCTIONS), inner), self.further(inner)])
        first = random.randint(-3, 4)
        return call(random.choice(["sum", "product"]), body, "k", first, first + random.randint(-2, 8))

    def derivative(self) -> Tree:
        random = self.random
        inner = random.choice([Tree("t"), Tree("t"), call("*", self.fraction(), "t"), call("exp", "t")])
        body = random.choice([self.further, self.special, self.special])(inner)
        if random.random() < 0.3:
            body = call(random.choice("+*/"), body, call(random.choice(FUNCTIONS), "t"))
        return call("subs", call("diff", body, "t", random.choice([0, 1, 1, 1, 2, 2, 3])), "t", self.moderate())

    def integral(self) -> Tree:
        parts = {name: self.moderate() for name in "abc"}
        integrand, closed = self.random.choice(INTEGRALS)
        return replace(formula(f"integral({integrand}, t, a, b)", **parts), closed=formula(closed, **parts))

    def advanced(self) -> Tree:
        random = self.random
        match random.randrange(20):
            case 0:
                return self.integral()
            case 1:
                return self.finite()
            case 2 | 3:
                return self.cases()
            case 4 | 5 | 6:
                return self.derivative()
            case 7:
                return self.further(self.special(self.moderate()))
            case 8 | 9 | 10 | 11 | 12:
                return self.special(random.choice([self.moderate(), self.moderate(), self.leaf()]))
            case _:
                return self.further(self.tree(random.randrange(3)))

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
            case 3 | 4 | 5:
                return self.advanced()
            case _:
                return self.tree(random.randint(1, 3))
