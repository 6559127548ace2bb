"""Trees for terminals."""

from forests import PlanarTree
from forests.labels import decorations_text
from forests.trees import TreeLike, as_outline, pair_text

from ._words import frequency_words

_STROKES = {(True, False): "──", (True, True): "┄┄", (False, False): "━━", (False, True): "┅┅"}


def unicode_tree(tree: TreeLike | PlanarTree) -> str:
    """A tree with its root first. Integrals are thin, other edges thick, and conjugates dotted.

    :param tree: a tree, a graph or its text.

    >>> print(unicode_tree("t2(t1*(k1) t1(k2) t1(k3))"))
    ■
    └── t2
        ├┅┅ t1* k₁
        ├━━ t1 k₂
        └━━ t1 k₃
    """
    outline = as_outline(tree)
    top, wrong = outline.labels[0], {violation.node: violation for violation in outline.violations()}
    if not top.kind.name:
        return f"λ^({pair_text(top.monomial)})"
    lines = [
        "■" + ("" if top.r is None else f" r = {top.r}") + ("" if top.m is None else f", m = ({pair_text(top.m)})")
    ]
    indents = {-1: ""}
    for node, (parent, label, name) in enumerate(zip(outline.parents, outline.labels, outline.names)):
        is_last = parent < 0 or outline.children[parent][-1] == node
        parts = [
            indents[parent] + "├└"[is_last] + _STROKES[label.kind.integral, label.conjugate],
            label.edge + decorations_text(label.on_edge),
        ]
        if label.frequency is not None and (name in wrong or not outline.children[node]):
            parts.append(frequency_words(label.frequency).plain)
        if name in wrong:
            parts.append(f"≠ {frequency_words(wrong[name].expected).plain}")
        if any(label.monomial):
            parts.append(f"λ^({pair_text(label.monomial)})")
        if label.on_node:
            parts.append(decorations_text(label.on_node))
        lines.append(" ".join(parts))
        indents[node] = indents[parent] + ("    " if is_last else "│   ")
    return "\n".join(lines)
