"""A circuit as instructions on the rows of one array. They do not depend on the grid or the step.

The first rows hold the state and the given functions. Then come the guesses for the outputs of an implicit step, the
outputs, a row of ones, rows of scratch, and a row for each reading, sum, field and product.

The work is done in rounds. A round applies multipliers,
transforms its fields to space, multiplies them, and transforms its products back. For u⁺ = e^{iτL}(u − iτ u²·conj(Au)):

    round 0:  f₁ = u, f₂ = Au;  f₁, f₂ to space;  p = f₁·f₁·conj(f₂);  p back
    round 1:  output = −iτ·p
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
import sympy

from hopf.integrators.circuits import Circuit, Combination, Kind, ProductTerm, Source, Use
from steppers.grids import POINTS, MultiplierProgram

from ._formulas import Formulas, most_factors
from ._products import Products, Term, Triple
from ._schedule import CADENCES, EACH_ITERATION, Schedule, Turn


class Linear(NamedTuple):
    """target = multiplier·source, or target += that. Past its ``reach`` it is zero, or nothing needs it."""

    target: int
    source: int
    multiplier: int
    adds: int
    reach: int = np.iinfo(np.int64).max


class Round(NamedTuple):
    """Where the instructions and rows of one round start and end."""

    linear_start: int = 0
    linear_end: int = 0
    fields_start: int = 0
    fields_end: int = 0
    triples_start: int = 0
    triples_end: int = 0
    products_start: int = 0
    products_end: int = 0


def as_records(kind: Any, values: Iterable[tuple[int, ...]]) -> np.ndarray:
    """Named tuples as an array whose entries numba reads by the same names."""
    return np.array(list(values), dtype=np.dtype([(name, np.int64) for name in kind._fields], align=True))


class Instructions:
    def __init__(self, circuit: Circuit) -> None:
        self.circuit, data_rows = circuit, circuit.components + circuit.given
        self.guesses = range(data_rows, data_rows + len(circuit.outputs) * bool(circuit.readings))
        self.outputs = range(self.guesses.stop, self.guesses.stop + len(circuit.outputs))
        degree = max((len(term.factors) for terms in circuit.products for term in terms), default=0)
        degree = max([degree, *map(most_factors, circuit.formulas)])
        self.ones = self.outputs.stop
        self.rows, self.products = self.ones + 1 + degree, Products(self.ones)  # Each nesting takes a factor off.
        self.linear: list[Linear] = []
        self.rounds: list[Round] = []
        self.sum_rows: list[int] = []
        self.first_rounds = np.zeros(len(CADENCES) + 1, dtype=np.int64)  # Of each cadence, and then the end.
        self._multipliers: dict[sympy.Expr, int] = {}
        self._source_rows = {Source(Kind.DATA, row): row for row in range(data_rows)}
        self._field_rows: dict[int, int] = {}
        self._spare_rows: list[int] = []  # For the parts of formulas. Each round uses them anew.
        self._add_rounds(Schedule(circuit))
        self.program = MultiplierProgram(list(self._multipliers))
        self.multipliers = len(self._multipliers)

    def _add_rounds(self, schedule: Schedule) -> None:
        def due(turns: list[Turn], now: Turn) -> list[int]:
            return [index for index, turn in enumerate(turns) if turn == now]

        turns = sorted({*schedule.sums, *schedule.fields, *schedule.products})
        for cadence in CADENCES:
            self.first_rounds[cadence] = len(self.rounds)
            if cadence == EACH_ITERATION:
                self._add_readings()
            for turn in (turn for turn in turns if turn.cadence == cadence):
                for index in due(schedule.sums, turn):
                    row = self._source_rows[Source(Kind.SUM, index)] = self._new_row()
                    self.sum_rows.append(row)
                    self._combine(row, self.circuit.sums[index])
                self._add_round(due(schedule.fields, turn), due(schedule.products, turn))
        for row, parts in zip(self.outputs, self.circuit.outputs):
            self._combine(row, parts)
        self._add_round([], [])
        self.first_rounds[-1] = len(self.rounds)

    @cached_property
    def records(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        return (
            as_records(Round, self.rounds),
            as_records(Linear, self.linear),
            as_records(Triple, self.products.triples),
        )

    def _new_row(self) -> int:
        self.rows += 1
        return self.rows - 1

    def _spare(self) -> Iterator[int]:
        yield from list(self._spare_rows)
        while True:
            self._spare_rows.append(self._new_row())
            yield self._spare_rows[-1]

    def _set(self, target: int, terms: Iterable[tuple[int, sympy.Expr]]) -> None:
        for position, (source, symbol) in enumerate(terms):
            multiplier = self._multipliers.setdefault(symbol, len(self._multipliers))
            self.linear.append(Linear(target, source, multiplier, adds=position > 0))

    def _combine(self, target: int, parts: Combination) -> None:
        # No transform is normalised. The multipliers on products divide, which saves a pass.
        terms = [(self._source_rows[x], m / POINTS if x.kind is Kind.PRODUCT else m) for x, m in parts]
        self._set(target, terms or [(0, sympy.S.Zero)])

    def _add_readings(self) -> None:
        for position, reading in enumerate(self.circuit.readings):
            row = self._source_rows[Source(Kind.READING, position)] = self._new_row()
            of_step = [(self.guesses[reading.component], reading.base)] if reading.base else []
            of_stage = [] if reading.stage_output is None else [(self.guesses[reading.stage_output], sympy.S.One)]
            self._set(row, [(reading.component, sympy.S.One), *of_step, *of_stage])

    def _in_rows(self, term: ProductTerm) -> Term:
        return Term(
            complex(term.number), Counter(Use(self._field_rows[use.field], use.conjugate) for use in term.factors)
        )

    def _add_round(self, fields: list[int], products: list[int]) -> None:
        linear_start = self.rounds[-1].linear_end if self.rounds else 0
        fields_start, triples_start = self.rows, len(self.products.triples)
        for field in fields:
            self._field_rows[field] = self._new_row()
            self._combine(self._field_rows[field], self.circuit.fields[field])
        fields_end = self.rows
        for product in products:
            self._source_rows[Source(Kind.PRODUCT, product)] = self._new_row()
        products_end, spare = self.rows, self._spare()
        formulas = Formulas(self.products, self._field_rows, lambda: next(spare))
        for row, product in enumerate(products, fields_end):
            if self.circuit.formulas:
                formulas.put(row, self.circuit.formulas[product])
            else:
                self.products.add_polynomial(row, list(map(self._in_rows, self.circuit.products[product])))
        self.rounds.append(
            Round(
                linear_start=linear_start,
                linear_end=len(self.linear),
                fields_start=fields_start,
                fields_end=fields_end,
                triples_start=triples_start,
                triples_end=len(self.products.triples),
                products_start=fields_end,
                products_end=products_end,
            )
        )


instructions_of = lru_cache(maxsize=64)(Instructions)
