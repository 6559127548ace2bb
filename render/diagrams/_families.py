"""Each family of trees in the manner of its literature: classical trees, Duhamel's, paired ones and those of SPDEs."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import chain
from typing import Any, NamedTuple, TypeVar, cast

import sympy

from forests.labels import INTEGRAL, KERNEL, PROPAGATOR, STEM, Decorations, Frequency, Label, values_of
from forests.singular import Directions, directions_text, edge_and_node
from forests.support import check_limit
from forests.trees import Outline, pair_text
from render.formulas import latex_math, latex_name

from ._content import monomial_latex
from ._diagram import Diagram, Node
from ._items import Block, Item, Sketch, items_in, with_items
from ._looks import colour_code, colour_of_name, named_colour
from ._style import Restyling, Style, restyled_edge, restyled_node

_WORK_PER_NODE = 100
_ALONG_X = (1,)
_SHAPES_WITH_ROOM = ("circle", "square")
_Block = TypeVar("_Block", bound=Block)
_Notes = dict[str, str]  # The parts of a label, by the name of the decoration that each shows.


class _Painter(NamedTuple):
    """What all trees of one picture share: the style, and which labels need their names."""

    style: Style
    # What the style says about a label. Both remember their answers, as most labels of a picture are equal.
    of_node: Callable[[Label], Restyling]
    of_edge: Callable[[Label], Restyling]
    # The decorations whose bare values would be mistaken for others, and so are written as a = 1.
    named_on_nodes: frozenset[str]
    named_on_edges: frozenset[str]
    has_plain_nodes: bool  # Those are black, so a node of the colour black needs its name beside them.

    def node(self, plain: Node, label: Label, on_node: _Notes, on_edge: _Notes) -> Node:
        """A node in the looks of its family, with the user's style and its labels."""
        of_node, of_edge = self.of_node(label), self.of_edge(label)
        node = replace(
            plain,
            changes={**plain.changes, **of_node.changes, **of_edge.changes},
            label=_label(on_node, of_node),
            edge_label=_label(on_edge, of_edge),
        )
        if node.inside and node.look.shape not in _SHAPES_WITH_ROOM:
            label_outside = ",".join(filter(None, [node.inside, node.label]))
            return replace(node, changes={"size": 7, **node.changes}, inside="", label=label_outside)
        if node.inside and _is_dark(node.look.fill):
            return replace(node, changes={**node.changes, "ink": "white"})
        return node


def _is_dark(colour: str) -> bool:
    red, green, blue = bytes.fromhex(colour_code(colour))
    return 0.3 * red + 0.59 * green + 0.11 * blue < 128


def _label(notes: _Notes, restyling: Restyling) -> str:
    if restyling.label is not None:
        return restyling.label
    return ",".join(note for name, note in notes.items() if name not in restyling.shown)


def _bare_value(value: Any) -> str:
    if isinstance(value, tuple):
        return f"({','.join(map(_bare_value, value))})"
    return latex_math(str(value).strip() or "''")


def _notes(decorations: Decorations, named: frozenset[str]) -> _Notes:
    return {
        name: f"{latex_math(name)}{{=}}" * (name in named) + _bare_value(value)
        for name, value in values_of(decorations).items()
    }


def _coloured(field: str, name: str, is_unclear: bool) -> tuple[dict[str, str], _Notes]:
    """The change to a look for a colour or a kind, and its label. A name such as ``red`` needs none if it is clear."""
    colour = named_colour(name)
    return {field: colour or colour_of_name(name)}, {"kind": latex_math(name)} if is_unclear or not colour else {}


def _classical_nodes(outline: Outline, painter: _Painter) -> list[Node]:
    """There is no stem, unless the edge below the root has decorations."""
    nodes = [Node(-1, ("hidden",))] if outline.labels[0].on_edge else []
    shift = len(nodes)
    for parent, label in zip(outline.parents, outline.labels):
        is_repainted = "fill" in painter.of_node(label).changes
        is_unclear = is_repainted or (painter.has_plain_nodes and label.kind.name.lower() == "black")
        changes, notes = ({}, {}) if label.kind == INTEGRAL else _coloured("fill", label.kind.name, is_unclear)
        notes |= _notes(label.on_node, painter.named_on_nodes)
        on_edge = _notes(label.on_edge, painter.named_on_edges)
        nodes.append(painter.node(Node(parent + shift, (), changes), label, notes, on_edge))
    return nodes


def frequency_latex(frequency: Frequency | sympy.Expr) -> str:
    """A frequency as LaTeX. Its signs are set tightly, to keep the leaf small."""
    latex = "".join(map(latex_math, str(frequency).replace(" ", "").split("*")))
    return latex.replace("+", "{+}").replace("-", "{-}")


def _duhamel_nodes(outline: Outline, painter: _Painter) -> list[Node]:
    """Integrals are thin and conjugates dotted. A leaf holds its frequency, and r and m stand below the root."""
    top = outline.labels[0]
    orders = "" if top.r is None else str(top.r) if top.m is None else f"({top.r},({pair_text(top.m)}))"
    nodes, violations = [Node(-1, ("root",), below=orders)], {x.node: x for x in outline.violations()}
    for name, parent, label, children in zip(outline.names, outline.parents, outline.labels, outline.children):
        family = INTEGRAL if label.kind.integral else PROPAGATOR
        field = label.kind.name.removeprefix(family.name)  # In a system, the kinds are t1E, t2E and so on.
        changes, on_edge = _coloured("line", field, is_unclear=True) if field else ({}, {})
        looks, inside = [family.name, *["conj"] * label.conjugate], ""
        if wrong := violations.get(name):
            looks, inside = [*looks, "wrong"], r" \neq ".join(map(frequency_latex, (wrong.found, wrong.expected)))
        elif label.frequency is not None and not children:
            looks, inside = [*looks, "leaf"], frequency_latex(label.frequency)
        on_edge |= _notes(label.on_edge, painter.named_on_edges)
        on_node = _notes(label.on_node, painter.named_on_nodes)
        if any(label.monomial):
            on_node["monomial"] = monomial_latex(label)
        nodes.append(painter.node(Node(parent + 1, tuple(looks), changes, inside), label, on_node, on_edge))
    return nodes


def _with_directions(symbol: str, directions: Directions) -> str:
    return f"{symbol}_{{{directions_text(directions)}}}"


def _singular_node(parent: int, label: Label, painter: _Painter) -> Node:
    """A noise is a circle, X a cross and ∂ a thick edge. X and ∂ get labels unless they are along x and visible."""
    edge, node = edge_and_node(label)
    restyling = painter.of_node(label)
    number = str(node.noise) if node.noise and "noise" not in restyling.shown and restyling.label is None else ""
    # A cross is black in a noise, and elsewhere has the colour of its node.
    is_faint = "fill" in restyling.changes and _is_dark(restyling.changes["fill"]) == (node.noise is not None)
    has_a_cross = bool(node.powers) and not (number or is_faint or "shape" in restyling.changes)
    if node.noise is None:
        looks = ["x" if has_a_cross else "o"]
    else:
        looks = ["xi n" if number else "xi x" if has_a_cross else "xi"]
    is_shown = not node.powers or (has_a_cross and node.powers == _ALONG_X)
    on_node = {} if is_shown else {"X": _with_directions("X", node.powers)}
    looks += ["dx"] * bool(edge.derivative) + ["J"] * (edge.kind not in (KERNEL, STEM))
    on_edge = {"unknown": latex_name(edge.unknown)[1:-1]} if edge.unknown else {}
    if edge.derivative and (edge.derivative != _ALONG_X or "width" in painter.of_edge(label).changes):
        on_edge["derivative"] = _with_directions(r"\partial", edge.derivative)
    changes = {"line": colour_of_name(edge.unknown)} if edge.unknown and edge.kind == KERNEL else {}
    return painter.node(Node(parent, tuple(looks), changes, number), label, on_node, on_edge)


def _singular_nodes(outline: Outline, painter: _Painter) -> list[Node]:
    """A stem is not drawn. A single I(τ) has none, and starts from a bare root."""
    root = [] if outline.stated[0].kind == STEM else [Node(-1, ("o",))]
    return root + [_singular_node(x + len(root), label, painter) for x, label in zip(outline.parents, outline.stated)]


def _paired_nodes(sketch: Sketch, painter: _Painter) -> list[Node]:
    """Both trees stand on a hidden node, the second as its conjugate."""
    left, right = sketch.outlines
    conjugated = replace(right, stated=[replace(label, conjugate=not label.conjugate) for label in right.stated])
    nodes = [Node(-1, ("hidden",))]
    for outline in (left, conjugated):
        start = len(nodes)
        nodes += [replace(x, parent=0 if x.parent < 0 else x.parent + start) for x in _duhamel_nodes(outline, painter)]
    for pair in sketch.pairs:  # Their numbers count neither the hidden node nor the two roots.
        first, second = (number + (1 if number <= len(left.parents) else 2) for number in pair)
        nodes[first], nodes[second] = replace(nodes[first], partner=second), replace(nodes[second], partner=first)
    return nodes


def is_classical(outline: Outline) -> bool:
    return all(label.is_classical for label in outline.stated)


def _diagram(sketch: Sketch, painter: _Painter) -> Diagram:
    outline = sketch.outlines[0]
    if len(sketch.outlines) == 2:
        nodes = _paired_nodes(sketch, painter)
    elif outline.is_singular:
        nodes = _singular_nodes(outline, painter)
    else:
        nodes = (_classical_nodes if is_classical(outline) else _duhamel_nodes)(outline, painter)
    if outline.edges[0] in sketch.cuts and len(nodes) == len(outline.edges):  # The stem is cut, so it must be seen.
        nodes = [Node(-1, ("hidden",)), *(replace(node, parent=node.parent + 1) for node in nodes)]
    added_below = len(nodes) - len(outline.edges)
    for position, edge in enumerate(outline.edges, added_below):
        if edge in sketch.cuts:
            nodes[position] = replace(nodes[position], is_cut=True)
    return Diagram(tuple(nodes), sketch.outlines, painter.style.root == "top")


def _easily_mistaken(decorated: Iterable[tuple[Decorations, Restyling]]) -> frozenset[str]:
    """The names to write out. Bare values are clear only if all labels show the same decorations."""
    name_lists = {tuple(name for name, _ in own if name not in restyling.shown) for own, restyling in decorated} - {()}
    return frozenset(chain(*name_lists)) if len(name_lists) > 1 else frozenset()


def _painter(labels: Iterable[Label], style: Style) -> _Painter:
    """The painter of a picture with these labels. Those of SPDEs are left out, as they have marks of their own."""
    distinct = {label for label in labels if not label.kind.is_singular}
    of_node, of_edge = cache(partial(restyled_node, style)), cache(partial(restyled_edge, style))
    return _Painter(
        style,
        of_node,
        of_edge,
        _easily_mistaken((label.on_node, of_node(label)) for label in distinct),
        _easily_mistaken((label.on_edge, of_edge(label)) for label in distinct),
        any(label.kind == INTEGRAL for label in distinct),
    )


def _sketched_labels(blocks: Sequence[Block]) -> Iterator[Label]:
    sketches = (item for block in blocks for item in items_in(block) if isinstance(item, Sketch))
    return (label for sketch in sketches for outline in sketch.outlines for label in outline.stated)


def with_diagrams(blocks: Sequence[_Block], style: Style) -> list[_Block]:
    """The blocks, with a diagram in place of each sketch."""
    labels = list(_sketched_labels(blocks))
    check_limit("terms", _WORK_PER_NODE * len(labels), f"estimated work to draw {len(labels):,} nodes")
    painter = _painter(labels, style)

    def drawn(item: Item) -> Item:
        return _diagram(item, painter) if isinstance(item, Sketch) else item

    return [cast(_Block, with_items(block, drawn)) for block in blocks]
