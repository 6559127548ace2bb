"""Letters: trees, whole numbers and tuples of those numbers. A name stands for the node of that colour."""

import numbers
import re
from typing import Any, TypeAlias

import networkx as nx

from forests.labels import INTEGRAL, Label, colour_label, edge_kind, is_declared
from forests.support import DomainError, TreeError, abridged
from forests.trees import RootedTree, Tree, TreeLike, as_tree, integral_count, label_of, plant, sort_key

Letter: TypeAlias = Tree | int | tuple[int, ...]
LetterLike: TypeAlias = TreeLike | int | tuple[int, ...]
_NUMBER = r"\s*-?[0-9]{1,1000}\s*"
_TUPLE = rf"\(({_NUMBER},)+({_NUMBER})?\)"


def _is_whole(value: object) -> bool:
    return isinstance(value, numbers.Integral) and not isinstance(value, bool)


def is_short_form(text: str) -> bool:
    """Whether a text is a name, a number or a tuple of numbers, none of which the notation of trees has."""
    return text.isidentifier() or re.fullmatch(f"{_NUMBER}|{_TUPLE}", text) is not None


def as_letter(value: Any) -> Letter:
    if isinstance(value, str):
        if re.fullmatch(_NUMBER, value):
            return int(value)
        if re.fullmatch(_TUPLE, value):
            return tuple(map(int, re.findall(_NUMBER, value)))
    elif _is_whole(value):
        return int(value)
    elif type(value) is tuple and value and all(map(_is_whole, value)):
        return tuple(map(int, value))
    elif not isinstance(value, nx.Graph) and not (isinstance(value, tuple) and len(value) == 1):
        raise TreeError(
            f"a letter is a name, a whole number, a tuple of those numbers or a tree, not {abridged(repr(value))}"
        )
    if isinstance(value, str) and is_declared(value) and not edge_kind(value).integral:
        raise TreeError(f"{value} names a kind of edge that is no integral, and so cannot be the name of a letter")
    tree = plant(colour_label(value), ()) if isinstance(value, str) and value.isidentifier() else as_tree(value)
    if not label_of(tree).kind.integral or tree.r is not None:
        raise DomainError(f"a letter starts with an integral and has no r, unlike {abridged(tree)}; see hopf.arborify")
    return tree


def letter_degree(letter: Any) -> int:
    return integral_count(letter) if isinstance(letter, RootedTree) else 1


def letter_picture(letter: Letter) -> Tree | str:
    """A name, a number or a tuple is drawn as its text, and any other letter as the tree that it is."""
    if not isinstance(letter, Tree):
        return str(letter)
    label = label_of(letter)
    is_a_name = not letter.children and label.kind != INTEGRAL and label == Label(label.kind)
    return letter.kind if is_a_name else letter


def letter_key(letter: Any) -> tuple[int, Any]:
    """The order of the letters: numbers by value, then tuples, then trees by their size and names alphabetically."""
    if isinstance(letter, RootedTree):
        return 1 + integral_count(letter), sort_key(letter)
    return isinstance(letter, tuple), letter
