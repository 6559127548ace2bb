"""Frequencies: integer combinations of named leaf frequencies."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

import sympy

from forests.support import signed_sum


@lru_cache(maxsize=4096)
def natural_order(name: str) -> str:
    """A key under which k2 comes before k10, and the constant (no name) last."""
    stem = name.rstrip("0123456789")
    return f"{stem} {name[len(stem) :]:>9}" if name else "~"


class Frequency(tuple[tuple[str, int], ...]):
    """Pairs of a name and its nonzero coefficient, in natural order. The empty name holds the constant."""

    __slots__ = ()

    @classmethod
    def collect(cls, terms: Iterable[tuple[str, int]]) -> Frequency:
        total: dict[str, int] = {}
        for name, coefficient in terms:
            total[name] = total.get(name, 0) + coefficient
        return cls((name, total[name]) for name in sorted(total, key=natural_order) if total[name])

    @classmethod
    def total(cls, frequencies: Iterable[Frequency]) -> Frequency:
        return _total(tuple(frequencies))

    def signed(self, conjugate: bool) -> Frequency:
        return Frequency((name, -coefficient) for name, coefficient in self) if conjugate else self

    @property
    def names(self) -> frozenset[str]:
        return frozenset(name for name, _ in self if name)

    def as_expr(self, suffix: str = "") -> sympy.Expr:
        return sympy.Add(*(c * sympy.Symbol(name + suffix) if name else c for name, c in self))

    def __str__(self) -> str:
        terms = ({1: "", -1: "-"}.get(c, f"{c}*") + name if name else str(c) for name, c in self)
        return signed_sum(terms).replace(" ", "")


@lru_cache(maxsize=4096)  # Each cut of a tree checks Kirchhoff's law on the same few sums.
def _total(frequencies: tuple[Frequency, ...]) -> Frequency:
    return Frequency.collect(term for frequency in frequencies for term in frequency)
