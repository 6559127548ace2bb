"""The linear part of an SPDE: the diffusion −c(−Δ)^(ρ/2), which sets the scaling, and the lower terms."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import sympy

from forests.expressions import AXES, K_SQUARED, is_polynomial
from forests.support import EquationError


class LinearPart(NamedTuple):
    """The symbol −diffusion·|k|^order + Σ coefficient·symbol, over the lower terms."""

    order: Fraction
    diffusion: sympy.Expr
    lower: list[tuple[sympy.Expr, sympy.Expr]]


def _may_be_a_viscosity(coefficient: sympy.Expr) -> bool:
    """A symbol of which SymPy knows no sign, as a plain ν, is taken to be positive."""
    positive = {x: sympy.Dummy(positive=True) for x in coefficient.free_symbols if x.is_positive is None}
    return bool(coefficient.xreplace(positive).is_positive)


def linear_part(symbols: Mapping[sympy.Expr, sympy.Expr], dimension: int) -> LinearPart:
    """Split Σ coefficient·symbols[coefficient] into the diffusion and the lower terms. Coefficients may be symbols."""
    scale, axes = sympy.Dummy(positive=True), [sympy.Dummy(real=True) for _ in range(dimension)]
    square = sympy.Add(*(k**2 for k in axes))
    scaled = {**{name: scale * k for name, k in zip(AXES, axes)}, K_SQUARED: scale**2 * square}
    by_order: dict[sympy.Expr, list[tuple[sympy.Expr, sympy.Expr]]] = {}
    for coefficient, symbol in symbols.items():
        for term in sympy.Add.make_args(sympy.expand(symbol)):
            by_order.setdefault(term.xreplace(scaled).as_coeff_exponent(scale)[1], []).append((coefficient, term))
    order = max(by_order, default=sympy.S.Zero)
    tops = [
        (coefficient, sympy.Add(*(term for factor, term in by_order[order] if factor == coefficient)))
        for coefficient in dict(by_order.get(order, []))
    ]
    ratios = [sympy.simplify(-top.xreplace(scaled) / (scale**2 * square) ** (order / 2)) for _, top in tops]
    diffusion = sympy.Add(*(coefficient * ratio for (coefficient, _), ratio in zip(tops, ratios)))
    lower = [pair for degree, pairs in by_order.items() if degree != order for pair in pairs]
    is_diffusion = (
        order.is_Rational and order > 0 and all(x.is_number for x in ratios) and _may_be_a_viscosity(diffusion)
    )
    if not (is_diffusion and all(is_polynomial(term) for _, term in lower)):
        raise EquationError(
            f"the linear part must start with c·Δu or −c·(−Δ)^s u in all {dimension} dimensions, for a constant c > 0, "
            "and may go on with lower derivatives"
        )
    return LinearPart(Fraction(order.p, order.q), diffusion, lower)


class Diffused(sympy.Symbol):
    """Δu or (-Δ)^(s)u, as one symbol that has LaTeX."""

    @staticmethod
    def of(unknown: sympy.Symbol, order: Fraction) -> sympy.Expr:
        return Diffused(f"Δ{unknown}") if order == 2 else -Diffused(f"(-Δ)^({order / 2}){unknown}")

    def _latex(self, printer: Any) -> str:
        power, _, name = self.name.removeprefix("(-Δ)^(").removeprefix("Δ").rpartition(")")
        operator = rf"(-\Delta)^{{{power}}}" if power else r"\Delta"
        return f"{operator} {printer.doprint(sympy.Symbol(name))}"
