"""B-series: tableaux, their weights and verdicts, substitution, modified equations and elementary differentials."""

from ._catalogue import TABLEAU_NAMES, TableauLike, as_tableau, tableau
from ._differentials import b_series, elementary_differential
from ._expanding import expanded, expanded_size
from ._interpolation import Nodes, lagrange_terms
from ._modifying import modifying_integrator
from ._properties import classical_order, has_order, is_symmetric, is_symplectic, preserves_energy
from ._stages import Entries, TableauPart, weighted_sum
from ._tableau import Tableau
from ._unknowns import checked_values
from ._weights import elementary_weights, exact_flow, modified_equation, substitute

__all__ = [
    "TABLEAU_NAMES",
    "Entries",
    "Nodes",
    "Tableau",
    "TableauLike",
    "TableauPart",
    "as_tableau",
    "b_series",
    "checked_values",
    "classical_order",
    "elementary_differential",
    "elementary_weights",
    "exact_flow",
    "expanded",
    "expanded_size",
    "has_order",
    "is_symmetric",
    "is_symplectic",
    "lagrange_terms",
    "modified_equation",
    "modifying_integrator",
    "preserves_energy",
    "substitute",
    "tableau",
    "weighted_sum",
]
