"""The antipodes and the maps ψ, all of which cut a tree again and again."""

import math
from typing import Any

from forests import DomainError, Forest, LinearCombination, Tensor, Tree
from forests.sums import CombinationLike, as_combination, collect, combination_of
from forests.support import abridged, check_limit, fold
from forests.trees import edge_count

from ._coproducts import DEFORMED_CUTS, PLAIN_CUTS, coproduct
from ._cuts import UNIT, forest_product
from ._spaces import Space, has_sibling_integrals, linearly, require
from ._splittings import SPLITS, check_splitting_size


def _peel(space: Space, forest: Forest, sign: int) -> LinearCombination[Forest]:
    """The map f with f(𝟏) = 𝟏 and f = ±𝓜(f ⊗ P_𝟏)Δ."""
    terms = (PLAIN_CUTS if space is Space.PLAIN else DEFORMED_CUTS).estimate(forest)
    check_limit(
        "terms", terms**2 * sum(edge_count(tree) for tree in forest) // 50, "estimated work to cut every trunk again"
    )
    cuts: dict[Forest, list[tuple[Forest, Forest, Any]]] = {}

    def trunks(whole: Forest) -> list[Forest]:
        cuts[whole] = [(trunk, pruned, c) for (trunk, pruned), c in coproduct(space, whole).items() if pruned]
        return [trunk for trunk, _, _ in cuts[whole]]

    def step(whole: Forest, images: list[LinearCombination[Forest]]) -> LinearCombination[Forest]:
        pairs = zip(cuts.pop(whole), images)
        terms = ((forest_product(x, pruned), sign * c * d) for (_, pruned, c), image in pairs for x, d in image.items())
        return collect(terms) if whole else as_combination(UNIT)

    return fold(forest, trunks, step)


def antipode(x: CombinationLike) -> LinearCombination[Forest]:
    """The antipode of Δ_BCK: the sum over all splittings, with a minus sign for each piece.

    :param x: a basis element, its text, or a sum.

    >>> antipode("[[]]")
    [] [] - [[]]
    """

    def on_forest(forest: Forest) -> LinearCombination[Forest]:
        require(Space.PLAIN, "antipode", forest, integral_roots=True)
        check_splitting_size(forest, "the antipode")
        terms = SPLITS.of_forest(forest).items()
        return combination_of({pieces: -c if len(pieces) % 2 else c for (trunk, pieces), c in terms if not trunk})

    return linearly(on_forest, x, "antipode")


def _antipode_plus(tree: Tree) -> LinearCombination[Forest]:
    """The recursion gives an inverse on one side. Where Δ⁺ is not coassociative, it may be none on the other."""
    image = _peel(Space.PLUS, Forest(tree), -1)
    if has_sibling_integrals(tree):
        delta = coproduct(Space.PLUS, Forest(tree))
        if delta.apply(
            lambda pruned: image if pruned == Forest(tree) else antipode_plus(pruned), leg=1
        ).multiply_legs():
            raise DomainError(
                f"{abridged(tree)} has no antipode, and a character no inverse there: two integrals leave one node, "
                "so the left and the right inverse differ"
            )
    return image


def antipode_plus(x: CombinationLike) -> LinearCombination[Forest]:
    """The antipode of Δ⁺, on H₊.

    :param x: a basis element, its text, or a sum.

    >>> antipode_plus("[]^(0,(1,0))")
    -[]^(0,(1,0))
    """

    def on_forest(forest: Forest) -> LinearCombination[Forest]:
        require(Space.PLUS, "antipode_plus", forest)
        check_splitting_size(forest, "the antipode")
        return math.prod(map(_antipode_plus, forest), start=as_combination(UNIT))

    return linearly(on_forest, x, "antipode_plus")


def _psi_tilde(space: Space, function: str, x: Any) -> LinearCombination[Forest]:
    def on_forest(forest: Forest) -> LinearCombination[Forest]:
        require(space, function, forest, integral_roots=True)
        check_splitting_size(forest, function)
        return _peel(space, forest, 1)

    return linearly(on_forest, x, function)


def _psi(space: Space, pruned_space: Space, function: str, x: Any) -> LinearCombination[Tensor]:
    def on_forest(forest: Forest) -> LinearCombination[Tensor]:
        require(space, function, forest)
        check_splitting_size(forest, function)
        terms = coproduct(space, forest)
        # The largest forest comes first, so that one past the limits is refused at once.
        pruned = sorted({leg: None for _, leg in terms}, key=lambda leg: -sum(edge_count(tree) for tree in leg))
        return terms.apply({leg: _peel(pruned_space, leg, 1) for leg in pruned}.__getitem__, leg=1)

    return linearly(on_forest, x, function)


def psi_tilde_bck(x: CombinationLike) -> LinearCombination[Forest]:
    """ψ̃_BCK = 𝓜(ψ̃_BCK ⊗ P_𝟏)Δ_BCK (§3.2 of the paper). It counts each order of cutting.

    The recursion also fixes its value on a forest, which is therefore not the product of those on the trees.

    :param x: a basis element, its text, or a sum.

    >>> psi_tilde_bck("[[][]]")
    3 [] [] [] + 2 [] [[]] + [[][]]
    """
    return _psi_tilde(Space.PLAIN, "psi_tilde_bck", x)


def psi_tilde(x: CombinationLike) -> LinearCombination[Forest]:
    """ψ̃ = 𝓜(ψ̃ ⊗ P_𝟏)Δ⁺ (§3.3 of the paper), on H₊.

    :param x: a basis element, its text, or a sum.

    >>> len(psi_tilde("[[]]^(1,(0,0))"))
    4
    """
    return _psi_tilde(Space.PLUS, "psi_tilde", x)


def psi_bck(x: CombinationLike) -> LinearCombination[Tensor]:
    """ψ_BCK = (id ⊗ ψ̃_BCK)Δ_BCK: the terms of :func:`splittings`, once for each order of cutting.

    :param x: a basis element, its text, or a sum.

    >>> psi_bck("[[][]]")[Tensor.parse("[] ⊗ [] []")]
    3
    """
    return _psi(Space.PLAIN, Space.PLAIN, "psi_bck", x)


def psi(x: CombinationLike) -> LinearCombination[Tensor]:
    """ψ = (id ⊗ ψ̃)Δ (§3.3 of the paper), on H.

    :param x: a basis element, its text, or a sum.

    >>> len(psi("[]^0"))
    4
    """
    return _psi(Space.APPROXIMATED, Space.PLUS, "psi", x)
