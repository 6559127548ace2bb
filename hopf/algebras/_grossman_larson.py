"""The algebra of Grossman and Larson, which is dual to that of Connes and Kreimer.

The product grafts one forest on another in all ways, and the coproduct parts a forest in two in all ways.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any

from forests import DomainError, Forest, LinearCombination, Tensor, Tree
from forests.labels import Alphabet
from forests.sums import CombinationLike, as_combination, collect
from forests.support import abridged, check_limit, count_work, preorder
from forests.trees import children_of, edge_count, forests_on, label_of, merge, redecorated, sorted_forest
from hopf.general import Definition

from ._cuts import UNIT
from ._named import of_trees
from ._planting import planted
from ._spaces import Space, cuts_consistently, require, terms_of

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
    for (trunk, c), (branches, d) in product(terms_of(x, function).items(), terms_of(y, function).items()):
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
        check_limit("terms", work := (len(places.tops) + 1) ** (len(grafts) + 1), "estimated work of the product")
        count_work(work)  # So a power or an antipode is bounded as a whole.
        for chosen in product(range(_GROUND, len(places.tops)), repeat=len(grafts)):
            yield from places.with_branches(zip(chosen, grafts))

    return _bilinear("grossman_larson", on_forests, trunk, branches)


def _unshuffle(forest: Forest) -> LinearCombination[Tensor]:
    """Each tree is primitive."""
    return math.prod((tree @ 1 + 1 @ tree for tree in forest), start=as_combination(UNIT @ UNIT))


def _product_of_typed_trees(alphabet: Alphabet, trunk: Forest, branches: Forest) -> LinearCombination[Forest]:
    """A cut edge loses its type, so in the dual algebra a new edge has each type in turn."""

    def on_each_edge(tree: Tree) -> LinearCombination[Forest]:
        return collect((Forest(redecorated(tree, on_edge=edge)), 1) for edge in alphabet.edges)

    terms = grossman_larson(trunk, math.prod(map(on_each_edge, branches))).items()
    # A branch that stays beside the trunk has no new edge, and came once for each type.
    return collect((x, Fraction(c, len(alphabet.edges) ** (len(x) - len(trunk)))) for x, c in terms)


def define_grossman_larson(alphabet: Alphabet) -> Definition:
    definition = Definition(
        name="grossman-larson",
        kind=Forest,
        basis=partial(forests_on, alphabet),
        product=partial(_product_of_typed_trees, alphabet) if alphabet.is_typed else grossman_larson,
        coproduct=_unshuffle,
    )
    return of_trees(definition, alphabet)
