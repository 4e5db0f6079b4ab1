"""Times apsidal beside its peers, as whole processes held to one core: compare.py APSIDAL ARB_PEER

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
CORES = sorted(os.sched_getaffinity(0))
FORMULAS = {
    "inclination": ("inclination", "k", "sigma=0.1"),
    "latitude": ("asinh(tan(x)) - e*atanh(e*sin(x))", "x", "e=0.0818"),
}
# Digits, rows for apsidal and Arb, and rows for the Python peers.
SIZES = [(17, 1_000_000, 50_000), (50, 300_000, 30_000), (1000, 10_000, 2000), (100_000, 10, 2)]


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
    formula, symbol, constant = FORMULAS[name]
    return [apsidal, "table", formula, f"{symbol}=0.76..1.07:{rows}", constant, "--digits", str(digits)]


def compare_tables(apsidal: str, arb: str) -> None:
    print("| formula | digits | apsidal, us a row | Arb from C | ratio | python-flint | mpmath |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for name in FORMULAS:
        for digits, rows, few in SIZES:
            ours, theirs = (
                Decimal(output(command).rsplit(",", 1)[1])
                for command in (table(apsidal, name, 2, digits), [arb, name, "2", str(digits)])
            )
            if abs(ours - theirs) > ours.scaleb(2 - digits):
                sys.exit(f"{name} differs from Arb's at {digits} digits")
            python = [[*PYTHON_PEERS, peer, name, str(few), str(digits)] for peer in ("flint", "mpmath")]
            times = best([table(apsidal, name, rows, digits), [arb, name, str(rows), str(digits)], *python])
            each = [1e6 * seconds / count for seconds, count in zip(times, [rows, rows, few, few], strict=True)]
            cells = [f"{value:,.{2 if value < 100 else 0}f}" for value in [*each[:2], each[1] / each[0], *each[2:]]]
            print(f"| {name} | {digits:,} | {' | '.join(cells)} |", flush=True)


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
    compare_tables(sys.argv[1], sys.argv[2])
    compare_parallax(sys.argv[1])
    compare_secular(sys.argv[1])
    scaling(sys.argv[1])
