"""Classical trees as level sequences and as nested lists, which is how RootedTrees.jl and kauri write them."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any, TypeAlias

from forests.labels import INTEGRAL, Label, colour_label, colour_name
from forests.support import DomainError, TreeError, check_limit, limit, whole_number

from ._outline import Outline

Nested: TypeAlias = Sequence[Any]


def _outline(parents: Sequence[int], labels: Sequence[Label]) -> Outline:
    return Outline(parents, labels, range(1, len(parents) + 1))


def outline_from_levels(levels: Iterable[int], colours: Sequence[str] | None) -> Outline:
    listed = list(islice(levels, limit("terms") + 1)) if isinstance(levels, Iterable) else []  # They may have no end.
    check_limit("terms", len(listed), "nodes of the tree")
    depths = [whole_number("a level", level, 0) for level in listed]
    if not depths or (colours is not None and len(colours) != len(depths)):
        raise TreeError("a level sequence is a list with a level for each node, and as many colours if it has any")
    parents, path = [-1], [0]  # The path holds the nodes from the root to the latest one.
    for node, level in enumerate(depths[1:], 1):
        height = level - depths[0]
        if not 1 <= height <= len(path):
            raise TreeError(f"level {level} at place {node} must be above the root's, and at most one above the last")
        parents.append(path[height - 1])
        path[height:] = [node]
    return _outline(parents, list(map(colour_label, [INTEGRAL.name] * len(depths) if colours is None else colours)))


def outline_from_nested(nested: Nested, colours: Sequence[str]) -> Outline:
    palette, parents, labels = list(map(colour_label, colours)), list[int](), list[Label]()
    pending = [(-1, 1, nested)]
    while pending:
        parent, depth, node = pending.pop()
        check_limit("depth", depth, "depth of the tree")
        if not isinstance(node, list | tuple):
            raise TreeError(f"a node is a list of its children, and then perhaps its colour's number, not {node!r}")
        *children, colour = node if node and isinstance(node[-1], int) else (*node, 0)
        if colour not in range(len(palette)):
            raise TreeError(f"there is no colour number {colour} among {tuple(colours)}; give more colours")
        pending += [(len(parents), depth + 1, child) for child in reversed(children)]
        parents.append(parent)
        labels.append(palette[colour])
    return _outline(parents, labels)


def check_classical(labels: Iterable[Label], what: str) -> None:
    if not all(label.is_classical for label in labels):
        raise DomainError(f"{what} needs classical trees such as [[][]], decorated or not")


def levels_of(outline: Outline, root_level: int) -> list[int]:
    check_classical(outline.stated, "a level sequence")
    return [depth - 1 + whole_number("root_level", root_level, 0) for depth in outline.depths]


def nested_of(outline: Outline, colours: Sequence[str]) -> list[Any]:
    check_classical(outline.stated, "a nested list")
    lists: list[list[Any]] = [[] for _ in outline.parents]
    palette = list(map(colour_label, colours))
    for node, label, children in zip(lists, outline.stated, outline.children):
        if label.on_edge:
            raise DomainError("a nested list has no place for the decorations of edges")
        if label not in palette:
            raise DomainError(f"the colour {colour_name(label)} is not among {tuple(colours)}")
        node += [lists[child] for child in children]
        if len(colours) > 1:
            node.append(palette.index(label))
    return lists[0]
