"""A whole forest formula: the table of the step, and those of its stages."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

import sympy

from forests import Equation
from forests.duhamel import tree_phases
from forests.equations import form_of
from forests.expressions import K_SQUARED
from hopf.integrators.integrals import z

from ._rounding import Rounding
from ._table import Entry, Row, Stage, Table, joins_leaves, leaf_variables


class StageFormula(NamedTuple):
    """Y = (1 − base)·u + base·e^{−iτL}u⁺ + the sum of the table, where ``base`` is 0, ½ or 1."""

    base: sympy.Expr
    table: Table


@dataclass(frozen=True, eq=False)
class Formula:
    """u⁺ = e^{iτL}(u + the sum of the table)."""

    equation: Equation
    table: Table
    stages: tuple[StageFormula, ...] = ()
    rounding: Rounding | None = None

    @property
    def tables(self) -> list[Table]:
        return [self.table, *(stage.table for stage in self.stages)]

    @property
    def entries(self) -> Iterator[Entry]:
        return (entry for table in self.tables for entry in table.items())

    @cached_property
    def common_base(self) -> sympy.Expr | None:
        """The χ that all stages start from and all other leaves read, if there is one."""
        readings = {*(stage.base for stage in self.stages), *(chi for row, _ in self.entries for chi in row.chi)}
        first, *others = [chi for chi in readings if not isinstance(chi, Stage)] or [sympy.S.Zero]
        return None if others else first

    @cached_property
    def acyclic_order(self) -> tuple[int, ...] | None:
        """An order in which each stage reads only earlier ones, if there is one."""
        needs = {
            index: sorted({chi.index for row in stage.table for chi in row.chi if isinstance(chi, Stage)})
            for index, stage in enumerate(self.stages)
        }
        try:
            return tuple(TopologicalSorter(needs).static_order())
        except CycleError:
            return None

    @property
    def stage_order(self) -> tuple[int, ...] | None:
        """The order in which to compute the stages. None if the formula is implicit."""
        return self.acyclic_order if self.common_base == 0 else None

    @property
    def is_explicit(self) -> bool:
        return self.stage_order is not None

    @cached_property
    def runs_only_forwards(self) -> bool:
        """Whether it is explicit with stages, and reads each stage no earlier than the nodes of that stage's terms."""
        latest = [max((row.a[0] for row in stage.table), default=0) for stage in self.stages]

        def is_forwards(row: Row) -> bool:
            read = [latest[chi.index] for chi in row.chi if isinstance(chi, Stage)]
            return all(later >= earlier for later, earlier in pairwise([1, *row.a, max([0, *read])]))

        return self.is_explicit and bool(self.stages) and all(is_forwards(row) for row, _ in self.entries)

    @property
    def mean_drift(self) -> sympy.Expr | None:
        """What a mean of 1 adds to L, if the formula is for data of mean zero. One with stages takes any data."""
        return None if self.stages or self.equation.system.form is None else form_of(self.equation).mean_drift

    @cached_property
    def needs_a_line(self) -> bool:
        """With a Laplacian, k1 is a vector, and k1·k2 is a product of numbers only in one dimension."""
        if K_SQUARED not in self.equation.system.variables:
            return False
        return not all(_is_even_in_each_leaf(b) for _, b in self.entries)

    @cached_property
    def needs_dealiasing(self) -> bool:
        """Whether it rests on an identity between frequencies, such as k³ − k1³ − k2³ = 3k·k1·k2.

        Aliasing breaks those.
        """
        if self.mean_drift is not None or any(joins_leaves(b) for _, b in self.entries):
            return True
        for row, b in self.entries:
            for edge, variable in zip(tree_phases(row.tree, self.equation, row.cuts).edges, z):
                if edge.split.product and b.replace(sympy.exp, lambda _: sympy.Dummy()).has(variable):
                    return True
        return False


@lru_cache(maxsize=8192)
def _is_even_in_each_leaf(b: sympy.Expr) -> bool:
    """Coefficients share their parts, so those are asked first."""
    if (b.is_Add or b.is_Mul) and all(map(_is_even_in_each_leaf, b.args)):
        return True
    return all(b.xreplace({k: -k}) == b for k, variable in leaf_variables(b).items() if not variable.axis)
