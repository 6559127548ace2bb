"""Δ, Δ⁺ and Δ̂, by the recursion of the paper's Δ. A cut leaves X^j/j! on the trunk, and j on the edge that it prunes.

Inside the recursion a leg is the forest of the factors at its root, so that the tree product is the forest product.
"""

import math
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache, partial, reduce
from itertools import product
from typing import Any

from forests import DomainError, Forest, Tensor, Tree
from forests.labels import KERNEL, POSITIVE_KERNEL, STEM
from forests.singular import (
    NO_KERNEL,
    Directions,
    Grading,
    Node,
    at_the_root,
    edge_of,
    node_of,
    singular_tree,
    tree_product,
    under_edge,
    with_edge,
)
from forests.sums import tensor_of
from forests.support import abridged, count_work
from forests.trees import sorted_forest, tree_recursion
from hopf.algebras import NO_CUT, Cuts, Recursion, cuts_product

WORK_PER_TERM = 5


def factorial(directions: Directions) -> int:
    return math.prod(map(math.factorial, Counter(directions).values()))


def parts_of(directions: Directions) -> Iterator[tuple[Directions, Directions, int]]:
    """Each j ≤ k, with k − j and the binomial coefficient."""
    counts = Counter(directions)
    count_work(WORK_PER_TERM * (math.prod(n + 1 for n in counts.values()) - 1))
    for taken in product(*(range(n + 1) for n in counts.values())):
        part = Counter(dict(zip(counts, taken)))
        yield (
            tuple(part.elements()),
            tuple((counts - part).elements()),
            math.prod(map(math.comb, counts.values(), taken)),
        )


@lru_cache(maxsize=4096)
def _factors(node: Node) -> Forest:
    """One for each X, so that equal products are equal forests."""
    nodes = [Node((axis,)) for axis in node.powers] + ([] if node.noise is None else [Node((), node.noise)])
    return sorted_forest(sorted(singular_tree(NO_KERNEL, own, ()) for own in nodes))


@lru_cache(maxsize=4096)
def _of_node(node: Node, may_leave_noise: bool) -> Cuts:
    """X is primitive. The noise stays on the trunk, or else may also go to the right leg."""
    sides = [(node.noise, None), *([(None, node.noise)] if may_leave_noise and node.noise is not None else [])]
    return {
        tensor_of((_factors(Node(kept, left)), _factors(Node(moved, right)))): count
        for kept, moved, count in parts_of(node.powers)
        for left, right in sides
    }


def _counted_product(first: Cuts, second: Cuts) -> Cuts:
    count_work(WORK_PER_TERM * len(first) * len(second))
    return cuts_product(first, second)


def _product(trees: Any, factors: list[Cuts]) -> Cuts:
    return reduce(_counted_product, factors) if factors else NO_CUT


def _replanted(tree: Tree, above: Cuts, may_leave_noise: bool = False) -> Iterator[tuple[Forest, Forest, Any]]:
    """(I_p ⊗ id)Δτ, from the cuts of the children of τ."""
    edge = edge_of(tree)
    for (trunk, pruned), c in _counted_product(_of_node(node_of(tree), may_leave_noise), above).items():
        if edge.kind == STEM:
            yield trunk, pruned, c
        elif (planted := under_edge(edge, trunk)) is not None:
            yield sorted_forest([planted]), pruned, c


def _pruned(tree: Tree, kind: Any, bound: int, grading: Grading) -> Iterator[tuple[Forest, Forest, Any]]:
    """X^j/j! ⊗ I_{p+j}(τ), for each j of a size below the bound."""
    edge = edge_of(tree)
    for j in grading.directions_below(bound) if edge.kind != STEM else ():
        count_work(WORK_PER_TERM * (1 + len(j)))
        raised = edge._replace(derivative=tuple(sorted(edge.derivative + j)), kind=kind)
        yield _factors(Node(j)), sorted_forest([with_edge(tree, raised)]), Fraction(1, factorial(j)) if j else 1


def _gathered(*terms: Iterator[tuple[Forest, Forest, Any]]) -> Cuts:
    total: Cuts = {}
    for trunk, pruned, c in (term for own in terms for term in own):
        total[tensor_of((trunk, pruned))] = total.get((trunk, pruned), 0) + c  # type: ignore[call-overload]
    return total


def _joined(cuts: Cuts) -> Iterator[tuple[Tensor, Any]]:
    count_work(WORK_PER_TERM * len(cuts))
    return ((tensor_of(map(tree_product, legs)), c) for legs, c in cuts.items())


class Coproducts:
    def __init__(self, grading: Grading) -> None:
        self._grading = grading
        self._recentring = Recursion(self._recentred, _product)
        self._lowest = tree_recursion(self._lowest_trunk)
        self._extraction = lru_cache(maxsize=64)(lambda *how: Recursion(partial(self._extracted, *how), _product))

    def _recentred(self, tree: Tree, above: Cuts) -> Cuts:
        """J_p(τ) is zero unless its degree is positive."""
        degree, kept = self._grading.of_product, _replanted(tree, above)
        if edge_of(tree).kind == POSITIVE_KERNEL:
            kept = (term for term in kept if degree(term[0]) > 0)
        return _gathered(kept, _pruned(tree, POSITIVE_KERNEL, degree([tree]), self._grading))

    def recentring(self, forest: Forest) -> Iterator[tuple[Tensor, Any]]:
        """Δ or Δ⁺, whichever the edges at the root ask for."""
        return _joined(self._recentring.of_trees(forest))

    def _lowest_trunk(self, tree: Tree, above: list[int]) -> int:
        """No trunk of the tree has a lower degree."""
        edge, noise = edge_of(tree), node_of(tree).noise
        kept = self._grading.of_edge(edge) + min(0, self._grading.of_node(Node((), noise))) + sum(above)
        return kept if edge.kind == STEM else min(0, kept)

    def _extracted(self, slack: int, may_leave_noise: bool, tree: Tree, above: Cuts) -> Cuts:
        bound = self._lowest(tree) + slack
        kept = (term for term in _replanted(tree, above, may_leave_noise) if self._grading.of_product(term[0]) < bound)
        return _gathered(kept, _pruned(tree, KERNEL, bound, self._grading))

    def _below(self, forest: Forest, bound: int, may_leave_noise: bool) -> Cuts:
        """The cuts whose trunk has a degree below the bound.

        The slack is the bound less the lowest degree that a trunk can have. No branch may use up more than that.
        """
        slack = bound - sum(map(self._lowest, forest))
        cuts = self._extraction(slack, may_leave_noise).of_trees(forest)
        return {legs: c for legs, c in cuts.items() if self._grading.of_product(legs[0]) < bound}

    def extraction(self, forest: Forest, bound: int) -> Iterator[tuple[Tensor, Any]]:
        """The terms of Δ̂ with a trunk below the bound."""
        return _joined(self._below(forest, bound, may_leave_noise=False))

    def negative_extraction(self, forest: Forest) -> Iterator[tuple[Tensor, Any]]:
        """Each negative subtree at the root ⊗ what is left. A subtree may leave out a noise, which is then left."""
        cuts, noise_at_root = self._below(forest, 0, may_leave_noise=True), at_the_root(forest)[0].noise
        lowest_x = min(self._grading.of_directions([axis]) for axis in range(self._grading.dimension + 1))
        for trunk, rest in cuts:
            noises = sum(edge_of(factor).kind == STEM and node_of(factor).noise is not None for factor in rest)
            # A noise that moves down from an inner node has a Taylor series, as an edge has.
            has_moved = noises == 1 and at_the_root(trunk)[0].noise == noise_at_root
            if noises > 1 or (has_moved and self._grading.of_product(trunk) + lowest_x < 0):
                raise DomainError(
                    f"contracting the negative subtree {abridged(tree_product(trunk))} of {abridged(forest)} leaves "
                    f"{'a product of noises' if noises > 1 else 'a derivative of a noise'}, for which there is no tree"
                )
        return _joined(cuts)
