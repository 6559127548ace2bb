"""Where the nodes of one tree go, so that no label touches another, a node or an edge.

The nodes of one depth stand in one horizontal band, and the edges that lead up from them in the next. Subtrees are set
side by side until their bands nearly touch. Edges are kept steep, so that each leaves the band of its node before it
reaches a label or a neighbour. The LaTeX macro follows the same rules, in ``formats/dtree.tex``.
"""

import math
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

from render.diagrams import COLOURS, Diagram, Node, colour_code

from ._contour import Contour
from ._scene import Mark, Point, Scene, Stroke, Text

_LABEL_SIZE, _SIZE_IN_A_LEAF, _SIZE_IN_A_SMALL_NODE = 9, 10, 7
_LARGEST_SMALL_NODE = 14
_EDGE_LABEL_PLACE = 0.55  # How far up its edge a label stands.
_CUT_LENGTH, _SHORTEST_CUT_EDGE = 5.5, 16  # The first is on each side of the edge.
# An edge with a label between siblings is six times as high as the label reaches, so the label's foot is this far up.
_RISE_PER_REACH = 6
_FOOT_OF_AN_EDGE_LABEL = _EDGE_LABEL_PLACE - 1 / _RISE_PER_REACH


class _Spacing(NamedTuple):
    rise: float  # The least distance between two levels.
    stick: float  # The least length of an edge that is not hidden by its nodes.
    gap: float  # Between neighbours.


_COMPACT, _WITH_A_STEM = _Spacing(13, 6.5, 5), _Spacing(22, 17, 7)


def _inside(node: Node) -> Text:
    size = _SIZE_IN_A_LEAF if node.look.size > _LARGEST_SMALL_NODE else _SIZE_IN_A_SMALL_NODE
    return Text(0, 0, node.inside, size, colour_code(node.look.ink))


def _half_height(text: Text) -> float:
    return max(text.box.top, -text.box.bottom)


def _mark(node: Node) -> Mark:
    """A node grows to hold its formula. A diamond or a triangle looks as large as a circle if it is a little larger."""
    look = node.look
    width = height = look.size * (1.3 if look.shape in ("diamond", "triangle") else 1)
    if node.inside:
        height = max(height, 2 * _half_height(_inside(node)) + 2)
        width = max(height, _inside(node).width + 0.45 * height)
    return Mark(0, 0, look.shape, width, height, colour_code(look.fill), colour_code(look.ink))


def _label(latex: str) -> Text:
    return Text(0, 0, latex, _LABEL_SIZE)


class _Layout:
    """The places ``x`` and ``y`` of the nodes, with the root at the bottom."""

    def __init__(self, diagram: Diagram) -> None:
        self.nodes, self.children, self.depths = diagram.nodes, diagram.children, diagram.depths
        self.marks = list(map(_mark, self.nodes))
        self.spacing = _COMPACT if diagram.root is None else _WITH_A_STEM
        labels = [_label(latex) for node in self.nodes for latex in (node.label, node.edge_label) if latex]
        self.label_reach = max(map(_half_height, labels), default=0)  # The room above and below a label's middle.
        self.has_cuts = any(node.is_cut for node in self.nodes)
        self.padding = 1 + max(node.look.width for node in self.nodes)  # Between a label and an edge's middle.
        self.edge_padding = self.padding + _CUT_LENGTH * self.has_cuts
        tallest = max(mark.height for mark in self.marks)
        is_crowded = (x.edge_label or x.is_cut or self.has_a_label_beside(n) for n, x in enumerate(self.nodes))
        self.slope = 1 if any(is_crowded) else 0.6  # The least that an edge has.
        # A small node keeps its neighbours far enough away for its edges to pass their shapes and labels.
        self.least_half_width = max(0.33 * tallest, self.label_reach + self.padding - self.spacing.gap)
        self.sides = [1] * len(self.nodes)  # Labels stand on the left in the left half of a family, else on the right.
        for family in self.children:
            for child in family[: len(family) // 2]:
                self.sides[child] = -1
        self.x = self._horizontal_places()
        self.y = self._vertical_places()

    def label_is_on_top(self, position: int) -> bool:
        return bool(position) and not self.children[position] and self.nodes[position].partner is None

    def has_a_label_beside(self, position: int) -> bool:
        return bool(self.nodes[position].label) and not self.label_is_on_top(position)

    def label_distance(self, position: int) -> float:
        """From the centre of a node to the near end of a label beside it."""
        beyond_the_edges = self.label_reach + self.padding if len(self.nodes) > 1 else 0
        return max(self.marks[position].width / 2 + 2, beyond_the_edges)

    def _node_band(self, position: int) -> tuple[float, float]:
        half, label = max(self.marks[position].width / 2, self.least_half_width), self.nodes[position].label
        if not label:
            return -half, half
        if self.label_is_on_top(position):
            return -max(half, _label(label).width / 2), max(half, _label(label).width / 2)
        far_end = max(half, self.label_distance(position) + _label(label).width)
        return (-half, far_end) if self.sides[position] > 0 else (-far_end, half)

    def _edge_label_room(self, position: int) -> float:
        label = self.nodes[position].edge_label
        return _label(label).width + 2 * self.edge_padding if label else 0

    def _label_between(self, left: int, right: int) -> float:
        """The room for the edge label that stands between two neighbouring siblings, if one does."""
        if self.sides[left] > 0:
            return self._edge_label_room(left)
        return self._edge_label_room(right) if self.sides[right] < 0 else 0

    def _has_inner_edge_labels(self, family: list[int]) -> bool:
        return any(self.nodes[child].edge_label for child in family[1:-1])

    def _leaf_contour(self, position: int) -> Contour:
        """A label on top takes the next two bands too, and the arc of a paired leaf takes all."""
        node, contour = self.nodes[position], Contour()
        bands_above = 2 * bool(node.label) if node.partner is None else 2 * (max(self.depths) - self.depths[position])
        for _ in range(bands_above):
            contour.add_band(*(self._node_band(position) if node.partner is None else (-1, 1)))
        return contour

    def _family_contour(self, family: list[int], contours: dict[int, Contour], offsets: list[float]) -> Contour:
        """Set siblings side by side above their parent, and write their distances from it into ``offsets``."""
        contour = contours.pop(family[0])
        # An inner edge of four or more is slanted, and so takes some of the room of its label.
        slant = 2 * self.label_reach * (len(family) > 3)
        for left, right in pairwise(family):
            other, room = contours.pop(right), self._label_between(left, right)
            apart = (room + slant) / _FOOT_OF_AN_EDGE_LABEL if room else 0
            offsets[right] = max(contour.overlap(other) + self.spacing.gap, offsets[left] + apart)
            other.move(offsets[right])
            contour = contour.joined(other)
        is_upright = len(family) == 3 and self._has_inner_edge_labels(family)
        middle = offsets[family[1]] if is_upright else offsets[family[-1]] / 2
        for child in family:
            offsets[child] -= middle
        contour.move(-middle)
        ends = [
            offsets[child] + side * self._edge_label_room(child) for child in family for side in (0, self.sides[child])
        ]
        contour.add_band(min(ends), max(ends))
        return contour

    def _horizontal_places(self) -> list[float]:
        offsets = [0.0] * len(self.nodes)
        contours: dict[int, Contour] = {}
        for position, family in reversed(list(enumerate(self.children))):
            contour = self._family_contour(family, contours, offsets) if family else self._leaf_contour(position)
            contour.add_band(*self._node_band(position))
            contours[position] = contour
        for position, node in enumerate(self.nodes[1:], 1):
            offsets[position] += offsets[node.parent]
        return offsets

    def _vertical_places(self) -> list[float]:
        levels = max(self.depths) + 1
        halves = [0.0] * levels  # Of the height of each band of nodes.
        for position, (mark, depth) in enumerate(zip(self.marks, self.depths)):
            halves[depth] = max(halves[depth], mark.height / 2, self.label_reach * self.has_a_label_beside(position))
        rises, reach = [0.0] * levels, self.label_reach
        for position, (node, depth) in enumerate(zip(self.nodes[1:], self.depths[1:]), 1):
            below, above = halves[depth - 1], halves[depth]
            needs = [self.spacing.rise, self.slope * abs(self.x[position] - self.x[node.parent])]
            stick = _SHORTEST_CUT_EDGE if node.is_cut else 0
            needs.append(below + above + max(self.spacing.stick, stick, 2 * reach - above + 2))
            if node.edge_label:
                needs += [(below + reach + 1) / _EDGE_LABEL_PLACE, (above + reach + 1) / (1 - _EDGE_LABEL_PLACE)]
                needs.append(_RISE_PER_REACH * reach * self._has_inner_edge_labels(self.children[node.parent]))
            rises[depth] = max(rises[depth], *needs)
        heights = list(accumulate(rises))
        return [heights[depth] for depth in self.depths]

    def labels(self) -> Iterator[Text]:
        for position, (node, mark, x, y, side) in enumerate(zip(self.nodes, self.marks, self.x, self.y, self.sides)):
            if node.inside:
                yield _inside(node)._replace(x=x, y=y)
            if node.label and self.label_is_on_top(position):
                yield _label(node.label)._replace(x=x, y=y + mark.height / 2 + 1.5 + self.label_reach)
            elif node.label:
                label = _label(node.label)
                yield label._replace(x=x + side * (self.label_distance(position) + label.width / 2), y=y)
            if node.edge_label and position:
                label, (x0, y0) = _label(node.edge_label), (self.x[node.parent], self.y[node.parent])
                slant = abs(x - x0) * self.label_reach / (y - y0)
                beside = side * (slant + self.edge_padding + label.width / 2)
                yield label._replace(x=x0 + _EDGE_LABEL_PLACE * (x - x0) + beside, y=y0 + _EDGE_LABEL_PLACE * (y - y0))
            if node.below:
                yield _label(node.below)._replace(x=x, y=y - mark.height / 2 - 7)

    def strokes(self) -> Iterator[Stroke]:
        places = list(zip(self.x, self.y))
        top = max(y + mark.height / 2 for y, mark in zip(self.y, self.marks))
        for position, node in enumerate(self.nodes[1:], 1):
            ends, look = (places[node.parent], places[position]), node.look
            if "root" not in node.looks:
                yield Stroke(ends, colour_code(look.line), look.width, look.dashes)
            if node.is_cut:
                yield from _cut_bars(*ends)
            if node.partner is not None and node.partner > position:
                yield _arc(places[position], places[node.partner], top)


def _cut_bars(start: Point, end: Point) -> Iterator[Stroke]:
    (x0, y0), (x1, y1), length = start, end, math.dist(start, end)
    dx, dy = (x1 - x0) / length, (y1 - y0) / length
    for along in (length / 2 - 1.5, length / 2 + 1.5):
        x, y, across_x, across_y = x0 + along * dx, y0 + along * dy, _CUT_LENGTH * dy, -_CUT_LENGTH * dx
        yield Stroke(((x - across_x, y - across_y), (x + across_x, y + across_y)), COLOURS["alarm"], 1.1)


def _arc(start: Point, end: Point, level: float) -> Stroke:
    """Straight up to the level of the highest leaves, over in a bow, and straight down."""
    (x0, _), (x1, _) = start, end
    crest = level + 4 + abs(x1 - x0) / 4
    up, down = (start, (x0, level), (x0, level)), ((x1, level), end, end)
    return Stroke((start, *up, (x0, crest), (x1, crest), (x1, level), *down), COLOURS["gray"], 0.8)


def tree_scene(diagram: Diagram) -> Scene:
    """The root stands at the height 0."""
    layout, up = _Layout(diagram), -1 if diagram.is_upside_down else 1
    root = layout.y[diagram.root or 0]
    marks = (mark._replace(x=x, y=y) for mark, x, y in zip(layout.marks, layout.x, layout.y) if mark.shape != "none")
    return Scene(
        [s._replace(points=tuple((x, up * (y - root)) for x, y in s.points)) for s in layout.strokes()],
        [mark._replace(y=up * (mark.y - root)) for mark in marks],
        [text._replace(y=up * (text.y - root)) for text in layout.labels()],
    )
