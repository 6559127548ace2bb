"""A frozen DiGraph whose dictionaries are built on first use. All reliance on networkx internals is here."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any, NoReturn

import networkx as nx

from ._errors import ForestsError

Attributes = dict[str, Any]


class FrozenError(ForestsError, nx.NetworkXError):
    """A tree cannot be changed."""


def _refuse(*args: object, **kwargs: object) -> NoReturn:
    raise FrozenError("a tree is frozen: change tree.copy(), then call Tree.from_networkx or its planar twin on it")


class _FrozenAttributes(dict[str, Any]):
    """Equal trees are one object, so a change to one would show in all of them."""

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[type, tuple[Attributes]]:
        return dict, (dict(self),)


class FrozenGraph(nx.DiGraph):
    frozen = True

    add_node = add_nodes_from = remove_node = remove_nodes_from = _refuse
    add_edge = add_edges_from = add_weighted_edges_from = remove_edge = remove_edges_from = _refuse
    update = clear = clear_edges = _refuse

    def __new__(cls, *args: Any, **kwargs: Any) -> Any:
        # networkx makes copies and views by calling the class of a graph, and then fills them.
        if args or kwargs:
            raise FrozenError(f"make a {cls.__name__} with {cls.__name__}.parse(text) or .from_networkx(graph)")
        return nx.DiGraph()

    def _node_rows(self) -> Iterable[tuple[int | None, Attributes, Attributes]]:
        """For nodes 0, 1, …: the parent, the attributes of the edge from it, and those of the node."""
        raise NotImplementedError

    def _graph_attributes(self) -> Attributes:
        raise NotImplementedError

    @cached_property
    def _dictionaries(self) -> tuple[dict[int, Any], dict[int, Any], dict[int, Any]]:
        nodes: dict[int, Any] = {}
        successors: dict[int, Any] = {}
        predecessors: dict[int, Any] = {}
        for node, (parent, edge, attributes) in enumerate(self._node_rows()):
            nodes[node], successors[node], predecessors[node] = _FrozenAttributes(attributes), {}, {}
            if parent is not None:
                successors[parent][node] = predecessors[node][parent] = _FrozenAttributes(edge)
        return nodes, successors, predecessors

    _node = property(lambda self: self._dictionaries[0])
    _adj = _succ = property(lambda self: self._dictionaries[1])
    _pred = property(lambda self: self._dictionaries[2])
    graph = property(lambda self: self._graph_attributes())
    __networkx_cache__ = None
