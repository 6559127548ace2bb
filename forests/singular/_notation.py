"""The notation for the trees of singular SPDEs, as in ``X_x Ξ I(Ξ) I_x(Ξ)^2``. A dot parts the trees of a forest."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from lark import Token, Transformer, v_args

from forests.labels import KERNEL, POSITIVE_KERNEL, STEM
from forests.support import ParseError, TreeError, check_limit, parse, parser_for, preorder
from forests.trees import Outline, SingularNotation

from ._labels import NO_KERNEL, Edge, Node, as_directions, directions_text, edge_and_node, singular_label

_GRAMMAR = r"""
forest: product ("·" product)*
product: power+
power: factor [EXPONENT]
factor: NOISE -> noise | POLYNOMIAL -> polynomial | KERNEL "(" product ")" -> planted
NOISE: /(Ξ|Xi)(_?[1-9][0-9]*)?/
POLYNOMIAL: /X_[a-z]+/
KERNEL: /[IJ](\[\w+\])?(_[a-z]+)?/
EXPONENT: /\^[1-9][0-9]*|[²³⁴]/
%ignore /\s+/
"""
_BARE = Node()
_LETTERS = {KERNEL: "I", POSITIVE_KERNEL: "J"}


def _recognises(text: str) -> bool:
    """Every such tree has a noise or an X. A frequency may have such a name too, but not stand first or in an I(…)."""
    return bool(re.match(r"\s*([IJ](\[\w+\])?(_[a-z]+)?\s*\(\s*)*(Ξ|(Xi(_?[0-9]+)?|X_[a-z]+)(?![\w*]|\s*[({]))", text))


@dataclass(eq=False)
class _Product:
    node: Node = _BARE
    children: tuple[_Product, ...] = ()
    edge: Edge = NO_KERNEL
    size: int = 1


@v_args(inline=True)
class _Builder(Transformer[Token, Any]):
    def forest(self, *trees: _Product) -> tuple[_Product, ...]:
        return trees

    def product(self, *powers: list[_Product]) -> _Product:
        factors = [factor for power in powers for factor in power]
        noises = [factor.node.noise for factor in factors if factor.node.noise is not None]
        if len(noises) > 1:
            raise ParseError("a node has at most one noise; a dot parts the trees of a forest")
        node = Node(tuple(sorted(axis for factor in factors for axis in factor.node.powers)), *noises)
        children = tuple(child for factor in factors for child in factor.children)
        return _Product(node, children, size=1 + sum(child.size for child in children))

    def power(self, factor: _Product, exponent: Token | None) -> list[_Product]:
        count = 1 if exponent is None else int(exponent.translate(str.maketrans("²³⁴", "234", "^")))
        check_limit("text", count * factor.size, "nodes of the tree")
        return [factor] * count

    def noise(self, token: Token) -> _Product:
        return _Product(Node(noise=int(re.sub(r"\D", "", token) or 0)))

    def polynomial(self, token: Token) -> _Product:
        return _Product(Node(as_directions(token[2:])))

    def planted(self, token: Token, above: _Product) -> _Product:
        unknown, _, directions = token[1:].removeprefix("[").rpartition("]")
        above.edge = Edge(as_directions(directions[1:]), unknown, KERNEL if token[0] == "I" else POSITIVE_KERNEL)
        return _Product(children=(above,), size=above.size)


def _read(text: str) -> list[Outline]:
    outlines = []
    for top in parse(parser_for(_GRAMMAR, _Builder, "forest"), "forest", text):
        is_planted = top.node == Node() and len(top.children) == 1
        parents, tops = zip(*preorder(top.children[0] if is_planted else top, lambda own: own.children))
        outlines.append(Outline(parents, [singular_label(own.edge, own.node) for own in tops], range(1, len(tops) + 1)))
    return outlines


def _check(outline: Outline) -> None:
    for place, (label, above) in enumerate(zip(outline.stated, outline.children)):
        edge, node = edge_and_node(label)
        if edge.kind == STEM and (place or (node == Node() and len(above) < 2)):
            raise TreeError("a stem stands only at the root, and only below X, a noise or several edges")
        if edge.kind != STEM and node.noise is None and not above:
            raise TreeError("I of a polynomial is zero, so every leaf of a tree of an SPDE has a noise")


def node_text(node: Node) -> str:
    """As in ``X_x Ξ_2``. That of a bare node is empty."""
    polynomial = [f"X_{directions_text(node.powers)}"] if node.powers else []
    noise = [] if node.noise is None else [f"Ξ_{node.noise}" if node.noise else "Ξ"]
    return " ".join([*polynomial, *noise])


def edge_text(edge: Edge) -> str:
    """As in ``I[v]_x``."""
    unknown = f"[{edge.unknown}]" if edge.unknown else ""
    derivative = f"_{directions_text(edge.derivative)}" if edge.derivative else ""
    return f"{_LETTERS[edge.kind]}{unknown}{derivative}"


def _write(outline: Outline) -> str:
    texts: dict[int, str] = {}
    for place in reversed(range(len(outline.stated))):
        edge, node = edge_and_node(outline.stated[place])
        factors = [] if node == _BARE else [node_text(node)]
        for text, copies in groupby(
            sorted((texts.pop(child) for child in outline.children[place]), key=_shortest_first)
        ):
            count = len(list(copies))
            factors.append(text if count == 1 else f"{text}^{count}")
        texts[place] = " ".join(factors)
        if edge.kind != STEM:
            texts[place] = f"{edge_text(edge)}({texts[place]})"
    return texts[0]


def _shortest_first(text: str) -> tuple[int, str]:
    return len(text), text


def install_notation() -> None:
    SingularNotation.recognises, SingularNotation.read = _recognises, _read
    SingularNotation.write, SingularNotation.check = _write, _check
