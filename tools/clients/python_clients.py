"""The propagators of sgp4 and brahe, and brahe's conversions of mean elements."""

import math

import brahe
import numpy as np
from sgp4.api import WGS72, Satrec

from orbits import TIMES, Elements, States

DEGREES = brahe.AngleFormat.DEGREES
METRES = np.array([1e3, 1, 1, 1, 1, 1])
# 1 March 2024, in days from the last of 1949.
SGP4_EPOCH = 27089.0


def sgp4(elements: Elements) -> States:
    """The elements are taken for its mean ones, and there is no drag."""
    i, raan, argp, anomaly = (math.radians(angle) for angle in elements[2:])
    satellite, motion = Satrec(), 60 * math.sqrt(398600.8 / elements[0] ** 3)
    satellite.sgp4init(WGS72, "i", 1, SGP4_EPOCH, 0.0, 0.0, 0.0, elements[1], argp, i, anomaly, motion, raan)
    return [[*position, *velocity] for _, position, velocity in (satellite.sgp4_tsince(t / 60) for t in TIMES)]


def brahe_numerical(elements: Elements) -> States:
    """J2 alone, about a pole that stands still."""
    brahe.set_global_eop_provider(brahe.StaticEOPProvider.from_zero())
    epoch = brahe.Epoch.from_datetime(2024, 3, 1, 0, 0, 0.0, 0.0, brahe.TimeSystem.TAI)
    forces = brahe.ForceModelConfig(gravity=brahe.GravityConfiguration.earth_zonal(brahe.ZonalHarmonicsDegree.J2))
    forces.frame_transform = brahe.FrameTransformationModel.EARTH_ROTATION_ONLY
    start = brahe.state_koe_to_eci(METRES * elements, DEGREES)
    settings = brahe.NumericalPropagationConfig.high_precision()
    propagator = brahe.NumericalOrbitPropagator(epoch, start, settings, forces, None)
    found = [list(start / 1e3)]
    for t in TIMES[1:]:
        propagator.propagate_to(epoch + t)
        found.append(list(propagator.current_state() / 1e3))
    return found


def brahe_to_osculating(mean: Elements) -> Elements:
    return list(brahe.state_koe_mean_to_osc(METRES * mean, brahe.MeanElementMethod.BROUWER_LYDDANE, DEGREES) / METRES)


def brahe_to_mean(elements: Elements) -> Elements:
    found = brahe.state_koe_osc_to_mean(METRES * elements, brahe.MeanElementMethod.BROUWER_LYDDANE, DEGREES)
    return list(found / METRES)
