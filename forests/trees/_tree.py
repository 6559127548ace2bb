"""The planted decorated tree."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeAlias
from weakref import ref

import networkx as nx
import sympy

from forests.labels import END_MARK, Label, Monomial, natural_order
from forests.support import InternTable, TreeError, abridged, fold, preorder, whole_number

from ._long_key import LONGEST_STRING, LongKey
from ._notation import SingularNotation
from ._outline import Outline
from ._rooted import RootedTree, assemble, children_of, outline_of, sort_key, tree_recursion
from ._sequences import check_classical


class Tree(RootedTree):
    """A planted decorated tree: an immutable value, and a frozen ``networkx.DiGraph``.

    Node 0 is the root, and the other nodes are numbered in the order of the notation. Equal trees are one object.
    The monomial λ^ℓ is the tree with no edge.

    >>> tree = Tree.parse("t2(t1(k3) t1(k2) t1*(k1))")
    >>> print(tree)
    t2(t1*(k1) t1(k2) t1(k3))
    >>> tree.frequency, tree.symmetry_factor, tree.leaves, tree.integral_edges
    (-k1 + k2 + k3, 2, (2, 3, 4), ((0, 1),))
    """

    __slots__ = ()

    @classmethod
    def _of_outline(cls, outline: Outline) -> Tree:
        return tree_of(outline)

    @staticmethod
    def _plant(label: Label, children: Sequence[Tree]) -> Tree:
        return plant(label, children)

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
        return _shape(self)

    @property
    def symmetry_factor(self) -> int:
        """S(T): the number of automorphisms of the shape. Frequencies and monomials are ignored."""
        return _automorphisms(_shape(self))

    @cached_property
    def _degree(self) -> int:
        return fold(self, children_of, lambda top, degrees: top._label.weight + max(degrees, default=0))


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


def obeys_kirchhoff(label: Label, children: Sequence[Tree]) -> bool:
    if not children:
        return True
    if any((child._label.frequency is None) != (label.frequency is None) for child in children):
        return False
    return label.frequency is None or label.frequency == label.kirchhoff_frequency(c._label for c in children)


def integral_labels(tree: Tree) -> list[Label]:
    """The labels of the integral edges, in the order of ``integral_edges``."""
    return [top._label for top in tree.subtrees if top._label.kind.integral]


@tree_recursion
def _shape(tree: Tree, above: list[Tree]) -> Tree:
    shape = tree._label.shape
    return tree if shape is tree._label and tuple(above) == tree._children else plant(shape, above)


def _with_permutations(trees: Sequence[Tree], counts: Iterable[int]) -> int:
    """The product of the counts, times m! for each m equal trees. Those are neighbours."""
    total, copies, previous = 1, 0, None
    for tree, count in zip(trees, counts):
        copies = copies + 1 if tree is previous else 1
        total, previous = total * count * copies, tree
    return total


@tree_recursion
def _automorphisms(tree: Tree, above: list[int]) -> int:
    return _with_permutations(tree._children, above)


def automorphisms(trees: Sequence[Tree]) -> int:
    """The number of automorphisms of a sorted forest that keep every decoration."""
    return _with_permutations(trees, map(_automorphisms, trees))


def as_tree(value: object) -> Tree:
    if isinstance(value, str):
        return Tree.parse(value)
    if isinstance(value, RootedTree) and not isinstance(value, Tree):
        raise TreeError(
            f"expected a Tree, not the {type(value).__name__} {abridged(value)}; to_tree() forgets its order"
        )
    if isinstance(value, nx.Graph):
        return Tree.from_networkx(value)
    if isinstance(value, tuple) and len(value) == 1 and isinstance(value[0], Tree):
        return value[0]
    raise TreeError(f"expected a Tree, a networkx DiGraph or tree notation, not {type(value).__name__}")


def tree_degree(tree: Tree) -> int:
    return tree._degree


def redecorated(tree: Tree, **decorations: Any) -> Tree:
    """The tree with other decorations on the label at its root."""
    return plant_sorted(replace(tree._label, **decorations), tree._children)


def tree_of(outline: Outline) -> Tree:
    outline.check_kirchhoff()
    if outline.is_singular:
        SingularNotation.check(outline)
    tree, root = assemble(list(zip(outline.parents, outline.labels)), Tree), outline.root
    if tree.m is not None and (tree.r is None or sum(tree.m) > tree.r + 1 or not tree._label.kind.integral):
        raise TreeError(f"m at root {root!r} needs an r with |m| ≤ r + 1, and an integral edge at the root")
    if tree.r is not None and tree._degree > tree.r + 1:
        raise TreeError(f"r = {tree.r} at root {root!r} is too low for a tree of degree {tree._degree}")
    return tree
