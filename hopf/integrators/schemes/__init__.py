"""Schemes as users hold them: the class, the derivations, and the catalogue of names."""

from ._catalogue import (
    OSTERMANN_SCHRATZ,
    SCHEME_NAMES,
    is_scheme_name,
    named_scheme,
    regularity_without_counts,
    tableau_of,
)
from ._constructions import derive, runge_kutta
from ._derivation import Origin
from ._pointwise import PointwiseCircuit, combined, pointwise_runge_kutta
from ._runge_kutta import RUNGE_KUTTA, velocity_circuit
from ._scheme import Scheme, StageTable, scheme_of
from ._symplectic import NO_SPLITTING_ADVICE

__all__ = [
    "NO_SPLITTING_ADVICE",
    "OSTERMANN_SCHRATZ",
    "RUNGE_KUTTA",
    "SCHEME_NAMES",
    "Origin",
    "PointwiseCircuit",
    "Scheme",
    "StageTable",
    "combined",
    "derive",
    "is_scheme_name",
    "named_scheme",
    "pointwise_runge_kutta",
    "regularity_without_counts",
    "runge_kutta",
    "scheme_of",
    "tableau_of",
    "velocity_circuit",
]
