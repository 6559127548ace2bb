"""Arborification, which takes forests to words."""

from functools import reduce
from typing import NamedTuple

from forests import DomainError, Forest, LinearCombination, Tree, Word
from forests.sums import CombinationLike, combination_of
from forests.support import abridged, fold
from forests.trees import children_of, label_of

from ._planting import planted
from ._shuffle import Sequences, shuffled_sums
from ._spaces import Space, linearly, require


class _Arborified(NamedTuple):
    stump: Tree | None  # What is left below the first integrals.
    words: Sequences


def _arborified(tree: Tree, above: list[_Arborified]) -> _Arborified:
    stump = planted(label_of(tree), Forest(*(child.stump for child in above if child.stump is not None)))
    if stump is None:
        raise DomainError(f"cutting the integrals off {abridged(tree)} breaks Kirchhoff's law, so it has no letters")
    words = reduce(shuffled_sums, (child.words for child in above), {(): 1})
    if not label_of(tree).kind.integral:
        return _Arborified(stump, words)
    return _Arborified(None, {(stump, *word): count for word, count in words.items()})


def arborify(x: CombinationLike) -> LinearCombination[Word]:
    """The sum of the words that list a forest's one-integral pieces, each before those above it.

    It takes products to shuffles, and Δ_BCK to deconcatenation. A propagator at the root is outside all integrals, and
    is left out. See Fauvet and Menous, *Ecalle's arborification–coarborification transforms and Connes–Kreimer Hopf
    algebra*.

    :param x: a basis element, its text, or a sum.

    >>> arborify("[[][[]]]")
    3 ⟨[] [] [] []⟩
    """

    def on_forest(forest: Forest) -> LinearCombination[Word]:
        require(Space.PLAIN, "arborify", forest)
        words = reduce(shuffled_sums, (fold(tree, children_of, _arborified).words for tree in forest), {(): 1})
        return combination_of({Word.of(letters): count for letters, count in words.items()})

    return linearly(on_forest, x, "arborify")
