"""What forests, ordered forests and words share as kinds of basis elements: each is a sequence of trees."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, ClassVar, Self

from forests.labels import as_decorations, as_mapping, colour_label, values_of
from forests.sums import Juxtaposition, Tensor, item_or_slice

from ._rooted import Redecoration, RootedTree, edge_count, integral_count, label_of, require_classical, sort_key


class TreeSequence(Juxtaposition):
    __slots__ = ()
    _reads_its_text = True

    @property
    def degree(self) -> int:
        """The number of nodes in all its classical trees, or of integrals in any trees."""
        return sum(map(integral_count, self))

    @property
    def sort_key(self) -> Any:
        """The keys of its trees, by which a sum orders terms of one size."""
        return list(map(sort_key, self))

    @property
    def symmetry_factor(self) -> int:
        """1, as the order of its trees leaves no symmetry."""
        return 1

    @property
    def _size(self) -> int:
        return sum(map(edge_count, self))

    def picture(self) -> list[Any]:
        """Its trees: side by side if they are classical, and otherwise with a dot between each two."""
        if all(label_of(tree).is_classical for tree in self):
            return list(self) or ["𝟏"]
        return [part for tree in self for part in ("·", tree)][1:]

    def map_decorations(self, nodes: Redecoration | None = None, edges: Redecoration | None = None) -> Self:
        """This forest or word, with :meth:`Tree.map_decorations` applied to each tree.

        :param nodes: takes the decorations of a node as a dictionary, and returns its new ones.
        :param edges: the same for the decorations of each edge.
        """
        return self._with_trees(lambda tree: tree.map_decorations(nodes, edges))

    def forget_decorations(self, *names: str) -> Self:
        """This forest or word, with :meth:`Tree.forget_decorations` applied to each tree.

        :param names: the decorations to forget; by default, all.
        """
        return self._with_trees(lambda tree: tree.forget_decorations(*names))

    def _with_trees(self, change: Callable[[Any], Any]) -> Self:
        return self.of(map(change, self))

    def __repr__(self) -> str:
        return f"{type(self).__name__}.parse({str(self)!r})"


class AnyForest(TreeSequence, tuple[Any, ...]):
    """A forest or an ordered forest. It equals its tree if it has just one, and the number 1 if it has none."""

    __slots__ = ()
    _tree_kind: ClassVar[type[RootedTree]]

    def b_plus(self, colour: str = "t2", decorations: Mapping[str, Any] | None = None) -> Any:
        """B₊: the tree whose root has these classical trees as its children. :func:`hopf.graft` takes any trees.

        :param colour: the colour of the new root.
        :param decorations: the decorations of the new root, as in ``{"a": 1}``.

        >>> from forests import Forest
        >>> Forest.parse("[] [[]]").b_plus(decorations={"a": 1})
        Tree.parse('[[][[]]]{a=1}')
        """
        for tree in self:
            require_classical(tree, "b_plus")
        root = colour_label(colour)
        on_node = as_decorations(values_of(root.on_node) | dict(as_mapping(decorations)))
        return self._tree_kind._plant(replace(root, on_node=on_node), self)

    def b_minus(self) -> Self:
        """B₋: the forest that is left when the root of each classical tree is removed."""
        return self.of(child for tree in self for child in tree.b_minus())

    def __getitem__(self, place: Any) -> Any:
        return item_or_slice(self, place, type(self))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, tuple):
            return type(other) is not Tensor and tuple.__eq__(self, other)
        if isinstance(other, RootedTree):
            return len(self) == 1 and self[0] is other
        return not self and other == 1 if isinstance(other, numbers.Rational) else NotImplemented

    def __ne__(self, other: object) -> bool:
        return not self == other

    # A hash that agreed with that of a tree would be computed in Python, and slow every coproduct.
    __hash__ = tuple.__hash__

    def __getnewargs__(self) -> tuple[Any, ...]:
        return tuple(self)
