"""Eq. 21 with the root moved to the denominator, where nothing cancels."""

import math
import sys


def critical_cos2i(sigma: float) -> float:
    return 1 / 6 + 1 / (3 * (5 + math.sqrt(25 + 4 * sigma)))


for line in sys.stdin:
    print(critical_cos2i(float(line)))
