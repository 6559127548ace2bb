"""The sort key of a large tree, which refers to its children's keys and does not copy them.

A key spells out its whole tree. If each were a string, the subtrees of a ladder with n nodes would hold n²/2 labels.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

from forests.labels import END_MARK, INTEGRAL_MARK

LONGEST_STRING = 4096


class LongKey:
    """A key in parts. It compares with any other key as its whole string would, which ``str`` gives."""

    __slots__ = ("_edges", "_integrals", "_parts")

    def __init__(self, head: str, of_children: Iterable[str | LongKey]) -> None:
        self._parts = (head, *of_children, END_MARK)
        self._edges = self._integrals = 0
        for part in self._parts:
            self._edges += part.count(END_MARK)
            self._integrals += part.count(INTEGRAL_MARK)

    def count(self, mark: str) -> int:
        """How often the mark of an edge, or that of an integral, stands in it."""
        return self._edges if mark == END_MARK else self._integrals

    @lru_cache(maxsize=256)  # noqa: B019 (a few keys that outlive their trees do no harm)
    def __str__(self) -> str:
        pieces, pending = [], list(reversed(self._parts))
        while pending:
            part = pending.pop()
            if isinstance(part, str):
                pieces.append(part)
            else:
                pending.extend(reversed(part._parts))
        return "".join(pieces)

    def __lt__(self, other: str | LongKey) -> bool:
        return str(self) < str(other)

    def __gt__(self, other: str | LongKey) -> bool:
        return str(self) > str(other)
