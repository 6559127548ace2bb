"""Polynomials in u, ū and their derivatives. Leibniz's rule gives each a single form, however it was written."""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple

import sympy

from forests.expressions import WAVE_VARIABLES, Expression, Field, Product, canonical, check_expansion
from forests.support import check_limit, multichoose

# "w" stands for all dimensions after the third, which tells the Laplacian from ∂x² + ∂y² + ∂z².
DIRECTIONS = "xyzw"
UNDIFFERENTIATED = (0,) * len(DIRECTIONS)


class Derivative(NamedTuple):
    """u or ū, with the number of its derivatives in each direction."""

    conjugate: bool
    orders: tuple[int, ...] = UNDIFFERENTIATED


class DifferentialPolynomial:
    def __init__(self, terms: Iterable[tuple[Iterable[Derivative], sympy.Expr]] = ()) -> None:
        parts: dict[tuple[Derivative, ...], list[sympy.Expr]] = {}
        for factors, coefficient in terms:
            parts.setdefault(tuple(sorted(factors)), []).append(coefficient)
        self.terms = {factors: c for factors in sorted(parts) if (c := canonical(sympy.Add(*parts[factors]))) != 0}
        for factors in self.terms:
            check_limit("exponent", sum(sum(factor.orders) for factor in factors), "order of the derivatives")

    @staticmethod
    def monomial(plain: int, conjugate: int) -> DifferentialPolynomial:
        return DifferentialPolynomial([([Derivative(False)] * plain + [Derivative(True)] * conjugate, sympy.S.One)])

    @staticmethod
    def sum(parts: Iterable[DifferentialPolynomial]) -> DifferentialPolynomial:
        return DifferentialPolynomial(term for part in parts for term in part.terms.items())

    def scaled(self, factor: sympy.Expr) -> DifferentialPolynomial:
        return DifferentialPolynomial((factors, c * factor) for factors, c in self.terms.items())

    def __mul__(self, other: DifferentialPolynomial) -> DifferentialPolynomial:
        check_expansion(len(self.terms) * len(other.terms))
        return DifferentialPolynomial((f + g, c * d) for f, c in self.terms.items() for g, d in other.terms.items())

    def derivative(self, directions: str) -> DifferentialPolynomial:
        """Leibniz's rule, once for each letter."""
        result = self
        for axis in map(DIRECTIONS.index, directions):
            check_expansion(sum(map(len, result.terms)))
            terms = []
            for factors, c in result.terms.items():
                for factor, copies in Counter(factors).items():
                    others = list(factors)
                    others.remove(factor)
                    orders = tuple(n + (i == axis) for i, n in enumerate(factor.orders))
                    terms.append(([*others, factor._replace(orders=orders)], c * copies))
            result = DifferentialPolynomial(terms)
        return result

    def under(self, symbol: sympy.Expr) -> DifferentialPolynomial:
        """The differential operator with this symbol, applied to the polynomial."""
        degree = _degree_bound(symbol)
        check_limit("exponent", degree, "order of the derivatives")
        check_expansion(multichoose(len(symbol.free_symbols) + 1, degree) if symbol.has(sympy.Add) else 1)
        parts = []
        for (x, y, z, laplacians), c in sympy.Poly(symbol, *WAVE_VARIABLES).terms():
            part = self.derivative("x" * x + "y" * y + "z" * z)
            for _ in range(laplacians):
                part = DifferentialPolynomial.sum(part.derivative(2 * direction) for direction in DIRECTIONS)
            parts.append(part.scaled(c * (-sympy.I) ** (x + y + z + 2 * laplacians)))
        return DifferentialPolynomial.sum(parts)


def _degree_bound(symbol: sympy.Expr) -> int:
    """Found without expanding, which is the work that it is to limit."""
    if symbol.is_number or symbol.is_Symbol:
        return len(symbol.free_symbols)
    if symbol.is_Pow:
        return int(symbol.exp) * _degree_bound(symbol.base)
    return (sum if symbol.is_Mul else max)(map(_degree_bound, symbol.args))


def expanded(expression: Expression) -> DifferentialPolynomial:
    return DifferentialPolynomial.sum(_of_product(factors).scaled(c) for factors, c in expression.terms.items())


def _of_product(factors: Product) -> DifferentialPolynomial:
    total = DifferentialPolynomial.monomial(0, 0)
    for (symbol, operand), power in factors:
        if isinstance(operand, Field):
            inner = DifferentialPolynomial([([Derivative(operand.conjugate)], sympy.S.One)])
        else:
            inner = _of_product(operand)
        total = reduce(operator.mul, [inner.under(symbol)] * power, total)
    return total
