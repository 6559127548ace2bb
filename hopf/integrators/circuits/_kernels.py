"""A function of a phase as sums of products of multipliers, each on the total frequency K_S of a set S of leaves.

There are two ways. A function of one K_S is a multiplier as it stands. A function such as φ₁ of a product c·∏K_S is a
sum of exponentials over powers of the K_S, and the exponential of a polynomial splits if the polynomial is Σ P_S(K_S).
For example, φ₁(2iτ k2 k3) = (e^{iτ(k2+k3)²} e^{−iτk2²} e^{−iτk3²} − 1) / (2iτ k2 k3), with its limit where k2 k3 = 0.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import sympy

from forests import SchemeError
from forests.duhamel import Resonance
from forests.expressions import KX
from hopf.integrators.integrals import Z, expm1, inverse, off_resonance, resonant, tau
from hopf.integrators.tables import at_argument, value_at_zero

Names = frozenset[str]
OnSets = Sequence[tuple[Names, sympy.Expr]]  # Functions of the wave variables, each on a set of leaves.


class NotByFFT(SchemeError):
    """A term has no form in physical space."""


class Piece(NamedTuple):
    """number × ∏ factors × exp(iτ Σ exponents)"""

    number: sympy.Expr = sympy.S.One
    factors: OnSets = ()
    exponents: OnSets = ()


class ProductPhase(NamedTuple):
    """constant · ∏ K_S over ``sets``, which equals the sum of ``terms``."""

    constant: sympy.Expr
    sets: Sequence[Names]
    terms: OnSets


def _oscillation(rate: sympy.Expr, phase: ProductPhase, keeps_digits: bool) -> list[Piece]:
    """e^{rate·Z}. To keep digits, each flow is 1 + expm1. The ones then cancel exactly, and not in floating point."""
    exponents = [(names, rate * symbol) for names, symbol in phase.terms if rate]
    if not keeps_digits:
        return [Piece(exponents=exponents)]
    changes = [(names, expm1(sympy.I * tau * symbol)) for names, symbol in exponents]
    return [Piece(factors=chosen) for size in range(len(changes) + 1) for chosen in combinations(changes, size)]


def of_product_phase(function: sympy.Expr, phase: ProductPhase, keeps_digits: bool) -> Iterator[Piece]:
    """The function at Z = iτ·phase."""
    at_zero = value_at_zero(function)
    for term in sympy.Add.make_args(sympy.expand(off_resonance(function))):
        rate = sympy.Add(*(factor.args[0] / Z for factor in term.atoms(sympy.exp)))
        number, power = (term / sympy.exp(rate * Z)).as_coeff_exponent(Z)
        if number.has(Z) or not (rate.is_number and rate.is_real and power.is_Integer and at_zero.is_finite):
            raise NotByFFT(f"{function} of a product of frequencies is no sum of products of multipliers")
        at_zero -= 0 if power else number
        each = KX**power if power >= 0 else (sympy.I * inverse(sympy.I * KX)) ** -power
        for wave in _oscillation(rate, phase, keeps_digits and power < 0):
            factors = [*((names, each) for names in phase.sets), *wave.factors]
            yield Piece(number * (sympy.I * tau * phase.constant) ** power, factors, wave.exponents)
    # What the terms above miss where some K_S is 0, by inclusion and exclusion.
    distinct = list(dict.fromkeys(phase.sets))
    for size in range(1, len(distinct) + 1):
        for chosen in combinations(distinct, size):
            yield Piece((-1) ** (size + 1) * at_zero, [(names, resonant(KX)) for names in chosen])


def of_dominant_part(function: sympy.Expr, edge: Resonance, keeps_digits: bool) -> list[Piece]:
    """A function of z at one integral edge."""
    terms = [(frequency.names, symbol) for frequency, symbol in edge.dominant.items()]
    if function == 1:
        return [Piece()]
    if edge.split.product:
        sets = [edge.frequency(leaves).names for leaves in edge.split.product.factors]
        return list(of_product_phase(function, ProductPhase(edge.split.product.constant, sets, terms), keeps_digits))
    if not terms:
        return [Piece(at_argument(function, sympy.S.Zero))]
    ((names, symbol),) = terms
    return [Piece(factors=[(names, at_argument(function, sympy.I * tau * symbol))])]
