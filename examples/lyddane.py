"""Brouwer's first-order conversion for J2, from mean to osculating elements, in Lyddane's form.

It reads lines of `a e i raan argp M`, in km and degrees, and prints the same. With the argument `fault` it leaves the
equation of the centre unreduced, as a real library does.
"""

import math
import sys

RADIUS, J2 = 6378.1363, 1.0826261738522227e-3


def true_anomaly(anomaly: float, e: float) -> float:
    eccentric = anomaly
    for _ in range(50):
        eccentric -= (eccentric - e * math.sin(eccentric) - anomaly) / (1 - e * math.cos(eccentric))
    return math.atan2(math.sqrt(1 - e * e) * math.sin(eccentric), math.cos(eccentric) - e)


def osculating(a: float, e: float, i: float, h: float, g: float, anomaly: float) -> list[float]:
    b, c, s, f = math.sqrt(1 - e * e), math.cos(i), math.sin(i), true_anomaly(anomaly, e)
    y, x, t = J2 / 2 * (RADIUS / (a * b * b)) ** 2, e * math.cos(f), b + 1 / (1 + b)
    cos, sin = ([wave(2 * g + k * f) for k in range(4)] for wave in (math.cos, math.sin))
    centre = f - anomaly if "fault" in sys.argv else math.remainder(f - anomaly, math.tau)
    w1, w2 = centre + e * math.sin(f), math.cos(f) * ((x + 3) * x + 3)
    w3, w4 = 3 * (sin[2] + e * sin[1]) + e * sin[3], (1 + x) * (2 + x) / b**2
    zonal, tilt, pole = 3 * c * c - 1, c * (2 - 5 * c), c * c / (1 - 5 * c * c)

    da = a * y / b**2 * (((1 + x) ** 3 - b**3) * zonal + 3 * s * s * (1 + x) ** 3 * cos[2])
    de = y / 2 * ((w2 + e * t) * zonal + s * s * (3 * (w2 + e) * cos[2] - b * b * (3 * cos[1] + cos[3])))
    di = y / 2 * c * s * (3 * (cos[2] + e * cos[1]) + e * cos[3])
    waves = (1 - w4) * sin[1] + (w4 + 1 / 3) * sin[3]
    e_dl = -y / 4 * b**3 * (2 * zonal * (w4 + 1) * math.sin(f) + 3 * s * s * waves)
    s_dh = y / 2 * c * s * (w3 - 6 * w1)
    dz = -e * e_dl * (t - 1) / b**3 - y / 4 * (6 * w1 * (1 + tilt) - w3 * (3 + tilt))

    q1, q2 = y * (1 - c * c * (11 + 40 * pole)) / 8, y * e * e * c * (11 + pole * (80 + 200 * pole)) / 8
    de += e * b * b * q1 * cos[0]
    di -= e * e * c * q1 / s * cos[0]
    e_dl += e * b**3 * q1 * sin[0]
    s_dh -= s * q2 * sin[0]
    dz += ((b**3 - 1) * q1 - q2 + y * e * e * (25 * (c * pole) ** 2 - (1 - c * c * (33 + 200 * pole)) / 16)) * sin[0]

    half, turn = math.sin(i / 2) + math.cos(i / 2) * di / 2, s_dh / (2 * math.cos(i / 2))
    node, new_anomaly = h + math.atan2(turn, half), anomaly + math.atan2(e_dl, e + de)
    perigee = anomaly + g + h + dz - node - new_anomaly
    return [a + da, math.hypot(e + de, e_dl), 2 * math.asin(math.hypot(half, turn)), node, perigee, new_anomaly]


for line in sys.stdin:
    mean = [float(word) for word in line.split()]
    found = osculating(*mean[:2], *map(math.radians, mean[2:]))
    print(*found[:2], *map(math.degrees, found[2:]))
