"""The kinds of number that an expression can be evaluated in: SymPy's exact ones, arrays, and many digits.

A function class of our own brings its values as the methods ``on_arrays`` and ``on_digits``.
"""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import mpmath
import sympy
from sympy.core.function import UndefinedFunction

from forests.support import DomainError

_ROUND_OFF = 1e-14
_GUARD_DIGITS = 30  # Those that a long computation may spoil.


class Arithmetic(ABC):
    @abstractmethod
    def number(self, value: Any) -> Any:
        """From SymPy."""

    @abstractmethod
    def function(self, kind: Any) -> Callable[..., Any]:
        """What stands for a class of SymPy functions."""

    @abstractmethod
    def sum_or_zero(self, *terms: Any) -> Any:
        """Their sum, which is exactly 0 where they cancel up to round-off."""

    def sum(self, *terms: Any) -> Any:
        return sum(terms[1:], terms[0])


class _Exact(Arithmetic):
    def number(self, value: Any) -> sympy.Expr:
        return sympy.S(value)

    def function(self, kind: Any) -> Callable[..., Any]:
        return kind

    def sum_or_zero(self, *terms: Any) -> sympy.Expr:
        return sympy.expand(sympy.Add(*terms))

    def sum(self, *terms: Any) -> sympy.Expr:
        return sympy.Add(*terms)


class _Arrays(Arithmetic):
    def number(self, value: Any) -> float | complex:
        number = complex(value)
        return number if number.imag else number.real

    def function(self, kind: Any) -> Callable[..., Any]:
        import numpy as np

        renamed = {"Abs": np.abs, "re": np.real, "im": np.imag, "arg": np.angle, "atan": np.arctan, "atan2": np.arctan2}
        renamed |= {"cot": lambda x: 1 / np.tan(x), "coth": lambda x: 1 / np.tanh(x)}
        found: Any = getattr(kind, "on_arrays", None) or renamed.get(kind.__name__) or getattr(np, kind.__name__, None)
        if found is None or kind is sympy.sinc:  # NumPy's sinc is another function.
            return np.vectorize(partial(_by_sympy, kind), otypes=[complex])
        return found

    def sum_or_zero(self, *terms: Any) -> Any:
        total = sum(terms)
        return total * (abs(total) > _ROUND_OFF * sum(map(abs, terms)))


def _by_sympy(kind: Any, *arguments: complex) -> complex:
    try:
        return complex(kind(*arguments))
    except TypeError:
        raise DomainError(f"{kind.__name__} has no numerical value at {', '.join(map(str, arguments))}") from None


_contexts = threading.local()  # The functions of mpmath change their context's precision while they work.


@dataclass(frozen=True)
class Digits(Arithmetic):
    """Complex numbers with that many digits. Every sum that cancels is exactly 0, so a test for zero is relative."""

    count: int = 80

    @property
    def context(self) -> Any:
        known = vars(_contexts).setdefault("by_count", {})
        if self.count not in known:
            known[self.count] = mpmath.MPContext()
            known[self.count].dps = self.count
        return known[self.count]

    def number(self, value: Any) -> Any:
        value, context = sympy.S(value), self.context
        if value.is_Rational:
            return context.mpf(value.p) / value.q
        if value.is_Add or value.is_Mul:
            return (self.sum if value.is_Add else lambda *x: context.fprod(x))(*map(self.number, value.args))
        if value.is_Pow or value.is_Function:
            return (context.power if value.is_Pow else self.function(value.func))(*map(self.number, value.args))
        return context.mpc(*map(str, value.evalf(self.count).as_real_imag()))

    def function(self, kind: Any) -> Callable[..., Any]:
        def value(*arguments: Any) -> Any:
            context = self.context
            if hasattr(kind, "on_digits"):
                return kind.on_digits(context, *arguments)
            if isinstance(kind, UndefinedFunction):  # A function of no special kind, and another for each name.
                weight = context.sqrt(int.from_bytes(kind.name.encode()[:8]) % 9973 + context.pi) / 50
                total = context.fsum(context.sin(weight * i + x / (i + weight)) for i, x in enumerate(arguments, 1))
                return context.exp(total if kind(sympy.Dummy()).is_real else total * (1 + 1j))
            own = getattr(context, {"Abs": "fabs", "conjugate": "conj"}.get(kind.__name__, kind.__name__), None)
            if own is None:
                raise DomainError(f"{kind.__name__} has no numerical value")
            return own(*arguments)

        return value

    def sum_or_zero(self, *terms: Any) -> Any:
        context = self.context
        total = context.fsum(terms)
        if total and context.mag(total) < max(map(context.mag, terms)) - 3.32 * (self.count - _GUARD_DIGITS):
            return context.zero
        return total

    sum = sum_or_zero


EXACT, ARRAYS, DIGITS = _Exact(), _Arrays(), Digits()
