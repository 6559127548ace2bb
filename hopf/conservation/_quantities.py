"""What a scheme is asked to keep: its equation's mass, momentum or symplectic form."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import islice
from typing import NamedTuple

import sympy

from forests import Equation, UndecidedError
from forests.equations import Force, System
from forests.expressions import AXES

from ._candidates import Unknown, masses, means, momenta, pairings, unknowns_of
from ._invariants import conserved_sum
from ._kernels import fields_that_stay_real
from ._usual_densities import Density

SYMPLECTIC_FORM, QUANTITIES = "symplectic form", ("mass", "momentum")


class Quantity(NamedTuple):
    """The mean of the terms. In a form, their two factors are two tangent vectors."""

    name: str
    terms: Density
    real: frozenset[int]  # The numbers of the fields that are taken to be real.
    dimension: int

    @property
    def is_a_form(self) -> bool:
        return self.name == SYMPLECTIC_FORM


def _on_copy(term: Force, place: int, copy: int, system: System) -> Force:
    """The fields of the two tangent vectors are numbered after those of the solution."""
    slots, count = list(term.slots), len(system.components)
    slots[place] = slots[place]._replace(number=slots[place].number % count + copy * count)
    return term._replace(slots=tuple(slots))


def _linearised_derivative(term: Force, system: System) -> Iterator[Force]:
    for place, slot in enumerate(term.slots):
        copy, array = divmod(slot.number, len(system.components))
        for rate in system.rates[array]:
            for varied in (i for i, own in enumerate(rate.slots) if own.number < len(system.arrays)):
                tangent = _on_copy(rate, varied, copy, system)
                yield term.with_term_at(place, tangent.conjugated() if slot.conjugate else tangent)


def _symplectic_form(system: System, real: frozenset[int], dimension: int) -> Density:
    """One that the equation keeps, if it has one that involves every unknown; else the usual one."""
    unknowns, count = unknowns_of(system, real), len(system.components)
    candidates = [_on_copy(_on_copy(term, 0, 1, system), 1, 2, system) for term in pairings(unknowns)]
    real_copies = frozenset(number + copy * count for number in real for copy in range(3))
    found = conserved_sum(candidates, system, real_copies, dimension, _linearised_derivative)
    form = tuple(_on_copy(_on_copy(term, 0, 0, system), 1, 0, system) for term in found)
    if {slot.number for term in form for slot in term.slots} == set(range(len(system.arrays))):
        return form
    return tuple(term for own in unknowns for term in islice(pairings([own]), 4 if own.law.order == 2 else 2))


def _conserved_or_usual(
    candidates: Callable[[Sequence[Unknown]], Iterator[Force]], system: System, real: frozenset[int], dimension: int
) -> Density:
    unknowns = unknowns_of(system, real)
    usual = (term for own in unknowns for term in islice(candidates([own]), 1))
    return conserved_sum(candidates(unknowns), system, real, dimension) or tuple(usual)


@lru_cache(maxsize=64)
def quantity_of(name: str, equation: Equation, dimension: int) -> Quantity:
    """A field is taken to be real if the equation keeps it so, and never takes its conjugate."""
    system = equation.system
    conjugated_fields = {slot.number for rate in system.rates for term in rate for slot in term.slots if slot.conjugate}
    real = fields_that_stay_real(equation, frozenset(range(len(system.components))) - conjugated_fields)
    of_candidates = partial(_conserved_or_usual, system=system, real=real, dimension=dimension)
    if name == SYMPLECTIC_FORM:
        terms = _symplectic_form(system, real, dimension)
    elif name == "mass":
        terms = of_candidates(masses) or of_candidates(means)
    else:  # Unrelated weights make one test of all the axes.
        along = [of_candidates(partial(momenta, axis=axis)) for axis in AXES[:dimension]]
        terms = tuple(term.under(sympy.S(101) ** i) for i, density in enumerate(along) for term in density)
    if not terms:
        raise UndecidedError(f"{equation} has no {name} for a scheme to keep")
    return Quantity(name, tuple(term.with_real(real) for term in terms), real, dimension)
