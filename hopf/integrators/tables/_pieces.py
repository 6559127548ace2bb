"""Which functions of the frequencies are defined in pieces. A test for zero by sampling must visit each piece."""

from functools import lru_cache
from itertools import product

import sympy

from forests.expressions import AXES, K_SQUARED, PIECEWISE_FUNCTIONS, is_polynomial, is_positive, radicands

from ._formula import Formula
from ._table import leaf_variables


def has_kinks_off_the_axes(symbol: sympy.Expr) -> bool:
    """Whether a symbol may change its form where no component of k is zero, as |4 − k²| does."""
    return any(is_polynomial(base) and not is_positive(base + sympy.Dummy(positive=True)) for base in radicands(symbol))


@lru_cache(maxsize=256)
def modes_at_kinks(symbol: sympy.Expr) -> list[int]:
    """The positive integers at and beside each kink of a symbol along an axis: the places where its form changes."""
    k, sizes = sympy.Dummy(positive=True), set()
    for axis, sign in product(AXES, (1, -1)):
        along = {**dict.fromkeys(AXES, sympy.S.Zero), axis: sign * k, K_SQUARED: k**2}
        for inside in (base.xreplace(along) for base in radicands(symbol)):
            if inside.has(k) and inside.is_polynomial(k) and (polynomial := sympy.Poly(inside, k)).domain.is_Exact:
                roots = sympy.Poly(polynomial.sqf_part().as_expr().evalf(30), k).nroots(maxsteps=500)
                sizes |= {round(root) + step for root in roots if root.is_real and root > 0 for step in (-1, 0, 1)}
    return sorted(int(size) for size in sizes if size > 0)


def depends_on_signs(formula: Formula) -> bool:
    """Whether a symbol or a coefficient may be another function for each pattern of signs, as |k| is."""
    symbols = formula.equation.system.symbols
    if any(not symbol.is_rational_function(*symbol.free_symbols) for symbol in symbols):
        return True
    return any(leaf_variables(b) and (b.has(*PIECEWISE_FUNCTIONS) or radicands(b)) for _, b in formula.entries)
