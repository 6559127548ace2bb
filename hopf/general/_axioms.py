"""Testing the axioms of a Hopf algebra."""

import random
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import product
from typing import Any

from forests import InputError, LinearCombination
from forests.sums import CombinationLike, as_combination, bilinear, combination_of, legs_multiplied, legs_of, legwise
from forests.support import Displayable, check_limit, whole_number

from ._structure import Structure

_RANDOM_DEGREES = 2  # How far the random elements reach above those that are all tried.


@dataclass(frozen=True, eq=False)
class Counterexample(Displayable):
    """The two sides of an ``axiom`` differ on these ``elements``. It shows as a picture in a notebook."""

    axiom: str
    elements: tuple[Any, ...]
    left: LinearCombination[Any]
    right: LinearCombination[Any]

    def __str__(self) -> str:
        return f"{self.axiom} fails on {', '.join(map(str, self.elements))}: {self.left!r} ≠ {self.right!r}"

    def __repr__(self) -> str:
        return f"<Counterexample: {self}>"


class HasAlgebra:
    """The base of a value that is more than a Hopf algebra, and that the checks take for the one that it holds."""

    @property
    def algebra(self) -> Structure:
        raise NotImplementedError


Sides = Iterator[tuple[str, CombinationLike, CombinationLike]]


def as_algebra(value: object, function: str) -> Structure:
    """The algebra itself, or the one that a value such as a regularity structure has as its ``algebra``."""
    algebra = value.algebra if isinstance(value, HasAlgebra) else value
    if not isinstance(algebra, Structure):
        raise InputError(f"{function} takes a HopfAlgebra, such as hopf.algebra('bck'), not {type(value).__name__}")
    return algebra


def alone(element: Any) -> LinearCombination[Any]:
    """A basis element as a plain sum. Unlike ``as_combination``, this takes no text or tuple for anything else."""
    return combination_of({element: 1})


def _in_degree(algebra: Structure, x: LinearCombination[Any], degree: int) -> LinearCombination[Any]:
    return combination_of({term: c for term, c in x.items() if sum(map(algebra.degree_of, legs_of(term))) == degree})


def _of_one(algebra: Structure, x: Any) -> Sides:
    yield "the left unit", algebra.product_of(algebra.unit, x), alone(x)
    yield "the right unit", algebra.product_of(x, algebra.unit), alone(x)
    delta = algebra.coproduct_of(x)
    yield "the grading of the coproduct", delta, _in_degree(algebra, delta, algebra.degree_of(x))
    yield "the left counit", delta.apply(algebra.counit, leg=0), alone(x)
    yield "the right counit", delta.apply(algebra.counit, leg=1), alone(x)
    yield "coassociativity", delta.apply(algebra.coproduct_of, leg=0), delta.apply(algebra.coproduct_of, leg=1)
    for leg, side in enumerate(("left", "right")):
        convolution = legs_multiplied(delta.apply(algebra.antipode_of, leg=leg), algebra.product_of)
        yield f"the {side} antipode", convolution, algebra.terms(algebra.counit(x))


def _of_two(algebra: Structure, x: Any, y: Any) -> Sides:
    both = algebra.product_of(x, y)
    yield "the grading of the product", both, _in_degree(algebra, both, algebra.degree_of(x) + algebra.degree_of(y))
    on_both_legs = partial(legwise, [algebra.product_of] * 2)
    yield (
        "Δ(xy) = Δx·Δy",
        algebra.coproduct(both),
        bilinear(algebra.coproduct_of(x), algebra.coproduct_of(y), on_both_legs),
    )


def _of_three(algebra: Structure, x: Any, y: Any, z: Any) -> Sides:
    yield "associativity", algebra.product(algebra.product(x, y), z), algebra.product(x, algebra.product(y, z))


_AXIOMS: dict[int, Callable[..., Sides]] = {3: _of_three, 2: _of_two, 1: _of_one}  # The antipode needs the others.


def _degree_splits(total: int, count: int) -> list[tuple[int, ...]]:
    return [degrees for degrees in product(range(count > 1, total + 1), repeat=count) if sum(degrees) == total]


def basis_tuples(algebra: Structure, count: int, totals: Iterable[int]) -> Iterator[tuple[Any, ...]]:
    """All tuples of that many elements, with each total degree in turn."""
    for degrees in (degrees for total in totals for degrees in _degree_splits(total, count)):
        yield from product(*map(algebra.basis, degrees))


def first_failure(laws: Callable[..., Sides], cases: Iterable[tuple[Any, ...]]) -> Counterexample | None:
    for elements in cases:
        for axiom, left, right in laws(*elements):
            if as_combination(left) != as_combination(right):
                return Counterexample(axiom, elements, as_combination(left), as_combination(right))
    return None


def _all_cases(algebra: Structure, totals: Iterable[int]) -> Iterator[tuple[Any, ...]]:
    return (elements for total in totals for count in _AXIOMS for elements in basis_tuples(algebra, count, [total]))


def check_axioms(
    algebra: Structure | HasAlgebra, degree: int = 4, samples: int = 20, seed: int = 0
) -> Counterexample | None:
    """The smallest counterexample to the axioms of a connected, graded Hopf algebra; None if none is found.

    It tries all elements, pairs and triples up to that total ``degree``, and then ``samples`` seeded random ones up to
    two degrees higher. If one of those fails, a full search below it finds the smallest.

    :param algebra: a :class:`HopfAlgebra`, or a :class:`RegularityStructure` for its T⁺.
    :param seed: it fixes the random choices.

    >>> import hopf
    >>> print(check_axioms(hopf.HopfAlgebra(lambda x, y: x * y, hopf.splittings)))
    the left counit fails on [[]]: [] [] + [[]] ≠ [[]]
    """
    algebra = as_algebra(algebra, "check_axioms")
    degree, samples = whole_number("degree", degree, 0), whole_number("samples", samples, 0)
    check_limit("terms", len(algebra.basis(degree)) * 4**degree, "estimated work to check the axioms")

    def axioms(*elements: Any) -> Sides:
        return _AXIOMS[len(elements)](algebra, *elements)

    if found := first_failure(axioms, _all_cases(algebra, range(degree + 1))):
        return found
    higher, choose = (
        range(degree + 1, degree + _RANDOM_DEGREES + 1),
        random.Random(whole_number("seed", seed, 0)).choice,
    )
    basis = lru_cache(maxsize=None)(algebra.basis)
    splits = [d for total in higher for count in _AXIOMS for d in _degree_splits(total, count) if all(map(basis, d))]
    # Single elements carry most axioms, so they get half the samples.
    singles = [degrees for degrees in splits if len(degrees) == 1] or splits
    draws = (
        tuple(choose(basis(n)) for n in choose(splits if i % 2 else singles)) for i in range(samples if splits else 0)
    )
    return first_failure(axioms, draws) and first_failure(axioms, _all_cases(algebra, higher))
