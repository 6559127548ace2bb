"""Where the nodes and edges of one tree go: the root at the bottom, as in the paper."""

import math
from collections.abc import Collection, Hashable, Iterator

from forests.labels import INTEGRAL, NO_EDGE, PROPAGATOR, EdgeKind, Label, decorations_text
from forests.trees import Outline, pair_text

from ._scene import BLUE, BROWN, FIELD_COLOURS, GREEN, GREY, LARGE, RED, Line, Mark, Scene, Shape
from ._singular_layout import singular_scene
from ._words import Words, frequency_words, monomial_words, text_words

AXIS = 18.0  # The height of the signs between trees.
_GAP = 7.0
_COLOURS = {PROPAGATOR: BROWN, INTEGRAL: BLUE}


def _field(kind: EdgeKind) -> str:
    """In a system, what follows t1 or t2 in the name of a kind."""
    return kind.name[2:] if kind.name.startswith((PROPAGATOR.name, INTEGRAL.name)) else ""


def _edge_colour(kind: EdgeKind) -> str:
    """A field has the same colour in every picture. Its name stands beside the edge, in case two share one."""
    if _field(kind):
        return FIELD_COLOURS[sum(map(ord, _field(kind))) % len(FIELD_COLOURS)]
    return _COLOURS.get(kind, GREEN if kind.integral else GREY)


def sign_scene(words: Words) -> Scene:
    mark = Mark(0, AXIS, Shape.TEXT, words, LARGE)
    return Scene([mark._replace(x=mark.width / 2)], [], mark.width)


def _node_marks(outline: Outline) -> list[Mark]:
    wrong = {violation.node: violation for violation in outline.violations()}
    marks = []
    for name, label, above in zip(outline.names, outline.labels, outline.children):
        if name in wrong:
            found, expected = frequency_words(wrong[name].found), frequency_words(wrong[name].expected)
            words = Words(f"{found.plain} ≠ {expected.plain}", rf"{found.latex} \neq {expected.latex}")
            marks.append(Mark(0, 0, Shape.ALERT, words))
        elif above or label.frequency is None:
            marks.append(Mark(0, 0, Shape.DOT))
        else:
            marks.append(Mark(0, 0, Shape.LEAF, frequency_words(label.frequency)))
    return marks


def _note(label: Label) -> Mark:
    words = monomial_words(label.monomial) if any(label.monomial) else Words("", "")
    if label.on_node:
        own = text_words(decorations_text(label.on_node)[1:-1])
        words = Words(f"{own.plain} {words.plain}".strip(), rf"{own.latex}\,{words.latex}", words.raised)
    return Mark(0, 0, Shape.TEXT, words)


def _edge_note(label: Label) -> Mark:
    kind = "" if label.kind in _COLOURS else _field(label.kind) or label.kind.name
    text = f"{kind} {decorations_text(label.on_edge)[1:-1]}".strip()
    return Mark(0, 0, Shape.TEXT, text_words(text) if text else Words("", ""), 8)


def _placed(outline: Outline, marks: list[Mark]) -> list[Mark]:
    """Set subtrees side by side as closely as their contours allow, and each parent below their middle."""
    offsets, rises = [0.0] * len(marks), [0.0] * len(marks)
    contours: dict[int, list[tuple[float, float]]] = {}
    for node in reversed(range(len(marks))):
        above, levels = outline.children[node], list[tuple[float, float]]()
        for child in above:
            other = contours.pop(child)
            shift = offsets[child] = max((mine[1] - theirs[0] + _GAP for mine, theirs in zip(levels, other)), default=0)
            moved = [(left + shift, right + shift) for left, right in other]
            shared = [(mine[0], theirs[1]) for mine, theirs in zip(levels, moved)]
            levels = shared + levels[len(shared) :] + moved[len(shared) :]
        middle = offsets[above[-1]] / 2 if above else 0
        for child in above:
            offsets[child] -= middle
        label = outline.labels[node]
        beside_edge = _edge_note(label).width + 6 if label.on_edge else 5 if label.kind in _COLOURS else 16
        half, note = max(marks[node].width / 2, beside_edge), _note(label).width
        own = (-half, half + note + 2) if above and note else (-max(half, note / 2), max(half, note / 2))
        contours[node] = [own, *((left - middle, right - middle) for left, right in levels)]
        rises[outline.depths[node] - 1] = max(rises[outline.depths[node] - 1], min(0.45 * middle, 90))
    tall = {depth for depth, mark in zip(outline.depths, marks) if mark.shape is not Shape.DOT}
    placed: list[Mark] = []
    for node, (parent, depth) in enumerate(zip(outline.parents, outline.depths)):
        x, y = (placed[parent].x, placed[parent].y) if node else (0, 0)
        rise = max(22 + 9 * (depth in tall) + 5 * (depth - 1 in tall), rises[depth - 2] if node else 0)
        placed.append(marks[node]._replace(x=x + offsets[node], y=y + rise))
    return placed


def _cut_bars(edge: Line) -> Iterator[Line]:
    length = math.hypot(edge.x1 - edge.x0, edge.y1 - edge.y0)
    dx, dy = (edge.x1 - edge.x0) / length, (edge.y1 - edge.y0) / length
    for along in (length / 2 - 1.8, length / 2 + 1.8):
        x, y = edge.x0 + along * dx, edge.y0 + along * dy
        across = (7 * dy + 2 * dx, -7 * dx + 2 * dy)
        yield Line(x - across[0], y - across[1], x + across[0], y + across[1], RED, 1.3)


def tree_scene(outline: Outline, cuts: Collection[tuple[Hashable, Hashable]] = ()) -> Scene:
    top = outline.labels[0]
    if top.kind == NO_EDGE:
        return sign_scene(monomial_words(top.monomial))
    if top.kind.is_singular:
        return singular_scene(outline)
    root, nodes = Mark(0, 0, Shape.ROOT), _placed(outline, _node_marks(outline))
    scene = Scene([root, *nodes])
    for node, label, parent, ends, above in zip(
        nodes, outline.labels, outline.parents, outline.edges, outline.children
    ):
        below = nodes[parent] if parent >= 0 else root
        colour = _edge_colour(label.kind)
        edge = Line(below.x, below.y, node.x, node.y, colour, 1.2 if label.kind.integral else 3.0, label.conjugate)
        scene.lines += [edge, *(_cut_bars(edge) if ends in cuts else ())]
        if (kind := _edge_note(label)._replace(y=(below.y + node.y) / 2)).width:
            side = 1 if node.x > below.x else -1
            scene.marks.append(
                kind._replace(x=(below.x + node.x) / 2 + side * (kind.width / 2 + 4 + abs(node.x - below.x) / 8))
            )
        if (note := _note(label)).width:
            beside = (node.x + (node.width + note.width) / 2 + 2, node.y - 6)
            x, y = beside if above else (node.x, node.y + node.height / 2 + 7)
            scene.marks.append(note._replace(x=x, y=y))
    if top.r is not None:
        text = str(top.r) if top.m is None else f"({top.r},({pair_text(top.m)}))"
        scene.marks.append(Mark(0, -11, Shape.TEXT, Words(text.replace("-", "−"), text)))
    return scene.from_the_left()
