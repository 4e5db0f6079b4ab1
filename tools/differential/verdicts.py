"""Compares the verdicts of `apsidal verify` with what is known of the claims."""

import json
import shlex
import subprocess
import tempfile
from collections import Counter
from pathlib import Path
from random import Random
from typing import NamedTuple

from claims import empty_assumptions, pair

BATCH = 250
EMPTY_SHARE = 0.02

# The verdicts that are wrong. Where no point satisfies the assumptions there is no witness either.
FORBIDDEN = {"true": {"refuted"}, "false": {"proved"}, "empty": {"proved", "refuted"}}


class Claim(NamedTuple):
    truth: str
    kind: str
    says: str
    assume: tuple[str, ...]


def compare_verdicts(binary: str, count: int, random: Random) -> Counter[tuple[str, str, str]]:
    """Decides `count` true claims and their twins. The tally is by truth, kind and verdict."""
    claims = []
    for _ in range(count):
        twins = pair(random)
        claims.append(Claim("true", twins.kind, twins.true, twins.assume))
        claims.append(Claim("false", twins.kind, twins.false, twins.assume))
        if random.random() < EMPTY_SHARE:
            claims.append(Claim("empty", twins.kind, twins.true, twins.assume + empty_assumptions(random)))
    tally: Counter[tuple[str, str, str]] = Counter()
    for start in range(0, len(claims), BATCH):
        batch = claims[start : start + BATCH]
        for claim, verdict in zip(batch, verify(binary, batch), strict=True):
            wrong = verdict in FORBIDDEN[claim.truth] or verdict not in ("proved", "refuted", "undecided")
            tally[claim.truth, claim.kind, "wrong" if wrong else verdict] += 1
            if wrong:
                words = ["verify", "--claim", claim.says, *(f"--assume={text}" for text in claim.assume)]
                print(f"WRONG: {shlex.join(words)} was {verdict}", flush=True)
    return tally


def verify(binary: str, claims: list[Claim]) -> list[str]:
    lines = ["format = 1", 'title = "Generated claims"']
    for index, claim in enumerate(claims):
        lines += ["[[claim]]", f'id = "c{index}"', f'says = "{claim.says}"', f"assume = {json.dumps(claim.assume)}"]
    with tempfile.TemporaryDirectory() as folder:
        paper = Path(folder, "paper.toml")
        paper.write_text("\n".join(lines), encoding="utf-8")
        command = [binary, "verify", str(paper), "--format", "json", "--work", "1"]
        run = subprocess.run(command, capture_output=True, text=True, check=False)
    if run.returncode not in (0, 1, 3) or not run.stdout:
        raise RuntimeError(f"verify ended with {run.returncode}: {run.stderr}")
    return [finding["verdict"] for finding in json.loads(run.stdout)["claims"]]
