"""Scores real propagators and conversions, and prints the tables of docs/ephemerides.md: main.py APSIDAL FOLDER

The files that are scored are left in FOLDER.
"""

import json
import math
import random
import subprocess
import sys
from collections.abc import Callable, Iterable
from importlib.metadata import version
from pathlib import Path
from typing import Any

import orekit_client as orekit
import python_clients as python
from orbits import ORBITS, TIMES, Elements, States

APSIDAL, FOLDER = sys.argv[1], Path(sys.argv[2])
NAMES = ["a", "e", "i", "raan", "argp", "M"]
J2_FIELD = ["--model", "j2", "--body", "earth"]
PROPAGATORS: dict[str, tuple[Callable[[Elements], States], list[str]]] = {
    "Orekit, numerical": (orekit.numerical, J2_FIELD),
    "Orekit, Eckstein-Hechler": (orekit.eckstein_hechler, J2_FIELD),
    "Orekit, Brouwer-Lyddane": (orekit.brouwer_lyddane, J2_FIELD),
    "brahe, numerical": (python.brahe_numerical, J2_FIELD),
    "sgp4": (python.sgp4, ["--model", "zonal", "--body", "earth-wgs72", "--degree", "4"]),
}
CONVERSIONS: dict[str, tuple[Callable[[Elements], Elements], str]] = {
    "Orekit, mean to osculating": (orekit.to_osculating, "mean-to-osculating"),
    "brahe, mean to osculating": (python.brahe_to_osculating, "mean-to-osculating"),
    "brahe, osculating to mean": (python.brahe_to_mean, "osculating-to-mean"),
}
CONVERTED_POINTS = 300


def save(name: str, header: Iterable[str], rows: Iterable[Iterable[float]]) -> str:
    path = FOLDER / f"{name.replace(',', '').replace(' ', '-').lower()}.csv"
    path.write_text("\n".join([",".join(header), *(",".join(repr(float(x)) for x in row) for row in rows)]) + "\n")
    return str(path)


def check(*arguments: str) -> Any:
    command = [APSIDAL, "check", *arguments, "--format", "json"]
    done = subprocess.run(command, check=False, capture_output=True, text=True)
    if not done.stdout:
        sys.exit(f"{arguments}: {done.stderr}")
    return json.loads(done.stdout)


def length(kilometres: float) -> str:
    units = [(1.0, "km"), (1e-3, "m"), (1e-6, "mm"), (1e-9, "µm")]
    size, unit = next((unit for unit in units if kilometres >= unit[0]), units[-1])
    return f"{float(f'{kilometres / size:.2g}'):g} {unit}"


def propagated(name: str, kind: str) -> str:
    propagate, model = PROPAGATORS[name]
    try:
        states = propagate(ORBITS[kind])
    except orekit.OREKIT.errors.OrekitException:
        return "refuses"
    header = ["t", "x", "y", "z", "vx", "vy", "vz"]
    path = save(f"{name} {kind}", header, ([t, *state] for t, state in zip(TIMES, states, strict=True)))
    return " / ".join(length(check(*model, path, *fit)["largest_position_error"]) for fit in ([], ["--fit"]))


def converted(name: str, kind: str) -> str:
    (convert, direction), angles = CONVERSIONS[name], random.Random(1)
    points = [[*ORBITS[kind][:3], *(angles.uniform(0, 360) for _ in range(3))] for _ in range(CONVERTED_POINTS)]
    header = [f"{mark}_{element}" for mark in direction.split("-to-") for element in NAMES]
    path = save(f"{name} {kind}", header, ([*point, *convert(point)] for point in points))
    report = check("--conversion", direction, "--body", "earth", path)
    return f"{length(report['largest_position_error'])}, {'fails' if report['failed'] else 'passes'}"


def table(names: Iterable[str], cell: Callable[[str, str], str]) -> None:
    print(f"\n| | {' | '.join(ORBITS)} |\n|---|{'--:|' * len(ORBITS)}")
    for name in names:
        print(f"| {name} | {' | '.join(cell(name, kind) for kind in ORBITS)} |", flush=True)


def read_back() -> None:
    """Orekit must find in our OEM what its own integration gives."""
    start = [f"{name}={value}" for name, value in zip(NAMES, ORBITS["low"], strict=True)]
    path = FOLDER / "apsidal.oem"
    times = ["t=0..86400:step=300", "--epoch", "2024-03-01T00:00:00 TAI"]
    command = [APSIDAL, "orbit", *J2_FIELD, *start, *times, "--format", "oem", "--out", str(path)]
    subprocess.run(command, check=True, capture_output=True)
    rows, own = orekit.read_oem(path), orekit.numerical(ORBITS["low"])
    gap = max(math.dist(row[1:4], state[:3]) for row, state in zip(rows, own, strict=True))
    if [row[0] for row in rows] != TIMES or gap > 1e-6:
        sys.exit(f"Orekit reads other times or states from our OEM: {gap} km")
    print(f"Orekit reads {len(rows)} states from our OEM, within {length(gap)} of its own integration.")


if __name__ == "__main__":
    FOLDER.mkdir(parents=True, exist_ok=True)
    print(", ".join(f"{package} {version(package)}" for package in ("orekit-jpype", "brahe", "sgp4")))
    read_back()
    table(PROPAGATORS, propagated)
    table(CONVERSIONS, converted)
