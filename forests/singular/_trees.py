"""Taking the trees of singular SPDEs apart, and putting them together. The tree 1 is the empty forest."""

from collections.abc import Iterable, Sequence
from typing import Any

from forests.labels import STEM
from forests.support import DomainError, abridged
from forests.trees import Forest, Tree, as_forest, label_of, plant, plant_sorted, sorted_forest

from ._labels import NO_KERNEL, Edge, Node, edge_and_node, singular_label


def edge_of(tree: Tree) -> Edge:
    return edge_and_node(label_of(tree))[0]


def node_of(tree: Tree) -> Node:
    """The node above the edge or the stem."""
    return edge_and_node(label_of(tree))[1]


def singular_tree(edge: Edge, node: Node, children: Iterable[Tree]) -> Tree:
    return plant(singular_label(edge, node), children)


def at_the_root(trees: Iterable[Tree]) -> tuple[Node, list[Tree]]:
    """The root of the product of these trees, and the planted trees on it."""
    powers, noises, children = list[int](), list[int](), list[Tree]()
    for tree in trees:
        edge, node = edge_and_node(label_of(tree))
        if edge.kind == STEM:
            powers += node.powers
            noises += [] if node.noise is None else [node.noise]
            children += tree.children
        else:
            children.append(tree)
    if len(noises) > 1:
        raise DomainError("two noises have no product: a node has at most one")
    return Node(tuple(sorted(powers)), *noises), children


def on_a_stem(node: Node, children: Sequence[Tree]) -> Forest:
    """X^k Ξ ∏ children, as a forest of at most one tree."""
    if node == Node() and len(children) < 2:
        return sorted_forest(children)
    return sorted_forest([singular_tree(NO_KERNEL, node, children)])


def tree_product(trees: Iterable[Tree]) -> Forest:
    return on_a_stem(*at_the_root(trees))


def under_edge(edge: Edge, trees: Iterable[Tree]) -> Tree | None:
    """I_p of the product of the trees, or None where that is a polynomial, and so gives zero."""
    node, children = at_the_root(trees)
    return singular_tree(edge, node, children) if children or node.noise is not None else None


def with_edge(tree: Tree, edge: Edge) -> Tree:
    return plant_sorted(singular_label(edge, node_of(tree)), tree.children)


def as_singular(value: Any) -> Forest:
    """One tree of an SPDE, or 1."""
    forest = as_forest(value)
    if len(forest) > 1 or not all(label_of(tree).kind.is_singular for tree in forest):
        raise DomainError(f"expected one tree of an SPDE, such as 'Ξ I(Ξ)', not {abridged(forest)}")
    return forest
