"""Telling whether the mean of a sum of terms over the torus is zero for all data.

The mean of a term is a sum over frequencies that add up to 0, of a kernel times Fourier coefficients. Only the part of
the kernel that is symmetric in equal factors counts. So u·u_x, with the kernel ik₂, has i(k₁ + k₂)/2 = 0. Symbols hold
roots and signs, so the kernels are compared at seeded frequencies, to 80 digits.
"""

import math
import random
from collections import Counter
from collections.abc import Collection, Sequence
from functools import lru_cache
from itertools import chain, product
from typing import Any

import sympy
from sympy.utilities.iterables import multiset_permutations

from forests import Equation
from forests.equations import Force, Places, Slot, System
from forests.expressions import AXES, K_SQUARED
from hopf.tables import NumberField

NUMBERS = NumberField.of_80_digits()
_SPARE_SAMPLES = 8  # They see the different signs that the frequencies can have.
_Wave = tuple[int, ...]  # A frequency, in units of _UNIT.
_UNIT = 2**30
_Slots = tuple[Slot, ...]
_number = lru_cache(maxsize=4096)(NUMBERS.convert)


@lru_cache(maxsize=2**16)
def _symbol_at(symbol: sympy.Expr, wave: _Wave) -> Any:
    if symbol.is_number:
        return _number(symbol)
    if symbol == K_SQUARED:
        return (NUMBERS.zero + sum(k * k for k in wave)) / _UNIT**2
    if symbol.is_Symbol:
        return (NUMBERS.zero + wave[AXES.index(symbol)]) / _UNIT
    first, *others = (_symbol_at(argument, wave) for argument in symbol.args)
    if symbol.is_Add or symbol.is_Mul:
        return sum(others, first) if symbol.is_Add else math.prod(others, start=first)
    if not first:
        return first
    return first ** others[0] if symbol.is_Pow else {sympy.Abs: abs(first), sympy.sign: first / abs(first)}[symbol.func]


@lru_cache(maxsize=4096)
def _seeded_waves(flat_axes: tuple[frozenset[int], ...], dimension: int, sample: int) -> list[_Wave]:
    """One for each factor, with zeros along its flat axes. They add up to 0."""
    choose = random.Random(sample).randint
    waves = [[0] * dimension for _ in flat_axes]
    for axis in range(dimension):
        free = [wave for wave, flat in zip(waves, flat_axes) if axis not in flat]
        for wave in free[:-1]:
            wave[axis] = choose(-_UNIT, _UNIT)
            free[-1][axis] -= wave[axis]
    return list(map(tuple, waves))


def _total(waves: Sequence[_Wave], dimension: int) -> _Wave:
    return tuple(sum(wave[axis] for wave in waves) for axis in range(dimension))


@lru_cache(maxsize=4096)
def _arrangements(slots: _Slots, sets: tuple[Places, ...]) -> list[list[list[int]]]:
    """Each way to deal the sorted factors to the places, as the factors that each set gets."""
    memberships: dict[Slot, list[tuple[bool, ...]]] = {slot: [] for slot in sorted(slots)}
    for place, slot in enumerate(slots):
        memberships[slot].append(tuple(place in places for places in sets))
    deals = (list(chain.from_iterable(deal)) for deal in product(*map(multiset_permutations, memberships.values())))
    return [[[factor for factor, own in enumerate(deal) if own[i]] for i in range(len(sets))] for deal in deals]


def _kernel(term: Force, waves: Sequence[_Wave], dimension: int) -> Any:
    total = NUMBERS.zero
    arrangements = _arrangements(term.slots, tuple(places for places, _ in term.multipliers))
    for arrangement in arrangements:
        totals = (_total([waves[factor] for factor in factors], dimension) for factors in arrangement)
        total += math.prod(_symbol_at(symbol, k) for (_, symbol), k in zip(term.multipliers, totals))
    return total * _number(term.coefficient) / len(arrangements)


def kernel_samples(
    sums: Sequence[Sequence[Force]], system: System, real: Collection[int], dimension: int
) -> list[dict[Any, Any]]:
    """A vector for each sum of terms, with the same linear relations as their means. ``real`` numbers real fields."""
    sums = [[term.with_real(real) for term in terms] for terms in sums]
    rivals = Counter(factors for terms in sums for factors in {tuple(sorted(term.slots)) for term in terms})
    vectors: list[dict[Any, Any]] = [{} for _ in sums]
    for vector, terms in zip(vectors, sums):
        for term in terms:
            factors = tuple(sorted(term.slots))
            flat_axes = tuple(system.written_out.get(slot.number, frozenset()) for slot in factors)
            for sample in range(rivals[factors] + _SPARE_SAMPLES):
                waves = _seeded_waves(flat_axes, dimension, sample)
                vector[factors, sample] = vector.get((factors, sample), 0) + _kernel(term, waves, dimension)
    return vectors


@lru_cache(maxsize=256)
def fields_that_stay_real(equation: Equation, real: frozenset[int]) -> frozenset[int]:
    """Those of the arrays and given functions that are ``real`` at the start, and that no term makes complex."""
    system = equation.system
    rates, probe = system.rates, Force.of(-1)  # A term is zero if its mean against any other field is.

    def has_real_rate(array: int) -> bool:
        imaginary = [*rates[array], *(term.conjugated().under(-sympy.S.One) for term in rates[array])]
        (vector,) = kernel_samples([[probe.times(term) for term in imaginary]], system, real, len(AXES) + 1)
        return all(map(NUMBERS.is_zero, vector.values()))

    kept = frozenset(field for field in real if field >= len(rates) or has_real_rate(field))
    return kept if kept == real else fields_that_stay_real(equation, kept)
