"""Decorations as the attributes of a networkx graph, in a form that survives JSON.

JSON has no fractions, and turns a tuple into a list. So a fraction stands in a graph as a text that computes like one,
and the graph lists its fractions and tuples, by which they are known again.
"""

from __future__ import annotations

import json
import numbers
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any, Self

import sympy

from ._decorations import Decorations, decorations_text, read_decorations, values_of

_LOST = (Fraction, tuple)


class _FractionText(str):
    """A text to JSON, and a rational number to all else."""

    __slots__ = ("fraction",)
    fraction: Fraction

    def __new__(cls, fraction: Fraction) -> Self:
        text = super().__new__(cls, repr(fraction))
        text.fraction = fraction
        return text

    def __getattr__(self, name: str) -> Any:
        return getattr(self.fraction, name)

    def __reduce__(self) -> tuple[Any, ...]:
        return _FractionText, (self.fraction,)

    def _sympy_(self) -> sympy.Rational:
        return sympy.Rational(self.fraction)


def _as_the_fraction_does(method: str) -> Callable[..., Any]:
    def forwarded(*arguments: Any) -> Any:
        return getattr(Fraction, method)(*(x.fraction if isinstance(x, _FractionText) else x for x in arguments))

    return forwarded


_BINARY = "add sub mul truediv floordiv mod divmod pow".split()  # noqa: SIM905
_OTHERS = "eq ne lt le gt ge hash bool neg pos abs int float round floor ceil trunc str repr format".split()  # noqa: SIM905
for _name in (*_BINARY, *(f"r{name}" for name in _BINARY), *_OTHERS):
    setattr(_FractionText, f"__{_name}__", _as_the_fraction_does(f"__{_name}__"))
numbers.Rational.register(_FractionText)


def _as_attribute(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_as_attribute, value))
    return _FractionText(value) if isinstance(value, Fraction) else value


def attributes_of(decorations: Decorations) -> dict[str, Any]:
    return {name: _as_attribute(value) for name, value in values_of(decorations).items()}


def changed_by_json(decorations: Iterable[Decorations]) -> list[str]:
    """The texts of those decorations whose values are fractions or tuples."""
    pairs = {pair for together in decorations for pair in together if isinstance(values_of(together)[pair[0]], _LOST)}
    return [decorations_text((pair,)) for pair in sorted(pairs)]


def restored(name: str, value: Any, changed: Iterable[str]) -> Any:
    """The fraction or tuple that JSON made this value of, if it is among those that the graph lists."""
    if type(value) in (str, list):
        for known in map(read_decorations, changed):
            if known[0][0] == name and json.dumps(attributes_of(known)[name]) == json.dumps(value, default=repr):
                return values_of(known)[name]
    return value
