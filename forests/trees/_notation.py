"""The text notation for trees and forests."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from lark import Token, Transformer, v_args

from forests.labels import (
    BLOCK,
    INTEGRAL,
    NO_EDGE,
    NO_MONOMIAL,
    Frequency,
    Label,
    Monomial,
    cleaned_notation,
    decorations_text,
    edge_kind,
    read_decorations,
)
from forests.support import ParseError, parse, parser_for, preorder

from ._outline import Outline, pair_text

_GRAMMAR = r"""
forest: INTEGER | factor ("·"? factor)*
?factor: planted
       | planted "^" order                      -> rooted
       | planted "^" "(" order ["," "(" pair ")"] ")" -> rooted
       | _LAMBDA "^" "(" pair ")"               -> monomial
planted: NAME [STAR] [BLOCK] "(" [frequency] [";" pair] ")" [BLOCK]              -> leaf
       | NAME [STAR] [BLOCK] "(" [frequency ":"] children [";" pair] ")" [BLOCK] -> inner
       | "[" [children] "]" [BLOCK]                                              -> classical
children: planted (("·" | ",")? planted)*
frequency: [SIGN] term (SIGN term)*
term: NAME -> name | INTEGER -> constant | INTEGER STAR? NAME -> multiple
order: [SIGN] INTEGER
pair: INTEGER "," INTEGER

_LAMBDA.2: "λ" | /lambda\b/
NAME: /[A-Za-zℓ][A-Za-z0-9]*(_[A-Za-z0-9]+|_\{[A-Za-z0-9]+\})?/
INTEGER: /[0-9]+/
SIGN: "+" | "-"
STAR: "*"
%ignore /\s+/
"""
_GRAMMAR += f"BLOCK: /{BLOCK}/"


class SingularNotation:
    """The trees of SPDEs have a notation of their own. The folder ``singular`` fills this in."""

    recognises: ClassVar[Callable[[str], bool]]
    read: ClassVar[Callable[[str], list[Outline]]]
    write: ClassVar[Callable[[Outline], str]]
    check: ClassVar[Callable[[Outline], None]]  # Refuses what is no tree of an SPDE.


@dataclass(eq=False, repr=False)
class _Node:
    label: Label
    children: tuple[_Node, ...] = ()


def _plain_name(token: Token) -> str:
    return token.translate(str.maketrans("ℓ", "l", "_{}"))


def _decorated(label: Label, on_edge: Token | None, on_node: Token | None) -> Label:
    if on_edge is None and on_node is None:
        return label
    return replace(label, on_edge=read_decorations(on_edge), on_node=read_decorations(on_node))


@v_args(inline=True)
class _Builder(Transformer[Token, Any]):
    def forest(self, *factors: Any) -> tuple[_Node, ...]:
        if isinstance(factors[0], Token) and factors[0] != "1":
            raise ParseError(f"{factors[0]} is not a forest; the empty forest is 1")
        return () if isinstance(factors[0], Token) else factors

    def rooted(self, top: _Node, r: int, m: Monomial | None = None) -> _Node:
        return _Node(replace(top.label, r=r, m=m), top.children)

    def monomial(self, powers: Monomial) -> _Node:
        return _Node(Label(NO_EDGE, monomial=powers))

    def leaf(self, kind: Token, star: Any, on_edge: Any, frequency: Any, powers: Any, on_node: Any) -> _Node:
        label = Label(edge_kind(_plain_name(kind)), bool(star), frequency, powers or NO_MONOMIAL)
        return _Node(_decorated(label, on_edge, on_node))

    def inner(self, kind: Token, star: Any, on_edge: Any, frequency: Any, children: Any, *rest: Any) -> _Node:
        return _Node(self.leaf(kind, star, on_edge, frequency, *rest).label, children)

    def classical(self, children: tuple[_Node, ...] | None, on_node: Token | None) -> _Node:
        return _Node(_decorated(_CLASSICAL, None, on_node), children or ())

    def children(self, *nodes: _Node) -> tuple[_Node, ...]:
        return nodes

    def frequency(self, *parts: Any) -> Frequency:
        return Frequency.collect((name, -c if sign == "-" else c) for sign, (name, c) in zip(parts[::2], parts[1::2]))

    def name(self, name: Token) -> tuple[str, int]:
        return _plain_name(name), 1

    def constant(self, value: Token) -> tuple[str, int]:
        return "", int(value)

    def multiple(self, value: Token, *rest: Token) -> tuple[str, int]:
        return _plain_name(rest[-1]), int(value)

    def order(self, sign: Token | None, value: Token) -> int:
        return int((sign or "") + value)

    def pair(self, first: Token, second: Token) -> Monomial:
        return int(first), int(second)


_CLASSICAL = Label(INTEGRAL)


def _read(start: str, text: str) -> Any:
    return parse(parser_for(_GRAMMAR, _Builder, "forest", "frequency", "pair"), start, cleaned_notation(text))


def read_frequency(text: str) -> Frequency:
    return _read("frequency", text)


def read_pair(text: str) -> Monomial:
    return _read("pair", text)


def read_outlines(text: str) -> list[Outline]:
    if SingularNotation.recognises(cleaned_notation(text)):
        return SingularNotation.read(cleaned_notation(text))
    outlines = []
    for top in _read("forest", text):
        parents, nodes = zip(*preorder(top, lambda node: node.children))
        outlines.append(Outline(parents, [node.label for node in nodes], range(1, len(nodes) + 1)))
    return outlines


def read_outline(text: str) -> Outline:
    outlines = read_outlines(text)
    if len(outlines) != 1:
        raise ParseError(f"the text holds {len(outlines)} trees, not one; Forest.parse reads a forest")
    return outlines[0]


def write_outline(outline: Outline) -> str:
    if outline.stated[0].kind.is_singular:
        return SingularNotation.write(outline)
    labels = outline.stated
    top = labels[0]
    if top.kind == NO_EDGE:
        return f"λ^({pair_text(top.monomial)})"
    is_classical = top.frequency is None and all(
        label.edge == "t2" and not (any(label.monomial) or label.on_edge) for label in labels
    )
    parts: list[str] = []
    pending: list[int | str] = [0]  # Nodes that are still to be written, and the text between them.
    while pending:
        node = pending.pop()
        if isinstance(node, str):
            parts.append(node)
            continue
        label, children = labels[node], outline.children[node]
        pending.append(decorations_text(label.on_node) if label.on_node else "")
        if is_classical:
            pending += ["]", *reversed(children), "["]
        else:
            pending.append(f"; {pair_text(label.monomial)})" if any(label.monomial) else ")")
            pending += [part for child in reversed(children) for part in (" ", child)][1:]
            frequency = "" if children or label.frequency is None else label.frequency
            pending.append(f"{label.edge}{decorations_text(label.on_edge)}({frequency}")
    if top.r is not None:
        parts.append(f"^{top.r}" if top.m is None else f"^({top.r},({pair_text(top.m)}))")
    return "".join(parts)
