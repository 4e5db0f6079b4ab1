"""Eq. 21 as it is printed. It cancels for small sigma, so `apsidal check` fails it."""

import math
import sys


def critical_cos2i(sigma: float) -> float:
    return 1 / 6 - 5 / (12 * sigma) * (1 - math.sqrt(1 + 4 / 25 * sigma))


for line in sys.stdin:
    print(critical_cos2i(float(line)))
