"""The non-commutative algebra of Connes and Kreimer: ordered forests are joined, and Δ sums over admissible cuts."""

import operator
from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import product

from forests import LinearCombination, OrderedForest, PlanarTree, Tensor
from forests.labels import Alphabet
from forests.sums import CombinationLike
from forests.support import check_limit
from forests.trees import ordered_forests_on
from hopf.general import Definition

from ._cuts import Recursion, with_edges_up_to
from ._named import of_trees
from ._planar_cuts import NO_PLANAR_CUT, PlanarCuts, as_tensors, replanted
from ._spaces import linearly


def _any_cuts(forest: Sequence[PlanarTree], keeping_roots: Sequence[PlanarCuts]) -> PlanarCuts:
    """Each tree goes whole or keeps its root, and what is cut stays in its order."""
    total = NO_PLANAR_CUT
    for tree, cuts in zip(forest, keeping_roots):
        check_limit("terms", len(total) * len(cuts), "terms in the coproduct")
        earlier, total = total, Counter()
        for ((trunk, pruned), c), ((last, more), d) in product(earlier.items(), [*cuts.items(), (((), (tree,)), 1)]):
            total[trunk + last, pruned + more] += c * d
    return total


_ANY_CUTS = Recursion(replanted, _any_cuts, is_small=with_edges_up_to(8))


def nck_coproduct(x: CombinationLike) -> LinearCombination[Tensor]:
    """The sum of trunk ⊗ pruned over all admissible cuts of an ordered forest. Its product is ``*``.

    The trunk is on the left. See Foissy, *Les algèbres de Hopf des arbres enracinés décorés*. Text is read as planar.

    :param x: a basis element, its text, or a sum.

    >>> nck_coproduct("[[][]]")
    [[][]] ⊗ 1 + 2 [[]] ⊗ [] + [] ⊗ [] [] + 1 ⊗ [[][]]
    """

    return linearly(lambda forest: as_tensors(_ANY_CUTS.of_trees(forest)), x, "nck_coproduct", OrderedForest)


def define_nck(alphabet: Alphabet) -> Definition:
    definition = Definition(
        name="nck",
        kind=OrderedForest,
        basis=partial(ordered_forests_on, alphabet),
        product=operator.mul,
        coproduct=nck_coproduct,
    )
    return of_trees(definition, alphabet)
