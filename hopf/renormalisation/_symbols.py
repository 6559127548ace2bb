"""The symbols c[τ] and E[τ], and the symmetries by which an expectation vanishes."""

import re
from collections import Counter
from collections.abc import Collection
from typing import Any, TypeAlias

import sympy

from forests import Tree
from forests.singular import Node, at_the_root, edge_of, node_of
from forests.support import one_of

Symmetries: TypeAlias = bool | Collection[str]


class TreeSymbol(sympy.Symbol):
    """A letter with a tree in brackets."""

    def _latex(self, printer: Any) -> str:
        return rf"{self.name[0]}\left[{tree_latex(self.name[2:-1])}\right]"


def tree_latex(text: str) -> str:
    text = re.sub(r"\[(\w+)\]", lambda name: f"^{{{sympy.latex(sympy.Symbol(name[1]))}}}", text)
    return re.sub(r"([_^])([a-z]+|[0-9]+)", r"\1{\2}", text).replace("Ξ", r"\Xi")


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
