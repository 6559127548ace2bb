"""Adjoints and the conditions for symmetry (§4.2 of the paper), on tables."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import sympy

from forests import Equation
from hopf.integrators.integrals import HALF, off_resonance, residues, tau, z

from ._equivalence import (
    at_vanishing_phases,
    comparable,
    equivalent_rows,
    in_frequencies,
    plain_row,
    renumbered,
    stage_from_base,
    symmetrised,
    trees_with_joint_phases,
    without_nodes,
)
from ._formula import Formula, StageFormula
from ._table import Key, Row, Stage, Table, gather, leaf_variables, scaled


class SymmetryViolation(NamedTuple):
    """The coefficient at ``key`` asks for ``expected`` at ``partner``, where the table has ``found``.

    Rows that differ only in which equal leaf is which count together.
    """

    key: Key
    partner: Key
    expected: sympy.Expr
    found: sympy.Expr


def _partner(row: Row) -> Row:
    return row._replace(a=tuple(1 - x for x in row.a), chi=tuple(x if isinstance(x, Stage) else 1 - x for x in row.chi))


def _adjoint_coefficient(row: Row, b: sympy.Expr) -> sympy.Expr:
    """−(∏ e^{z_j})·b(−τ, −z), over the edges j at which a piece of the splitting starts."""
    tops = [z[edge] for edge, cut in enumerate(row.cuts) if cut or not edge]
    return -sympy.prod(map(sympy.exp, tops)) * b.xreplace({x: -x for x in (tau, *z[: len(row.cuts)])})


def adjoint_table(table: Table) -> Table:
    return gather((_partner(row), _adjoint_coefficient(row, b)) for row, b in table.items())


def _adjoint_stage(stage: StageFormula) -> StageFormula:
    return StageFormula(1 - stage.base, gather(scaled(adjoint_table(stage.table), -1)))


def adjoint_formula(formula: Formula) -> Formula:
    return replace(formula, table=adjoint_table(formula.table), stages=tuple(map(_adjoint_stage, formula.stages)))


def _mismatches(table: Table, mirror: Table, sign: int, equation: Equation) -> Iterator[SymmetryViolation]:
    """Where ``mirror`` is not ``sign`` times the adjoint of ``table``. Each pair of partners is listed once."""
    is_own_mirror = mirror == table and sign == 1
    joint = trees_with_joint_phases(table, mirror)
    table, mirror = (without_nodes(own, joint, equation) for own in comparable(table, mirror))
    shared, mirrored = symmetrised(table, equation), symmetrised(mirror, equation)
    seen: set[Row] = set()
    for row in [*table, *map(_partner, mirror)]:
        if (plain := plain_row(row, equation)) in seen:
            continue
        rows = equivalent_rows(row, equation)
        seen.update(rows, map(_partner, rows) if is_own_mirror else ())
        b, found = (len(rows) * of.get(at, sympy.S.Zero) for of, at in ((shared, plain), (mirrored, _partner(plain))))
        expected = sign * at_vanishing_phases(row, _adjoint_coefficient(row, b), equation)
        if row.tree in joint:
            expected = in_frequencies(plain, expected, equation)
        if residues(expected - found):
            yield SymmetryViolation(row.key, _partner(row).key, expected, found)


def _violations_under(formula: Formula, mirror_stage: Sequence[int]) -> Iterator[SymmetryViolation]:
    for stage, index in zip(formula.stages, mirror_stage):
        mirror = stage_from_base(formula, index, 1 - stage.base)
        yield from _mismatches(renumbered(stage.table, mirror_stage), mirror, -1, formula.equation)
    yield from _mismatches(renumbered(formula.table, mirror_stage), formula.table, 1, formula.equation)


def _mirror_stages(formula: Formula) -> list[int]:
    """For each stage, the one that the adjoint should make of it.

    It is read at the node 1 − c in place of c. Among several, one with the opposite base and as many terms is taken.
    """

    def node(index: int) -> sympy.Expr:
        return next((row.a[0] for row, _ in formula.entries if Stage(index) in row.chi), HALF)

    outlines = [(stage.base, len(stage.table)) for stage in formula.stages]
    mirror: dict[int, int] = {}
    for index, stage in enumerate(formula.stages):
        if index not in mirror:
            free = [other for other in range(len(formula.stages)) if other not in mirror]
            opposite = [other for other in free if sympy.expand(node(other) + node(index)) == 1] or free
            alike = (i for i in opposite if outlines[i] == (1 - stage.base, len(stage.table)))
            other = next(alike, opposite[-1])
            mirror |= {index: other, other: index}
    return [mirror[index] for index in range(len(formula.stages))]


def symmetry_violations(formula: Formula) -> Iterator[SymmetryViolation]:
    if (rounding := formula.rounding) and rounding.decided(rounding.is_symmetric, "its symmetry"):
        return iter(())  # A symmetric tableau gives a symmetric formula.
    return _violations_under(formula, _mirror_stages(formula))


def completed_table(table: Table, equation: Equation) -> Table:
    """The table with the adjoint of each coefficient whose partner is absent."""
    (table,) = comparable(table)
    present = {equivalent for row in table for equivalent in equivalent_rows(row, equation)}
    missing = [(row, b) for row, b in adjoint_table(table).items() if plain_row(row, equation) not in present]
    return gather([*table.items(), *missing])


def symmetry_conditions(violation: SymmetryViolation) -> list[sympy.Eq]:
    """Equations for unknown constants, by comparing the coefficients of τ^p z^q e^{cz}; else the condition itself."""
    equations = []
    for residue in residues(violation.expected - violation.found):
        parts: dict[sympy.Expr, sympy.Expr] = {}
        for term in sympy.Add.make_args(sympy.expand(off_resonance(residue))):
            constant, function = term.as_independent(tau, *z, *leaf_variables(term), as_Add=False)
            parts[function] = parts.get(function, 0) + constant
        if not all(_is_basic(factor) for function in parts for factor in sympy.Mul.make_args(function)):
            return [sympy.Eq(violation.found, violation.expected, evaluate=False)]
        equations += [sympy.Eq(-c if c.could_extract_minus_sign() else c, 0, evaluate=False) for c in parts.values()]
    return equations


def _is_basic(factor: sympy.Expr) -> bool:
    base, exponent = factor.as_base_exp()
    if base == sympy.E:
        return any((exponent / x).is_number for x in z)
    return factor == 1 or (base.is_Symbol and exponent.is_Integer)


def _half_step(table: Table) -> Table:
    """The table of the same explicit method with step τ/2."""
    halves = {x: x / 2 for x in (tau, *z)}
    return gather((row._replace(a=tuple(x / 2 for x in row.a)), b.xreplace(halves)) for row, b in table.items())


def composed_with_adjoint(formula: Formula) -> Formula:
    """The half steps meet in the middle.

    The first reads u and its own stages, and the second u⁺ and copies of those.
    """
    first = [StageFormula(stage.base, _half_step(stage.table)) for stage in formula.stages]
    copies = range(len(first), 2 * len(first))
    second = [_adjoint_stage(stage._replace(table=renumbered(stage.table, copies))) for stage in first]
    half = _half_step(formula.table)
    table = gather([*half.items(), *adjoint_table(renumbered(half, copies)).items()])
    rounding = formula.rounding and formula.rounding.composed_with_adjoint()
    return Formula(formula.equation, table, (*first, *second), rounding)
