"""Planar trees, whose children have an order, and ordered forests of them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Self

from forests.labels import END_MARK, Label
from forests.support import DomainError, InternTable, abridged

from ._notation import read_outlines
from ._outline import Outline
from ._rooted import RootedTree, assemble, outline_of, sort_key
from ._sequences import check_classical, levels_of
from ._tree import Tree, tree_of
from ._tree_sequence import AnyForest


class PlanarTree(RootedTree):
    """A classical rooted tree in which the order of the children matters. It may have colours and decorations.

    It is a frozen ``networkx.DiGraph`` as a :class:`Tree` is, and lists the edges from each node from left to right.

    >>> first, second = PlanarTree.parse("[[][[]]]"), PlanarTree.parse("[[[]][]]")
    >>> first == second, first.to_tree() == second.to_tree()
    (False, True)
    """

    __slots__ = ()

    @classmethod
    def _of_outline(cls, outline: Outline) -> PlanarTree:
        check_classical(outline.labels, "a planar tree")
        return assemble(list(zip(outline.parents, outline.labels)), PlanarTree)

    @staticmethod
    def _plant(label: Label, children: Sequence[PlanarTree]) -> PlanarTree:
        return plant_in_order(label, children)

    def level_sequence(self, root_level: int = 1) -> list[int]:
        """The level of each node, depth first and from left to right.

        :param root_level: the level of the root.
        """
        return levels_of(outline_of(self), root_level)

    def to_tree(self) -> Tree:
        """The tree that forgets the order."""
        return tree_of(outline_of(self))


class OrderedForest(AnyForest):
    """A sequence of planar trees. ``*`` joins two of them, and the empty one is the unit 𝟏.

    >>> print(OrderedForest("[[]]") * PlanarTree.parse("[]"))
    [[]] []
    """

    __slots__ = ()
    _tree_kind, _name_in_files = PlanarTree, "ordered forest"
    _description = "planar trees, from PlanarTree.parse or planar_trees"

    def __new__(cls, *trees: PlanarTree | str) -> OrderedForest:
        for tree in trees:
            if not isinstance(tree, PlanarTree | str):
                raise DomainError(
                    f"expected a planar tree, not {abridged(repr(tree))}; PlanarTree.parse gives it an order"
                )
        return cls.of(PlanarTree.parse(tree) if isinstance(tree, str) else tree for tree in trees)

    @classmethod
    def of(cls, generators: Iterable[PlanarTree]) -> Self:
        """:meta private:"""
        return tuple.__new__(cls, generators)

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read planar trees separated by spaces, or ``1`` for the empty forest.

        :param text: in the notation of trees.
        """
        return cls.of(map(PlanarTree._of_outline, read_outlines(text)))

    def __str__(self) -> str:
        return " ".join(map(str, self)) or "1"


PlanarTree._forest_kind = OrderedForest
ordered_forest: Callable[[Iterable[PlanarTree]], OrderedForest] = partial(tuple.__new__, OrderedForest)
_interned: InternTable[PlanarTree] = InternTable()


def plant_in_order(label: Label, children: Sequence[PlanarTree]) -> PlanarTree:
    identity = (label.key, *map(id, children))
    known = _interned.get(identity)
    if known is not None and (tree := known()) is not None:
        return tree
    tree = object.__new__(PlanarTree)
    tree._label, tree._children = label, tuple(children)
    tree._key = f"{label.key}{''.join(map(sort_key, children))}{END_MARK}"
    return _interned.settle(identity, tree)
