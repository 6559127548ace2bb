"""Solving each equation of a text for the highest derivative in time of its unknown."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from itertools import product

import sympy
from sympy.core.function import AppliedUndef

from forests.expressions import (
    ARGUMENTS,
    COORDINATES,
    D_T,
    RADIUS,
    WAVE_VARIABLES,
    Coordinates,
    Expression,
    Factor,
    Field,
    Product,
    SampledSymbol,
    canonical,
    is_polynomial,
    polynomial_of,
    reciprocal,
    sort_key,
    split_off_formula,
    terms_of,
)
from forests.support import EquationError

from ._differential import expanded
from ._forces import Force, Slot
from ._one_operator import as_one_operator
from ._pointwise import force_formula
from ._system import Law, System


def _linear_symbols(difference: Expression) -> dict[Field, sympy.Expr]:
    symbols: dict[Field, sympy.Expr] = defaultdict(int)
    for factors, c in difference.terms.items():
        match list(factors):
            case [(Factor(symbol, Field(formula=None, composite=None) as unknown), 1)]:
                symbols[unknown] += c * symbol
    return {unknown: sympy.expand(symbol) for unknown, symbol in symbols.items()}


def _orders(differences: Sequence[Expression]) -> list[tuple[str, int]]:
    """The unknown of each equation, with its order in time."""
    found = [
        {
            field.name: sympy.degree(symbol, D_T)
            for field, symbol in _linear_symbols(difference).items()
            if symbol.has(D_T) and not field.conjugate
        }
        for difference in differences
    ]
    highest = {name: max(own.get(name, 0) for own in found) for own in found for name in own}
    owners = [[name for name, order in own.items() if order == highest[name]] for own in found]
    for number, names in enumerate(owners, 1):
        which = f"equation {number}" if len(owners) > 1 else "the equation"
        if not names:
            raise EquationError(
                f"{which} has no time derivative such as u_t; "
                "solve a constraint for its unknown, with an operator such as Δ^(-1)"
            )
        if len(names) > 1 or owners.count(names) > 1:
            raise EquationError(f"{which} must hold the highest time derivative of one unknown, and of no other")
        if highest[names[0]] > 2:
            raise EquationError(f"{which} is of order {highest[names[0]]} in time; at most {names[0]}_tt is allowed")
    return [(name, int(highest[name])) for (name,) in owners]


def _quotient(top: sympy.Expr, bottom: sympy.Expr) -> sympy.Expr:
    if bottom.is_number and is_polynomial(top):
        return polynomial_of((powers, canonical(c * reciprocal(bottom))) for powers, c in terms_of(top))
    return sympy.expand(top / bottom) if not bottom.is_Add else sympy.cancel(top / bottom)


class _Flattening:
    """Turns nested products into forces, and numbers the arrays and the given functions."""

    def __init__(self, orders: Iterable[tuple[str, int]]) -> None:
        self.orders = dict(orders)
        self.arrays = [(name, speed) for name, order in self.orders.items() for speed in range(order)]
        self.given: list[sympy.Expr] = []

    def _of_formula(self, formula: sympy.Expr) -> Slot:
        if formula not in self.given:
            self.given.append(formula)
        return Slot(len(self.arrays) + self.given.index(formula))

    def _as_formula(self, terms: Iterable[tuple[Product, sympy.Expr]]) -> sympy.Expr:
        inner, total = _Flattening(self.orders.items()), []
        for force in inner.forces(dict(terms)):
            is_lone_unknown = len(force.slots) == 1 and force.slots[0].number < len(self.arrays)
            if force.outer_symbol != 1 and not is_lone_unknown:
                raise EquationError("inside a function, an operator may act only on one unknown")
            own = force.times(
                Force.of(len(self.arrays) + len(inner.given))
            )  # Beside a factor 1, its multiplier is its own.
            total.append(force_formula(own, len(self.arrays), [*inner.given, sympy.S.One]))
        return sympy.Add(*total)

    def _of_field(self, field: Field, symbol: sympy.Expr) -> list[Force]:
        if field.formula is not None:
            return [Force(sympy.S.One, (self._of_formula(field.formula),)).under(symbol.xreplace({D_T: 0}))]
        if field.composite is not None:
            if symbol.has(D_T):
                raise EquationError("a time derivative of a formula is not allowed; write it out by the chain rule")
            formula = field.composite.formula.xreplace(
                dict(zip(ARGUMENTS, map(self._as_formula, field.composite.arguments)))
            )
            return [Force(sympy.S.One, (self._of_formula(formula)._replace(conjugate=field.conjugate),)).under(symbol)]
        if field.name not in self.orders:
            raise EquationError(f"no equation gives the time derivative of {field.name}")
        parts = sympy.Poly(symbol, D_T).all_coeffs()[::-1]
        if len(parts) > self.orders[field.name]:
            raise EquationError(
                f"the highest time derivative of {field.name} must stand alone: not conjugated or multiplied"
            )
        slots = (Slot(self.arrays.index((field.name, speed)), field.conjugate) for speed in range(len(parts)))
        return [Force(sympy.S.One, (slot,)).under(part) for slot, part in zip(slots, parts) if part != 0]

    def _of_product(self, factors: Product) -> list[Force]:
        choices = []
        for (symbol, operand), power in sorted(factors, key=sort_key):
            if isinstance(operand, Field):
                choices += [self._of_field(operand, symbol)] * power
            elif symbol.has(D_T):
                raise EquationError("a time derivative of a product is not allowed; write it out by Leibniz's rule")
            else:
                choices += [[force.under(symbol) for force in self._of_product(operand)]] * power
        return [reduce(Force.times, chosen, Force(sympy.S.One, ())) for chosen in product(*choices)]

    def forces(self, terms: Mapping[Product, sympy.Expr]) -> list[Force]:
        """Terms that differ only in their given functions become one."""
        formulas: dict[Product, sympy.Expr] = defaultdict(int)
        for factors, c in terms.items():
            formula, rest = split_off_formula(factors)
            formulas[rest] += c * formula
        found = []
        for rest in sorted(formulas, key=lambda factors: sorted(map(sort_key, factors))):
            constant, varying = formulas[rest].as_independent(*COORDINATES.values(), RADIUS, as_Add=True)
            number, formula = varying.as_independent(*COORDINATES.values(), RADIUS, as_Add=False)
            firsts = [Force(constant, ()), *([Force(number, (self._of_formula(formula),))] if varying != 0 else [])]
            found += [
                first.times(force) for first in firsts if first.coefficient != 0 for force in self._of_product(rest)
            ]
        return found


def _as_one_operator(terms: Mapping[Product, sympy.Expr], name: str, array: int) -> Sequence[Force] | None:
    rest = Expression(terms.items())
    fields = {factor.operand.name for factor in rest.factors if isinstance(factor.operand, Field)}
    if fields != {name} or not all(is_polynomial(f.symbol) and not f.symbol.has(D_T) for f in rest.factors):
        return None
    return as_one_operator(expanded(rest), array)


def _law(difference: Expression, name: str, flattening: _Flattening) -> Law:
    order, array = flattening.orders[name], flattening.arrays.index((name, 0))
    on_derivatives = sympy.Poly(_linear_symbols(difference)[Field(name)], D_T).all_coeffs()[::-1]
    inertia = on_derivatives[order]
    linear = -_quotient(on_derivatives[0], inertia)
    if order == 2 and (linear.has(sympy.I) or SampledSymbol.of(linear).grows_without_bound):
        raise EquationError(
            f"the equation is ill-posed: in {name}_tt = −ω²·{name} + …, ω² = {-linear} is not real and bounded below"
        )
    terms = {f: c for f, c in difference.terms.items() if [(x.operand, power) for x, power in f] != [(Field(name), 1)]}
    joined = _as_one_operator(terms, name, array)
    forces = (force.under(-1 / inertia) for force in (flattening.forces(terms) if joined is None else joined))
    return Law(
        name,
        order,
        linear,
        tuple(force._replace(coefficient=canonical(force.coefficient)) for force in forces),
        inertia=sympy.factor_terms(inertia).as_independent(*WAVE_VARIABLES, as_Add=False)[1],
        friction=-_quotient(on_derivatives[1], inertia) if order == 2 else sympy.S.Zero,
    )


def solved_system(differences: Sequence[Expression], coordinates: Coordinates) -> System:
    """``coordinates`` has the user's names for t, x, y and z."""
    for factor in (factor for difference in differences for factor in difference.factors):
        formula = factor.operand.formula if isinstance(factor.operand, Field) else None
        if formula is not None and any(own.has(COORDINATES["t"]) for own in formula.atoms(AppliedUndef)):
            raise EquationError(
                f"{coordinates.named(formula)} depends on the evolution variable {coordinates.evolution}; "
                "a given function is of space alone, so write that dependence as a formula"
            )
        if not factor.symbol.is_polynomial(D_T):
            raise EquationError("a time derivative must have a natural power")
    flattening = _Flattening(_orders(differences))
    laws = tuple(_law(difference, name, flattening) for difference, name in zip(differences, flattening.orders))
    system = System(laws, tuple(flattening.given), coordinates)
    if system.is_pointwise:
        system.law_terms(frozenset())  # It refuses what has no such form.
    return system
