"""The J2 problem of the Earth in heyoka: heyoka_peer.py DIGITS X Y Z VX VY VZ SECONDS

It works in double precision for up to 16 digits, and in quadruple for up to 34. It prints the last state.
"""

import sys
from typing import Any

import heyoka
import numpy

MU, RADIUS, J2 = "398600.4415", "6378.1363", "1.0826261738522227e-3"


def main(digits: int, start: list[str], seconds: str) -> None:
    number: Any = float if digits <= 16 else heyoka.real128
    x, y, z, vx, vy, vz = heyoka.make_vars("x", "y", "z", "vx", "vy", "vz")
    square = x * x + y * y + z * z
    central = -heyoka.expression(number(MU)) * square**-1.5
    flattening = heyoka.expression(number("1.5") * number(J2) * number(RADIUS) * number(RADIUS)) / square
    factor = central * (1.0 + flattening * (1.0 - 5.0 * z * z / square))
    forces = [(vx, factor * x), (vy, factor * y), (vz, (factor + 2.0 * central * flattening) * z)]
    state = numpy.array([number(value) for value in start])
    integrator = heyoka.taylor_adaptive([(x, vx), (y, vy), (z, vz), *forces], state, fp_type=number)
    integrator.propagate_until(number(seconds))
    print(*integrator.state)


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2:8], sys.argv[8])
