"""Verifies the formulas of satellite theory: exact proofs, certified digits, reference tables.

>>> import apsidal
>>> apsidal.verify("sqrt(x^2) = x", assume=["x > 0"]).verdict
'proved'

A formula is text or a SymPy expression. An int, Fraction, Decimal or str is exact, and a float is the double that it is.
"""

from ._checks import Report, check, check_orbit
from ._claims import PaperReport, Verdict, verify, verify_paper
from ._formulas import Series, evaluate, series
from ._native import VERSION as __version__
from ._native import DomainError, Error, Undecided
from ._tables import Table, orbit, table

__all__ = [
    "DomainError",
    "Error",
    "PaperReport",
    "Report",
    "Series",
    "Table",
    "Undecided",
    "Verdict",
    "__version__",
    "check",
    "check_orbit",
    "evaluate",
    "orbit",
    "series",
    "table",
    "verify",
    "verify_paper",
]
