"""Whether a step keeps a quantity, from its change as a power series in the data.

A term of that series that is not zero refutes the claim, for any formula. The series ends if all leaves read one value,
as the midpoint, or if the formula is explicit, and then it also proves the claim. For a midpoint scheme and the
symplectic form, its terms say that the kernels are symmetric under exchanging the root with a leaf.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations_with_replacement, islice, product
from typing import Any, NamedTuple

import sympy
from sympy.core.function import AppliedUndef

from forests import UndecidedError
from forests.equations import Slot
from forests.expressions import AXES, DIGITS, EXACT, evaluated, is_polynomial, wave_variables
from forests.support import metered
from hopf.integrators.integrals import HALF, inverse, residues, resonant, tau
from hopf.integrators.tables import (
    Chi,
    Formula,
    Stage,
    Table,
    depends_on_signs,
    has_kinks_off_the_axes,
    same_tables,
    unknowns_in,
)

from ._polarisation import Mode, Polarisation, Step, degree_stride, shares
from ._quantities import Quantity, quantity_of
from ._samples import (
    Constraints,
    general_points,
    points_at_kinks,
    points_of_all_sizes,
    points_with_zeros,
    resonant_points,
    small_witness,
    symbolic_point,
)
from ._stages import at_the_midpoint, midpoint_parts

_SAMPLES = 2
SAMPLES_WITH_SIGNS = 12  # A symbol such as |k| is a different function for each pattern of signs.
_ANY_STEP = Step(tau, EXACT)


class ConservationViolation(NamedTuple):
    """For data with these Fourier ``modes``, the change in one step holds ``change`` times their amplitudes.

    A mode is the name of a field, such as ``u`` or ``conj(u)``, with its frequency; it stands once for each power
    of its amplitude. For the symplectic form, the first two are the tangent vectors: the root and the leaf whose
    exchange changes the kernel.
    """

    modes: tuple[tuple[str, tuple[sympy.Expr, ...]], ...]
    change: sympy.Expr


class SeriesTest:
    """The series of the change is tried up to the degree ``top``. If it ``is_exhaustive``, there is no more."""

    def __init__(self, formula: Formula, quantity: Quantity) -> None:
        self.formula, self.quantity, self.system = formula, quantity, formula.equation.system
        coefficients = [b for _, b in formula.entries]
        self.has_jumps = any(b.has(inverse, resonant) for b in coefficients)
        self.has_functions = any(b.has(AppliedUndef) for b in coefficients)
        self.has_unknowns = any(map(unknowns_in, coefficients))
        self.has_signs = depends_on_signs(formula)
        self.has_roots = not all(map(is_polynomial, (own.linear for own in self.system.evolving)))
        leaves = max((len(row.chi) for row, _ in formula.entries), default=1)
        of_slopes = max((len(row.chi) for stage in formula.stages for row in stage.table), default=leaves)
        last, reach = self.last_degree(), max(3 * of_slopes - 1, 2 * leaves)
        self.is_exhaustive = last is not None and (last <= reach or not formula.stages)
        self.has_doubts = False
        self.top = last if last is not None and self.is_exhaustive else reach

    def last_degree(self) -> int | None:
        """That of the series of the change, if it ends."""
        formula, degrees = self.formula, dict[Chi, int]()
        if formula.common_base is None or formula.acyclic_order is None:
            return None

        def degree(table: Table) -> int:
            return max([1, *(sum(degrees.get(chi, 1) for chi in row.chi) for row in table)])

        for index in formula.acyclic_order:
            degrees[Stage(index)] = degree(formula.stages[index].table)
        factors = max(len(term.slots) for term in self.quantity.terms)
        if formula.common_base == HALF and factors == 2:
            return degree(formula.table) + 1  # Both ends have the same term ⟨G, G⟩/4.
        return factors * degree(formula.table)

    def cases(self, degree: int) -> Iterator[tuple[Slot, ...]]:
        """The fields of a monomial. For a form, each choice of two of them comes first once."""
        if all((degree - len(term.slots)) % degree_stride(self.formula) for term in self.quantity.terms):
            return
        numbers = range(len(self.system.components))
        slots = [Slot(n, bar) for n in numbers for bar in (False, True) if not (bar and n in self.quantity.real)]
        tangents = combinations_with_replacement([slot for slot in slots if slot.number < len(self.system.arrays)], 2)
        if not self.quantity.is_a_form:
            yield from combinations_with_replacement(slots, degree)
        elif degree >= 2:
            for first, rest in product(tangents, combinations_with_replacement(slots, degree - 2)):
                yield (*first, *rest)

    def all_cases(self) -> Iterator[tuple[Slot, ...]]:
        return (slots for degree in range(self.top + 1) for slots in self.cases(degree))

    def change(self, modes: Sequence[Mode], step: Step = _ANY_STEP) -> Any:
        monomial = tuple(mode.power for mode in modes)
        series, total = Polarisation(self.formula, modes, self.quantity.real, step), [step.arithmetic.number(0)]
        for term, is_after in product(self.quantity.terms, (False, True)):
            factors = [partial(series.array, slot, is_after) for slot in term.slots]
            for parts, value in shares(factors, monomial, series.least):
                # In a form, the first factor is varied along the first mode, and the second along the second.
                if self.quantity.is_a_form and not (parts[0][0] and parts[1][1]):
                    continue
                for places, symbol in term.multipliers:
                    value *= series.symbol(symbol, tuple(map(sum, zip(*(parts[place] for place in places)))))
                total.append(step.arithmetic.number(term.coefficient if is_after else -term.coefficient) * value)
        return step.arithmetic.sum_or_zero(*total)

    def _typical_step(self, modes: Sequence[Mode]) -> Step:
        """One in which the flows turn or damp by about 1, so that no term is negligible beside another."""
        vectors = [mode.frequency for mode in modes]
        waves = [wave_variables([DIGITS.number(x) for x in k]) for k in vectors]
        rates = (abs(evaluated(own.linear, k, DIGITS)) for own in self.system.evolving for k in waves)
        return Step(DIGITS.number(sympy.Rational(7, 11)) / (max(rates, default=0) or 1), DIGITS)

    def quick_point(self, slots: Sequence[Slot]) -> list[Mode]:
        return symbolic_point(slots) if self.has_functions else small_witness(slots, self.quantity.dimension)

    def further_points(self, slots: Sequence[Slot]) -> Iterator[list[Mode]]:
        """Those that a proof needs beside the quick one."""
        if self.has_functions or not slots:
            return
        dimension = self.quantity.dimension
        yield from islice(general_points(slots, dimension), SAMPLES_WITH_SIGNS if self.has_signs else _SAMPLES)
        constraints = Constraints.of(self.system, self.quantity.terms, only_velocities=False)
        if any(map(has_kinks_off_the_axes, self.system.symbols)):
            yield from filter(constraints.allow, points_of_all_sizes(slots, dimension))
        yield from filter(constraints.allow, points_at_kinks(slots, self.system, dimension))
        if self.has_jumps:
            for modes in resonant_points(slots, dimension):
                has_a_mean = not all(any(mode.frequency) for mode in modes)
                if constraints.allow(modes) and not (has_a_mean and self.formula.mean_drift is not None):
                    yield modes
        elif self.system.has_jumps:
            yield from filter(constraints.allow, points_with_zeros(slots, dimension, {}))

    def might_vanish(self, modes: Sequence[Mode]) -> bool:
        """Whether a change rests on modes that a written-out function may lack, or that another may cancel.

        So cos(x) has no mean, and the two terms of x·u_y − y·u_x together keep the mass.
        """
        written = [mode for mode in modes if mode.slot.number in self.system.written_out]
        is_plain = len(self.system.written_out) == 1 and self.system.named_axes == 1
        return any(not is_plain or not any(mode.frequency) for mode in written)

    def violation(self, points: Iterable[Sequence[Mode]]) -> ConservationViolation | None:
        names = [*self.system.arrays, *(own.name for own in self.system.components[len(self.system.arrays) :])]
        for modes in points:
            # Exact sums of many roots are slow, so they are worked out only for a violation.
            if self.has_roots and not self.has_unknowns and not self.change(modes, self._typical_step(modes)):
                continue
            if not residues(change := self.change(modes)):
                continue
            if self.might_vanish(modes):
                self.has_doubts = True
                return None
            fields = (f"conj({names[n]})" if bar else names[n] for n, bar in (mode.slot for mode in modes))
            listed = (((name, mode.frequency),) * mode.power for name, mode in zip(fields, modes))
            return ConservationViolation(sum(listed, ()), change)
        return None


def prepared_test(formula: Formula, name: str) -> SeriesTest:
    """A table with χ in {0, 1} may be a midpoint scheme, spelled out."""
    if not formula.stages and formula.common_base is None:
        centred = at_the_midpoint(formula.table)
        formula = replace(formula, table=centred) if same_tables(centred, formula.table, formula.equation) else formula
    dimension = 1 if formula.needs_a_line else formula.equation.dimension or len(AXES)
    return SeriesTest(formula, quantity_of(name, formula.equation, dimension))


@metered("work of the verdict")
def conserves(formula: Formula, name: str) -> bool:
    return next(_violations(formula, name), None) is None


@metered("work of the verdict")
def conservation_violations(formula: Formula, name: str) -> list[ConservationViolation]:
    """One for each kind of monomial. If the series does not end, only those of the lowest degree."""
    return list(_violations(formula, name))


def _violations(formula: Formula, name: str) -> Iterator[ConservationViolation]:
    test = prepared_test(formula, name)
    if formula.stages:
        parts = midpoint_parts(formula, max(len(term.slots) for term in test.quantity.terms))
        if parts is not None and all(conserves(part, name) for part in parts):
            return
    undecided = f"the conditions do not decide whether the scheme keeps the {name}"
    if test.last_degree() is None and any(len(row.chi) < 2 for row, _ in formula.entries):
        raise UndecidedError(
            f"{undecided}: it is implicit in a linear or constant term, and reads more than the midpoint"
        )
    refuted = set()
    for degree in range(test.top + 1):
        for slots in test.cases(degree):
            if violation := test.violation([test.quick_point(slots)]):
                refuted.add(slots)
                yield violation
        if refuted and not test.is_exhaustive:
            return
    if not test.is_exhaustive:
        raise UndecidedError(
            f"{undecided}: nothing refutes it up to degree {test.top} in the data, and nothing proves it"
        )
    for slots in test.all_cases():
        if slots not in refuted and (violation := test.violation(test.further_points(slots))):
            refuted.add(slots)
            yield violation
    if test.has_doubts and not refuted:
        raise UndecidedError(f"{undecided}: that depends on the modes of the functions written out in the equation")
