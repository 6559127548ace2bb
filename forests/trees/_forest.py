"""Forests, and tensor products of forests: the bases of the algebra."""

from __future__ import annotations

import numbers
import re
from collections.abc import Hashable, Iterable
from typing import Any, Literal, TypeAlias

import networkx as nx
import sympy

from forests.support import DomainError, InputError, abridged

from ._arithmetic import Arithmetic
from ._graph_input import as_monomial
from ._kinds import NO_EDGE
from ._label import NO_MONOMIAL, Label, Monomial, add_monomials
from ._notation import read_outlines
from ._planar import OrderedForest, PlanarTree, ordered_forest
from ._tree import Tree, TreeLike, as_tree, automorphisms, plant_sorted, sort_key, tree_of
from ._word import Word, word_of

Trees = tuple[Tree, ...]


class Forest(Arithmetic, tuple[Tree, ...]):
    """An unordered product of trees, held as a sorted tuple. ``Forest()`` is the unit 𝟏, and monomials merge.

    >>> print(Forest("[[]]", "[]") * Forest.parse("λ^(1,0) λ^(0,2)"))
    λ^(1,2) [] [[]]
    """

    __slots__ = ()

    def __new__(cls, *trees: TreeLike | Forest) -> Forest:
        return sorted_forest(merge((), [as_tree(tree) for tree in trees]))

    @staticmethod
    def parse(text: str) -> Forest:
        """Read trees separated by spaces or ``·``, or ``1`` for the empty forest.

        :param text: in the notation of trees.
        """
        return Forest(*(tree_of(outline) for outline in read_outlines(text)))

    @property
    def symmetry_factor(self) -> int:
        """S(F): the number of automorphisms of the shapes."""
        return automorphisms([tree.shape for tree in self])

    def __getnewargs__(self) -> Trees:
        return tuple(self)

    def __str__(self) -> str:
        # The factors of a tree of an SPDE are parted by spaces.
        return (" · " if any(tree._label.kind.is_singular for tree in self) else " ").join(map(str, self)) or "1"

    def __repr__(self) -> str:
        return f"Forest.parse({str(self)!r})"


class Tensor(Arithmetic, tuple[Any, ...]):
    """A tensor product of two or more forests, words or other frozen values, as a tuple. ``a @ b`` makes one.

    >>> print(Tensor("[[]]", 1))
    [[]] ⊗ 1
    """

    __slots__ = ()

    def __new__(cls, *legs: Hashable) -> Tensor:
        if len(legs) < 2:
            raise InputError(f"a tensor has at least two legs, not {len(legs)}")
        return tuple.__new__(cls, map(as_leg, legs))

    @staticmethod
    def parse(text: str) -> Tensor:
        """Read forests separated by ``⊗`` or ``@``.

        :param text: in the notation of trees.
        """
        return Tensor(*str(text).replace("@", "⊗").split("⊗"))

    def __getnewargs__(self) -> tuple[Forest, ...]:
        return tuple(self)

    def __str__(self) -> str:
        return " ⊗ ".join(map(str, self))

    def __repr__(self) -> str:
        if all(isinstance(leg, Forest) for leg in self):
            return f"Tensor.parse({str(self)!r})"
        return f"Tensor({', '.join(map(repr, self))})"


ForestLike: TypeAlias = Forest | TreeLike | Literal[1]


def sorted_forest(trees: Iterable[Tree]) -> Forest:
    return tuple.__new__(Forest, trees)


def tensor_of(legs: Iterable[Any]) -> Tensor:
    return tuple.__new__(Tensor, legs)


def monomial_trees(powers: Monomial) -> Trees:
    return (plant_sorted(Label(NO_EDGE, monomial=powers), ()),) if any(powers) else ()


def split_monomial(trees: Trees) -> tuple[Monomial, Trees]:
    """The product of the monomials, which sort first, and the other trees."""
    powers, count = NO_MONOMIAL, 0
    while count < len(trees) and trees[count]._label.kind == NO_EDGE:
        powers, count = add_monomials(powers, trees[count].monomial), count + 1
    return powers, trees[count:]


def merge(first: Iterable[Tree], second: Iterable[Tree]) -> Trees:
    """The forest product."""
    trees = tuple(sorted((*first, *second), key=sort_key))
    if trees and not trees[0]._label.kind.name:
        powers, planted = split_monomial(trees)
        return monomial_trees(powers) + planted
    return trees


def as_forest(value: Any) -> Forest:
    if isinstance(value, Forest):
        return value
    if isinstance(value, str):
        return Forest.parse(value)
    if isinstance(value, nx.Graph):
        return Forest(value)
    if isinstance(value, int) and value == 1:
        return Forest()
    if isinstance(value, PlanarTree | OrderedForest | Word):
        raise DomainError(f"expected a tree or a forest with no order, not {abridged(repr(value))}")
    raise InputError(f"expected a tree or a forest, not {type(value).__name__}")


OWN_LEGS = (Forest, OrderedForest, Word)


def stands_for_trees(value: Any) -> bool:
    """Text is notation, unless it is a plain word."""
    if isinstance(value, str):
        return not re.fullmatch("[A-Za-z]*", value) or value == "Xi"
    return isinstance(value, (nx.Graph, PlanarTree, *OWN_LEGS)) or (isinstance(value, int) and value == 1)


def as_leg(value: Any) -> Any:
    """A forest, an ordered forest, a word, or a frozen value of the user's."""
    if isinstance(value, OWN_LEGS):
        return value
    if stands_for_trees(value):
        return ordered_forest([value]) if isinstance(value, PlanarTree) else as_forest(value)
    if value is None or isinstance(value, Arithmetic | numbers.Number | sympy.Expr) or not _is_frozen(value):
        raise InputError(
            f"expected a tree or a forest, or a frozen value such as a tuple, not {type(value).__name__}; "
            "numbers are coefficients"
        )
    return value


def _is_frozen(value: Any) -> bool:
    try:
        hash(value)
    except TypeError:
        return False
    return type(value).__hash__ is not object.__hash__  # A value is known by what it is, and not by where it lies.


def is_unit(leg: Any) -> bool:
    return isinstance(leg, OWN_LEGS) and not leg


def leg_product(first: Any, second: Any) -> Any:
    """Forests merge, and ordered forests and words are joined."""
    if is_unit(first) or is_unit(second):
        return second if is_unit(first) else first
    if not isinstance(first, OWN_LEGS):
        if isinstance(first, tuple | str) or not hasattr(first, "__mul__"):
            raise DomainError(f"{abridged(repr(first))} has no product *; use the product of its algebra")
        return as_leg(first * second)
    if type(first) is not type(second):
        raise DomainError(f"cannot multiply the {type(first).__name__} {first} by the {type(second).__name__} {second}")
    if isinstance(first, Forest):
        return sorted_forest(merge(first, second))
    return word_of((*first, *second)) if isinstance(first, Word) else ordered_forest((*first, *second))


def monomial(xi: int, tau: int = 0) -> Forest:
    """λ^ℓ for ℓ = (xi, tau), which stands for ξ^xi τ^tau.

    :param xi: the power of ξ.
    :param tau: the power of τ.

    >>> print(monomial(2) * monomial(1, 1))
    λ^(3,1)
    """
    return sorted_forest(monomial_trees(as_monomial((xi, tau))))


def degree(forest: ForestLike) -> int:
    """deg: the most integrals and powers of monomials on one path from a leaf to the root.

    It is a function because ``tree.degree`` is networkx's view of node degrees.

    :param forest: a tree, a forest or their text.

    >>> degree(Tree.parse("t1(t2(t1(k1; 1,0) t1(k2)))"))
    2
    """
    return max((tree._degree for tree in as_forest(forest)), default=0)
