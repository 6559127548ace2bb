"""Words: their shuffle and deconcatenation, and the arborification that takes forests to them."""

from collections import Counter
from functools import lru_cache, reduce
from itertools import product
from typing import Any, NamedTuple

from forests import DomainError, Forest, LinearCombination, OrderedForest, Tensor, Tree, Word
from forests.support import abridged, check_limit, fold
from forests.trees import (
    CombinationLike,
    as_combination,
    children_of,
    collect,
    combination_of,
    label_of,
    leg_types,
    ordered_forest,
    tensor_of,
    word_of,
)

from ._planting import planted
from ._spaces import Space, forest_terms, linearly, require

_Sequences = dict[tuple[Any, ...], int]


@lru_cache(maxsize=2**14)
def shuffles(first: tuple[Any, ...], second: tuple[Any, ...]) -> _Sequences:
    """Entry j of the row holds the shuffles of what was taken from ``first`` with the first j letters of ``second``."""
    if not first or not second:
        return {first + second: 1}
    row: list[_Sequences] = [{second[:j]: 1} for j in range(len(second) + 1)]
    for letter in first:
        for j, above in enumerate(row):
            row[j] = {(*start, letter): count for start, count in above.items()}
            if j:
                for start, count in row[j - 1].items():
                    key = (*start, second[j - 1])
                    row[j][key] = row[j].get(key, 0) + count
            check_limit("terms", len(row[j]) * (len(first) + len(second)), "letters in all the shuffles")
    return row[-1]


def _shuffled_sums(first: _Sequences, second: _Sequences) -> _Sequences:
    total: _Sequences = Counter()
    for (x, c), (y, d) in product(first.items(), second.items()):
        for sequence, count in shuffles(x, y).items():
            total[sequence] += c * d * count
        check_limit("terms", len(total) * (len(x) + len(y)), "letters in all the shuffles")
    return total


def shuffle(x: CombinationLike, y: CombinationLike) -> LinearCombination[Any]:
    """The sum of all ways to interleave two words, or two ordered forests. Text is read as a word.

    :param x: an element, its text, or a sum.
    :param y: likewise.

    >>> shuffle("[]", "[] []")
    3 ⟨[] [] []⟩
    """
    kinds = [kind for value in (x, y) if not isinstance(value, str) for kind in leg_types(as_combination(value))]
    kind = OrderedForest if OrderedForest in kinds else Word
    pairs = product(forest_terms(x, "shuffle", kind).items(), forest_terms(y, "shuffle", kind).items())
    make: Any = word_of if kind is Word else ordered_forest
    return collect(
        (make(both), c * d * n) for (a, c), (b, d) in pairs for both, n in shuffles(tuple(a), tuple(b)).items()
    )


def deconcatenation(x: CombinationLike) -> LinearCombination[Tensor]:
    """The sum of start ⊗ end over all places to break a word. The start, with the outer integrals, is on the left.

    :param x: an element, its text, or a sum.

    >>> deconcatenation("[] []")
    ⟨[] []⟩ ⊗ 1 + ⟨[]⟩ ⊗ ⟨[]⟩ + 1 ⊗ ⟨[] []⟩
    """

    def on_word(word: Word) -> LinearCombination[Tensor]:
        letters = tuple(word)
        return combination_of(
            {tensor_of((word_of(letters[:i]), word_of(letters[i:]))): 1 for i in range(len(word) + 1)}
        )

    return linearly(on_word, x, "deconcatenation", Word)


class _Arborified(NamedTuple):
    stump: Tree | None  # What is left below the first integrals.
    words: _Sequences


def _arborified(tree: Tree, above: list[_Arborified]) -> _Arborified:
    stump = planted(label_of(tree), Forest(*(child.stump for child in above if child.stump is not None)))
    if stump is None:
        raise DomainError(f"cutting the integrals off {abridged(tree)} breaks Kirchhoff's law, so it has no letters")
    words = reduce(_shuffled_sums, (child.words for child in above), {(): 1})
    if not label_of(tree).kind.integral:
        return _Arborified(stump, words)
    return _Arborified(None, {(stump, *word): count for word, count in words.items()})


def arborify(x: CombinationLike) -> LinearCombination[Word]:
    """The sum of the words that list a forest's one-integral pieces, each before those above it.

    It takes products to shuffles, and Δ_BCK to deconcatenation. A propagator at the root is outside all integrals, and
    is left out. See Fauvet and Menous, *Ecalle's arborification–coarborification transforms and Connes–Kreimer Hopf
    algebra*.

    :param x: an element, its text, or a sum.

    >>> arborify("[[][[]]]")
    3 ⟨[] [] [] []⟩
    """

    def on_forest(forest: Forest) -> LinearCombination[Word]:
        require(Space.PLAIN, "arborify", forest)
        words = reduce(_shuffled_sums, (fold(tree, children_of, _arborified).words for tree in forest), {(): 1})
        return combination_of({word_of(letters): count for letters, count in words.items()})

    return linearly(on_forest, x, "arborify")
