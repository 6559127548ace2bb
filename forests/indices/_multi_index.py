"""Multi-indices, which keep of a tree only how many nodes it has of each type (Linares, Otto and Tempelmayr)."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import total_ordering
from itertools import chain, groupby
from typing import Any, NamedTuple, Self, TypeAlias

from forests.labels import (
    BLOCK,
    INTEGRAL,
    Alphabet,
    DecorationValues,
    Label,
    colour_label,
    colour_name,
    decorations_text,
    values_of,
)
from forests.singular import Node, at_the_root, directions_text, edge_of, node_of
from forests.sums import BasisElement
from forests.support import (
    DomainError,
    InputError,
    ParseError,
    abridged,
    check_limit,
    cleaned,
    multisets,
    split_outside_brackets,
    whole_number,
)
from forests.trees import ForestLike, Tree, as_forest, label_of


class _Coloured(NamedTuple):
    """The type of a classical node that is not plain."""

    children: int
    colour: str


_NodeType: TypeAlias = int | _Coloured | str  # A number of children, that with a colour, or a type for an SPDE.


def _classical_type(children: int, label: Label) -> int | _Coloured:
    return children if label == Label(INTEGRAL) else _Coloured(children, colour_name(label))


def _with_colour(node: _NodeType) -> Any:
    return _Coloured(node, INTEGRAL.name) if isinstance(node, int) else node


def _type_text(node: _NodeType) -> str:
    if isinstance(node, _Coloured):
        label = colour_label(node.colour)
        kind = "" if label.kind == INTEGRAL else f"[{label.kind.name}]"
        return f"z{node.children}{kind}{decorations_text(label.on_node)}"
    return f"z{node}" if isinstance(node, int) else f"z({node})"


def _subscripted(node: _NodeType) -> str:
    """z with a type as its subscript. The number of children comes first, and then the colour and decorations."""
    if not isinstance(node, _Coloured):
        return f"z_{{{node}}}"
    label = colour_label(node.colour)
    colour = [] if label.kind == INTEGRAL else [label.kind.name]
    decorations = [f"{name}={value}" for name, value in values_of(label.on_node).items()]
    return f"z_{{{','.join([str(node.children), *colour, *decorations])}}}"


@total_ordering
@dataclass(frozen=True)
class MultiIndex(BasisElement):
    """z^β, or a product of several. Get one from :func:`multi_index` or :func:`multi_indices`.

    In ``z0^2 z2``, two nodes have no child and one has two. A colour or a decoration follows that number, as in
    ``z0[red] z1{a=2}``. For an SPDE the type of a node is its X and its noise, and the derivatives on its edges.
    ``factors`` has the sorted types of the nodes of each tree.

    >>> print(multi_index("[[][]]") * multi_index("[]"), multi_index("Ξ I_x(Ξ)^2"), sep="; ")
    z0 · z0^2 z2; z(Ξ)^2 z(Ξ I_x I_x)
    """

    factors: tuple[tuple[Any, ...], ...] = ()
    _name_in_files, _description = "multi-index", "multi-indices, from multi_index or multi_indices"
    _reads_its_text = True

    def __post_init__(self) -> None:
        """Sort the types and the factors, so that equal multi-indices compare as equal."""
        try:
            factors = [tuple(sorted(types, key=_with_colour)) for types in self.factors]
        except TypeError:
            raise InputError(
                f"a multi-index has a tuple of types for each tree, as in ((0, 0, 2),), not {self.factors}"
            ) from None
        object.__setattr__(self, "factors", tuple(sorted(factors, key=lambda types: (len(types), [*map(str, types)]))))

    @classmethod
    def unit(cls) -> Self:
        """The empty product."""
        return cls()

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read the text that ``str`` writes.

        :param text: such as ``"z0^2 z2 · z0"``, or ``"1"`` for the empty product.
        """
        text = cleaned(text).strip()
        return cls(() if text == "1" else tuple(map(_read_types, split_outside_brackets(text, "·"))))

    def times(self, other: Self) -> Self:
        """The product ``self * other``, which has the factors of both.

        :param other: another multi-index.
        """
        return type(self)(self.factors + other.factors)

    @property
    def nodes(self) -> int:
        """The number of nodes, which is also the ``degree``."""
        return sum(map(len, self.factors))

    degree = nodes

    @property
    def symmetry_factor(self) -> int:
        """σ(β) = ∏ β(n)! for each factor, times m! for m equal factors."""
        counts = (count for items in (self.factors, *self.factors) for count in Counter(items).values())
        return math.prod(map(math.factorial, counts))

    @property
    def _size(self) -> int:
        return len(str(self))

    def __lt__(self, other: MultiIndex) -> bool:
        if not isinstance(other, MultiIndex):
            return NotImplemented
        ours, theirs = ([list(map(_with_colour, types)) for types in index.factors] for index in (self, other))
        return ours < theirs

    def _written_with(self, variable: Callable[[_NodeType], str], space: str) -> str:
        def power(node: _NodeType, count: int) -> str:
            return variable(node) + (f"^{count}" if count > 1 else "")

        texts = (space.join(power(node, len(list(same))) for node, same in groupby(types)) for types in self.factors)
        return " · ".join(texts)

    def picture(self) -> list[str]:
        """Its monomials, with the type of a node as the subscript of z: z₀²z₂."""
        return [self._written_with(_subscripted, "") or "𝟏"]

    def __str__(self) -> str:
        return self._written_with(_type_text, " ") or "1"

    def __repr__(self) -> str:
        return f"<MultiIndex {self}>"


def _read_classical_type(children: str, kind: str, decorations: str) -> int | _Coloured:
    return _classical_type(int(children), colour_label(f"{kind or INTEGRAL.name}(){decorations}"))


def _read_types(text: str) -> tuple[_NodeType, ...]:
    """The types of the nodes of one tree, from powers such as ``z0^2`` or ``z(Ξ I)``."""
    readers: dict[str, Callable[..., _NodeType]] = {
        rf"([0-9]+)(?:\[(\w+)\])?({BLOCK})?": _read_classical_type,
        r"\(([^()]*)\)": str,
    }
    for of_a_type, read in readers.items():
        power = rf"z{of_a_type}(?:\^([0-9]+))?\s*"
        if re.fullmatch(rf"\s*(?:{power})+", text):
            counts = [(read(*parts), int(count or 1)) for *parts, count in re.findall(power, text)]
            check_limit("text", sum(count for _, count in counts), "nodes of the multi-index")
            return tuple(node for node, count in counts for _ in range(count))
    raise ParseError(f"a multi-index is written as in 'z0^2 z2' or 'z(Ξ) z(Ξ I)', unlike {abridged(text)!r}")


def _singular_type(node: Node, children: Iterable[Tree]) -> str:
    def subscript(directions: Iterable[int]) -> str:
        return f"_{directions_text(directions)}" if directions else ""

    edges = sorted(f"I{f'[{e.unknown}]' if e.unknown else ''}{subscript(e.derivative)}" for e in map(edge_of, children))
    noise = [] if node.noise is None else [f"Ξ_{node.noise}" if node.noise else "Ξ"]
    return " ".join([*([f"X{subscript(node.powers)}"] if node.powers else []), *noise, *edges])


def _types(tree: Tree) -> tuple[_NodeType, ...]:
    if label_of(tree).kind.is_singular:
        root, children = at_the_root([tree])
        above = (_singular_type(node_of(top), top.children) for child in children for top in child.subtrees)
        return (_singular_type(root, children), *above)
    tops = tree.subtrees
    if not tops or any(label.on_edge or not label.is_classical for label in map(label_of, tops)):
        raise DomainError(
            f"multi-indices are of classical trees with plain edges, or of SPDEs, not of {abridged(tree)}"
        )
    return tuple(_classical_type(len(top.children), label_of(top)) for top in tops)


def multi_index(forest: ForestLike) -> MultiIndex:
    """The multi-index of a tree, or the product of those of a forest. It respects grafting, and not Δ_BCK.

    :param forest: classical trees, or those of an SPDE.
    """
    return MultiIndex(tuple(map(_types, as_forest(forest))))


def multi_indices(
    nodes: int, colours: Sequence[str] = ("t2",), decorations: DecorationValues | None = None
) -> list[MultiIndex]:
    """The multi-indices of the classical trees. Each shares out the edges among the nodes.

    :param nodes: the size of the trees.
    :param colours: the names of those that a node may have.
    :param decorations: for each name, the values that a node may have, as in ``{"weight": [1, 2]}``.

    >>> list(map(str, multi_indices(4)))
    ['z0^3 z3', 'z0^2 z1 z2', 'z0 z1^3']
    """
    check_limit("depth", whole_number("nodes", nodes, 1), "size of the trees")
    labels, found = Alphabet.of(colours, decorations).nodes, []
    types_by_children = [[_classical_type(children, label) for label in labels] for children in range(nodes)]
    for types in multisets(types_by_children, nodes - 1, nodes):
        found.append(MultiIndex((tuple(types),)))
        check_limit("terms", len(found) * nodes, "nodes in all the multi-indices")
    return sorted(found)


def colours_in(types: Iterable[_NodeType]) -> tuple[str, ...]:
    """The colours of the nodes of a classical multi-index."""
    return tuple(sorted({_with_colour(node).colour for node in types}))


def _is_of_a_tree(types: Sequence[_NodeType]) -> bool:
    children = [_with_colour(node).children for node in types]
    return sum(children) + 1 == len(children) and min(children) == 0


def as_multi_index(value: object) -> MultiIndex:
    factors = value.factors if isinstance(value, MultiIndex) else ()
    if not isinstance(value, MultiIndex) or not all(isinstance(node, int | _Coloured) for node in chain(*factors)):
        raise InputError(f"expected the multi-index of classical trees, from forests.multi_indices, not {value!r}")
    if not all(map(_is_of_a_tree, factors)):
        raise InputError(f"no tree has the multi-index {value}: the numbers of children must add up to the edges")
    return value
