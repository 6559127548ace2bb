"""The decorations of one edge and of the node above it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from ._decorations import Decorations, decorations_text
from ._frequency import Frequency, natural_order
from ._kinds import EdgeKind

Monomial = tuple[int, int]
NO_MONOMIAL = (0, 0)

# A tree's sort key is a flat string, so that comparing deep trees needs no recursion.
# These marks sort before any name, and counting them measures the tree.
END_MARK, SEPARATOR, INTEGRAL_MARK, PROPAGATOR_MARK = "\x01\x02\x03\x04"


@dataclass(frozen=True)
class Label:
    """``r`` and ``m`` belong to the root, and stand on the label of the edge that leaves it."""

    kind: EdgeKind
    conjugate: bool = False
    frequency: Frequency | None = None
    monomial: Monomial = NO_MONOMIAL
    r: int | None = None
    m: Monomial | None = None
    on_node: Decorations = ()
    on_edge: Decorations = ()

    @cached_property
    def key(self) -> str:
        return self._key_with(self.frequency)

    @cached_property
    def inner_key(self) -> str:
        """Children fix an inner frequency, so its first term is enough for the order."""
        return self._key_with(self.frequency and self.frequency[:1])

    def _key_with(self, terms: Iterable[tuple[str, int]] | None) -> str:
        frequency = "" if terms is None else ":" + "".join(f"{natural_order(name)},{c}," for name, c in terms)
        extras = f"{self.monomial}{self.r}{self.m}" if any(self.monomial) or self.r is not None else ""
        if self.on_node or self.on_edge:
            extras += f"{decorations_text(self.on_edge)};{decorations_text(self.on_node)}"
        if self.kind.dispersion != (-1 if self.kind.integral else 1) and self.kind.name.isascii():
            extras += f"~{self.kind.dispersion}"  # The name may have been a plain colour before it was declared.
        mark = INTEGRAL_MARK if self.kind.integral else PROPAGATOR_MARK
        return f"{self.kind.name}{SEPARATOR}{int(not self.conjugate)}{frequency}{SEPARATOR}{extras}{mark}"

    @cached_property
    def signed_frequency(self) -> Frequency:
        """The frequency with its sign in Kirchhoff's law."""
        return (self.frequency or Frequency()).signed(self.conjugate)

    @property
    def weight(self) -> int:
        """What this edge and node add to the degree."""
        return sum(self.monomial) + self.kind.integral

    @cached_property
    def is_classical(self) -> bool:
        """Whether it is a node of a classical tree: an integral with nothing but a colour and a user's decorations."""
        return self.kind.integral and not self.conjugate and self.shape is self

    @cached_property
    def shape(self) -> Label:
        """Without what the paper's symmetry factor ignores."""
        shape = Label(self.kind, self.conjugate, on_node=self.on_node, on_edge=self.on_edge)
        return self if shape == self else shape

    @property
    def edge(self) -> str:
        return self.kind.name + "*" * self.conjugate

    def kirchhoff_frequency(self, children: Iterable[Label]) -> Frequency:
        return Frequency.total(child.signed_frequency for child in children).signed(self.conjugate)


def add_monomials(first: Monomial, second: Monomial) -> Monomial:
    return first[0] + second[0], first[1] + second[1]
