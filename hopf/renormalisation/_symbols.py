"""The symbols c[τ] and E[τ], and the symmetries by which an expectation vanishes."""

from collections import Counter
from collections.abc import Collection
from typing import TypeAlias

import sympy

from forests import Tree
from forests.singular import Node, at_the_root, edge_of, node_of
from forests.support import HasLatex, one_of

Symmetries: TypeAlias = bool | Collection[str]


class TreeSymbol(HasLatex, sympy.Symbol):
    """A letter with a tree in brackets."""

    @property
    def letter(self) -> str:
        return self.name[0]

    @property
    def tree_text(self) -> str:
        return self.name[2:-1]


def _is_not_stationary(tree: Tree) -> bool:
    """X vanishes at the origin, and a kernel has the mean 0."""
    root, children = at_the_root([tree])
    return bool(root.powers) or (root == Node() and len(children) == 1)


def _has_an_odd_number_of_noises(tree: Tree) -> bool:
    return sum(node_of(top).noise is not None for top in tree.subtrees) % 2 == 1


def _is_odd_along_an_axis(tree: Tree) -> bool:
    counts = Counter(axis for top in tree.subtrees for axis in (*node_of(top).powers, *edge_of(top).derivative))
    return any(count % 2 for axis, count in counts.items() if axis)


_REASONS = {
    "translation": _is_not_stationary,
    "gaussian": _has_an_odd_number_of_noises,
    "reflection": _is_odd_along_an_axis,
}


def checked_symmetries(symmetries: Symmetries) -> frozenset[str]:
    if isinstance(symmetries, bool):
        return frozenset(_REASONS if symmetries else ())
    names = symmetries if isinstance(symmetries, Collection) and not isinstance(symmetries, str) else [symmetries]
    return frozenset(one_of("symmetry", name, _REASONS) for name in names)


def vanishes_by(symmetries: Collection[str], tree: Tree) -> bool:
    return any(_REASONS[name](tree) for name in symmetries)
