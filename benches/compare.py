"""Times apsidal beside its peers, as whole processes held to one core: compare.py APSIDAL ARB_PEER [FORMULA...]

The contenders take turns, and each figure is the best of three runs.
"""

import os
import subprocess
import sys
import tempfile
import time
from decimal import Decimal
from pathlib import Path

PYTHON_PEERS = [sys.executable, str(Path(__file__).with_name("python_peers.py"))]
SECULAR_PEER = [sys.executable, str(Path(__file__).with_name("secular_peer.py"))]
HEYOKA_PEER = [sys.executable, str(Path(__file__).with_name("heyoka_peer.py"))]
CORES = sorted(os.sched_getaffinity(0))
# The formula, its symbol and its constants; and for each number of digits, the rows.
USUAL = {17: 1_000_000, 50: 200_000, 1000: 5000, 100_000: 6}
SPECIAL = {17: 200_000, 50: 50_000, 1000: 2000}
FORMULAS = {
    "inclination": (["inclination", "k", "sigma=0.1"], USUAL),
    "latitude": (["asinh(tan(x)) - e*atanh(e*sin(x))", "x", "e=0.0818"], USUAL),
    "kepler": (["root(E - 0.7*sin(E) - M, E, M)", "M"], USUAL),
    "vector": (["[cos(E) - 0.7, sqrt(0.51)*sin(E)]", "E"], USUAL),
    "stumpff": (["subs(if(z > 0, 1 - cos(sqrt(z)), 1 - cosh(sqrt(-z)))/z, z, 10*x - 9)", "x"], USUAL),
    "exponential": (["exp(-x^2)*sinh(x)", "x"], USUAL),
    "legendre": (["legendre(10, x/2)", "x"], SPECIAL),
    "bessel": (["besselj(3, 5*x)", "x"], SPECIAL),
    "complete": (["ellipk(x/2)", "x"], SPECIAL),
    "incomplete": (["ellipe(x, 0.5)", "x"], {17: 10_000, 50: 3000, 1000: 100}),
    "integral": (["integral(exp(sin(t)), t, 0, x)", "x"], {17: 10_000, 50: 3000, 1000: 20}),
}
# Digits and rows for the Python peers.
PYTHON_SIZES = {17: 50_000, 50: 30_000, 1000: 2000}


def run(command: list[str], cores: int = 1) -> tuple[float, float]:
    """Seconds, and the peak memory in MB."""
    # The child inherits the affinity.
    os.sched_setaffinity(0, CORES[:cores])
    start = time.perf_counter()
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(f"failed: {command}")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def best(commands: list[list[str]]) -> list[float]:
    rounds = [[run(command)[0] for command in commands] for _ in range(3)]
    return [min(times) for times in zip(*rounds, strict=True)]


def output(command: list[str]) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def table(apsidal: str, name: str, rows: int, digits: int) -> list[str]:
    formula, symbol, *constants = FORMULAS[name][0]
    return [apsidal, "table", formula, f"{symbol}=0.76..1.07:{rows}", *constants, "--digits", str(digits)]


def compare_tables(apsidal: str, arb: str, names: list[str]) -> None:
    print("Arb's time over apsidal's, and apsidal's microseconds for a row, at 17, 50, 1,000 and 100,000 digits")
    for name in names:
        cells = []
        for digits, rows in FORMULAS[name][1].items():
            ours, theirs = (
                Decimal(output(command).rsplit(",", 1)[1])
                for command in (table(apsidal, name, 2, digits), [arb, name, "2", str(digits)])
            )
            if abs(ours - theirs) > abs(ours).scaleb(2 - digits):
                sys.exit(f"{name} differs from Arb's at {digits} digits")
            seconds, peer = best([table(apsidal, name, rows, digits), [arb, name, str(rows), str(digits)]])
            each = 1e6 * seconds / rows
            cells.append(f"{peer / seconds:.2f} ({each:,.{2 if each < 100 else 0}f})")
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def compare_python(apsidal: str) -> None:
    for name in ("inclination", "latitude"):
        for digits, few in PYTHON_SIZES.items():
            rows = USUAL[digits]
            peers = [[*PYTHON_PEERS, peer, name, str(few), str(digits)] for peer in ("flint", "mpmath")]
            ours, *theirs = best([table(apsidal, name, rows, digits), *peers])
            flint, mpmath = (seconds / few / (ours / rows) for seconds in theirs)
            print(f"{name}, {digits} digits: python-flint takes {flint:.1f} times as long, and mpmath {mpmath:.1f}")


def compare_orbit(apsidal: str) -> None:
    """Lara's orbit for 30 days, in the full J2 problem. The peer works with as many bits as the digits take."""
    start = ["--body", "earth", "x=-4178.6", "y=1571.1", "z=5224.7", "vx=5.8446", "vy=-0.5792", "vz=4.8536"]
    for digits in (16, 30):
        ours = [apsidal, "orbit", "--model", "j2", *start, "t=2592000", "--digits", str(digits), "--format", "csv"]
        peer = [*HEYOKA_PEER, str(digits), *(value.split("=")[1] for value in start[2:]), "2592000"]
        x, their_x = Decimal(output(ours).splitlines()[-1].split(",")[1]), Decimal(output(peer).split()[0])
        seconds, theirs = best([ours, peer])
        gap = f"x differs by {abs(x - their_x):.0e} km"
        print(f"orbit, {digits} digits: {seconds:.2f} s; heyoka {theirs:.2f} s; ratio {theirs / seconds:.2f}; {gap}")


def long_sums(apsidal: str) -> None:
    for terms in (1000, 2000, 4000):
        [seconds] = best([[apsidal, "table", f"sum(cos(k*x)/k, k, 1, {terms})", "x=0.76..1.07:5000", "--digits", "17"]])
        print(f"5,000 sums of {terms:,} cosines: {seconds:.2f} s")


def compare_parallax(apsidal: str) -> None:
    commands = [[apsidal, "parallax", "--order", "9"], [*PYTHON_PEERS, "triangle", "9"]]
    if output(commands[0]) != output(commands[1]):
        sys.exit("the parallax differs from that of Deprit's triangle")
    ours, theirs = best(commands)
    print(f"\nparallax --order 9: {ours:.2f} s; Deprit's triangle {theirs:.2f} s; ratio {theirs / ours:.1f}")


def compare_secular(apsidal: str) -> None:
    commands = [[apsidal, "secular", "--order", "10", "--format", "csv"], [*SECULAR_PEER, "10"]]

    def value(command: list[str]) -> str:
        rows = (row.split(",") for row in output(command).splitlines()[1:])
        total = " + ".join(f"{order}*({term})" for order, term in rows)
        return output([apsidal, "eval", total, "s=3/7", "eta=5/11", "--digits", "200"])

    if value(commands[0]) != value(commands[1]):
        sys.exit("the secular Hamiltonian differs from that on python-flint")
    ours, theirs = best(commands)
    print(f"secular --order 10: {ours:.2f} s; on python-flint {theirs:.2f} s; ratio {theirs / ours:.1f}")


def scaling(apsidal: str) -> None:
    for rows, cores in [(1_000_000, 1), (10_000_000, 1), (10_000_000, 2)]:
        seconds, memory = min(run(table(apsidal, "inclination", rows, 17), cores) for _ in range(3))
        print(f"table, {rows:,} rows on {cores} of {len(CORES)} cores: {seconds:.2f} s, at most {memory:.0f} MB")
    with tempfile.TemporaryDirectory() as folder:
        for rows in (1_000_000, 10_000_000):
            path = f"{folder}/doubles.csv"
            output([*table(apsidal, "inclination", rows, 17)[:-2], "--vectors", "f64", "--out", path])
            seconds, memory = min(run([apsidal, "check", "inclination", path]) for _ in range(3))
            print(f"check, {rows:,} rows on one core: {rows / seconds:,.0f} rows a second, at most {memory:.0f} MB")


if __name__ == "__main__":
    compare_tables(sys.argv[1], sys.argv[2], sys.argv[3:] or list(FORMULAS))
    for other in (compare_python, long_sums, compare_parallax, compare_secular, compare_orbit, scaling):
        if not sys.argv[3:]:
            other(sys.argv[1])
