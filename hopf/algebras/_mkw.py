"""The algebra of Munthe-Kaas and Wright: ordered forests are shuffled, and Δ sums over left admissible cuts."""

from collections.abc import Sequence
from functools import partial

from forests import LinearCombination, OrderedForest, PlanarTree, Tensor
from forests.labels import Alphabet
from forests.sums import CombinationLike
from forests.support import check_limit, limit
from forests.trees import ordered_forests_on
from hopf.general import Definition

from ._cuts import Recursion, with_edges_up_to
from ._named import of_trees
from ._planar_cuts import NO_PLANAR_CUT, PlanarCuts, as_tensors, replanted
from ._shuffle import shuffle_of, shuffles
from ._spaces import linearly


def _left_cuts(forest: Sequence[PlanarTree], keeping_roots: Sequence[PlanarCuts]) -> PlanarCuts:
    """Trees at the left may go whole, and keep their order. What is cut from different nodes is shuffled."""
    total, most = NO_PLANAR_CUT, limit("terms")
    for count, cuts in enumerate(keeping_roots, 1):
        check_limit("terms", len(total) * len(cuts), "terms in the coproduct")
        earlier, total = total, {((), tuple(forest[:count])): 1}
        for (trunk, pruned), c in earlier.items():
            for (last, more), d in cuts.items():
                for both, ways in shuffles(pruned, more).items():
                    key = trunk + last, both
                    total[key] = total.get(key, 0) + c * d * ways
            if len(total) > most:
                check_limit("terms", len(total), "terms in the coproduct")
    return total


_LEFT_CUTS = Recursion(replanted, _left_cuts, is_small=with_edges_up_to(8))


def mkw_coproduct(x: CombinationLike) -> LinearCombination[Tensor]:
    """The sum of trunk ⊗ pruned over all left admissible cuts of an ordered forest. Its product is :func:`shuffle`.

    The trunk is on the left; Munthe-Kaas and Wright, in *On the Hopf algebraic structure of Lie group integrators*,
    have it on the right. Text is read as planar.

    :param x: a basis element, its text, or a sum.

    >>> mkw_coproduct("[[][]]")
    [[][]] ⊗ 1 + [[]] ⊗ [] + [] ⊗ [] [] + 1 ⊗ [[][]]
    """

    return linearly(lambda forest: as_tensors(_LEFT_CUTS.of_trees(forest)), x, "mkw_coproduct", OrderedForest)


def define_mkw(alphabet: Alphabet) -> Definition:
    definition = Definition(
        name="mkw",
        kind=OrderedForest,
        basis=partial(ordered_forests_on, alphabet),
        product=shuffle_of,
        coproduct=mkw_coproduct,
    )
    return of_trees(definition, alphabet)
