"""Splittings: a tree cut at any set of its integral edges."""

from collections.abc import Iterable, Iterator, Sequence

import sympy

from forests import DomainError, Forest, LinearCombination, Tensor, Tree
from forests.sums import CombinationLike, tensor_of
from forests.support import abridged, check_limit
from forests.trees import TreeLike, as_tree, children_of, edge_count, label_of, outline_of

from ._coproducts import approximated_children, monomial_count
from ._cuts import UNIT, Cuts, Cutting, forest_product
from ._planting import planted
from ._spaces import Space, linearly, require


def _detach(_: Tree, terms: Cuts) -> Iterator[tuple[Tensor, int]]:
    return ((tensor_of((UNIT, forest_product(trunk, pieces))), c) for (trunk, pieces), c in terms.items())


SPLITS = Cutting(children_of, _detach, lambda _, count: count)
_DEFORMED_SPLITS = Cutting(approximated_children, _detach, lambda tree, count: count * monomial_count(tree))


def check_splitting_size(forest: Forest, what: str) -> None:
    if len(forest) == 1 and len({label_of(top) for top in forest[0].subtrees}) == 1 and len(forest[0].leaves) == 1:
        # The pieces of a ladder partition its length, which is far fewer than the sets of edges.
        length = edge_count(forest[0])
        check_limit("terms", length * int(sympy.partition(length)), f"estimated number of terms in {what}")
    else:
        (_DEFORMED_SPLITS if any(tree.r is not None for tree in forest) else SPLITS).check_size(forest, what)


def splittings(x: CombinationLike) -> LinearCombination[Tensor]:
    """The sum of T₀ ⊗ T₁⋯T_m over all sets of integral edges to cut, each set once (§3.2 of the paper).

    :param x: a basis element, its text, or a sum.

    >>> splittings(Tree.parse("[[]]"))
    [[]] ⊗ 1 + [] ⊗ [] + 1 ⊗ [] [] + 1 ⊗ [[]]
    """

    def on_forest(forest: Forest) -> LinearCombination[Tensor]:
        require(Space.PLAIN, "splittings", forest)
        check_splitting_size(forest, "the splittings")
        return SPLITS.of_forest(forest)

    return linearly(on_forest, x, "splittings")


def cut_flags(tree: Tree, edges: Iterable[Sequence[int]]) -> tuple[bool, ...]:
    """For each integral edge, whether it is among ``edges``."""
    known = tree.integral_edges
    try:
        chosen = {tuple(edge) for edge in edges}
    except TypeError:
        raise DomainError(f"cuts are edges such as (0, 1), taken from tree.integral_edges, not {edges!r}") from None
    if unknown := chosen.difference(known):
        raise DomainError(f"{unknown.pop()} is not an integral edge of {abridged(tree)}; those are {abridged(known)}")
    return tuple(edge in chosen for edge in known)


def split_at(tree: Tree, cuts: Sequence[bool]) -> Tensor:
    outline = outline_of(tree)
    cut_nodes = {node - 1 for (_, node), cut in zip(tree.integral_edges, cuts) if cut}
    tops: dict[int, Tree] = {}
    for node in reversed(range(len(outline.stated))):
        kept = Forest(*(tops.pop(child) for child in outline.children[node] if child not in cut_nodes))
        top = planted(outline.stated[node], kept)
        if top is None:
            raise DomainError(f"this cut breaks Kirchhoff's law at node {node + 1} of {abridged(tree)}")
        tops[node] = top
    return Tensor(UNIT if 0 in cut_nodes else tops.pop(0), Forest(*tops.values()))


def split(tree: TreeLike, edges: Iterable[Sequence[int]]) -> Tensor:
    """The one splitting T₀ ⊗ T₁⋯T_m that cuts the given ``edges``, taken from ``tree.integral_edges``.

    :param tree: a tree, a graph or its text.

    >>> print(split(Tree.parse("[[[]]]"), [(1, 2)]))
    [] ⊗ [[]]
    """
    tree = as_tree(tree)
    require(Space.PLAIN, "split", Forest(tree))
    return split_at(tree, cut_flags(tree, edges))
