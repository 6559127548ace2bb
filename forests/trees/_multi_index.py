"""Multi-indices, which keep of a tree only how many nodes it has of each type (Linares, Otto and Tempelmayr)."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from sympy.utilities.iterables import partitions

from forests.support import DomainError, InputError, ParseError, abridged, check_limit, cleaned, whole_number

from ._forest import ForestLike, as_forest
from ._kinds import INTEGRAL
from ._label import Label
from ._singular import at_the_root, edge_of, node_of
from ._singular_labels import Node, directions_text
from ._tree import Tree, label_of


@dataclass(frozen=True, order=True)
class MultiIndex:
    """z^β, or a product of several. Get one from :func:`multi_index` or :func:`multi_indices`.

    In ``z0^2 z2``, two nodes have no child and one has two. For an SPDE the type of a node is its X and its noise, and
    the derivatives on its edges. ``factors`` has the sorted types of the nodes of each tree.

    >>> print(multi_index("[[][]]") * multi_index("[]"), multi_index("Ξ I_x(Ξ)^2"), sep="; ")
    z0 · z0^2 z2; z(Ξ)^2 z(Ξ I_x I_x)
    """

    factors: tuple[tuple[int, ...] | tuple[str, ...], ...] = ()

    def __post_init__(self) -> None:
        """Sort the types and the factors, so that equal multi-indices compare as equal."""
        try:
            factors = [tuple(sorted(types)) for types in self.factors]
        except TypeError:
            raise InputError(
                f"a multi-index has a tuple of types for each tree, as in ((0, 0, 2),), not {self.factors}"
            ) from None
        object.__setattr__(self, "factors", tuple(sorted(factors, key=lambda types: (len(types), [*map(str, types)]))))

    @staticmethod
    def parse(text: str) -> MultiIndex:
        """Read the text that ``str`` writes.

        :param text: such as ``"z0^2 z2 · z0"``, or ``"1"`` for the empty product.
        """
        text = cleaned(text).strip()
        return MultiIndex(() if text == "1" else tuple(map(_read_types, text.split("·"))))

    def __mul__(self, other: MultiIndex) -> MultiIndex:
        if not isinstance(other, MultiIndex):
            return NotImplemented
        return MultiIndex(self.factors + other.factors)

    @property
    def nodes(self) -> int:
        """Their number."""
        return sum(map(len, self.factors))

    def __str__(self) -> str:
        def power(node: object, count: int) -> str:
            return (f"z{node}" if isinstance(node, int) else f"z({node})") + (f"^{count}" if count > 1 else "")

        texts = (" ".join(power(node, len(list(same))) for node, same in groupby(own)) for own in self.factors)
        return " · ".join(texts) or "1"

    def __repr__(self) -> str:
        return f"<MultiIndex {self}>"


def _read_types(text: str) -> tuple[Any, ...]:
    """The types of the nodes of one tree, from powers such as ``z0^2`` or ``z(Ξ I)``."""
    for of_a_type, read in ((r"([0-9]+)", int), (r"\(([^()]*)\)", str)):
        power = rf"z{of_a_type}(?:\^([0-9]+))?\s*"
        if re.fullmatch(rf"\s*(?:{power})+", text):
            counts = [(read(name), int(count or 1)) for name, count in re.findall(power, text)]
            check_limit("text", sum(count for _, count in counts), "nodes of the multi-index")
            return tuple(name for name, count in counts for _ in range(count))
    raise ParseError(f"a multi-index is written as in 'z0^2 z2' or 'z(Ξ) z(Ξ I)', unlike {abridged(text)!r}")


def _singular_type(node: Node, children: Iterable[Tree]) -> str:
    def subscript(directions: Iterable[int]) -> str:
        return f"_{directions_text(directions)}" if directions else ""

    edges = sorted(f"I{f'[{e.unknown}]' if e.unknown else ''}{subscript(e.derivative)}" for e in map(edge_of, children))
    noise = [] if node.noise is None else [f"Ξ_{node.noise}" if node.noise else "Ξ"]
    return " ".join([*([f"X{subscript(node.powers)}"] if node.powers else []), *noise, *edges])


def _types(tree: Tree) -> tuple[int, ...] | tuple[str, ...]:
    if label_of(tree).kind.is_singular:
        root, children = at_the_root([tree])
        above = (_singular_type(node_of(top), top.children) for child in children for top in child.subtrees)
        return (_singular_type(root, children), *above)
    if any(label_of(top) != Label(INTEGRAL) for top in tree.subtrees) or not tree.kind:
        raise DomainError(f"multi-indices are of classical trees without colours, or of SPDEs, not of {abridged(tree)}")
    return tuple(len(top.children) for top in tree.subtrees)


def multi_index(forest: ForestLike) -> MultiIndex:
    """The multi-index of a tree, or the product of those of a forest. It respects grafting, and not Δ_BCK.

    :param forest: classical trees, or those of an SPDE.
    """
    return MultiIndex(tuple(map(_types, as_forest(forest))))


def multi_indices(nodes: int) -> list[MultiIndex]:
    """Those of the classical trees. Each shares out the edges among the nodes.

    :param nodes: the size of the trees.

    >>> list(map(str, multi_indices(4)))
    ['z0^3 z3', 'z0^2 z1 z2', 'z0 z1^3']
    """
    check_limit("depth", whole_number("nodes", nodes, 1), "size of the trees")
    found = []
    for parts in partitions(nodes - 1):
        found.append(MultiIndex(((0,) * (nodes - sum(parts.values())) + tuple(Counter(parts).elements()),)))
        check_limit("terms", len(found) * nodes, "nodes in all the multi-indices")
    return sorted(found)


def _is_of_a_tree(numbers_of_children: tuple[Any, ...]) -> bool:
    return sum(numbers_of_children) + 1 == len(numbers_of_children) and min(numbers_of_children) == 0


def as_multi_index(value: object) -> MultiIndex:
    if not isinstance(value, MultiIndex) or not all(isinstance(node, int) for own in value.factors for node in own):
        raise InputError(f"expected the multi-index of classical trees, from forests.multi_indices, not {value!r}")
    if not all(map(_is_of_a_tree, value.factors)):
        raise InputError(f"no tree has the multi-index {value}: the numbers of children must add up to the edges")
    return value
