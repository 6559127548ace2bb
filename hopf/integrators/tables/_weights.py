"""The weight of a tree in a forest formula, at given frequencies.

The equation's couplings are left out: they are the same in every method, and in the exact solution.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

import sympy

from forests import Tree
from forests.duhamel import Resonance, data_leaves, tree_phases
from forests.labels import Frequency, Label
from forests.support import count_work, fold
from forests.trees import children_of, label_of, plant
from hopf.algebras import Recursion
from hopf.integrators.integrals import inverse, resonant, tau, z

from ._equivalence import symmetrised
from ._formula import Formula
from ._rows import Point
from ._table import Chi, Entry, Row, Stage, Table, leaf_variables

_WORK_PER_ROW = 40


class _Trunk(NamedTuple):
    """The shape that pruning leaves, with the subtree that stood at each of its data leaves, in a fixed order."""

    shape: Tree
    at_leaves: tuple[Tree, ...]


def _at_edge(top: Tree, choices: list[tuple[_Trunk, ...]]) -> list[_Trunk]:
    """``choices`` has a trunk of each child. The last that it gives is the whole tree."""
    label = Label(label_of(top).kind, top.conjugate)
    found = [] if label.kind.integral else [_Trunk(plant(label, ()), (top,))]
    for parts in choices if label.kind.integral or top.children else ():
        ordered = sorted(parts, key=lambda part: part.shape)
        shape = plant(label, (part.shape for part in ordered))
        found.append(_Trunk(shape, tuple(tree for part in ordered for tree in part.at_leaves)))
    return found


_trunks = Recursion(_at_edge, lambda _, above: list(product(*above)), is_small=lambda _: True).of_tree


def _conjugate_tree(tree: Tree) -> Tree:
    return fold(tree, children_of, lambda top, above: plant(replace(label_of(top), conjugate=not top.conjugate), above))


def _vanishing_factors(edge: Resonance) -> list[Frequency]:
    """The frequencies at whose zeros the dominant part is zero."""
    if edge.split.product:
        return [edge.frequency(leaves) for leaves in edge.split.product.factors]
    return list(edge.dominant)


def _linear_factors(argument: sympy.Expr) -> Iterator[Frequency]:
    leaves = {symbol: sympy.Symbol(variable.leaf) for symbol, variable in leaf_variables(argument).items()}
    for factor, _ in sympy.factor_list(argument.xreplace({**leaves, tau: 1}))[1]:
        terms = factor.as_coefficients_dict()
        if all(k.is_Symbol and c.is_Integer for k, c in terms.items()):
            yield Frequency.collect((k.name, int(c)) for k, c in terms.items())


@lru_cache(maxsize=4096)
def _jumps(row: Row, b: sympy.Expr, formula: Formula) -> list[Frequency]:
    """The frequencies at whose zeros the coefficient jumps."""
    edges, found = tree_phases(row.tree, formula.equation, row.cuts).edges, []
    for function in b.atoms(inverse, resonant):
        found += [k for x, edge in zip(z, edges) if function.has(x) for k in _vanishing_factors(edge)]
        found += _linear_factors(function.args[0]) if leaf_variables(function) else []
    return found


class Weights:
    """``resonances`` collects the frequencies at whose zeros a coefficient that was used jumps."""

    def __init__(self, formula: Formula) -> None:
        self.formula, self.resonances = formula, dict[Frequency, None]()
        self._step, *self._stages = [self._by_shape(table) for table in formula.tables]

    def _by_shape(self, table: Table) -> dict[Tree, list[Entry]]:
        rows: dict[Tree, list[Entry]] = {}
        for row, b in symmetrised(table, self.formula.equation).items():
            rows.setdefault(row.tree.shape, []).append((row, b))
        return rows

    def __call__(self, tree: Tree, point: Point, chi: Chi = sympy.S.One) -> Any:
        """The weight of a tree in the value that χ reads. Each leaf that reads u⁺ or a stage is expanded in turn."""
        if tree.conjugate:
            return point.conjugate(self(_conjugate_tree(tree), point, chi))
        number, share = point.arithmetic.number, self.formula.stages[chi.index].base if isinstance(chi, Stage) else chi
        of_step = [number(share) * term for term in self._terms(self._step, tree, point)] if share else []
        of_stage = self._terms(self._stages[chi.index], tree, point) if isinstance(chi, Stage) else []
        return point.arithmetic.sum(number(0), *of_step, *of_stage)

    def _terms(self, table: Mapping[Tree, list[Entry]], tree: Tree, point: Point) -> Iterator[Any]:
        for trunk in (trunk for trunk in _trunks(tree) if trunk.shape in table):
            rows = table[trunk.shape]
            count_work(_WORK_PER_ROW * len(rows))
            listed = rows[0][0].tree  # The trunk, with the names that the table gives its leaves.
            leaves = [label_of(leaf) for leaf in _trunks(listed)[-1].at_leaves]
            signed = [label_of(top).signed_frequency.signed(top.conjugate) for top in trunk.at_leaves]
            frequencies = {min(leaf.signed_frequency.names): k for leaf, k in zip(leaves, signed)}
            on_trunk = point.with_leaves(frequencies)
            positions = map(data_leaves(listed).index, leaves)
            pruned = [(i, top.children[0]) for i, top in zip(positions, trunk.at_leaves) if top.children]
            by_readings: dict[tuple[Chi, ...], list[Any]] = {}
            for row, b in rows:
                readings = tuple(row.chi[i] for i, _ in pruned)
                if 0 not in readings:
                    by_readings.setdefault(readings, []).append(on_trunk.row(row, b, self.formula.equation))
                    for k in _jumps(row, b, self.formula):
                        in_the_tree = Frequency.collect((n, c * d) for own, c in k for n, d in frequencies[own])
                        self.resonances[in_the_tree] = None
            for readings, own in by_readings.items():
                above = (self(top, point, chi) for (_, top), chi in zip(pruned, readings))
                yield math.prod(above, start=point.arithmetic.sum(*own))
