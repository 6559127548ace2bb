"""Laurent series in τ as an arithmetic, with coefficients in a ``NumberField``."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import sympy

from forests import SchemeError
from forests.expressions import DIGITS, Arithmetic
from hopf.integrators.integrals import Z, divided_exp

from ._numbers import NumberField


class Series:
    """Σ terms[n]·τⁿ + O(τ^known). A polynomial is known to infinity."""

    def __init__(self, ring: SeriesRing, terms: Iterable[tuple[int, Any]], known: float = math.inf) -> None:
        parts = defaultdict(list)
        for power, c in terms:
            if power < known:
                parts[power].append(c)
        self.ring, self.known = ring, known
        self.terms = {power: c for power, own in parts.items() if (c := ring.field.sum(*own))}

    @property
    def lowest(self) -> float:
        return min(self.terms, default=self.known)

    def _like(self, other: Any) -> Series:
        return other if isinstance(other, Series) else self.ring.number(other)

    def __add__(self, other: Any) -> Series:
        return self.ring.sum(self, self._like(other))

    def __mul__(self, other: Any) -> Series:
        other = self._like(other)
        known = min(self.known + other.lowest, other.known + self.lowest)
        pairs = ((p + q, c, d) for p, c in self.terms.items() for q, d in other.terms.items())
        return Series(self.ring, ((power, c * d) for power, c, d in pairs if power < known), known)

    __radd__, __rmul__ = __add__, __mul__

    def __pow__(self, exponent: Series | int) -> Series:
        if isinstance(exponent, Series):
            return self.ring.function(sympy.Pow)(self, exponent)
        if exponent >= 0:
            return math.prod([self] * exponent, start=self.ring.number(1))
        if not self.terms:
            raise SchemeError("a coefficient divides by zero at some frequencies")
        inverse = Series(self.ring, [(-int(self.lowest), 1 / self.terms[int(self.lowest)])])
        return (inverse * self.ring.composed(1 / (1 + Z), self * inverse + -1)) ** -exponent

    def __eq__(self, other: object) -> bool:
        return not (self + -1 * self._like(other)).terms

    def integral(self) -> Series:
        return Series(self.ring, ((n + 1, c / (n + 1)) for n, c in self.terms.items()), self.known + 1)

    def conjugate(self) -> Series:
        return Series(self.ring, ((n, self.ring.field.conjugate(c)) for n, c in self.terms.items()), self.known)


@lru_cache(maxsize=1024)
def _taylor_coefficients(function: sympy.Expr, count: int) -> list[sympy.Expr]:
    found = []
    for n in range(count):
        found.append(function.subs(Z, 0) / math.factorial(n))
        function = function.diff(Z)
    if not all(c.is_number and c.is_finite for c in found):
        raise SchemeError(f"the order needs Taylor series, and {function} has none")
    return found


@dataclass(frozen=True)
class SeriesRing(Arithmetic):
    """Functions are expanded up to O(τ^reach)."""

    field: NumberField
    reach: int

    @property
    def tau(self) -> Series:
        return Series(self, [(1, self.field.convert(1))])

    def number(self, value: Any) -> Series:
        return _constant(self, value)

    def sum(self, *terms: Series) -> Series:
        return Series(self, (term for own in terms for term in own.terms.items()), min(own.known for own in terms))

    sum_or_zero = sum

    def composed(self, function: sympy.Expr, x: Series) -> Series:
        """A function of Z at a series with no constant term."""
        if x.lowest < 1:
            raise SchemeError(f"the order needs Taylor series, and {function} has none at τ = 0")
        powers, count = [self.number(1)], self.reach if x.terms else 1
        cut = Series(self, x.terms.items(), min(x.known, self.reach) if x.terms else x.known)
        while len(powers) < count:
            powers.append(powers[-1] * cut)
        return self.sum(
            *map(Series.__mul__, powers, _taylor_coefficients(function, count)), Series(self, (), cut.known)
        )

    def _divided_exp(self, *points: Series) -> Series:
        """Σ h_m/(m + n)!, where h_m is the complete symmetric polynomial in the n + 1 points."""
        symmetric = [self.number(1), *[self.number(0)] * (self.reach - 1)]
        for point in points:
            for m in range(1, self.reach):
                symmetric[m] += point * symmetric[m - 1]
        shares = (sympy.Rational(1, math.factorial(m + len(points) - 1)) for m in range(self.reach))
        return self.sum(*(h * share for h, share in zip(symmetric, shares)), Series(self, (), self.reach))

    def _value(self, kind: Any, *arguments: Series) -> Series:
        *others, last = arguments
        if any(own.terms.keys() - {0} for own in others) or (0 in last.terms and len(last.terms) > 1):
            raise SchemeError(f"the order is checked for functions of a multiple of τ, unlike this {kind.__name__}")
        constants = [own.terms.get(0, self.field.convert(0)) for own in arguments]
        if last.terms.keys() - {0}:
            return self.composed(kind(*(int(self.field.to_sympy(c)) for c in constants[:-1]), Z), last)
        if self.field.is_exact:
            return self.number(kind(*map(self.field.to_sympy, constants)))
        return Series(self, [(0, (pow if kind is sympy.Pow else DIGITS.function(kind))(*constants))])

    def function(self, kind: Any) -> Callable[..., Series]:
        return self._divided_exp if kind is divided_exp else partial(self._value, kind)


@lru_cache(maxsize=2**14)
def _constant(ring: SeriesRing, value: Any) -> Series:
    return Series(ring, [(0, ring.field.convert(value))])
