"""Runge–Kutta methods and their corrections for equations with pointwise formulas, as circuits.

A correction marks one leaf of a tree, and reads all others at one node. Summed over the leaves of one field, that is a
derivative of the nonlinearity, with the leaf's multiplier on the field that it is applied to. So the multipliers that
correct a polynomial correct any formula. Time has the value t + θτ at a node, and is never differentiated.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import sympy

from forests import Equation
from forests.equations import TIME, number_and_bar, variable, variables_in
from forests.expressions import conjugated, unknown_field
from hopf.integrators.circuits import (
    BAND,
    Circuit,
    Combination,
    Kind,
    Part,
    ProductTerm,
    Reading,
    Source,
    Use,
    collected,
    multiplied,
)
from hopf.integrators.corrections import (
    Quadrature,
    degree_without_counts,
    lagrange_polynomials,
    leaf_multiplier,
    oscillation,
)
from hopf.integrators.integrals import HALF, tau
from hopf.integrators.tables import Stage

Values = list[Combination]  # One for each component.
_ONE, _ZERO = sympy.S.One, sympy.S.Zero
# For a field or its conjugate: what stands for its variation, from the components that it is made of.
_Variation = Callable[[int, bool], Combination]


def combined(weights: Sequence[sympy.Expr], terms: Sequence[Combination]) -> Combination:
    return collected(
        part for weight, own in zip(weights, terms) if weight != 0 for part in multiplied(sympy.S(weight), own)
    )


class _Node(NamedTuple):
    """The nonlinearity at one time of the step: what each variable of its formulas is there."""

    values: Values
    theta: sympy.Expr


class PointwiseCircuit:
    """It gathers the fields and the formulas of a circuit."""

    def __init__(self, equation: Equation, real: frozenset[int]) -> None:
        self.system = system = equation.system
        self._variables, self._terms = system.pointwise_terms(real)
        self.rates = [sympy.I * tau * own.linear for own in system.evolving]
        self.data: Values = [(Part(Source(Kind.DATA, n), _ONE),) for n in range(len(system.evolving))]
        self._fields: dict[Combination, int] = {}
        self._formulas: dict[sympy.Expr, int] = {}

    def flowed(self, values: Values, theta: sympy.Expr) -> Values:
        return [multiplied(sympy.exp(theta * rate), own) for rate, own in zip(self.rates, values)]

    def _field(self, parts: Combination, is_real: bool, is_conjugate: bool) -> sympy.Expr:
        return variable(self._fields.setdefault(parts, len(self._fields)), is_real, is_conjugate) if parts else _ZERO

    def _of_variable(self, number: int, component: Callable[[int], Combination]) -> Combination:
        source = self._variables.sources[number]
        if not isinstance(source, unknown_field):
            return (Part(Source(Kind.DATA, len(self.data) + self.system.static_parts.index(source)), _ONE),)
        array, symbol = source.args
        shares = self.system.from_components[array]
        return combined([symbol * share for share in shares.values()], list(map(component, shares)))

    def _at(self, formula: sympy.Expr, node: _Node) -> sympy.Expr:
        def field(symbol: sympy.Symbol) -> sympy.Expr:
            number, bar = number_and_bar(symbol)
            return self._field(self._of_variable(number, node.values.__getitem__), symbol.name[0] == "r", bar)

        return formula.xreplace({**{own: field(own) for own in variables_in(formula)}, TIME: TIME + node.theta * tau})

    def _varied(self, formula: sympy.Expr, variation: _Variation) -> Iterator[tuple[sympy.Expr, sympy.Expr]]:
        """The derivative by each variable, with the field that it multiplies."""
        for symbol in variables_in(formula):
            number, bar = number_and_bar(symbol)
            if isinstance(self._variables.sources[number], unknown_field):
                parts = self._of_variable(number, lambda component, bar=bar: variation(component, bar))  # type: ignore[misc]
                if parts:
                    yield formula.diff(symbol), self._field(parts, False, bar)

    def _summed(self, component: int, pointwise: Callable[[sympy.Expr], sympy.Expr]) -> Combination:
        """Σ multiplier[pointwise(formula)] over the terms of a component."""
        parts = []
        for multiplier, formula in self._terms[component]:
            if (value := pointwise(formula)) != 0:
                parts.append(
                    Part(Source(Kind.PRODUCT, self._formulas.setdefault(value, len(self._formulas))), multiplier * BAND)
                )
        return collected(parts)

    def slopes(self, values: Values, theta: sympy.Expr) -> Values:
        """τ times the nonlinearity."""
        node = _Node(values, theta)
        return [multiplied(tau, self._summed(n, lambda formula: self._at(formula, node))) for n in range(len(values))]

    def _derivative(self, component: int, node: _Node, variation: _Variation) -> Combination:
        def along(formula: sympy.Expr) -> sympy.Expr:
            return sympy.Add(*(self._at(own, node) * field for own, field in self._varied(formula, variation)))

        return multiplied(tau, self._summed(component, along))

    def _own_symbol(self, below: tuple[int, bool], above: tuple[int, bool]) -> sympy.Expr:
        """What a leaf alone adds to the phase of an integral, where its path goes from one field up to another."""
        lower, upper = (
            -conjugated(self.system.evolving[n].linear) if bar else self.system.evolving[n].linear
            for n, bar in (below, above)
        )
        return oscillation(upper - lower)

    def _marked(self, node: _Node, multiplier: Callable[[int, bool], sympy.Expr], flips: bool = False) -> _Variation:
        """``multiplier`` is in the signed frequency of the leaf, so it acts on a conjugate from outside."""

        def variation(component: int, bar: bool) -> Combination:
            own = multiplier(component, bar != flips)
            return combined([conjugated(own) if bar != flips else own], [node.values[component]])

        return variation

    def first_correction(self, root: int, start: Values, degree: int, quadrature: Quadrature) -> Iterator[Combination]:
        """That of one integral."""
        for times, polynomial in lagrange_polynomials(1, degree, quadrature.is_centred).items():

            def multiplier(component: int, bar: bool) -> sympy.Expr:
                symbol = self._own_symbol((root, False), (component, bar))
                return leaf_multiplier((), (symbol,), times, polynomial, quadrature) if symbol != 0 else _ZERO  # noqa: B023

            node = _Node(self.flowed(start, times[0]), times[0])
            yield multiplied(
                sympy.exp(-times[0] * self.rates[root]), self._derivative(root, node, self._marked(node, multiplier))
            )

    def second_correction(self, root: int, start: Values, quadrature: Quadrature) -> Combination:
        """That of f′f, at the one node of degree 0. The marked leaf is on the outer integral, or on the inner one."""
        ((times, polynomial),) = lagrange_polynomials(2, 0, quadrature.is_centred).items()
        node = _Node(self.flowed(start, HALF), HALF)

        def multiplier(*symbols: sympy.Expr) -> sympy.Expr:
            return (
                leaf_multiplier((0,), symbols, times, polynomial, quadrature)
                if any(own != 0 for own in symbols)
                else _ZERO
            )

        def on_inner(middle: int, bar: bool) -> Combination:
            outer = self._own_symbol((root, False), (middle, bar))
            marked = self._marked(node, lambda *leaf: multiplier(outer, self._own_symbol((middle, bar), leaf)), bar)
            return self._derivative(middle, node, marked)

        on_outer = self._marked(node, lambda *leaf: multiplier(self._own_symbol((root, False), leaf), _ZERO))

        def second_derivative(formula: sympy.Expr) -> sympy.Expr:
            firsts = self._varied(formula, on_outer)
            pairs = ((own, field, slope) for first, field in firsts for own, slope in self._varied(first, slopes))
            return sympy.Add(*(self._at(own, node) * field * slope for own, field, slope in pairs))

        def slopes(component: int, _: bool) -> Combination:
            return self.slopes(node.values, HALF)[component]

        terms = [self._derivative(root, node, on_inner), multiplied(tau, self._summed(root, second_derivative))]
        return combined([sympy.exp(-HALF * self.rates[root])] * 2, terms)

    def circuit(
        self, outputs: Sequence[Combination], readings: Sequence[Reading] = (), is_propagated: bool = False
    ) -> Circuit:
        def uses(formula: sympy.Expr) -> tuple[Use, ...]:
            return tuple(dict.fromkeys(Use(number_and_bar(own)[0]) for own in variables_in(formula)))

        return Circuit(
            fields=tuple(self._fields),
            products=tuple((ProductTerm(_ONE, uses(formula)),) for formula in self._formulas),
            outputs=tuple(outputs),
            readings=tuple(readings),
            is_propagated=is_propagated,
            components=len(self.data),
            given=len(self.system.static_parts),
            formulas=tuple(self._formulas),
        )


def _corrections(
    own: PointwiseCircuit, start: Values, quadrature: Quadrature, order: int, regularity: int | None
) -> Values:
    found = []
    for root in range(len(start)):
        terms: list[Combination] = []
        if regularity is not None and (degree := degree_without_counts(1, order, regularity)) >= 0:
            terms += own.first_correction(root, start, degree, quadrature)
        if regularity is not None and degree_without_counts(2, order, regularity) >= 0:
            terms.append(own.second_correction(root, start, quadrature))
        found.append(combined([1] * len(terms), terms))
    return found


def pointwise_runge_kutta(
    equation: Equation, real: frozenset[int], quadrature: Quadrature, order: int, regularity: int | None
) -> Circuit:
    """Lawson's method, in the variables e^{−θτL}u. Its tableau is explicit, or centred."""
    own, count = PointwiseCircuit(equation, real), len(equation.system.evolving)
    slopes: list[Values] = []
    readings: list[Reading] = []

    def weighted(weights: Sequence[sympy.Expr], start: Values) -> Values:
        return [combined([1, *weights], [start[n], *(stage[n] for stage in slopes)]) for n in range(count)]

    def read(stage: int | None) -> Values:
        first = len(readings)
        outputs = [None if stage is None else (1 + stage) * count + n for n in range(count)]
        readings.extend(Reading(HALF if stage is None else Stage(stage), n, HALF, outputs[n]) for n in range(count))
        return [(Part(Source(Kind.READING, first + n), _ONE),) for n in range(count)]

    for stage, (row, theta) in enumerate(zip(quadrature.A, quadrature.c)):
        value = read(stage) if quadrature.is_centred else weighted(row[:stage], own.data)
        slopes.append(own.flowed(own.slopes(own.flowed(value, theta), theta), -theta))
    step = weighted(
        quadrature.b,
        _corrections(own, read(None) if quadrature.is_centred else own.data, quadrature, order, regularity),
    )
    if not quadrature.is_centred:
        return own.circuit(own.flowed(step, _ONE), is_propagated=True)
    return own.circuit([*step, *(output for row in quadrature.A for output in weighted(row, [()] * count))], readings)
