"""A step in physical space: Fourier multipliers, pointwise products, and the FFTs between them."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum, auto
from functools import cached_property, lru_cache
from typing import NamedTuple

import sympy

from forests.expressions import conjugated
from hopf.integrators.integrals import inverse
from hopf.integrators.tables import Chi

BAND = sympy.Symbol("band")  # The projection on the modes that the grid resolves. It follows each nonlinearity.


class Kind(IntEnum):
    DATA = auto()  # A component of the state, or after those a given function.
    READING = auto()
    PRODUCT = auto()
    SUM = auto()  # A linear term, which needs no FFT.


class Source(NamedTuple):
    """Fourier coefficients that a multiplier can act on: the data, or something that the circuit has computed."""

    kind: Kind
    position: int = 0


DATA = Source(Kind.DATA)


class Part(NamedTuple):
    source: Source
    multiplier: sympy.Expr


class Use(NamedTuple):
    """A field, or its conjugate, as a factor of a product."""

    field: int
    conjugate: bool = False


Combination = tuple[Part, ...]
Factors = tuple[Use, ...]


class ProductTerm(NamedTuple):
    number: sympy.Expr
    factors: Factors


class Reading(NamedTuple):
    """What χ reads of a component in an implicit step: u + base·G, plus the output of its stage if it has one."""

    chi: Chi
    component: int
    base: sympy.Expr
    stage_output: int | None = None


@dataclass(frozen=True, eq=False)
class Circuit:
    """Each field takes one inverse FFT, and each product one FFT.

    The first outputs are the increments G in u⁺ = e^{iτL}(u + G), one for each component. If ``is_propagated``, they
    are e^{iτL}G instead, so that no flow runs backwards. Further outputs belong to implicit stages. A circuit with
    readings is iterated to its fixed point.
    """

    fields: tuple[Combination, ...]
    products: tuple[tuple[ProductTerm, ...], ...]
    outputs: tuple[Combination, ...]
    readings: tuple[Reading, ...] = ()
    is_propagated: bool = False
    sums: tuple[Combination, ...] = ()
    components: int = 1
    given: int = 0
    formulas: tuple[sympy.Expr, ...] = ()  # If there are any, one stands for each product, in the fields that it lists.

    @property
    def combinations(self) -> tuple[Combination, ...]:
        return (*self.fields, *self.sums, *self.outputs)

    def is_constant(self, parts: Combination) -> bool:
        """Whether it reads given functions alone, and so is the same in every step."""
        return all(source.kind is Kind.DATA and source.position >= self.components for source, _ in parts)

    @property
    def transforms(self) -> int:
        return sum(not self.is_constant(parts) for parts in self.fields) + len(self.products)

    @cached_property
    def divides(self) -> bool:
        """Whether it divides by phases or frequencies, which can amplify round-off."""
        return any(part.multiplier.has(inverse) for parts in self.combinations for part in parts)

    @cached_property
    def is_real(self) -> bool:
        """Whether every field and product is real for real data."""
        multipliers = {part.multiplier for parts in self.combinations for part in parts}
        numbers = (term.number for product in self.products for term in product)
        return (
            not self.formulas
            and all(x.is_real for x in numbers)
            and all(sympy.expand(conjugated(m) - m) == 0 for m in multipliers)
        )


@lru_cache(maxsize=8192)
def _with_one_exponential(term: sympy.Expr) -> sympy.Expr:
    factors = sympy.Mul.make_args(term)
    exponent = sympy.Add(*(factor.args[0] for factor in factors if isinstance(factor, sympy.exp)))
    return sympy.Mul(*(factor for factor in factors if not isinstance(factor, sympy.exp)), sympy.exp(exponent.expand()))


def multiplied(multiplier: sympy.Expr, parts: Combination) -> Combination:
    """A multiplier applied to a combination. Flows merge, so that e^{iτL}·e^{−iτL/2} is a forward one."""

    def product(other: sympy.Expr) -> sympy.Expr:
        terms = (x * y for x in sympy.Add.make_args(multiplier) for y in sympy.Add.make_args(other))
        return sympy.Add(*map(_with_one_exponential, terms))

    return tuple(Part(part.source, product(part.multiplier)) for part in parts)


def collected(parts: Iterable[Part]) -> Combination:
    total: dict[Source, sympy.Expr] = {}
    for source, multiplier in parts:
        total[source] = total.get(source, 0) + multiplier
    return tuple(Part(source, multiplier) for source, multiplier in total.items() if multiplier != 0)
