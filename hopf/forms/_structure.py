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
    BasisLike,
    Coefficient,
    CombinationLike,
    as_combination,
    as_leg,
    integral_count,
    leg_types,
    legs_of,
    word_of,
)
from hopf.algebras import UNIT, forest_terms, linearly

OnBasis: TypeAlias = Callable[[Any], CombinationLike]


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
    """The maps of a Hopf algebra. The unit is 𝟏, the counit takes its coefficient, and the antipode follows."""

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
        return next(iter(leg_types(chain.from_iterable(map(self.basis, (1, 2))))), Forest)

    @cached_property
    def _is_free(self) -> bool:
        """Whether the product just sets trees side by side, so that a character may have any values on them."""
        small = [*self.basis(1), *self.basis(2)][:6]
        return self._product is operator.mul or all(self.product(x, y) == x * y for x in small for y in small)

    def _alone(self, generator: Any) -> Any:
        return word_of([generator]) if self._kind is Word else as_leg(generator)

    def _terms(self, x: CombinationLike) -> LinearCombination[Any]:
        return forest_terms(x, f"the algebra {self.name}", self._kind)

    def basis(self, degree: int) -> list[Any]:
        """The forests, ordered forests or words of that degree."""
        return list(map(as_leg, self._basis(degree))) if whole_number("degree", degree, 0) else [UNIT]

    def degree(self, element: BasisLike) -> int:
        """That of one element of the basis."""
        (basis,) = self._terms(element)
        return self._degree(basis)

    def product(self, x: CombinationLike, y: CombinationLike) -> LinearCombination[Any]:
        """The product of two elements or combinations."""
        second = self._terms(y)
        return self._terms(x).apply(lambda a: second.apply(lambda b: self._product(a, b)))

    def coproduct(self, x: CombinationLike) -> LinearCombination[Tensor]:
        """The coproduct of an element or combination."""
        image = linearly(lambda element: as_combination(self._coproduct(element)), x, "coproduct", self._kind)
        if any(len(legs_of(term)) != 2 for term in islice(image, 1)):
            raise DomainError(f"the coproduct of {self.name} must give tensors with two legs, not {abridged(image)}")
        return image

    def counit(self, x: CombinationLike) -> Coefficient:
        """The coefficient of 𝟏."""
        return self._terms(x)[UNIT]

    def antipode(self, x: CombinationLike) -> LinearCombination[Any]:
        """The map S with Σ S(x′)·x″ = counit(x)·𝟏."""
        return self._terms(x).apply(self._antipode)

    def _by_recursion(self, element: Any) -> LinearCombination[Any]:
        if not element:
            return as_combination(UNIT)
        cuts = [(left, right, c) for (left, right), c in self.coproduct(element).items() if right]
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
