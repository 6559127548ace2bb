"""Which functions of the frequencies are defined in pieces. A test for zero by sampling must visit each piece."""

import sympy

from forests.expressions import PIECEWISE_FUNCTIONS, is_polynomial, is_positive, radicands

from ._formula import Formula
from ._table import leaf_variables


def has_kinks_off_the_axes(symbol: sympy.Expr) -> bool:
    """Whether it may change its form where no component of k is zero, as |4 − k²| does."""
    return any(is_polynomial(base) and not is_positive(base + sympy.Dummy(positive=True)) for base in radicands(symbol))


def depends_on_signs(formula: Formula) -> bool:
    """Whether a symbol or a coefficient may be another function for each pattern of signs, as |k| is."""
    symbols = formula.equation.system.symbols
    if any(not symbol.is_rational_function(*symbol.free_symbols) for symbol in symbols):
        return True
    return any(leaf_variables(b) and (b.has(*PIECEWISE_FUNCTIONS) or radicands(b)) for _, b in formula.entries)
