"""The values in an equation, and their sums and products: functions, gradients, and linear operators on them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import sympy

from forests.support import EquationError

from ._expression import Expression
from ._symbols import K_SQUARED

NABLA = sympy.Symbol("∇")
_ONE = Expression.constant(1)
_IS_A_VECTOR = "an odd power of ∇ is a vector; name a direction, as in ∂_x, or take ∇·(…) or |…|^2"


@dataclass(frozen=True)
class Gradient:
    """The vector Σ a·∇f, by its pairs (a, f). Leibniz's rule writes its products with Δ alone, in any dimension."""

    pairs: tuple[tuple[Expression, Expression], ...]

    def times(self, factor: Expression) -> Gradient:
        return Gradient(tuple((factor * a, f) for a, f in self.pairs))

    def conjugate(self) -> Gradient:
        return Gradient(tuple((a.conjugate(), f.conjugate()) for a, f in self.pairs))

    def dot(self, other: Gradient) -> Expression:
        return sum((a * b * _dot_product(f, g) for a, f in self.pairs for b, g in other.pairs), Expression())

    def divergence(self) -> Expression:
        return sum((a * _laplacian(f) + _dot_product(a, f) for a, f in self.pairs), Expression())


def _laplacian(f: Expression) -> Expression:
    return f.under(-K_SQUARED)


def _dot_product(f: Expression, g: Expression) -> Expression:
    """∇f·∇g = (Δ(fg) − fΔg − gΔf)/2"""
    return (_laplacian(f * g) - f * _laplacian(g) - g * _laplacian(f)).scaled(sympy.S.Half)


@dataclass(frozen=True)
class Multiplier:
    """An operator with constant coefficients, such as i∂_t + Δ."""

    symbol: sympy.Expr

    def __call__(self, operand: Any) -> Any:
        even = self._scalar(self.symbol)
        if even is not None and isinstance(operand, Expression):
            return operand.under(even)
        odd = self._scalar(self.symbol / NABLA)
        if odd is None:
            raise EquationError(_IS_A_VECTOR)
        return (
            operand.divergence().under(odd)
            if isinstance(operand, Gradient)
            else Gradient(((_ONE, operand.under(odd)),))
        )

    @staticmethod
    def _scalar(symbol: sympy.Expr) -> sympy.Expr | None:
        symbol = symbol.subs(NABLA**2, -K_SQUARED) if symbol.has(NABLA) else symbol
        return None if symbol.has(NABLA) else symbol


Operator = Callable[[Any], Any]
Value = Expression | Gradient | Operator


def is_vector(value: object) -> bool:
    if isinstance(value, Multiplier):
        return value.symbol.subs(NABLA**2, -K_SQUARED).has(NABLA)
    return isinstance(value, Gradient)


def _symbol_of(value: Value) -> sympy.Expr | None:
    """The symbol of a constant or of an operator with constant coefficients."""
    if isinstance(value, Expression):
        return value.number
    return value.symbol if isinstance(value, Multiplier) else None


def added(values: Sequence[Value]) -> Value:
    """In a sum with an operator, a function stands for multiplication by it."""
    functions = [value for value in values if isinstance(value, Expression)]
    if len(functions) == len(values):
        return Expression(term for function in functions for term in function.terms.items())
    if vectors := [value for value in values if isinstance(value, Gradient)]:
        if len(vectors) < len(values):
            raise EquationError(_IS_A_VECTOR)
        return Gradient(tuple(pair for vector in vectors for pair in vector.pairs))
    symbols = [_symbol_of(value) for value in values]
    if None not in symbols:
        return Multiplier(sympy.Add(*symbols))
    return lambda operand: added([composed(value, operand) for value in values])


def composed(left: Value, right: Value) -> Value:
    """The product of functions, an operator applied to a function, or one operator after another."""
    if isinstance(left, Expression | Gradient) and isinstance(right, Expression | Gradient):
        if isinstance(left, Expression):
            return left * right if isinstance(right, Expression) else right.times(left)
        return left.times(right) if isinstance(right, Expression) else left.dot(right)
    first, second = _symbol_of(left), _symbol_of(right)
    if first is not None and second is not None:
        return Multiplier(first * second)  # So ∂_x ½ waits for a function, and does not make it zero.
    if callable(left) and isinstance(right, Expression | Gradient) and second is None:
        return left(right)
    return lambda operand: composed(left, composed(right, operand))


def as_function(value: Value) -> Expression:
    if isinstance(value, Gradient):
        raise EquationError(_IS_A_VECTOR)
    if not isinstance(value, Expression):
        raise EquationError("an operator acts on nothing, or on a constant alone; write the unknown after it")
    return value
