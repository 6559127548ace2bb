"""From the text of an SPDE to the form ∂_t u = −c(−Δ)^(ρ/2) u + F₀ + Σ F_l·ξ_l, for each unknown."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import sympy

from forests.expressions import (
    D_T,
    KY,
    KZ,
    Expression,
    Field,
    Jet,
    Jets,
    Product,
    Statement,
    parameter_value,
    sympy_name,
)
from forests.reading import read_stochastic_equations
from forests.support import EquationError, InputError, metered

from ._degree import as_fraction, is_moderate_float
from ._labels import AXIS_NAMES
from ._linear_part import linear_part
from ._noises import Noise, noises_of


class Law(NamedTuple):
    order: Fraction  # ρ
    diffusion: sympy.Expr  # c
    forces: dict[str | None, sympy.Expr]  # F for the name of each noise, and F₀ for None.


class Laws(NamedTuple):
    by_unknown: dict[str, Law]
    noises: list[Noise]
    jets: Jets


class _LinearTerm(NamedTuple):
    unknown: str
    coefficient: sympy.Expr  # In the symbolic constants.
    symbol: sympy.Expr


def _as_linear_term(factors: Product, unknowns: Collection[str], jets: Jets) -> _LinearTerm | None:
    """A term that is one unknown under multipliers, beside symbolic constants alone."""
    for factor, power in factors:
        if not isinstance(factor.operand, Field):
            inner = _as_linear_term(factor.operand, unknowns, jets)
        else:
            inner = _LinearTerm(factor.operand.name, sympy.S.One, sympy.S.One)
        if inner is not None and inner.unknown in unknowns and power == 1:
            others = jets.formula(Expression([(factors - {(factor, power)}, sympy.S.One)]))
            if not jets.inside(others):
                return _LinearTerm(inner.unknown, others * inner.coefficient, factor.symbol * inner.symbol)
    return None


def _solved(
    difference: Expression, unknowns: Collection[str], jets: Jets
) -> tuple[str, dict[sympy.Expr, sympy.Expr], sympy.Expr]:
    """The unknown u, the symbols A by their coefficients, and the rest R of u_t = Σ coefficient·A·u + R."""
    linear = {factors: term for factors in difference.terms if (term := _as_linear_term(factors, unknowns, jets))}
    evolving = {term.unknown for term in linear.values() if term.symbol.has(D_T)}
    linear = {factors: term for factors, term in linear.items() if term.unknown in evolving}
    symbols: dict[sympy.Expr, sympy.Expr] = defaultdict(int)
    for factors, term in linear.items():
        symbols[term.coefficient] += sympy.expand(difference.terms[factors] * term.symbol)
    speeds = {coefficient: symbol.coeff(D_T) for coefficient, symbol in symbols.items()}
    in_space = {coefficient: symbol - speeds[coefficient] * D_T for coefficient, symbol in symbols.items()}
    speed = sympy.Add(*(coefficient * number for coefficient, number in speeds.items()))
    is_first_order = all(x.is_number for x in speeds.values()) and not any(x.has(D_T) for x in in_space.values())
    if len(evolving) != 1 or speed == 0 or not is_first_order:
        raise EquationError("each equation needs one first derivative in time, as in u_t = Δu + …")
    rest = Expression((factors, c) for factors, c in difference.terms.items() if factors not in linear)
    operators = {-coefficient / speed: symbol for coefficient, symbol in in_space.items() if symbol != 0}
    return evolving.pop(), operators, -jets.formula(rest) / speed


def _by_noise(right_side: sympy.Expr, noises: Collection[str], jets: Jets) -> dict[str | None, sympy.Expr]:
    symbols = {name: jets.symbol(Jet(name)) for name in noises}
    forces: dict[str | None, sympy.Expr] = {name: right_side.diff(symbol) for name, symbol in symbols.items()}
    is_differentiated = any(jet.unknown in noises and jet.directions for jet in jets.inside(right_side))
    if is_differentiated or any(force.has(*symbols.values()) for force in forces.values()):
        raise EquationError(
            "each term may hold one noise, as a plain factor. For its derivative, write ξ and lower its degree"
        )
    forces[None] = right_side.xreplace(dict.fromkeys(symbols.values(), sympy.S.Zero))
    return {name: force for name, force in forces.items() if force != 0}


def _in_real_terms(right_side: sympy.Expr) -> sympy.Expr:
    """With sines and cosines for e^{iu}. A conjugate was taken for real unknowns, so no i may be left."""

    def by_euler(exponent: sympy.Expr) -> sympy.Expr:
        angle = exponent.coeff(sympy.I)
        return sympy.exp(sympy.expand(exponent - sympy.I * angle)) * (sympy.cos(angle) + sympy.I * sympy.sin(angle))

    if right_side.has(sympy.I) and (right_side := sympy.expand(right_side.replace(sympy.exp, by_euler))).has(sympy.I):
        raise EquationError(
            "beside a modulus, Re or Im, the unknowns are real, but the equation has an i that makes them complex; "
            "write it as a system for their real and imaginary parts"
        )
    return right_side


def _takes_conjugates(statement: Statement) -> bool:
    fields = (factor.operand for difference in statement.differences for factor in difference.factors)
    return any(isinstance(field, Field) and field.conjugate for field in fields)


def _exact(name: str, value: Any) -> Any:
    """A float such as 2/3 may be the power of the Laplacian, and so is read as a degree is."""
    if isinstance(value, sympy.Expr) and value.free_symbols:
        return value.xreplace({x: parameter_value(name, _exact(name, x)) for x in value.atoms(sympy.Float)})
    return as_fraction(f"parameter {name}", value) if is_moderate_float(value) else value


def _check_symbols(constants: Mapping[str, sympy.Expr], fields: Collection[str], axes: str) -> None:
    """The results are in symbols such as u, u_x and xi, with which those of the constants must not merge."""
    of_fields = "|".join(rf"{re.escape(sympy_name(field))}(_[{axes}]+)?" for field in fields)
    for name, value in constants.items():
        for symbol in sorted(map(str, value.free_symbols)):
            if re.fullmatch(of_fields, sympy_name(symbol)) or (symbol != name and symbol in set(axes) & set("txyz")):
                raise InputError(
                    f"the parameter {name} holds the symbol {symbol}, which stands for an unknown, a noise or a "
                    "coordinate of the equation; take another symbol"
                )


@metered("work on the terms of the SPDE")
def read_laws(text: str, dimension: int, noise_degree: Any, parameters: Mapping[str, Any]) -> Laws:
    values = {name: _exact(name, value) for name, value in parameters.items()}
    constants = {name: x for name, x in values.items() if isinstance(x, sympy.Expr) and x.free_symbols}
    numbers = {name: value for name, value in values.items() if name not in constants}
    named: Sequence[str] = list(noise_degree) if isinstance(noise_degree, Mapping) else []
    statement, unknowns, noises = read_stochastic_equations(text, dimension, numbers, named, list(constants))
    jets, laws = Jets(AXIS_NAMES[: dimension + 1], constants), {}
    _check_symbols(constants, [*unknowns, *noises], AXIS_NAMES[: dimension + 1])
    for difference in statement.differences:
        unknown, operators, rest = _solved(difference, unknowns, jets)
        order, diffusion, lower = linear_part(operators, dimension)
        field = Expression.of_field(Field(unknown))
        right_side = sympy.expand(rest + sympy.Add(*(c * jets.formula(field.under(symbol)) for c, symbol in lower)))
        right_side = _in_real_terms(right_side) if _takes_conjugates(statement) else right_side
        laws[unknown] = Law(order, diffusion, _by_noise(right_side, noises, jets))
    if set(laws) != set(unknowns) or len(laws) < len(statement.differences):
        raise EquationError(f"each of {', '.join(unknowns)} needs one equation")
    if len({law.order for law in laws.values()}) > 1:
        raise EquationError("the linear parts of all unknowns must have one order, which sets the scaling of time")
    present = {name: noises[name] for name in noises if any(name in law.forces for law in laws.values())}
    if not present:
        raise EquationError("the equation has no noise: write ξ, or ξ1, ξ2, …, or name yours in noise_degree={…}")
    names_axes = any(factor.symbol.has(KY, KZ) for difference in statement.differences for factor in difference.factors)
    return Laws(laws, noises_of(present, noise_degree, dimension, order, names_axes), jets)
