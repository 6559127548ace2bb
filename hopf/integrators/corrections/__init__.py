"""Resonance corrections to a Runge–Kutta method: its defect on a tree, and the regularity that correcting it gains."""

from ._corrections import NO_CORRECTION, correction, inner_cuts
from ._defects import Quadrature, Wave, quadrature_defect
from ._regularity import corrected_local_error, correction_degree, lowest_regularity, trees_that_may_need

__all__ = [
    "NO_CORRECTION",
    "Quadrature",
    "Wave",
    "corrected_local_error",
    "correction",
    "correction_degree",
    "inner_cuts",
    "lowest_regularity",
    "quadrature_defect",
    "trees_that_may_need",
]
