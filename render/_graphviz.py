"""A scene as DOT, and DOT as an image."""

import html
import shutil
import subprocess
from importlib.util import find_spec

import graphviz

from forests import MissingDependencyError

from ._scene import BLACK, RED, Line, Mark, Scene, Shape
from ._words import Words

_FONT = "DejaVu Serif,Times,serif"
_OUTLINE = {"shape": "box", "style": "filled,rounded", "fillcolor": "white", "penwidth": "0.8"}
_STYLES = {
    Shape.TEXT: {"shape": "plaintext"},
    Shape.DOT: {"shape": "point"},
    Shape.ROOT: {"shape": "square", "style": "filled", "fillcolor": f"#{BLACK}"},
    Shape.LEAF: _OUTLINE,
    Shape.NOISE: {**_OUTLINE, "shape": "circle", "style": "filled"},
    Shape.JOINT: {"shape": "point"},
    Shape.ALERT: {**_OUTLINE, "style": "filled", "color": f"#{RED}", "fontcolor": f"#{RED}", "penwidth": "2"},
}


def _label(words: Words) -> str:
    if words.raised:
        return f'<{html.escape(words.plain)}<SUP><FONT POINT-SIZE="9">{words.raised}</FONT></SUP>>'
    visible = "".join(c if c.isprintable() else "�" for c in words.plain)
    # Graphviz reads entities in any label, which also spares a quote its backslash.
    return graphviz.escape(visible.replace("&", "&amp;").replace('"', "&quot;"))


def _add_mark(graph: graphviz.Graph, name: str, mark: Mark) -> None:
    style = dict(_STYLES[mark.shape])
    if mark.shape is Shape.LEAF and mark.width < 1.3 * mark.height:
        style["shape"], style["style"] = "ellipse", "filled"
    size = {"width": f"{mark.width / 72:.3f}", "height": f"{mark.height / 72:.3f}", "fontsize": str(mark.size)}
    graph.node(name, _label(mark.words), pos=f"{mark.x:.1f},{mark.y:.1f}", **size, **style)


def _add_line(graph: graphviz.Graph, name: str, line: Line) -> None:
    """Graphviz's own dots do not grow with the pen, so a dotted edge is a row of round points."""
    colour = f"#{line.colour}"

    def point(suffix: object, share: float, size: float) -> str:
        x, y = line.x0 + share * (line.x1 - line.x0), line.y0 + share * (line.y1 - line.y0)
        graph.node(
            f"{name}_{suffix}",
            "",
            pos=f"{x:.1f},{y:.1f}",
            shape="point",
            width=f"{size / 72:.3f}",
            color=colour,
            penwidth="0",
        )
        return f"{name}_{suffix}"

    if not line.dotted:
        graph.edge(point("from", 0, 0), point("to", 1, 0), color=colour, penwidth=str(line.thickness))
        return
    count = round(abs(complex(line.x1 - line.x0, line.y1 - line.y0)) / (line.thickness + 2))
    for index in range(1, count):
        point(index, index / count, line.thickness + 0.6)


def dot_source(scene: Scene) -> str:
    graph = graphviz.Graph(
        "forest",
        graph_attr={"layout": "nop", "outputorder": "edgesfirst", "splines": "line", "pad": "0.1"},
        node_attr={"fontname": _FONT, "fixedsize": "shape", "margin": "0", "color": f"#{BLACK}"},
        edge_attr={"headclip": "false", "tailclip": "false"},
    )
    for index, line in enumerate(scene.lines):
        _add_line(graph, f"edge{index}", line)
    for index, mark in enumerate(scene.marks):
        _add_mark(graph, f"node{index}", mark)
    return graph.source


def image(source: str, file_format: str) -> bytes:
    options = ["-Gdpi=200"] if file_format == "png" else []
    reason = "Graphviz's `dot` is not installed"
    if dot := shutil.which("dot"):
        run = subprocess.run([dot, f"-T{file_format}", *options], input=source.encode(), capture_output=True)
        if not run.returncode:
            return run.stdout
        reason = f"`dot` failed ({run.stderr.decode(errors='replace').strip()})"
    if not find_spec("pygraphviz"):
        raise MissingDependencyError(f"{reason}. Install Graphviz, or the extra `draw`: pip install pygraphviz")
    import pygraphviz

    return pygraphviz.AGraph(string=source).draw(format=file_format, prog="nop", args=" ".join(options))
