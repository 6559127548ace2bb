"""Exact linear combinations of forests or of tensors."""

from __future__ import annotations

import heapq
import numbers
from collections.abc import Callable, Hashable, ItemsView, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from itertools import chain, islice, repeat
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, TypeVar

import networkx as nx
import sympy

from forests.support import DomainError, InputError, check_limit, count_work, metered, whole_number

from ._arithmetic import Arithmetic, Operations
from ._forest import OWN_LEGS, Forest, ForestLike, Tensor, as_leg, is_unit, leg_product, stands_for_trees, tensor_of
from ._frequency import signed_sum
from ._multi_index import MultiIndex
from ._planar import OrderedForest, PlanarTree
from ._tree import Tree, edge_count
from ._word import Word

Coefficient: TypeAlias = Any  # An int, a Fraction or a SymPy expression.
Basis = TypeVar("Basis", bound=Hashable)
_SINGLE_TERMS = (Forest, PlanarTree, OrderedForest, Word, Tensor)
_TERMS_IN_REPR = 50
_TERMS_COPIED_AT_ONCE = 32


def exact(value: Any) -> Coefficient:
    """The one form of a coefficient: the simplest of int, Fraction and expanded SymPy that holds it."""
    if type(value) is int:
        return value
    if isinstance(value, sympy.Expr) and not value.has(sympy.Float):
        value = value.expand()
        if not value.is_Rational:
            return value
    if isinstance(value, numbers.Rational):
        top, bottom = int(value.numerator), int(value.denominator)
        return top if bottom == 1 else Fraction(top, bottom)
    raise InputError(f"coefficients are exact: use an int, a Fraction or SymPy without floats, not {value!r}")


def is_scalar(value: object) -> bool:
    return isinstance(value, numbers.Number | sympy.Expr)


def as_basis(value: Any) -> Any:
    if isinstance(value, str) and ("⊗" in value or "@" in value):
        return Tensor.parse(value)
    if isinstance(value, Tensor):
        return value
    is_tensor = type(value) is tuple and all(map(stands_for_trees, value)) and not all(type(x) is int for x in value)
    return Tensor(*value) if is_tensor else as_leg(value)


def _beside(key: Any, others: Iterable[Any]) -> Any:
    """A plain (1, 1) is a value of its own, such as a composition, but beside tensors of trees it is 𝟏 ⊗ 𝟏."""
    if type(key) is tuple and len(key) > 1 and all(type(x) is int and x == 1 for x in key):
        tensors = (other for other in others if isinstance(other, Tensor))
        return Tensor(*key) if any(isinstance(other[0], OWN_LEGS) for other in islice(tensors, 1)) else key
    return key


def _terms_beside(own: LinearCombination[Any], other: LinearCombination[Any]) -> LinearCombination[Any]:
    if own._pending is None and len(own) == 1 and type(key := next(iter(own))) is tuple:
        return combination_of({_beside(key, other): own._terms[key]})
    return own


def legs_of(basis: Any) -> tuple[Any, ...]:
    return tuple(basis) if isinstance(basis, Tensor) else (basis,)


def _from_legs(legs: tuple[Any, ...]) -> Any:
    return tensor_of(legs) if len(legs) > 1 else legs[0]


class LinearCombination(Arithmetic, Mapping[Basis, Coefficient]):
    """An immutable mapping from forests, words, tensors or any frozen values to exact nonzero coefficients.

    Terms are always collected, equality is by value, and an absent term has coefficient 0.

    >>> a, b = Tree.parse("[]"), Tree.parse("[[]]")
    >>> (a + b) * (a - b) / 2
    1/2 [] [] - 1/2 [[]] [[]]
    >>> x = a @ b + 3 * (b @ 1)
    >>> len(x), x[b @ 1], x[a @ a]
    (2, 3, 0)
    """

    __slots__ = ("_pending", "_terms")
    _terms: dict[Basis, Coefficient]
    _pending: _PendingSum | None

    def __init__(self, terms: Mapping[Any, Coefficient] | Iterable[tuple[Any, Coefficient]] = ()) -> None:
        if isinstance(terms, (Tree, *_SINGLE_TERMS)):
            terms = {terms: 1}
        if isinstance(terms, str) or not isinstance(terms, Iterable):
            raise InputError(f"a sum is made from its terms with their coefficients, as in {{'[]': 2}}, not {terms!r}")
        pairs = terms.items() if isinstance(terms, Mapping) else terms
        keys = [(as_basis(basis), exact(c)) for basis, c in pairs]
        tensors = [basis for basis, _ in keys if isinstance(basis, Tensor)]
        self._terms = collect((_beside(basis, tensors), c) for basis, c in keys)._terms
        _require_equal_legs(self._terms)

    def apply(self, function: Callable[[Any], Any], leg: int | None = None) -> LinearCombination[Any]:
        """Extend ``function`` linearly: to whole terms, or to one tensor leg, counted from 0.

        :param leg: the one to apply it to; by default, whole terms.

        >>> import hopf
        >>> delta = hopf.bck_coproduct(Tree.parse("[[][]]"))
        >>> delta.apply(hopf.bck_coproduct, leg=0) == delta.apply(hopf.bck_coproduct, leg=1)
        True
        """
        if leg is None:
            return collect((image, c * d) for x, c in self.items() for image, d in as_combination(function(x)).items())
        images: dict[Forest, Any] = {}
        terms = []
        for basis, c in self.items():
            legs = legs_of(basis)
            if whole_number("leg", leg, 0) >= len(legs):
                raise DomainError(f"there is no leg {leg} in {basis}; legs are counted from 0")
            if legs[leg] not in images:
                images[legs[leg]] = function(legs[leg])
            image, before, after = images[legs[leg]], legs[:leg], legs[leg + 1 :]
            if is_scalar(image) and len(legs) > 1:
                terms.append((_from_legs(before + after), c * image))
            else:
                terms += [(_from_legs(before + legs_of(y) + after), c * d) for y, d in as_combination(image).items()]
        return collect(terms)

    def multiply_legs(self) -> LinearCombination[Any]:
        """𝓜: replace each tensor by the product ``*`` of its legs."""
        return collect((reduce(leg_product, legs_of(x)), c) for x, c in self.items())

    if not TYPE_CHECKING:  # A type checker would take this for leave to use any attribute.

        def __getattr__(self, name: str) -> Any:
            """Python comes here while the terms of a pending sum are not yet set."""
            if name == "_pending":
                return None
            if name != "_terms":
                raise AttributeError(f"'LinearCombination' object has no attribute {name!r}")
            _work_out(self)
            return self._terms

    def _as_key(self, key: object) -> Any:
        """Text is read as what the terms are, so that it can name a planar tree or a word."""
        return parsed_basis(key, leg_types(self)) if isinstance(key, str) else _beside(as_basis(key), self)

    def items(self) -> ItemsView[Basis, Coefficient]:
        """The terms, each a forest or tensor with its coefficient."""
        return self._terms.items()

    def get(self, key: BasisLike, default: object = None) -> Coefficient:
        """The coefficient of ``key``, or ``default`` if there is no such term."""
        return self._terms.get(self._as_key(key), default)

    def __getitem__(self, key: BasisLike) -> Coefficient:
        return self.get(key, 0)

    def __contains__(self, key: object) -> bool:
        return self._as_key(key) in self._terms

    def __iter__(self) -> Iterator[Basis]:
        return iter(self._terms)

    def __len__(self) -> int:
        return len(self._terms)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Arithmetic | numbers.Rational | sympy.Expr):
            return True if list(self.items()) == [(other, 1)] else NotImplemented
        ours, theirs = (
            _terms_beside(self, as_combination(other))._terms,
            _terms_beside(as_combination(other), self)._terms,
        )
        if ours == theirs:
            return True
        differences = (ours.get(x, 0) - theirs.get(x, 0) for x in {**ours, **theirs})
        return all(d == 0 or (isinstance(d, sympy.Expr) and sympy.cancel(d) == 0) for d in differences)

    __hash__ = None  # type: ignore[assignment]

    def __reduce__(self) -> tuple[Any, ...]:
        return combination_of, (self._terms,)

    def __str__(self) -> str:
        return signed_sum(_term_text(*term) for term in first_terms(self, len(self)))

    def __repr__(self) -> str:
        text = signed_sum(_term_text(*term) for term in first_terms(self, _TERMS_IN_REPR))
        return text if len(self) <= _TERMS_IN_REPR else f"{text} + … ({len(self):,} terms)"


def leg_types(bases: Iterable[Any]) -> list[Any]:
    """For each leg, the type of the first term that is not 𝟏 there."""
    found: dict[int, type] = {}
    for legs in map(legs_of, bases):
        found = {place: type(leg) for place, leg in enumerate(legs) if not is_unit(leg)} | found
        if len(found) == len(legs):
            break
    return [found.get(place, Forest) for place in range(max(found, default=-1) + 1)]


def parsed_basis(text: str, types: Sequence[Any]) -> Any:
    parts = text.replace("@", "⊗").split("⊗")
    kinds = chain(types, repeat(Forest))
    has_text = (*OWN_LEGS, MultiIndex)
    return _from_legs(tuple(kind.parse(part) if kind in has_text else as_leg(part) for part, kind in zip(parts, kinds)))


BasisLike: TypeAlias = ForestLike | PlanarTree | OrderedForest | Word | Tensor | Hashable
CombinationLike: TypeAlias = LinearCombination[Any] | BasisLike | int | Fraction | sympy.Expr


def first_terms(combination: LinearCombination[Any], count: int) -> list[tuple[Any, Coefficient]]:
    """The first terms in the order of display, which depends on the value alone."""

    def size(leg: Any) -> int:
        return sum(map(edge_count, leg)) if isinstance(leg, OWN_LEGS) else len(str(leg))

    def keys(leg: Any) -> list[Any]:
        return [tree._key for tree in leg] if isinstance(leg, OWN_LEGS) else [str(leg)]

    def order(term: tuple[Any, Coefficient]) -> tuple[list[int], list[list[Any]]]:
        legs = legs_of(term[0])[::-1]
        return list(map(size, legs)), list(map(keys, legs))

    return heapq.nsmallest(count, combination.items(), key=order)


def _term_text(basis: Forest | Tensor, coefficient: Coefficient) -> str:
    number = f"({coefficient})" if isinstance(coefficient, sympy.Add) else str(coefficient)
    if is_unit(basis):
        return number
    if isinstance(basis, Tensor) and is_unit(basis[0]) and coefficient not in (1, -1):
        return f"{number} ({basis})"
    return {"1": "", "-1": "-"}.get(number, f"{number} ") + str(basis)


def combination_of(terms: dict[Any, Coefficient]) -> LinearCombination[Any]:
    """Wrap terms that are already collected, exact and nonzero."""
    combination = object.__new__(LinearCombination)
    combination._terms = terms
    return combination


def collect(terms: Iterable[tuple[Any, Coefficient]]) -> LinearCombination[Any]:
    total: dict[Any, Coefficient] = {}
    for basis, coefficient in terms:
        total[basis] = total[basis] + coefficient if basis in total else coefficient
    return combination_of({basis: c for basis, raw in total.items() if (c := exact(raw)) != 0})


def as_combination(value: Any) -> LinearCombination[Any]:
    if isinstance(value, LinearCombination):
        return value
    if is_scalar(value):
        return collect([(Forest(), value)])
    return combination_of({as_basis(value): 1})


def _require_equal_legs(bases: Iterable[Hashable]) -> None:
    counts = sorted({len(legs_of(basis)) for basis in bases})
    if len(counts) > 1:
        raise DomainError(
            f"cannot combine terms with {counts[0]} and {counts[1]} tensor legs; "
            "* and @ bind equally, so write a @ (b * c)"
        )


class _PendingSum(NamedTuple):
    """A sum that is worked out when it is first read.

    So ``sum(trees)`` does not copy all its terms for each new one.
    """

    earlier: LinearCombination[Any]
    added: dict[Any, Coefficient]
    sample: Forest | Tensor  # A term with the right number of legs, unless all terms cancel.


def _add_into(total: dict[Any, Coefficient], terms: Mapping[Any, Coefficient]) -> None:
    for basis, coefficient in terms.items():
        total[basis] = exact(total.get(basis, 0) + coefficient)
        if total[basis] == 0:
            del total[basis]


def _work_out(combination: LinearCombination[Any]) -> None:
    additions, start = [], combination
    while (pending := start._pending) is not None:
        additions.append(pending.added)
        start = pending.earlier
    total = dict(start._terms)
    for terms in reversed(additions):
        _add_into(total, terms)
    combination._terms, combination._pending = total, None


def add(first: Any, second: Any) -> LinearCombination[Any]:
    left, right = as_combination(first), as_combination(second)
    left, right = _terms_beside(left, right), _terms_beside(right, left)
    if left._pending is None and (right._pending is not None or len(right) > max(len(left), _TERMS_COPIED_AT_ONCE)):
        left, right = right, left
    if not right:
        return left
    sample, pending = next(iter(right)), left._pending
    if pending is None or len(legs_of(pending.sample)) != len(legs_of(sample)):
        _require_equal_legs([*islice(left, 1), sample])
    if pending is None and len(left) <= _TERMS_COPIED_AT_ONCE:
        total = dict(left._terms)
        _add_into(total, right._terms)
        return combination_of(total)
    combination = object.__new__(LinearCombination)
    combination._pending = _PendingSum(left, right._terms, sample)
    return combination


def ratio(top: Any, bottom: int) -> Any:
    """top/bottom in the simplest type, with no division of integers into floats."""
    if type(top) is not int:
        quotient = top / bottom
        return exact(quotient) if isinstance(quotient, sympy.Expr) and not quotient.has(sympy.Float) else quotient
    value = Fraction(top, bottom)
    return value.numerator if value.denominator == 1 else value


def _bilinear(first: Any, second: Any, on_bases: Callable[[Any, Any], Any]) -> Any:
    """Products of single forests or tensors stay forests or tensors, so that they can serve as keys."""
    if all(isinstance(x, (nx.Graph, *_SINGLE_TERMS)) or (type(x) is int and x == 1) for x in (first, second)):
        return on_bases(as_basis(first), as_basis(second))
    left, right = as_combination(first), as_combination(second)
    check_limit("terms", len(left) * len(right), "terms in the product")
    return collect((on_bases(x, y), c * d) for x, c in left.items() for y, d in right.items())


def _legwise_product(first: Forest | Tensor, second: Forest | Tensor) -> Any:
    _require_equal_legs([first, second])
    return _from_legs(tuple(map(leg_product, legs_of(first), legs_of(second))))


def multiply(first: Any, second: Any) -> Any:
    if is_scalar(second):
        factor = exact(second)
        return collect((basis, c * factor) for basis, c in as_combination(first).items())
    return _bilinear(first, second, _legwise_product)


def tensor_product(first: Any, second: Any) -> Any:
    return _bilinear(first, second, lambda x, y: tensor_of(legs_of(x) + legs_of(y)))


def divide(value: Any, divisor: Any) -> LinearCombination[Any]:
    if exact(divisor) == 0:
        raise DomainError("division of a combination by zero")
    return multiply(value, sympy.S.One / exact(divisor))


def power(value: Any, exponent: int) -> Any:
    check_limit("terms", whole_number("the exponent", exponent, 0) ** 2 // 8, "estimated work of the power")
    some_term = next(iter(as_combination(value)), Forest())
    result = _from_legs((Forest(),) * len(legs_of(some_term)))
    with metered("work on the power"):
        for factors in range(exponent):  # Longer forests take longer to multiply.
            count_work(len(as_combination(result)) * len(as_combination(value)) * (1 + factors // 64))
            result = multiply(result, value)
    return result


Arithmetic._operations = Operations(add, multiply, divide, power, tensor_product)
