"""Kirchhoff's law, the grafting operator 𝓘 and the projection D^r."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import sympy

from forests import DomainError, Forest, InputError, LinearCombination, Tree
from forests.labels import Label, add_monomials, as_decorations, edge_kind, require_declared
from forests.sums import CombinationLike, combination_of
from forests.support import whole_number
from forests.trees import (
    KirchhoffViolation,
    TreeLike,
    as_frequency,
    as_monomial,
    as_outline,
    label_of,
    obeys_kirchhoff,
    plant,
    plant_sorted,
    redecorated,
    sorted_forest,
    split_monomial,
    tree_degree,
)

from ._spaces import Space, linearly, space_of

_ZERO = combination_of({})


def kirchhoff_violations(graph: TreeLike) -> list[KirchhoffViolation]:
    """Each node of a graph or text whose frequency is not the signed sum of its children's.

    :param graph: a graph, a tree or its text.

    >>> kirchhoff_violations("t2(k1+k2: t1*(k1) t1(k2))")
    [KirchhoffViolation(node=1, expected=-k1 + k2, found=k1 + k2)]
    """
    return as_outline(graph).violations()


def planted(label: Label, forest: Forest) -> Tree | None:
    """𝓘_o(λ_k^ℓ F), or None where it is zero. The node absorbs monomials, and its children lose their r."""
    powers, children = split_monomial(tuple(forest))
    if not obeys_kirchhoff(label, children):
        return None
    if any(powers):
        label = replace(label, monomial=add_monomials(label.monomial, powers))
    if any(label_of(child).r is not None for child in children):
        tree = plant(label, (redecorated(child, r=None) for child in children))
    else:
        tree = plant_sorted(label, children)
    return tree if label.r is None or tree_degree(tree) <= label.r + 1 else None


def graft(
    forest: CombinationLike,
    kind: str,
    *,
    conjugate: bool = False,
    frequency: str | int | sympy.Expr | None = None,
    monomial: Sequence[int] | str = (0, 0),
    r: int | None = None,
    decorations: Mapping[str, Any] | None = None,
) -> LinearCombination[Forest]:
    """𝓘^r_o(λ_k^ℓ ·): join the roots of a forest in one node, above a new edge.

    The result is zero where Kirchhoff's law fails or the degree exceeds r + 1. A frequency that is left out
    follows from the law.

    :param forest: a tree, a forest or their text.
    :param kind: that of the new edge.
    :param conjugate: whether it is conjugate.
    :param frequency: that of the new node.
    :param monomial: its powers of ξ and τ.
    :param r: the order at the new root.
    :param decorations: your own, for the new node.

    >>> leaves = Forest.parse("t1*(k1) t1(k2)")
    >>> graft(leaves, "t2"), graft(leaves, "t2", frequency="k1+k2")
    (t2(t1*(k1) t1(k2)), 0)
    """
    stated = None if frequency is None else as_frequency(frequency)
    order = None if r is None else whole_number("r", r, -1)
    label = Label(
        edge_kind(kind),
        bool(conjugate),
        stated,
        as_monomial(monomial),
        order,
        on_node=as_decorations(decorations),
    )

    def on_forest(trees: Forest) -> LinearCombination[Forest]:
        if label.kind.is_singular or any(
            space_of(top) is Space.PLUS or label_of(top).kind.is_singular for top in trees
        ):
            raise DomainError("graft does not apply to trees of H₊, nor to those of an SPDE")
        above = [label_of(tree) for tree in trees if label_of(tree).frequency is not None]
        implied = replace(label, frequency=label.kirchhoff_frequency(above)) if above and stated is None else label
        if implied.frequency is not None:
            require_declared(label.kind, "the new edge")
        tree = planted(implied, trees)
        return _ZERO if tree is None else combination_of({sorted_forest([tree]): 1})

    return linearly(on_forest, forest, "graft")


def approximate(forest: CombinationLike, r: int, m: Sequence[int] | str | None = None) -> LinearCombination[Forest]:
    """D^r (§3 of the paper): put r on every root. It is zero on trees of degree above r + 1.

    With ``m``, the roots get (r, m), which gives an element of H₊, or zero if m₁ + m₂ > r + 1.

    :param forest: a tree, a forest or their text.
    :param r: the order of approximation.

    >>> approximate("[[]]", 1), approximate("[[]]", 0), approximate("[]", 0, m=(1, 0))
    ([[]]^1, 0, []^(0,(1,0)))
    """
    if isinstance(r, bool) or not isinstance(r, int):
        raise InputError(f"r must be an integer, not {r!r}")
    powers = None if m is None else as_monomial(m)

    def on_forest(trees: Forest) -> LinearCombination[Forest]:
        if any(label_of(tree).kind.is_singular for tree in trees):
            raise DomainError("approximate does not apply to the trees of an SPDE")
        if powers is not None and not all(label_of(tree).kind.integral for tree in trees):
            raise DomainError("H₊ holds only trees that start with an integral edge; leave m out")
        if max((tree_degree(tree) for tree in trees), default=0) > r + 1 or (trees and sum(powers or ()) > r + 1):
            return _ZERO
        return combination_of({Forest(*(redecorated(tree, r=r, m=powers) if tree.kind else tree for tree in trees)): 1})

    return linearly(on_forest, forest, "approximate")
