"""The terms of which a mass, a momentum or an energy may be made. Each list starts with its usual leading term."""

from collections.abc import Collection, Iterator, Sequence
from itertools import product
from typing import NamedTuple

import sympy

from forests.equations import Force, Law, System
from forests.expressions import KX, SampledSymbol, at_the_origin, is_polynomial, reflected


class Unknown(NamedTuple):
    law: Law
    array: int
    is_real: bool

    @property
    def field(self) -> Force:
        return Force.of(self.array)

    @property
    def conjugate(self) -> Force:
        return Force.of(self.array, True)

    @property
    def velocity(self) -> Force:
        return Force.of(self.array + 1)

    @property
    def momentum_terms(self) -> list[Force]:
        """Those of a wave's canonical momentum. A term such as u_xt or i·u_t adds one without u_t."""
        return [self.velocity, *([self.field.under(self.law.friction)] if self.law.friction != 0 else [])]

    @property
    def is_like_kdv(self) -> bool:
        return self.is_real and self.law.order == 1

    @property
    def inertia(self) -> sympy.Expr:
        """The operator on the time derivative, without a ∂x that the whole equation stands under, as in KP."""
        return (
            self.law.inertia if reflected(self.law.inertia) == self.law.inertia else sympy.cancel(self.law.inertia / KX)
        )

    @property
    def weights(self) -> list[sympy.Expr]:
        """The operators that might turn the equation into a gradient: each undoes one that stands on its terms."""
        found = [self.inertia, *(1 / force.outer_symbol for force in self.law.forces)]
        if self.is_like_kdv:
            found = [-sympy.I * own if reflected(own) == -own else own for own in found]  # Real operators.
            antiderivative = self.inertia / (sympy.I * KX)
            is_negative = SampledSymbol.of(antiderivative * self.law.linear).values[-1, -1] < 0
            found.insert(0, -antiderivative if is_negative else antiderivative)  # The energy of high modes is positive.
        return list(dict.fromkeys(found))

    @property
    def plain_forces(self) -> list[Force]:
        """The terms with multipliers, stripped of them. The invariants of derivative NLS hold such products."""
        return [Force(sympy.S.One, force.slots) for force in self.law.forces if force.multipliers and not self.is_real]


def unknowns_of(system: System, real: Collection[int]) -> list[Unknown]:
    arrays = [system.arrays.index(law.name) for law in system.laws]
    return [Unknown(law, array, array in real) for law, array in zip(system.laws, arrays)]


def masses(unknowns: Sequence[Unknown]) -> Iterator[Force]:
    """|u|², or the charge of a complex wave."""
    for own in unknowns:
        if own.law.order == 1 and not own.is_real:
            yield own.conjugate.times(own.field.under(own.inertia))
        elif not own.is_real:
            for rate in own.momentum_terms:
                charge = own.conjugate.times(rate.under(-sympy.I * own.inertia / 2))
                yield from (charge, charge.conjugated())


def means(unknowns: Sequence[Unknown]) -> Iterator[Force]:
    return (own.field for own in unknowns if own.is_like_kdv)


def momenta(unknowns: Sequence[Unknown], axis: sympy.Symbol) -> Iterator[Force]:
    partners = [own.field for own in unknowns if own.is_like_kdv]
    for own in unknowns:
        if own.law.order == 2:
            slope = own.conjugate.under(-sympy.I * axis)
            terms = [rate.under(weight).times(slope) for rate in own.momentum_terms for weight in own.weights]
            yield from (*terms, *(term.conjugated() for term in terms))
        elif own.is_real:
            symbols = [own.inertia] * (axis == KX) + [sympy.I * axis]
            yield from (partner.times(own.field.under(symbol)) for symbol in symbols for partner in partners)
        else:
            yield own.conjugate.times(own.field.under(own.inertia * axis))
            yield from (own.conjugate.times(force) for force in own.plain_forces)


def _has_a_pole(term: Force) -> bool:
    return at_the_origin(sympy.denom(sympy.together(term.outer_symbol))) == 0


def _weighted(term: Force, weight: sympy.Expr) -> Iterator[Force]:
    """A new pole would lose a mean. So for ∂⁻¹(u·u_x), the derivative is taken off a factor instead."""
    whole = term.under(weight)
    if _has_a_pole(term) or not _has_a_pole(whole) or len(term.slots) == 1:
        yield whole
    elif not _has_a_pole(rest := term.under(weight * sympy.I * KX)):
        for i, (places, symbol) in enumerate(rest.multipliers):
            if len(places) < len(rest.slots) and is_polynomial(lower := sympy.cancel(symbol / KX)):
                multipliers = (*rest.multipliers[:i], (places, -sympy.I * lower), *rest.multipliers[i + 1 :])
                yield rest._replace(multipliers=multipliers)


def _energies_of(own: Unknown, partners: Sequence[Force]) -> Iterator[Force]:
    """By the homotopy formula, an energy is made of the products of the unknowns with the terms of its gradient."""
    scale = sympy.S.Half if own.is_real else sympy.S.One if own.law.order == 2 else sympy.I
    for weight in own.weights:
        if own.law.order == 2:
            yield own.velocity.conjugated().times(own.velocity.under(scale * weight))
        for partner, term in product(partners, [own.field.under(own.law.linear), *own.law.forces]):
            yield from map(partner.times, _weighted(term, scale * weight))
    yield from (first.conjugated().times(second) for first, second in product(own.plain_forces, repeat=2))


def energies(unknowns: Sequence[Unknown]) -> Iterator[Force]:
    for own in unknowns:
        partners = [other.field for other in unknowns if other.is_like_kdv] if own.is_like_kdv else [own.conjugate]
        for term in _energies_of(own, partners):
            yield from (term, term.conjugated())


def pairings(unknowns: Sequence[Unknown], divides_complex_fields: bool = True) -> Iterator[Force]:
    """Each term B(a, b) stands for B(a, b) − B(b, a) in a symplectic form, whose tangent vectors are a and b."""
    for own in unknowns:
        partners, weights = [own.conjugate], own.weights
        if own.is_like_kdv:
            partners = [other.field for other in unknowns if other.is_like_kdv and other != own]
            # Without dispersion of its own, as in shallow water, a field is the conjugate variable of another.
            partners = [own.field, *partners] if own.law.linear != 0 else [*partners, own.field]
        elif own.law.order == 1 and not divides_complex_fields:
            weights = [own.inertia]
        for weight, partner, first in product(
            weights, partners, own.momentum_terms if own.law.order == 2 else [own.field]
        ):
            term = first.under(weight).times(partner).scaled(sympy.S.Half if partner == own.field else 1)
            yield from [term] if own.is_real or own.law.order == 1 else [term, term.conjugated()]
