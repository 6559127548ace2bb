"""Bringing a coefficient into a form that can be read, at a bounded cost."""

import math
import random
from collections import Counter
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import sympy

from forests.support import count_work

_WORK_PER_PRODUCT = 50  # Of SymPy expressions.
_MOST_MONOMIAL_PRODUCTS = 600_000  # About a second.
_MOST_TERMS, _MOST_TERMS_TO_FACTOR = 2000, 100


def multiplied_out(*factors: sympy.Expr) -> list[sympy.Expr]:
    """The terms of a product of sums. Equal terms of several products then cancel, which keeps a recursion small."""
    choices = [sympy.Add.make_args(factor) for factor in factors]
    count_work(_WORK_PER_PRODUCT * math.prod(map(len, choices)))
    return [sympy.Mul(*chosen) for chosen in product(*choices)]


def is_a_rational_function(value: sympy.Expr) -> bool:
    return not value.atoms(sympy.Function) and all(power.exp.is_Integer for power in value.atoms(sympy.Pow))


class _Fraction(NamedTuple):
    """A polynomial over a product of irreducible ones."""

    top: Any
    bottom: Counter[Any]


class _TooLarge(Exception):
    """The numerator is not worth its cost, and nobody could read it."""


class _CommonDenominator:
    """Denominators are products of phases. Keeping them in factors spares every greatest common divisor."""

    def __init__(self, value: sympy.Expr) -> None:
        generators = sorted((atom for atom in value.atoms() if not atom.is_Rational), key=sympy.default_sort_key)
        self._ring, *variables = sympy.ring([sympy.Dummy() for _ in generators], sympy.QQ)
        self._generators, self._variables = generators, dict(zip(generators, variables))
        self._products, self.fraction = 0, cache(self._fraction)

    def as_expr(self, polynomial: Any) -> sympy.Expr:
        return polynomial.as_expr(*self._generators)

    def _spend(self, first: Any, second: Any) -> None:
        self._products += len(first) * len(second)
        if self._products > _MOST_MONOMIAL_PRODUCTS or len(first) > _MOST_TERMS:
            raise _TooLarge

    def _times(self, polynomial: Any, *factors: Any) -> Any:
        for factor in factors:
            self._spend(polynomial, factor)
            polynomial = polynomial * factor
        return polynomial

    def _sum(self, terms: list[_Fraction]) -> _Fraction:
        """By halves, so that few numerators are multiplied by many factors."""
        if len(terms) == 1:
            return terms[0]
        halves = self._sum(terms[: len(terms) // 2]), self._sum(terms[len(terms) // 2 :])
        common = halves[0].bottom | halves[1].bottom
        first, second = (self._times(top, *(common - bottom).elements()) for top, bottom in halves)
        return _Fraction(first + second, common)

    def _fraction(self, value: sympy.Expr) -> _Fraction:
        if value.is_Atom:
            return _Fraction(self._ring(value) if value.is_Rational else self._variables[value], Counter())
        if value.is_Add:
            return self._sum(list(map(self.fraction, value.args)))
        if value.is_Mul or value.exp > 0:
            factors = value.args if value.is_Mul else [value.base] * int(value.exp)
            tops, bottoms = zip(*map(self.fraction, factors))
            return _Fraction(self._times(*tops), sum(bottoms, Counter()))
        (top, bottom), power = self.fraction(value.base), -int(value.exp)
        number, factors = (
            top.factor_list() if len(top) <= _MOST_TERMS_TO_FACTOR else (self._ring.domain.one, [(top, 1)])
        )
        return _Fraction(
            self._times(self._ring(number**-power), *list(bottom.elements()) * power),
            Counter({factor: times * power for factor, times in factors}),
        )

    def cancelled(self, fraction: _Fraction) -> _Fraction:
        top, left = fraction.top, Counter[Any]()
        for factor in fraction.bottom.elements():
            if self._might_divide(factor, top):
                self._spend(top, top)  # SymPy searches the rest for its leading term at each step.
                quotient, remainder = top.div(factor)
                if not remainder:
                    top = quotient
                    continue
            left[factor] += 1
        return _Fraction(top, left)

    def _might_divide(self, factor: Any, top: Any) -> bool:
        """A factor that divides the numerator also divides it at any integers, once both have whole coefficients."""
        self._spend(top, self._generators)
        point = _seeded_integers(len(self._generators))
        divisor, multiple = (polynomial.primitive()[1](*point) for polynomial in (factor, top))
        return not divisor or (multiple / divisor).denominator == 1


def _seeded_integers(count: int) -> list[int]:
    choose = random.Random(0).randint
    return [choose(-(10**12), 10**12) for _ in range(count)]


def as_one_fraction(value: sympy.Expr) -> sympy.Expr:
    """A rational function in factors. One with a huge numerator stays the sum that it is, unless it vanishes."""
    fractions = _CommonDenominator(value)
    try:
        top, bottom = fractions.cancelled(fractions.fraction(value))
    except _TooLarge:
        symbols = sorted(value.free_symbols, key=sympy.default_sort_key)
        point = dict(zip(symbols, map(sympy.Integer, _seeded_integers(len(symbols)))))
        return sympy.S.Zero if sympy.expand(value.xreplace(point)) == 0 else value
    numerator = fractions.as_expr(top)
    quotient = numerator / sympy.Mul(*map(fractions.as_expr, bottom.elements()))
    return sympy.factor(quotient) if len(top) <= _MOST_TERMS_TO_FACTOR else quotient
