"""One form for tables that are the same method.

Equal leaves, or equal subtrees, can be exchanged without changing the sum over all frequencies. So χ = (0, 1, 0) and
χ = (0, 0, 1) on the cubic tree of NLS are one term, and both become half of each.
"""

from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import sympy

from forests import Equation, Tree
from forests.duhamel import data_leaves, phase_value, tree_phases
from forests.support import count_work, metered, preorder
from forests.trees import outline_of
from hopf.integrators.integrals import HALF, residues, tau, z

from ._formula import Formula
from ._separation import is_regular
from ._table import Chi, Entry, Row, Stage, Table, gather, joins_leaves, leaf_variables, scaled, spelled_out


class _Exchange(NamedTuple):
    """An automorphism of a tree that swaps two equal siblings."""

    edges: tuple[int, ...]
    leaves: tuple[int, ...]
    names: Mapping[str, str]

    def of_row(self, row: Row) -> Row:
        cuts, a = (tuple(values[edge] for edge in self.edges) for values in (row.cuts, row.a))
        return Row(row.tree, cuts, a, tuple(row.chi[leaf] for leaf in self.leaves))

    def of_coefficient(self, b: sympy.Expr) -> sympy.Expr:
        symbols = {z[edge]: z[other] for edge, other in enumerate(self.edges)}
        for symbol, variable in leaf_variables(b).items():
            symbols[symbol] = sympy.Symbol(symbol.name.replace(variable.leaf, self.names[variable.leaf]))
        return b.xreplace(symbols)


@lru_cache(maxsize=1024)
def _exchanges(tree: Tree) -> tuple[_Exchange, ...]:
    """They generate all automorphisms of the shape."""
    outline, shapes = outline_of(tree), [top.shape for top in tree.subtrees]
    children = [sorted(above, key=shapes.__getitem__) for above in outline.children]
    edges = [node - 1 for _, node in tree.integral_edges]
    leaves = [node - 1 for node in tree.leaves if node - 1 not in edges]
    names = [min(leaf.signed_frequency.names) for leaf in data_leaves(tree)]
    found = []
    for first, second in (pair for siblings in children for pair in pairwise(siblings)):
        if shapes[first] == shapes[second]:
            one, other = ([node for _, node in preorder(top, children.__getitem__)] for top in (first, second))
            image = dict(zip(one + other, other + one))
            on_edges, on_leaves = (tuple(of.index(image.get(node, node)) for node in of) for of in (edges, leaves))
            found.append(_Exchange(on_edges, on_leaves, {name: names[i] for name, i in zip(names, on_leaves)}))
    return tuple(found)


@metered("work on the symmetries of a row")
def _orbit(row: Row, b: sympy.Expr) -> list[Entry]:
    orbit, seen = [(row, b)], {(row, b)}
    for known_row, known_b in orbit:  # The list grows while it is read.
        count_work(len(_exchanges(row.tree)) * len(row.chi))  # Each exchange moves all the leaves.
        for exchange in _exchanges(row.tree):
            if (image := (exchange.of_row(known_row), exchange.of_coefficient(known_b))) not in seen:
                seen.add(image)
                orbit.append(image)
    return orbit


def plain_row(row: Row, equation: Equation) -> Row:
    """Without what has no effect: a cut at the root, and the node of a lower part that is zero."""
    edges = tree_phases(row.tree, equation, row.cuts).edges
    return row._replace(cuts=(False, *row.cuts[1:]), a=tuple(a if e.lower else HALF for a, e in zip(row.a, edges)))


def at_vanishing_phases(row: Row, b: sympy.Expr, equation: Equation) -> sympy.Expr:
    """b with z = 0 at each edge that has no dominant part, unless b needs a limit there."""
    edges = tree_phases(row.tree, equation, row.cuts).edges
    value = b.xreplace({variable: sympy.S.Zero for variable, edge in zip(z, edges) if not edge.dominant})
    return value if is_regular(b) else b


def in_frequencies(row: Row, b: sympy.Expr, equation: Equation) -> sympy.Expr:
    """b with each z written out, for the row that has ½ at every node."""
    edges = tree_phases(row.tree, equation, row.cuts).edges
    lower = sum((a - HALF) * phase_value(edge.lower, equation) for a, edge in zip(row.a, edges))
    dominant = {x: sympy.I * tau * phase_value(edge.dominant, equation) for x, edge in zip(z, edges)}
    return b.xreplace(dominant) * sympy.exp(sympy.I * tau * lower)


def trees_with_joint_phases(*tables: Table) -> set[Tree]:
    """Where a coefficient joins the frequencies of leaves, it can make up for z and for the nodes."""
    return {row.tree for table in tables for row, b in table.items() if joins_leaves(b)}


def without_nodes(table: Table, trees: Collection[Tree], equation: Equation) -> Table:
    return gather(
        (row._replace(a=(HALF,) * len(row.a)), in_frequencies(row, b, equation)) if row.tree in trees else (row, b)
        for row, b in table.items()
    )


def equivalent_rows(row: Row, equation: Equation) -> list[Row]:
    return [image for image, _ in _orbit(plain_row(row, equation), sympy.S.One)]


def symmetrised(table: Table, equation: Equation) -> Table:
    """Each coefficient shared out evenly among its equivalent rows."""
    orbits = (_orbit(plain_row(row, equation), at_vanishing_phases(row, b, equation)) for row, b in table.items())
    return gather((row, b / len(orbit)) for orbit in orbits for row, b in orbit)


def comparable(*tables: Table) -> list[Table]:
    """The tables with χ = ½ spelled out on each tree where it stands beside 0 or 1."""
    mixed = {row.tree for table in tables for row in table if any(chi in (0, 1) for chi in row.chi)}

    def spelled(table: Table) -> Table:
        kept = [entry for entry in table.items() if entry[0].tree not in mixed]
        return gather([*kept, *spelled_out(entry for entry in table.items() if entry[0].tree in mixed)])

    return list(map(spelled, tables))


def same_tables(first: Table, second: Table, equation: Equation) -> bool:
    if first == second:
        return True
    joint = trees_with_joint_phases(first, second)
    mine, theirs = (symmetrised(without_nodes(table, joint, equation), equation) for table in comparable(first, second))
    return not any(residues(mine.get(row, 0) - theirs.get(row, 0)) for row in {**mine, **theirs})


def renumbered(table: Table, numbers: Sequence[int]) -> Table:
    """The table in which stage i has become stage ``numbers[i]``."""

    def moved(chi: Chi) -> Chi:
        return Stage(numbers[chi.index]) if isinstance(chi, Stage) else chi

    return gather((row._replace(chi=tuple(map(moved, row.chi))), b) for row, b in table.items())


def stage_from_base(formula: Formula, index: int, base: sympy.Expr) -> Table:
    """The table of a stage, if it were to start from ``base``."""
    stage = formula.stages[index]
    return gather([*stage.table.items(), *scaled(formula.table, stage.base - base)])


def same_formulas(first: Formula, second: Formula) -> bool:
    if first.equation != second.equation or len(first.stages) != len(second.stages):
        return False
    pairs = [(stage.table, stage_from_base(second, i, stage.base)) for i, stage in enumerate(first.stages)]
    return all(same_tables(mine, theirs, first.equation) for mine, theirs in [*pairs, (first.table, second.table)])
