"""Runs that have no solution, or that a method cannot take: backward heat flow, and broken constraints."""

import math
from collections.abc import Sequence
from functools import lru_cache, partial
from itertools import product

import numpy as np
import sympy

from forests import Equation, EquationError, InputError, SchemeError
from forests.equations import Force
from forests.expressions import AXES, with_ones_for_given
from steppers.grids import Fields, poles_on_grid, symbol_values, vanishes_on

from ._method import Method

_RAYS = np.array([ray for ray in product((0, 1, -2), repeat=len(AXES)) if any(ray)])
_LENGTHS = np.array([10**3, 10**5])


@lru_cache(maxsize=64)
def _coupling_is_ill_posed(equation: Equation, direction: int) -> bool:
    """Whether linear terms between fields, as in u_t = v_x and v_t = −u_x, make high modes grow ever faster."""
    evolving = equation.system.evolving
    count, modes = len(evolving), list(np.multiply.outer(_RAYS.T, _LENGTHS))
    entries = [(row, force) for row, own in enumerate(evolving) for force in own.forces if len(force.slots) == 1]
    entries = [(row, force) for row, force in entries if force.slots[0].number < count]
    if not entries:
        return False
    entries += [(row, Force.of(row).under(sympy.I * own.linear)) for row, own in enumerate(evolving)]
    matrices = np.zeros((*modes[0].shape, 2 * count, 2 * count), dtype=complex)  # Conjugates have the second half.
    for row, force in [*entries, *((row + count, force.conjugated()) for row, force in entries)]:
        (number, conjugate), symbol = force.slots[0], with_ones_for_given(force.coefficient * force.outer_symbol)
        matrices[..., row, number + count * conjugate] += symbol_values(symbol, modes, [2 * math.pi] * len(AXES))
    rates = np.linalg.eigvals(direction * matrices)
    lower, higher = rates.real.max(axis=-1).T
    return bool(((higher > 1.5 * abs(lower)) & (higher > 1e-6 * abs(rates[:, -1]).max(axis=-1))).any())


def check_direction(equation: Equation, method: Method, step: float) -> None:
    if not step or equation.system.form is not None:  # The paper takes any equation of its class on a grid.
        return
    system, way = equation.system, "forwards" if step > 0 else "backwards"
    grows = system.is_antiviscous if step > 0 else system.is_viscous
    decays = system.is_viscous if step > 0 else system.is_antiviscous
    if grows or _coupling_is_ill_posed(equation, 1 if step > 0 else -1):
        raise EquationError(
            f"{equation} is ill-posed {way} in time: its high modes grow ever faster, as in a backward heat equation"
        )
    if decays and not method.runs_only_forwards:
        raise SchemeError(
            f"{method.name} runs the linear flow backwards, which is ill-posed with the viscosity of {equation}. "
            "Take an explicit method whose nodes rise: etd-4, lawson-P, resonant-P or strang"
        )


def check_constraints(equation: Equation, fields: Fields, lengths: Sequence[float]) -> None:
    """Where a symbol divides by zero, as KP's does at k_x = 0, the equation is a condition on the data."""
    for law in equation.system.laws if equation.system.has_jumps else ():
        poles = partial(poles_on_grid, fields[law.name].shape, tuple(lengths))
        if any((poles(force.outer_symbol) & poles(1 / law.inertia)).any() for force in law.forces):
            raise EquationError(
                f"the operator on the time derivative of {law.name} is zero on some modes, and another term is not. "
                "Such a nonlinear constraint is not supported"
            )
        modes = poles(law.linear)
        for name in (law.name, f"{law.name}_t")[: law.order]:
            if modes.any() and not vanishes_on(fields[name], modes):
                along_x = not modes[1:].any() and modes.ndim > 1
                remedy = f"{name} - {name}.mean({'axis=0' * along_x})"
                raise InputError(
                    f"the data of {name} breaks a constraint: the equation divides by zero unless {name} has zero mean"
                    f"{' along x' * along_x}. Its Fourier coefficients must vanish where {law.linear} has a pole, as "
                    f"those of {remedy} do"
                )
