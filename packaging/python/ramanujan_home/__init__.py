"""Ramanujan@home in a notebook: integer relations, closed forms, continued fractions and proofs.

Every function takes numbers as text, int, float, Fraction, Decimal, mpmath or SymPy, and relies
only on the digits that each really has. mpmath and SymPy are optional.

>>> pslq(["log(2)", "log(3)", "log(12)"])
[2, 1, -1]
>>> identify("GCF[2n + 1, n^2]").relations[0].equation
'x = 4/pi'
"""

from ._commands import check, evaluate, identify, prove, sieve, verify
from ._formulas import Constant, Equation
from ._library import Library, Matches, StoredConstant
from ._native import VERSION as __version__
from ._pslq import PrecisionWarning, findpoly, pslq
from ._recurrences import Approximation, Recurrence, Root, Walk, recurrence, walk
from ._remote import LibraryError
from ._results import Check, Hit, Hits, Identification, Proof, Relation, Step, Term, Value
from ._surveys import Best, Field, FieldSurvey, Published, Record, Survey, Trajectory, survey

__all__ = [
    "Approximation",
    "Best",
    "Check",
    "Constant",
    "Equation",
    "Field",
    "FieldSurvey",
    "Hit",
    "Hits",
    "Identification",
    "Library",
    "LibraryError",
    "Matches",
    "PrecisionWarning",
    "Proof",
    "Published",
    "Record",
    "Recurrence",
    "Relation",
    "Root",
    "Step",
    "StoredConstant",
    "Survey",
    "Term",
    "Trajectory",
    "Value",
    "Walk",
    "__version__",
    "check",
    "evaluate",
    "findpoly",
    "identify",
    "prove",
    "pslq",
    "recurrence",
    "sieve",
    "survey",
    "verify",
    "walk",
]
