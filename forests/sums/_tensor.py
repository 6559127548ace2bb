"""Tensors of basis elements, and the boundary at which shortcuts such as text become those.

A plain sum takes the shortcuts of :func:`as_basis`. Nothing behind that function guesses what a value is.
"""

from __future__ import annotations

import numbers
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import partial
from itertools import chain, repeat
from typing import Any, ClassVar

import sympy

from forests.support import InputError, abridged, split_outside_brackets

from ._arithmetic import Arithmetic
from ._basis import BasisElement, is_unit, kind_of, read_element, text_of


class StandIn:
    """A value that stands for one element of a basis, as a tree stands for the forest of that tree alone."""

    __slots__ = ()

    def _as_basis(self) -> Any:
        raise NotImplementedError


class Slice(StandIn, tuple[Any, ...]):
    """Some trees of a forest, or some legs of a tensor. It is a tuple that remembers which, so no sum has to guess."""

    whole: type  # The class that it was cut from.

    @staticmethod
    def of(items: Iterable[Any], whole: type) -> Slice:
        part = Slice(items)
        part.whole = whole
        return part

    def _as_basis(self) -> Any:
        return from_legs(tuple(self)) if self.whole is Tensor and self else self.whole(*self)

    def __getitem__(self, place: Any) -> Any:
        return item_or_slice(self, place, self.whole)

    def __add__(self, other: Any) -> Any:
        return self._joined((*self, *other), other) if type(other) in (tuple, Slice) else NotImplemented

    def __radd__(self, other: Any) -> Any:
        return self._joined((*other, *self), other) if type(other) is tuple else NotImplemented

    def _joined(self, items: tuple[Any, ...], other: tuple[Any, ...]) -> tuple[Any, ...]:
        """The legs of a tensor are basis elements, which the items of a plain tuple may not be."""
        return items if self.whole is Tensor and type(other) is tuple else Slice.of(items, self.whole)


def item_or_slice(items: Any, place: Any, whole: type) -> Any:
    found = tuple.__getitem__(items, place)
    return Slice.of(found, whole) if type(place) is slice else found


class Tensor(Arithmetic, tuple[Any, ...]):
    """A tensor product of two or more basis elements, as a tuple of these legs. ``a @ b`` makes one.

    >>> print(Tensor("[[]]", 1))
    [[]] ⊗ 1
    """

    __slots__ = ()

    def __new__(cls, *legs: Hashable) -> Tensor:
        if len(legs) < 2:
            raise InputError(f"a tensor has at least two legs, not {len(legs)}")
        read = list(map(as_leg, legs))
        if any(type(leg) is int for leg in legs):
            unit = unit_beside(next((leg for leg in read if not is_unit(leg)), read[0]))
            read = [unit if type(leg) is int else known for leg, known in zip(legs, read)]
        return tuple.__new__(cls, read)

    @staticmethod
    def parse(text: str) -> Tensor:
        """Read forests separated by ``⊗`` or ``@``.

        :param text: in the notation of trees.
        """
        return Tensor(*leg_texts(str(text)))

    def __getitem__(self, place: Any) -> Any:
        return item_or_slice(self, place, Tensor)

    def __eq__(self, other: object) -> bool:
        """As tuples, a ⊗ b would equal the forest a b, since a forest equals its one tree."""
        return False if isinstance(other, BasisElement) else tuple.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = tuple.__hash__

    def __reduce__(self) -> tuple[Any, ...]:
        return from_legs, (tuple(self),)

    def __str__(self) -> str:
        return " ⊗ ".join(map(text_of, self))

    def __repr__(self) -> str:
        if all(kind_of(leg) is Shortcuts.kind for leg in self):
            return f"Tensor.parse({str(self)!r})"
        return f"Tensor({', '.join(map(repr, self))})"


# The tensor of legs that are basis elements already. Coproducts call this for each term, so it runs no Python code.
tensor_of: Callable[[Iterable[Any]], Tensor] = partial(tuple.__new__, Tensor)


def legs_of(basis: Any) -> tuple[Any, ...]:
    return tuple(basis) if isinstance(basis, Tensor) else (basis,)


def from_legs(legs: Sequence[Any]) -> Any:
    return tensor_of(legs) if len(legs) > 1 else legs[0]


def leg_texts(text: str) -> list[str]:
    return split_outside_brackets(text, "[⊗@]")


class Shortcuts:
    """The kind that text, graphs and numbers stand for in a plain sum. The folder of the trees fills this in."""

    kind: ClassVar[Any]
    unit: ClassVar[Any]
    applies_to: ClassVar[Callable[[Any], bool]]
    read: ClassVar[Callable[[Any], Any]]
    listed: ClassVar[Callable[[int], list[Any]]]  # The elements of a degree.


def as_basis(value: Any) -> Any:
    """The basis element or tensor that a value stands for in a plain sum.

    A tree stands for its forest, and so does its graph or its notation. The number 1 stands for the empty forest. A
    tuple of these stands for their tensor, and so does their text with ⊗. Any other frozen value is itself.
    """
    if isinstance(value, Tensor):
        return value
    if isinstance(value, StandIn):
        return value._as_basis()
    if isinstance(value, str) and len(leg_texts(value)) > 1:
        return Tensor.parse(value)
    if type(value) is tuple and len(value) > 1 and all(map(Shortcuts.applies_to, value)):
        return value if all(type(item) is int for item in value) else Tensor(*value)
    if not isinstance(value, BasisElement) and Shortcuts.applies_to(value):
        return Shortcuts.read(value)
    return checked_value(value)


def as_leg(value: Any) -> Any:
    """As :func:`as_basis`, where no tensor can stand. So a tuple is itself."""
    leg = checked_value(value) if type(value) is tuple else as_basis(value)
    if isinstance(leg, Tensor):
        raise InputError(f"a leg of a tensor is one basis element, and not the tensor {abridged(leg)}")
    return leg


def checked_value(value: Any) -> Any:
    """The value itself, if it can be a basis element."""
    is_no_element = isinstance(value, Arithmetic | numbers.Number | sympy.Expr) and not isinstance(value, BasisElement)
    if value is None or is_no_element or not _is_frozen(value):
        raise InputError(
            "expected a tree or a forest, or a frozen value such as a tuple or an instance of a frozen dataclass, "
            f"not {type(value).__name__}; numbers are coefficients"
        )
    return value


def _is_frozen(value: Any) -> bool:
    try:
        hash(value)
    except TypeError:
        return False
    return type(value).__hash__ is not object.__hash__  # A value is known by what it is, and not by where it lies.


def unit_beside(leg: Any) -> Any:
    """What the number 1 stands for beside this basis element: the unit of its kind, if that has one."""
    unit = kind_of(leg).unit()
    return Shortcuts.unit if unit is None or unit == Shortcuts.unit else unit


def leg_kinds(bases: Iterable[Any]) -> list[Any]:
    """For each leg, the kind of the first term that is not the plain 1 there."""
    found: dict[int, Any] = {}
    count = 0
    for legs in map(legs_of, bases):
        found = {place: kind_of(leg) for place, leg in enumerate(legs) if not is_plain_unit(leg)} | found
        if len(found) == (count := len(legs)):
            break
    return [found.get(place, Shortcuts.kind) for place in range(count)]


def is_plain_unit(leg: Any) -> bool:
    """Whether it is what the number 1 stands for when nothing says more. The empty word is the empty forest."""
    return is_unit(leg) and leg == Shortcuts.unit


def read_basis(texts: Sequence[str], kinds: Sequence[Any]) -> Any:
    """The basis element or tensor whose legs have these texts and kinds."""
    pairs = zip(texts, chain(kinds, repeat(Shortcuts.kind)))
    return from_legs([checked_value(read_element(kind, text)) for text, kind in pairs])
