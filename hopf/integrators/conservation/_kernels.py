"""Telling whether the mean of a sum of terms over the torus is zero for all data.

The mean of a term is a sum over frequencies that add up to 0, of a kernel times Fourier coefficients. Only the part of
the kernel that is symmetric in equal factors counts. So u·u_x, with the kernel ik₂, has i(k₁ + k₂)/2 = 0. Symbols hold
roots and signs, so the kernels are compared at seeded frequencies, to 80 digits.
"""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from itertools import chain, product
from typing import Any

import sympy
from sympy.utilities.iterables import multiset_permutations

from forests import Equation
from forests.equations import Force, Places, Slot, System, conjugate_formula
from forests.expressions import AXES, DIGITS, conjugated, evaluated, has_jumps, is_polynomial, wave_variables
from hopf.integrators.tables import has_kinks_off_the_axes

from ._samples import Constraints, points_at_kinks, points_with_zeros

_SPARE_SAMPLES, _SPARE_SAMPLES_WITH_SIGNS = 1, 8
_SCALES_FOR_KINKS = 8  # The frequencies then reach 1, 4, 16, … in turn.
_Wave = tuple[int, ...]  # A frequency, in units of 1/_UNIT.
_UNIT = 2**30
_Slots = tuple[Slot, ...]
_number = lru_cache(maxsize=4096)(DIGITS.number)


@lru_cache(maxsize=2**16)
def _symbol_at(symbol: sympy.Expr, wave: _Wave) -> Any:
    return evaluated(symbol, wave_variables([DIGITS.context.mpf(k) / _UNIT for k in wave]), DIGITS)


@lru_cache(maxsize=4096)
def _seeded_waves(flat_axes: tuple[frozenset[int], ...], dimension: int, sample: int, reach: int) -> list[_Wave]:
    """One for each factor, with zeros along its flat axes. They add up to 0."""
    choose = random.Random(sample).randint
    waves = [[0] * dimension for _ in flat_axes]
    for axis in range(dimension):
        free = [wave for wave, flat in zip(waves, flat_axes) if axis not in flat]
        for wave in free[:-1]:
            wave[axis] = choose(-reach * _UNIT, reach * _UNIT)
            free[-1][axis] -= wave[axis]
    return list(map(tuple, waves))


@lru_cache(maxsize=4096)
def _arrangements(slots: _Slots, sets: tuple[Places, ...]) -> list[list[list[int]]]:
    """Each way to deal the sorted factors to the places, as the factors that each set gets."""
    memberships: dict[Slot, list[tuple[bool, ...]]] = {slot: [] for slot in sorted(slots)}
    for place, slot in enumerate(slots):
        memberships[slot].append(tuple(place in places for places in sets))
    deals = (list(chain.from_iterable(deal)) for deal in product(*map(multiset_permutations, memberships.values())))
    return [[[factor for factor, own in enumerate(deal) if own[i]] for i in range(len(sets))] for deal in deals]


def _kernel(term: Force, waves: Sequence[_Wave], dimension: int) -> Any:
    def total(factors: Iterable[int]) -> _Wave:
        return tuple(sum(waves[factor][axis] for factor in factors) for axis in range(dimension))

    values = [
        math.prod(_symbol_at(symbol, total(factors)) for (_, symbol), factors in zip(term.multipliers, arrangement))
        for arrangement in _arrangements(term.slots, tuple(places for places, _ in term.multipliers))
    ]
    return DIGITS.sum(*values) * _number(term.coefficient) / len(values)


def _by_factors(terms: Iterable[Force], real: Collection[int]) -> dict[_Slots, list[Force]]:
    found = defaultdict(list)
    for term in (term.with_real(real) for term in terms):
        found[tuple(sorted(term.slots))].append(term)
    return found


def kernel_samples(
    sums: Sequence[Iterable[Force]], system: System, real: Collection[int], dimension: int
) -> list[dict[Any, Any]]:
    """A vector for each sum of terms, with the same linear relations as their means. ``real`` numbers real fields."""
    grouped = [_by_factors(terms, real) for terms in sums]
    rivals = Counter(factors for groups in grouped for factors in groups)
    # A symbol such as |k| is a different function for each pattern of signs.
    spare = _SPARE_SAMPLES if all(map(is_polynomial, system.symbols)) else _SPARE_SAMPLES_WITH_SIGNS
    scales = _SCALES_FOR_KINKS if any(map(has_kinks_off_the_axes, system.symbols)) else 1

    def value(factors: _Slots, terms: Sequence[Force], sample: int) -> Any:
        flat_axes = tuple(system.written_out.get(slot.number, frozenset()) for slot in factors)
        waves = _seeded_waves(flat_axes, dimension, sample, 4 ** (sample % scales))
        return DIGITS.sum(*(_kernel(term, waves, dimension) for term in terms))

    return [
        {
            (factors, sample): value(factors, terms, sample)
            for factors, terms in groups.items()
            for sample in range(rivals[factors] + spare)
        }
        for groups in grouped
    ]


def vanishes_at_jumps(
    terms: Sequence[Force], constraints: Constraints, system: System, real: Collection[int], dimension: int
) -> bool:
    """Whether the kernels also cancel where symbols jump, as on the mean, and beside their kinks."""
    for factors, alike in _by_factors(terms, real).items():
        points = [(modes, _UNIT) for modes in points_at_kinks(factors, system, dimension)]
        if any(has_jumps(symbol) for term in alike for _, symbol in term.multipliers):
            points += ((modes, 2**17) for modes in points_with_zeros(factors, dimension, system.written_out))
        for modes, unit in points:
            waves = [tuple(int(k) * unit for k in mode.frequency) for mode in modes]
            if constraints.allow(modes) and DIGITS.sum(*(_kernel(term, waves, dimension) for term in alike)):
                return False
    return True


@lru_cache(maxsize=256)
def _stays_real(system: System, array: int, real: frozenset[int]) -> bool:
    """For an equation with pointwise formulas."""
    law, terms = next(
        own
        for own in zip(system.laws, system.law_terms(real)[1])
        if system.arrays[array] in (own[0].name, f"{own[0].name}_t")
    )
    first = system.arrays.index(law.name)
    changes = [
        *(conjugated(own) - own for own in (law.linear, law.friction)),
        *(conjugated(m) * conjugate_formula(x) - m * x for m, x in terms),
    ]
    return set(range(first, first + law.order)) <= real and all(sympy.expand(own) == 0 for own in changes)


def fields_that_stay_real(equation: Equation, real: frozenset[int]) -> frozenset[int]:
    """Those of the arrays and given functions that are ``real`` at the start, and that no term makes complex."""
    system = equation.system
    if system.is_pointwise:
        kept = frozenset(own for own in real if own >= len(system.arrays) or _stays_real(system, own, real))
        return kept if kept == real else fields_that_stay_real(equation, kept)
    rates, probe = system.rates, Force.of(-1)  # A term is zero if its mean against any other field is.

    def has_real_rate(array: int) -> bool:
        imaginary = [*rates[array], *(term.conjugated().scaled(-1) for term in rates[array])]
        (vector,) = kernel_samples([map(probe.times, imaginary)], system, real, len(AXES) + 1)
        return not any(vector.values())

    kept = frozenset(field for field in real if field >= len(rates) or has_real_rate(field))
    return kept if kept == real else fields_that_stay_real(equation, kept)
