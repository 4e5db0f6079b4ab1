"""The orbits and the field on which the clients are scored. Lengths are in km, and angles in degrees."""

from collections.abc import Sequence

# EGM2008, as `--body earth` has it.
MU, RADIUS, J2 = 398600.4415, 6378.1363, 1.0826261738522227e-3
# a, e, i, raan, argp, M.
Elements = Sequence[float]
# x, y, z, vx, vy, vz at each of TIMES.
States = list[list[float]]
ORBITS: dict[str, Elements] = {
    "low": (7000, 0.01, 50, 40, 30, 10),
    "sun-synchronous": (6878.137, 0.001, 97.42, 168.162, 20, 30),
    "navigation": (26560, 0.005, 55, 40, 30, 10),
    "transfer": (24400, 0.72, 27, 40, 178, 10),
    "geostationary": (42164, 0.0002, 0.05, 40, 30, 10),
}
TIMES = [300.0 * step for step in range(289)]
