"""Degrees, which are pairs: a rational number, and a multiple of κ."""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import total_ordering
from itertools import combinations_with_replacement
from typing import Any

import sympy

from forests.labels import STEM
from forests.support import DomainError, InputError, abridged, count_work, fraction_meant_by, metered, multichoose
from forests.trees import Tree, tree_recursion

from ._labels import AXIS_NAMES, Edge, Node
from ._trees import edge_of, node_of

_KAPPAS_IN_A_UNIT = 2**20  # More than a tree has noises.
_SIMPLE_DENOMINATOR = 1000
_LONGEST_NUMBER = 100


def is_moderate_float(value: Any) -> bool:
    """Whether it is a float of a size that :func:`as_fraction` takes."""
    is_float = isinstance(value, numbers.Real | sympy.Float) and not isinstance(value, numbers.Rational)
    return is_float and bool(1e-30 < abs(value) < 1e30)


def as_fraction(what: str, value: Any) -> Fraction:
    """A float that is a simple fraction but for its rounding, as -8/3 is, is that fraction. So is its printed form.

    Any other is the decimal that it prints as. Which trees are negative changes at just such fractions.
    """
    text = str(value).replace("−", "-")
    try:
        if len(text) > _LONGEST_NUMBER or re.search(r"[eE][-+]?0*[1-9][0-9_]{2}", text):
            raise ValueError
        decimal = Fraction(text)
    except (ValueError, ZeroDivisionError):
        raise InputError(f"{what} must be a rational number, such as '-8/5', not {abridged(repr(value))}") from None
    simple = decimal.limit_denominator(_SIMPLE_DENOMINATOR)
    if is_moderate_float(value) and type(value)(float(simple)) == value:  # It may have single precision.
        return simple
    return fraction_meant_by(decimal) if "." in text else decimal


@total_ordering
@dataclass(frozen=True, eq=False)
class Degree:
    """``value + kappa·κ``, where κ is positive and below every positive rational. It compares with numbers.

    >>> degree = Degree(Fraction(0), -2)
    >>> degree, degree < 0
    (-2κ, True)
    """

    value: Fraction
    kappa: int = 0

    def __iter__(self) -> Any:
        return iter((self.value, self.kappa))

    def __eq__(self, other: object) -> bool:
        return tuple(self) == _as_pair(other)

    def __lt__(self, other: object) -> bool:
        return NotImplemented if (pair := _as_pair(other)) is None else tuple(self) < pair

    def __hash__(self) -> int:
        return hash(tuple(self) if self.kappa else self.value)

    def __add__(self, other: object) -> Degree:
        return (
            NotImplemented if (pair := _as_pair(other)) is None else Degree(self.value + pair[0], self.kappa + pair[1])
        )

    __radd__ = __add__

    def _sympy_(self) -> sympy.Expr:
        return sympy.Rational(self.value) + self.kappa * sympy.Symbol("kappa", positive=True)

    def _latex(self, printer: Any) -> str:
        return repr(self).replace("κ", r"\kappa")

    def __repr__(self) -> str:
        size = f"{abs(self.kappa)}κ" if abs(self.kappa) > 1 else "κ"
        if not self.kappa:
            return str(self.value)
        if not self.value:
            return f"-{size}" if self.kappa < 0 else size
        return f"{self.value} {'-' if self.kappa < 0 else '+'} {size}"


def _as_pair(other: object) -> tuple[Any, ...] | None:
    if isinstance(other, Degree | tuple):
        return tuple(other)
    if isinstance(other, numbers.Rational):
        return Fraction(str(other)), 0
    if is_moderate_float(other):
        return as_fraction("a degree", other), 0
    return (other, 0) if isinstance(other, float) else None


class Grading:
    """Degrees as integers, which add and compare quickly: κ is 1, and every rational that occurs is far larger."""

    def __init__(
        self, order: Fraction, noises: Mapping[int, Fraction], dimension: int, unknowns: Iterable[str]
    ) -> None:
        self.dimension, self._unknowns = dimension, tuple(unknowns)
        self._one = _KAPPAS_IN_A_UNIT * math.lcm(*(x.denominator for x in (order, *noises.values())))
        self._order = int(order * self._one)
        self._noises: dict[int | None, int] = {number: int(degree * self._one) - 1 for number, degree in noises.items()}
        self._noises[None] = 0
        self.of_tree = tree_recursion(lambda tree, above: self._of_top(tree) + sum(above), remembered_edges=40)

    def of_directions(self, directions: Iterable[int]) -> int:
        return sum(self._one if axis else self._order for axis in directions)

    def of_node(self, node: Node) -> int:
        return self._noises[node.noise] + self.of_directions(node.powers)

    def of_edge(self, edge: Edge) -> int:
        return 0 if edge.kind == STEM else self._order - self.of_directions(edge.derivative)

    def _of_top(self, tree: Tree) -> int:
        edge, node = edge_of(tree), node_of(tree)
        if node.noise not in self._noises:
            known = ", ".join(f"Ξ_{number}" if number else "Ξ" for number in self._noises if number is not None)
            raise DomainError(f"{abridged(tree)} has a noise that the equation has not; it has {known}")
        if max((*edge.derivative, *node.powers), default=0) > self.dimension:
            raise DomainError(f"{abridged(tree)} has a direction other than {AXIS_NAMES[: self.dimension + 1]}")
        if edge.kind != STEM and edge.unknown not in self._unknowns:
            kernels = ", ".join(f"I[{name}]" if name else "I" for name in self._unknowns)
            raise DomainError(f"{abridged(tree)} has an edge other than {kernels}")
        return self.of_edge(edge) + self.of_node(node)

    def of_product(self, trees: Iterable[Tree]) -> int:
        return sum(map(self.of_tree, trees))

    def bound(self, value: Fraction) -> int:
        """Degrees are below the value just if they are below this."""
        scaled = value * self._one / _KAPPAS_IN_A_UNIT
        if scaled.denominator == 1:
            return int(value * self._one)
        return math.ceil(scaled) * _KAPPAS_IN_A_UNIT - _KAPPAS_IN_A_UNIT // 2

    def steps(self, degree: int) -> int:
        """The degree without κ, as a multiple of the largest 1/n that divides all such degrees."""
        return round(Fraction(degree, _KAPPAS_IN_A_UNIT))

    def shown(self, degree: int) -> Degree:
        whole = self.steps(degree) * _KAPPAS_IN_A_UNIT
        return Degree(Fraction(whole, self._one), degree - whole)

    def directions_below(self, bound: int) -> Iterator[tuple[int, ...]]:
        """All multi-indices of a size below the bound. Their work is counted before the first is given."""
        space, shapes = range(1, self.dimension + 1), []
        with metered("work on the powers of X"):
            for in_time, left in enumerate(range(bound, 0, -self._order)):
                for in_space in range(-(-left // self._one)):
                    count_work(multichoose(self.dimension, in_space) * (1 + in_time + in_space))
                    shapes.append((in_time, in_space))
        for in_time, in_space in shapes:
            yield from ((0,) * in_time + axes for axes in combinations_with_replacement(space, in_space))
