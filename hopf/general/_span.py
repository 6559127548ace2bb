"""The vector space of an algebra: which values are its basis elements, and how arguments become sums of those."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from forests import BasisElement, DomainError, LinearCombination, ParseError, Tensor
from forests.sums import (
    Juxtaposition,
    Slice,
    alone,
    as_basis,
    checked_value,
    collect,
    declaring,
    description_of,
    exact,
    from_legs,
    is_plain_unit,
    is_scalar,
    kind_of,
    leg_texts,
    legs_of,
    read_element,
    require_equal_legs,
    tensor_of,
)
from forests.support import abridged

from ._sum_text import SumReader


class NotInAlgebra(DomainError):
    """A value is no element of the algebra, though it may be a good one elsewhere."""


@dataclass(frozen=True)
class Span:
    """Reads values as the basis elements of one algebra, and as sums of those.

    A value of the algebra's own kind is taken as it is. No shortcut of plain sums applies to it.

    A text or a tuple can be both a basis element and a way to write a sum or a tensor. It is a basis element if the
    basis lists it.
    """

    name: str
    kind: Any  # A class, or a tuple of classes.
    unit: Any
    normal_form: Callable[[Any], Any] | None
    is_listed: Callable[[Any], bool | None]  # None if there are too many elements of that degree to tell.

    @property
    def is_declared(self) -> bool:
        """Whether its elements are of a ``BasisElement``, whose class says which values are valid."""
        return isinstance(self.kind, type) and issubclass(self.kind, BasisElement)

    def is_of_its_kind(self, value: object) -> bool:
        if declaring(self.kind) is not kind_of(value) or isinstance(value, Tensor | Slice):
            return False
        return isinstance(value, self.kind)

    def contains(self, value: object) -> bool:
        """Whether a value is a basis element. Where the basis is too large to tell, a text must be one word."""
        if self.is_declared or not self.is_of_its_kind(value):
            return self.is_of_its_kind(value)
        if (is_listed := self.is_listed(value)) is not None:
            return is_listed
        return not isinstance(value, str) or re.fullmatch(r"\w+", value) is not None

    def element(self, value: Any) -> Any:
        """The basis element that one leg stands for."""
        if type(value) is not self.kind or not isinstance(value, Juxtaposition):
            value = checked_value(value) if self.is_of_its_kind(value) else self._converted(value)
        return value if self.normal_form is None else self.normal_form(value)

    def _converted(self, value: Any) -> Any:
        leg = read_element(declaring(self.kind), value) if isinstance(value, str) else as_basis(value)
        if is_plain_unit(leg):
            if not isinstance(value, int) and self.contains("1"):
                raise DomainError(
                    f"in {self.name}, 1 may be the unit or the text '1'. A plain sum or a Tensor reads that text as "
                    "the empty forest, so use a dictionary, and a pair for a tensor"
                )
            return self.unit
        if isinstance(leg, Tensor):
            raise NotInAlgebra(
                f"the algebra {self.name} takes its elements, and not the tensor {abridged(leg)}: "
                "use x.apply(function, leg=0) for one leg"
            )
        if not self.is_of_its_kind(leg):
            expected = f"; it takes {description_of(declaring(self.kind))}" if self.is_declared else ""
            raise NotInAlgebra(f"the algebra {self.name} has no element like {abridged(repr(leg))}{expected}")
        return checked_value(leg)

    def term(self, value: Any) -> Any:
        """The basis element, or the tensor of them, that a key stands for."""
        legs = self.legs(value)
        is_ambiguous = len(legs) > 1 and self.is_of_its_kind(value)
        if is_ambiguous and (not all(map(self.is_of_its_kind, legs)) or self.contains(value)):
            return self.element(value)
        return from_legs(list(map(self.element, legs)))

    def pair(self, value: Any) -> Tensor:
        """The tensor that a key in a coproduct stands for. There a tuple is always its two legs."""
        if len(legs := self.legs(value)) != 2:
            raise DomainError(f"the coproduct of {self.name} must give tensors with two legs, not {abridged(value)}")
        return tensor_of(map(self.element, legs))

    @staticmethod
    def legs(value: Any) -> Sequence[Any]:
        """The legs of a value, if it is taken for a tensor."""
        if isinstance(value, str):
            return [text.strip() for text in texts] if len(texts := leg_texts(value)) > 1 else texts
        if type(value) is tuple and len(value) > 1:
            return value
        return legs_of(as_basis(value) if isinstance(value, Slice) else value)

    def sum(self, value: Any, key: Callable[[Any], Any]) -> LinearCombination[Any]:
        """A number, a term, a dictionary or a sum as a plain sum, in which ``key`` has read each term."""
        if isinstance(value, Mapping) and not self.is_of_its_kind(value):
            terms = collect((key(basis), exact(c)) for basis, c in value.items())
            require_equal_legs(terms)
            return terms
        if is_scalar(value):
            return collect([(key(self.unit), value)] if value != 0 else [])
        return alone(key(value))

    def argument(self, value: Any, key: Callable[[Any], Any], symbols: Mapping[str, Any]) -> LinearCombination[Any]:
        """As :meth:`sum`, and a text that is no basis element is read as the sum that prints so."""
        if not isinstance(value, str) or self._is_one_word(value, symbols):
            return self.sum(value, key)
        return self.sum(SumReader(self.read_one, self.unit, symbols).read(value), key)

    def _is_one_word(self, text: str, symbols: Collection[str]) -> bool:
        return self.is_of_its_kind(text) and text not in symbols and (text.isidentifier() or self.contains(text))

    def read_one(self, text: str) -> Any:
        """The basis element that prints as this text."""
        is_bare = self.is_of_its_kind(text) and (self.contains(text) or not text.startswith(("'", '"')))
        leg = text if is_bare else read_element(declaring(self.kind), text)
        if not self.contains(leg):
            raise ParseError(f"the algebra {self.name} has no element like {abridged(text)!r}")
        return leg
