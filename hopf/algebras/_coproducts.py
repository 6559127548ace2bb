"""The coproducts Δ_BCK, Δ and Δ⁺, and their counit."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import chain
from typing import Any

from forests import DomainError, Forest, LinearCombination, Tensor, Tree, monomial
from forests.sums import (
    Coefficient,
    CombinationLike,
    as_combination,
    collect,
    exact,
    is_unit,
    kind_of,
    leg_count,
    tensor_of,
)
from forests.support import abridged
from forests.trees import children_of, label_of, redecorated
from hopf.general import Element

from ._cuts import UNIT, Cuts, Cutting, shared_forest
from ._spaces import Space, linearly, require


def _prune_whole(tree: Tree, _: Cuts) -> list[tuple[Tensor, int]]:
    return [(tensor_of((UNIT, shared_forest((tree,)))), 1)]


def approximated_children(tree: Tree) -> list[Tree]:
    """D^(r − |ℓ| − 1) of the children of an integral, and D^(r − |ℓ|) of those of any other edge."""
    return [redecorated(child, r=(tree.r or 0) - label_of(tree).weight) for child in tree.children]


def _prune_with_monomials(tree: Tree, terms: Cuts) -> Iterator[tuple[Tensor, Coefficient]]:
    if tree.m is not None:
        yield from _prune_whole(tree, terms)
        return
    top = (tree.r or 0) + 1
    for m in ((xi, tau) for xi in range(top + 1) for tau in range(top + 1 - xi)):
        yield Tensor(monomial(*m), redecorated(tree, m=m)), Fraction(1, math.prod(map(math.factorial, m)))


def monomial_count(tree: Tree) -> int:
    return 1 if tree.r is None or tree.m is not None else math.comb(tree.r + 3, 2)


PLAIN_CUTS = Cutting(children_of, _prune_whole, lambda tree, _: 1)
DEFORMED_CUTS = Cutting(approximated_children, _prune_with_monomials, lambda tree, _: monomial_count(tree))


def coproduct(space: Space, forest: Forest) -> LinearCombination[Tensor]:
    if space is Space.PLAIN:
        PLAIN_CUTS.check_size(forest, "the coproduct")
        return PLAIN_CUTS.of_forest(forest)
    DEFORMED_CUTS.check_size(forest, "the coproduct")
    return collect(DEFORMED_CUTS.of_forest(forest).items())


def _extended(space: Space, function: str, value: Any) -> LinearCombination[Tensor]:
    def on_forest(forest: Forest) -> LinearCombination[Tensor]:
        require(space, function, forest)
        return coproduct(space, forest)

    return linearly(on_forest, value, function)


def bck_coproduct(x: CombinationLike) -> LinearCombination[Tensor]:
    """Δ_BCK: the sum of trunk ⊗ pruned forest over all admissible cuts of integral edges.

    On classical trees it is the coproduct of Connes and Kreimer.

    :param x: a basis element, its text, or a sum.

    >>> bck_coproduct(Tree.parse("[[][]]"))
    [[][]] ⊗ 1 + 2 [[]] ⊗ [] + [] ⊗ [] [] + 1 ⊗ [[][]]
    """
    return _extended(Space.PLAIN, "bck_coproduct", x)


def deformed_coproduct(x: CombinationLike) -> LinearCombination[Tensor]:
    """Δ: H → H ⊗ H₊ (§3.3 of the paper). A cut leaves λ^m/m! on the trunk and puts m on the pruned root.

    (Δ ⊗ id)Δ = (id ⊗ Δ⁺)Δ holds where no two integral edges leave one node, as in Duhamel's trees.

    :param x: a basis element, its text, or a sum.

    >>> deformed_coproduct(Tree.parse("[]^0"))
    []^0 ⊗ 1 + 1 ⊗ []^(0,(0,0)) + λ^(0,1) ⊗ []^(0,(0,1)) + λ^(1,0) ⊗ []^(0,(1,0))
    """
    return _extended(Space.APPROXIMATED, "deformed_coproduct", x)


def deformed_coproduct_plus(x: CombinationLike) -> LinearCombination[Tensor]:
    """Δ⁺: H₊ → H₊ ⊗ H₊ (§3.3 of the paper).

    :param x: a basis element, its text, or a sum.

    >>> deformed_coproduct_plus(Tree.parse("[]^(0,(1,0))"))
    []^(0,(1,0)) ⊗ 1 + 1 ⊗ []^(0,(1,0))
    """
    return _extended(Space.PLUS, "deformed_coproduct_plus", x)


def counit(x: CombinationLike) -> Coefficient:
    """𝟏*: the coefficient of the unit. It is the counit of Δ_BCK and of Δ⁺, and that for any other declared basis.

    :param x: a basis element, its text, or a sum.

    >>> counit(3 + Tree.parse("[]"))
    3
    """
    terms = as_combination(x)
    if leg_count(terms) > 1:
        raise DomainError("counit takes forests, not tensors: use x.apply(counit, leg=0) for one leg")
    if not isinstance(x, Element) and any(kind_of(basis).unit() is None for basis in terms):
        raise DomainError(f"only its algebra knows the unit among the terms of {abridged(terms)}: use H.counit")
    for tree in chain.from_iterable(basis for basis in terms if isinstance(basis, Forest)):
        if not label_of(tree).kind.integral:
            raise DomainError(
                f"counit needs trees that start with an integral edge, not {abridged(tree)}; "
                "on such a tree the coproduct is a coaction, and the counit applies to its right leg"
            )
    return x.counit() if isinstance(x, Element) else exact(sum(c for basis, c in terms.items() if is_unit(basis)))
