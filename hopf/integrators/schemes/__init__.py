"""Schemes as users hold them: the class, the derivations, and the catalogue of names."""

from ._catalogue import OSTERMANN_SCHRATZ, SCHEME_NAMES, is_scheme_name, named_scheme
from ._constructions import derive, runge_kutta
from ._derivation import Origin
from ._runge_kutta import RUNGE_KUTTA, velocity_circuit
from ._scheme import Scheme, StageTable, scheme_of
from ._symplectic import NO_SPLITTING_ADVICE

__all__ = [
    "NO_SPLITTING_ADVICE",
    "OSTERMANN_SCHRATZ",
    "RUNGE_KUTTA",
    "SCHEME_NAMES",
    "Origin",
    "Scheme",
    "StageTable",
    "derive",
    "is_scheme_name",
    "named_scheme",
    "runge_kutta",
    "scheme_of",
    "velocity_circuit",
]
