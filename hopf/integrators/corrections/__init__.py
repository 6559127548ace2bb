"""Resonance corrections to a Runge–Kutta method: its defect on a tree, and the regularity that correcting it gains."""

from ._corrections import NO_CORRECTION, correction, inner_cuts, lagrange_polynomials, leaf_multiplier, oscillation
from ._defects import Quadrature, Wave, quadrature_defect
from ._regularity import (
    corrected_local_error,
    correction_degree,
    degree_without_counts,
    lowest_regularity,
    trees_that_may_need,
)

__all__ = [
    "NO_CORRECTION",
    "Quadrature",
    "Wave",
    "corrected_local_error",
    "correction",
    "correction_degree",
    "degree_without_counts",
    "inner_cuts",
    "lagrange_polynomials",
    "leaf_multiplier",
    "lowest_regularity",
    "oscillation",
    "quadrature_defect",
    "trees_that_may_need",
]
