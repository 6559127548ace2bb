"""A step as a power series in the amplitudes of a few Fourier modes, exactly in τ.

For the data Σ ε_j·e^{ik_j x}, every value in the step is a series in the ε_j. A monomial, such as ε₁ε₂², stands at
one frequency, here k₁ + 2k₂. Its coefficient in a table is the sum, over all ways to share the monomial out among the
leaves of a row, of the row's kernel times what the leaves read. The amplitudes of u and of ū count as independent.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cache, lru_cache, partial
from itertools import product
from typing import Any, NamedTuple

import sympy

from forests import Equation
from forests.duhamel import data_leaves
from forests.equations import Slot
from forests.expressions import Arithmetic
from forests.labels import Frequency
from forests.support import count_work
from forests.trees import label_of
from hopf.integrators.integrals import off_resonance
from hopf.integrators.tables import Chi, Formula, Point, Row, Stage

Vector = tuple[sympy.Expr, ...]
Monomial = tuple[int, ...]  # The power of each amplitude.
Coefficient = Callable[[Monomial], Any]
_ZEROS_PER_UNIT = 8  # Of work. Most parts have the coefficient zero, which is only looked up.
_UNITS_PER_LEAF = 10  # A kernel is worked out with SymPy.


class Mode(NamedTuple):
    """A Fourier mode of an array or of its conjugate, and the highest power of its amplitude that is wanted."""

    slot: Slot
    frequency: Vector
    power: int = 1


class Step(NamedTuple):
    """τ, as a number of the arithmetic."""

    size: Any
    arithmetic: Arithmetic


@lru_cache(maxsize=2**14)
def _kernel(
    row: Row, b: sympy.Expr, equation: Equation, at_leaves: tuple[Vector, ...], dimension: int, step: Step
) -> Any:
    """``at_leaves`` has their frequencies with Kirchhoff's signs."""
    leaves = data_leaves(row.tree)
    vectors = {
        min(leaf.signed_frequency.names): [leaf.signed_frequency[0][1] * x for x in k]
        for leaf, k in zip(leaves, at_leaves)
    }
    point = Point(vectors, dimension, *step)
    value = point.coupling(row.tree, equation) * point.row(row, b, equation)
    return off_resonance(value) if isinstance(value, sympy.Expr) else value


def shares(
    factors: Sequence[Coefficient], monomial: Monomial, least: int
) -> Iterator[tuple[tuple[Monomial, ...], Any]]:
    """Each way to give every factor a part of degree ``least`` or more, with the product of their coefficients."""
    if len(factors) < 2:
        value = factors[0](monomial) if factors else int(not any(monomial))
        yield from [((monomial,) * len(factors), value)] if value != 0 else []
        return
    parts = _parts(monomial, least, sum(monomial) - least * (len(factors) - 1))
    count_work(1 + len(parts) // _ZEROS_PER_UNIT)
    for part in parts:
        if (first := factors[0](part)) != 0:
            for others, rest in shares(factors[1:], tuple(map(operator.sub, monomial, part)), least):
                yield (part, *others), first * rest


@lru_cache(maxsize=2**14)
def _parts(monomial: Monomial, least: int, most: int) -> list[Monomial]:
    return [part for part in product(*(range(power + 1) for power in monomial)) if least <= sum(part) <= most]


def degree_stride(formula: Formula) -> int:
    """The degrees in the series of a step are 1 plus multiples of this: 1, 3, 5, … for cubic NLS."""
    return math.gcd(*(len(row.chi) - 1 for row, _ in formula.entries)) or 1


class Polarisation:
    """The amplitudes are those of the value that χ = ``base`` reads. For a midpoint scheme that ends the series."""

    def __init__(
        self,
        formula: Formula,
        modes: Sequence[Mode],
        real: Collection[int],
        step: Step,
        mirror: Polarisation | None = None,
    ) -> None:
        self.formula, self.system, self.modes, self.step = formula, formula.equation.system, modes, step
        self.point = Point(
            {str(i): mode.frequency for i, mode in enumerate(modes)}, len(modes[0].frequency) if modes else 1, *step
        )
        self._stride = degree_stride(formula)
        self.base = formula.common_base or sympy.S.Zero
        self.least = int(all(row.chi for row, _ in formula.entries))  # A constant term needs no amplitude.
        self.reading, self.array, self.symbol = cache(self._reading), cache(self._array), cache(self._symbol)
        self._sum, self._vector = cache(self._table_sum), cache(lambda own: tuple(self.point.vector(_frequency(own))))
        self._number = step.arithmetic.number
        mirrored = [_mirrored(mode, real) for mode in modes]  # The series of ū is the conjugate of this one's.
        self._mirror = mirror or Polarisation(formula, mirrored, real, step, self)

    def _symbol(self, symbol: sympy.Expr, monomial: Monomial) -> Any:
        return self.point.symbol(symbol, _frequency(monomial))

    def _data(self, component: int, monomial: Monomial) -> Any:
        if sum(monomial) != 1 or (mode := self.modes[monomial.index(1)]).slot.conjugate:
            return self._number(0)
        return self.symbol(self.system.components[component].from_arrays.get(mode.slot.number, sympy.S.Zero), monomial)

    def _table_sum(self, table: int, component: int, monomial: Monomial) -> Any:
        terms, component_of = [self._number(0)], self.system.component_of
        for row, b in self.formula.tables[table].items():
            if component_of(label_of(row.tree).kind) == component and len(row.chi) * self.least <= sum(monomial):
                slots = (Slot(component_of(leaf.kind), leaf.conjugate) for leaf in data_leaves(row.tree))
                leaves = [partial(self.reading, chi, slot) for chi, slot in zip(row.chi, slots)]
                for parts, value in shares(leaves, monomial, self.least):
                    count_work(_UNITS_PER_LEAF * len(parts))
                    at_leaves = tuple(map(self._vector, parts))
                    terms.append(
                        value * _kernel(row, b, self.formula.equation, at_leaves, self.point.dimension, self.step)
                    )
        return self.step.arithmetic.sum_or_zero(*terms)

    def _reading(self, chi: Chi, component: Slot, monomial: Monomial) -> Any:
        if (sum(monomial) - 1) % self._stride:
            return 0
        count_work(_UNITS_PER_LEAF)
        if component.conjugate:
            return self.point.conjugate(self._mirror.reading(chi, Slot(component.number), monomial))
        if isinstance(chi, Stage):
            start = self.reading(self.formula.stages[chi.index].base, component, monomial)
            return self.step.arithmetic.sum(start, self._sum(1 + chi.index, component.number, monomial))
        data = self._data(component.number, monomial)
        if chi == self.base:
            return data
        return self.step.arithmetic.sum(data, self._number(chi - self.base) * self._sum(0, component.number, monomial))

    def _array(self, slot: Slot, is_after: bool, monomial: Monomial) -> Any:
        """A coefficient of an array, before the step or after it."""
        if (sum(monomial) - 1) % self._stride:
            return 0
        count_work(_UNITS_PER_LEAF)
        if slot.conjugate:
            return self.point.conjugate(self._mirror.array(Slot(slot.number), is_after, monomial))
        terms, exp = [self._number(0)], self.step.arithmetic.function(sympy.exp)
        for number, share in self.system.from_components[slot.number].items():
            if (value := self.reading(sympy.S(int(is_after)), Slot(number), monomial)) != 0:
                phase = {_frequency(monomial): self.system.components[number].linear}
                flow = exp(self.point.exponent([(sympy.S.One, phase)])) if is_after else 1
                terms.append(self.symbol(share, monomial) * flow * value)
        return self.step.arithmetic.sum(*terms)


def _frequency(monomial: Monomial) -> Frequency:
    """In those of the modes, which are named by their numbers."""
    return Frequency((str(mode), power) for mode, power in enumerate(monomial) if power)


def _mirrored(mode: Mode, real: Collection[int]) -> Mode:
    number, conjugate = mode.slot
    return Mode(Slot(number, not conjugate and number not in real), tuple(-x for x in mode.frequency), mode.power)
