"""An expression as a SymPy formula in the unknowns and their derivatives, which count as independent variables."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import sympy

from forests.support import EquationError

from ._expression import ARGUMENTS, D_T, Expression, Field, Product
from ._names import sympy_name
from ._symbols import AXES, K_SQUARED, is_polynomial


class Jet(NamedTuple):
    """A derivative of an unknown. ``directions`` has its sorted axes, with time as axis 0."""

    unknown: str
    directions: tuple[int, ...] = ()


class Jets:
    """The variables u, u_x, u_xx, … in one dimension of space or more. ``constants`` have no derivatives."""

    def __init__(self, axis_names: Sequence[str], constants: Mapping[str, sympy.Expr]) -> None:
        self._axis_names, self._constants = axis_names, constants
        self._jets: dict[sympy.Symbol, Jet] = {}

    def symbol(self, jet: Jet) -> sympy.Symbol:
        letters = "".join(self._axis_names[axis] for axis in jet.directions)
        symbol = sympy.Symbol(sympy_name(f"{jet.unknown}_{letters}" if letters else jet.unknown))
        self._jets[symbol] = jet
        return symbol

    def inside(self, formula: sympy.Expr) -> list[Jet]:
        return sorted(self._jets[symbol] for symbol in formula.free_symbols if symbol in self._jets)

    def total_derivative(self, formula: sympy.Expr, directions: Iterable[int]) -> sympy.Expr:
        """By the chain rule."""
        for axis in directions:
            higher = {jet: Jet(jet.unknown, tuple(sorted((*jet.directions, axis)))) for jet in self.inside(formula)}
            formula = sympy.Add(*(formula.diff(self.symbol(jet)) * self.symbol(new) for jet, new in higher.items()))
        return formula

    def _under(self, symbol: sympy.Expr, formula: sympy.Expr) -> sympy.Expr:
        if not is_polynomial(symbol):
            raise EquationError("only derivatives may act in the nonlinearity; a fractional power acts on u alone")
        space, total = range(1, len(self._axis_names)), sympy.S.Zero
        for (*orders, laplacians), c in sympy.Poly(symbol, D_T, *AXES, K_SQUARED).terms():
            directions = [axis for axis, order in enumerate(orders) for _ in range(order)]
            if max(directions, default=0) > len(space):
                raise EquationError(f"the equation has a derivative along axis {max(directions)}, past its dimension")
            part = self.total_derivative(formula, directions) * (-sympy.I) ** sum(orders[1:])
            for _ in range(laplacians):
                part = -sympy.Add(*(self.total_derivative(part, (axis, axis)) for axis in space))
            total += c * part
        return total

    def _of_field(self, field: Field) -> sympy.Expr:
        if field.formula is not None:
            raise EquationError(f"the equation holds {field.formula}, but it may not depend on the coordinates")
        if field.composite is not None:
            arguments = (self.formula(Expression(terms)) for terms in field.composite.arguments)
            if field.composite.formula.has(sympy.Abs):
                raise EquationError("the nonlinearity must be smooth, and |…| is not unless its power is even")
            return field.composite.formula.xreplace(dict(zip(ARGUMENTS, arguments)))
        return self._constants[field.name] if field.name in self._constants else self.symbol(Jet(field.name))

    def _of_product(self, factors: Product) -> sympy.Expr:
        values = []
        for (symbol, operand), power in factors:
            inner = self._of_field(operand) if isinstance(operand, Field) else self._of_product(operand)
            values.append((inner if symbol == 1 else self._under(symbol, inner)) ** power)
        return sympy.Mul(*values)

    def formula(self, expression: Expression) -> sympy.Expr:
        """The unknowns are taken to be real, so a conjugate changes nothing."""
        return sympy.expand(sympy.Add(*(c * self._of_product(factors) for factors, c in expression.terms.items())))
