"""Symplectic schemes, from a splitting of the phase into products of frequencies.

A midpoint scheme is symplectic if its kernels do not change when the root trades places with a leaf. The parts of such
a splitting trade places too, and FFTs integrate each exactly. For cubic NLS on a line, Φ = 2k₂k₃ − 2k·k₁. The kernel
integrates each part in turn, and interpolates the others (Maierhofer and Schratz, arXiv:2205.05024).
"""

from dataclasses import replace
from itertools import combinations

import sympy

from forests import Equation, SchemeError, Tree
from forests.duhamel import data_leaves, edge_symbol, phase_value, root_resonance, scheme_trees
from forests.equations import on_a_line
from forests.labels import PROPAGATOR, Frequency, Label
from forests.trees import label_of
from hopf.integrators.conservation import SYMPLECTIC_FORM, conserves
from hopf.integrators.corrections import Quadrature, Wave, quadrature_defect
from hopf.integrators.integrals import HALF, Z, phi1, tau, z
from hopf.integrators.tables import Entry, Formula, Row, gather
from hopf.series import as_tableau

from ._derivation import integral_scale
from ._runge_kutta import runge_kutta_formula

NO_SPLITTING_ADVICE = "Lawson's Gauss method, hopf.runge_kutta(equation, 'gauss-2'), is symplectic at higher regularity"


def _is_a_product(phase: sympy.Expr) -> bool:
    factors = sympy.factor_list(phase)[1]
    return all(sympy.total_degree(f) == 1 and sympy.Poly(f).is_homogeneous for f, _ in factors if f.free_symbols)


def _parts_in_pairs(tree: Tree, line: Equation) -> list[sympy.Expr]:
    """Two frequencies of the same kind give P(k) + P(l) − P(k + l). The root counts as a conjugate leaf."""
    system, parts = line.system, []
    root = Label(PROPAGATOR, True, label_of(tree).signed_frequency)
    for first, second in combinations([root, *data_leaves(tree)], 2):
        if first.conjugate == second.conjugate:
            flows = (
                first.signed_frequency,
                second.signed_frequency,
                Frequency.total([first.signed_frequency, second.signed_frequency]),
                Frequency(),
            )
            one, other, joint, constant = (system.at(edge_symbol(first, line), flow) for flow in flows)
            parts.append(sympy.factor(one + other - joint - constant))
    return [part for part in parts if part != 0]


def _exponents(tree: Tree, equation: Equation) -> list[sympy.Expr]:
    """iτ times the parts of the phase."""
    if root_resonance(tree, equation).split.product:
        return [z[0]]
    line = on_a_line(equation)
    whole = phase_value(root_resonance(tree, line).whole, line)
    parts = [sympy.factor(whole)] if root_resonance(tree, line).split.factorised else _parts_in_pairs(tree, line)
    rest = sympy.expand(whole - sum(parts))
    if line.dimension not in (1, None) or rest.free_symbols or not all(map(_is_a_product, parts)):
        raise SchemeError(
            f"the phase {whole} of {tree} has no splitting into products of frequencies in one dimension. "
            + NO_SPLITTING_ADVICE
        )
    return [sympy.I * tau * part for part in (*parts, rest) if part != 0]


def _entry(tree: Tree, node: sympy.Expr, kernel: sympy.Expr) -> Entry:
    """The kernel times the whole phase at the node."""
    row = Row(tree, (False,), (sympy.S(node),), (HALF,) * len(data_leaves(tree)))
    return row, integral_scale(tree) * sympy.exp(node * z[0]) * kernel


def _checked(formula: Formula) -> Formula:
    if not conserves(formula, SYMPLECTIC_FORM):
        raise SchemeError(f"{formula.equation} has no symplectic scheme of this kind, as it is not Hamiltonian")
    return formula


def _first_trees(equation: Equation) -> dict[Tree, list[sympy.Expr]]:
    if equation.system.form is None:
        raise SchemeError(f"a phase is split into products only in the paper's class. {NO_SPLITTING_ADVICE}")
    return {tree: _exponents(tree, equation) for tree in scheme_trees(equation, 1)}


def second_order_formula(equation: Equation, node: sympy.Expr) -> Formula:
    """While one part is integrated, the others stand still at the ``node``. At 0 the kernel is φ₁(a) + φ₁(b) − 1."""
    entries = (
        _entry(tree, node, 1 + sum(phi1(part) * sympy.exp(-node * part) - 1 for part in parts))
        for tree, parts in _first_trees(equation).items()
    )
    return _checked(Formula(equation, gather(entries)))


def fourth_order_formula(equation: Equation) -> Formula:
    """Gauss's two-stage method, plus its defect R on each part, times the line through the others at both ends."""
    second_order_formula(equation, HALF)  # It has the same splitting, and is quicker to check.
    trees, quadrature = _first_trees(equation), Quadrature.of(as_tableau("gauss-2"))
    lawson = runge_kutta_formula(equation, quadrature, 4, None)
    entries = list(lawson.table.items())
    for tree, parts in trees.items():
        for part in parts:
            whole, late = (quadrature_defect((), (Wave(power, Z),), quadrature) for power in (0, 1))
            for node, defect in ((0, whole - late), (1, sympy.expand(late * sympy.exp(-Z)))):
                entries.append(_entry(tree, node, defect.xreplace({Z: part})))
    return replace(lawson, table=gather(entries))
