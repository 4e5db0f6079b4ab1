"""Verdicts on a claim, or on a paper."""

import json
import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from . import _native
from ._native import Error
from ._numbers import fraction
from ._outcome import Outcome, Status
from ._setting import Formula, PaperName, Setting, word


@dataclass(frozen=True, repr=False)
class Verdict(Outcome):
    """The verdict on one claim. It is `ok` if it is proved, or for a paper's claim as the paper expects."""

    id: str
    claim: str
    verdict: Literal["proved", "refuted", "undecided"]
    detail: str
    """The method of the proof, the counterexample, or what stopped the prover."""
    witness: dict[str, Fraction | str]
    """Where a refuted claim fails. A value that is not rational is text."""
    second_opinion: Literal["confirmed", "not covered", "disagreed"]
    latex: str

    def _repr_latex_(self) -> str:
        return f"${self.latex}$"


@dataclass(frozen=True, repr=False)
class PaperReport(Outcome):
    """The verdicts on a paper's claims, by their ids. It is `ok` if each is the one that the paper expects."""

    verdicts: dict[str, Verdict]

    def _repr_latex_(self) -> str:
        return "\n\n".join(verdict._repr_latex_() for verdict in self.verdicts.values())


def _verdict(found: dict[str, Any], shown: tuple[Status, str], text: str | None = None) -> Verdict:
    return Verdict(
        status=shown[0],
        text=text or f"{found['verdict']:9}  {found['says']}\n{'':11}{found['detail']}",
        id=found["id"],
        claim=found["says"],
        verdict=found["verdict"],
        detail=found["detail"],
        witness={
            name: fraction(value) if re.fullmatch(r"-?\d+(/\d+)?", value) else value
            for name, value in found.get("witness", {}).items()
        },
        second_opinion=found["second_opinion"],
        latex=shown[1],
    )


def verify(claim: Formula, *, assume: Any = (), paper: PaperName = None, work: int = 3) -> Verdict:
    """Decides a claim, such as "sqrt(x^2) = x" or a SymPy relation, where all that you `assume` holds.

    It may call the functions of the `paper`. `work` is in units of about a second; past it the claim is undecided.
    """
    if isinstance(claim, bool):
        raise Error(f"the claim is just {claim}; write it as text, or with SymPy's Eq in place of ==")
    setting = Setting(paper, work=work)
    text = setting.sympy.claim(claim) if setting.sympy.takes(claim) else word("a claim", claim)
    account, [shown] = _native.verify(setting, text, setting.assumptions(assume))
    return _verdict(json.loads(account["json"])["claims"][0], shown, account["text"])


def verify_paper(paper: PaperName = None, *, work: int = 3) -> PaperReport:
    """Decides every claim of a paper: a file, the name of a shipped one, or by default Lara's."""
    account, shown = _native.verify(Setting(paper, work=work), None, [])
    verdicts = map(_verdict, json.loads(account["json"])["claims"], shown)
    return PaperReport(account["status"], account["text"], {verdict.id: verdict for verdict in verdicts})
