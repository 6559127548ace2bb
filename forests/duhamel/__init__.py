"""What an equation gives a tree: Duhamel's trees, their weights Υ, and their phases with the dominant parts."""

from ._generation import count_duhamel_trees, duhamel_trees, name_leaves, scheme_trees
from ._paired import PairedTree, paired_trees, pairing_count
from ._resonance import (
    Phase,
    Resonance,
    dominant_part,
    edge_symbol,
    lower_part,
    multiplier_symbol,
    phase_value,
    root_resonance,
    tree_phases,
)
from ._upsilon import (
    TAU,
    Coupling,
    check_duhamel_tree,
    check_frequency_names,
    coupling_value,
    couplings,
    data_leaves,
    nonlinear_factor,
    symbol_value,
    tree_weight,
    upsilon,
)

__all__ = [
    "TAU",
    "Coupling",
    "PairedTree",
    "Phase",
    "Resonance",
    "check_duhamel_tree",
    "check_frequency_names",
    "count_duhamel_trees",
    "coupling_value",
    "couplings",
    "data_leaves",
    "dominant_part",
    "duhamel_trees",
    "edge_symbol",
    "lower_part",
    "multiplier_symbol",
    "name_leaves",
    "nonlinear_factor",
    "paired_trees",
    "pairing_count",
    "phase_value",
    "root_resonance",
    "scheme_trees",
    "symbol_value",
    "tree_phases",
    "tree_weight",
    "upsilon",
]
