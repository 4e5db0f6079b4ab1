"""Compares the cells of `apsidal table` with Arb."""

import csv
import shlex
import subprocess
from collections import Counter
from fractions import Fraction
from random import Random

from expressions import Generator
from judge import judge

DIGITS = (1, 17, 20, 26, 50, 200)
BATCH = 100
POINTS = 4


def compare_values(binary: str, count: int, random: Random) -> Counter[str]:
    """Judges `count` expressions: half of them constants, and half functions of x at a few points."""
    tally: Counter[str] = Counter()
    for batch, done in enumerate(range(0, count, BATCH)):
        generator = Generator(random, DIGITS[batch // 2 % len(DIGITS)], ["x"] if batch % 2 else [])
        tally += compare_table(binary, generator, min(BATCH, count - done))
    return tally


def compare_table(binary: str, generator: Generator, count: int) -> Counter[str]:
    trees = [generator.expression() for _ in range(count)]
    points = [generator.number() for _ in range(POINTS)] if generator.symbols else ["0"]
    options = ["--digits", str(generator.digits), "--work", "1", "--threads", "1"]
    # The column x + 0 makes x a symbol of the table, whether or not a tree has it.
    command = [binary, "table", *map(str, trees), "x + 0", "x=" + ",".join(points), *options]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    rows = list(csv.reader(run.stdout.splitlines()))[1:]
    if run.returncode not in (0, 3) or len(rows) != len(points):
        raise RuntimeError(f"{shlex.join(command)}\nended with {run.returncode}: {run.stderr}")
    tally: Counter[str] = Counter()
    for x, row in zip(points, rows, strict=True):
        for tree, cell in zip(trees, row[1:-1], strict=True):
            outcome = judge(cell, tree, {"x": Fraction(x)}, generator.digits)
            tally[outcome] += 1
            tally["outside"] += not cell
            if outcome == "wrong":
                print(f"WRONG: table '{tree}' 'x + 0' x={x} --digits {generator.digits} gave '{cell}'", flush=True)
    return tally
