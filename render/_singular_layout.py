"""The trees of SPDEs in the style of their field: small, with circles for noises and thick edges for derivatives."""

from forests.labels import KERNEL, STEM
from forests.singular import directions_text, edge_and_node
from forests.trees import Outline

from ._scene import BLACK, BLUE, FIELD_COLOURS, GREEN, Line, Mark, Scene, Shape
from ._words import Words, latex_name

_RISE, _SPACING, _TINY = 13.0, 11.0, 7
_BASE = 8.0  # The height of the root, so that the signs of a sum stand beside the tree.


def _direction_words(letter: str, directions: tuple[int, ...]) -> Words:
    text = directions_text(directions)
    return Words(f"{letter}{text}" if letter else text, f"{letter}_{{{text}}}" if letter else text)


def _positions(outline: Outline, spacing: float) -> list[float]:
    """Each leaf has a column, and each other node stands below the middle of its children."""
    x, leaves = [0.0] * len(outline.parents), [node for node, above in enumerate(outline.children) if not above]
    for column, node in enumerate(leaves):
        x[node] = column * spacing
    for node, above in reversed(list(enumerate(outline.children))):
        if above:
            x[node] = (x[above[0]] + x[above[-1]]) / 2
    return x


def singular_scene(outline: Outline) -> Scene:
    """X_x is a cross and ∂_x a thick edge. Other directions, numbers of noises and unknowns are written beside them."""
    parts = [edge_and_node(label) for label in outline.stated]
    notes = []
    for edge, node in parts:
        words = [Words(edge.unknown, latex_name(edge.unknown))] if edge.unknown else []
        words += [_direction_words("∂", edge.derivative)] if edge.derivative not in ((), (1,)) else []
        words += [Words(str(node.noise), str(node.noise))] if node.noise else []
        words += [_direction_words("X", node.powers)] if node.powers not in ((), (1,)) else []
        latex = r"\,".join(own.latex for own in words).replace("∂", r"\partial")
        notes.append(Mark(0, 0, Shape.TEXT, Words(" ".join(own.plain for own in words), latex), _TINY))
    x = _positions(outline, _SPACING + max(note.width for note in notes))
    below_the_root = 1 if parts[0][0].kind == STEM else 0
    y = [_BASE + _RISE * (depth - below_the_root) for depth in outline.depths]
    scene = Scene([] if below_the_root else [Mark(x[0], _BASE, Shape.JOINT)])
    for place, ((edge, node), parent, note) in enumerate(zip(parts, outline.parents, notes)):
        if edge.kind != STEM:
            start = (x[parent], y[parent]) if place else (x[0], _BASE)
            colour = FIELD_COLOURS[sum(map(ord, edge.unknown)) % len(FIELD_COLOURS)] if edge.unknown else BLACK
            colour = (BLUE if edge.derivative and not edge.unknown else colour) if edge.kind == KERNEL else GREEN
            scene.lines.append(Line(*start, x[place], y[place], colour, 2.4 if edge.derivative else 0.9))
        has_noise = node.noise is not None
        if has_noise or not node.powers:
            scene.marks.append(Mark(x[place], y[place], Shape.NOISE if has_noise else Shape.JOINT))
        if node.powers:
            scene.marks.append(Mark(x[place], y[place], Shape.TEXT, Words("×", r"\times"), 8 if has_noise else 11))
        if note.words.plain:
            scene.marks.append(note._replace(x=x[place] + 5 + note.width / 2, y=y[place] - 1))
    return scene.from_the_left()
