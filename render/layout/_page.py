"""Lines that wrap, and tables with straight columns.

The roots of all trees in a row stand at one height. Signs and coefficients are centred on the shortest tree of their
line, so a single node stands on the axis of + and ⊗, and no tree floats above it. The axis is the height on which those
signs are centred, and ink is all that is drawn.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

import sympy

from render.diagrams import Block, Diagram, Item, Line, Sign, Space, Table, Term, items_in
from render.formulas import latex_term

from ._scene import Box, Scene, Stroke, Text
from ._tree import tree_scene

_FONT_SIZE = 12
_BESIDE_A_SIGN, _BESIDE_A_TREE, _BESIDE_A_FORMULA = 4, 1, 0.6
_INDENT, _BETWEEN_ROWS, _BETWEEN_BLOCKS, _BETWEEN_COLUMNS = 18, 9, 13, 22
_LOWEST_ROW = 6  # On each side of the axis.


class _Piece(NamedTuple):
    """A scene whose axis is at the height 0, the box of its ink, and the room that it asks for on its two sides."""

    scene: Scene
    box: Box
    before: float = 0
    after: float = 0

    @property
    def width(self) -> float:
        return self.before + self.box.right - self.box.left + self.after


def _height(tree: Scene) -> float:
    """From the root to the farthest node. It is negative if the root is at the top."""
    return max((mark.y for mark in tree.marks), key=abs, default=0)


def _tree_piece(tree: Scene, axis: float) -> _Piece:
    lowered = Scene()
    lowered.place(tree, 0, -math.copysign(axis, _height(tree)))
    return _Piece(lowered, lowered.box(), _BESIDE_A_TREE, _BESIDE_A_TREE)


def _piece(item: Item) -> _Piece:
    if isinstance(item, Space):
        return _Piece(Scene(), Box(0, 0, 0, 0), after=item.points)
    latex = item.latex if isinstance(item, Sign) else latex_term(item) if isinstance(item, sympy.Basic) else str(item)
    text, room = Text(0, 0, latex, _FONT_SIZE), _BESIDE_A_SIGN if isinstance(item, Sign) else _BESIDE_A_FORMULA
    return _Piece(Scene(texts=[text]), text.box, room, room)


def _pieces(line: Line) -> list[list[_Piece]]:
    """The pieces of each term."""
    trees = {id(item): tree_scene(item) for item in items_in(line) if isinstance(item, Diagram)}
    axis = min((abs(_height(tree)) for tree in trees.values()), default=0) / 2
    return [[_tree_piece(trees[id(x)], axis) if id(x) in trees else _piece(x) for x in term] for term in line]


def _in_a_row(pieces: Sequence[_Piece], indent: float = 0) -> _Piece:
    scene, x = Scene(), indent - (pieces[0].before if pieces else 0)
    for piece in pieces:
        scene.place(piece.scene, x + piece.before - piece.box.left, 0)
        x += piece.width
    ink = scene.box()
    return _Piece(scene, Box(0, min(ink.bottom, -_LOWEST_ROW), ink.right, max(ink.top, _LOWEST_ROW)))


def _stacked(rows: Iterable[_Piece], gap: float) -> _Piece:
    """Rows below each other, as one piece with the axis of the first."""
    scene, boxes = Scene(), list[Box]()
    for row in rows:
        y = boxes[-1].bottom - gap - row.box.top if boxes else 0
        scene.place(row.scene, 0, y)
        boxes.append(Box(0, row.box.bottom + y, row.box.right, row.box.top + y))
    return _Piece(scene, Box(0, boxes[-1].bottom, max(box.right for box in boxes), boxes[0].top))


def _unbroken_parts(term: Term, pieces: list[_Piece], width: float) -> Iterator[list[_Piece]]:
    """A term stays whole, unless it is wider than a row. Then it may break before each sign, and after each space."""
    part: list[_Piece] = []
    is_too_wide = sum(piece.width for piece in pieces) > width
    for before, item, piece in zip([None, *term], term, pieces):
        if is_too_wide and part and (isinstance(item, Sign) or isinstance(before, Space)):
            yield part
            part = []
        part.append(piece)
    yield part


def _wrapped(line: Line, width: float) -> _Piece:
    """The further rows of a sum are indented, and those of a list are not."""
    indent = _INDENT if any(isinstance(term[0], Sign) for term in line) else 0
    rows, used = [list[_Piece]()], 0.0
    for part in (part for term in zip(line, _pieces(line)) for part in _unbroken_parts(*term, width - indent)):
        needed = sum(piece.width for piece in part)
        if rows[-1] and used + needed - part[-1].after > width:
            rows.append([])
            used = indent
        rows[-1] += part
        used += needed
    return _stacked((_in_a_row(row, indent * bool(n)) for n, row in enumerate(rows)), _BETWEEN_ROWS)


def _table(table: Table, width: float) -> _Piece:
    """Each cell starts at the left of its column, and is centred on the height of its row."""
    cells = [[_wrapped(cell, 0.7 * width) for cell in row] for row in table.rows]
    widths = [max(cell.box.right for cell in column) + _BETWEEN_COLUMNS for column in zip(*cells)]
    right, rows = sum(widths) - _BETWEEN_COLUMNS, []
    for row in cells:
        scene, half = Scene(), max(cell.box.top - cell.box.bottom for cell in row) / 2
        for cell, x in zip(row, accumulate(widths, initial=0.0)):
            is_a_formula = not cell.scene.marks and cell.box.top - cell.box.bottom < 2 * _FONT_SIZE
            scene.place(cell.scene, x, 0 if is_a_formula else -(cell.box.top + cell.box.bottom) / 2)
        rows.append(_Piece(scene, Box(0, -half, right, half)))
    if table.has_titles:
        rule = Scene([Stroke(((0, 0), (right, 0)), "000000", 0.5)])
        rows.insert(1, _Piece(rule, Box(0, 3, right, -3)))
    return _stacked(rows, _BETWEEN_ROWS)


def page_scene(blocks: Sequence[Block], width: float) -> Scene:
    """The blocks below each other. The axis of the first row is at the height 0."""
    pieces = [_table(x, width) if isinstance(x, Table) else _wrapped(x, width) for x in blocks]
    return _stacked(pieces, _BETWEEN_BLOCKS).scene if pieces else Scene()
