"""Trees for terminals."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

import sympy

from forests.labels import INTEGRAL, STEM, Frequency, Label, decorations_text
from forests.singular import edge_and_node, edge_text, node_text
from forests.sums import CombinationLike
from forests.support import limit
from forests.trees import Outline, pair_text

from .diagrams import Item, Sign, Sketch, Space, Term, frequency_latex, is_classical, line_of
from .formulas import formula_as_text, plain_text

_STROKES = {(True, False): "──", (True, True): "┄┄", (False, False): "━━", (False, True): "┅┅"}
_NODE = "●"


def _branches(outline: Outline, texts: Sequence[str], root: str | None) -> Iterator[str]:
    """The ``texts`` of the nodes, indented by depth, below the line ``root``. Without one, node 0 is the top line."""
    indents = {-1: ""} if root else {0: ""}
    yield root or texts[0]
    for node, (parent, text) in enumerate(zip(outline.parents, texts)):
        if node or root:
            is_last = parent < 0 or outline.children[parent][-1] == node
            yield indents[parent] + "├└"[is_last] + text
            indents[node] = indents[parent] + ("    " if is_last else "│   ")


def _spaced(*parts: str) -> str:
    return " ".join(filter(None, parts))


def _classical(outline: Outline) -> Iterator[str]:
    def text(label: Label, has_an_edge: bool) -> str:
        colour = "" if label.kind == INTEGRAL else label.kind.name
        return _spaced(
            "──" * has_an_edge, decorations_text(label.on_edge), _NODE, colour, decorations_text(label.on_node)
        )

    return _branches(outline, [text(label, bool(node)) for node, label in enumerate(outline.labels)], None)


def _singular(outline: Outline) -> Iterator[str]:
    texts = []
    for edge, node in map(edge_and_node, outline.stated):
        kernel = "" if edge.kind == STEM else f"{_STROKES[not edge.derivative, False]} {edge_text(edge)}"
        texts.append(_spaced(kernel, node_text(node) or _NODE))
    return _branches(outline, texts, None if outline.stated[0].kind == STEM else _NODE)


def _frequency(frequency: Frequency | sympy.Expr) -> str:
    return plain_text(frequency_latex(frequency))


def _duhamel(outline: Outline) -> Iterator[str]:
    top, wrong, texts = outline.labels[0], {violation.node: violation for violation in outline.violations()}, []
    for label, name, children in zip(outline.labels, outline.names, outline.children):
        parts = [_STROKES[label.kind.integral, label.conjugate], label.edge + decorations_text(label.on_edge)]
        if label.frequency is not None and (name in wrong or not children):
            parts.append(_frequency(label.frequency))
        if name in wrong:
            parts.append(f"≠ {_frequency(wrong[name].expected)}")
        if any(label.monomial):
            parts.append(f"λ^({pair_text(label.monomial)})")
        texts.append(_spaced(*parts, decorations_text(label.on_node)))
    root = "■" + ("" if top.r is None else f" r = {top.r}") + ("" if top.m is None else f", m = ({pair_text(top.m)})")
    return _branches(outline, texts, root)


def _columns(item: Item) -> Iterator[list[str]]:
    if isinstance(item, Sketch):
        for place, outline in enumerate(item.outlines):
            yield from [["⊗ conj"]] * place
            family = _singular if outline.is_singular else _classical if is_classical(outline) else _duhamel
            yield list(family(outline))
    elif isinstance(item, sympy.Basic):
        yield [formula_as_text(item)]
    elif not isinstance(item, Space):
        yield [plain_text(item.latex if isinstance(item, Sign) else str(item))]


def _side_by_side(term: Term) -> str:
    columns = [column for item in term for column in _columns(item)]
    widths = [max(map(len, column)) for column in columns]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in zip_longest(*columns, fillvalue=""))


def unicode_tree(tree: CombinationLike) -> str:
    """A tree with its root first, or a forest or a sum with one term below another.

    In Duhamel's trees integrals are thin, other edges thick, and conjugates dotted.

    :param tree: a tree, a graph, a forest, a sum, or the text of one.

    >>> print(unicode_tree("t2(t1*(k1) t1(k2) t1(k3))"))
    ■
    └── t2
        ├┅┅ t1* k₁
        ├━━ t1 k₂
        └━━ t1 k₃
    >>> print(unicode_tree("2 Ξ I_x(Ξ) ⊗ X_x"))
    2  Ξ          ⊗  X_x
       └━━ I_x Ξ
    """
    return "\n".join(map(_side_by_side, line_of(tree, limit("terms"))))
