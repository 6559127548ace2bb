"""Hopf algebras as users hold them."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterable
from typing import Any, Self
from weakref import WeakValueDictionary

from forests import DomainError, InputError, LinearCombination, Tensor
from forests.expressions import vanishes
from forests.sums import BasisLike, CombinationLike, Shortcuts, StandIn

from ._axioms import basis_tuples
from ._definition import Definition
from ._forms import Character, LinearForm
from ._structure import Structure
from ._undeclared import first_element

_FACTORS_IN_THE_CHECK = 3  # A character is checked up to this multiple of the lowest degree.
_alive: WeakValueDictionary[int, HopfAlgebra] = WeakValueDictionary()


class HopfAlgebra(Structure):
    """A connected, graded Hopf algebra on any basis. Call it to get an :class:`Element`; :func:`check_axioms` tests it.

    :param product: takes two basis elements, and returns a basis element, a sum, or a dictionary of terms.
    :param coproduct: takes one, and returns a sum of tensors, or a dictionary whose keys are pairs.
    :param basis: lists the elements of a degree; by default, the forests with that many nodes. ``basis(0)`` must list
        the unit, unless the elements are of a :class:`~forests.BasisElement` that has one.
    :param degree: takes a basis element; by default, the ``degree`` that the element declares.
    :param antipode: takes a basis element; by default, it follows by recursion.
    :param name: a label, by which a saved element finds its algebra.
    :param kind: the class of the basis elements, such as ``Forest``, ``str`` or your own; by default, that of the
        first one listed.
    :param free: whether the product of forests or words is ``*``, so that :meth:`character` takes a function of single
        trees. By default it is so if the square of the first element is its square under ``*``. Unless the product
        is ``operator.mul``, a character checks this on each element that it takes apart.

    >>> import hopf
    >>> H = HopfAlgebra(lambda x, y: x * y, lambda x: hopf.bck_coproduct(x).apply(lambda t: t[1] @ t[0]))
    >>> len(H.basis(3)), H("[[][]]").coproduct()["[] ⊗ [[]]"], hopf.check_axioms(H)
    (4, 2, None)
    """

    def __init__(
        self,
        product: Callable[[Any, Any], CombinationLike],
        coproduct: Callable[[Any], CombinationLike],
        basis: Callable[[int], Iterable[BasisLike]] | None = None,
        degree: Callable[[Any], int] | None = None,
        antipode: Callable[[Any], CombinationLike] | None = None,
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
        definition = Definition(
            name=str(name),
            product=product,
            coproduct=coproduct,
            basis=basis or Shortcuts.listed,
            degree=degree,
            antipode=antipode,
            kind=kind,
            free=free,
        )
        super().__init__(definition)

    def __new__(cls, *_: Any, **__: Any) -> Self:
        algebra = super().__new__(cls)
        _alive[id(algebra)] = algebra
        return algebra

    def character(self, function: Callable[[Any], Any]) -> Character:
        """The character with these values: a linear form that respects the product.

        :param function: takes a single tree if the algebra is ``free``, as ``bck``, ``cem`` and ``nck`` are. Otherwise
            it takes any basis element, and must respect the product, which is checked in low degrees.
        """
        character = Character(function, self)
        if self.on_basis.is_free or (first := first_element(self.basis)) is None:
            return character
        for x, y in basis_tuples(self, 2, range(2, _FACTORS_IN_THE_CHECK * self.degree(first) + 1)):
            if not _is_negligible(character(self.product(x, y)) - character(x) * character(y)):
                raise DomainError(
                    f"this is no character of {self.name}: it does not respect the product of {x} and {y}"
                )
        return character

    def form(self, function: Callable[[Any], Any]) -> LinearForm:
        """The linear form with these values.

        :param function: takes a basis element. If it returns sums of the algebra's own basis elements, convolutions
            multiply those by the algebra's product. A forest equals its one tree, but is another key in a ``dict``.
        """
        return LinearForm(function, self)


def _is_negligible(defect: Any) -> bool:
    if isinstance(defect, float | complex):
        return abs(defect) <= 1e-12
    return not defect if isinstance(defect, LinearCombination) else bool(vanishes(defect))


def algebras_alive() -> list[HopfAlgebra]:
    """The algebras that the program still holds. A saved element looks for its algebra among them."""
    return [algebra for algebra in list(_alive.values()) if hasattr(algebra, "on_basis")]
