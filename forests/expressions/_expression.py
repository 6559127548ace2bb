"""Polynomials in the unknowns and in given functions, with Fourier multipliers on their factors."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from typing import NamedTuple

import sympy
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.hyperbolic import HyperbolicFunction

from forests.support import EquationError, check_limit

from ._constants import Number, canonical
from ._special import given_symbol
from ._symbols import WAVE_VARIABLES, at_the_origin, conjugated, is_polynomial

D_T = sympy.Symbol("∂_t")  # In a symbol, the derivative in time.
COORDINATES = {letter: sympy.Symbol(letter, real=True) for letter in "txyz"}
RADIUS = sympy.Symbol("|𝐱|", nonnegative=True)  # The distance from the origin, in any dimension.
ARGUMENTS = sympy.symbols("#:16")
_COST_OF_A_TERM = 100
_COST_OF_PARTS = 160


class Composite(NamedTuple):
    """A formula in the ``ARGUMENTS``, with the terms of the expression that each stands for, as for sin(u + u_x)."""

    formula: sympy.Expr
    arguments: tuple[frozenset[tuple[Product, sympy.Expr]], ...]


class Field(NamedTuple):
    """An unknown by its name, a given function of space by its formula, or a function of other expressions."""

    name: str
    conjugate: bool = False
    formula: sympy.Expr | None = None
    composite: Composite | None = None

    def conjugated(self) -> Field:
        if self.formula is None:
            return self._replace(conjugate=not self.conjugate)
        return self._replace(formula=sympy.conjugate(self.formula))


class Factor(NamedTuple):
    """A Fourier multiplier applied to a field, or to a product of other factors."""

    symbol: sympy.Expr
    operand: Field | Product


Product = frozenset[tuple[Factor, int]]  # Factors with their powers.
_NO_FACTORS: Product = frozenset()


def check_expansion(terms: int) -> None:
    check_limit("terms", _COST_OF_A_TERM * terms, "estimated work to expand the equation")


@contextmanager
def bounded_nesting() -> Iterator[None]:
    """SymPy recurses through a formula, so Python's stack bounds its depth."""
    try:
        yield
    except RecursionError:
        raise EquationError("the operators and functions in the equation are nested too deeply") from None


def _degree(product: Product) -> int:
    return sum(power * (1 if isinstance(f.operand, Field) else _degree(f.operand)) for f, power in product)


def _conjugate(product: Product) -> Product:
    def of_factor(factor: Factor) -> Factor:
        symbol, operand = factor
        other = operand.conjugated() if isinstance(operand, Field) else _conjugate(operand)
        return Factor(conjugated(symbol), other)

    return frozenset((of_factor(factor), power) for factor, power in product)


def split_off_formula(factors: Product) -> tuple[sympy.Expr, Product]:
    """The product of the given functions that stand as they are, and the other factors."""
    given = {
        (f, n): f.operand.formula**n
        for f, n in factors
        if isinstance(f.operand, Field) and f.operand.formula is not None and f.symbol == 1
    }
    return sympy.Mul(*given.values()), factors.difference(given)


def _differentiated(formula: sympy.Expr, symbol: sympy.Expr) -> sympy.Expr:
    """A formula such as x² need not be periodic, so its derivatives are not taken by FFTs."""
    if formula.has(RADIUS) and symbol.free_symbols:
        raise EquationError(f"write out the derivative of {formula}, which depends on the dimension")
    if not is_polynomial(symbol):
        raise EquationError(f"only derivatives apply to {formula}; give the result as a function, such as V(x)")
    t, *space = COORDINATES.values()
    total = sympy.S.Zero
    for (in_time, *orders, laplacians), c in sympy.Poly(symbol, D_T, *WAVE_VARIABLES).terms():
        part = formula.diff((t, in_time), *zip(space, orders)) * (-sympy.I) ** sum(orders)
        for _ in range(laplacians):
            part = -sum(part.diff(x, 2) for x in space)
        total += c * part
    return total


def _factors_in(factors: Product) -> Iterator[Factor]:
    for factor, _ in factors:
        yield factor
        if not isinstance(factor.operand, Field):
            yield from _factors_in(factor.operand)
        elif factor.operand.composite is not None:
            for inside, _ in chain.from_iterable(factor.operand.composite.arguments):
                yield from _factors_in(inside)


def _fields_in(products: Iterable[Product]) -> Iterator[Field]:
    """The fields that stand outside all functions."""
    for (_, operand), _ in chain.from_iterable(products):
        yield from [operand] if isinstance(operand, Field) else _fields_in([operand])


def _growth(field: Field) -> int:
    """The factor by which SymPy's formula for a field grows when it is split into real and imaginary parts."""
    if field.composite is None:
        return 1
    inside = _fields_in(factors for terms in field.composite.arguments for factors, _ in terms)
    return (4 if field.composite.formula.has(HyperbolicFunction) else 2) * max(map(_growth, inside), default=1)


def _check_hyperbolic_functions(arguments: Iterable[Expression]) -> None:
    """To apply any function to a hyperbolic one, SymPy writes out the hyperbolic one's real and imaginary parts."""
    for field in (field for argument in arguments for field in _fields_in(argument.terms)):
        if field.composite is not None and field.composite.formula.has(HyperbolicFunction):
            check_limit("terms", _COST_OF_PARTS * _growth(field), "estimated work on nested hyperbolic functions")


def sort_key(item: tuple[Factor, int]) -> str:
    """For a factor with its power. The order of a set would change from one process to the next."""
    (symbol, operand), power = item
    key = f"{operand[:3] if isinstance(operand, Field) else sorted(map(sort_key, operand))} {symbol} {power}"
    check_limit("text", len(key), "characters of a nested term, with its powers written out")
    return re.sub(r"\\+", r"\\", key)  # Quoting the inner keys would double their backslashes at each depth.


class Expression:
    """A sum of products of factors, with constant coefficients."""

    def __init__(self, terms: Iterable[tuple[Product, sympy.Expr]] = ()) -> None:
        parts: dict[Product, list[sympy.Expr]] = {}
        for factors, coefficient in terms:
            parts.setdefault(factors, []).append(coefficient)
        self.terms = {factors: c for factors, each in parts.items() if (c := canonical(sympy.Add(*each))) != 0}
        for factors in self.terms:
            check_limit("exponent", _degree(factors), "degree of the nonlinearity")

    @staticmethod
    def constant(value: Number) -> Expression:
        return Expression([(_NO_FACTORS, sympy.S(value))])

    @staticmethod
    def of_field(field: Field) -> Expression:
        return Expression([(frozenset([(Factor(sympy.S.One, field), 1)]), sympy.S.One)])

    @property
    def number(self) -> sympy.Expr | None:
        """Its value, if it is a constant."""
        return None if any(self.terms) else self.terms.get(_NO_FACTORS, sympy.S.Zero)

    @staticmethod
    def of_formula(formula: sympy.Expr) -> Expression:
        return Expression.constant(formula) if formula.is_number else Expression.of_field(Field("", formula=formula))

    @staticmethod
    def of_function(formula: sympy.Expr, *arguments: Expression) -> Expression:
        """The formula, with these expressions for the ``ARGUMENTS``. Its name only fixes the order of factors."""
        _check_hyperbolic_functions(arguments)
        keys = [
            sorted((sorted(map(sort_key, factors)), str(c)) for factors, c in own.terms.items()) for own in arguments
        ]
        composite = Composite(formula, tuple(frozenset(own.terms.items()) for own in arguments))
        return Expression.of_field(Field(f"{formula} {keys}", composite=composite))

    @property
    def formula(self) -> sympy.Expr | None:
        """Its value, if that is a given function of space."""
        parts = [split_off_formula(factors) for factors in self.terms]
        if any(rest for _, rest in parts):
            return None
        return sympy.Add(*(c * formula for c, (formula, _) in zip(self.terms.values(), parts)))

    @property
    def factors(self) -> list[Factor]:
        """All of them, however deeply they are nested."""
        return [factor for factors in self.terms for factor in _factors_in(factors)]

    @property
    def is_linear(self) -> bool:
        """Whether no term has more than one unknown, or a function of one. Given functions do not count."""
        fields = (factor.operand for factor in self.factors if isinstance(factor.operand, Field))
        is_polynomial_in_fields = all(field.composite is None for field in fields)
        return is_polynomial_in_fields and all(_degree(split_off_formula(factors)[1]) <= 1 for factors in self.terms)

    def __add__(self, other: Expression) -> Expression:
        return Expression([*self.terms.items(), *other.terms.items()])

    def __sub__(self, other: Expression) -> Expression:
        return self + other.scaled(-1)

    def scaled(self, number: Number) -> Expression:
        return Expression((factors, number * c) for factors, c in self.terms.items())

    def __mul__(self, other: Expression) -> Expression:
        check_expansion(len(self.terms) * len(other.terms))
        return Expression(
            (frozenset((Counter(dict(first)) + Counter(dict(second))).items()), c * d)
            for first, c in self.terms.items()
            for second, d in other.terms.items()
        )

    def conjugate(self) -> Expression:
        return Expression((_conjugate(factors), conjugated(c)) for factors, c in self.terms.items())

    def under(self, symbol: sympy.Expr) -> Expression:
        """The Fourier multiplier with this symbol, applied to the expression."""
        formula = self.formula
        if formula is not None and not formula.is_number and not formula.has(AppliedUndef):
            return Expression.of_formula(_differentiated(formula, symbol))
        number, symbol = symbol.as_independent(D_T, *WAVE_VARIABLES, as_Add=False)
        terms = []
        for factors, c in self.terms.items():
            if not factors and symbol.has(given_symbol):
                raise EquationError(f"{symbol} acts on a constant; write the unknown after it")
            if not factors:
                terms.append((factors, c * number * at_the_origin(symbol)))
                continue
            (first, power), *others = factors
            if symbol == 1:
                image = factors
            elif power == 1 and not others:
                image = frozenset([(Factor(symbol * first.symbol, first.operand), 1)])
            else:
                image = frozenset([(Factor(symbol, factors), 1)])
            terms.append((image, c * number))
        return Expression(terms)
