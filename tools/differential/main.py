"""The differential run: apsidal's values against Arb, and its verdicts on claims whose truth is known.

It needs python-flint, and exits with 1 if any answer is wrong.
"""

import argparse
import sys
from collections import Counter
from random import Random

from values import compare_values
from verdicts import FORBIDDEN, compare_verdicts


def share(part: int, whole: int) -> str:
    return f"{part} ({part / max(whole, 1):.2%})"


def report_values(expressions: int, tally: Counter[str]) -> None:
    total = tally.total() - tally["outside"]
    print(f"{expressions} expressions, {total} values, of which {tally['outside']} were said to be outside the domain")
    print(f"  right {tally['right']}, wrong {tally['wrong']}, undecided {share(tally['undecided'], total)}")
    print(f"  answered, but beyond what Arb could judge: {share(tally['unjudged'], total)}", flush=True)


def report_verdicts(tally: Counter[tuple[str, str, str]]) -> None:
    for truth in FORBIDDEN:
        verdicts = Counter(verdict for own, _, verdict in tally.elements() if own == truth)
        kinds = Counter(kind for own, kind, _ in tally.elements() if own == truth)
        name = "claims with empty assumptions" if truth == "empty" else f"{truth} claims"
        print(
            f"{verdicts.total()} {name}: proved {verdicts['proved']}, refuted {verdicts['refuted']}, "
            f"wrong {verdicts['wrong']}, undecided {share(verdicts['undecided'], verdicts.total())}"
        )
        for kind, count in sorted(kinds.items()):
            if truth != "empty" and tally[truth, kind, "undecided"]:
                print(f"  {kind}: of {count}, undecided {share(tally[truth, kind, 'undecided'], count)}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="the apsidal command to test")
    parser.add_argument("--expressions", type=int, default=100_000, metavar="N", help="default: %(default)s")
    parser.add_argument("--claims", type=int, default=5_000, metavar="N", help="true ones; default: %(default)s")
    parser.add_argument("--seed", type=int, default=0, metavar="S", help="default: %(default)s")
    arguments = parser.parse_args()
    values = compare_values(arguments.binary, arguments.expressions, Random(arguments.seed))
    report_values(arguments.expressions, values)
    verdicts = compare_verdicts(arguments.binary, arguments.claims, Random(arguments.seed))
    report_verdicts(verdicts)
    return int(values["wrong"] > 0 or any(verdict == "wrong" for _, _, verdict in verdicts))


if __name__ == "__main__":
    sys.exit(main())
