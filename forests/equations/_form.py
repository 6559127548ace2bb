"""The paper's class i u_t + L u = N p(u, ū): L, N and p, and what follows from them at once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import sympy

from forests.expressions import (
    KX,
    WAVE_VARIABLES,
    canonical,
    is_polynomial,
    polynomial_of,
    reciprocal,
    symbol_degree,
    term_degree,
    terms_of,
)

from ._forces import Force


class NonlinearTerm(NamedTuple):
    """The term coefficient · u^plain · ū^conjugate of p."""

    plain: int
    conjugate: int
    coefficient: sympy.Expr


def monic(multiplier: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr]:
    """A number, and the rest of the polynomial, whose leading term is a power of −k."""
    powers, leading = terms_of(multiplier)[0]
    scale = canonical(leading * (-1) ** term_degree(powers))
    return scale, polynomial_of((own, canonical(c * reciprocal(scale))) for own, c in terms_of(multiplier))


@dataclass(frozen=True)
class NormalForm:
    """L and N, as polynomials in the wave variables, and the terms of p."""

    linear: sympy.Expr
    multiplier: sympy.Expr
    monomials: tuple[NonlinearTerm, ...]

    @staticmethod
    def of(linear: sympy.Expr, forces: Sequence[Force]) -> NormalForm | None:
        """That of u_t = i·linear·u + Σ forces, if it is in the class."""
        if linear.has(sympy.I) or not all(map(is_polynomial, [linear, *(force.outer_symbol for force in forces)])):
            return None
        multipliers, monomials = set(), []
        for force in forces:
            if any(len(places) < len(force.slots) for places, _ in force.multipliers):
                return None
            scale, multiplier = monic(force.outer_symbol)
            bars = [slot.conjugate for slot in force.slots]
            coefficient = canonical(sympy.I * force.coefficient * scale)
            monomials.append(NonlinearTerm(bars.count(False), bars.count(True), coefficient))
            multipliers.add(multiplier)
        if len(multipliers) > 1:
            return None
        in_order = tuple(sorted(monomials, key=lambda term: (term.plain, term.conjugate)))
        return NormalForm(linear, multipliers.pop() if forces else sympy.S.One, in_order)

    @cached_property
    def derivative_loss(self) -> int:
        """α, the degree of N."""
        return symbol_degree(self.multiplier)

    @cached_property
    def mean_drift(self) -> sympy.Expr | None:
        """What a mean of 1 in the data adds to L, for equations in which that leaves every phase as it is."""
        mean_is_kept = self.linear.xreplace(dict.fromkeys(WAVE_VARIABLES, sympy.S.Zero)) == 0
        if not (self.has_only(2, 0) and self.multiplier == -KX and mean_is_kept):
            return None
        return -2 * self.monomials[0].coefficient * self.multiplier

    def has_only(self, plain: int, conjugate: int) -> bool:
        """Whether p is a multiple of u^plain · ū^conjugate."""
        return [(term.plain, term.conjugate) for term in self.monomials] == [(plain, conjugate)]
