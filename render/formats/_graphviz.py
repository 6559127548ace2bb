"""A scene as a graph of Graphviz, with every position fixed. Graphviz sets no mathematics, so formulas are Unicode."""

from __future__ import annotations

import graphviz

from render.diagrams import PLAIN
from render.formulas import plain_text
from render.layout import OUTLINE_WIDTH, Mark, Point, Scene, Stroke, Text

_BLACK = "000000"
_SHAPES = {"square": "box", "cross": "none", "crossed circle": "circle"}
_FONT_SHARE = 0.9  # A formula is wider in Unicode than typeset, and must fit in the same room.


def _position(point: Point) -> str:
    return f"{round(point[0], 1) + 0:.1f},{round(point[1], 1) + 0:.1f}"


def _colours(**codes: str) -> dict[str, str]:
    """Black is left to the defaults of the graph, so that a user who changes those sees an effect."""
    return {name: f"#{code}" for name, code in codes.items() if code != _BLACK}


def _add_mark(graph: graphviz.Graph, name: str, mark: Mark) -> None:
    attributes = {"shape": _SHAPES.get(mark.shape, mark.shape), **_colours(fillcolor=mark.fill, color=mark.ink)}
    if mark.is_round and mark.width > mark.height:
        attributes |= {"shape": "box", "style": "filled,rounded"}
    if mark.cross:
        attributes |= {"label": "×", "fontsize": f"{1.6 * mark.height:g}", **_colours(fontcolor=mark.cross[0].colour)}
    if mark.shape == "cross":
        attributes["style"] = "solid"
    size = {"width": f"{mark.width / 72:.3f}", "height": f"{mark.height / 72:.3f}"}
    graph.node(name, pos=_position((mark.x, mark.y)), **size, **attributes)


def _add_text(graph: graphviz.Graph, name: str, text: Text) -> None:
    # Graphviz reads entities in any label, which also spares a quote its backslash.
    label = graphviz.escape(plain_text(text.latex).replace("&", "&amp;").replace('"', "&quot;"))
    font = {"fontsize": f"{_FONT_SHARE * text.size:g}", **_colours(fontcolor=text.colour)}
    graph.node(name, label, pos=_position((text.x, text.y)), shape="plain", style="solid", fixedsize="false", **font)


def _add_stroke(graph: graphviz.Graph, stroke: Stroke, names: dict[str, str]) -> None:
    """An edge joins the nodes at its ends. ``names`` has them by position, and gains a hidden one where none is."""
    ends = [_position(stroke.points[0]), _position(stroke.points[-1])]
    for end in ends:
        if end not in names:
            names[end] = f"point{len(names)}"
            graph.node(names[end], pos=end, shape="point", width="0", style="invis")
    attributes = _colours(color=stroke.colour)
    if stroke.width != PLAIN.width:
        attributes["penwidth"] = f"{stroke.width:g}"
    if stroke.dashes != "solid":
        attributes["style"] = stroke.dashes
    if len(stroke.points) > 2:
        attributes["pos"] = " ".join(map(_position, stroke.points))
    graph.edge(names[ends[0]], names[ends[1]], **attributes)


def graphviz_graph(scene: Scene) -> graphviz.Graph:
    graph = graphviz.Graph(
        "forest",
        graph_attr={"layout": "nop2", "outputorder": "edgesfirst", "splines": "line", "pad": "0.1"},
        node_attr={
            **{"label": "", "fontname": "Times", "fixedsize": "shape", "margin": "0"},
            **{"style": "filled", "fillcolor": "black", "penwidth": f"{OUTLINE_WIDTH}"},
        },
        edge_attr={"headclip": "false", "tailclip": "false", "penwidth": f"{PLAIN.width}"},
    )
    names = {}
    for number, mark in enumerate(scene.marks):
        names[_position((mark.x, mark.y))] = f"node{number}"
        _add_mark(graph, f"node{number}", mark)
    for number, text in enumerate(scene.texts):
        _add_text(graph, f"label{number}", text)
    for stroke in scene.strokes:
        _add_stroke(graph, stroke, names)
    return graph
