"""A connected, graded Hopf algebra, given by its product and its coproduct."""

from __future__ import annotations

import operator
import pickle
import secrets
import sys
from collections.abc import Callable, Iterable
from functools import cached_property, lru_cache, partial
from itertools import chain, islice
from typing import Any, TypeAlias

from forests import DomainError, Forest, InputError, LinearCombination, Tensor, Tree, Word, rooted_trees
from forests.support import abridged, check_limit, multisets, whole_number
from forests.trees import (
    OWN_LEGS,
    BasisLike,
    Coefficient,
    CombinationLike,
    as_combination,
    as_leg,
    collect,
    integral_count,
    is_unit,
    leg_types,
    legs_of,
    tensor_of,
    word_of,
)
from hopf.algebras import UNIT, forest_terms

OnBasis: TypeAlias = Callable[[Any], CombinationLike]
_DEGREES_TO_LOOK_AT = 8  # For the first element that is not the unit.


def nodes_in(element: Any) -> int:
    return sum(map(integral_count, element))


def forests_of(trees_by_degree: Callable[[int], Iterable[Tree]], degree: int) -> list[Forest]:
    largest_first = [trees_by_degree(n) for n in range(degree, 0, -1)]  # So a request past the limits fails at once.
    by_degree = [[], *map(sorted, reversed(largest_first))]
    choices = (multisets(by_degree, degree, size) for size in range(degree + 1))
    return [Forest(*trees) for trees in chain.from_iterable(choices)]


def pickled_with_lambdas(make: Callable[..., Any], *arguments: Any) -> tuple[Any, ...]:
    """For ``__reduce__``. Plain pickle cannot carry a lambda, which is what algebras and characters are made of."""
    import cloudpickle

    return _unpickled, (cloudpickle.dumps((make, arguments)),)


def _unpickled(content: bytes) -> Any:
    make, arguments = pickle.loads(content)
    return make(*arguments)


def _name_in_its_module(function: Any) -> str | None:
    module, name = sys.modules.get(getattr(function, "__module__", "")), getattr(function, "__qualname__", "")
    is_found = module is not None and module.__name__ != "__main__" and getattr(module, name, None) is function
    return f"{function.__module__}.{name}" if is_found else None


@lru_cache(maxsize=1024)
def _identity_of(*maps: Callable[..., Any]) -> tuple[str, ...]:
    """What a copy in another process shares with an algebra. Pickling copies a lambda, so that gets a random name."""
    return tuple(_name_in_its_module(function) or secrets.token_hex() for function in maps)


class Structure:
    """The maps of a Hopf algebra. The counit takes the coefficient of the unit, and the antipode follows."""

    def __init__(
        self,
        product: Callable[[Any, Any], CombinationLike],
        coproduct: OnBasis,
        basis: Callable[[int], Iterable[BasisLike]] | None = None,
        degree: Callable[[Any], int] = nodes_in,
        antipode: OnBasis | None = None,
        name: str = "custom",
    ) -> None:
        if not all(map(callable, (product, coproduct, degree))) or not (basis is None or callable(basis)):
            raise InputError("a Hopf algebra is made from functions: product(x, y), coproduct(x) and basis(degree)")
        self._product, self._coproduct, self._degree, self._name = product, coproduct, degree, str(name)
        self._basis = basis or partial(forests_of, rooted_trees)
        self._given_antipode = antipode
        self._identity = _identity_of(product, coproduct)
        self._antipode = antipode or lru_cache(maxsize=2**14)(self._by_recursion)

    @property
    def name(self) -> str:
        """A label."""
        return self._name

    @cached_property
    def _kind(self) -> Any:
        """Forest, OrderedForest or Word; None for the user's own values."""
        elements = (as_leg(x) for degree in range(1, _DEGREES_TO_LOOK_AT + 1) for x in self._basis(degree))
        kind = next(iter(leg_types(elements)), Forest)
        if kind not in OWN_LEGS and self._degree is nodes_in:
            raise InputError(f"an algebra on values of the type {kind.__name__} needs its degree as a function")
        return kind if kind in OWN_LEGS else None

    @cached_property
    def unit(self) -> Any:
        """𝟏 for trees and words, and else the one element of degree 0."""
        if self._kind is not None:
            return UNIT
        units = list(map(as_leg, self._basis(0)))
        if len(units) != 1:
            raise InputError(f"basis(0) must list one element, the unit, and not {abridged(units)}")
        return units[0]

    @cached_property
    def _is_free(self) -> bool:
        """Whether the product just sets trees side by side, so that a character may have any values on them."""
        if self._kind is None:
            return False
        small = [*self.basis(1), *self.basis(2)][:6]
        return self._product is operator.mul or all(self.product(x, y) == x * y for x in small for y in small)

    def _alone(self, generator: Any) -> Any:
        return word_of([generator]) if self._kind is Word else as_leg(generator)

    def _image(self, value: Any) -> LinearCombination[Any]:
        """A number is a multiple of the unit, and so is a leg 1. A dictionary stands for a sum."""
        image = LinearCombination(value) if isinstance(value, dict) else as_combination(value)
        if self._kind is not None:
            return image

        def with_units(term: Any) -> Any:
            legs = [self.unit if is_unit(leg) else leg for leg in legs_of(term)]
            return tensor_of(legs) if isinstance(term, Tensor) else legs[0]

        return collect((with_units(term), c) for term, c in image.items())

    def terms(self, x: CombinationLike) -> LinearCombination[Any]:
        """:meta private:"""
        if self._kind is not None:
            return forest_terms(x, f"the algebra {self.name}", self._kind)
        terms = self._image(x)
        for term in terms:
            if isinstance(term, (Tensor, *OWN_LEGS)) or not isinstance(term, self._families):
                raise DomainError(f"the algebra {self.name} has no element like {abridged(repr(term))}")
        return terms

    @cached_property
    def _families(self) -> tuple[type, ...]:
        """The types of the first elements, and those that share a base with them."""
        types = {type(x) for degree in range(3) for x in self.basis(degree)}
        return tuple({base for own in types for base in own.__mro__[:-1]})

    def basis(self, degree: int) -> list[Any]:
        """The elements of the basis that have this ``degree``."""
        return list(map(as_leg, self._basis(degree))) if whole_number("degree", degree, 0) else [self.unit]

    def degree(self, element: BasisLike) -> int:
        """That of one element of the basis.

        :param element: one of the basis.
        """
        (basis,) = self.terms(element)
        return self._degree(basis)

    def product(self, x: CombinationLike, y: CombinationLike) -> LinearCombination[Any]:
        """The product of two elements or combinations.

        :param x: an element, its text, or a sum.
        :param y: likewise.
        """
        second = self.terms(y)
        return self.terms(x).apply(lambda a: second.apply(lambda b: self._image(self._product(a, b))))

    def coproduct(self, x: CombinationLike) -> LinearCombination[Tensor]:
        """The coproduct of an element or combination.

        :param x: an element, its text, or a sum.
        """
        terms = self.terms(x)
        is_one_element = [c for _, c in terms.items()] == [1]  # Then its image is collected already.
        image = self._image(self._coproduct(*terms)) if is_one_element else terms.apply(self.coproduct)
        if any(len(legs_of(term)) != 2 for term in islice(image, 1)):
            raise DomainError(f"the coproduct of {self.name} must give tensors with two legs, not {abridged(image)}")
        return image

    def counit(self, x: CombinationLike) -> Coefficient:
        """The coefficient of the unit.

        :param x: an element, its text, or a sum.
        """
        return dict(self.terms(x).items()).get(self.unit, 0)

    def antipode(self, x: CombinationLike) -> LinearCombination[Any]:
        """The map S with Σ S(x′)·x″ = counit(x)·𝟏.

        :param x: an element, its text, or a sum.
        """
        return self.terms(x).apply(lambda element: self._image(self._antipode(element)))

    def _by_recursion(self, element: Any) -> LinearCombination[Any]:
        if element == self.unit:
            return as_combination(self.unit)
        cuts = [(left, right, c) for (left, right), c in self.coproduct(element).items() if right != self.unit]
        degree = self._degree(element)
        check_limit("terms", len(cuts) ** 2 * degree + degree**4 // 8, "estimated work of the antipode")
        if any(self._degree(left) >= degree for left, _, _ in cuts):
            raise DomainError(
                f"{self.name} has no antipode by recursion: its coproduct does not lower the degree of {element}"
            )
        return -sum((c * self.product(self._antipode(left), right) for left, right, c in cuts), LinearCombination())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Structure):
            return NotImplemented
        return self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __reduce__(self) -> tuple[Any, ...]:
        maps = (self._product, self._coproduct, self._basis, self._degree, self._given_antipode, self._name)
        return (*pickled_with_lambdas(type(self), *maps), {"_identity": self._identity})

    def __repr__(self) -> str:
        return f"<HopfAlgebra {self.name}>"
