"""A scene as TikZ. It needs the packages tikz and amsmath, and no library or macro."""

from collections.abc import Iterator

from render.formulas import with_glyph_tests
from render.layout import OUTLINE_WIDTH, Mark, Point, Scene, Stroke, Text

_LARGEST_SIDE = 8000  # In points. TeX adds two such lengths to find a centre.
_INLINE_HEIGHT, _LEAST_INLINE_SCALE, _LARGEST_INLINE_SCALE = 15, 0.33, 0.7
_TEXT_SIZE = 10  # Every formula is set at this size and then scaled, as TeX's fonts come in few sizes.
_NAMED_COLOURS = {"000000": "black", "FFFFFF": "white"}


def _colour(code: str) -> str:
    red, green, blue = bytes.fromhex(code)
    return _NAMED_COLOURS.get(code, f"{{rgb,255:red,{red};green,{green};blue,{blue}}}")


def _point(point: Point, scale: float) -> str:
    return f"({scale * point[0]:.2f},{scale * point[1]:.2f})"


def _stroke(stroke: Stroke, scale: float) -> str:
    start, *rest = (_point(point, scale) for point in stroke.points)
    curves = (f" .. controls {a} and {b} .. {end}" for a, b, end in zip(rest[::3], rest[1::3], rest[2::3]))
    pen = f"draw={_colour(stroke.colour)},line width={scale * stroke.width:.2f}pt"
    if stroke.dash_pattern:
        pen += ",dash pattern=on {:.2f}pt off {:.2f}pt".format(*(scale * length for length in stroke.dash_pattern))
    return rf"\draw[{pen}] {start}{f' -- {rest[0]}' if len(rest) == 1 else ''.join(curves)};"


def _mark(mark: Mark, scale: float) -> Iterator[str]:
    paint, radius = f"fill={_colour(mark.fill)},draw={_colour(mark.ink)}", f"{scale * mark.height / 2:.2f}"
    if mark.is_round and mark.width == mark.height:
        yield rf"\path[{paint}] {_point((mark.x, mark.y), scale)} circle ({radius});"
    elif mark.is_round:
        straight = scale * (mark.width - mark.height)
        start = _point((mark.box.right - mark.height / 2, mark.box.bottom), scale)
        yield rf"\path[{paint}] {start} arc (-90:90:{radius}) -- ++({-straight:.2f},0) arc (90:270:{radius}) -- cycle;"
    elif mark.corners:
        yield rf"\path[{paint}] {' -- '.join(_point(corner, scale) for corner in mark.corners)} -- cycle;"
    yield from (_stroke(stroke, scale) for stroke in mark.cross)


def _text(text: Text, scale: float) -> str:
    options = f"scale={scale * text.size / _TEXT_SIZE:.4g}"
    if text.colour != "000000":
        options += f",text={_colour(text.colour)}"
    return rf"\node[{options}] at {_point((text.x, text.baseline), scale)} {{${with_glyph_tests(text.latex)}$}};"


def tikz_source(scene: Scene, scale: float = 1) -> str:
    """TeX cannot read a length past 16,383 points. So coordinates are scaled here, and a huge picture shrinks."""
    box = scene.box()
    scale = min(scale, _LARGEST_SIDE / max(box.right - box.left, box.top - box.bottom, 1))
    options = (
        f"x=1pt,y=1pt,line width={scale * OUTLINE_WIDTH:.2f}pt,line cap=round,inner sep=0pt,anchor=base,\n"
        rf"    font=\fontsize{{{_TEXT_SIZE}}}{{{_TEXT_SIZE}}}\selectfont,"
        "baseline={([yshift=-0.55ex]current bounding box.center)}"
    )
    commands = [
        *(_stroke(stroke, scale) for stroke in scene.strokes),
        *(command for mark in scene.marks for command in _mark(mark, scale)),
        *(_text(text, scale) for text in scene.texts),
    ]
    return "\n".join([rf"\begin{{tikzpicture}}[{options}]", *(f"  {x}" for x in commands), r"\end{tikzpicture}"])


def inline_tikz(scene: Scene) -> str:
    """A picture no taller than a line of text with its scripts, unless that would make it too small to read."""
    box = scene.box()
    fitting = _INLINE_HEIGHT / max(box.top - box.bottom, 1)
    return tikz_source(scene, max(_LEAST_INLINE_SCALE, min(_LARGEST_INLINE_SCALE, fitting)))


def document(body: str) -> str:
    preamble = [r"\documentclass[border=4pt]{standalone}", r"\usepackage{amsmath,amssymb,tikz}"]
    return "\n".join([*preamble, r"\begin{document}", body, r"\end{document}", ""])
