"""T⁺, the Hopf algebra of a regularity structure: products of X and of the trees J_p(τ) that have a positive degree."""

from collections.abc import Iterable
from functools import cached_property, lru_cache
from typing import Any

from forests import SPDE, Forest, LinearCombination, Tensor, Tree
from forests.labels import KERNEL, POSITIVE_KERNEL
from forests.singular import Edge, Node, at_the_root, edge_of, on_a_stem, tree_product, under_edge
from forests.sums import collect
from forests.support import abridged, count_work, metered
from forests.trees import ForestLike, forests_of
from hopf.general import Definition, Fingerprint, HopfAlgebra, NotInAlgebra, Structure

from ._cuts import WORK_PER_TERM, Coproducts

_WORK_PER_PRODUCT = 3 * WORK_PER_TERM


class PositivePart(HopfAlgebra):
    """T⁺ of one SPDE. Its grading is the degree of a tree without κ, scaled to be a whole number."""

    def __init__(self, spde: SPDE, coproducts: Coproducts) -> None:
        self._spde, self._coproducts = spde, coproducts
        name = f"T⁺ of {repr(spde).removeprefix('<SPDE ').removesuffix('>')}"
        definition = Definition(
            name=name,
            kind=Forest,
            basis=self._products,
            product=_tree_product,
            coproduct=self._recentring,
            degree=self._steps,
            free=False,
            is_trusted=True,
            normal_form=lru_cache(maxsize=2**14)(self._checked),
            factors=_generators_of,
            fingerprint=Fingerprint(spde, None, None),
        )
        Structure.__init__(self, definition)

    def _checked(self, tree: ForestLike) -> Forest:
        root, children = at_the_root(forest := self._spde.checked(tree))
        is_positive = all(edge_of(top).kind == POSITIVE_KERNEL and self._spde.degree(top) > 0 for top in children)
        above = (top for child in children for top in child.subtrees[1:])
        if root.noise is not None or not is_positive or any(edge_of(top).kind != KERNEL for top in above):
            raise NotInAlgebra(f"{abridged(forest)} is not in T⁺, which holds products of X and of positive trees J(…)")
        return forest

    @metered("work on one tree of an SPDE")
    def _recentring(self, tree: Forest) -> LinearCombination[Tensor]:
        return collect(self._coproducts.recentring(tree))

    def _steps(self, tree: Iterable[Tree]) -> int:
        return self._spde.grading.steps(self._spde.grading.of_product(tree))

    @cached_property
    def _generators(self) -> list[Tree]:
        """The X, and the J_p(τ) with a negative τ. With all τ, each degree would have infinitely many."""
        spde, grading = self._spde, self._spde.grading
        found = [tree for axis in range(spde.dimension + 1) for tree in on_a_stem(Node((axis,)), ())]
        for unknown in spde.unknowns:
            edge = Edge((), spde.on_edges(unknown), POSITIVE_KERNEL)
            for tree in spde.negative_trees(unknown):
                derivatives = grading.directions_below(grading.of_edge(edge) + grading.of_tree(tree))
                found += filter(None, (under_edge(edge._replace(derivative=p), [tree]) for p in derivatives))
        return found

    def _products(self, degree: int) -> list[Forest]:
        forests = forests_of(lambda steps: [x for x in self._generators if self._steps([x]) == steps], degree)
        return list(map(tree_product, forests))

    def __reduce__(self) -> tuple[Any, ...]:
        return _positive_part, (self._spde,)


def _positive_part(spde: SPDE) -> PositivePart:
    return PositivePart(spde, Coproducts(spde.grading))


def _generators_of(tree: Forest) -> list[Forest]:
    root, children = at_the_root(tree)
    return [on_a_stem(Node((axis,)), ()) for axis in root.powers] + [Forest(child) for child in children]


def _tree_product(first: Forest, second: Forest) -> Forest:
    count_work(_WORK_PER_PRODUCT)
    return tree_product((*first, *second))
