"""The colours of classical trees, and the alphabet of all labels that a family of them may have.

A colour is a kind of node: an integral edge kind, perhaps with decorations. Its name is that of the kind, as ``red``
is, or else the text of a single node, as ``[]{a=1}`` and ``red(){a=1}`` are.
"""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice, product
from typing import Any, TypeAlias

from forests.support import DomainError, InputError, TreeError, check_limit, limit

from ._decorations import BLOCK, Decorations, as_decorations, decorations_text, read_decorations
from ._kinds import INTEGRAL, edge_kind, is_declared
from ._label import Label

DecorationValues: TypeAlias = Mapping[str, Iterable[Any]]
_WORK_PER_LABEL = 10


def colour_name(label: Label) -> str:
    if not label.on_node:
        return label.kind.name
    return ("[]" if label.kind == INTEGRAL else f"{label.kind.name}()") + decorations_text(label.on_node)


@lru_cache(maxsize=4096)
def _kind_and_decorations(colour: str) -> tuple[str, Decorations]:
    node = re.fullmatch(rf"(?:\[\]|(\w+)\(\))({BLOCK})?", colour)
    return (node[1] or INTEGRAL.name, read_decorations(node[2])) if node else (colour, ())


def colour_label(colour: object) -> Label:
    if not isinstance(colour, str):
        raise TreeError(f"a colour is a name such as 'red', or the text of a node such as '[]{{a=1}}', not {colour!r}")
    name, decorations = _kind_and_decorations(colour)
    label = Label(edge_kind(name), on_node=decorations)
    if not label.kind.integral:
        raise TreeError(f"colours must be integral edge kinds, and {name} is none")
    return label


def colour_labels(colours: Iterable[str]) -> list[Label]:
    """The different colours in a list. One text is no list, unless each of its letters is a declared kind."""
    is_a_list = all(map(is_declared, colours)) if isinstance(colours, str) else isinstance(colours, Iterable)
    labels = list(dict.fromkeys(map(colour_label, colours if is_a_list else ())))
    if not labels:
        raise InputError(f"colours must be a list of one or more names, such as ['t2', 'red'], not {colours!r}")
    return labels


def has_colour(label: Label, colour: str) -> bool:
    """Whether a node is of the colour's kind and has its decorations. It may have more."""
    name, decorations = _kind_and_decorations(colour)
    return label.kind.name == name and set(decorations) <= set(label.on_node)


def colour_among(label: Label, colours: Collection[str]) -> str | None:
    """The colour that says most about a node, of those that it has."""
    if (name := colour_name(label)) in colours:
        return name
    fitting = [colour for colour in colours if has_colour(label, colour)]
    closest = [colour for colour in fitting if all(has_colour(colour_label(colour), other) for other in fitting)]
    if fitting and not closest:
        raise DomainError(f"the node {name} has several of the colours: {', '.join(fitting)}")
    return closest[0] if closest else None


def _choices(what: str, values: DecorationValues | None, for_each: int) -> list[Decorations]:
    """All ways to give each name one of its values."""
    values = {} if values is None else values
    if not isinstance(values, Mapping) or not all(
        isinstance(options, Iterable) and not isinstance(options, str) for options in values.values()
    ):
        raise InputError(f"{what} has a list of values for each name, as in {{'weight': [1, 2]}}, not {values!r}")
    most = limit("terms") // _WORK_PER_LABEL
    listed = [list(islice(options, most + 1)) for options in values.values()]  # They may have no end.
    check_limit("terms", _WORK_PER_LABEL * for_each * math.prod(map(len, listed)), "work on the kinds of node")
    return list(dict.fromkeys(as_decorations(dict(zip(values, choice))) for choice in product(*listed)))


@dataclass(frozen=True)
class Alphabet:
    """What may stand on the nodes of classical trees, and on the edges between them."""

    nodes: tuple[Label, ...] = (Label(INTEGRAL),)
    edges: tuple[Decorations, ...] = ((),)

    @staticmethod
    def of(
        colours: Iterable[str],
        decorations: DecorationValues | None = None,
        edge_decorations: DecorationValues | None = None,
    ) -> Alphabet:
        labels = colour_labels(colours)
        nodes = dict.fromkeys(
            replace(label, on_node=tuple(sorted((dict(label.on_node) | dict(choice)).items())))
            for label, choice in product(labels, _choices("decorations", decorations, len(labels)))
        )
        return Alphabet(tuple(nodes), tuple(_choices("edge_decorations", edge_decorations, len(nodes))))

    @property
    def colours(self) -> tuple[str, ...]:
        return tuple(map(colour_name, self.nodes))

    @property
    def is_typed(self) -> bool:
        """Whether edges have decorations."""
        return self.edges != ((),)

    @property
    def labels(self) -> list[Label]:
        """The label for each choice of a node and of the edge below it."""
        return [replace(node, on_edge=edge) for node in self.nodes for edge in self.edges]

    def admits(self, label: Label) -> bool:
        """Whether a node has nothing but a colour and decorations that are listed. It may lack a decoration."""
        decorations = set(label.on_node)
        return label.is_classical and any(x.kind == label.kind and decorations <= set(x.on_node) for x in self.nodes)

    def __str__(self) -> str:
        edges = f", with the edges {', '.join(decorations_text(edge) or '{}' for edge in self.edges)}"
        return ", ".join(self.colours) + (edges if self.is_typed else "")
