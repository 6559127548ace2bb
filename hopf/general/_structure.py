"""The maps of a connected, graded Hopf algebra. A product and a coproduct are given, and the rest follows."""

from __future__ import annotations

import numbers
import operator
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache, partial, reduce
from typing import Any, TypeAlias

from forests import DomainError, InputError, LinearCombination, Tensor
from forests.sums import (
    BasisLike,
    Coefficient,
    CombinationLike,
    Juxtaposition,
    Shortcuts,
    StandIn,
    as_combination,
    bilinear,
    combination_of,
    declaring,
    knows_its_algebra,
    leg_count,
    linear_extension,
    sum_of,
)
from forests.support import abridged, count_work, metered, whole_number

from ._element import Element, require_same
from ._identity import Identity, identity_of, pickled_with_lambdas
from ._span import Span
from ._undeclared import kind_listed_by, sets_side_by_side

OnBasis: TypeAlias = Callable[[Any], CombinationLike]


class Structure:
    """All of :class:`HopfAlgebra` but its linear forms, which are made from this."""

    def __init__(
        self,
        product: Callable[[Any, Any], CombinationLike],
        coproduct: OnBasis,
        basis: Callable[[int], Iterable[BasisLike]] | None = None,
        degree: Callable[[Any], int] | None = None,
        antipode: OnBasis | None = None,
        name: str = "custom",
        *,
        kind: type | None = None,
        free: bool | None = None,
    ) -> None:
        optional = [function for function in (basis, degree, antipode) if function is not None]
        if not all(map(callable, (product, coproduct, *optional))):
            raise InputError("a Hopf algebra is made from functions: product(x, y), coproduct(x) and basis(degree)")
        if kind is not None and (not isinstance(kind, type) or issubclass(kind, StandIn | Tensor | numbers.Number)):
            raise InputError(f"kind is the class of the basis elements, such as Forest, tuple or str, not {kind!r}")
        if basis is None and kind not in (None, Shortcuts.kind):
            raise InputError(f"an algebra on {kind.__name__} needs basis(degree), which lists its elements")
        self._product, self._coproduct, self._given_antipode = product, coproduct, antipode
        self._basis, self._degree, self._name = basis or Shortcuts.listed, degree, str(name)
        self._kind, self._free = kind, free
        maps = identity_of(product), identity_of(coproduct)
        self.identity_of_parts = Identity(maps, degree and identity_of(degree), basis and identity_of(basis))
        self._antipode = lru_cache(maxsize=2**14)(self._antipode_by_recursion)

    @property
    def name(self) -> str:
        """A label. A saved element finds its algebra by it."""
        return self._name

    @cached_property
    def span(self) -> Span:
        """:meta private:"""
        kind = self._kind or kind_listed_by(self._basis, self._degree is not None)
        span = Span(self.name, kind, declaring(kind).unit())
        if self._degree is None and not span.holds_declared:
            raise InputError(f"the algebra {self.name} needs its degree as a function, as its values declare none")
        if span.unit is not None:
            return span
        units = list(self._basis(0))
        if len(units) != 1 or not span.holds(units[0]):
            raise InputError(f"basis(0) must list one element, the unit, and not {abridged(units)}")
        return replace(span, unit=units[0])

    @property
    def unit(self) -> Any:
        """The basis element 𝟏, which is the only one of degree 0. ``H(1)`` is the same as an :class:`Element`."""
        return self.span.unit

    def basis(self, degree: int) -> list[Any]:
        """The elements of the basis that have this ``degree``."""
        return list(map(self.span.element, self._basis(degree))) if whole_number("degree", degree, 0) else [self.unit]

    def __call__(self, x: CombinationLike, /, **symbols: Any) -> Element:
        """The element of this algebra that ``x`` stands for.

        :param x: a basis element, a tree, a number, a tensor, a sum, a dictionary of terms, or the text of a sum.
        :param symbols: what names in the text's coefficients stand for. Any other is a SymPy symbol of that name.
        """
        if isinstance(x, str) and not (x == "0" and self.span.holds(x) and x not in self.basis(1)):
            terms = self.span.read(x, symbols)
        elif symbols:
            raise InputError(f"{', '.join(symbols)}= gives a value to a name in a text, and {abridged(x)} is no text")
        else:
            terms = self.span.sum(0 if isinstance(x, str) else self._plain(x), self.span.term)
        return Element.of(terms, [self] * leg_count(terms))

    def check_member(self, element: Any) -> None:
        """Refuse a basis element of the right kind that no :class:`Element` of this algebra may have.

        :meta private:
        """

    def _plain(self, x: Any) -> Any:
        if isinstance(x, Element):
            require_same(self, *x.algebras)
            return as_combination(x)
        return x

    def terms(self, x: CombinationLike) -> LinearCombination[Any]:
        """An argument as a plain sum of basis elements.

        :meta private:
        """
        span = self.span
        return span.sum(span.read(x, {}) if isinstance(x, str) and not span.holds(x) else self._plain(x), span.element)

    def _like(self, image: LinearCombination[Any], *arguments: Any, legs: int = 1) -> LinearCombination[Any]:
        return Element.of(image, [self] * legs) if any(map(knows_its_algebra, arguments)) else image

    def degree(self, element: BasisLike) -> int:
        """The degree of a basis element, or of a sum whose terms all have one degree.

        :param element: a basis element, its text, or such a sum.
        """
        degrees = sorted(set(map(self.degree_of, self.terms(element))))
        if len(degrees) != 1:
            raise DomainError(f"{abridged(element)} has no single degree, as those of its terms are {degrees}")
        return degrees[0]

    def product(self, x: CombinationLike, y: CombinationLike) -> LinearCombination[Any]:
        """The product x·y. Like the maps below, it gives an :class:`Element` for one, and otherwise a plain sum.

        :param x: the left factor, as an element, a plain sum or text.
        :param y: the right factor.
        """
        return self._like(bilinear(self.terms(x), self.terms(y), self.product_of), x, y)

    def coproduct(self, x: CombinationLike) -> LinearCombination[Tensor]:
        """The coproduct Δx, as a sum of tensors with two legs.

        :param x: an element, a plain sum or text.
        """
        return self._like(linear_extension(self.coproduct_of, self.terms(x)), x, legs=2)

    def counit(self, x: CombinationLike) -> Coefficient:
        """The coefficient of the unit.

        :param x: an element, a plain sum or text.
        """
        return dict(self.terms(x).items()).get(self.unit, 0)

    def antipode(self, x: CombinationLike) -> LinearCombination[Any]:
        """The map S with Σ S(x′)·x″ = counit(x)·𝟏, where Δx = Σ x′ ⊗ x″.

        :param x: an element, a plain sum or text.
        """
        return self._like(linear_extension(self.antipode_of, self.terms(x)), x)

    # The same maps on basis elements, which they trust to be such. Each gives a plain sum.

    def degree_of(self, element: Any) -> int:
        """:meta private:"""
        return element.degree if self._degree is None else self._degree(element)

    def product_of(self, first: Any, second: Any) -> LinearCombination[Any]:
        """:meta private:"""
        return self.image("product", self._product(first, second), self.span.element)

    def coproduct_of(self, element: Any) -> LinearCombination[Tensor]:
        """:meta private:"""
        return self.image("coproduct", self._coproduct(element), self.span.pair)

    def antipode_of(self, element: Any) -> LinearCombination[Any]:
        """:meta private:"""
        if self._given_antipode is None:
            return self._antipode(element)
        return self.image("antipode", self._given_antipode(element), self.span.element)

    def image(self, function: str, value: Any, key: Callable[[Any], Any]) -> LinearCombination[Any]:
        """What one of the user's functions returned, as a plain sum.

        :meta private:
        """
        try:
            return self.span.sum(value, key)
        except InputError as error:
            is_converted = isinstance(value, LinearCombination) and not self.span.holds_declared
            advice = ". A plain sum reads trees into text and tuples, so return a dictionary" if is_converted else ""
            raise DomainError(f"the {function} of {self.name} gave {abridged(repr(value))}: {error}{advice}") from None

    def factors(self, element: Any) -> Sequence[Any]:
        """Basis elements whose product is known to be this one. The antipode needs no recursion over that.

        :meta private:
        """
        if self._product is operator.mul and isinstance(element, Juxtaposition):
            return [element.of([generator]) for generator in element]
        return [element]

    @metered("work on the antipode")
    def _antipode_by_recursion(self, element: Any) -> LinearCombination[Any]:
        """S(xy) = S(y)·S(x), and S(x) = −Σ S(x′)·x″ over the terms of Δx with x″ ≠ 𝟏."""
        if element == self.unit:
            return combination_of({self.unit: 1})
        if len(factors := self.factors(element)) > 1:
            return reduce(self._counted_product, map(self._antipode, reversed(factors)))
        cuts = [(left, right, c) for (left, right), c in self.coproduct_of(element).items() if right != self.unit]
        degree = self.degree_of(element)
        if any(self.degree_of(left) >= degree for left, _, _ in cuts):
            raise DomainError(
                f"{self.name} has no antipode by recursion: its coproduct does not lower the degree of {element}"
            )
        return sum_of(
            (self._counted_product(self._antipode(left), combination_of({right: 1})), -c) for left, right, c in cuts
        )

    def _counted_product(self, first: LinearCombination[Any], second: LinearCombination[Any]) -> LinearCombination[Any]:
        def product(x: Any, y: Any) -> LinearCombination[Any]:
            count_work(1 + len(terms := self.product_of(x, y)))
            return terms

        return bilinear(first, second, product)

    @cached_property
    def is_free(self) -> bool:
        """Whether the product sets trees side by side, so that a character is given by any values on single trees.

        :meta private:
        """
        has_generators = issubclass(declaring(self.span.kind), Juxtaposition)
        if self._free and not has_generators:
            raise InputError("free=True is for forests, ordered forests and words, which are made of trees")
        if self._free is not None or not has_generators or self.has_plain_product:
            return has_generators and self._free is not False
        return sets_side_by_side(self.product, self._basis)

    @property
    def has_plain_product(self) -> bool:
        """:meta private:"""
        return self._product is operator.mul

    def logarithm(self, on_tree: Callable[[Any], Any], series: Callable[[Any], Any]) -> Callable[[Any], Any]:
        """The logarithm of a character on the basis. An algebra may know a faster way than the power series.

        :meta private:
        """
        return series

    def __eq__(self, other: object) -> bool:
        return self.identity_of_parts == other.identity_of_parts if isinstance(other, Structure) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.identity_of_parts)

    def __reduce__(self) -> tuple[Any, ...]:
        maps = (self._product, self._coproduct, self._basis, self._degree, self._given_antipode, self._name)
        make = partial(type(self), kind=self._kind, free=self._free)
        return (*pickled_with_lambdas(make, *maps), {"identity_of_parts": self.identity_of_parts})

    def __repr__(self) -> str:
        return f"<HopfAlgebra {self.name}>"
