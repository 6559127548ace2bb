"""The one recursion behind every coproduct: multiply the cuts of the children, and then treat the edge below them.

For Δ_BCK on [[]], the child gives [] ⊗ 1 + 1 ⊗ []. Replanting the trunks gives [[]] ⊗ 1 + [] ⊗ [], and cutting the
edge itself adds 1 ⊗ [[]].
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache, reduce
from itertools import combinations_with_replacement, groupby
from operator import itemgetter
from typing import Any

from forests import Forest, LinearCombination, Tensor, Tree
from forests.sums import combination_of, tensor_of
from forests.support import bottom_up, check_limit, count_work, fold, multichoose
from forests.trees import children_of, edge_count, label_of, merge, plant_sorted, sorted_forest

from ._planting import planted

Cuts = dict[Tensor, Any]  # trunk ⊗ pieces, with coefficients. Never changed once made, as caches share them.
UNIT = Forest()
NO_CUT: Cuts = {Tensor(UNIT, UNIT): 1}
_FEW_PAIRS = 100  # Counting fewer would cost more than it guards against.
_PAIRS_PER_UNIT = 4  # A coproduct whose terms are within the limit makes each of them several times.
_MOST_SHARED = 2**16
# An lru_cache would hold a tuple for each key, and slow the search for cycles.
_shared: dict[Forest, Forest] = {}


def shared_forest(trees: tuple[Tree, ...]) -> Forest:
    """One object for equal forests, from their sorted trees. That keeps coproducts small and quick to collect."""
    if len(_shared) > _MOST_SHARED:
        _shared.clear()
    forest = sorted_forest(trees)
    return _shared.setdefault(forest, forest) if trees else UNIT


@lru_cache(maxsize=2**16)
def forest_product(first: Forest, second: Forest) -> Forest:
    return shared_forest(merge(first, second)) if first and second else first or second


@lru_cache(maxsize=2**16)
def _replanted(stump: Tree, forest: Forest) -> Forest | None:
    tree = planted(label_of(stump), forest)
    return None if tree is None else shared_forest((tree,))


def cuts_product(first: Cuts, second: Cuts) -> Cuts:
    if (pairs := len(first) * len(second)) > _FEW_PAIRS:
        count_work(pairs // _PAIRS_PER_UNIT)
    total: Cuts = {}
    for legs, c in first.items():
        for other_legs, d in second.items():
            key = tensor_of(map(forest_product, legs, other_legs))
            total[key] = total.get(key, 0) + c * d
    return total


def _power(cuts: Cuts, exponent: int) -> Cuts:
    if exponent <= 3:
        return reduce(cuts_product, [cuts] * exponent)
    count_work(multichoose(len(cuts), exponent) // _PAIRS_PER_UNIT)
    terms, total = [(tuple(legs), c) for legs, c in cuts.items()], Counter[Tensor]()
    all_legs = range(len(terms[0][0]))
    for choice in map(Counter, combinations_with_replacement(range(len(terms)), exponent)):
        ways = math.factorial(exponent) // math.prod(map(math.factorial, choice.values()))
        legs = ([tree for i, n in choice.items() for tree in tuple(terms[i][0][leg]) * n] for leg in all_legs)
        key = tensor_of([shared_forest(merge((), trees)) for trees in legs])
        total[key] += ways * math.prod(terms[i][1] ** n for i, n in choice.items())
    return dict(total)


def legwise_product(trees: Sequence[Tree], factors: Sequence[Cuts], unit: Cuts = NO_CUT) -> Cuts:
    """The product of the cuts of some trees. Equal trees are neighbours."""
    groups = [[cuts for _, cuts in group] for _, group in groupby(zip(trees, factors), key=itemgetter(0))]
    return reduce(cuts_product, (_power(group[0], len(group)) for group in groups)) if groups else unit


def with_edges_up_to(most: int) -> Callable[[Any], bool]:
    return lambda tree: edge_count(tree) <= most and label_of(tree).r is None


_IS_SMALL = with_edges_up_to(11)


class Recursion:
    """cuts(tree) = at_edge(tree, multiply(children, the cuts of each child)). Small trees are remembered."""

    def __init__(
        self,
        at_edge: Callable[[Any, Any], Any],
        multiply: Callable[[Any, Any], Any] = legwise_product,
        children: Callable[[Any], Sequence[Any]] = children_of,
        is_small: Callable[[Any], bool] = _IS_SMALL,
    ) -> None:
        self._multiply, self.children_of = multiply, children
        self.is_small = is_small
        self.of_tree = bottom_up(
            lambda tree, above: at_edge(tree, multiply(tree.children, above)), children, self.is_small
        )

    def of_trees(self, trees: Sequence[Any]) -> Any:
        found = {tree: self.of_tree(tree) for tree in dict.fromkeys(trees)}
        return self._multiply(trees, [found[tree] for tree in trees])


class Cutting(Recursion):
    """The recursion for trunk ⊗ pieces, in which only integral edges are cut.

    ``cut_root(tree, terms)`` gives the terms in which the root edge is cut, from those in which it is not.
    ``bound(tree, count)`` bounds how many it gives.
    """

    def __init__(
        self,
        children: Callable[[Tree], Sequence[Tree]],
        cut_root: Callable[[Tree, Cuts], Iterable[tuple[Tensor, Any]]],
        bound: Callable[[Tree, int], int],
    ) -> None:
        super().__init__(self._at_edge, children=children)
        self.cut_root, self.bound = cut_root, bound

    def of_forest(self, forest: Forest) -> LinearCombination[Tensor]:
        return combination_of(self.of_tree(*forest) if len(forest) == 1 else self.of_trees(forest))

    def estimate(self, forest: Forest) -> int:
        """An upper bound on the number of terms."""

        def count(trees: Sequence[Tree], counts: list[int]) -> int:
            return math.prod(multichoose(size, n) for (_, size), n in Counter(zip(trees, counts)).items())

        def step(top: Tree, counts: list[int]) -> int:
            uncut = count(top.children, counts)
            return uncut + (self.bound(top, uncut) if label_of(top).kind.integral else 0)

        return count(forest, [fold(tree, self.children_of, step) for tree in forest])

    def check_size(self, forest: Forest, what: str) -> None:
        if not all(map(self.is_small, forest)) or len(forest) > 1:
            check_limit("terms", self.estimate(forest), f"estimated number of terms in {what}")

    def _at_edge(self, tree: Tree, above: Cuts) -> Cuts:
        if not label_of(tree).kind.name:
            return {Tensor(tree, UNIT): 1}
        stump, terms = plant_sorted(label_of(tree), ()), {}
        for (trunks, pieces), c in above.items():
            trunk = _replanted(stump, trunks)
            if trunk is not None:
                terms[tensor_of((trunk, pieces))] = c
        if label_of(tree).kind.integral:
            for key, c in list(self.cut_root(tree, terms)):
                terms[key] = terms.get(key, 0) + c
        return terms
