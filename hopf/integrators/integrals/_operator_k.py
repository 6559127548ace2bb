"""The operator K (§3.1 of the paper), on one term θ^q e^{iξP}.

Time is θ = ξ/τ − centre. The midpoint iteration has centre ½, without which orders above 2 are not symmetric.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

import sympy

from forests import Equation
from forests.equations import form_of
from hopf.series import Nodes, lagrange_terms

from ._functions import Z, inverse, phi_moment, resonant
from ._nodes import HALF

_ONE = sympy.S.One


@dataclass(frozen=True)
class Discretisation:
    """What K depends on, beside the order r."""

    equation: Equation
    regularity: int
    midpoint: bool
    nodes: tuple[Nodes, ...]

    @property
    def centre(self) -> sympy.Expr:
        return HALF if self.midpoint else sympy.S.Zero


class Limits(Enum):
    FROM_START = auto()  # ∫₀ˢ
    FROM_BOTH_ENDS = auto()  # ½(∫₀ˢ + ∫_τˢ)
    WHOLE_STEP = auto()  # ∫₀^τ


class PhasePowers(NamedTuple):
    """The powers of L_low, of L_dom and of the whole phase in a bound."""

    lower: int = 0
    dominant: int = 0
    whole: int = 0


class Branch(NamedTuple):
    """number·factor(Z)·e^{iτa·L_low}·θ^power, with Z = iτ·L_dom, times e^{is·L_dom} unless the edge is cut.

    ``degree`` is what it adds to the degree in (ξ, τ), where 1/L_dom and divided differences count as bounded.
    """

    cut: bool
    factor: sympy.Expr
    power: int
    degree: int
    number: sympy.Expr
    a: sympy.Expr = sympy.S.Zero
    growth: PhasePowers = PhasePowers()


class PhaseDegrees(NamedTuple):
    """The degrees of L_dom and L_low, with None for a part that is zero."""

    dominant: int | None
    lower: int | None


def _ends(limits: Limits, centre: sympy.Expr) -> list[tuple[sympy.Expr, sympy.Expr]]:
    """The fixed values of θ at which an antiderivative is taken, with their weights."""
    start, end = -centre, 1 - centre
    return {
        Limits.FROM_START: [(start, -_ONE)],
        Limits.FROM_BOTH_ENDS: [(start, -HALF), (end, -HALF)],
        Limits.WHOLE_STEP: [(start, -_ONE), (end, _ONE)],
    }[limits]


def _polynomial_integral(q: int, factor: sympy.Expr, limits: Limits, centre: sympy.Expr) -> Iterator[Branch]:
    if limits is not Limits.WHOLE_STEP:
        yield Branch(True, factor, q + 1, 1, _ONE / (q + 1))
    yield Branch(True, factor, 0, 1, sum(weight * end ** (q + 1) for end, weight in _ends(limits, centre)) / (q + 1))


def _exact_integral(q: int, limits: Limits, centre: sympy.Expr) -> Iterator[Branch]:
    if limits is Limits.WHOLE_STEP:
        for j in range(q + 1):
            yield Branch(False, phi_moment(j, Z), 0, 1, math.comb(q, j) * (-centre) ** (q - j))
        return
    for j in range(q + 1):
        number, factor = (-_ONE) ** j * math.perm(q, j), inverse(Z) ** (j + 1)
        yield Branch(False, factor, q - j, -j, number)
        for end, weight in _ends(limits, centre):
            yield Branch(True, factor * sympy.exp((end + centre) * Z), 0, -j, number * weight * end ** (q - j))
    yield from _polynomial_integral(q, resonant(Z), limits, centre)


@lru_cache(maxsize=4096)
def operator_k(
    method: Discretisation, spare: int, q: int, degrees: PhaseDegrees, limits: Limits
) -> tuple[tuple[Branch, ...], tuple[PhasePowers, ...]]:
    """K of θ^q e^{iξP} where r̃ = ``spare``, and the bounds on the terms of its error."""
    centre, budget = method.centre, method.regularity - form_of(method.equation).derivative_loss
    branches: list[Branch] = []

    def interpolation(degree: int) -> tuple[tuple[sympy.Expr, int, sympy.Expr], ...]:
        return lagrange_terms(method.nodes[degree], degree, centre)

    def add(found: Iterator[Branch], a: sympy.Expr, number: sympy.Expr, growth: PhasePowers) -> None:
        branches.extend(
            b._replace(a=a, number=b.number * number, degree=b.degree + sum(growth), growth=growth)
            for b in found
            if b.number != 0
        )

    if degrees.dominant is None or (spare + 1) * degrees.dominant <= budget:
        for a, power, c in interpolation(spare):
            factor = _ONE if degrees.dominant is None else sympy.exp(a * Z)
            add(_polynomial_integral(q + power, factor, limits, centre), a, c, PhasePowers(whole=power))
        return tuple(branches), (PhasePowers(whole=spare + 1),)
    errors = {PhasePowers(lower=spare + 1)}
    for a, power, c in interpolation(0 if degrees.lower is None else spare):
        if (spare - power + 1) * degrees.dominant + power * (degrees.lower or 0) > budget:
            add(_exact_integral(q + power, limits, centre), a, c, PhasePowers(lower=power))
            continue
        errors.add(PhasePowers(lower=power, dominant=spare - power + 1))
        for node, more, d in interpolation(spare - power):
            add(
                _polynomial_integral(q + power + more, sympy.exp(node * Z), limits, centre),
                a,
                c * d,
                PhasePowers(lower=power, dominant=more),
            )
    return tuple(branches), tuple(sorted(errors))
