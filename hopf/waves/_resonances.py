"""The monomials of an equation's trees whose phase is zero, within a box of frequencies."""

import math
from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import combinations, combinations_with_replacement, product
from typing import Any

import sympy

from forests import DomainError, Equation
from forests.equations import Slot, System
from forests.expressions import at_the_origin, conjugated
from forests.support import check_limit, count_work, metered, multichoose
from forests.trees import label_of

from ._branches import Vector, exact_phase, rate
from ._modes import dimension_of, is_forbidden
from ._monomials import leaf_slots, slot_name, trees_of_degree

_Mode = tuple[Slot, Vector]
_WORK_PER_RATE = 100
_WORK_PER_GROUP = 3
_WORK_PER_EXACT_TEST = 20


@metered("work on the resonances")
def resonant_monomials(
    equation: Equation, root: Slot, degree: int, largest: int, axes: int, trivial: bool
) -> list[dict[str, tuple[Any, ...]]]:
    system = equation.system
    check_limit("exponent", axes, "axes of the frequencies")
    dimension_of(equation, [(0,) * axes])
    trees = (tree for tree in trees_of_degree(equation, degree) if system.component_of(label_of(tree).kind) == root[0])
    shapes = [Counter(slots) for slots in sorted({tuple(sorted(leaf_slots(system, tree))) for tree in trees})]
    size = (2 * largest + 1) ** axes
    monomials = sum(math.prod(multichoose(size, count) for count in shape.values()) for shape in shapes)
    check_limit("terms", max(monomials, _WORK_PER_RATE * size), "monomials in the box")
    box, found = list(product(range(-largest, largest + 1), repeat=axes)), []
    partners = _real_partners(system)
    for shape in shapes:
        for modes in _resonant(system, root, shape, box):
            if trivial or not _is_trivial(system, modes, partners):
                by_slot = {slot: [k if axes > 1 else k[0] for at, k in modes[1:] if at == slot] for slot in shape}
                found.append({slot_name(system, slot): tuple(frequencies) for slot, frequencies in by_slot.items()})
    return found


def _signed(mode: _Mode) -> Vector:
    return tuple(-x for x in mode[1]) if mode[0].conjugate else mode[1]


def _resonant(system: System, root: Slot, shape: Counter[Slot], box: list[Vector]) -> Iterator[list[_Mode]]:
    """The conjugate of the mode that is acted on comes first. Floats pick the candidates, and an exact test decides."""

    @cache
    def rough_rate(mode: _Mode) -> complex:
        value = rate(system, *mode)
        if not value.is_number:
            raise DomainError(f"resonances need the values of the symbol, and it is {value} at {mode[1]}")
        return complex(value)

    def choices(slot: Slot) -> list[tuple[list[_Mode], Vector, complex, float]]:
        allowed = [(slot, k) for k in box if not is_forbidden(system, slot.number, k)]
        count_work(_WORK_PER_GROUP * multichoose(len(allowed), shape[slot]))
        groups = map(list, combinations_with_replacement(allowed, shape[slot]))
        return [
            (group, tuple(map(sum, zip(*map(_signed, group)))), sum(rates), sum(map(abs, rates)))
            for group in groups
            for rates in [list(map(rough_rate, group))]
        ]

    for parts in product(*map(choices, shape)):
        groups, vectors, rates, sizes = zip(*parts)
        k = tuple(map(sum, zip(*vectors)))
        # Rates beyond the range of floats give NaN, and go on to the exact test.
        if abs(sum(rates) - rough_rate((root, k))) > 1e-9 * sum(sizes) or is_forbidden(system, root.number, k):
            continue
        count_work(_WORK_PER_EXACT_TEST)
        modes = [mode for group in groups for mode in group]
        if exact_phase(sympy.Add(*(rate(system, *mode) for mode in modes), -rate(system, root, k))) == 0:
            yield [(Slot(root.number, True), k), *modes]


def _real_partners(system: System) -> dict[int, int]:
    """For each component of a real field, the one whose mode −k is the conjugate of its mode k.

    A given function is real. So is an unknown with a real linear part, if the equation never takes its conjugate.
    """
    barred = {slot.number for law in system.laws for force in law.forces for slot in force.slots if slot.conjugate}
    partners = {number: number for number in range(len(system.arrays), len(system.components))}
    for law in system.laws:
        numbers = [system.arrays.index(law.name) + speed for speed in range(law.order)]
        if barred.isdisjoint(numbers) and sympy.expand(conjugated(law.linear) - law.linear) == 0:
            partners |= dict(zip(numbers, reversed(numbers)))
    return partners


def _is_trivial(system: System, modes: list[_Mode], partners: dict[int, int]) -> bool:
    def is_a_fixed_mean(slot: Slot, k: Vector) -> bool:
        forces = system.components[slot.number].forces
        return not any(k) and all(at_the_origin(force.outer_symbol) == 0 for force in forces)

    def cancel(first: _Mode, second: _Mode) -> bool:
        """Whether the one is the conjugate of the other."""
        (number, bar), (other, other_bar) = first[0], second[0]
        are_of_one_field = other == (number if bar != other_bar else partners.get(number))
        are_opposite = are_of_one_field and not any(map(sum, zip(_signed(first), _signed(second))))
        return are_opposite and exact_phase(rate(system, *first) + rate(system, *second)) == 0

    return any(cancel(*pair) for pair in combinations(modes, 2)) or any(is_a_fixed_mean(*mode) for mode in modes)
