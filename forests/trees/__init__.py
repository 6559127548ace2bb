"""Rooted trees and forests, planar or not, with their notation and their form as graphs.

Other folders read a tree through ``label_of`` and ``outline_of``, and make one with ``plant``.
"""

from ._families import (
    check_family_size,
    classical_trees,
    forests_of,
    forests_on,
    ordered_forests_on,
    planar_trees,
    rooted_trees,
    trees_on,
)
from ._forest import Forest, ForestLike, as_forest, degree, merge, monomial, sorted_forest, split_monomial
from ._graph_input import as_frequency, as_monomial
from ._notation import SingularNotation, read_outline, read_outlines, write_outline
from ._outline import KirchhoffViolation, Outline, pair_text
from ._planar import OrderedForest, PlanarTree, ordered_forest, plant_in_order
from ._rooted import (
    RootedTree,
    as_outline,
    assemble,
    children_of,
    edge_count,
    integral_count,
    label_of,
    outline_of,
    require_classical,
    sort_key,
    tree_recursion,
    with_bare_stem,
    with_stem,
)
from ._shortcuts import install_shortcuts
from ._tree import (
    Tree,
    TreeLike,
    as_tree,
    automorphisms,
    integral_labels,
    obeys_kirchhoff,
    plant,
    plant_sorted,
    redecorated,
    tree_degree,
    tree_of,
)
from ._tree_sequence import TreeSequence

__all__ = [
    "Forest",
    "ForestLike",
    "KirchhoffViolation",
    "OrderedForest",
    "Outline",
    "PlanarTree",
    "RootedTree",
    "SingularNotation",
    "Tree",
    "TreeLike",
    "TreeSequence",
    "as_forest",
    "as_frequency",
    "as_monomial",
    "as_outline",
    "as_tree",
    "assemble",
    "automorphisms",
    "check_family_size",
    "children_of",
    "classical_trees",
    "degree",
    "edge_count",
    "forests_of",
    "forests_on",
    "integral_count",
    "integral_labels",
    "label_of",
    "merge",
    "monomial",
    "obeys_kirchhoff",
    "ordered_forest",
    "ordered_forests_on",
    "outline_of",
    "pair_text",
    "planar_trees",
    "plant",
    "plant_in_order",
    "plant_sorted",
    "read_outline",
    "read_outlines",
    "redecorated",
    "require_classical",
    "rooted_trees",
    "sort_key",
    "sorted_forest",
    "split_monomial",
    "tree_degree",
    "tree_of",
    "tree_recursion",
    "trees_on",
    "with_bare_stem",
    "with_stem",
    "write_outline",
]

install_shortcuts()
