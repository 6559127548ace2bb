"""The classical rooted trees, planar or not, and the check on the size of any family."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, islice

from forests.labels import Alphabet, DecorationValues, Label
from forests.support import check_limit, count_multisets, limit, making_many_trees, multisets, whole_number

from ._forest import Forest
from ._planar import OrderedForest, PlanarTree, ordered_forest, plant_in_order
from ._rooted import label_of, sort_key, with_bare_stem
from ._tree import Tree, plant, with_first_children

_BATCH = 2**16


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


def rooted_trees(
    nodes: int,
    colours: Sequence[str] = ("t2",),
    decorations: DecorationValues | None = None,
    edge_decorations: DecorationValues | None = None,
) -> Iterator[Tree]:
    """Iterate over the classical rooted trees with that many nodes.

    :param nodes: their number in each tree.
    :param colours: those that a node may have, each named by letters and digits. ``t2`` is the plain one.
    :param decorations: for each name, the values that a node may have, as in ``{"weight": [1, 2]}``.
    :param edge_decorations: the same for the edges between nodes, which makes typed trees.

    >>> sorted(map(str, rooted_trees(4)))
    ['[[[[]]]]', '[[[][]]]', '[[][[]]]', '[[][][]]']
    """
    return trees_on(Alphabet.of(colours, decorations, edge_decorations), whole_number("nodes", nodes, 1))


def trees_on(alphabet: Alphabet, nodes: int) -> Iterator[Tree]:
    labels, counts = alphabet.labels, [0]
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

    if alphabet.is_typed:  # The edge below the root is none of a typed tree's, so each tree came once for each type.
        return (with_bare_stem(tree) for tree in trees() if label_of(tree).on_edge == alphabet.edges[0])
    return trees()


def classical_trees(most_nodes: int, colours: Sequence[str] = ("t2",)) -> list[Tree]:
    """All up to that size. The largest family is asked for first, so that one past the limits is refused at once."""
    families = [rooted_trees(nodes, colours) for nodes in range(most_nodes, 0, -1)]
    return [tree for family in reversed(families) for tree in sorted(family, key=sort_key)]


def forests_of(trees_by_degree: Callable[[int], Iterable[Tree]], degree: int) -> list[Forest]:
    """The products of trees whose degrees add up to this one."""
    largest_first = [trees_by_degree(n) for n in range(degree, 0, -1)]  # So a request past the limits fails at once.
    by_degree = [[], *(sorted(trees, key=sort_key) for trees in reversed(largest_first))]
    check_limit("terms", count_multisets(list(map(len, by_degree)), degree), "number of forests")
    choices = (multisets(by_degree, degree, size) for size in range(degree + 1))
    return list(map(Forest.of, chain.from_iterable(choices)))


def forests_on(alphabet: Alphabet, nodes: int) -> list[Forest]:
    return forests_of(partial(trees_on, alphabet), nodes)


def _ordered_forests(labels: Sequence[Label], nodes: int) -> list[OrderedForest]:
    """Each is a first tree, which is a smaller forest on a root, and then another smaller forest."""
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


def ordered_forests_on(alphabet: Alphabet, nodes: int) -> list[OrderedForest]:
    forests = _ordered_forests(alphabet.labels, nodes)
    if alphabet.is_typed:
        return list(dict.fromkeys(ordered_forest(map(with_bare_stem, forest)) for forest in forests))
    return forests


def planar_trees(
    nodes: int,
    colours: Sequence[str] = ("t2",),
    decorations: DecorationValues | None = None,
    edge_decorations: DecorationValues | None = None,
) -> list[PlanarTree]:
    """The planar trees with that many nodes. Catalan's numbers count the plain ones.

    :param nodes: their number in each tree.
    :param colours: those that a node may have, each named by letters and digits. ``t2`` is the plain one.
    :param decorations: for each name, the values that a node may have, as in ``{"weight": [1, 2]}``.
    :param edge_decorations: the same for the edges between nodes, which makes typed trees.

    >>> sorted(map(str, planar_trees(4)))
    ['[[[[]]]]', '[[[][]]]', '[[[]][]]', '[[][[]]]', '[[][][]]']
    """
    alphabet = Alphabet.of(colours, decorations, edge_decorations)
    forests = _ordered_forests(alphabet.labels, whole_number("nodes", nodes, 1) - 1)
    check_limit("terms", len(alphabet.nodes) * len(forests), "number of planar trees")
    return [plant_in_order(root, forest) for root in alphabet.nodes for forest in forests]
