"""An expression as a SymPy formula in the unknowns and their derivatives, which count as independent variables."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import sympy
from sympy.core.function import AppliedUndef

from forests.support import EquationError, count_work

from ._expression import ARGUMENTS, D_T, Composite, Expression, Field, Product
from ._names import sympy_name
from ._product_rule import derivative_along
from ._special import gradient_of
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
        if self._jets.setdefault(symbol, jet) != jet:
            raise EquationError(f"{symbol} would stand for both an unknown and a derivative; rename the unknown")
        return symbol

    def inside(self, formula: sympy.Expr) -> list[Jet]:
        return sorted(self._jets[symbol] for symbol in formula.free_symbols if symbol in self._jets)

    def partial_derivative(self, formula: sympy.Expr, jet: Jet) -> sympy.Expr:
        variable = self.symbol(jet)
        return derivative_along(formula, lambda symbol: int(symbol == variable))

    def _raised(self, axis: int, symbol: sympy.Symbol) -> sympy.Expr | int:
        if (jet := self._jets.get(symbol)) is None:
            return 0
        count_work(len(jet.directions))
        return self.symbol(Jet(jet.unknown, tuple(sorted((*jet.directions, axis)))))

    def total_derivative(self, formula: sympy.Expr, directions: Iterable[int]) -> sympy.Expr:
        """By the chain rule."""
        for axis in directions:
            formula = derivative_along(formula, partial(self._raised, axis))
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

    def _of_composite(self, composite: Composite) -> sympy.Expr:
        values = dict(zip(ARGUMENTS, (self.formula(Expression(terms)) for terms in composite.arguments)))
        formula = composite.formula
        if formula.has(sympy.Abs):
            raise EquationError("the nonlinearity must be smooth, and |…| is not unless its power is even")
        if not isinstance(formula, AppliedUndef):
            return formula.subs(values) if isinstance(formula, sympy.Derivative) else formula.xreplace(values)
        arguments: list[sympy.Expr] = []
        for place, value in zip(formula.args, values.values()):
            gradient = (self.total_derivative(value, [axis]) for axis in range(1, len(self._axis_names)))
            arguments += gradient if isinstance(place, gradient_of) else [value]
        return formula.func(*arguments)

    def _of_field(self, field: Field) -> sympy.Expr:
        if field.formula is not None:
            raise EquationError(f"the equation holds {field.formula}, but it may not depend on the coordinates")
        if field.composite is not None:
            value = self._of_composite(field.composite)
        else:
            value = self._constants[field.name] if field.name in self._constants else self.symbol(Jet(field.name))
        return value.xreplace({sympy.I: -sympy.I}) if field.conjugate else value

    def _of_product(self, factors: Product) -> sympy.Expr:
        values = []
        for (symbol, operand), power in factors:
            inner = self._of_field(operand) if isinstance(operand, Field) else self._of_product(operand)
            values.append((inner if symbol == 1 else self._under(symbol, inner)) ** power)
        return sympy.Mul(*values)

    def formula(self, expression: Expression) -> sympy.Expr:
        """All symbols and undefined functions are taken to be real, so conjugation is i → −i."""
        return sympy.expand(sympy.Add(*(c * self._of_product(factors) for factors, c in expression.terms.items())))
