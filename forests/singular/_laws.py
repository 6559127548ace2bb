"""From the text of an SPDE to the form ∂_t u = −c(−Δ)^(ρ/2) u + F₀ + Σ F_l·ξ_l, for each unknown."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import sympy

from forests.expressions import (
    AXES,
    D_T,
    K_SQUARED,
    Expression,
    Field,
    Jet,
    Jets,
    canonical_name,
    is_polynomial,
)
from forests.reading import read_stochastic_equations
from forests.support import EquationError
from forests.trees import AXIS_NAMES


class Law(NamedTuple):
    order: Fraction  # ρ
    diffusion: sympy.Expr  # c
    forces: dict[str | None, sympy.Expr]  # F for the name of each noise, and F₀ for None.


class Laws(NamedTuple):
    by_unknown: dict[str, Law]
    noises: tuple[str, ...]
    jets: Jets


def _linear_symbol(factors: Any) -> tuple[str, sympy.Expr] | None:
    """The name and the multiplier, for a term that is one field under a multiplier."""
    if len(factors) != 1:
        return None
    (((symbol, operand), power),) = factors
    is_plain = isinstance(operand, Field) and operand.formula is None and operand.composite is None and power == 1
    return (operand.name, symbol) if is_plain else None


def _leading_part(symbol: sympy.Expr, dimension: int) -> tuple[Fraction, sympy.Expr, sympy.Expr]:
    """ρ, c and the rest, for the symbol −c·|k|^ρ + rest."""
    scale, axes = sympy.Symbol("scale", positive=True), sympy.symbols(f"k:{dimension}", real=True)
    square = sympy.Add(*(k**2 for k in axes))
    scaled = {**{name: scale * k for name, k in zip(AXES, axes)}, K_SQUARED: scale**2 * square}
    by_order: dict[sympy.Expr, list[tuple[sympy.Expr, sympy.Expr]]] = {}
    for term in sympy.Add.make_args(sympy.expand(symbol)):
        top, order = term.xreplace(scaled).as_coeff_exponent(scale)
        by_order.setdefault(order, []).append((term, top))
    order = max(by_order)
    tops = [top for _, top in by_order.pop(order)]
    diffusion = sympy.simplify(-sympy.Add(*tops) / square ** (order / 2))
    rest = sympy.Add(*(term for own in by_order.values() for term, _ in own))
    if not (order.is_Rational and order > 0 and diffusion.is_number and diffusion.is_positive and is_polynomial(rest)):
        raise EquationError(
            f"the linear part must start with c·Δu or −c·(−Δ)^s u in all {dimension} dimensions, for a number c > 0, "
            "and may go on with lower derivatives"
        )
    return Fraction(order.p, order.q), diffusion, rest


def _solved(difference: Expression, names: Sequence[str]) -> tuple[str, sympy.Expr, Expression]:
    """The unknown u, the symbol A and the rest R of u_t = A·u + R."""
    linear = {factors: term for factors in difference.terms if (term := _linear_symbol(factors)) and term[0] in names}
    evolving = {name for name, symbol in linear.values() if symbol.has(D_T)}
    own = {factors: symbol for factors, (name, symbol) in linear.items() if name in evolving}
    whole = sympy.expand(sympy.Add(*(difference.terms[factors] * symbol for factors, symbol in own.items())))
    speed = whole.coeff(D_T)
    if len(evolving) != 1 or not speed.is_number or sympy.expand(whole - speed * D_T).has(D_T):
        raise EquationError("each equation needs one first derivative in time, as in u_t = Δu + …")
    rest = Expression((factors, -c / speed) for factors, c in difference.terms.items() if factors not in own)
    return evolving.pop(), sympy.expand(D_T - whole / speed), rest


def _by_noise(right_side: sympy.Expr, noises: Sequence[str], jets: Jets) -> dict[str | None, sympy.Expr]:
    symbols = {name: jets.symbol(Jet(name)) for name in noises}
    forces: dict[str | None, sympy.Expr] = {name: right_side.diff(symbol) for name, symbol in symbols.items()}
    is_differentiated = any(jet.unknown in noises and jet.directions for jet in jets.inside(right_side))
    if is_differentiated or any(force.has(*symbols.values()) for force in forces.values()):
        raise EquationError(
            "each term may hold one noise, as a plain factor. For its derivative, write ξ and lower its degree"
        )
    forces[None] = right_side.xreplace(dict.fromkeys(symbols.values(), sympy.S.Zero))
    return {name: force for name, force in forces.items() if force != 0}


def read_laws(text: str, dimension: int, further_noises: Sequence[str], parameters: Mapping[str, Any]) -> Laws:
    symbolic = {name: value for name, value in parameters.items() if getattr(value, "free_symbols", None)}
    numbers = {name: value for name, value in parameters.items() if name not in symbolic}
    statement, unknowns, noises = read_stochastic_equations(text, numbers, further_noises, list(symbolic))
    if statement.letters != "txyz":
        raise EquationError("an SPDE evolves in t, and its axes are x, y and z")
    jets, laws = Jets(AXIS_NAMES[: dimension + 1], symbolic), {}
    for difference in statement.differences:
        unknown, linear, rest = _solved(difference, unknowns)
        order, diffusion, lower = _leading_part(linear, dimension)
        if lower != 0:
            rest += Expression.of_field(Field(unknown)).under(lower)
        laws[unknown] = Law(order, diffusion, _by_noise(jets.formula(rest), noises, jets))
    if set(laws) != set(unknowns) or len(laws) < len(statement.differences):
        raise EquationError(f"each of {', '.join(unknowns)} needs one equation")
    if len({law.order for law in laws.values()}) > 1:
        raise EquationError("the linear parts of all unknowns must have one order, which sets the scaling of time")
    present = [name for name in noises if any(name in law.forces for law in laws.values())]
    if not present:
        raise EquationError("the equation has no noise: write ξ, or ξ1, ξ2, …, or name yours in noise_degree={…}")
    return Laws(laws, tuple(sorted(present, key=_in_natural_order)), jets)


def _in_natural_order(name: str) -> list[Any]:
    return [int(part) if part.isdecimal() else part for part in re.split("([0-9]+)", canonical_name(name))]


class Diffused(sympy.Symbol):
    """Δu or (-Δ)^(s)u, as one symbol that has LaTeX."""

    @staticmethod
    def of(unknown: sympy.Symbol, order: Fraction) -> sympy.Expr:
        return Diffused(f"Δ{unknown}") if order == 2 else -Diffused(f"(-Δ)^({order / 2}){unknown}")

    def _latex(self, printer: Any) -> str:
        power, _, name = self.name.removeprefix("(-Δ)^(").removeprefix("Δ").rpartition(")")
        operator = rf"(-\Delta)^{{{power}}}" if power else r"\Delta"
        return f"{operator} {printer.doprint(sympy.Symbol(name))}"
