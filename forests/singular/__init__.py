"""Singular SPDEs, their trees and the notation of those, after Bruned, Hairer and Zambotti (arXiv:1610.08468)."""

from ._degree import Degree, Grading, as_fraction
from ._equality import Equality
from ._labels import AXIS_NAMES, NO_KERNEL, Directions, Edge, Node, as_directions, directions_text, edge_and_node
from ._notation import edge_text, install_notation, node_text
from ._spde import SPDE
from ._trees import at_the_root, edge_of, node_of, on_a_stem, singular_tree, tree_product, under_edge, with_edge

__all__ = [
    "AXIS_NAMES",
    "NO_KERNEL",
    "SPDE",
    "Degree",
    "Directions",
    "Edge",
    "Equality",
    "Grading",
    "Node",
    "as_directions",
    "as_fraction",
    "at_the_root",
    "directions_text",
    "edge_and_node",
    "edge_of",
    "edge_text",
    "node_of",
    "node_text",
    "on_a_stem",
    "singular_tree",
    "tree_product",
    "under_edge",
    "with_edge",
]

install_notation()
