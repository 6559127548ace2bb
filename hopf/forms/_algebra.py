"""Hopf algebras as users hold them, and those that have a name."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from typing import Any

from forests import DomainError, Forest, LinearCombination, Tensor, Word, rooted_trees
from forests.expressions import vanishes
from forests.support import check_limit, one_of
from forests.trees import (
    CombinationLike,
    as_combination,
    colour_labels,
    ordered_forests,
    sorted_forest,
    tensor_of,
    word_of,
)
from hopf.algebras import (
    UNIT,
    cem_coproduct,
    deconcatenation,
    grossman_larson,
    mkw_coproduct,
    multi_index_coproduct,
    nck_coproduct,
    products_of_multi_indices,
    shuffle,
)

from ._axioms import basis_tuples
from ._forms import TREE_MAPS, Character, LinearForm, antipode_by_space
from ._structure import Structure, forests_of, nodes_in

_DEGREE_OF_THE_CHECK = 3


class HopfAlgebra(Structure):
    """A connected, graded Hopf algebra on trees, words or any frozen values. :func:`check_axioms` tests one.

    :param product: of two elements of the basis. Like the coproduct, it gives an element, a sum or a dictionary.
    :param coproduct: of one element, as a sum of tensors.
    :param basis: lists the elements of a degree; by default, the forests with that many nodes. For values of your own,
        ``basis(0)`` lists the unit. The counit takes its coefficient.
    :param degree: of one element; by default, its number of integrals.
    :param antipode: of one element; by default, it follows by recursion.
    :param name: a label.

    >>> import hopf
    >>> opposite = HopfAlgebra(lambda x, y: x * y, lambda x: hopf.bck_coproduct(x).apply(lambda t: t[1] @ t[0]))
    >>> len(opposite.basis(3)), opposite.antipode("[[]]"), hopf.check_axioms(opposite)
    (4, [] [] - [[]], None)
    """

    def character(self, function: Callable[[Any], Any]) -> Character:
        """The character with these values on single trees.

        Where the product is a shuffle, or any other than ``*``, the function gets every element of the basis instead.
        It must respect the product, which is checked in low degrees.

        :param function: its values.
        """
        character = Character(function, self)
        if self._is_free:
            return character
        for x, y in basis_tuples(self, 2, range(2, _DEGREE_OF_THE_CHECK + 1)):
            defect = character(self.product(x, y)) - character(x) * character(y)
            if not (abs(defect) <= 1e-12 if isinstance(defect, float | complex) else vanishes(defect)):
                raise DomainError(
                    f"this is no character of {self.name}: it does not respect the product of {x} and {y}"
                )
        return character

    def form(self, function: Callable[[Any], Any]) -> LinearForm:
        """The linear form with these values on the basis.

        :param function: its values.
        """
        return LinearForm(function, self)


def _without_single_nodes(forest: Forest) -> Forest:
    return sorted_forest(tree for tree in forest if tree.children)


def _reduced_cem(forest: Forest) -> LinearCombination[Tensor]:
    return cem_coproduct(forest).apply(lambda term: tensor_of(map(_without_single_nodes, term)))


def _edges_in(forest: Forest) -> int:
    return nodes_in(forest) - len(forest)


def _unshuffle(forest: Forest) -> LinearCombination[Tensor]:
    return math.prod((tree @ 1 + 1 @ tree for tree in forest), start=as_combination(UNIT @ UNIT))


def _words(length: int, colours: Sequence[str]) -> list[Word]:
    letters = list(rooted_trees(1, colours))
    check_limit("terms", length * len(letters) ** min(length, 64), "letters in all the words")
    return list(map(word_of, product(letters, repeat=length)))


def _shuffle(x: Any, y: Any) -> CombinationLike:
    return shuffle(x, y) if x and y else x or y


def algebra(name: str, colours: Sequence[str] = ("t2",)) -> HopfAlgebra:
    """One of ``bck``, ``grossman-larson``, ``cem``, ``mkw``, ``nck``, ``shuffle`` and ``multi-index``.

    In ``cem`` a single node is the unit, and the degree counts edges.

    :param name: one of those.
    :param colours: those of the nodes. Multi-indices have none.

    >>> mkw = algebra("mkw")
    >>> [len(mkw.basis(n)) for n in range(5)], mkw.antipode("[[]]")
    ([1, 1, 2, 5, 14], 2 [] [] - [[]])
    """
    colours = [label.kind.name for label in colour_labels(colours)]
    forests = partial(forests_of, partial(rooted_trees, colours=colours))
    by_edges = partial(forests_of, lambda edges: rooted_trees(edges + 1, colours))
    planar = partial(ordered_forests, colours=colours)
    algebras: dict[str, Callable[..., HopfAlgebra]] = {
        "bck": partial(HopfAlgebra, *TREE_MAPS, forests, antipode=antipode_by_space),
        "grossman-larson": partial(HopfAlgebra, grossman_larson, _unshuffle, forests),
        "cem": partial(HopfAlgebra, operator.mul, _reduced_cem, by_edges, _edges_in),
        "mkw": partial(HopfAlgebra, _shuffle, mkw_coproduct, planar),
        "nck": partial(HopfAlgebra, operator.mul, nck_coproduct, planar),
        "shuffle": partial(HopfAlgebra, _shuffle, deconcatenation, partial(_words, colours=colours)),
        "multi-index": partial(
            HopfAlgebra, operator.mul, multi_index_coproduct, products_of_multi_indices, operator.attrgetter("nodes")
        ),
    }
    if name == "multi-index" and colours != ["t2"]:
        raise DomainError("multi-indices have no colours")
    return algebras[one_of("algebra", name, algebras)](name=name)
