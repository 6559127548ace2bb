"""The labels of the trees of singular SPDEs: X^k and a noise Ξ on each node, and I_p on each edge.

The tree X^k Ξ ∏ I_p(τ) stands on a stem, as every tree is planted. A single I_p(τ) is planted already, and has none.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from forests.labels import KERNEL, POSITIVE_KERNEL, STEM, EdgeKind, Label, as_decorations, values_of
from forests.support import TreeError

Directions: TypeAlias = tuple[int, ...]  # A multi-index, as the sorted axes of its derivatives. Time is axis 0.
AXIS_NAMES = "txyzwabcdefg"


def directions_text(directions: Iterable[int]) -> str:
    return "".join(AXIS_NAMES[axis] for axis in directions)


def as_directions(text: object) -> Directions:
    if not isinstance(text, str) or not set(text) <= set(AXIS_NAMES):
        raise TreeError(f"directions are letters among {AXIS_NAMES}, as in 'x' or 'txx', not {text!r}")
    return tuple(sorted(map(AXIS_NAMES.index, text)))


class Node(NamedTuple):
    powers: Directions = ()  # Of X.
    noise: int | None = None  # The only noise of an equation has the number 0, and several count from 1.


class Edge(NamedTuple):
    derivative: Directions = ()
    unknown: str = ""  # In a system, the one whose kernel it is.
    kind: EdgeKind = KERNEL


NO_KERNEL = Edge(kind=STEM)


@lru_cache(maxsize=2**14)
def singular_label(edge: Edge, node: Node) -> Label:
    on_edge = {"derivative": directions_text(edge.derivative) or None, "unknown": edge.unknown or None}
    on_node = {"X": directions_text(node.powers) or None, "noise": node.noise}
    return Label(edge.kind, on_node=as_decorations(on_node), on_edge=as_decorations(on_edge))


_parts_by_key: dict[str, tuple[Edge, Node]] = {}


def edge_and_node(label: Label) -> tuple[Edge, Node]:
    if (known := _parts_by_key.get(label.key)) is not None:  # Hashing a label takes longer than all else.
        return known
    on_edge, on_node = values_of(label.on_edge), values_of(label.on_node)
    noise, unknown = on_node.get("noise"), on_edge.get("unknown", "")
    edge = Edge(as_directions(on_edge.get("derivative", "")), unknown, label.kind)
    node = Node(as_directions(on_node.get("X", "")), noise)
    is_valid = (noise is None or (type(noise) is int and noise >= 0)) and (edge == NO_KERNEL or edge.kind != STEM)
    is_named = unknown == "" or (isinstance(unknown, str) and unknown.isidentifier())
    if (
        label.kind not in (KERNEL, POSITIVE_KERNEL, STEM)
        or not (is_valid and is_named)
        or singular_label(edge, node) != label
    ):
        raise TreeError(
            "a tree of an SPDE has X and noise on its nodes, and derivative and unknown on its edges, alone"
        )
    if len(_parts_by_key) > 2**14:
        _parts_by_key.clear()
    _parts_by_key[label.key] = edge, node
    return edge, node
