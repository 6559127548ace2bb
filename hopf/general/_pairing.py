"""The pairing in which the basis is orthogonal."""

import math
from contextlib import suppress
from typing import Any

from forests import LinearCombination
from forests.sums import (
    Coefficient,
    CombinationLike,
    alone,
    as_combination,
    exact,
    is_plain_unit,
    kind_of,
    leg_kinds,
    leg_texts,
    legs_of,
    read_basis,
    square_of,
    with_common_unit,
)
from forests.support import abridged, warn

from ._element import Element, operand
from ._span import NotInAlgebra


def _read_beside(x: Any, other: Any) -> LinearCombination[Any]:
    """Text, a number or a tuple is read as what the other argument is."""
    if isinstance(other, Element) and not isinstance(x, Element):
        with suppress(NotInAlgebra):
            return operand(x, other.algebras)
    if not isinstance(x, str) or isinstance(other, str):
        return as_combination(x)
    return alone(read_basis(leg_texts(x), leg_kinds(as_combination(other))))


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
    first, second = with_common_unit(_read_beside(x, y), _read_beside(y, x))
    ours, theirs = _kinds_in(first), _kinds_in(second)
    if ours and theirs and ours.isdisjoint(theirs):
        warn(f"{abridged(repr(x))} and {abridged(repr(y))} have bases of different kinds, so only their units pair")
    others = dict(second.items())
    common = ((basis, c) for basis, c in first.items() if basis in others)
    return exact(sum(c * others[basis] * math.prod(map(square_of, legs_of(basis))) for basis, c in common))
