"""Walks over trees that use no recursion, so that depth is no obstacle."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any, TypeVar

from ._limits import count_work, metered

_ENTRIES_PER_UNIT = 4
_Node = TypeVar("_Node", bound=Hashable)
_Value = TypeVar("_Value")


def preorder(top: _Node, children_of: Callable[[_Node], Sequence[_Node]]) -> Iterator[tuple[int, _Node]]:
    """Yield each node with the position of its parent, which is −1 for the top."""
    pending, position = [(-1, top)], 0
    while pending:
        parent, node = pending.pop()
        yield parent, node
        pending.extend((position, child) for child in reversed(children_of(node)))
        position += 1


@metered("work of a recursion over a tree")
def fold(
    top: _Node, children_of: Callable[[_Node], Sequence[_Node]], step: Callable[[_Node, list[_Value]], _Value]
) -> _Value:
    """Compute ``step(node, values of its children)`` from the leaves down, once for equal nodes.

    The nodes and the sizes of their values count as work, together with all that ``step`` counts.
    """
    children: dict[_Node, Sequence[_Node]] = {}
    uses: Counter[_Node] = Counter()
    order, pending = [], [(top, False)]
    while pending:
        node, finished = pending.pop()
        if finished:
            order.append(node)
        elif node not in children:
            children[node] = children_of(node)
            count_work(1 + len(children[node]))
            uses.update(children[node])
            pending.append((node, True))
            pending.extend((child, False) for child in children[node])
    values: dict[_Node, _Value] = {}
    for node in order:
        values[node] = value = step(node, [values[child] for child in children[node]])
        if isinstance(value, Mapping | list):
            count_work(len(value) // _ENTRIES_PER_UNIT)
        for child in children[node]:
            uses[child] -= 1
            if not uses[child]:
                del values[child]
    return values[top]


def bottom_up(
    step: Callable[[Any, list[_Value]], _Value],
    children_of: Callable[[Any], Sequence[Any]],
    is_small: Callable[[Any], bool],
) -> Callable[[Any], _Value]:
    """:func:`fold` as a function that remembers its values on small nodes. Those recurse, which is faster."""

    @lru_cache(maxsize=2**14)
    def of_small(node: Any) -> _Value:
        return step(node, [of_small(child) for child in children_of(node)])

    def of_any(top: Any) -> _Value:
        if is_small(top):
            return of_small(top)
        return fold(
            top,
            lambda node: () if is_small(node) else children_of(node),
            lambda node, above: of_small(node) if is_small(node) else step(node, above),
        )

    return of_any
