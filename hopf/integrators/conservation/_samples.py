"""The frequencies at which a verdict is tested: seeded integers that add up to zero."""

import itertools
import math
import random
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import combinations, product
from typing import NamedTuple

import sympy

from forests import UndecidedError
from forests.equations import Force, Slot, System
from forests.expressions import EXACT, evaluated, has_jumps, wave_variables
from forests.support import check_limit
from hopf.integrators.tables import modes_at_kinks

from ._polarisation import Mode

_LARGEST = 10**4  # A function that is not zero almost never vanishes at a point from so wide a range.
_SMALL = 12
_MOST_RESONANT_MODES = 4
_WORK_PER_POINT = 2000  # A kernel at one point costs about as much as that many terms of a coproduct.


_Sums = tuple[tuple[int, ...], ...]  # Combinations of the frequencies.


@lru_cache(maxsize=4096)
def _lattice(zeros: _Sums) -> list[list[int]]:
    return [[int(x) for x in vector * math.lcm(*(x.q for x in vector))] for vector in sympy.Matrix(zeros).nullspace()]


def _modes(slots: Sequence[tuple[Slot, int]], seed: int, size: int, zeros_by_axis: Sequence[_Sums]) -> list[Mode]:
    """As general as they can be, while along each axis those combinations are zero too."""
    choose, axes = random.Random(seed).randint, []
    for zeros in zeros_by_axis if slots else ():
        weighted = [(choose(-size, size), vector) for vector in _lattice((tuple(power for _, power in slots), *zeros))]
        axes.append([sum(c * vector[i] for c, vector in weighted) for i in range(len(slots))])
    return [Mode(slot, tuple(sympy.S(axis[i]) for axis in axes), power) for i, (slot, power) in enumerate(slots)]


def _is_off_resonance(modes: Sequence[Mode]) -> bool:
    parts = list(product(*(range(mode.power + 1) for mode in modes)))[1:-1]
    return all(sum(n * mode.frequency[0] for n, mode in zip(part, modes)) for part in parts)


def small_witness(slots: Sequence[Slot], dimension: int) -> list[Mode]:
    """After the first two, equal factors share one frequency. That is quick, and enough to refute most claims."""
    lumped = [*((slot, 1) for slot in slots[:2]), *Counter(slots[2:]).items()]
    tries = (_modes(lumped, seed, _SMALL + seed, [()] * dimension) for seed in itertools.count())
    return next(filter(_is_off_resonance, tries))


def general_points(slots: Sequence[Slot], dimension: int, first_seed: int = 0) -> Iterator[list[Mode]]:
    return (_modes([(s, 1) for s in slots], seed, _LARGEST, [()] * dimension) for seed in itertools.count(first_seed))


def points_of_all_sizes(slots: Sequence[Slot], dimension: int) -> Iterator[list[Mode]]:
    """Points of the sizes 1, 2, 4, …, for a symbol whose low modes may be unlike its high ones."""
    sizes = (2**power for power in range(_LARGEST.bit_length()))
    return (_modes([(s, 1) for s in slots], seed, size, [()] * dimension) for seed, size in enumerate(sizes))


def points_at_kinks(slots: Sequence[Slot], system: System, dimension: int) -> Iterator[list[Mode]]:
    """Each factor in turn lies at or beside a kink of a symbol, where random points would miss a narrow band."""
    sizes = sorted({size for symbol in system.symbols for size in modes_at_kinks(symbol)})
    if len(slots) < 2 or any(slot.number in system.written_out for slot in slots):
        return
    signed = [sign * size for size in sizes for sign in (1, -1)]
    for seed, (size, place, axis) in enumerate(product(signed, range(len(slots)), range(dimension))):
        modes = _modes([(slot, 1) for slot in slots], seed, _SMALL, [()] * dimension)
        wanted = tuple(sympy.S(size * (i == axis)) for i in range(dimension))
        moved = zip(modes[place - 1].frequency, modes[place].frequency, wanted)  # The sum stays zero.
        modes[place - 1] = modes[place - 1]._replace(frequency=tuple(k + old - new for k, old, new in moved))
        modes[place] = modes[place]._replace(frequency=wanted)
        yield modes


def symbolic_point(slots: Sequence[Slot]) -> list[Mode]:
    frequencies = [sympy.Symbol(f"k{i}") for i in range(1, len(slots))]
    return [Mode(slot, (k,)) for slot, k in zip(slots, [-sympy.Add(*frequencies), *frequencies])]


def _vanishing_sums(count: int) -> Iterator[_Sums]:
    """Each choice of partial sums. For many factors: each single sum, and each number of factors at rest."""
    sums = [(*part, 0) for part in product((0, 1), repeat=max(count - 1, 0)) if any(part)]
    if count <= _MOST_RESONANT_MODES:
        yield from (zeros for size in range(1, count) for zeros in combinations(sums, size))
        return
    yield from ((own,) for own in sums)
    singles = [tuple(int(i == j) for j in range(count)) for i in range(count)]
    yield from (zeros for size in range(2, count) for zeros in combinations(singles, size))


def points_with_zeros(
    slots: Sequence[Slot], dimension: int, flat_axes: Mapping[int, Collection[int]]
) -> Iterator[list[Mode]]:
    """Partial sums vanish along all axes, or along one. ``flat_axes`` has those on which a field has no other mode."""
    check_limit("terms", _WORK_PER_POINT * 2 ** len(slots), "estimated work at the frequencies where symbols jump")
    singles = [tuple(int(i == j) for j in range(len(slots))) for i in range(len(slots))]
    flat = [
        tuple(own for own, slot in zip(singles, slots) if axis in flat_axes.get(slot.number, ()))
        for axis in range(dimension)
    ]
    choices = [range(dimension), *([axis] for axis in range(dimension) if dimension > 1)]
    seen = set()
    for zeros, axes in product([(), *_vanishing_sums(len(slots))], choices):
        by_axis = [own + zeros if axis in axes else own for axis, own in enumerate(flat)]
        if (modes := tuple(_modes([(slot, 1) for slot in slots], 0, _LARGEST, by_axis))) not in seen:
            seen.add(modes)
            yield list(modes)


def resonant_points(slots: Sequence[Slot], dimension: int) -> Iterator[list[Mode]]:
    """For a coefficient with ``inverse`` or ``resonant``, which may jump on any choice of partial sums."""
    if len(slots) > _MOST_RESONANT_MODES:
        raise UndecidedError("the coefficients jump at resonances, which are checked on trees of up to three leaves")
    return points_with_zeros(slots, dimension, {})


def _denominators(symbol: sympy.Expr) -> list[sympy.Expr]:
    return [sympy.denom(sympy.together(symbol))] if has_jumps(symbol) else []


class Constraints(NamedTuple):
    """Arrays, each with a symbol at whose zeros it has no mode: the equation or the quantity would divide by zero."""

    of_the_equation: list[tuple[int, sympy.Expr]]
    of_the_quantity: list[tuple[int, sympy.Expr]]

    @staticmethod
    def of(system: System, quantity: Iterable[Force], only_velocities: bool) -> "Constraints":
        firsts = {system.arrays.index(law.name): law for law in system.laws}
        of_the_equation = [
            (number + speed, x)
            for number, law in firsts.items()
            for speed in range(law.order)
            for x in _denominators(law.linear)
        ]
        touched = (
            (term.slots[place].number, x)
            for term in quantity
            for places, symbol in term.multipliers
            for place, x in product(places, _denominators(symbol))
        )
        arrays = set(range(len(system.arrays))) - (firsts.keys() if only_velocities else set())
        return Constraints(of_the_equation, [pair for pair in dict.fromkeys(touched) if pair[0] in arrays])

    def allow(self, modes: Iterable[Mode]) -> bool:
        return all(
            evaluated(symbol, wave_variables(mode.frequency), EXACT) != 0
            for mode, (number, symbol) in product(modes, self.of_the_equation + self.of_the_quantity)
            if mode.slot.number == number
        )
