"""Singular SPDEs and their trees, after Bruned, Hairer and Zambotti (arXiv:1610.08468)."""

from ._degree import Degree, Grading, as_fraction
from ._spde import SPDE

__all__ = ["SPDE", "Degree", "Grading", "as_fraction"]
