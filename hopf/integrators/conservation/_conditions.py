"""The equations under which a table with unknowns keeps a quantity."""

from collections import defaultdict
from collections.abc import Sequence

import sympy

from forests import UndecidedError
from forests.support import metered
from hopf.integrators.integrals import tau
from hopf.integrators.tables import Formula

from ._samples import general_points
from ._verdicts import SAMPLES_WITH_SIGNS, conservation_violations, prepared_test


def _coefficients(change: sympy.Expr) -> list[sympy.Expr]:
    """Those of the different functions of τ."""
    parts: dict[sympy.Expr, sympy.Expr] = defaultdict(int)
    for term in sympy.Add.make_args(change):
        constant, function = term.as_independent(tau, as_Add=False)
        parts[function] += constant
    return list(parts.values())


def _independent(equations: Sequence[sympy.Expr]) -> list[sympy.Expr]:
    """A reduced basis of polynomials in the unknowns and their conjugates."""
    rows = []
    for equation in equations:
        row: dict[sympy.Expr, sympy.Expr] = defaultdict(int)
        for term in sympy.Add.make_args(sympy.expand(equation)):
            number, monomial = term.as_independent(*term.free_symbols, as_Add=False) if term.free_symbols else (term, 1)
            row[sympy.S(monomial)] += number
        rows.append(row)
    monomials = sorted({x for row in rows for x in row}, key=lambda x: (x == 1, str(x)))
    matrix = sympy.Matrix(len(rows), len(monomials), lambda i, j: rows[i][monomials[j]])
    reduced, pivots = matrix.rref(simplify=True)
    return [sympy.expand(reduced.row(i).dot(monomials)) for i in range(len(pivots))]


@metered("work on the conditions")
def conservation_conditions(formula: Formula, name: str) -> list[sympy.Eq]:
    """Equations for unknown constants, from as many frequencies as still add one. For functions, the identities."""
    test = prepared_test(formula, name)
    violations = conservation_violations(formula, name)
    if test.has_functions or not violations:
        return [sympy.Eq(violation.change, 0, evaluate=False) for violation in violations]
    if not test.is_exhaustive:
        raise UndecidedError(
            "there are finitely many conditions only for an explicit scheme, or one that reads the midpoint"
        )
    equations: list[sympy.Expr] = []
    for slots in test.all_cases():
        points = [test.quick_point(slots), *test.further_points(slots)]
        equations = _independent([*equations, *(c for modes in points for c in _coefficients(test.change(modes)))])
        for modes in general_points(slots, test.quantity.dimension, first_seed=SAMPLES_WITH_SIGNS):
            known, equations = len(equations), _independent([*equations, *_coefficients(test.change(modes))])
            if len(equations) == known:
                break
    return [sympy.Eq(equation, 0, evaluate=False) for equation in equations]
