"""Planar trees, whose children have an order, and ordered forests of them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial, total_ordering
from typing import Any

from forests.support import DomainError, InternTable, TreeError, abridged

from ._arithmetic import Arithmetic
from ._graph_input import graph_outline
from ._label import END_MARK, Label
from ._notation import read_outline, read_outlines, write_outline
from ._outline import Outline
from ._sequences import Nested, check_classical, levels_of, nested_of, outline_from_levels, outline_from_nested
from ._tree import Tree, TreeLike, declare_kinds, edge_count, outline_of, sort_key, tree_of


@total_ordering
class PlanarTree(Arithmetic):
    """A classical rooted tree, with colours or without, in which the order of the children matters.

    >>> first, second = PlanarTree.parse("[[][[]]]"), PlanarTree.parse("[[[]][]]")
    >>> first == second, first.to_tree() == second.to_tree()
    (False, True)
    """

    __slots__ = ("__weakref__", "_children", "_key", "_label")
    _children: tuple[PlanarTree, ...]
    _key: str
    _label: Label

    def __new__(cls, *_: object) -> PlanarTree:
        raise TreeError("make a PlanarTree with PlanarTree.parse(text), from_nested or from_level_sequence")

    @staticmethod
    def parse(text: str) -> PlanarTree:
        """Read the notation of trees, and keep its order.

        :param text: in the notation of trees.
        """
        return _planar_tree_of(read_outline(text))

    @staticmethod
    def from_level_sequence(levels: Iterable[int], colours: Sequence[str] | None = None) -> PlanarTree:
        """As :meth:`Tree.from_level_sequence`.

        :param levels: the level of each node, depth first.
        :param colours: that of each node, in the same order.
        """
        return _planar_tree_of(outline_from_levels(levels, colours))

    @staticmethod
    def from_nested(nested: Nested, colours: Sequence[str] = ("t2",)) -> PlanarTree:
        """As :meth:`Tree.from_nested`.

        :param nested: each node as the list of its children.
        :param colours: the integral edge kinds that nodes may have.
        """
        return _planar_tree_of(outline_from_nested(nested, colours))

    def level_sequence(self, root_level: int = 1) -> list[int]:
        """The level of each node, depth first and from left to right.

        :param root_level: the level of the root.
        """
        return levels_of(outline_of(self), root_level)

    def nested(self, colours: Sequence[str] = ("t2",)) -> list[Any]:
        """The nested lists that :meth:`from_nested` reads.

        :param colours: the integral edge kinds that nodes may have.
        """
        return nested_of(outline_of(self), colours)

    def to_tree(self) -> Tree:
        """The tree that forgets the order."""
        return tree_of(outline_of(self))

    @property
    def kind(self) -> str:
        """The colour of the root."""
        return self._label.kind.name

    @property
    def children(self) -> tuple[PlanarTree, ...]:
        """The subtrees on the root, from left to right."""
        return self._children

    @property
    def butcher_order(self) -> int:
        """The number of nodes."""
        return edge_count(self)

    def __lt__(self, other: PlanarTree) -> bool:
        return self._key < other._key if isinstance(other, PlanarTree) else NotImplemented

    def __str__(self) -> str:
        return write_outline(outline_of(self))

    def __repr__(self) -> str:
        return f"PlanarTree.parse({str(self)!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (outline_of(self),)


class OrderedForest(Arithmetic, tuple[PlanarTree, ...]):
    """A sequence of planar trees. ``*`` joins two of them, and the empty one is the unit 𝟏.

    >>> print(OrderedForest("[[]]") * PlanarTree.parse("[]"))
    [[]] []
    """

    __slots__ = ()

    def __new__(cls, *trees: PlanarTree | str) -> OrderedForest:
        for tree in trees:
            if not isinstance(tree, PlanarTree | str):
                raise DomainError(
                    f"expected a planar tree, not {abridged(repr(tree))}; PlanarTree.parse gives it an order"
                )
        return ordered_forest(PlanarTree.parse(tree) if isinstance(tree, str) else tree for tree in trees)

    @staticmethod
    def parse(text: str) -> OrderedForest:
        """Read planar trees separated by spaces, or ``1`` for the empty forest.

        :param text: in the notation of trees.
        """
        return ordered_forest(map(_planar_tree_of, read_outlines(text)))

    def __getnewargs__(self) -> tuple[PlanarTree, ...]:
        return tuple(self)

    def __str__(self) -> str:
        return " ".join(map(str, self)) or "1"

    def __repr__(self) -> str:
        return f"OrderedForest.parse({str(self)!r})"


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


def _planar_tree_of(outline: Outline) -> PlanarTree:
    check_classical(outline.labels, "a planar tree")
    built: dict[int, PlanarTree] = {}
    for node in reversed(range(len(outline.parents))):
        built[node] = plant_in_order(outline.labels[node], [built.pop(child) for child in outline.children[node]])
    return built[0]


def _unpickle(outline: Outline) -> PlanarTree:
    declare_kinds(outline.stated)
    return _planar_tree_of(outline)


def as_outline(value: TreeLike | PlanarTree) -> Outline:
    """The outline of a tree, graph or text, even where Kirchhoff's law fails."""
    if isinstance(value, Tree | PlanarTree):
        return outline_of(value)
    return read_outline(value) if isinstance(value, str) else graph_outline(value)
