"""A polynomial in rows of grid values as products of up to three rows, by Horner's rule.

Terms that share factors are summed first, in a row of scratch: abc + abd + abe is s = c + d + e, and then a·b·s.
"""

import operator
from collections import Counter
from collections.abc import Sequence
from functools import reduce
from itertools import cycle
from typing import NamedTuple

from hopf.integrators.circuits import Use

_LEAST_SAVING = 2  # The multiplications that pay for one more pass over a row.


class Triple(NamedTuple):
    """target = number·first·second·third, or target += that. The first two are conjugated together.

    The row of ones fills up a shorter product. With the code of a ``function``, target is that of the first row alone.
    """

    target: int
    first: int
    second: int
    third: int
    conjugates_pair: int
    conjugates_third: int
    adds: int
    function: int = 0
    is_real: int = 0  # Whether the argument of the function is.


class Term(NamedTuple):
    number: complex
    factors: Counter[Use]  # Their fields are rows.


class Products:
    """The rows after ``ones`` are scratch, one for each depth of nesting."""

    def __init__(self, ones: int) -> None:
        self.ones, self.triples, self.numbers = ones, list[Triple](), list[complex]()

    def _add_triple(self, target: int, number: complex, uses: Sequence[Use], adds: bool) -> None:
        pair_is_conjugate = sum(use.conjugate for use in uses) > 1
        ordered = sorted(uses, key=lambda use: use.conjugate != pair_is_conjugate)
        ones = [Use(self.ones)] * (3 - len(ordered))
        if any(use.conjugate for use in uses) and not pair_is_conjugate:  # A lone conjugate must be the third.
            ordered = [*ordered[:-1], *ones, ordered[-1]]
        else:
            ordered += ones
        first, second, third = ordered
        rows = (first.field, second.field, third.field)
        self.triples.append(Triple(target, *rows, pair_is_conjugate, third.conjugate, adds))
        self.numbers.append(number)

    def _add_term(self, target: int, number: complex, uses: list[Use], adds: bool, free: int) -> None:
        """Two rows of scratch from ``free`` on take turns, so that no loop writes what it reads."""
        for scratch in cycle((free, free + 1)):
            if len(uses) <= 3:
                break
            self._add_triple(scratch, 1, uses[:3], adds=False)
            uses = [Use(scratch), *uses[3:]]
        self._add_triple(target, number, uses, adds)

    def add_function(self, target: int, code: int, argument: Use, is_real: bool, number: float) -> None:
        self.triples.append(
            Triple(target, argument.field, self.ones, self.ones, argument.conjugate, 0, 0, code, is_real)
        )
        self.numbers.append(number)

    def add_polynomial(self, target: int, terms: Sequence[Term], depth: int = 0) -> None:
        scratch, adds = self.ones + 1 + depth, False
        while terms:
            commonest = Counter(use for term in terms for use in term.factors).most_common(1)
            group = [term for term in terms if commonest and commonest[0][0] in term.factors]
            shared = reduce(operator.and_, (term.factors for term in group)) if group else Counter()
            if (len(group) - 1) * shared.total() >= _LEAST_SAVING:
                self.add_polynomial(scratch, [Term(number, factors - shared) for number, factors in group], depth + 1)
                self._add_term(target, 1, [Use(scratch), *shared.elements()], adds, free=scratch + 1)
            else:
                group = list(terms[:1])
                self._add_term(target, group[0].number, list(group[0].factors.elements()), adds, free=scratch)
            terms, adds = [term for term in terms if term not in group], True
