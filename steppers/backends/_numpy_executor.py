"""Running a plan with NumPy."""

import math
from itertools import pairwise

import numpy as np

from steppers.grids import Spectrum, aligned_zeros

from ._formulas import THE_STEP, THE_TIME, function_values
from ._instructions import Linear, Round
from ._plan import Plan
from ._products import Triple
from ._time_loop import Work


def value_rows(plan: Plan, spectra: np.ndarray, spectrum: Spectrum, in_place: bool) -> np.ndarray:
    """The rows that hold grid values."""
    kind = float if spectrum.real else complex
    values = spectra if in_place else aligned_zeros(len(spectra), math.prod(spectrum.fine_shape), dtype=kind)
    values[plan.ones] = 1
    return values


class NumpyExecutor:
    def __init__(self, plan: Plan, spectrum: Spectrum, work: Work) -> None:
        spectra = work.spectra
        self.values = value_rows(plan, spectra, spectrum, in_place=not spectrum.real)
        self._spectrum, self._spectra, self._ones = spectrum, spectra, plan.ones
        self._clock = plan.clock
        # Lists of rows spare the making of a view in every instruction.
        self._spectrum_rows, self._value_rows, self._multipliers = (
            list(spectra),
            list(self.values),
            list(plan.multipliers),
        )
        self._linear = [Linear(*record) for record in plan.linear.tolist()]
        self._triples = list(zip((Triple(*record) for record in plan.triples.tolist()), plan.numbers.tolist()))
        rounds = [Round(*record) for record in plan.rounds.tolist()]
        self._rounds = [rounds[first:last] for first, last in pairwise(plan.first_rounds)]
        self._term = np.empty_like(spectra[0])
        self._product, self._conjugate = np.empty_like(self.values[:2])

    def __call__(self, cadence: int) -> None:
        for turn in self._rounds[cadence]:
            self._apply_multipliers(self._linear[turn.linear_start : turn.linear_end])
            if turn.fields_end > turn.fields_start:
                fields = slice(turn.fields_start, turn.fields_end)
                self.values[fields] = self._spectrum.to_fine_values(self._spectra[fields])
            for triple, number in self._triples[turn.triples_start : turn.triples_end]:
                self._form_product(triple, number)
            if turn.products_end > turn.products_start:
                products = slice(turn.products_start, turn.products_end)
                self._spectra[products] = self._spectrum.from_fine_values(self.values[products])

    def _apply_multipliers(self, instructions: list[Linear]) -> None:
        rows = self._spectrum_rows
        for target, source, multiplier, adds, _ in instructions:
            np.multiply(self._multipliers[multiplier], rows[source], out=self._term if adds else rows[target])
            if adds:
                rows[target] += self._term

    def _form_product(self, triple: Triple, number: complex) -> None:
        rows = self._value_rows
        if triple.function in (THE_TIME, THE_STEP):
            rows[triple.target][:] = self._clock[triple.function - THE_TIME]
            return
        if triple.function:
            argument = rows[triple.first].conj() if triple.conjugates_pair else rows[triple.first]
            rows[triple.target][:] = function_values(
                triple.function, argument.real if triple.is_real else argument, number.real
            )
            return
        out = self._product if triple.adds else rows[triple.target]
        np.multiply(rows[triple.first], rows[triple.second], out=out)
        if triple.conjugates_pair:
            np.conjugate(out, out=out)
        if triple.third != self._ones:
            out *= (
                np.conjugate(rows[triple.third], out=self._conjugate) if triple.conjugates_third else rows[triple.third]
            )
        if number != 1:
            out *= number
        if triple.adds:
            rows[triple.target] += out
