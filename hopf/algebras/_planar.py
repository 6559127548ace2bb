"""The coproducts of ordered forests: Munthe-Kaas–Wright, and non-commutative Connes–Kreimer."""

from collections import Counter
from collections.abc import Sequence
from itertools import product

from forests import LinearCombination, OrderedForest, PlanarTree, Tensor
from forests.support import check_limit, limit
from forests.trees import (
    CombinationLike,
    combination_of,
    label_of,
    ordered_forest,
    plant_in_order,
    tensor_of,
)

from ._cuts import Recursion, with_edges_up_to
from ._spaces import linearly
from ._words import shuffles

_Cuts = dict[tuple[tuple[PlanarTree, ...], tuple[PlanarTree, ...]], int]  # By trunk and pruned forest.


_NO_CUT: _Cuts = {((), ()): 1}


def _as_tensors(cuts: _Cuts) -> LinearCombination[Tensor]:
    return combination_of({tensor_of((ordered_forest(a), ordered_forest(b))): c for (a, b), c in cuts.items()})


def _replanted(tree: PlanarTree, above: _Cuts) -> _Cuts:
    """The cuts of a tree that keep its root, from those of its children."""
    return {((plant_in_order(label_of(tree), trunk),), pruned): c for (trunk, pruned), c in above.items()}


def _left_cuts(forest: Sequence[PlanarTree], keeping_roots: Sequence[_Cuts]) -> _Cuts:
    """Trees at the left may go whole, and keep their order. What is cut from different nodes is shuffled."""
    total, most = _NO_CUT, limit("terms")
    for count, own in enumerate(keeping_roots, 1):
        check_limit("terms", len(total) * len(own), "terms in the coproduct")
        earlier, total = total, {((), tuple(forest[:count])): 1}
        for (trunk, pruned), c in earlier.items():
            for (last, more), d in own.items():
                for both, ways in shuffles(pruned, more).items():
                    key = trunk + last, both
                    total[key] = total.get(key, 0) + c * d * ways
            if len(total) > most:
                check_limit("terms", len(total), "terms in the coproduct")
    return total


def _any_cuts(forest: Sequence[PlanarTree], keeping_roots: Sequence[_Cuts]) -> _Cuts:
    """Each tree goes whole or keeps its root, and what is cut stays in its order."""
    total = _NO_CUT
    for tree, own in zip(forest, keeping_roots):
        check_limit("terms", len(total) * len(own), "terms in the coproduct")
        earlier, total = total, Counter()
        for ((trunk, pruned), c), ((last, more), d) in product(earlier.items(), [*own.items(), (((), (tree,)), 1)]):
            total[trunk + last, pruned + more] += c * d
    return total


_LEFT_CUTS = Recursion(_replanted, _left_cuts, is_small=with_edges_up_to(8))
_ANY_CUTS = Recursion(_replanted, _any_cuts, is_small=with_edges_up_to(8))


def mkw_coproduct(x: CombinationLike) -> LinearCombination[Tensor]:
    """The sum of trunk ⊗ pruned over all left admissible cuts of an ordered forest. Its product is :func:`shuffle`.

    The trunk is on the left; Munthe-Kaas and Wright, in *On the Hopf algebraic structure of Lie group integrators*,
    have it on the right. Text is read as planar.

    :param x: an element, its text, or a sum.

    >>> mkw_coproduct("[[][]]")
    [[][]] ⊗ 1 + [[]] ⊗ [] + [] ⊗ [] [] + 1 ⊗ [[][]]
    """

    return linearly(lambda forest: _as_tensors(_LEFT_CUTS.of_trees(forest)), x, "mkw_coproduct", OrderedForest)


def nck_coproduct(x: CombinationLike) -> LinearCombination[Tensor]:
    """The sum of trunk ⊗ pruned over all admissible cuts of an ordered forest. Its product is ``*``.

    The trunk is on the left. See Foissy, *Les algèbres de Hopf des arbres enracinés décorés*. Text is read as planar.

    :param x: an element, its text, or a sum.

    >>> nck_coproduct("[[][]]")
    [[][]] ⊗ 1 + 2 [[]] ⊗ [] + [] ⊗ [] [] + 1 ⊗ [[][]]
    """

    return linearly(lambda forest: _as_tensors(_ANY_CUTS.of_trees(forest)), x, "nck_coproduct", OrderedForest)
