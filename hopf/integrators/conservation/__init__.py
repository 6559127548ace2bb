"""What equations and schemes keep: real data, mass, momentum, energy and the symplectic form."""

from ._conditions import conservation_conditions
from ._invariants import conserved_densities
from ._kernels import fields_that_stay_real
from ._potentials import pointwise_invariants
from ._quantities import QUANTITIES, SYMPLECTIC_FORM
from ._verdicts import ConservationViolation, conservation_violations, conserves

__all__ = [
    "QUANTITIES",
    "SYMPLECTIC_FORM",
    "ConservationViolation",
    "conservation_conditions",
    "conservation_violations",
    "conserved_densities",
    "conserves",
    "fields_that_stay_real",
    "pointwise_invariants",
]
