"""The pairing in which the basis is orthogonal."""

import math
from typing import Any

from forests import DomainError, LinearCombination
from forests.sums import (
    Coefficient,
    CombinationLike,
    as_combination,
    combination_of,
    exact,
    is_plain_unit,
    kind_of,
    leg_kinds,
    leg_texts,
    legs_of,
    read_basis,
    side_by_side,
    square_of,
)
from forests.support import abridged

from ._element import Element


def _read_beside(x: Any, other: Any) -> LinearCombination[Any]:
    """Text is read as what the other argument is."""
    if not isinstance(x, str) or isinstance(other, str):
        return as_combination(x)
    if isinstance(other, Element):
        return other.algebra(x)
    return combination_of({read_basis(leg_texts(x), leg_kinds(as_combination(other))): 1})


def _kinds_in(terms: LinearCombination[Any]) -> set[type]:
    return {kind_of(leg) for basis in terms for leg in legs_of(basis) if not is_plain_unit(leg)}


def pairing(x: CombinationLike, y: CombinationLike) -> Coefficient:
    """⟨x, y⟩, for which different basis elements are orthogonal, and ⟨b, b⟩ is the symmetry factor of b.

    For a forest that is the number of its automorphisms, and for an ordered forest or a word it is 1. Tensors are
    paired leg by leg. The two arguments may lie in different algebras on one basis, such as dual ones.

    :param x: an element, a plain sum or the text of one term.
    :param y: another, of the same kind.

    >>> from forests import Tree
    >>> pairing(Tree.parse("[[][]]"), 3 * Tree.parse("[[][]]"))
    6
    """
    first, second = side_by_side(_read_beside(x, y), _read_beside(y, x))
    ours, theirs = _kinds_in(first), _kinds_in(second)
    if ours and theirs and ours.isdisjoint(theirs):
        raise DomainError(f"cannot pair {abridged(repr(x))} with {abridged(repr(y))}, whose basis is of another kind")
    others = dict(second.items())
    common = ((basis, c) for basis, c in first.items() if basis in others)
    return exact(sum(c * others[basis] * math.prod(map(square_of, legs_of(basis))) for basis, c in common))
