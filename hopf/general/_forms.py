"""Linear forms on a Hopf algebra, and their convolution."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import chain
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeAlias, cast

import sympy

from forests import DomainError, InputError
from forests.sums import (
    Arithmetic,
    Coefficient,
    CombinationLike,
    alone,
    collect,
    exact,
    exp_coefficient,
    is_scalar,
    knows_its_algebra,
    log_coefficient,
    ratio,
    square_of,
)
from forests.support import abridged, check_limit, whole_number

from ._element import Element, as_element, require_same
from ._measured import Measured, measured
from ._pickling import pickled_with_lambdas
from ._recipes import Recipe, derivation, followed
from ._span import NotInAlgebra
from ._structure import Structure, with_both_gradings
from ._values import is_multiple_of_one, sum_of_values

if TYPE_CHECKING:
    from ._algebra import HopfAlgebra
    from ._linear_map import LinearMap

Scalar: TypeAlias = int | Fraction | sympy.Expr

_SHOWN_TERMS, _SHOWN_DEGREE = 6, 4


def as_factor(value: Any) -> Any:
    return value if isinstance(value, Measured) else exact(value)


def _with_values_in(algebra: Structure, function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Values that are plain sums of the algebra's own basis become its elements, and so multiply by its product."""
    if algebra.on_basis.has_plain_product:
        return function

    def with_elements(x: Any) -> Any:
        value, span = function(x), algebra.on_basis.span
        if (isinstance(value, Arithmetic) and not knows_its_algebra(value)) or span.is_of_its_kind(value):
            with suppress(NotInAlgebra):
                return algebra(value)
        return value

    return with_elements


class LinearForm:
    """The linear extension of ``on_basis``, by default on forests. Call it on an element or a combination.

    Forms add and scale, and a number stands for that multiple of the counit.
    ``f * g`` is the convolution (f ⊗ g)Δ, in which f reads the left leg: the trunk.

    >>> size = LinearForm(len)
    >>> (size * size - 2 * size)("[[][]]")
    2
    """

    recipe: Recipe | None  #: :meta private:
    default_algebra: ClassVar[Structure]  #: :meta private:
    _target: Structure | None = None  # The algebra that the values lie in, for a linear map.

    def __init__(self, on_basis: Callable[[Any], Any], algebra: Structure | None = None) -> None:
        algebra = self.default_algebra if algebra is None else algebra
        if not callable(on_basis) or not isinstance(algebra, Structure):
            raise InputError(f"a form is made from a function and a HopfAlgebra, not from {type(on_basis).__name__}")
        self._given, self._algebra = on_basis, algebra
        self._function = lru_cache(maxsize=2**14)(_with_values_in(algebra, on_basis))
        self.recipe = Recipe(type(self), (on_basis, algebra)) if isinstance(on_basis, LinearForm) else None

    @cached_property
    def algebra(self) -> Structure:
        """The algebra that the form is defined on. For a sum or a convolution of two, it is that of one of them."""
        return self._algebra

    @cached_property
    def measured(self) -> Self:
        """:meta private:"""
        if self.recipe is None:
            return cast(Self, self._public_class()(lambda x: measured(self._function(x)), self._algebra))
        return self.recipe.operation(*map(measured, self.recipe.operands))

    @property
    def on_tree(self) -> Callable[[Any], Any]:
        """The form on single trees, without the checks that a user's argument needs.

        :meta private:
        """
        return lambda tree: self._on_basis(self._algebra.unit.of([tree]))

    def _on_basis(self, element: Any) -> Any:
        return self._function(element)

    def is_defined_on(self, algebra: Structure) -> bool:
        """Whether an algebra is that of this form, apart from the colours and decorations of its nodes.

        :meta private:
        """
        return algebra.on_basis.fingerprint.maps == self._algebra.on_basis.fingerprint.maps

    def _require_defined_on(self, algebra: Structure) -> None:
        if not self.is_defined_on(algebra):
            require_same(self._algebra, algebra)

    def __call__(self, x: CombinationLike) -> Any:
        maps = self._algebra.on_basis
        if isinstance(x, Element):
            self._require_defined_on(x.algebra)
        terms = maps.span.argument(x, maps.span.element, {})
        return self._combination((self._on_basis(element), c) for element, c in terms.items())

    # A linear map has elements as its values, and overrides the next four methods.

    def _combination(self, multiples: Iterable[tuple[Any, Coefficient]]) -> Any:
        """Σ c·value over pairs of a value and a coefficient."""
        return sum_of_values([c * value for value, c in multiples])

    def _sum_of_products(self, terms: Sequence[tuple[Coefficient, Any, Any]]) -> Any:
        """Σ c·first·second over triples of a coefficient and two values."""
        return sum_of_values([c * first * second for c, first, second in terms])

    def _with_values(self, on_basis: Callable[[Any], Any], algebra: Structure) -> Any:
        """A form whose values lie where those of this one do."""
        return LinearForm(on_basis, algebra)

    def _counit(self) -> LinearForm:
        """The unit of convolution."""
        from ._characters import Character  # Characters are forms, so their module imports this one.

        return Character._from_basis(lambda x: int(x == self._algebra.unit), self._algebra)

    def _wider(self, other: LinearForm) -> LinearForm:
        """Of two forms, the one among whose values their sums and products lie. That is a map, if either is one."""
        if self._target is not None and other._target is not None:
            require_same(self._target, other._target)
        return self if other._target is None else other

    # Characters and infinitesimal characters override the next four methods.

    def _public_class(self) -> type[LinearForm]:
        """The class of the form, apart from any subclass of a user's."""
        return LinearForm

    def _is_implied(self, element: Any) -> bool:
        """Whether the value on a basis element follows from those on others."""
        return False

    def _as_sum(self, other: LinearForm, on_basis: Callable[[Any], Any], algebra: Structure) -> LinearForm:
        """The form with these values, which are those of a linear combination of this form and another."""
        return self._wider(other)._with_values(on_basis, algebra)

    def _as_convolution(self, other: LinearForm, on_basis: Callable[[Any], Any], algebra: Structure) -> LinearForm:
        """The form with these values, which are those of the convolution of this form with another."""
        return self._wider(other)._with_values(on_basis, algebra)

    def __reduce__(self) -> tuple[Any, ...]:
        if self.recipe is None:
            return pickled_with_lambdas(type(self), self._given, self._algebra)
        return pickled_with_lambdas(followed, self.recipe.operation, *self.recipe.operands)

    def _first_terms(self) -> list[tuple[Any, Any]]:
        """Its first values that are not zero, on single trees if those fix it. Some forms have none on the basis."""
        algebra, terms = self._algebra, []
        with suppress(Exception):  # A repr must not fail, whatever the user's function does.
            for element in chain.from_iterable(map(algebra.basis, range(_SHOWN_DEGREE + 1))):
                if not self._is_implied(element) and (value := self._on_basis(element)) != 0:
                    terms.append((element, value))
                if len(terms) == _SHOWN_TERMS:
                    break
        return terms

    def __repr__(self) -> str:
        values = "".join(f"{element} ↦ {abridged(value)}, " for element, value in self._first_terms())
        return f"<{type(self).__name__} on {self._algebra.name}{f': {values}…' if values else ''}>"

    def _latex(self, printer: Any) -> str:
        pairs = ((alone(x), sympy.S(y) if is_scalar(y) else y) for x, y in self._first_terms())
        return "".join(rf"{printer._print(x)} \mapsto {printer._print(y)},\quad " for x, y in pairs) + r"\dots"

    def _repr_latex_(self) -> str | None:
        values = [value for _, value in self._first_terms()]
        return f"${sympy.latex(self)}$" if values and all(map(is_scalar, values)) else None

    def _shared_algebra(self, other: LinearForm) -> Structure:
        """Forms that differ only in the colours or decorations that their algebras list can be combined."""
        ours, theirs = self._algebra, other._algebra
        if not self.is_defined_on(theirs):
            raise DomainError(f"the forms live on different algebras: {ours!r} and {theirs!r}")
        if ours.on_basis.fingerprint.grading != theirs.on_basis.fingerprint.grading:
            return with_both_gradings(ours, theirs)
        return theirs if ours is self.default_algebra else ours

    @derivation
    def __add__(self, other: LinearForm | Scalar) -> LinearForm:
        if not isinstance(other, LinearForm):
            if not (is_scalar(other) or isinstance(other, Measured)):
                return NotImplemented
            return self if other == 0 else self + other * self**0
        wider = self._wider(other)

        def on_basis(x: Any) -> Any:
            return wider._combination([(self._on_basis(x), 1), (other._on_basis(x), 1)])

        return self._as_sum(other, on_basis, self._shared_algebra(other))

    __radd__ = __add__

    def __neg__(self) -> LinearForm:
        return -1 * self

    def __sub__(self, other: LinearForm | Scalar) -> LinearForm:
        return self + -other if isinstance(other, LinearForm) or is_scalar(other) else NotImplemented

    def __rsub__(self, other: Scalar) -> LinearForm:
        return -self + other if is_scalar(other) else NotImplemented

    @derivation
    def __rmul__(self, factor: Scalar) -> LinearForm:
        if not (is_scalar(factor) or isinstance(factor, Measured)):
            return NotImplemented
        number = as_factor(factor)
        return self._as_sum(self, lambda x: number * self._on_basis(x), self._algebra)

    def __truediv__(self, divisor: Scalar) -> LinearForm:
        if exact(divisor) == 0:
            raise DomainError("division of a form by zero")
        return self.__rmul__(sympy.S.One / exact(divisor))

    @derivation
    def __mul__(self, other: LinearForm | Scalar) -> Any:
        if isinstance(other, Arithmetic):
            raise InputError("f * g is the convolution of two forms or maps; for the value on an element, write f(x)")
        if not isinstance(other, LinearForm):
            return self.__rmul__(other)
        algebra, wider = self._shared_algebra(other), self._wider(other)

        def convolution(x: Any) -> Any:
            terms = algebra.on_basis.coproduct(x).items()
            return wider._sum_of_products([(c, self._on_basis(a), other._on_basis(b)) for (a, b), c in terms])

        return self._as_convolution(other, convolution, algebra)

    def __pow__(self, exponent: Scalar) -> LinearForm:
        """A power for convolution. One that is negative or not whole needs the value 1 on 𝟏."""
        if not isinstance(power := exact(exponent), int):
            return (power * self.log()).exp()
        if power < 0:
            return self.inverse() ** -power
        if power < 2:
            return self if power else self._counit()
        check_limit("exponent", power.bit_length() // 4, "hexadecimal digits of the exponent")
        half = self ** (power // 2)
        return half * half * self if power % 2 else half * half

    @derivation
    def compose(self, first: LinearMap) -> LinearForm:
        """f ∘ first, which applies a linear map and then this form or map.

        :param first: a :class:`LinearMap` into the algebra that this one is defined on.

        >>> import hopf
        >>> H = hopf.algebra("bck")
        >>> hopf.exact_flow().compose(H.linear_map(H.antipode))("[[[]]]")
        Fraction(-1, 6)
        """
        if not isinstance(first, LinearForm) or first._target is None:
            raise InputError(f"compose takes a linear map, such as H.linear_map(function), not {abridged(repr(first))}")
        self._require_defined_on(first._target)
        return self._with_values(lambda x: self(first._on_basis(x)), first._algebra)

    def series(self, degree: int) -> Element:
        """The form as an element of the dual algebra: Σ f(x)/σ(x)·x, where σ is the symmetry factor.

        The sum is over the elements that ``basis`` lists, up to this ``degree``.
        Convolution becomes the product, and :meth:`Element.as_form` goes back.

        >>> import hopf
        >>> hopf.exact_flow().series(2)
        1 + [] + 1/2 [] [] + 1/2 [[]]
        """
        if self._target is not None:
            raise DomainError("a linear map has no series, as its values are elements and not numbers")
        degrees = range(whole_number("degree", degree, 0), -1, -1)  # So one past the limits is refused at once.
        bases = {algebra: [x for n in degrees for x in algebra.basis(n)] for algebra in self._algebras_behind()}
        widest = max(bases, key=lambda algebra: len(bases[algebra]))
        if not set(chain(*bases.values())) <= set(bases[widest]):
            raise DomainError(
                f"the form comes from {' and '.join(map(repr, bases))}, which list different elements: "
                "use H.form(f).series(degree), for an algebra H that lists them all"
            )
        terms = ((x, ratio(exact(self._on_basis(x)), square_of(x))) for x in bases[widest])
        return as_element(collect(terms), [cast("HopfAlgebra", widest).dual()])

    def _algebras_behind(self) -> list[Structure]:
        """The algebras of this form and of the forms that it was made from. They may list different colours."""
        forms, colours = [self], list[str]()
        for form in forms:  # The list grows while it is read.
            operands = form.recipe.operands if form.recipe and not isinstance(form.recipe.operation, type) else ()
            for operand in chain(*(x.values() if isinstance(x, dict) else [x] for x in operands)):
                if isinstance(operand, LinearForm) and operand not in forms and operand._target is None:
                    forms.append(operand)
                colours += getattr(operand, "colours", ())  # A flow or a tableau may name some.
        # The default algebra says nothing about colours, as every form that names no algebra is on it.
        found = [form._algebra for form in forms if form._algebra != self.default_algebra]
        found += [cast(Any, self.default_algebra).with_colours(colours)] if colours else []
        return list(filter(self.is_defined_on, dict.fromkeys(found))) or [self._algebra]

    def _power_series(self, what: str, on_unit: int, coefficient: Callable[[int], Fraction]) -> Callable[[Any], Any]:
        """Σ coefficient(n)·fⁿ, where f is this form less its value on 𝟏. On an element, fⁿ is 0 above its degree."""
        if not is_multiple_of_one(self._on_basis(self._algebra.unit), on_unit):
            raise DomainError(
                f"{what} needs a form with the value {on_unit} on 𝟏, not {self._on_basis(self._algebra.unit)}"
            )
        algebra = self._algebra
        reduced = self._with_values(lambda x: self._on_basis(x) if x != algebra.unit else 0, algebra)
        powers = [self**0, reduced]

        def on_basis(x: Any) -> Any:
            degree = algebra.on_basis.degree(x)
            check_limit("terms", degree**4, "estimated work of the series")
            while len(powers) <= degree:
                powers.append(powers[-1] * reduced)
            return ratio(self._combination((powers[n]._on_basis(x), coefficient(n)) for n in range(degree + 1)), 1)

        return on_basis

    @derivation
    def log(self) -> LinearForm:
        """The logarithm for convolution. That of a character is infinitesimal."""
        return self._with_values(self._logarithm(), self._algebra)

    def _logarithm(self) -> Callable[[Any], Any]:
        return self._power_series("log", 1, log_coefficient)

    @derivation
    def exp(self) -> LinearForm:
        """The exponential for convolution. That of an infinitesimal character is a character."""
        return self._with_values(self._exponential(), self._algebra)

    def _exponential(self) -> Callable[[Any], Any]:
        return self._power_series("exp", 0, exp_coefficient)

    @derivation
    def inverse(self) -> LinearForm:
        """The inverse for convolution."""
        return self._with_values(self._geometric_series(), self._algebra)

    def _geometric_series(self) -> Callable[[Any], Any]:
        return self._power_series("inverse", 1, lambda n: Fraction((-1) ** n))
