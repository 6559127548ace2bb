"""A step as a power series in the amplitudes of a few Fourier modes, exactly in τ.

For the data Σ ε_j·e^{ik_j x}, every value in the step is a series in the ε_j. A monomial, such as ε₁ε₂², stands at
one frequency, here k₁ + 2k₂. Its coefficient in a table is the sum, over all ways to share the monomial out among the
leaves of a row, of the row's kernel times what the leaves read. The amplitudes of u and of ū count as independent.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cache, lru_cache, partial
from itertools import product
from typing import NamedTuple

import sympy
from sympy.core.function import AppliedUndef

from forests import Equation
from forests.duhamel import couplings, data_leaves, tree_phases
from forests.equations import Slot
from forests.expressions import AXES, K_SQUARED, KX, at_the_origin
from forests.trees import Frequency, label_of
from hopf.integrals import inverse, off_resonance, resonant, tau, z
from hopf.tables import Chi, Formula, Row, Stage, is_regular, leaf_variables

Vector = tuple[sympy.Expr, ...]
Monomial = tuple[int, ...]  # The power of each amplitude.
Coefficient = Callable[[Monomial], sympy.Expr]


class Mode(NamedTuple):
    """A Fourier mode of an array or of its conjugate, and the highest power of its amplitude that is wanted."""

    slot: Slot
    frequency: Vector
    power: int = 1


@lru_cache(maxsize=2**14)
def _symbol_at(symbol: sympy.Expr, k: Vector) -> sympy.Expr:
    return (
        symbol.xreplace({**dict(zip(AXES, k)), K_SQUARED: sum(x * x for x in k)}) if any(k) else at_the_origin(symbol)
    )


def _combined(weighted: Iterable[tuple[int, Vector]], dimension: int) -> Vector:
    pairs = list(weighted)
    return tuple(sympy.S(sum(weight * k[axis] for weight, k in pairs)) for axis in range(dimension))


def _conjugate(value: sympy.Expr) -> sympy.Expr:
    """τ and the frequencies are real. A user's unknowns need not be."""
    unknowns = {*(x for x in value.free_symbols - {tau} if not leaf_variables(x)), *value.atoms(AppliedUndef)}
    return value.xreplace({sympy.I: -sympy.I, **{x: x.conjugate() for x in unknowns}})


def _with_limits(b: sympy.Expr, values: Mapping[sympy.Symbol, sympy.Expr]) -> sympy.Expr:
    if not is_regular(b):
        for phase in (x for x in z if values.get(x) == 0 and b.has(x)):
            b = b.subs(phase, 0) if b.has(inverse, resonant, AppliedUndef) else sympy.limit(b, phase, 0)
    return off_resonance(b.xreplace(values))


@lru_cache(maxsize=2**14)
def _kernel(row: Row, b: sympy.Expr, equation: Equation, at_leaves: tuple[Vector, ...], dimension: int) -> sympy.Expr:
    """``at_leaves`` has their frequencies with Kirchhoff's signs."""
    leaves = data_leaves(row.tree)
    point = {min(leaf.flow.names): _combined([(leaf.flow[0][1], k)], dimension) for leaf, k in zip(leaves, at_leaves)}

    def values(symbols: Iterable[tuple[Frequency, sympy.Expr]]) -> list[sympy.Expr]:
        return [_symbol_at(s, _combined(((c, point[name]) for name, c in k), dimension)) for k, s in symbols]

    edges = tree_phases(row.tree, equation, row.cuts).edges
    known = {x: sympy.I * tau * sum(values(edge.dominant.items())) for x, edge in zip(z, edges)}
    for symbol, (leaf, axis) in leaf_variables(b).items():
        known[symbol] = _symbol_at(axis or (KX if dimension == 1 else sympy.sqrt(K_SQUARED)), point[leaf])
    lower = sum(a * sum(values(edge.lower.items())) for a, edge in zip(row.a, edges))
    weight = sum(own.number * math.prod(values(own.multipliers)) for own in couplings(row.tree, equation))
    return weight * _with_limits(b, known) * sympy.exp(sympy.I * tau * lower)


def shares(
    factors: Sequence[Coefficient], monomial: Monomial, least: int
) -> Iterator[tuple[tuple[Monomial, ...], sympy.Expr]]:
    """Each way to give every factor a part of degree ``least`` or more, with the product of their coefficients."""
    if len(factors) < 2:
        value = factors[0](monomial) if factors else sympy.S(int(not any(monomial)))
        yield from [((monomial,) * len(factors), value)] if value != 0 else []
        return
    for part in _parts(monomial, least, sum(monomial) - least * (len(factors) - 1)):
        if (first := factors[0](part)) != 0:
            for others, rest in shares(factors[1:], tuple(map(operator.sub, monomial, part)), least):
                yield (part, *others), first * rest


@lru_cache(maxsize=2**14)
def _parts(monomial: Monomial, least: int, most: int) -> list[Monomial]:
    return [part for part in product(*(range(power + 1) for power in monomial)) if least <= sum(part) <= most]


class Polarisation:
    """The amplitudes are those of the value that χ = ``base`` reads. For a midpoint scheme that ends the series.

    ``simplified`` is applied to every kernel and symbol.
    """

    def __init__(
        self,
        formula: Formula,
        modes: Sequence[Mode],
        real: Collection[int],
        simplified: Callable[[sympy.Expr], sympy.Expr],
        mirror: Polarisation | None = None,
    ) -> None:
        self.formula, self.system = formula, formula.equation.system
        self.modes, self._simplified = modes, simplified
        self.dimension = len(modes[0].frequency) if modes else 1
        self.base = formula.common_base or sympy.S.Zero
        self.least = int(all(row.chi for row, _ in formula.entries))  # A constant term needs no amplitude.
        self._sum, self._read, self.array = cache(self._table_sum), cache(self._reading), cache(self._array)
        self._frequency = cache(self._total_frequency)
        mirrored = [self._mirrored(mode, real) for mode in modes]  # The series of ū is the conjugate of this one's.
        self._mirror = mirror or Polarisation(formula, mirrored, real, simplified, self)

    def symbol(self, symbol: sympy.Expr, monomial: Monomial) -> sympy.Expr:
        return self._simplified(_symbol_at(symbol, self._frequency(monomial)))

    @staticmethod
    def _mirrored(mode: Mode, real: Collection[int]) -> Mode:
        number, conjugate = mode.slot
        return Mode(Slot(number, not conjugate and number not in real), tuple(-x for x in mode.frequency), mode.power)

    def _total_frequency(self, monomial: Monomial) -> Vector:
        return _combined(zip(monomial, (mode.frequency for mode in self.modes)), self.dimension)

    def _data(self, component: int, monomial: Monomial) -> sympy.Expr:
        if sum(monomial) != 1 or (mode := self.modes[monomial.index(1)]).slot.conjugate:
            return sympy.S.Zero
        share = self.system.components[component].from_arrays.get(mode.slot.number, sympy.S.Zero)
        return self.symbol(share, monomial)

    def _table_sum(self, table: int, component: int, monomial: Monomial) -> sympy.Expr:
        terms = []
        for row, b in self.formula.tables[table].items():
            if self.system.component_of(label_of(row.tree).kind) == component and len(row.chi) * self.least <= sum(
                monomial
            ):
                slots = (Slot(self.system.component_of(leaf.kind), leaf.conjugate) for leaf in data_leaves(row.tree))
                leaves = [partial(self._read, chi, slot) for chi, slot in zip(row.chi, slots)]
                for parts, value in shares(leaves, monomial, self.least):
                    at_leaves = tuple(map(self._frequency, parts))
                    kernel = _kernel(row, b, self.formula.equation, at_leaves, self.dimension)
                    terms.append(value * self._simplified(kernel))
        return sympy.expand(sympy.Add(*terms))

    def _reading(self, chi: Chi, component: Slot, monomial: Monomial) -> sympy.Expr:
        if component.conjugate:
            return _conjugate(self._mirror._read(chi, Slot(component.number), monomial))
        if isinstance(chi, Stage):
            start = self._read(self.formula.stages[chi.index].base, component, monomial)
            return start + self._sum(1 + chi.index, component.number, monomial)
        increment = 0 if chi == self.base else (chi - self.base) * self._sum(0, component.number, monomial)
        return self._data(component.number, monomial) + increment

    def _flow(self, component: int, monomial: Monomial) -> sympy.Expr:
        """The symbol gets its value first, as the value at k = 0 of a whole e^{iτω(k)} would lose τ."""
        linear = _symbol_at(self.system.components[component].linear, self._frequency(monomial))
        return self._simplified(sympy.exp(sympy.I * tau * linear))

    def _array(self, slot: Slot, is_after: bool, monomial: Monomial) -> sympy.Expr:
        """A coefficient of an array, before the step or after it."""
        if slot.conjugate:
            return _conjugate(self._mirror.array(Slot(slot.number), is_after, monomial))
        total = sympy.S.Zero
        for number, share in self.system.from_components[slot.number].items():
            if (value := self._read(sympy.S(int(is_after)), Slot(number), monomial)) != 0:
                flow = self._flow(number, monomial) if is_after else 1
                total += self.symbol(share, monomial) * flow * value
        return total
