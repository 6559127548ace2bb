"""The maps on trees and words: coproducts, antipodes, products and splittings."""

from ._antipodes import antipode, antipode_plus, psi, psi_bck, psi_tilde, psi_tilde_bck
from ._coproducts import PLAIN_CUTS, bck_coproduct, coproduct, counit, deformed_coproduct, deformed_coproduct_plus
from ._cuts import NO_CUT, UNIT, Cuts, Recursion, cuts_product, forest_product
from ._multi_indices import embed_multi_index, multi_index_coproduct, products_of_multi_indices
from ._planar import mkw_coproduct, nck_coproduct
from ._planting import approximate, graft, kirchhoff_violations
from ._products import grossman_larson, pairing, pre_lie
from ._spaces import Space, forest_terms, linearly, require, space_of
from ._splittings import cut_flags, split, split_at, splittings
from ._substitution import cem_coproduct
from ._words import arborify, deconcatenation, shuffle

__all__ = [
    "NO_CUT",
    "PLAIN_CUTS",
    "UNIT",
    "Cuts",
    "Recursion",
    "Space",
    "antipode",
    "antipode_plus",
    "approximate",
    "arborify",
    "bck_coproduct",
    "cem_coproduct",
    "coproduct",
    "counit",
    "cut_flags",
    "cuts_product",
    "deconcatenation",
    "deformed_coproduct",
    "deformed_coproduct_plus",
    "embed_multi_index",
    "forest_product",
    "forest_terms",
    "graft",
    "grossman_larson",
    "kirchhoff_violations",
    "linearly",
    "mkw_coproduct",
    "multi_index_coproduct",
    "nck_coproduct",
    "pairing",
    "pre_lie",
    "products_of_multi_indices",
    "psi",
    "psi_bck",
    "psi_tilde",
    "psi_tilde_bck",
    "require",
    "shuffle",
    "space_of",
    "split",
    "split_at",
    "splittings",
]
