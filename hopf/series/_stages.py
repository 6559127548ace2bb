"""What the stages of a Runge–Kutta method make of a tree, and which stages no tree can tell apart."""

import math
import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, count
from typing import Any, NamedTuple

import numpy as np
import sympy

from forests import DomainError, Tree
from forests.labels import INTEGRAL, colour_among, colour_name
from forests.sums import ratio
from forests.support import count_work
from forests.trees import edge_count, label_of, require_classical, tree_recursion
from hopf.general import Measured, Source, is_zero, measured

from ._expanding import expanded

_STATED_BAR = 0.5
_SLOPES_PER_UNIT = 20  # Of work. Each rounded entry holds its derivative by every entry.
_WORK_PER_MEASURED_PRODUCT = 15
_WORK_PER_SYMBOLIC_TERM = 100  # Each term of a weight is sorted and expanded again where it is used.
_Vector = tuple[Any, ...]


class TableauPart(NamedTuple):
    """A and b for the nodes of one colour."""

    A: tuple[_Vector, ...]
    b: _Vector

    def map(self, function: Callable[[Any], Any]) -> "TableauPart":
        return TableauPart(tuple(tuple(map(function, row)) for row in self.A), tuple(map(function, self.b)))

    @property
    def entries(self) -> Iterator[Any]:
        return chain(*self.A, self.b)


ByColour = Mapping[str, TableauPart]


@dataclass(frozen=True, eq=False)
class Entries:
    """Those of a tableau by colour, each with the error that it may have."""

    parts: ByColour
    errors: ByColour
    near_miss: float = 0  # The relative defect that short decimals, which count as exact, could explain.
    is_stated: bool = False  # Whether the user chose the errors, and so what counts as zero.

    @property
    def colours(self) -> tuple[str, ...]:
        """None for a plain tableau, which treats all colours alike."""
        return () if list(self.parts) == [INTEGRAL.name] else tuple(self.parts)

    @cached_property
    def measured(self) -> "Entries":
        errors = [error for part in self.errors.values() for error in part.entries]
        if not any(errors) and all(x.is_Rational for part in self.parts.values() for x in part.entries):
            return self
        count_work(sum(map(bool, errors)) * len(errors) // _SLOPES_PER_UNIT)
        # Two copies of a tableau have the same errors.
        source = Source((tuple(self.parts.values()), *errors), *([_STATED_BAR] if self.is_stated else []))
        source, places = source._replace(identity=hash(source.identity)), count()

        def with_its_error(x: sympy.Expr) -> Any:
            if not errors[place := next(places)]:
                return measured(x)
            slope = np.zeros(len(errors))
            slope[place] = errors[place]
            return Measured(Measured.of(x).value, {source: slope})

        return replace(self, parts={colour: part.map(with_its_error) for colour, part in self.parts.items()})


def with_integers(parts: ByColour) -> tuple[ByColour, int]:
    """Rational entries times their common denominator, and that denominator: integers multiply far faster."""
    entries = [x for part in parts.values() for x in part.entries]
    if not all(getattr(x, "is_Rational", False) for x in entries):
        return parts, 1
    denominator = math.lcm(*(x.q for x in entries))
    return {colour: part.map(lambda x: int(x * denominator)) for colour, part in parts.items()}, denominator


def weighted_sum(row: _Vector, values: Sequence[Any]) -> Any:
    terms = [c * value for c, value in zip(row, values) if c]
    if type(total := sum(terms)) is int:
        return total
    if isinstance(total, Measured):
        count_work(_WORK_PER_MEASURED_PRODUCT * len(terms))
    elif isinstance(total, sympy.Expr) and not total.is_Rational:
        total = expanded(total)
        count_work(_WORK_PER_SYMBOLIC_TERM * len(total.args))
    return total


def _sum_of_products(row: _Vector, values: Sequence[int]) -> int:
    """:func:`weighted_sum` for integers, which need no expanding and no count of the work."""
    return sum(map(operator.mul, row, values))


def part_for(parts: ByColour, tree: Tree) -> TableauPart:
    """A plain tableau treats all colours alike."""
    require_classical(tree, "a B-series")
    if len(parts) == 1:
        return next(iter(parts.values()))
    if (colour := colour_among(label_of(tree), parts)) is None:
        raise DomainError(f"the tableau has the colours {', '.join(parts)}, and not {colour_name(label_of(tree))}")
    return parts[colour]


def _slopes(part: TableauPart, above: Sequence[Sequence[Any]]) -> list[Any]:
    """In each stage, the product of the values of a node's children."""
    return list(map(math.prod, zip(*above))) if above else [1] * len(part.b)


class StageWeights:
    """Φ(t) = Σ b_i ∏ A_ij ⋯ over the labellings of the nodes by stages."""

    def __init__(self, parts: ByColour) -> None:
        self._exact_parts, (self._parts, self._denominator) = parts, with_integers(parts)
        self._sum = weighted_sum if self._parts is parts else _sum_of_products
        self._in_stages = tree_recursion(self._stage_values)

    def followed_by(self, second: object) -> "StageWeights | None":
        """Two rational tableaux make one, whose later stages start from the first step. That needs no coproduct."""
        if (
            not isinstance(second, StageWeights)
            or self._parts is self._exact_parts
            or second._parts is second._exact_parts
        ):
            return None
        if self._parts.keys() != second._parts.keys():
            return None

        def stacked(first: TableauPart, last: TableauPart) -> TableauPart:
            zeros = (sympy.S.Zero,) * len(last.b)
            return TableauPart(
                (*(row + zeros for row in first.A), *(first.b + row for row in last.A)), first.b + last.b
            )

        return StageWeights(
            {colour: stacked(own, second._exact_parts[colour]) for colour, own in self._exact_parts.items()}
        )

    def _stage_values(self, tree: Tree, above: Sequence[Sequence[Any]]) -> list[Any]:
        part = part_for(self._parts, tree)
        slopes = _slopes(part, above)
        return [self._sum(row, slopes) for row in part.A]

    def __call__(self, tree: Tree) -> Any:
        part = part_for(self._parts, tree)
        total = self._sum(part.b, _slopes(part, list(map(self._in_stages, tree.children))))
        return ratio(total, self._denominator ** edge_count(tree))


def stage_classes(matrices: Sequence[Sequence[_Vector]], joins_undecided: bool = False) -> list[list[int]]:
    """The stages that have the same value on every tree.

    Start from one class, and split until each stage of a class puts the same total weight on every class. The values
    that trees give the stages then span all vectors that are constant on the classes, so a condition that is linear in
    them holds for all trees exactly if it holds for each class. Stages that rounding leaves in doubt are kept apart,
    unless it ``joins_undecided``.
    """
    classes = [list(range(len(matrices[0])))]

    def alike(i: int, j: int) -> bool:
        count_work(len(matrices[0]))
        sums = (sum(A[i][k] - A[j][k] for k in other) for A in matrices for other in classes)
        return all(joins_undecided if verdict is None else verdict for verdict in map(is_zero, sums))

    while True:
        finer: list[list[int]] = []
        for members in classes:
            parts: list[list[int]] = []
            for stage in members:
                if (home := next((part for part in parts if alike(part[0], stage)), None)) is None:
                    parts.append([stage])
                else:
                    home.append(stage)
            finer += parts
        if len(finer) == len(classes):
            return classes
        classes = finer
