"""A drawing as marks at fixed places, in points, with y upwards. Graphviz and TikZ both draw these."""

from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from ._words import Words

BROWN, BLUE, GREEN, GREY, RED, BLACK = "8B5A2B", "1F5FBF", "1B7F5C", "707070", "C62828", "222222"
FIELD_COLOURS = ("0072B2", "D55E00", "009E73", "7B3FA0", "E69F00", "CC79A7", "56B4E9")
SMALL, LARGE = 10, 14
LEAF_HEIGHT = 19.0


class Shape(Enum):
    TEXT = auto()
    DOT = auto()
    ROOT = auto()
    LEAF = auto()
    ALERT = auto()
    NOISE = auto()
    JOINT = auto()


_DIAMETERS = {Shape.DOT: 5.0, Shape.ROOT: 5.0, Shape.NOISE: 6.5, Shape.JOINT: 2.4}


class Mark(NamedTuple):
    x: float
    y: float
    shape: Shape
    words: Words = Words("", "")
    size: int = SMALL

    @property
    def width(self) -> float:
        if self.shape in _DIAMETERS:
            return _DIAMETERS[self.shape]
        text = 0.6 * self.size * self.words.length
        return text if self.shape is Shape.TEXT else max(LEAF_HEIGHT, text + 8)

    @property
    def height(self) -> float:
        return {**_DIAMETERS, Shape.TEXT: 1.2 * self.size}.get(self.shape, LEAF_HEIGHT)


class Line(NamedTuple):
    x0: float
    y0: float
    x1: float
    y1: float
    colour: str
    thickness: float
    dotted: bool = False


@dataclass
class Scene:
    """It spans 0 ≤ x ≤ width, and roots stand on y = 0."""

    marks: list[Mark] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    width: float = 0

    def place(self, other: "Scene", x: float, y: float = 0) -> None:
        self.marks += [mark._replace(x=mark.x + x, y=mark.y + y) for mark in other.marks]
        self.lines += [
            line._replace(x0=line.x0 + x, y0=line.y0 + y, x1=line.x1 + x, y1=line.y1 + y) for line in other.lines
        ]
        self.width = max(self.width, x + other.width)

    def append(self, other: "Scene", gap: float) -> None:
        self.place(other, self.width + gap if self.marks else 0)

    def from_the_left(self) -> "Scene":
        """The same marks and lines, moved to start at x = 0."""
        self.width, shifted = max(mark.x + mark.width / 2 for mark in self.marks), Scene()
        shifted.place(self, -min(mark.x - mark.width / 2 for mark in self.marks))
        return shifted

    @property
    def top(self) -> float:
        return max([0, *(mark.y + mark.height / 2 for mark in self.marks), *(line.y1 for line in self.lines)])

    @property
    def bottom(self) -> float:
        return min((mark.y - mark.height / 2 for mark in self.marks), default=0)
