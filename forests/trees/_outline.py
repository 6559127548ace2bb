"""A tree as it was given, by text or graph, before it is known to be valid."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import sympy

from forests.labels import NO_EDGE, Label, Monomial, attributes_of, require_declared
from forests.support import Attributes, TreeError, check_limit


class KirchhoffViolation(NamedTuple):
    """A node, the frequency that its children give it, and the one that it has."""

    node: Hashable
    expected: sympy.Expr
    found: sympy.Expr


@dataclass(frozen=True)
class Outline:
    """The nodes above the root in preorder: each one's parent position (−1 for the root), label and name."""

    parents: Sequence[int]
    stated: Sequence[Label]
    names: Sequence[Hashable]
    root: Hashable = 0

    @cached_property
    def children(self) -> list[list[int]]:
        children: list[list[int]] = [[] for _ in self.parents]
        for position, parent in enumerate(self.parents[1:], 1):
            children[parent].append(position)
        return children

    @cached_property
    def edges(self) -> list[tuple[Hashable, Hashable]]:
        """The edge to each node, by names."""
        return [
            (self.names[parent] if parent >= 0 else self.root, name) for parent, name in zip(self.parents, self.names)
        ]

    @cached_property
    def depths(self) -> list[int]:
        depths: list[int] = []
        for parent in self.parents:
            depths.append(depths[parent] + 1 if depths else 1)
        return depths

    @cached_property
    def labels(self) -> list[Label]:
        """The stated labels, with the inner frequencies that were left out filled in by Kirchhoff's law."""
        check_limit("depth", max(self.depths), "depth of the tree")
        labels = list(self.stated)
        if all(label.frequency is None for label in labels):
            return labels
        for edge, label in zip(self.edges, labels):
            require_declared(label.kind, f"edge {edge!r}")
        for position in reversed(range(len(labels))):
            label, above = labels[position], self.children[position]
            if label.frequency is None and not above:
                raise TreeError(f"leaf {self.names[position]!r} has no 'frequency', though other nodes have one")
            if label.frequency is None:
                labels[position] = replace(label, frequency=label.kirchhoff_frequency(labels[i] for i in above))
        return labels

    def violations(self) -> list[KirchhoffViolation]:
        found = []
        for name, label, above in zip(self.names, self.stated, self.children):
            if above and label.frequency is not None:
                expected = label.kirchhoff_frequency(self.labels[i] for i in above)
                if expected != label.frequency:
                    found.append(KirchhoffViolation(name, expected.as_expr(), label.frequency.as_expr()))
        return found

    def check_kirchhoff(self) -> None:
        if violations := self.violations():
            node, expected, found = violations[0]
            raise TreeError(
                f"Kirchhoff's law fails at node {node!r}: its children give {expected}, but it has {found}. "
                "hopf.kirchhoff_violations lists every such node"
            )

    @property
    def is_singular(self) -> bool:
        return any(label.kind.is_singular for label in self.stated)

    @property
    def decoration_names(self) -> list[str]:
        return sorted({name for label in self.stated for name, _ in (*label.on_node, *label.on_edge)})

    def node_rows(self) -> Iterator[tuple[int | None, Attributes, Attributes]]:
        """The built-in attributes are text, integers and booleans, which JSON and GraphML store as they are."""
        top = self.stated[0]
        if top.kind == NO_EDGE:
            yield None, {}, {"monomial": pair_text(top.monomial)}
            return
        root = {"r": top.r, "m": top.m and pair_text(top.m)}
        yield None, {}, {name: value for name, value in root.items() if value is not None}
        for parent, label in zip(self.parents, self.stated):
            node = {} if label.frequency is None else {"frequency": str(label.frequency)}
            edge = {"kind": label.kind.name, "conjugate": label.conjugate}
            node |= {"monomial": pair_text(label.monomial), **attributes_of(label.on_node)}
            yield parent + 1, {**edge, **attributes_of(label.on_edge)}, node


def pair_text(monomial: Monomial) -> str:
    return f"{monomial[0]},{monomial[1]}"
