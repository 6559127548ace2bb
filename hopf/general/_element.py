"""Sums that know their algebra. They are plain sums in all but the product, and so share their code."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Any, cast

import sympy

from forests import DomainError, InputError, LinearCombination
from forests.sums import (
    Coefficient,
    Operations,
    as_basis,
    as_combination,
    bilinear,
    collect,
    combination_of,
    divide,
    from_legs,
    is_scalar,
    is_unit,
    joined,
    leg_count,
    leg_texts,
    legs_multiplied,
    legs_of,
    legwise,
    power,
    recast,
    require_equal_legs,
    scaled,
    tensor_of,
)
from forests.support import abridged, whole_number

if TYPE_CHECKING:
    from ._structure import Structure


def require_same(algebra: Structure, *others: Structure) -> None:
    for other in others:
        if other is not algebra and other != algebra:
            twins = ", which were made from different functions" if repr(algebra) == repr(other) else ""
            raise DomainError(
                f"cannot mix the different algebras {algebra!r} and {other!r}{twins}; "
                "H(LinearCombination(x)) takes the terms of x into H"
            )


def adopted(terms: LinearCombination[Any], algebras: Sequence[Structure]) -> Element:
    """A plain sum, with each leg read as a basis element of its algebra."""
    if terms and leg_count(terms) != len(algebras):
        raise DomainError(f"cannot combine terms with {leg_count(terms)} and {len(algebras)} tensor legs")
    readers = [algebra.span.element for algebra in algebras]
    pairs = ((from_legs([read(leg) for read, leg in zip(readers, legs_of(x))]), c) for x, c in terms.items())
    return Element.of(collect(pairs), algebras)


def _wrapped(terms: LinearCombination[Any], algebras: Sequence[Structure]) -> Element:
    element = recast(terms, Element)
    element._algebras = tuple(algebras)
    return element


def _beside(value: Any, element: Element) -> Element:
    """The other operand of an element, in that element's algebras."""
    if isinstance(value, Element):
        return value
    if len(set(element.algebras)) == 1:
        algebra = element.algebras[0]
        return algebra({value: 1} if isinstance(value, str) and algebra.span.holds(value) else value)
    return adopted(as_combination(value), element.algebras)


def _in_one_space(
    first: Any, second: Any
) -> tuple[LinearCombination[Any], LinearCombination[Any], Sequence[Structure]]:
    """Two operands as plain sums, and the algebras of their legs. Zero has any number of legs."""
    x = _beside(first, second)
    y = _beside(second, x)
    if len(x.algebras) == len(y.algebras):
        for algebra, other in zip(x.algebras, y.algebras):
            require_same(algebra, other)
    elif x and y:
        require_equal_legs([next(iter(x)), next(iter(y))])
    elif not set(x.algebras) & set(y.algebras):
        require_same(x.algebras[0], y.algebras[0])
    return as_combination(x), as_combination(y), x.algebras if len(x.algebras) == len(y.algebras) or x else y.algebras


def _add(first: Any, second: Any) -> Element:
    if is_scalar(second) and second == 0:  # As sum() starts with.
        return first
    x, y, algebras = _in_one_space(first, second)
    return _wrapped(x + y, algebras)


def _multiply(first: Any, second: Any) -> Element:
    if is_scalar(first) or is_scalar(second):
        element, number = (first, second) if is_scalar(second) else (second, first)
        return _wrapped(scaled(element, number), element.algebras)
    x, y, algebras = _in_one_space(first, second)
    return _wrapped(bilinear(x, y, partial(legwise, [algebra.product_of for algebra in algebras])), algebras)


def _power(element: Element, exponent: int) -> Element:
    unit = from_legs([algebra.unit for algebra in element.algebras])
    return power(_wrapped(combination_of({unit: 1}), element.algebras), element, exponent)


def _tensor_product(first: Any, second: Any) -> Element:
    """A plain operand belongs to the algebra of the leg beside it."""
    x = first if isinstance(first, Element) else _beside(first, second.algebras[0](1))
    y = _beside(second, x.algebras[-1](1))
    return _wrapped(bilinear(x, y, joined), x.algebras + y.algebras)


class Element(LinearCombination[Any]):
    """A sum that knows its algebra H. Make one with ``H(x)``.

    ``*`` is the product of H, also on each leg of a tensor. A tree, a plain sum or a number beside an element is taken
    into H, and an element of another algebra is refused. Only ``@`` joins two algebras, and each leg keeps its own.
    ``LinearCombination(x)`` gives the plain sum with the same terms.

    >>> import hopf
    >>> H = hopf.algebra("grossman-larson")
    >>> x = H("[]")
    >>> x * x, (x * x).antipode()
    ([] [] + [[]], [] [] + [[]])
    >>> (x * x).coproduct() == x.coproduct() ** 2
    True
    """

    __slots__ = ("_algebras",)
    _algebras: tuple[Structure, ...]
    _knows_its_algebra = True
    _operations = Operations(_add, _multiply, divide, _power, _tensor_product)

    def __init__(self, *_: object) -> None:
        raise InputError("make an element by calling its algebra, as in hopf.algebra('bck')('[[]]')")

    @staticmethod
    def of(terms: LinearCombination[Any], algebras: Sequence[Structure]) -> Element:
        """Terms whose legs are basis elements of these algebras.

        :meta private:
        """
        for basis in terms:
            for algebra, leg in zip(algebras, legs_of(basis)):
                algebra.check_member(leg)
        return _wrapped(terms, algebras)

    @property
    def algebras(self) -> tuple[Structure, ...]:
        """The algebra of each tensor leg."""
        return self._algebras

    @property
    def algebra(self) -> Structure:
        """The algebra of the element, or that of all its legs."""
        require_same(*self._algebras)
        return self._algebras[0]

    def coproduct(self) -> Element:
        """Δx. For one leg of a tensor, use ``x.apply(H.coproduct, leg=0)``."""
        return cast(Element, self.algebra.coproduct(self))

    def antipode(self) -> Element:
        """S(x)."""
        return cast(Element, self.algebra.antipode(self))

    def counit(self) -> Coefficient:
        """The coefficient of the unit."""
        return self.algebra.counit(self)

    def multiply_legs(self) -> Element:
        """Replace each tensor by the product of its legs in the algebra."""
        return _wrapped(legs_multiplied(self, self.algebra.product_of), [self.algebra])

    def apply(self, function: Callable[[Any], Any], leg: int | None = None) -> LinearCombination[Any]:
        """Extend a function on the basis linearly: to whole terms, or to one tensor leg, counted from 0.

        Images that are elements keep their algebra. Other images stay in this algebra if they belong to it, and
        otherwise the result is a plain sum.

        :param function: takes a basis element or a tensor of them, and returns a number, a term, a sum or an element.
        :param leg: the one to apply it to; by default, whole terms.
        """
        start = 0 if leg is None else whole_number("leg", leg, 0)
        end = len(self._algebras) if leg is None else start + 1
        before, source, after = self._algebras[:start], self._algebras[start:end], self._algebras[end:]
        targets: set[tuple[Structure, ...] | None] = set()

        def plain_image(x: Any) -> Any:
            image = function(x)
            if is_scalar(image):
                return image
            image = image if isinstance(image, Element) else _taken_into(source, image)
            if image:
                targets.add(image.algebras if isinstance(image, Element) else None)
            return as_combination(image)

        terms = as_combination(self).apply(plain_image, leg)
        if None in targets:
            return terms
        if len(targets) > 1:
            require_equal_legs(terms)
            require_same(*chain(*filter(None, targets)))
        # Numbers take a leg away, unless it is the only one.
        target = next(filter(None, targets), source[:1] if not terms or not before + after else ())
        return adopted(terms, before + target + after or self._algebras)

    def _as_key(self, key: object) -> Any:
        if len(self._algebras) == 1:
            return self._algebras[0].span.element(key)
        legs = leg_texts(key) if isinstance(key, str) else key if type(key) is tuple else legs_of(as_basis(key))
        if len(legs) != len(self._algebras):
            raise DomainError(f"the terms have {len(self._algebras)} tensor legs, unlike {abridged(key)}")
        texts = (leg.strip() if isinstance(key, str) else leg for leg in legs)
        return tensor_of(algebra.span.element(leg) for algebra, leg in zip(self._algebras, texts))

    def __sub__(self, other: Any) -> Element:
        return _add(self, -other if is_scalar(other) else -_beside(other, self))

    def __eq__(self, other: object) -> bool:
        if is_scalar(other) and not isinstance(other, numbers.Rational | sympy.Expr):
            return NotImplemented
        try:
            ours, theirs, _ = _in_one_space(self, other)
        except InputError:
            return False
        return ours == theirs

    def __reduce__(self) -> tuple[Any, ...]:
        return _wrapped, (as_combination(self), self._algebras)

    def __str__(self) -> str:
        """A symbol alone stands in brackets, where it cannot be taken for a misspelt element."""
        text = super().__str__()
        is_a_symbol = len(self) == 1 and is_unit(*self) and text.lstrip("-").isidentifier() and abs(*self.values()) != 1
        return f"({text})" if is_a_symbol else text


def _taken_into(algebras: Sequence[Structure], image: Any) -> LinearCombination[Any]:
    """The image as an element if it belongs to the one algebra that it comes from, and otherwise as a plain sum."""
    if len(set(algebras)) == 1:
        with suppress(InputError):
            return _beside(image, algebras[0](0))
    return LinearCombination(image) if isinstance(image, Mapping) else as_combination(image)
