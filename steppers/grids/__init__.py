"""The torus and its grid: data on it, Fourier coefficients in memory, symbols as arrays, norms and invariants."""

from ._fields import FieldData, Fields, Given, NamedData, checked_given, jumping_coefficients, known_name, real_fields
from ._initial_data import rough_data, smooth_data
from ._inputs import Points, Shape, as_shape, as_values, check_dimension, real_number
from ._invariants import ByInvariant, Invariants, Measurement, by_invariant, invariants, sobolev_norm
from ._resolution import GOLDEN_SECTION, RunWarning, doubt, pop_reached_jumps
from ._sampling import GridData, checked_formula_values, formula_values, sampled
from ._spectrum import Spectrum, aligned_zeros, poles_on_grid, spectrum_of, vanishes_on
from ._symbol_values import POINTS, MultiplierProgram, symbol_values, wave_values
from ._torus import Domain, Length, Torus, as_torus, grid_points

__all__ = [
    "GOLDEN_SECTION",
    "POINTS",
    "ByInvariant",
    "Domain",
    "FieldData",
    "Fields",
    "Given",
    "GridData",
    "Invariants",
    "Length",
    "Measurement",
    "MultiplierProgram",
    "NamedData",
    "Points",
    "RunWarning",
    "Shape",
    "Spectrum",
    "Torus",
    "aligned_zeros",
    "as_shape",
    "as_torus",
    "as_values",
    "by_invariant",
    "check_dimension",
    "checked_formula_values",
    "checked_given",
    "doubt",
    "formula_values",
    "grid_points",
    "invariants",
    "jumping_coefficients",
    "known_name",
    "poles_on_grid",
    "pop_reached_jumps",
    "real_fields",
    "real_number",
    "rough_data",
    "sampled",
    "smooth_data",
    "sobolev_norm",
    "spectrum_of",
    "symbol_values",
    "vanishes_on",
    "wave_values",
]
