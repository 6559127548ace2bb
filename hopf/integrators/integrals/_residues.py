"""Telling whether a coefficient is zero, off resonance and on it."""

from itertools import product

import sympy

from forests.expressions import vanishes

from ._functions import Z, continued, inverse, resonant


def off_resonance(expression: sympy.Expr) -> sympy.Expr:
    """The expression in elementary functions, where no phase vanishes."""
    elementary = expression.replace(continued, lambda f, x: f.xreplace({Z: x}))
    return elementary.replace(inverse, lambda x: 1 / x).replace(resonant, lambda x: sympy.S.Zero).rewrite(sympy.exp)


def residues(expression: sympy.Expr) -> list[sympy.Expr]:
    """What is left of an expression in each case of resonance. The list is empty if it is zero in all."""
    phases = sorted(set().union(*(f.free_symbols for f in expression.atoms(inverse, resonant))), key=str)
    found = []
    for vanishing in product((False, True), repeat=len(phases)):
        case = expression.xreplace({phase: sympy.S.Zero for phase, zero in zip(phases, vanishing) if zero})
        if not vanishes(case):
            found.append(case)
    return found
