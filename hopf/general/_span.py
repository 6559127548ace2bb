"""The vector space of an algebra: which values are its basis elements, and how arguments become sums of those."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from forests import BasisElement, DomainError, LinearCombination, ParseError, Tensor
from forests.sums import (
    Juxtaposition,
    Slice,
    as_basis,
    checked_value,
    collect,
    combination_of,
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


@dataclass(frozen=True)
class Span:
    """A value of the algebra's own kind is taken as it is. No shortcut of plain sums applies to it."""

    name: str
    kind: Any  # A class, or a tuple of classes.
    unit: Any
    normal_form: Callable[[Any], Any] | None = None  # In a quotient, the element that stands for all equal ones.

    def holds(self, value: object) -> bool:
        if declaring(self.kind) is not kind_of(value) or isinstance(value, Tensor | Slice):
            return False
        return isinstance(value, self.kind)

    def element(self, value: Any) -> Any:
        """The basis element that one leg stands for."""
        if type(value) is not self.kind or not isinstance(value, Juxtaposition):
            value = checked_value(value) if self.holds(value) else self._converted(value)
        return value if self.normal_form is None else self.normal_form(value)

    def _converted(self, value: Any) -> Any:
        leg = read_element(declaring(self.kind), value) if isinstance(value, str) else as_basis(value)
        if is_plain_unit(leg):
            return self.unit
        if isinstance(leg, Tensor):
            raise DomainError(
                f"the algebra {self.name} takes its elements, and not the tensor {abridged(leg)}: "
                "use x.apply(function, leg=0) for one leg"
            )
        if not self.holds(leg):
            kind = declaring(self.kind)
            expected = f"; it takes {description_of(kind)}" if self.holds_declared else ""
            raise DomainError(f"the algebra {self.name} has no element like {abridged(repr(leg))}{expected}")
        return checked_value(leg)

    @property
    def holds_declared(self) -> bool:
        return isinstance(self.kind, type) and issubclass(self.kind, BasisElement)

    def term(self, value: Any) -> Any:
        """The basis element, or the tensor of them, that a key stands for."""
        if self.holds(value):
            return self.element(value)
        if isinstance(value, str):
            return from_legs([self.element(text) for text in leg_texts(value)])
        if type(value) in (tuple, Slice) and not isinstance(value, Slice) and len(value) > 1:
            return tensor_of(map(self.element, value))
        return from_legs(list(map(self.element, legs_of(as_basis(value)))))

    def pair(self, value: Any) -> Tensor:
        """The tensor that a key in a coproduct stands for. There a tuple is always its two legs."""
        is_a_tuple = isinstance(value, tuple) and not isinstance(value, BasisElement)
        legs = value if is_a_tuple else leg_texts(value) if isinstance(value, str) else (value,)
        if len(legs) != 2:
            raise DomainError(f"the coproduct of {self.name} must give tensors with two legs, not {abridged(value)}")
        return tensor_of(map(self.element, legs))

    def sum(self, value: Any, key: Callable[[Any], Any]) -> LinearCombination[Any]:
        """A number, a term, a dictionary or a sum as a plain sum, in which ``key`` has read each term."""
        if isinstance(value, Mapping) and not self.holds(value):
            terms = collect((key(basis), exact(c)) for basis, c in value.items())
            require_equal_legs(terms)
            return terms
        if is_scalar(value):
            return collect([(key(self.unit), value)] if value != 0 else [])
        return combination_of({key(value): 1})

    def read(self, text: str, symbols: Mapping[str, Any]) -> LinearCombination[Any]:
        """The sum, perhaps of tensors, that prints as this text."""

        def element(part: str) -> Any:
            is_a_word = self.holds(part) and re.fullmatch(r"\w*", part)
            leg = part if is_a_word else read_element(declaring(self.kind), part)
            if not (self.holds(leg) or is_plain_unit(leg)):
                raise ParseError(f"the algebra {self.name} has no element like {abridged(part)!r}")
            return leg

        return self.sum(SumReader(element, self.unit, symbols).read(text), self.term)
