"""The J2 problem of the Earth in heyoka: heyoka_peer.py DIGITS X Y Z VX VY VZ SECONDS

It works in the first of double, quadruple and multiple precision that holds the digits, and prints the last state.
"""

import sys
from typing import Any

import heyoka
import numpy

MU, RADIUS, J2 = "398600.4415", "6378.1363", "1.0826261738522227e-3"


def main(digits: int, start: list[str], seconds: str) -> None:
    bits = int(digits * 3.322)
    kind: Any = float if bits <= 53 else heyoka.real128 if bits <= 113 else heyoka.real

    def number(text: str) -> Any:
        return heyoka.real(text, bits) if kind is heyoka.real else kind(text)

    x, y, z, vx, vy, vz = heyoka.make_vars("x", "y", "z", "vx", "vy", "vz")
    square = x * x + y * y + z * z
    central = -heyoka.expression(number(MU)) * square**-1.5
    flattening = heyoka.expression(number("1.5") * number(J2) * number(RADIUS) * number(RADIUS)) / square
    factor = central * (1.0 + flattening * (1.0 - 5.0 * z * z / square))
    forces = [(vx, factor * x), (vy, factor * y), (vz, (factor + 2.0 * central * flattening) * z)]
    state = numpy.array([number(value) for value in start])
    integrator = heyoka.taylor_adaptive([(x, vx), (y, vy), (z, vz), *forces], state, fp_type=kind)
    integrator.propagate_until(number(seconds))
    print(*integrator.state)


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2:8], sys.argv[8])
