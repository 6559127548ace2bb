"""Which functions of the frequencies are defined in pieces. A test for zero by sampling must visit each piece."""

import sympy

from forests.expressions import is_polynomial, is_positive

from ._formula import Formula
from ._table import leaf_variables

_IN_PIECES = (sympy.Abs, sympy.sign, sympy.Max, sympy.Min, sympy.Heaviside, sympy.Piecewise)


def _radicands(expression: sympy.Expr) -> list[sympy.Expr]:
    return [power.base for power in expression.atoms(sympy.Pow) if power.free_symbols and not power.exp.is_Integer]


def has_kinks_off_the_axes(symbol: sympy.Expr) -> bool:
    """Whether it may change its form where no component of k is zero, as |4 − k²| does."""
    return any(
        is_polynomial(base) and not is_positive(base + sympy.Dummy(positive=True)) for base in _radicands(symbol)
    )


def depends_on_signs(formula: Formula) -> bool:
    """Whether a symbol or a coefficient may be another function for each pattern of signs, as |k| is."""
    symbols = formula.equation.system.symbols
    if any(not symbol.is_rational_function(*symbol.free_symbols) for symbol in symbols):
        return True
    return any(leaf_variables(b) and (b.has(*_IN_PIECES) or _radicands(b)) for _, b in formula.entries)
