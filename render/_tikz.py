"""A scene as TikZ. It needs the packages tikz and amsmath, and no library."""

from ._scene import BLACK, RED, Mark, Scene, Shape


def _colour(code: str) -> str:
    red, green, blue = bytes.fromhex(code)
    return f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"


_LARGEST_SIDE = 8000  # In points. TeX adds two such lengths to find a centre.
_INLINE_HEIGHT, _LEAST_INLINE_SCALE = 15, 0.33
_BOX = "fill=white,minimum size=19pt,inner xsep=4pt"
_STYLES = {
    Shape.TEXT: "",
    Shape.DOT: f"circle,fill={_colour(BLACK)},minimum size=5pt",
    Shape.ROOT: f"fill={_colour(BLACK)},minimum size=5pt",
    Shape.NOISE: "circle,draw,fill=white,minimum size=6.5pt",
    Shape.JOINT: f"circle,fill={_colour(BLACK)},minimum size=2.4pt",
    Shape.LEAF: f"draw,rounded corners=RADIUS,{_BOX}",
    Shape.ALERT: f"draw={_colour(RED)},text={_colour(RED)},line width=1.5pt,{_BOX}",
}


def _node(mark: Mark, scale: float) -> str:
    content = rf"\fontsize{{{mark.size}}}{{{mark.size}}}\selectfont${mark.words.latex}$" if mark.words.latex else ""
    return rf"  \node[{mark.shape.name.lower()} mark] at ({scale * mark.x:.2f},{scale * mark.y:.2f}) {{{content}}};"


def tikz_source(scene: Scene, scale: float = 1) -> str:
    """TeX cannot read a length past 16,383 points.

    So coordinates are scaled here, and a huge picture shrinks to fit.
    """
    scale = min(scale, _LARGEST_SIDE / max(scene.width, scene.top - scene.bottom, 1))
    shapes = dict.fromkeys(mark.shape for mark in scene.marks)
    styles = "".join(f",\n    {shape.name.lower()} mark/.style={{{_STYLES[shape]}}}" for shape in shapes)
    styles, lines = styles.replace("RADIUS", f"{9.4 * scale:.2f}pt"), []  # TikZ does not scale corners.
    for line in scene.lines:
        dots = f",dash pattern=on 0pt off {scale * (line.thickness + 2):.2f}pt" if line.dotted else ""
        pen = f"draw={_colour(line.colour)},line width={scale * (line.thickness + 0.5 * line.dotted):.2f}pt{dots}"
        start, end = (f"({scale * x:.2f},{scale * y:.2f})" for x, y in ((line.x0, line.y0), (line.x1, line.y1)))
        lines.append(rf"  \draw[{pen}] {start} -- {end};")
    options = (
        f"x=1pt,y=1pt,every node/.style={{scale={scale:.5f}}},inner sep=0pt,line cap=round,"
        "baseline={([yshift=-0.55ex]current bounding box.center)}"
    )
    nodes = (_node(mark, scale) for mark in scene.marks)
    return "\n".join([rf"\begin{{tikzpicture}}[{options}{styles}]", *lines, *nodes, r"\end{tikzpicture}"])


def inline_tikz(scene: Scene) -> str:
    """A picture no taller than a line of text with its scripts, unless that would make it too small to read."""
    return tikz_source(scene, max(_LEAST_INLINE_SCALE, min(0.6, _INLINE_HEIGHT / max(scene.top - scene.bottom, 1))))


def document(body: str) -> str:
    preamble = [r"\documentclass[border=4pt]{standalone}", r"\usepackage{amsmath,tikz}"]
    return "\n".join([*preamble, r"\begin{document}", body, r"\end{document}", ""])
