"""The coefficients of a forest formula, and the verdicts that follow from them: equality, symmetry and order."""

from ._equivalence import same_formulas, same_tables
from ._formula import Formula, StageFormula
from ._numbers import NumberField
from ._order import classical_order
from ._pieces import depends_on_signs, has_kinks_off_the_axes, modes_at_kinks
from ._reading import read_chi, read_table
from ._rounding import Rounding
from ._rows import Point
from ._separation import LeafFactor, at_argument, is_regular, regularised, separated, unknowns_in, value_at_zero
from ._symmetry import (
    SymmetryViolation,
    adjoint_formula,
    completed_table,
    composed_with_adjoint,
    symmetry_conditions,
    symmetry_violations,
)
from ._table import (
    SUBSCRIPTS,
    Chi,
    Entry,
    Key,
    LeafVariable,
    Row,
    Stage,
    Table,
    by_key,
    chi_order,
    gather,
    leaf_variables,
    spelled_out,
)
from ._text import SUPERSCRIPTS, coefficient_lines, formula_text
from ._weights import Weights

__all__ = [
    "SUBSCRIPTS",
    "SUPERSCRIPTS",
    "Chi",
    "Entry",
    "Formula",
    "Key",
    "LeafFactor",
    "LeafVariable",
    "NumberField",
    "Point",
    "Rounding",
    "Row",
    "Stage",
    "StageFormula",
    "SymmetryViolation",
    "Table",
    "Weights",
    "adjoint_formula",
    "at_argument",
    "by_key",
    "chi_order",
    "classical_order",
    "coefficient_lines",
    "completed_table",
    "composed_with_adjoint",
    "depends_on_signs",
    "formula_text",
    "gather",
    "has_kinks_off_the_axes",
    "is_regular",
    "leaf_variables",
    "modes_at_kinks",
    "read_chi",
    "read_table",
    "regularised",
    "same_formulas",
    "same_tables",
    "separated",
    "spelled_out",
    "symmetry_conditions",
    "symmetry_violations",
    "unknowns_in",
    "value_at_zero",
]
