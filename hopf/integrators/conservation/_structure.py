"""The sums of terms that an equation conserves, and among them its symplectic form."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

import sympy

from forests.equations import Force, System
from hopf.integrators.tables import NumberField

from ._candidates import pairings, unknowns_of
from ._kernels import kernel_samples

Density = tuple[Force, ...]  # It stands for the mean of their sum.
_NUMBERS = NumberField(is_exact=False)


def time_derivative(term: Force, system: System) -> Iterator[Force]:
    for place, (number, conjugate) in enumerate(term.slots):
        if number < len(system.arrays):  # A given function does not change.
            for rate in system.rates[number]:
                yield term.with_term_at(place, rate.conjugated() if conjugate else rate)


def _recognised(number: Any) -> sympy.Expr:
    """The fraction that these 80 digits are, or one that is very close."""

    def part(x: Any) -> sympy.Rational:
        size = Fraction(10) ** min(0, math.floor(float(abs(number).context.log10(abs(number)))))
        return sympy.Rational((Fraction(str(x)) / size).limit_denominator(10**35) * size)

    return part(number.real) + sympy.I * part(number.imag)


def relations(vectors: Sequence[dict[Any, Any]], solves_for_last: bool) -> dict[int, dict[int, sympy.Expr]]:
    """A basis of the linear relations, each under the number of its first vector, or of its last."""

    def rank(index: Any) -> int:
        if not isinstance(index, int):
            return len(vectors)
        return index if solves_for_last else -index

    basis = _NUMBERS.reduced_basis(({**vector, i: _NUMBERS.convert(1)} for i, vector in enumerate(vectors)), rank)
    return {i: {j: _recognised(c) for j, c in basis[i].items()} for i in range(len(vectors)) if i in basis}


_Derivative = Callable[[Force, System], Iterable[Force]]
_Whole = Callable[[Force], Density]


def _itself(term: Force) -> Density:
    return (term,)


class Setting(NamedTuple):
    """An equation, with the numbers of its real fields, on a torus of some dimension."""

    system: System
    real: frozenset[int]
    dimension: int

    def samples(self, sums: Sequence[Iterable[Force]]) -> list[dict[Any, Any]]:
        return kernel_samples(sums, *self)

    def degree(self, term: Force) -> float:
        """Terms with given functions come last. A linear term counts as quadratic."""
        given = range(len(self.system.arrays), len(self.system.components))
        return math.inf if any(slot.number in given for slot in term.slots) else max(2, len(term.slots))

    def independent(self, candidates: Iterable[Force], whole: _Whole = _itself) -> list[Force]:
        """By their degree, without those whose mean follows from earlier ones."""
        terms = sorted(dict.fromkeys(term.with_real(self.real) for term in candidates), key=self.degree)
        repeated = relations(self.samples(list(map(whole, terms))), solves_for_last=True)
        return [term for i, term in enumerate(terms) if i not in repeated]

    def conserved_sum(
        self, candidates: Iterable[Force], derivative: _Derivative = time_derivative, whole: _Whole = _itself
    ) -> Density:
        """A sum that is led by a term of the lowest degree. Where the unknowns have one each, it is their total.

        Each candidate stands for the terms that ``whole`` gives.
        """
        terms, total, covered = self.independent(candidates, whole), list[Force](), set[int]()
        changes = self.samples([[x for own in whole(term) for x in derivative(own, self.system)] for term in terms])
        for first, relation in relations(changes, solves_for_last=False).items():
            is_new = covered.isdisjoint(slot.number for slot in terms[first].slots)
            if is_new and self.degree(terms[first]) == self.degree(terms[0]):
                total += (terms[i].scaled(c) for i, c in relation.items())
                covered.update(slot.number for i in relation for slot in terms[i].slots)
        return tuple(total)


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


def _antisymmetrised(terms: Iterable[Force]) -> Density:
    def swapped(term: Force) -> Force:
        multipliers = tuple((frozenset(1 - place for place in places), symbol) for places, symbol in term.multipliers)
        return Force(-term.coefficient, term.slots[::-1], multipliers)

    return tuple(own for term in terms for own in (term, swapped(term)))


class SymplecticForm(NamedTuple):
    """In each term, the first factor is one tangent vector and the second the other."""

    terms: Density
    is_kept: bool


@lru_cache(maxsize=64)
def symplectic_form(setting: Setting, divides_complex_fields: bool = True) -> SymplecticForm:
    """One that the equation keeps, if it has one that involves every unknown; else the usual one."""
    system = setting.system
    unknowns, count = unknowns_of(system, setting.real), len(system.components)
    real_copies = frozenset(number + copy * count for number in setting.real for copy in range(3))

    def on_tangents(term: Force) -> Density:
        return tuple(_on_copy(_on_copy(own, 0, 1, system), 1, 2, system) for own in _antisymmetrised([term]))

    candidates = pairings(unknowns, divides_complex_fields)
    form = setting._replace(real=real_copies).conserved_sum(candidates, _linearised_derivative, on_tangents)
    if {slot.number for term in form for slot in term.slots} == set(range(len(system.arrays))):
        return SymplecticForm(_antisymmetrised(form), is_kept=True)
    usual = (
        term for own in unknowns for term in islice(pairings([own]), 2 if own.law.order == 2 and not own.is_real else 1)
    )
    return SymplecticForm(_antisymmetrised(usual), is_kept=False)
