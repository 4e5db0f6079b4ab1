"""Orekit's propagators, its conversion of mean elements, and its reader of OEM files."""

import math
from pathlib import Path
from typing import Any

import jpype
import orekit_jpype

from orbits import J2, MU, RADIUS, TIMES, Elements, States

orekit_jpype.initVM()
ORG = jpype.JPackage("org")
OREKIT = ORG.orekit
FRAME = OREKIT.frames.FramesFactory.getGCRF()
EPOCH = OREKIT.time.AbsoluteDate(2024, 3, 1, OREKIT.time.TimeScalesFactory.getTAI())
MEAN_ANOMALY = OREKIT.orbits.PositionAngleType.MEAN


def orbit(elements: Elements) -> Any:
    i, raan, argp, anomaly = (math.radians(angle) for angle in elements[2:])
    size = (1e3 * elements[0], float(elements[1]))
    return OREKIT.orbits.KeplerianOrbit(*size, i, argp, raan, anomaly, MEAN_ANOMALY, FRAME, EPOCH, 1e9 * MU)


def kilometres(state: Any) -> list[float]:
    return [x / 1e3 for vector in (state.getPosition(), state.getVelocity()) for x in vector.toArray()]


def states(propagator: Any) -> States:
    return [kilometres(propagator.propagate(EPOCH.shiftedBy(t)).getPVCoordinates()) for t in TIMES]


def numerical(elements: Elements) -> States:
    integrator = ORG.hipparchus.ode.nonstiff.DormandPrince853Integrator(1e-3, 60.0, 1e-9, 1e-15)
    propagator = OREKIT.propagation.numerical.NumericalPropagator(integrator)
    propagator.setOrbitType(OREKIT.orbits.OrbitType.CARTESIAN)
    propagator.addForceModel(OREKIT.forces.gravity.J2OnlyPerturbation(1e9 * MU, 1e3 * RADIUS, J2, FRAME))
    propagator.setInitialState(OREKIT.propagation.SpacecraftState(orbit(elements)))
    return states(propagator)


def eckstein_hechler(elements: Elements) -> States:
    field = (1e3 * RADIUS, 1e9 * MU, -J2, 0.0, 0.0, 0.0, 0.0)
    return states(OREKIT.propagation.analytical.EcksteinHechlerPropagator(orbit(elements), *field))


def brouwer(elements: Elements, kind: Any) -> Any:
    attitude = OREKIT.attitudes.FrameAlignedProvider(FRAME)
    field = (1e3 * RADIUS, 1e9 * MU, -J2, 0.0, 0.0, 0.0)
    return OREKIT.propagation.analytical.BrouwerLyddanePropagator(orbit(elements), attitude, 1e3, *field, kind, 0.0)


def brouwer_lyddane(elements: Elements) -> States:
    return states(brouwer(elements, OREKIT.propagation.PropagationType.OSCULATING))


def to_osculating(mean: Elements) -> Elements:
    state = brouwer(mean, OREKIT.propagation.PropagationType.MEAN).propagate(EPOCH)
    found = OREKIT.orbits.KeplerianOrbit(state.getOrbit())
    angles = (found.getI(), found.getRightAscensionOfAscendingNode(), found.getPerigeeArgument())
    return [found.getA() / 1e3, found.getE(), *map(math.degrees, (*angles, found.getMeanAnomaly()))]


def read_oem(path: Path) -> list[list[float]]:
    """The seconds from EPOCH, and the state, of each line.

    Orekit's data files are not at hand, so it is given the one row of UTC and the Earth that its reader asks for.
    """
    (path.parent / "tai-utc.dat").write_text(
        " 2017 JAN  1 =JD 2457754.5  TAI-UTC=  37.0       S + (MJD - 41317.) X 0.0      S\n"
    )
    folder = OREKIT.data.DirectoryCrawler(jpype.JClass("java.io.File")(str(path.parent)))
    context = OREKIT.data.DataContext.getDefault()
    context.getDataProvidersManager().addProvider(folder)
    earth = jpype.JProxy(OREKIT.bodies.CelestialBody, dict={"getName": lambda: "Earth", "getGM": lambda: 1e9 * MU})
    loader = jpype.JProxy(OREKIT.bodies.CelestialBodyLoader, dict={"loadCelestialBody": lambda _: earth})
    context.getCelestialBodies().addCelestialBodyLoader("Earth", loader)
    parser = OREKIT.files.ccsds.ndm.ParserBuilder().withMu(1e9 * MU).buildOemParser()
    (segment,) = parser.parseMessage(OREKIT.data.DataSource(str(path))).getSegments()
    return [[state.getDate().durationFrom(EPOCH), *kilometres(state)] for state in segment.getCoordinates()]
