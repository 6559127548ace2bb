"""A scene as PNG or PDF, painted by matplotlib."""

from __future__ import annotations

import io
import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from render.layout import MARGIN, OUTLINE_WIDTH, Mark, Scene, Stroke, Text

if TYPE_CHECKING:
    from matplotlib.path import Path

_POINTS_IN_AN_INCH, _DOTS_PER_INCH = 72, 300
_MOST_PIXELS, _LONGEST_SIDE = 40e6, 30_000  # A larger picture gets fewer dots per inch.
_SHORTEST_DASH = 0.01  # Some viewers drop a dash of no length, though its round tip would make it a dot.


class _Shape(NamedTuple):
    path: Path
    fill: str
    pen: str = "none"
    width: float = 0
    dashes: tuple[float, ...] = ()


def _stroke(stroke: Stroke) -> _Shape:
    from matplotlib.path import Path

    rest = len(stroke.points) - 1
    path = Path(stroke.points, [Path.MOVETO, *[Path.LINETO if rest == 1 else Path.CURVE4] * rest])
    dashes = tuple(max(length, _SHORTEST_DASH) / stroke.width for length in stroke.dash_pattern)
    return _Shape(path, "none", f"#{stroke.colour}", stroke.width, dashes)


def _mark(mark: Mark) -> Iterator[_Shape]:
    from matplotlib.path import Path

    if mark.is_round:
        right_end = np.asarray(Path.arc(-90, 90).vertices) * mark.height / 2 + ((mark.width - mark.height) / 2, 0)
        points = (np.concatenate([right_end, -right_end]) + np.array([mark.x, mark.y])).tolist()
        curves = [Path.CURVE4] * (len(right_end) - 1)
        path = Path([*points, points[0]], [Path.MOVETO, *curves, Path.LINETO, *curves, Path.CLOSEPOLY])
        yield _Shape(path, f"#{mark.fill}", f"#{mark.ink}", OUTLINE_WIDTH)
    elif mark.corners:
        yield _Shape(
            Path([*mark.corners, mark.corners[0]], closed=True), f"#{mark.fill}", f"#{mark.ink}", OUTLINE_WIDTH
        )
    yield from map(_stroke, mark.cross)


def _text(text: Text) -> Iterator[_Shape]:
    from matplotlib.transforms import Affine2D

    for outline, x, y, scale in text.typeset.glyphs:
        placement = Affine2D().scale(scale).translate(x, y).scale(text.size).translate(text.box.left, text.baseline)
        yield _Shape(outline.transformed(placement), f"#{text.colour}")


def image(scene: Scene, file_format: str) -> bytes:
    from matplotlib import style
    from matplotlib.collections import PathCollection
    from matplotlib.figure import Figure
    from matplotlib.transforms import Affine2D

    box = scene.box(MARGIN)
    width, height = (box.right - box.left) / _POINTS_IN_AN_INCH, (box.top - box.bottom) / _POINTS_IN_AN_INCH
    dpi = min(_DOTS_PER_INCH, math.sqrt(_MOST_PIXELS / (width * height)), _LONGEST_SIDE / max(width, height))
    shapes = [
        *map(_stroke, scene.strokes),
        *(shape for mark in scene.marks for shape in _mark(mark)),
        *(shape for text in scene.texts for shape in _text(text)),
    ]
    with style.context("default"):  # Whatever the user has set is meant for plots.
        figure, file = Figure((width, height)), io.BytesIO()
        to_inches = Affine2D().translate(-box.left, -box.bottom).scale(1 / _POINTS_IN_AN_INCH)
        collection = PathCollection(
            [shape.path for shape in shapes],
            facecolors=[shape.fill for shape in shapes],
            edgecolors=[shape.pen for shape in shapes],
            linewidths=[shape.width for shape in shapes],
            linestyles=[(0, shape.dashes) if shape.dashes else "solid" for shape in shapes] or "solid",
            capstyle="round",
            transform=to_inches + figure.dpi_scale_trans,
            snap=False,
        )
        figure.add_artist(collection)
        figure.savefig(
            file, format=file_format, dpi=dpi, metadata={"CreationDate": None} if file_format == "pdf" else None
        )
    return file.getvalue()
