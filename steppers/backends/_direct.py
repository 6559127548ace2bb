"""A forest formula summed over all frequencies of its leaves. It is slow, and it needs no form in physical space."""

import math
from collections.abc import Iterator
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
import sympy

from forests import Tree
from forests.duhamel import data_leaves
from forests.expressions import ARRAYS, evaluated
from forests.labels import Frequency
from forests.support import check_limit
from forests.trees import integral_labels, label_of
from hopf import Stage
from hopf.integrators.tables import Chi, Formula, Point, Table, regularised
from steppers.grids import Spectrum, aligned_zeros, wave_values

from ._schedule import EACH_ITERATION

_COST_PER_ENTRY = 4  # The kernel, its targets, and two temporaries while it is made.


class _AllModes(Point):
    """All choices of a mode for each leaf of one tree, with one array axis for each leaf."""

    def __init__(self, tree: Tree, spectrum: Spectrum, step: float) -> None:
        names = [min(leaf.signed_frequency.names) for leaf in data_leaves(tree)]
        flat_modes = [np.broadcast_to(mode, spectrum.shape).ravel() for mode in spectrum.modes]
        places = np.ix_(*[np.arange(spectrum.size)] * len(names))
        vectors = {name: [axis[own] for axis in flat_modes] for name, own in zip(names, places)}
        super().__init__(vectors, len(flat_modes), np.float64(step), ARRAYS)
        self.spectrum = spectrum

    def vector(self, frequency: Frequency) -> list[Any]:
        totals = super().vector(frequency)
        if self.spectrum.is_dealiased:
            return totals
        return [(k + n // 2) % n - n // 2 for k, n in zip(totals, self.spectrum.shape)]

    def symbol(self, symbol: sympy.Expr, frequency: Frequency) -> Any:
        return evaluated(symbol, wave_values(self.vector(frequency), self.spectrum.lengths), ARRAYS)


class _Term(NamedTuple):
    """For each choice of modes: the coefficient, and the mode that it adds to."""

    kernel: np.ndarray
    targets: np.ndarray
    leaves: list[tuple[Chi, bool]]  # What each leaf reads, and whether it is conjugated.


def check_direct_size(formula: Formula, spectrum: Spectrum) -> None:
    groups = [group for table in formula.tables for group in {(row.tree, row.chi) for row in table}]
    entries = sum(spectrum.size ** len(chi) for _, chi in groups)
    check_limit("points", _COST_PER_ENTRY * entries, "values held by a direct sum, which needs a very small grid")


class DirectSum:
    """Its rows are u, then for an implicit formula a guess for the sum of each table, and then those sums."""

    def __init__(self, formula: Formula, spectrum: Spectrum) -> None:
        self._formula, self._spectrum = formula, spectrum
        self.guesses = range(1, 1 if formula.is_explicit else 1 + len(formula.tables))
        self.outputs = range(self.guesses.stop, self.guesses.stop + max(1, len(self.guesses)))
        self.spectra = aligned_zeros(self.outputs.stop, spectrum.size)
        self._terms: list[list[_Term]] = []

    def set_step(self, step: float) -> None:
        self._terms = [list(self._terms_of(table, step)) for table in self._formula.tables]

    def _terms_of(self, table: Table, step: float) -> Iterator[_Term]:
        equation, spectrum = self._formula.equation, self._spectrum
        for tree, rows in groupby(table, key=lambda row: row.tree):
            point, kernels = _AllModes(tree, spectrum, step), dict[tuple[Chi, ...], Any]()
            for row in rows:
                kernels[row.chi] = kernels.get(row.chi, 0) + point.row(row, regularised(table[row]), equation)
            bands = (spectrum.band(point.vector(label.signed_frequency)) for label in integral_labels(tree))
            weight = math.prod(bands, start=point.coupling(tree, equation))
            targets = np.ravel_multi_index(point.vector(label_of(tree).signed_frequency), spectrum.shape, mode="wrap")
            conjugates = [leaf.conjugate for leaf in data_leaves(tree)]
            for chi, kernel in kernels.items():
                values, places = np.broadcast_arrays(weight * kernel, targets)
                yield _Term(values.ravel(), places.ravel(), list(zip(chi, conjugates)))

    def _sum(self, table: int, sums: Any) -> np.ndarray:
        """``sums`` holds those of the tables that this one reads."""

        def read(chi: Chi) -> np.ndarray:
            if isinstance(chi, Stage):
                return read(self._formula.stages[chi.index].base) + sums[1 + chi.index]
            return self.spectra[0] + float(chi) * sums[0] if chi else self.spectra[0]

        total = np.zeros_like(self.spectra[0])
        for kernel, targets, leaves in self._terms[table]:
            data = np.ix_(*(read(chi).conj() if conjugate else read(chi) for chi, conjugate in leaves))
            np.add.at(total, targets, kernel * np.ravel(math.prod(data)))
        return total

    def __call__(self, cadence: int) -> None:
        if cadence != EACH_ITERATION:
            return
        if self.guesses:
            self.spectra[self.outputs] = [self._sum(i, self.spectra[self.guesses]) for i in range(len(self.guesses))]
            return
        sums: dict[int, np.ndarray] = {}
        for stage in self._formula.stage_order or ():
            sums[1 + stage] = self._sum(1 + stage, sums)
        self.spectra[self.outputs.start] = self._sum(0, sums)
