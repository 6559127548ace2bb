"""What a scheme is asked to keep: its equation's mass, momentum or symplectic form."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import islice
from typing import NamedTuple

import sympy

from forests import Equation, UndecidedError
from forests.equations import Force
from forests.expressions import AXES

from ._candidates import Unknown, masses, means, momenta, unknowns_of
from ._invariants import mass_density, momentum_density
from ._kernels import fields_that_stay_real
from ._structure import Density, Setting, symplectic_form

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


@lru_cache(maxsize=64)
def quantity_of(name: str, equation: Equation, dimension: int) -> Quantity:
    """The equation's own, or else the usual one.

    An unknown is taken to be real if the equation keeps it so, and never takes its conjugate. A given function is real
    unless the equation shows that it is not.
    """
    system = equation.system
    conjugated = {slot.number for rate in system.rates for term in rate for slot in term.slots if slot.conjugate}
    complex_given = {number for number, formula in enumerate(system.given, len(system.arrays)) if formula.has(sympy.I)}
    real = fields_that_stay_real(equation, frozenset(range(len(system.components))) - conjugated - complex_given)
    setting, unknowns = Setting(system, real, dimension), unknowns_of(system, real)

    def usual(candidates: Callable[[Sequence[Unknown]], Iterator[Force]]) -> Density:
        return tuple(term for own in unknowns for term in islice(candidates([own]), 1))

    if name == SYMPLECTIC_FORM:
        terms = symplectic_form(setting).terms
    elif name == "mass":
        terms = mass_density(setting) or usual(masses) or usual(means)
    else:  # Unrelated weights make one test of all the axes.
        along = [momentum_density(setting, axis) or usual(partial(momenta, axis=axis)) for axis in AXES[:dimension]]
        terms = tuple(term.scaled(101**i) for i, density in enumerate(along) for term in density)
    if not terms:
        raise UndecidedError(f"{equation} has no {name} for a scheme to keep")
    return Quantity(name, tuple(term.with_real(real) for term in terms), real, dimension)
