"""When each value of a circuit can be computed."""

from collections.abc import Iterable
from typing import NamedTuple

from hopf.integrators.circuits import Circuit, Combination, Kind, ProductTerm, Source

ONCE, EACH_STEP, EACH_ITERATION = CADENCES = range(3)  # How often a round runs.


class Turn(NamedTuple):
    cadence: int
    number: int  # Of the products that it waits for, one after the other.


class Schedule:
    """The first turn of each field, sum and product."""

    def __init__(self, circuit: Circuit) -> None:
        self._circuit, self._known = circuit, dict[Source, Turn]()
        self.fields = list(map(self._of_combination, circuit.fields))
        self.sums = list(map(self._of_combination, circuit.sums))
        self.products = list(map(self._of_product, circuit.products))

    def _of_combination(self, parts: Combination) -> Turn:
        return max((self._after(part.source) for part in parts), default=Turn(ONCE, 0))

    def _of_product(self, terms: Iterable[ProductTerm]) -> Turn:
        fields = {use.field for term in terms for use in term.factors}
        earliest = Turn(EACH_STEP if self._circuit.formulas else ONCE, 0)  # A formula may read the time.
        return max([earliest, *(self._of_combination(self._circuit.fields[field]) for field in fields)])

    def _after(self, source: Source) -> Turn:
        if source.kind is Kind.DATA:
            return Turn(EACH_STEP if source.position < self._circuit.components else ONCE, 0)
        if source.kind is Kind.READING:
            return Turn(EACH_ITERATION, 0)
        if source not in self._known:
            if source.kind is Kind.SUM:
                self._known[source] = self._of_combination(self._circuit.sums[source.position])
            else:
                cadence, number = self._of_product(self._circuit.products[source.position])
                self._known[source] = Turn(cadence, number + 1)
        return self._known[source]
