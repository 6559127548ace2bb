"""Cooper's condition, for a formula whose stages have the shape of a Runge–Kutta method.

Let the step be G = Σ K_j + C, where K_j reads stage j alone and C reads the midpoint. Let stage i be its base β plus
Σ λ_ij K_j. If λ_ij + λ_ji = 1 − 2β, a quadratic form changes by 2Σ⟨Y_j, K_j⟩ + 2⟨m, C⟩. So the step keeps it if each
K_j and C would as a midpoint scheme. For a tableau λ_ij is A_ij/b_j, and this is b_i A_ij + b_j A_ji = b_i b_j.
"""

from collections import defaultdict
from collections.abc import Mapping

import sympy

from forests.expressions import vanishes
from hopf.integrators.integrals import HALF
from hopf.integrators.tables import Chi, Formula, Stage, Table, gather


def at_the_midpoint(table: Table) -> Table:
    return gather((row._replace(chi=(HALF,) * len(row.chi)), b) for row, b in table.items())


def _by_reading(table: Table) -> dict[Chi, Table] | None:
    """None unless all leaves of each row read the same."""
    parts: dict[Chi, Table] = defaultdict(dict)
    for row, b in table.items():
        if len(set(row.chi)) != 1:
            return None
        parts[row.chi[0]][row] = b
    return parts


def _ratio(table: Table, unit: Table) -> sympy.Expr | None:
    if not table:
        return sympy.S.Zero
    if table.keys() != unit.keys():
        return None
    first, *others = (b / unit[row] for row, b in table.items())
    ratio = first if first.is_number else sympy.simplify(first)
    return ratio if ratio.is_real and all(vanishes(other - ratio) for other in others) else None


def _meets_coopers_condition(formula: Formula, slopes: Mapping[Chi, Table]) -> bool:
    stages = [Stage(index) for index in range(len(formula.stages))]
    if formula.common_base is None or not slopes.keys() <= {HALF, *stages}:
        return False
    ratios = []
    for own in formula.stages:
        parts = _by_reading(own.table)
        if parts is None or not parts.keys() <= set(stages):
            return False
        ratios.append([_ratio(parts.get(stage, {}), slopes.get(stage, {})) for stage in stages])
    if any(None in row for row in ratios):
        return False
    if rounding := formula.rounding:
        return rounding.decided(rounding.is_symplectic, "whether it keeps quadratic quantities")
    matrix = sympy.Matrix(ratios)
    return all(vanishes(x - (1 - 2 * formula.common_base)) for x in matrix + matrix.T)


def midpoint_parts(formula: Formula, degree: int) -> list[Formula] | None:
    """The K_j and C as midpoint schemes, if they decide for a quantity of that degree. A linear one needs no more."""
    slopes = _by_reading(formula.table)
    if slopes is None or degree > 2 or (degree == 2 and not _meets_coopers_condition(formula, slopes)):
        return None
    tables = list(slopes.values()) or [{}]  # Without a slope, the linear flow must still keep the quantity.
    return [Formula(formula.equation, at_the_midpoint(table)) for table in tables]
