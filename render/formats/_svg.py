"""A scene as SVG. Formulas are outlines, which need no font, over an invisible text that can be searched and copied."""

from __future__ import annotations

import html
import zlib
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import TYPE_CHECKING

from render.formulas import plain_text
from render.layout import MARGIN, OUTLINE_WIDTH, Mark, Point, Scene, Stroke, Text

if TYPE_CHECKING:
    from matplotlib.path import Path

_COMMANDS = {1: "M", 2: "L", 3: "Q", 4: "C"}  # By matplotlib's codes.


def _points(points: Iterable[Point]) -> str:
    """SVG's y grows downwards."""
    return " ".join(f"{round(x, 2):g},{round(0 - y, 2):g}" for x, y in points)


def _stroke(stroke: Stroke) -> str:
    start, *rest = stroke.points
    path = f"M{_points([start])}{'L' if len(rest) == 1 else 'C'}{_points(rest)}"
    dashes = f' stroke-dasharray="{" ".join(f"{x:g}" for x in stroke.dash_pattern)}"' if stroke.dash_pattern else ""
    return f'<path d="{path}" fill="none" stroke="#{stroke.colour}" stroke-width="{stroke.width:g}"{dashes}/>'


def _mark(mark: Mark) -> Iterator[str]:
    paint = f'fill="#{mark.fill}" stroke="#{mark.ink}" stroke-width="{OUTLINE_WIDTH}"'
    if mark.is_round and mark.width == mark.height:
        yield f'<circle cx="{mark.x:.2f}" cy="{0 - mark.y:.2f}" r="{mark.height / 2:.2f}" {paint}/>'
    elif mark.is_round:
        size = f'width="{mark.width:.2f}" height="{mark.height:.2f}" rx="{mark.height / 2:.2f}"'
        yield f'<rect x="{mark.box.left:.2f}" y="{-mark.box.top:.2f}" {size} {paint}/>'
    elif mark.corners:
        yield f'<polygon points="{_points(mark.corners)}" {paint}/>'
    yield from map(_stroke, mark.cross)


@lru_cache(maxsize=2048)
def _glyph(outline: Path) -> tuple[str, str]:
    """A glyph's name and definition. The name depends on the shape alone, as a web page's pictures share names."""
    path = "".join(
        "Z" if code == outline.CLOSEPOLY else _COMMANDS[int(code)] + _points(points.reshape(-1, 2).round(1).tolist())
        for points, code in outline.iter_segments(simplify=False)
    )
    name = f"glyph-{zlib.crc32(path.encode()):08x}"
    return name, f'<path id="{name}" d="{path}"/>'


def _text(text: Text) -> str:
    left = text.box.left
    uses = "".join(
        f'<use xlink:href="#{_glyph(outline)[0]}" transform="translate('
        f'{_points([(left + text.size * x, text.baseline + text.size * y)])}) scale({text.size * scale:.4g})"/>'
        for outline, x, y, scale in text.typeset.glyphs
    )
    place = f'x="{left:.2f}" y="{-text.baseline:.2f}" font-size="{text.size:g}" textLength="{text.width:.2f}"'
    searchable = f'<text {place} fill-opacity="0">{html.escape(plain_text(text.latex), quote=False)}</text>'
    return f'<g fill="#{text.colour}">{uses}{searchable}</g>'


def svg_source(scene: Scene) -> str:
    box = scene.box(MARGIN)
    x, y, width, height = (f"{n:.2f}" for n in (box.left, -box.top, box.right - box.left, box.top - box.bottom))
    glyphs = dict(_glyph(glyph.outline) for text in scene.texts for glyph in text.typeset.glyphs)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'width="{width}pt" height="{height}pt" viewBox="{x} {y} {width} {height}" stroke-linecap="round">',
        "<defs>",
        *glyphs.values(),
        "</defs>",
        f'<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="white"/>',  # A notebook's theme may be dark.
        *map(_stroke, scene.strokes),
        *(element for mark in scene.marks for element in _mark(mark)),
        *map(_text, scene.texts),
        "</svg>",
    ]
    return "\n".join(lines) + "\n"
