"""All trees of an SPDE below a degree."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import NamedTuple

from forests.support import count_work
from forests.trees import Tree, edge_count

from ._labels import Edge, Node
from ._rule import Rule, Sprout
from ._trees import on_a_stem, singular_tree

_WORK_PER_NODE = 2


class _Grown(NamedTuple):
    degree: int
    node: Node
    children: tuple[Tree, ...]


class Listing:
    """It remembers the longest list that it has made for each unknown, by degree."""

    def __init__(self, rule: Rule) -> None:
        self._rule = rule
        self._bounds = dict.fromkeys(rule.forces, -math.inf)
        self._lists: dict[str, list[_Grown]] = {unknown: [] for unknown in rule.forces}
        self._planted: dict[Edge, list[tuple[int, Tree]]] = {}

    def trees(self, unknown: str, bound: int) -> list[tuple[int, Tree]]:
        """Short lists come first, so that one past the limits is refused soon."""
        reached = self._rule.least[unknown]
        while (reached := reached + self._rule.gain) < bound - self._rule.gain / 2:
            self._below(unknown, reached)
        return [(degree, on_a_stem(node, children)[0]) for degree, node, children in self._below(unknown, bound)]

    def _below(self, unknown: str, bound: float) -> list[_Grown]:
        if bound > self._bounds[unknown]:
            sprouts = (own for own in self._rule.sprouts(unknown, bound) if own.edges or own.noise is not None)
            grown = [tree for sprout in sprouts for tree in self._grown(unknown, sprout, bound)]
            self._lists[unknown], self._bounds[unknown] = sorted(grown, key=itemgetter(0)), bound
        return self._lists[unknown][: bisect_left(self._lists[unknown], bound, key=itemgetter(0))]

    def _under(self, edge: Edge, bound: float) -> list[tuple[int, Tree]]:
        """The planted trees with that edge, below the bound."""
        gain = self._rule.grading.of_edge(edge)
        above, known = self._below(edge.unknown, bound - gain), self._planted.setdefault(edge, [])
        # A longer list has the same trees below an earlier bound, so only its end is new.
        known += ((degree + gain, singular_tree(edge, node, own)) for degree, node, own in above[len(known) :])
        return known[: len(above)]

    def _grown(self, unknown: str, sprout: Sprout, bound: float) -> Iterator[_Grown]:
        rule, slack = self._rule, int(bound - sprout.least)
        is_constant = not rule.jets.inside(rule.derivative(unknown, Node((), sprout.noise), sprout.edges))
        choices = {edge: self._under(edge, rule.least_with(edge) + slack) for edge in dict.fromkeys(sprout.edges)}
        for powers in [()] if is_constant else rule.grading.directions_below(slack):
            node, size = Node(powers, sprout.noise), rule.grading.of_directions(powers)
            for excess, children in _families(sprout.edges, choices, slack - size):
                count_work(_WORK_PER_NODE * (1 + sum(map(edge_count, children))))
                yield _Grown(int(sprout.least) + size + excess, node, children)


def _families(
    edges: Sequence[Edge], choices: dict[Edge, list[tuple[int, Tree]]], slack: int, start: int = 0
) -> Iterator[tuple[int, tuple[Tree, ...]]]:
    """A tree for each edge, with less than ``slack`` above their lowest degrees. Equal edges choose in order."""
    if not edges:
        yield 0, ()
        return
    own, is_repeated = choices[edges[0]], edges[1:2] == edges[:1]
    for place in range(start, len(own)):
        excess = own[place][0] - own[0][0]
        if excess >= slack:
            return
        for more, others in _families(edges[1:], choices, slack - excess, place if is_repeated else 0):
            yield excess + more, (own[place][1], *others)
