"""The products that are dual to Δ_BCK: pre-Lie grafting and the Grossman–Larson product."""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import product
from typing import Any

from forests import DomainError, Forest, LinearCombination, Tree
from forests.support import abridged, check_limit, preorder
from forests.trees import (
    Coefficient,
    CombinationLike,
    as_combination,
    automorphisms,
    children_of,
    collect,
    edge_count,
    exact,
    label_of,
    legs_of,
    merge,
    sorted_forest,
)

from ._planting import planted
from ._spaces import Space, cuts_consistently, forest_terms, require

_GROUND = -1  # The place beside the trunk.


class _Trunk:
    """The nodes of a forest, numbered with parents first, as places for branches."""

    def __init__(self, forest: Forest) -> None:
        self.forest, self.tops, self.parents = forest, list[Tree](), list[int]()
        for tree in forest:
            start = len(self.tops)
            for parent, top in preorder(tree, children_of):
                self.tops.append(top)
                self.parents.append(_GROUND if parent < 0 else start + parent)

    def with_branches(self, branches: Iterable[tuple[int, Tree]]) -> Iterator[Forest]:
        """The forest with each branch at its place, unless that breaks Kirchhoff's law."""
        above = {_GROUND: list(self.forest)}

        def children(node: int) -> list[Tree]:
            return above[node] if node in above else above.setdefault(node, list(self.tops[node].children))

        for node, branch in branches:
            children(node).append(branch)
        while (node := max(above)) != _GROUND:
            top = planted(label_of(self.tops[node]), sorted_forest(merge((), above.pop(node))))
            if top is None:
                return
            siblings = children(self.parents[node])
            siblings[siblings.index(self.tops[node])] = top
        yield sorted_forest(merge((), above[_GROUND]))


def _is_in_the_algebra(forest: Forest) -> bool:
    return all(label_of(tree).frequency is None or cuts_consistently(tree) for tree in forest)


def _bilinear(function: str, on_forests: Callable[[Forest, Forest], Iterable[Forest]], x: Any, y: Any) -> Any:
    terms = []
    for (trunk, c), (branches, d) in product(forest_terms(x, function).items(), forest_terms(y, function).items()):
        require(Space.PLAIN, function, trunk)
        require(Space.PLAIN, function, branches, integral_roots=True)
        terms += [(forest, c * d) for forest in on_forests(trunk, branches) if _is_in_the_algebra(forest)]
    return collect(terms)


def pre_lie(trunk: CombinationLike, branch: CombinationLike) -> LinearCombination[Forest]:
    """Graft the tree ``branch`` on each node of ``trunk``; with frequencies, on each leaf where they match.

    The associator is symmetric in its last two arguments.

    >>> pre_lie(Tree.parse("[[]]"), Tree.parse("[]"))
    [[][]] + [[[]]]
    >>> pre_lie("t2(t1(k1+k2) t1(k3))", "t2(t1(k1) t1(k2))")
    t2(t1(t2(t1(k1) t1(k2))) t1(k3))
    """

    def on_forests(trees: Forest, branches: Forest) -> Iterator[Forest]:
        if len(branches) != 1:
            raise DomainError(f"pre_lie grafts one tree, not the forest {abridged(branches)}: use grossman_larson")
        places = _Trunk(trees)
        # Each graft makes new trees along its path to the root, and each of those holds a key as long as itself.
        rebuilt = sum(edge_count(top) ** 2 for top in places.tops)
        check_limit("terms", rebuilt // 200, "estimated work of the product")
        for node, top in enumerate(places.tops):
            if label_of(top).frequency is None or not top.children:
                yield from places.with_branches([(node, branches[0])])

    return _bilinear("pre_lie", on_forests, trunk, branch)


def grossman_larson(trunk: CombinationLike, branches: CombinationLike) -> LinearCombination[Forest]:
    """The Grossman–Larson product: each tree of ``branches`` goes on a node of ``trunk``, or beside it.

    It is dual to Δ_BCK: ``pairing(grossman_larson(a, b), x) == pairing(a @ b, bck_coproduct(x))``. So it
    leaves out the trees on which Δ_BCK is not defined.

    >>> grossman_larson(Tree.parse("[]"), Tree.parse("[]"))
    [] [] + [[]]
    """

    def on_forests(trees: Forest, grafts: Forest) -> Iterator[Forest]:
        places = _Trunk(trees)
        check_limit("terms", (len(places.tops) + 1) ** (len(grafts) + 1), "estimated work of the product")
        for chosen in product(range(_GROUND, len(places.tops)), repeat=len(grafts)):
            yield from places.with_branches(zip(chosen, grafts))

    return _bilinear("grossman_larson", on_forests, trunk, branches)


def pairing(x: CombinationLike, y: CombinationLike) -> Coefficient:
    """⟨x, y⟩, for which different forests are orthogonal and ⟨F, F⟩ counts the automorphisms of F.

    :param x: an element, its text, or a sum.
    :param y: likewise.

    >>> pairing(Tree.parse("[[][]]"), 3 * Tree.parse("[[][]]"))
    6
    """
    first, second = as_combination(x), as_combination(y)
    return exact(sum(c * second[basis] * math.prod(map(automorphisms, legs_of(basis))) for basis, c in first.items()))
