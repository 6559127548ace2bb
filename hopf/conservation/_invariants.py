"""The mass, momentum and energy of any equation: the combinations of candidate terms whose time derivative is zero."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any

import sympy

from forests import Equation
from forests.equations import Force, System, form_of
from forests.expressions import AXES, KX

from ._candidates import energies, masses, means, momenta, unknowns_of
from ._kernels import NUMBERS, fields_that_stay_real, kernel_samples
from ._usual_densities import Density, usual_densities


def time_derivative(term: Force, system: System) -> Iterator[Force]:
    for place, (number, conjugate) in enumerate(term.slots):
        if number < len(system.arrays):  # A given function does not change.
            for rate in system.rates[number]:
                yield term.with_term_at(place, rate.conjugated() if conjugate else rate)


def _relations(vectors: Sequence[dict[Any, Any]], solves_for_last: bool) -> dict[int, dict[int, Any]]:
    """A basis of the linear relations, each under the number of its first vector, or of its last."""

    def rank(index: Any) -> int:
        return len(vectors) if not isinstance(index, int) else index if solves_for_last else -index

    basis = NUMBERS.reduced_basis(({**vector, i: NUMBERS.zero + 1} for i, vector in enumerate(vectors)), rank)
    return {pivot: basis[pivot] for pivot in range(len(vectors)) if pivot in basis}


def _recognised(number: Any) -> sympy.Expr:
    """The fraction that these 80 digits are, or one that is very close."""
    real, imaginary = (Fraction(str(x)).limit_denominator(10**35) for x in (number.real, number.imag))
    return sympy.Rational(real) + sympy.I * sympy.Rational(imaginary)


def conserved_sum(
    candidates: Iterable[Force],
    system: System,
    real: frozenset[int],
    dimension: int,
    derivative: Callable[[Force, System], Iterable[Force]] = time_derivative,
) -> Density:
    """A sum that is led by a term of the lowest degree. Where the unknowns have one each, it is their total."""
    given = range(len(system.arrays), len(system.components))

    def degree(term: Force) -> float:
        return math.inf if any(slot.number in given for slot in term.slots) else max(2, len(term.slots))

    terms = sorted(dict.fromkeys(term.with_real(real) for term in candidates), key=degree)
    repeated = _relations(kernel_samples([[term] for term in terms], system, real, dimension), solves_for_last=True)
    terms = [term for i, term in enumerate(terms) if i not in repeated]
    changes = kernel_samples([list(derivative(term, system)) for term in terms], system, real, dimension)
    total: list[Force] = []
    covered: set[int] = set()
    for first, relation in _relations(changes, solves_for_last=False).items():
        if degree(terms[first]) == degree(terms[0]) and covered.isdisjoint(slot.number for slot in terms[first].slots):
            total += (terms[i].under(_recognised(c)) for i, c in relation.items())
            covered.update(slot.number for i in relation for slot in terms[i].slots)
    return tuple(total)


@lru_cache(maxsize=64)
def conserved_densities(equation: Equation, real: frozenset[int], dimension: int) -> dict[str, Density]:
    """``real`` has the numbers of the arrays and given functions that are real at all times."""
    system = equation.system
    if equation.system.form is not None and (usual := usual_densities(form_of(equation))):
        return usual
    everything = frozenset(range(len(system.components)))
    if not any(slot.conjugate for rate in system.rates for term in rate for slot in term.slots):
        # A real equation that takes no conjugates keeps its invariants for complex data, with complex values.
        real = everything if fields_that_stay_real(equation, everything) == everything else real
    unknowns = unknowns_of(system, real)
    conserved = partial(conserved_sum, system=system, real=real, dimension=dimension)
    if dimension == 1 or all(own.is_like_kdv for own in unknowns):
        axes = {"momentum": KX}
    else:
        axes = {f"momentum_{letter}": axis for letter, axis in zip("xyz"[:dimension], AXES)}
    found = {
        "mass": conserved(masses(unknowns)) or conserved(means(unknowns)),
        **{name: conserved(momenta(unknowns, axis)) for name, axis in axes.items()},
        "energy": conserved(energies(unknowns)),
    }
    return {name: density for name, density in found.items() if density}
