"""A drawing as strokes, marks and texts at fixed places, in points, with y upwards. Colours are hexadecimal."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from render.diagrams import DASHES
from render.formulas import Typeset, typeset

Point: TypeAlias = tuple[float, float]
AXIS = 0.25  # The height of + and of a fraction's bar above the baseline, as a share of the font's size.
OUTLINE_WIDTH = 0.7  # Of the pen that draws a node.
MARGIN = 4  # Around an image.
_CORNERS = {
    "square": ((-1, -1), (1, -1), (1, 1), (-1, 1)),
    "diamond": ((0, -1), (1, 0), (0, 1), (-1, 0)),
    "triangle": ((-1, -0.75), (1, -0.75), (0, 1)),
}
_CROSS_SIZES = {"cross": 0.9, "crossed circle": 0.707}


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float


class Stroke(NamedTuple):
    """A straight line between two ``points``, or cubic Bézier curves through 3n + 1 of them."""

    points: tuple[Point, ...]
    colour: str
    width: float
    dashes: str = "solid"

    @property
    def dash_pattern(self) -> list[float]:
        """The lengths of a dash and of a gap, for a pen with a round tip. A solid line has none."""
        return [multiple * self.width + extra for multiple, extra in DASHES[self.dashes]]

    @property
    def box(self) -> Box:
        (xs, ys), half = zip(*self.points), self.width / 2
        return Box(min(xs) - half, min(ys) - half, max(xs) + half, max(ys) + half)


class Mark(NamedTuple):
    """The shape of a node, with its centre at (x, y). A circle that is wider than high has straight sides."""

    x: float
    y: float
    shape: str
    width: float
    height: float
    fill: str
    ink: str

    @property
    def is_round(self) -> bool:
        return self.shape in ("circle", "crossed circle")

    @property
    def corners(self) -> list[Point]:
        return [(self.x + x * self.width / 2, self.y + y * self.height / 2) for x, y in _CORNERS.get(self.shape, ())]

    @property
    def cross(self) -> list[Stroke]:
        """The two strokes of a cross, if it has one. A bare cross has the colour of its node."""
        if self.shape not in _CROSS_SIZES:
            return []
        arm, colour = _CROSS_SIZES[self.shape] * self.height / 2, self.ink if self.is_round else self.fill
        ends = (((self.x - arm, self.y - up), (self.x + arm, self.y + up)) for up in (arm, -arm))
        return [Stroke(points, colour, OUTLINE_WIDTH) for points in ends]

    @property
    def box(self) -> Box:
        return Box(self.x - self.width / 2, self.y - self.height / 2, self.x + self.width / 2, self.y + self.height / 2)


class Text(NamedTuple):
    """A formula whose ink is centred on x, and whose axis is at the height y."""

    x: float
    y: float
    latex: str
    size: float
    colour: str = "000000"

    @property
    def typeset(self) -> Typeset:
        return typeset(self.latex)

    @property
    def width(self) -> float:
        return self.size * self.typeset.width

    @property
    def baseline(self) -> float:
        return self.y - AXIS * self.size

    @property
    def box(self) -> Box:
        bottom, top = (self.baseline + self.size * y for y in (self.typeset.bottom, self.typeset.top))
        return Box(self.x - self.width / 2, bottom, self.x + self.width / 2, top)


@dataclass
class Scene:
    """The strokes are drawn first, then the marks, and the texts last."""

    strokes: list[Stroke] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)

    def __iter__(self) -> Iterator[Stroke | Mark | Text]:
        return iter([*self.strokes, *self.marks, *self.texts])

    def place(self, other: Scene, right: float, up: float) -> None:
        """Add what another scene has, moved by these distances."""
        self.strokes += [s._replace(points=tuple((x + right, y + up) for x, y in s.points)) for s in other.strokes]
        self.marks += [mark._replace(x=mark.x + right, y=mark.y + up) for mark in other.marks]
        self.texts += [text._replace(x=text.x + right, y=text.y + up) for text in other.texts]

    def box(self, margin: float = 0) -> Box:
        lefts, bottoms, rights, tops = zip(*([part.box for part in self] or [Box(0, 0, 0, 0)]))
        return Box(min(lefts) - margin, min(bottoms) - margin, max(rights) + margin, max(tops) + margin)
