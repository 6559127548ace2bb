"""Fourier symbols: functions of the components of a frequency and of its squared length.

All their parts are real, so conjugation is i → −i. A negative power is 0 where its base is, as for ∂⁻¹ on the mean.
"""

from collections.abc import Iterable
from functools import lru_cache

import sympy

KX, KY, KZ, K_SQUARED = WAVE_VARIABLES = sympy.symbols("k_x k_y k_z k_squared")
AXES = (KX, KY, KZ)
Powers = tuple[int, int, int, int]


@lru_cache(maxsize=1024)
def terms_of(symbol: sympy.Expr) -> tuple[tuple[Powers, sympy.Expr], ...]:
    """The powers of the wave variables with their coefficients, highest degree first."""
    terms = [term for term in sympy.Poly(symbol, *WAVE_VARIABLES).terms() if term[1] != 0]
    return tuple(sorted(terms, key=lambda term: -term_degree(term[0])))


def polynomial_of(terms: Iterable[tuple[Powers, sympy.Expr]]) -> sympy.Expr:
    return sympy.expand(sympy.Add(*(c * sympy.prod(map(pow, WAVE_VARIABLES, powers)) for powers, c in terms)))


def term_degree(powers: Powers) -> int:
    return sum(powers) + powers[-1]


def symbol_degree(symbol: sympy.Expr) -> int:
    return max((term_degree(powers) for powers, _ in terms_of(symbol)), default=0)


def top_part(symbol: sympy.Expr) -> sympy.Expr:
    top = symbol_degree(symbol)
    return polynomial_of(term for term in terms_of(symbol) if term_degree(term[0]) == top)


def reflected(symbol: sympy.Expr) -> sympy.Expr:
    """k ↦ symbol(−k)."""
    return symbol.xreplace({axis: -axis for axis in AXES})


def conjugated(symbol: sympy.Expr) -> sympy.Expr:
    """The symbol of the conjugate operator, k ↦ conj(symbol(−k)), for real variables and coefficients a + ib."""
    return reflected(symbol).xreplace({sympy.I: -sympy.I})


def derivative_terms(symbol: sympy.Expr) -> list[tuple[Powers, sympy.Expr]]:
    """The same operator as powers of ∂x, ∂y, ∂z and Δ, since k = −i∂."""
    return [(powers, sympy.expand(c * (-sympy.I) ** term_degree(powers))) for powers, c in terms_of(symbol)]


def is_polynomial(symbol: sympy.Expr) -> bool:
    return bool(symbol.is_polynomial(*symbol.free_symbols))


def has_jumps(symbol: sympy.Expr) -> bool:
    """Whether its value where a frequency vanishes may not be the limit of those nearby."""
    poles = (x for x in symbol.atoms(sympy.Pow) if x.exp.is_negative and x.free_symbols and not is_positive(x.base))
    return symbol.has(sympy.sign, sympy.KroneckerDelta) or any(True for _ in poles)


def is_positive(symbol: sympy.Expr) -> bool:
    """Whether SymPy can tell that it is, at every frequency."""
    real = {**{axis: sympy.Dummy(real=True) for axis in AXES}, K_SQUARED: sympy.Dummy(nonnegative=True)}
    return bool(symbol.xreplace(real).is_positive)


def real_part(symbol: sympy.Expr) -> sympy.Expr:
    return sympy.expand((symbol + symbol.xreplace({sympy.I: -sympy.I})) / 2)


def at_the_origin(symbol: sympy.Expr) -> sympy.Expr:
    from ._limits import exact_limit, singular_parts  # Limits are found with the arithmetics, which need this module.

    if singular_parts(symbol) and (limit := exact_limit(symbol, [sympy.S.Zero] * len(WAVE_VARIABLES))) is not None:
        return limit
    origin = dict.fromkeys(symbol.free_symbols, sympy.S.Zero)
    poles = [x for x in symbol.atoms(sympy.Pow) if x.exp.is_negative and at_the_origin(x.base) == 0]
    return symbol.xreplace({**origin, **dict.fromkeys(poles, sympy.S.Zero)})
