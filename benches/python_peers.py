"""The peers that run in Python. Each prints what the apsidal command that it stands beside prints.

python_peers.py flint|mpmath inclination|latitude ROWS DIGITS
python_peers.py triangle ORDER
"""

import sys
from collections.abc import Iterator
from math import comb, factorial
from typing import Any

import flint
import mpmath


def points(rows: int) -> Iterator[int]:
    """0.76 to 1.07, in units of 1e-16."""
    return (76 * 10**14 + 31 * 10**14 * row // (rows - 1) for row in range(rows))


def flint_table(formula: str, rows: int, digits: int) -> None:
    flint.ctx.prec = int(digits * 3.322) + 24
    a, b, c, e = (flint.arb(top) / bottom for top, bottom in [(244, 10), (38, 10), (12, 10), (818, 10000)])
    degrees = 180 / flint.arb.pi()
    for units in points(rows):
        x = flint.arb(units) / 10**16
        if formula == "inclination":
            square = x * x
            y = (((1 + a * square).sqrt() - 1 - b * square) / (c * square)).sqrt().acos() * degrees
        else:
            y = x.tan().asinh() - e * (e * x.sin()).atanh()
        print(units / 1e16, y.str(digits, radius=False), sep=",")


def mpmath_table(formula: str, rows: int, digits: int) -> None:
    """With guard digits only: nothing is certified."""
    mpmath.mp.dps = digits + 7
    a, b, c, e = (mpmath.mpf(text) for text in ["24.4", "3.8", "1.2", "0.0818"])
    degrees = 180 / mpmath.pi
    for units in points(rows):
        x = mpmath.mpf(units) / 10**16
        if formula == "inclination":
            square = x * x
            y = mpmath.acos(mpmath.sqrt((mpmath.sqrt(1 + a * square) - 1 - b * square) / (c * square))) * degrees
        else:
            y = mpmath.asinh(mpmath.tan(x)) - e * mpmath.atanh(e * mpmath.sin(x))
        print(units / 1e16, mpmath.nstr(y, digits), sep=",")


def triangle(order: int) -> None:
    """Deprit's triangle on fmpq_mpoly.

    The variables are z = e exp(i f), its conjugate y, w = exp(2 i theta) and x = sin(i)^2. A term of
    order n is stored times w^n, so that no power is negative; a generator is stored over i.
    """
    ring = flint.fmpq_mpoly_ctx.get(("z", "y", "w", "x"), "lex")
    z, y, w, x = ring.gens()
    rho = 1 + (z + y) / 2

    def partials(f: Any, n: int) -> tuple[Any, Any, Any, Any]:
        """By p/r, by p R/Theta over i, by theta over i, and Theta times that by Theta."""
        dz, dy = f.derivative(0), f.derivative(1)
        scaling = 2 * rho * (dz + dy) + (z - y) / 2 * (dz - dy) + 2 * (1 - x) * f.derivative(3) - 4 * n * f
        return dz + dy, dz - dy, 2 * (w * f.derivative(2) - n * f), scaling

    entries: dict[tuple[int, int], Any] = {(1, 0): -rho * (w * (4 - 6 * x) + 3 * x * (w * w + 1)) / 8}
    factors: dict[tuple[int, int], tuple[Any, ...]] = {}
    generators: dict[int, tuple[Any, ...]] = {}

    def bracket(key: tuple[int, int], k: int) -> Any:
        if key not in entries:
            return 0
        if key not in factors:
            f = entries[key]
            by_rho, by_eta, by_theta, scaling = partials(f, sum(key))
            factors[key] = (2 * f + rho * by_rho, -by_eta, -by_theta, scaling + 2 * f)
        return sum(a * b for a, b in zip(factors[key], generators[k], strict=True))

    print("order,e_power,s_power,g_multiple,coefficient")
    for n in range(1, order + 1):
        diagonal = [entries.get((n, 0), ring.from_dict({}))]
        for j in range(1, n + 1):
            i = n - j
            steps = (comb(i, k) * bracket((i - k, j - 1), k + 1) for k in range(i + 1) if k + 1 < n)
            diagonal.append(diagonal[-1] + sum(steps))
        terms = {powers: (powers[0] - powers[1] + 2 * (powers[2] - n), c) for powers, c in diagonal[n].terms()}
        kernel = {powers: c for powers, (frequency, c) in terms.items() if frequency == 0}
        g = ring.from_dict({powers: -c / frequency for powers, (frequency, c) in terms.items() if frequency != 0})
        periodic = diagonal[n] - ring.from_dict(kernel)
        entries.update({(n - j, j): diagonal[j] - periodic for j in range(1, n + 1)})
        by_rho, by_eta, by_theta, scaling = partials(g, n)
        generators[n] = (rho * by_eta, rho * rho * by_rho, scaling + g, by_theta)
        rows = ((b - a, a + b, 2 * j, c * (2 if b > a else 1)) for (a, b, _, j), c in kernel.items() if b >= a)
        for multiple, e_power, s_power, coefficient in sorted(rows):
            print(n, e_power, s_power, multiple, coefficient / factorial(n), sep=",")


if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    if sys.argv[1] == "triangle":
        triangle(int(sys.argv[2]))
    else:
        table = flint_table if sys.argv[1] == "flint" else mpmath_table
        table(sys.argv[2], int(sys.argv[3]), int(sys.argv[4]))
