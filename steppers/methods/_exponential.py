"""Krogstad's fourth-order method, from "Generalized integrating factor methods for stiff PDEs" (2005)."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import sympy

from forests import Equation
from hopf import phi_moment, tau
from hopf.integrators.circuits import Circuit, Combination, Kind, Part, ProductTerm, Source, Use, collected
from hopf.integrators.integrals import HALF
from hopf.integrators.schemes import PointwiseCircuit, combined, velocity_circuit
from steppers.grids import Spectrum

from ._method import CircuitMethod


class _Row(NamedTuple):
    """e^{node·z}·u + Σ weights·slopes"""

    node: sympy.Expr
    weights: Sequence[sympy.Expr]


def _phis(z: sympy.Expr) -> list[sympy.Expr]:
    """φ₁, φ₂ and φ₃ of exponential integrators: ∫ (1 − θ)^q/q! e^{θz} dθ."""
    m0, m1, m2 = (phi_moment(q, z) for q in range(3))
    return [m0, m0 - m1, m0 / 2 - m1 + m2 / 2]


def _rows(z: sympy.Expr) -> list[_Row]:
    """The four stages, and the step."""
    (half1, half2, _), (one, two, three) = _phis(z / 2), _phis(z)
    return [
        _Row(0, []),
        _Row(HALF, [half1 / 2]),
        _Row(HALF, [half1 / 2 - half2, half2]),
        _Row(1, [one - 2 * two, 0, 2 * two]),
        _Row(1, [one - 3 * two + 4 * three, 2 * two - 4 * three, 2 * two - 4 * three, 4 * three - two]),
    ]


class _Stages:
    """A copy of the velocity's circuit for each stage, which reads that stage in place of the data."""

    def __init__(self, equation: Equation) -> None:
        self.velocity = velocity_circuit(equation)
        self.exponents = [sympy.I * tau * component.linear for component in equation.system.evolving]

    def slopes(self, stage: int, component: int) -> Combination:
        weights, output = _rows(self.exponents[component])[stage].weights, self.velocity.outputs[component]
        return collected(
            Part(source, weight * multiplier)
            for earlier, weight in enumerate(weights)
            for source, multiplier in self.copied(output, earlier)
        )

    def _source(self, source: Source, stage: int) -> Combination:
        if source.kind is not Kind.DATA:
            count = len(self.velocity.sums if source.kind is Kind.SUM else self.velocity.products)
            return (Part(Source(source.kind, stage * count + source.position), sympy.S.One),)
        if source.position >= self.velocity.components:
            return (Part(source, sympy.S.One),)
        z = self.exponents[source.position]
        return (Part(source, sympy.exp(_rows(z)[stage].node * z)), *self.slopes(stage, source.position))

    def copied(self, parts: Combination, stage: int) -> Combination:
        return collected(
            Part(source, outer * inner) for original, outer in parts for source, inner in self._source(original, stage)
        )

    def product(self, terms: Iterable[ProductTerm], stage: int) -> tuple[ProductTerm, ...]:
        shift = stage * len(self.velocity.fields)
        return tuple(
            ProductTerm(number, tuple(Use(use.field + shift, use.conjugate) for use in factors))
            for number, factors in terms
        )


@lru_cache(maxsize=32)
def _circuit(equation: Equation) -> Circuit:
    stages, count = _Stages(equation), 4
    velocity = stages.velocity
    return replace(
        velocity,
        fields=tuple(stages.copied(parts, stage) for stage in range(count) for parts in velocity.fields),
        sums=tuple(stages.copied(parts, stage) for stage in range(count) for parts in velocity.sums),
        products=tuple(stages.product(terms, stage) for stage in range(count) for terms in velocity.products),
        outputs=tuple(stages.slopes(count, component) for component in range(velocity.components)),
        is_propagated=True,
    )


@lru_cache(maxsize=32)
def _of_formulas(equation: Equation, real: frozenset[int]) -> Circuit:
    own, slopes = PointwiseCircuit(equation, real), list[list[Combination]]()
    by_stage = list(zip(*map(_rows, own.rates)))

    def weighted(rows: Sequence[_Row], start: Sequence[Combination]) -> list[Combination]:
        return [combined([1, *row.weights], [start[n], *(stage[n] for stage in slopes)]) for n, row in enumerate(rows)]

    for rows in by_stage[:-1]:
        slopes.append(own.slopes(weighted(rows, own.flowed(own.data, rows[0].node)), rows[0].node))
    return own.circuit(weighted(by_stage[-1], [()] * len(own.data)), is_propagated=True)


class Exponential(CircuitMethod):
    def circuit(self, spectrum: Spectrum, real: frozenset[int]) -> Circuit:
        return _of_formulas(self.equation, real) if self.equation.system.is_pointwise else _circuit(self.equation)

    @property
    def highest_order(self) -> int:
        return 4
