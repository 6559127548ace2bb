"""A tree with the looks and the labels of its nodes. Each format draws this, so none knows the families of trees."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from forests.trees import Outline

from ._looks import LOOKS, PLAIN, Look


@dataclass(frozen=True)
class Node:
    """A node with the edge below it. Its look is made of named ``looks``, and then of ``changes`` to single fields."""

    parent: int  # A position among the nodes, or −1 for the first.
    looks: tuple[str, ...] = ()
    changes: Mapping[str, Any] = field(default_factory=dict)
    inside: str = ""  # This and the next three are formulas.
    label: str = ""
    edge_label: str = ""
    below: str = ""
    is_cut: bool = False
    partner: int | None = None  # In a paired tree, the position of the other leaf.

    @cached_property
    def look(self) -> Look:
        named = {name: value for look in self.looks for name, value in LOOKS[look].items()}
        return PLAIN._replace(**{**named, **self.changes})


@dataclass(frozen=True)
class Diagram:
    """The ``nodes`` in preorder, and the ``outlines`` of the one or two trees that they show."""

    nodes: tuple[Node, ...]
    outlines: tuple[Outline, ...]
    is_upside_down: bool = False

    @cached_property
    def children(self) -> list[list[int]]:
        children: list[list[int]] = [[] for _ in self.nodes]
        for position, node in enumerate(self.nodes[1:], 1):
            children[node.parent].append(position)
        return children

    @cached_property
    def depths(self) -> list[int]:
        depths = [0]
        for node in self.nodes[1:]:
            depths.append(depths[node.parent] + 1)
        return depths

    @property
    def root(self) -> int | None:
        """The position of the square that marks the root in one of Duhamel's trees. Other families have none."""
        return next((position for position, node in enumerate(self.nodes[:2]) if "root" in node.looks), None)
