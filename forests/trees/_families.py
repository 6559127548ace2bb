"""The classical rooted trees, planar or not, and the check on the size of any family."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, islice, product
from typing import Any

from forests.support import InputError, check_limit, count_multisets, limit, making_many_trees, whole_number

from ._decorations import as_decorations
from ._kinds import edge_kind
from ._label import Label
from ._planar import OrderedForest, PlanarTree, ordered_forest, plant_in_order
from ._tree import Tree, plant, sort_key, with_first_children

_BATCH = 2**16
_WORK_PER_LABEL = 10


@making_many_trees()
def _listed(trees: Iterator[Tree]) -> list[Tree]:
    return list(trees)


def check_family_size(size: int, counts: list[int], next_count: Callable[[], int], cost: int = 1) -> None:
    """Extend the counts of a family by size, and past the limit extrapolate them instead."""
    check_limit("depth", size, "size of the trees")
    while len(counts) <= size and counts[-1] <= limit("terms"):
        counts.append(next_count())
    growth = round(counts[-1] / counts[-2]) if len(counts) <= size else 1
    what = "estimated number of trees" if cost == 1 else "estimated number of nodes in all the trees"
    check_limit("terms", cost * counts[-1] * growth ** (size + 1 - len(counts)), what)


def colour_labels(colours: Sequence[str]) -> list[Label]:
    is_a_list = isinstance(colours, Iterable)
    labels = [Label(kind) for kind in dict.fromkeys(map(edge_kind, colours if is_a_list else ()))]
    if not labels or not all(label.kind.integral for label in labels):
        raise InputError(f"colours must be one or more integral edge kinds, such as ['t2'], not {colours!r}")
    return labels


def _with_decorations(labels: list[Label], decorations: Mapping[str, Iterable[Any]]) -> list[Label]:
    if not isinstance(decorations, Mapping) or not all(isinstance(own, Iterable) for own in decorations.values()):
        raise InputError(f"decorations has the values for each name, as in {{'weight': [1, 2]}}, not {decorations!r}")
    most = limit("terms") // _WORK_PER_LABEL
    listed = [list(islice(values, most + 1)) for values in decorations.values()]  # They may have no end.
    check_limit("terms", _WORK_PER_LABEL * len(labels) * math.prod(map(len, listed)), "work on the kinds of node")
    choices = [as_decorations(dict(zip(decorations, values))) for values in product(*listed)]
    return [replace(label, on_node=own) for label in labels for own in dict.fromkeys(choices)]


def rooted_trees(
    nodes: int, colours: Sequence[str] = ("t2",), decorations: Mapping[str, Iterable[Any]] | None = None
) -> Iterator[Tree]:
    """Iterate over the classical rooted trees with that many nodes, each node in one of the ``colours``.

    A node is an integral edge without a frequency, and a colour is an integral edge kind.

    :param nodes: their number in each tree.
    :param decorations: for each name, the values that a node may have, as in ``{"weight": [1, 2]}``.

    >>> sorted(map(str, rooted_trees(4)))
    ['[[[[]]]]', '[[[][]]]', '[[][[]]]', '[[][][]]']
    """
    nodes = whole_number("nodes", nodes, 1)
    labels = _with_decorations(colour_labels(colours), decorations or {})
    counts = [0]
    check_family_size(nodes, counts, lambda: len(labels) * count_multisets(counts, len(counts) - 1))
    smaller: list[list[Tree]] = [[]]

    def next_size() -> Iterator[Tree]:
        """Each tree is a smaller one with a new first child, so children need no sorting."""
        if len(smaller) == 1:
            return (plant(label, ()) for label in labels)
        return chain.from_iterable(map(with_first_children, reversed(smaller), smaller[1:]))

    def trees() -> Iterator[Tree]:
        while len(smaller) < nodes:
            smaller.append(sorted(_listed(next_size()), key=sort_key))
        largest = next_size()
        while batch := _listed(islice(largest, _BATCH)):
            yield from batch

    return trees()


def classical_trees(most_nodes: int, colours: Sequence[str] = ("t2",)) -> list[Tree]:
    """All up to that size. The largest family is asked for first, so that one past the limits is refused at once."""
    families = [rooted_trees(nodes, colours) for nodes in range(most_nodes, 0, -1)]
    return [tree for family in reversed(families) for tree in sorted(family)]


def ordered_forests(nodes: int, colours: Sequence[str]) -> list[OrderedForest]:
    """Each is a first tree, which is a smaller forest on a root, and then another smaller forest."""
    labels = colour_labels(colours)
    check_limit("depth", nodes, "size of the trees")
    check_limit("terms", len(labels) ** nodes * math.comb(2 * nodes, nodes) // (nodes + 1), "number of planar trees")
    by_size = [[OrderedForest()]]
    for size in range(nodes):
        firsts = (
            (plant_in_order(x, above), by_size[size - n])
            for n in range(size + 1)
            for above in by_size[n]
            for x in labels
        )
        by_size.append([ordered_forest((first, *rest)) for first, rests in firsts for rest in rests])
    return by_size[nodes]


def planar_trees(nodes: int, colours: Sequence[str] = ("t2",)) -> list[PlanarTree]:
    """The planar trees with that many nodes, each node in one of the ``colours``. Catalan's numbers count them.

    :param nodes: their number in each tree.

    >>> sorted(map(str, planar_trees(4)))
    ['[[[[]]]]', '[[[][]]]', '[[[]][]]', '[[][[]]]', '[[][][]]']
    """
    forests = ordered_forests(whole_number("nodes", nodes, 1) - 1, colours)
    return [plant_in_order(label, forest) for label in colour_labels(colours) for forest in forests]
