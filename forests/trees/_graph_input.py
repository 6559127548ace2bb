"""Reading a tree from a plain networkx graph."""

import difflib
import json
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import networkx as nx

from forests.labels import (
    BUILT_IN,
    INTEGRAL,
    NO_EDGE,
    NO_MONOMIAL,
    Decorations,
    Frequency,
    Label,
    Monomial,
    as_decorations,
    changed_by_json,
    check_names,
    edge_kind,
    restored,
)
from forests.support import Attributes, InputError, TreeError, preorder, whole_number

from ._notation import read_frequency, read_pair
from ._outline import Outline

# Attributes of the whole graph. Each holds a list in JSON.
_DECORATION_NAMES, _CHANGED_BY_JSON = "decorated_forests_decorations", "decorated_forests_fractions_and_tuples"


def graph_attributes(outline: Outline) -> Attributes:
    """What a copy of a tree needs, to be read with its decorations again."""
    changed = changed_by_json(pairs for label in outline.stated for pairs in (label.on_node, label.on_edge))
    lists = {_DECORATION_NAMES: outline.decoration_names, _CHANGED_BY_JSON: changed}
    return {name: json.dumps(items) for name, items in lists.items() if items}


def as_frequency(value: object) -> Frequency:
    """A frequency from text, an integer or a SymPy sum, all of which print in the notation."""
    return read_frequency(str(value))


def as_monomial(value: Any) -> Monomial:
    if isinstance(value, str):
        return read_pair(value.strip("()[] "))
    if not isinstance(value, tuple | list) or len(value) != 2:
        raise InputError(f"a monomial is a pair of powers, of ξ and of τ, not {value!r}")
    return whole_number("a power", value[0], 0), whole_number("a power", value[1], 0)


def _as_flag(value: Any) -> bool:
    if value not in (True, False):
        raise InputError(f"expected True or False, not {value!r}")
    return bool(value)


def _attribute(owner: str, attributes: Mapping[str, Any], name: str, read: Callable[[Any], Any]) -> Any:
    try:
        return None if attributes.get(name) is None else read(attributes[name])
    except InputError as error:
        raise TreeError(f"{owner} has an invalid {name!r}: {error}") from None


def _root(graph: nx.DiGraph) -> Hashable:
    if not isinstance(graph, nx.DiGraph) or graph.is_multigraph():
        raise TreeError(f"a tree is a networkx.DiGraph with edges from root to leaves, not {type(graph).__name__}")
    if not len(graph):
        raise TreeError("the graph has no nodes")
    for node, parents in graph.in_degree:
        if parents > 1:
            raise TreeError(f"node {node!r} has {parents} parents; edges must point from the root to the leaves")
    roots = [node for node, parents in graph.in_degree if not parents]
    if len(roots) > 1:
        raise TreeError(f"nodes {roots[0]!r} and {roots[1]!r} are both roots; a tree is connected")
    if not roots or len(nx.descendants(graph, roots[0])) + 1 < len(graph):
        raise TreeError(f"edge {nx.find_cycle(graph)[0]!r} lies on a cycle")
    return roots[0]


def _decorations(graph: nx.DiGraph, owner: str, attributes: Mapping[str, Any], names: Collection[str]) -> Decorations:
    changed = json.loads(graph.graph.get(_CHANGED_BY_JSON, "[]")) if names else []
    try:
        return as_decorations({name: restored(name, attributes.get(name), changed) for name in names})
    except InputError as error:
        raise TreeError(f"{owner} has an invalid decoration: {error}") from None


def _label(graph: nx.DiGraph, node: Hashable, names: Collection[str]) -> Label:
    (edge,) = graph.in_edges(node)
    for name in ("kind", "conjugate"):
        if graph.edges[edge].get(name) is None:
            raise TreeError(f"edge {edge!r} has no {name!r}")
    return Label(
        _attribute(f"edge {edge!r}", graph.edges[edge], "kind", edge_kind),
        _attribute(f"edge {edge!r}", graph.edges[edge], "conjugate", _as_flag),
        _attribute(f"node {node!r}", graph.nodes[node], "frequency", as_frequency),
        _attribute(f"node {node!r}", graph.nodes[node], "monomial", as_monomial) or NO_MONOMIAL,
        on_node=_decorations(graph, f"node {node!r}", graph.nodes[node], names),
        on_edge=_decorations(graph, f"edge {edge!r}", graph.edges[edge], names),
    )


def _decoration_names(graph: nx.DiGraph, asked: Any) -> list[str]:
    """A copy of a tree remembers those that it had."""
    if asked is None:
        return json.loads(graph.graph.get(_DECORATION_NAMES, "[]"))
    if isinstance(asked, str) or not isinstance(asked, Iterable):
        raise InputError(f"decorations is a list of the names of attributes, such as ['weight'], not {asked!r}")
    names, owners = list(asked), [*graph.nodes.values(), *graph.edges.values()]
    check_names(names)
    for name in names:
        near = difflib.get_close_matches(
            name, {key for own in owners for key in own if isinstance(key, str)} - {*names, *BUILT_IN}
        )
        if near and not any(name in own for own in owners):
            raise TreeError(f"no node or edge has {name!r}, but some have {near[0]!r}")
    return names


def _as_classical(graph: nx.DiGraph, root: Hashable) -> nx.DiGraph:
    """With an edge below its root, so that every node of the graph is a node of the classical tree."""
    planted = nx.DiGraph(graph)
    planted.add_edge(("below", root), root)
    nx.set_edge_attributes(planted, INTEGRAL.name, "kind")
    for attributes in planted.edges.values():
        attributes.setdefault("conjugate", False)
    return planted


def graph_outline(graph: nx.DiGraph, decorations: Iterable[str] | None = None) -> Outline:
    root, names = _root(graph), _decoration_names(graph, decorations)
    has_kinds = any(kind for *_, kind in graph.edges(data="kind")) or "monomial" in graph.nodes[root]
    if decorations is not None and not has_kinds:
        return graph_outline(_as_classical(graph, root), names)
    owner, attributes = f"root {root!r}", graph.nodes[root]
    if graph.out_degree[root] > 1:
        raise TreeError(f"the tree is not planted: {owner} has {graph.out_degree[root]} edges, not one")
    if on_root := _decorations(graph, owner, attributes, names):
        raise TreeError(
            f"{owner} only holds the first edge, so it takes no {on_root[0][0]!r}: decorate the node above it"
        )
    if len(graph) == 1:
        monomial = _attribute(owner, attributes, "monomial", as_monomial)
        if monomial is None:
            raise TreeError(f"{owner} has no edge and no 'monomial'")
        return Outline([-1], [Label(NO_EDGE, monomial=monomial)], [root], root)
    parents, nodes = zip(*preorder(next(iter(graph[root])), lambda node: list(graph[node])))
    labels = [_label(graph, node, names) for node in nodes]
    r = _attribute(owner, attributes, "r", lambda value: whole_number("r", value, -1))
    labels[0] = replace(labels[0], r=r, m=_attribute(owner, attributes, "m", as_monomial))
    return Outline(parents, labels, nodes, root)
