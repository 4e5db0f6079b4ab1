"""The derivation of `apsidal secular` for J2, on python-flint's fmpq_mpoly: secular_peer.py ORDER

The method is apsidal's: two averagings at a fixed energy, by generators through half the order, with
y = 1 - Lambda/Theta cut off at the order that is left. Terms are sorted by frequency, so that only
the products that matter are formed. It prints one row `order,term` for each order.

The variables are z = e exp(i f), w = s exp(i (theta - pi/2)), their conjugates, y and d = 5 s^2 - 4.
A Hamiltonian of order n is Lambda sigma^n times a polynomial, and a generator i times that.
"""

import sys
from collections.abc import Callable
from typing import Any

import flint

RING = flint.fmpq_mpoly_ctx.get(("y", "z", "zc", "w", "wc", "d"), "lex")
Y, Z, ZC, W, WC, D = RING.gens()
ZERO, ONE = RING.constant(0), RING.constant(1)
# A function, as its part of each frequency. Those below zero follow from the others.
Waves = dict[int, Any]
# The bracket of a Hamiltonian of one order with a generator: its frequencies to a reach, and y to a depth.
Bracket = Callable[[Waves, int, int, int], Waves]


def cut(poly: Any, depth: int) -> Any:
    return poly % Y ** (depth + 1)


def conjugate(poly: Any) -> Any:
    return poly.compose(Y, ZC, Z, WC, W, D)


def mirrored(waves: Waves, sign: int, mirror: Callable[[Any], Any] = conjugate) -> Waves:
    return {**{-k: sign * mirror(part) for k, part in waves.items() if k}, **waves}


def add(total: Waves, waves: Waves, factor: Any) -> None:
    for k, part in waves.items():
        total[k] = total.get(k, ZERO) + factor * part


def by_lambda(f: Any, n: int) -> Any:
    """At fixed z and w."""
    return (1 - 4 * n) * f - (1 - Y) * f.derivative(0)


def short_bracket(generator: Waves, k: int) -> Bracket:
    """The bracket is F times a polynomial, plus each derivative of F times another."""

    def field(g: Any) -> list[Any]:
        gy, gz, gzc, gw, gwc = (g.derivative(x) for x in range(5))
        by_f, by_theta = Z * gz - ZC * gzc, W * gw - WC * gwc
        along, across = by_lambda(g, k), (1 - Y) ** 2 * gy
        radial, polar = 2 * (1 - Z * ZC), 2 * (1 - W * WC) * (1 - Y)
        return [
            -by_f,
            (1 - Y) * ((1 - Y) * by_theta + by_f),
            Z * along - radial * gzc,
            radial * gz - ZC * along,
            -W * across - polar * gwc,
            WC * across + polar * gw,
        ]

    fields = {j: field(g) for j, g in mirrored(generator, -1).items()}

    def bracket(waves: Waves, n: int, reach: int, depth: int) -> Waves:
        total: Waves = {}
        short = {j: [cut(part, depth) for part in parts] for j, parts in fields.items()}
        for i, f in mirrored(waves, 1).items():
            wanted = [j for j in short if 0 <= i + j <= reach]
            if wanted:
                slopes = [cut(x, depth) for x in [(1 - 4 * n) * f, *(f.derivative(x) for x in range(5))]]
                for j in wanted:
                    add(total, {i + j: sum(a * b for a, b in zip(slopes, short[j], strict=True))}, 1)
        return {i: cut(part, depth) for i, part in total.items()}

    return bracket


def average(orders: list[Waves], spread: int, solve: Callable[[Waves, int], tuple[Waves, Bracket]]) -> list[Any]:
    """exp(L) for one generator after another. `orders` starts at 1; returns the mean of each."""
    top = len(orders)
    for k in range(1, top // 2 + 1):
        periodic, bracket = solve(orders[k - 1], k)
        new = [dict(waves) for waves in orders]
        add(new[k - 1], periodic, -1)
        for m in range(1, top - k + 1):
            # The bracket with the unperturbed part is minus `periodic`, so its chain joins that of order k.
            chains = [(orders[m - 1], 0), *([({i: -f for i, f in periodic.items()}, 1)] if m == k else [])]
            for waves, done in chains:
                for count, n in enumerate(range(m + k, top + 1, k), start=done + 1):
                    reach = spread * (top - n) if top - n >= k else 0
                    waves = {i: f / count for i, f in bracket(waves, n - k, reach, top - n).items()}
                    add(new[n - 1], waves, 1)
        orders = new
    return [waves.get(0, ZERO) for waves in orders]


def by_frequency(poly: Any, frequency: Callable[[Any], int]) -> Waves:
    parts: dict[int, dict[Any, Any]] = {}
    for powers, coefficient in poly.terms():
        if frequency(powers) >= 0:
            parts.setdefault(frequency(powers), {})[powers] = coefficient
    return {k: RING.from_dict(terms) for k, terms in parts.items()}


def first_averaging(order: int) -> list[Any]:
    potential = (1 + (Z + ZC) / 2) * (3 * (W + WC) ** 2 - 4) / 8
    power, coefficient, orders = ONE, flint.fmpq(-1), []
    for n in range(1, order + 1):
        power, coefficient = power * potential, coefficient * (2 * n - 3) / n
        orders.append(by_frequency(coefficient * power, lambda p: p[1] - p[2] + p[3] - p[4]))

    def solve(waves: Waves, k: int) -> tuple[Waves, Bracket]:
        periodic = {i: f for i, f in waves.items() if i}
        return periodic, short_bracket({i: -f / i for i, f in periodic.items()}, k)

    return average(orders, 3, solve)


def long_slope(f: Any, n: int, poles: int) -> Any:
    """d times the derivative by Theta at a fixed Theta - Lambda, of Lambda sigma^n f/d^poles."""
    by_d = 2 * (1 - D) * (D * f.derivative(5) - poles * f) - (2 - D) * Y * f.derivative(0)
    return (1 - Y * D) * by_d + D * ((1 - 4 * n) * f - 2 * (1 - Z) * f.derivative(1))


def second_averaging(means: list[Any]) -> list[Any]:
    """Here z stands for e^2 and y for y/d, and the part of frequency m is the coefficient of exp(i m g).

    The Hamiltonian of order n + 1 is stored times d^(2n - 2), and the generator of order n times d^(2n - 1).
    """
    top, sine = len(means) - 1, (D + 4) / 5

    def reduced(poly: Any, poles: int) -> Waves:
        waves = by_frequency(poly, lambda p: p[3] - p[4])
        plain = {m: (f / (W * ZC) ** m).compose(Y * D, Z, ONE, sine, ONE, D) for m, f in waves.items()}
        return {m: f * (Z * sine) ** (m // 2) * D**poles for m, f in plain.items()}

    def solve(waves: Waves, k: int) -> tuple[Waves, Bracket]:
        periodic = {m: f for m, f in waves.items() if m}
        period = sum((2 * (D - 1) * Y / 5) ** j for j in range(top - k + 1)) * flint.fmpq(-4, 3)
        generator = mirrored({m: cut(-f * period / m, top - k) for m, f in periodic.items()}, -1, lambda f: f)
        slopes = {m: long_slope(g, k, 2 * k - 1) for m, g in generator.items()}

        def bracket(waves: Waves, n: int, reach: int, depth: int) -> Waves:
            total: Waves = {}
            short = {j: (j * cut(g, depth), cut(slopes[j], depth)) for j, g in generator.items()}
            for i, f in mirrored(waves, 1, lambda f: f).items():
                wanted = [j for j in short if 0 <= i + j <= reach]
                if wanted:
                    slope, turned = cut(long_slope(f, n + 1, 2 * n - 2), depth), i * cut(f, depth)
                    for j in wanted:
                        add(total, {i + j: slope * short[j][0] - turned * short[j][1]}, 1)
            return {i: cut(part, depth) for i, part in total.items()}

        return periodic, bracket

    rest = [reduced(mean, 2 * n) for n, mean in enumerate(means[1:])]
    return [reduced(means[0], 0)[0], *average(rest, 2, solve)]


def horner(poly: Any, variable: int, value: Any, limit: Any) -> Any:
    """`poly`, with `value` for a variable, modulo the monomial `limit`."""
    coefficients = []
    while poly != 0:
        poly, coefficient = divmod(poly, RING.gen(variable))
        coefficients.append(coefficient)
    total = ZERO
    for coefficient in reversed(coefficients):
        total = (total * value + coefficient) % limit
    return total


def energy(means: list[Any]) -> Any:
    """The sum of sigma^n k_n. Now w stands for sigma/d^2, its conjugate for eta, and y for y/(w d)."""
    order, y = len(means), Y * W * D
    limit = W**order

    def binomial(small: Any, exponent: int) -> Any:
        total = term = ONE
        for k in range(1, order):
            term = term * small * (k - 1 - exponent) / k
            total += term
        return total

    equation = ZERO
    for n, mean in enumerate(means, start=1):
        part = mean.compose(Y * W, Z, ZC, W, WC, D) * W ** (n - 1) * D ** (3 if n > 1 else 1)
        equation -= part * (binomial(y, 1 - 4 * n) % W ** (order - n + 1)) % limit
    equation = horner(equation, 1, 1 - (WC * (1 - y)) ** 2 * binomial(y * WC, -2) % limit, limit)
    root = ZERO
    for n in range(1, order + 1):
        root = horner(equation % W**n, 0, root, W**n)
    return horner(sum(-(k + 1) * y**k * WC ** (k - 1) / 2 for k in range(1, order + 1)), 0, root, limit * W)


def main(order: int) -> None:
    terms: dict[int, list[str]] = {}
    for (_, _, _, n, eta, d), coefficient in energy(second_averaging(first_averaging(order))).terms():
        terms.setdefault(n, []).append(f"{coefficient}*eta^{eta}*(5*s^2 - 4)^({d - 2 * n})")
    print("order,term")
    for n in sorted(terms):
        print(n, " + ".join(terms[n]), sep=",")


if __name__ == "__main__":
    main(int(sys.argv[1]))
