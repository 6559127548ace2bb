"""The oscillatory integrals Π, their discretisation by the operator K, the φ functions and local errors."""

from ._approximated import amplitude, approximate_integral, counterterm, deformed_forest_formula, oscillatory_part
from ._divided_exp import divided_exp
from ._exact import exact_integral, imaginary_unit, iterated_integral
from ._expansion import default_regularity, discretisation, expand_tree
from ._functions import Z, continued, expm1, inverse, phi1, phi_moment, resonant, s, tau, z
from ._local_error import LocalError, local_error
from ._nodes import HALF, NodeChoice, as_node, as_real
from ._operator_k import Discretisation, Limits
from ._residues import off_resonance, residues

__all__ = [
    "HALF",
    "Discretisation",
    "Limits",
    "LocalError",
    "NodeChoice",
    "Z",
    "amplitude",
    "approximate_integral",
    "as_node",
    "as_real",
    "continued",
    "counterterm",
    "default_regularity",
    "deformed_forest_formula",
    "discretisation",
    "divided_exp",
    "exact_integral",
    "expand_tree",
    "expm1",
    "imaginary_unit",
    "inverse",
    "iterated_integral",
    "local_error",
    "off_resonance",
    "oscillatory_part",
    "phi1",
    "phi_moment",
    "residues",
    "resonant",
    "s",
    "tau",
    "z",
]
