"""The spaces Ĥ, H and H₊, and how a map on trees extends to all of one."""

from collections.abc import Callable
from enum import Enum
from functools import lru_cache
from typing import Any

from forests import DomainError, Forest, LinearCombination, Tensor, Tree
from forests.labels import Frequency
from forests.sums import as_combination, description_of, is_plain_unit, leg_texts, linear_extension, read_basis
from forests.support import abridged, check_limit
from forests.trees import label_of


class Space(Enum):
    """Each space with its description and the functions that act on it."""

    PLAIN = "has no r at its root", "bck_coproduct, antipode, splittings, psi_bck or psi_tilde_bck"
    APPROXIMATED = "lies in H (it has r but no m)", "deformed_coproduct or psi"
    PLUS = "lies in H₊ (it has r and m)", "deformed_coproduct_plus, antipode_plus or psi_tilde"


def space_of(tree: Tree) -> Space:
    if tree.r is None:
        return Space.PLAIN if tree.kind else Space.APPROXIMATED
    return Space.APPROXIMATED if tree.m is None else Space.PLUS


def has_sibling_integrals(tree: Tree) -> bool:
    return any(len(_integral_children(top)) > 1 for top in tree.subtrees)


def _integral_children(top: Tree) -> list[Tree]:
    return [child for child in top.children if label_of(child).kind.integral]


def _node_cuts_consistently(top: Tree) -> bool:
    """A cut keeps Kirchhoff's law if it takes all the children, or frequencies that add up to zero."""
    siblings = _integral_children(top)
    signed = [k for child in siblings if (k := label_of(child).signed_frequency)]
    if len(siblings) < 2 or not signed:
        return True
    if len(siblings) == len(top.children):
        return False
    sums: set[Frequency] = set()
    for k in signed:
        check_limit("terms", 100 * len(sums), "sums of the frequencies of sibling integrals")
        sums |= {k, *(Frequency.total([k, other]) for other in sums)}
    return Frequency() not in sums


@lru_cache(maxsize=4096)
def cuts_consistently(tree: Tree) -> bool:
    """Whether each cut that keeps Kirchhoff's law can be made edge by edge. Such trees span a Hopf algebra."""
    return all(_node_cuts_consistently(top) for top in tree.subtrees if len(top.children) > 1)


def require(space: Space, function: str, forest: Forest, integral_roots: bool = False) -> None:
    for tree in forest:
        if label_of(tree).kind.is_singular:
            raise DomainError(
                f"{function} does not apply to {abridged(tree)}: use hopf.RegularityStructure for an SPDE"
            )
        found = space_of(tree)
        if found is not space:
            description, functions = found.value
            hint = ", or give it an r with hopf.approximate" if found is Space.PLAIN else ""
            raise DomainError(
                f"{function} does not apply to {abridged(tree)}, which {description}: use {functions}{hint}"
            )
        if label_of(tree).frequency is not None and not cuts_consistently(tree):
            raise DomainError(
                f"{function} does not apply to {abridged(tree)}: integrals with frequencies leave one node, and "
                "Kirchhoff's law allows to cut them together but not in turn, which breaks the axioms. "
                "Put each above a t1 edge, as in Duhamel's trees"
            )
        if integral_roots and not label_of(tree).kind.integral:
            raise DomainError(
                f"{function} needs trees that start with an integral edge, and {abridged(tree)} starts with "
                f"{tree.kind}. On such a tree the coproduct is a coaction: use it, or psi_bck, or take tree.children"
            )


def terms_of(value: Any, function: str, kind: Any = Forest) -> LinearCombination[Any]:
    """The argument of a map on forests, ordered forests or words, whichever ``kind`` is. Text is read as that."""
    combination = as_combination(read_basis(leg_texts(value), [kind]) if isinstance(value, str) else value)
    for basis in combination:
        if isinstance(basis, Tensor):
            raise DomainError(f"{function} takes forests, not tensors: use x.apply({function}, leg=0) for one leg")
        if not isinstance(basis, kind) and not is_plain_unit(basis):
            raise DomainError(f"{function} takes {description_of(kind)}, not {abridged(repr(basis))}")
    return combination


def linearly(
    on_forest: Callable[[Any], LinearCombination[Any]], value: Any, function: str, kind: Any = Forest
) -> LinearCombination[Any]:
    return linear_extension(on_forest, terms_of(value, function, kind))
