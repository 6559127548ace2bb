"""The planted decorated tree."""

from __future__ import annotations

import json
import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, total_ordering
from operator import attrgetter
from typing import Any, TypeAlias, TypeVar
from weakref import ref

import networkx as nx
import sympy

from forests.support import (
    Attributes,
    DomainError,
    FrozenGraph,
    InternTable,
    TreeError,
    abridged,
    bottom_up,
    fold,
    preorder,
    whole_number,
)

from ._arithmetic import Arithmetic
from ._decorations import values_of
from ._frequency import natural_order
from ._graph_input import DECORATION_NAMES, graph_outline
from ._kinds import NO_EDGE, declare_edge_kind
from ._label import END_MARK, INTEGRAL_MARK, Label, Monomial
from ._long_key import LONGEST_STRING, LongKey
from ._notation import read_outline, write_outline
from ._outline import Outline
from ._sequences import Nested, check_classical, nested_of, outline_from_levels, outline_from_nested
from ._singular_notation import check_singular

_Value = TypeVar("_Value")
sort_key = attrgetter("_key")
children_of = attrgetter("_children")
label_of: Callable[[Any], Label] = attrgetter("_label")  # The decorations of the edge at the root.


@total_ordering
class Tree(Arithmetic, FrozenGraph):
    """A planted decorated tree: an immutable value, and a frozen ``networkx.DiGraph``.

    Node 0 is the root, and the other nodes are numbered in the order of the notation. Equal trees are one object.
    The monomial λ^ℓ is the tree with no edge.

    >>> tree = Tree.parse("t2(t1(k3) t1(k2) t1*(k1))")
    >>> print(tree)
    t2(t1*(k1) t1(k2) t1(k3))
    >>> tree.frequency, tree.symmetry_factor, tree.leaves, tree.integral_edges
    (-k1 + k2 + k3, 2, (2, 3, 4), ((0, 1),))
    """

    __slots__ = ("_children", "_key", "_label")
    _children: tuple[Tree, ...]
    _key: str | LongKey
    _label: Label

    @staticmethod
    def parse(text: str) -> Tree:
        """Read a tree in the notation that ``str`` writes.

        :param text: in the notation of trees.
        """
        return tree_of(read_outline(text))

    @staticmethod
    def from_networkx(graph: nx.DiGraph, decorations: Iterable[str] | None = None) -> Tree:
        """Read a graph whose edges have ``kind`` and ``conjugate``, and whose leaves have a ``frequency``, if any.

        :param graph: its edges point from the root to the leaves.
        :param decorations: the names of further attributes of nodes and edges that are part of the tree. Their values
            are numbers, Booleans, texts or tuples of these. With this list, a graph without kinds is a classical tree.

        >>> graph = nx.DiGraph([("a", "b"), ("a", "c")])
        >>> graph.nodes["b"]["weight"] = 3
        >>> Tree.from_networkx(graph, decorations=["weight"])
        Tree.parse('[[][]{weight=3}]')
        """
        return graph if isinstance(graph, Tree) and decorations is None else tree_of(graph_outline(graph, decorations))

    @staticmethod
    def from_level_sequence(levels: Iterable[int], colours: Sequence[str] | None = None) -> Tree:
        """A classical tree from the level of each node, depth first, and perhaps its colour. Levels start anywhere.

        :param levels: the level of each node, depth first.
        :param colours: that of each node, in the same order.

        >>> Tree.from_level_sequence([1, 2, 3, 2])
        Tree.parse('[[][[]]]')
        """
        return tree_of(outline_from_levels(levels, colours))

    @staticmethod
    def from_nested(nested: Nested, colours: Sequence[str] = ("t2",)) -> Tree:
        """A classical tree from nested lists. A number at the end of a list picks that node's colour from ``colours``.

        :param nested: each node as the list of its children.

        >>> Tree.from_nested([[], [[]]]).nested()
        [[], [[]]]
        """
        return tree_of(outline_from_nested(nested, colours))

    def level_sequence(self, root_level: int = 1) -> list[int]:
        """The canonical level sequence, which is the largest. RootedTrees.jl starts at 1, and kauri at 0.

        :param root_level: the level of the root.

        >>> Tree.parse("[[][[]]]").level_sequence()
        [1, 2, 3, 2]
        """
        check_classical(outline_of(self).stated, "a level sequence")
        root_level = whole_number("root_level", root_level, 0)
        return fold(
            self,
            children_of,
            lambda _, above: [root_level, *(n + 1 for own in sorted(above, reverse=True) for n in own)],
        )

    def nested(self, colours: Sequence[str] = ("t2",)) -> list[Any]:
        """The nested lists that :meth:`from_nested` reads.

        :param colours: the integral edge kinds that nodes may have.
        """
        return nested_of(outline_of(self), colours)

    @property
    def butcher_order(self) -> int:
        """``|T|``: the nodes of a classical tree, or the integrals of any tree.

        ``len(tree)`` and ``tree.order()`` are networkx's, and also count the root below the first edge.
        """
        return integral_count(self)

    @property
    def kind(self) -> str:
        """The kind of the edge at the root; empty for a monomial."""
        return self._label.kind.name

    @property
    def conjugate(self) -> bool:
        """Whether the edge at the root is conjugate."""
        return self._label.conjugate

    @property
    def frequency(self) -> sympy.Expr | None:
        """The frequency of the node above the root."""
        return None if self._label.frequency is None else self._label.frequency.as_expr()

    @property
    def monomial(self) -> Monomial:
        """The powers of ξ and τ on the node above the root."""
        return self._label.monomial

    @property
    def r(self) -> int | None:
        """The order of approximation at the root, for a tree of H or H₊."""
        return self._label.r

    @property
    def m(self) -> Monomial | None:
        """The monomial at the root, for a tree of H₊."""
        return self._label.m

    @property
    def decorations(self) -> dict[str, Any]:
        """Your own, on the node above the root."""
        return values_of(self._label.on_node)

    @property
    def edge_decorations(self) -> dict[str, Any]:
        """Your own, on the edge at the root.

        >>> graph = nx.DiGraph([("a", "b", {"length": 3})])
        >>> Tree.from_networkx(graph, decorations=["length"]).children[0].edge_decorations
        {'length': 3}
        """
        return values_of(self._label.on_edge)

    @property
    def children(self) -> tuple[Tree, ...]:
        """The planted trees on the node above the root."""
        return self._children

    @property
    def subtrees(self) -> tuple[Tree, ...]:
        """The planted tree T^e above each edge e, for the edges to nodes 1, 2, …"""
        return tuple(subtree for _, subtree in preorder(self, children_of)) if self.kind else ()

    def subtree(self, node: int) -> Tree:
        """The planted tree that starts with the edge to ``node``."""
        if node == 0 or node not in self:
            raise DomainError(f"no edge leads to node {node!r} in {self}")
        return self.subtrees[node - 1]

    @property
    def leaves(self) -> tuple[int, ...]:
        """The nodes without children, in the order of their frequencies' names. This is the order of χ."""
        found = {node: top._label for node, top in enumerate(self.subtrees, 1) if not top._children}
        return tuple(sorted(found, key=lambda node: [natural_order(name) for name, _ in found[node].signed_frequency]))

    @property
    def integral_edges(self) -> tuple[tuple[int, int], ...]:
        """The edges that are integrals in time, in the order of the notation. This is the order of a and z."""
        rows = enumerate(preorder(self, children_of), 1)
        return tuple((parent + 1, node) for node, (parent, top) in rows if top._label.kind.integral)

    @property
    def shape(self) -> Tree:
        """The tree without its frequencies, monomials, r and m."""
        return fold(self, children_of, lambda top, shapes: plant(top._label.shape, shapes))

    @property
    def symmetry_factor(self) -> int:
        """S(T): the number of automorphisms of the shape. Frequencies and monomials are ignored."""
        return automorphisms([self.shape])

    @property
    def density(self) -> int:
        """γ(T), the tree factorial: the product, over integral edges e, of the number of integrals in T^e."""
        return math.prod(integral_count(top) for top in self.subtrees if top._label.kind.integral)

    @cached_property
    def _degree(self) -> int:
        return fold(self, children_of, lambda top, degrees: top._label.weight + max(degrees, default=0))

    def _node_rows(self) -> Iterator[tuple[int | None, Attributes, Attributes]]:
        return outline_of(self).node_rows()

    def _graph_attributes(self) -> Attributes:
        names = outline_of(self).decoration_names if "{" in str(self._key) else []
        return {DECORATION_NAMES: json.dumps(names)} if names else {}

    def __lt__(self, other: Tree) -> bool:
        return self._key < other._key if isinstance(other, Tree) else NotImplemented

    def __str__(self) -> str:
        return write_outline(outline_of(self))

    def __repr__(self) -> str:
        return f"Tree.parse({str(self)!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, ([(parent, top._label) for parent, top in preorder(self, children_of)],)


TreeLike: TypeAlias = Tree | nx.DiGraph | str
_interned: InternTable[Tree] = InternTable()


def plant_sorted(label: Label, children: tuple[Tree, ...]) -> Tree:
    """The one tree with this label and these children. The caller vouches for their order and for Kirchhoff's law."""
    identity = (label.key, *map(id, children))
    known = _interned.get(identity)
    if known is not None and (tree := known()) is not None:
        return tree
    tree = object.__new__(Tree)
    tree._label, tree._children = label, children
    head = label.inner_key if children else label.key
    try:
        key = f"{head}{''.join(map(sort_key, children))}{END_MARK}"
    except TypeError:  # Some child's key is no string. Asking first would slow every small tree.
        key = ""
    tree._key = key if 0 < len(key) <= LONGEST_STRING else LongKey(head, map(sort_key, children))
    return _interned.settle(identity, tree)


def with_first_children(bases: Iterable[Tree], firsts: Sequence[Tree]) -> Iterator[Tree]:
    """Each base with each new first child that keeps its children in order. The ``firsts`` are sorted.

    This is ``plant_sorted`` without its calls, since the listing of trees spends its time here.
    """
    keys, new, find, claim = list(map(sort_key, firsts)), object.__new__, _interned.get, _interned.setdefault
    for base in bases:
        label, rest = base._label, base._children
        if rest and rest[0]._key < keys[0]:
            continue
        head, others = label.inner_key, tuple(map(id, rest))
        tail = str(base._key)[len(head) :] if rest else END_MARK
        for first in firsts[: bisect_right(keys, rest[0]._key)] if rest else firsts:
            identity = (label.key, id(first)) + others  # noqa: RUF005 (faster than unpacking)
            known = find(identity)
            if known is None or (tree := known()) is None:
                tree = new(Tree)
                tree._label, tree._children, tree._key = label, (first,) + rest, f"{head}{first._key}{tail}"  # noqa: RUF005
                reference = ref(tree)
                if claim(identity, reference) is not reference:
                    tree = _interned.settle(identity, tree)
            yield tree
    _interned.sweep()


def plant(label: Label, children: Iterable[Tree]) -> Tree:
    return plant_sorted(label, tuple(sorted(children, key=sort_key)))


def assemble(rows: Sequence[tuple[int, Label]]) -> Tree:
    """Build a tree from each node's parent position and label; parents come first."""
    children: list[list[Tree]] = [[] for _ in range(len(rows) + 1)]
    for position in reversed(range(len(rows))):
        parent, label = rows[position]
        children[parent].append(plant(label, children[position]))
    return children[-1][0]


def declare_kinds(labels: Iterable[Label]) -> None:
    """A tree that comes from another process brings its edge kinds."""
    for kind in {label.kind for label in labels if not label.kind.is_singular} - {NO_EDGE}:
        declare_edge_kind(kind.name, integral=kind.integral, dispersion=kind.dispersion)


def _unpickle(rows: Sequence[tuple[int, Label]]) -> Tree:
    declare_kinds(label for _, label in rows)
    return assemble(rows)


def obeys_kirchhoff(label: Label, children: Sequence[Tree]) -> bool:
    if not children:
        return True
    if any((child._label.frequency is None) != (label.frequency is None) for child in children):
        return False
    return label.frequency is None or label.frequency == label.kirchhoff_frequency(c._label for c in children)


def integral_labels(tree: Tree) -> list[Label]:
    """The labels of the integral edges, in the order of ``integral_edges``."""
    return [top._label for top in tree.subtrees if top._label.kind.integral]


def automorphisms(trees: Sequence[Tree]) -> int:
    """The number of automorphisms of a forest that keep every decoration."""
    families = [trees, *(top._children for tree in trees for top in tree.subtrees)]
    return math.prod(math.factorial(count) for family in families for count in Counter(family).values())


def as_tree(value: object) -> Tree:
    if isinstance(value, str):
        return Tree.parse(value)
    if isinstance(value, nx.Graph):
        return Tree.from_networkx(value)
    if isinstance(value, tuple) and len(value) == 1 and isinstance(value[0], Tree):
        return value[0]
    raise TreeError(f"expected a Tree, a networkx DiGraph or tree notation, not {type(value).__name__}")


def edge_count(tree: Any) -> int:
    return tree._key.count(END_MARK)


def integral_count(tree: Any) -> int:
    return tree._key.count(INTEGRAL_MARK)


def tree_degree(tree: Tree) -> int:
    return tree._degree


def redecorated(tree: Tree, **decorations: Any) -> Tree:
    """The tree with other decorations on the label at its root."""
    return plant_sorted(replace(tree._label, **decorations), tree._children)


def outline_of(tree: Any) -> Outline:
    parents, tops = zip(*preorder(tree, children_of))
    return Outline(parents, [top._label for top in tops], range(1, len(tops) + 1))


def tree_of(outline: Outline) -> Tree:
    outline.check_kirchhoff()
    if outline.is_singular:
        check_singular(outline)
    tree, root = assemble(list(zip(outline.parents, outline.labels))), outline.root
    if tree.m is not None and (tree.r is None or sum(tree.m) > tree.r + 1 or not tree._label.kind.integral):
        raise TreeError(f"m at root {root!r} needs an r with |m| ≤ r + 1, and an integral edge at the root")
    if tree.r is not None and tree._degree > tree.r + 1:
        raise TreeError(f"r = {tree.r} at root {root!r} is too low for a tree of degree {tree._degree}")
    return tree


def tree_recursion(step: Callable[[Any, list[_Value]], _Value], remembered_edges: int = 12) -> Callable[[Any], _Value]:
    """The function with f(tree) = step(tree, f of its children), for trees of any depth."""
    return bottom_up(step, children_of, lambda tree: edge_count(tree) <= remembered_edges)


def require_classical(tree: Any, what: str) -> None:
    """It looks at the root alone, as callers visit every node."""
    if not tree._label.is_classical:
        raise DomainError(f"{what} needs classical trees such as [[][]], with colours or without, not {abridged(tree)}")
