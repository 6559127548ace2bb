"""The parts of a picture. A picture is a list of blocks, each a line of terms or a table of such lines."""

from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import sympy

from forests.trees import Outline

from ._diagram import Diagram


@dataclass(frozen=True)
class Sketch:
    """A tree that has no looks yet, or the two halves of a paired tree. ``pairs`` counts the nodes of both from 1."""

    outlines: tuple[Outline, ...]
    cuts: Collection[tuple[Hashable, Hashable]] = ()
    pairs: Sequence[tuple[int, int]] = ()


@dataclass(frozen=True)
class Sign:
    """An operation or a relation, which has room on both sides."""

    latex: str


@dataclass(frozen=True)
class Space:
    latex: str
    points: float


THIN, WORD_SPACE, WIDE = Space(r"\,", 3), Space(r"\;", 5), Space(r"\quad\allowbreak", 16)
PLUS, MINUS, EQUALS, TIMES, TENSOR = map(Sign, ("+", "-", "=", r"\cdot", r"\otimes"))

# A text is LaTeX. An expression stays one until it is known how the trees in its symbols are to be written.
Item: TypeAlias = str | sympy.Basic | Sign | Space | Sketch | Diagram
Term: TypeAlias = list[Item]  # A term stays on one row if it can.
Line: TypeAlias = list[Term]


@dataclass(frozen=True)
class Table:
    """Each row is a list of cells. In LaTeX, the column ``widest`` takes the room that the others leave."""

    rows: list[list[Line]]
    widest: int
    has_titles: bool = False


Block: TypeAlias = Line | Table


def items_in(block: Block) -> Iterator[Item]:
    lines = [cell for row in block.rows for cell in row] if isinstance(block, Table) else [block]
    return (item for line in lines for term in line for item in term)


def with_items(block: Block, change: Callable[[Item], Item]) -> Block:
    def changed(line: Line) -> Line:
        return [list(map(change, term)) for term in line]

    if isinstance(block, Table):
        return Table([list(map(changed, row)) for row in block.rows], block.widest, block.has_titles)
    return changed(block)
