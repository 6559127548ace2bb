"""Any equation as a first-order system ∂_t w_a = i L_a(k) w_a + Σ terms, with a diagonal linear part.

An unknown with u_tt = −ω²u + F has the two components u ∓ i·u_t/ω, with L = ±ω. Where ω = 0 they divide by 1 instead,
and the term u_t lets those modes grow linearly. A given function is a component with L = 0 and no terms.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

import sympy
from sympy.core.function import AppliedUndef

from forests.expressions import (
    AXES,
    COORDINATES,
    K_SQUARED,
    KX,
    RADIUS,
    WAVE_VARIABLES,
    Coordinates,
    SampledSymbol,
    ascii_name,
    conjugated,
    given_symbol,
    has_jumps,
    is_positive,
    unknown_field,
)
from forests.labels import INTEGRAL, PROPAGATOR, EdgeKind, Frequency, edge_kind
from forests.support import DomainError

from ._forces import Force, Slot
from ._form import NormalForm
from ._pointwise import TIME, Variables, force_formula, static_parts, varies

_K = Frequency([("k", 1)])


class Law(NamedTuple):
    """∂_t^order u = linear·u + friction·u_t + Σ forces. ``inertia`` is the operator that stood on the left."""

    name: str
    order: int
    linear: sympy.Expr
    forces: tuple[Force, ...]  # Their slots count the arrays of the data, and then the given functions.
    inertia: sympy.Expr = sympy.S.One
    friction: sympy.Expr = sympy.S.Zero


class Component(NamedTuple):
    name: str
    linear: sympy.Expr
    from_arrays: Mapping[int, sympy.Expr]  # The multiplier on each array.
    forces: tuple[Force, ...] = ()  # Their slots count the components.


class _Oscillator(NamedTuple):
    """u_tt = −frequency²·u + extra·u + F. ``at_rest`` is 1 on the modes of frequency 0."""

    frequency: sympy.Expr
    at_rest: sympy.Expr
    extra: sympy.Expr

    @staticmethod
    def of(law: Law) -> _Oscillator:
        square, lowest = -law.linear, SampledSymbol.of(-law.linear).lowest
        if lowest < 0:  # Modes that grow, as in φ⁴ theory, do so by a term. Its size keeps the scale of the equation.
            extra = sympy.S(2) ** math.ceil(math.log2(-1.5 * lowest))
            return _Oscillator(sympy.sqrt(extra + square), sympy.S.Zero, extra)
        at_rest = sympy.S.Zero if is_positive(square) else sympy.KroneckerDelta(0, square)
        return _Oscillator(sympy.sqrt(square), at_rest, sympy.S.Zero)


@dataclass(frozen=True)
class System:
    laws: tuple[Law, ...]
    given: tuple[sympy.Expr, ...] = ()  # Formulas in the coordinates and the user's functions, or also pointwise ones.
    coordinates: Coordinates = field(default=Coordinates(), compare=False)
    text: str = field(default="", compare=False)

    @cached_property
    def form(self) -> NormalForm | None:
        """L, N and p, if the equation is in the paper's class."""
        law = self.laws[0]
        if len(self.arrays) > 1 or self.given or law.inertia != 1:
            return None
        return NormalForm.of(sympy.expand(-sympy.I * law.linear), law.forces)

    @cached_property
    def fingerprint(self) -> int:
        """The hash of the equation, which every cache asks for."""
        return hash(self.form or self)

    def __reduce__(self) -> tuple[Any, ...]:
        return System, (self.laws, self.given, self.coordinates, self.text)  # Another process has other hashes.

    def on_a_line(self) -> System:
        """A system of the paper's class with ∂x² for Δ."""
        (law,), line = self.laws, {K_SQUARED: KX**2}
        bare = [(force._replace(multipliers=()), force.outer_symbol.xreplace(line).expand()) for force in law.forces]
        forces = tuple(force.under(symbol) for force, symbol in bare if symbol != 0)
        return System((law._replace(linear=sympy.expand(law.linear.xreplace(line)), forces=forces),))

    @cached_property
    def arrays(self) -> tuple[str, ...]:
        """The names of the data."""
        return tuple(name for law in self.laws for name in (law.name, f"{law.name}_t")[: law.order])

    @property
    def functions(self) -> dict[str, sympy.Expr]:
        """Those that the user gives, by name."""
        return dict(sorted((f.name, f) for formula in self.given for f in formula.atoms(AppliedUndef)))

    @cached_property
    def given_symbols(self) -> dict[str, int]:
        """Those that the user gives, such as ω(k), with the number of their axes."""
        return dict(
            sorted((own.own_name, len(own.args) - 1) for symbol in self.symbols for own in symbol.atoms(given_symbol))
        )

    @cached_property
    def is_pointwise(self) -> bool:
        """Whether a formula holds an unknown or the time. Then the equation has no trees."""
        return any(map(varies, self.given))

    @cached_property
    def depends_on_time(self) -> bool:
        return any(formula.has(TIME) for formula in self.given)

    @cached_property
    def static_parts(self) -> tuple[sympy.Expr, ...]:
        """The functions of space whose values a run needs."""
        if not self.is_pointwise:
            return self.given
        formulas = (formula for law in self.formulas_by_multiplier for formula in law.values())
        return tuple(dict.fromkeys(part for formula in formulas for part in static_parts(formula)))

    @cached_property
    def formulas_by_multiplier(self) -> list[dict[sympy.Expr, sympy.Expr]]:
        found: list[dict[sympy.Expr, sympy.Expr]] = [{} for _ in self.laws]
        for law, formulas in zip(self.laws, found):
            for force in law.forces:
                formula = force_formula(force, len(self.arrays), self.given)
                formulas[force.outer_symbol] = formulas.get(force.outer_symbol, 0) + formula
        return found

    def law_terms(self, real: frozenset[int]) -> tuple[Variables, list[list[tuple[sympy.Expr, sympy.Expr]]]]:
        """For each law its multipliers, each with a formula. ``real`` numbers the arrays and then the static parts."""
        sources = [*(unknown_field(number, 1) for number in range(len(self.arrays))), *self.static_parts]
        variables = Variables([], {sources[number] for number in real})
        return variables, [[(m, variables.plain(own)) for m, own in law.items()] for law in self.formulas_by_multiplier]

    def pointwise_terms(self, real: frozenset[int]) -> tuple[Variables, list[list[tuple[sympy.Expr, sympy.Expr]]]]:
        """The same for each component."""
        (variables, of_laws), found = self.law_terms(real), []
        for law, terms in zip(self.laws, of_laws):
            number = self.arrays.index(law.name)
            if law.order == 1:
                found.append(terms)
                continue
            _, at_rest, extra = self._oscillators[number]
            u, velocity = (variables.plain(unknown_field(number + speed, 1)) for speed in (0, 1))
            terms = list({**dict(terms), sympy.S.One: dict(terms).get(sympy.S.One, 0) + extra * u}.items())
            for own, other in ((number, number + 1), (number + 1, number)):
                share = self.components[own].from_arrays[number + 1]
                of_other = zip(self.components[other].from_arrays.values(), (u, velocity))
                linear = [(at_rest, velocity), *((-law.friction * weight / 2, field) for weight, field in of_other)]
                found.append(
                    [(m, formula) for m, formula in (*((share * m, x) for m, x in terms), *linear) if m * formula != 0]
                )
        return variables, found

    @cached_property
    def coefficients_written_out(self) -> list[sympy.Expr]:
        """The formulas that act in the equation. In (f·u_x)_x + (g·u_x)_x that is f + g, and neither f nor g."""
        found: dict[object, list[tuple[sympy.Expr, sympy.Expr]]] = {}
        for law in self.laws:
            for force in law.forces:
                for place, slot in enumerate(force.slots):
                    if slot.number in self.written_out:
                        rest = (law.name, place, force.slots[:place], force.slots[place + 1 :], force.multipliers)
                        found.setdefault(rest, []).append(
                            (force.coefficient, self.given[slot.number - len(self.arrays)])
                        )
        sums = (sympy.Add(*(c / terms[0][0] * formula for c, formula in terms)) for terms in found.values())
        return list(dict.fromkeys(sums))

    def coefficients_at(self, times: Iterable[float]) -> dict[sympy.Expr, str]:
        """The functions of space that act in the equation at those times, each with its text."""
        found = {formula: formula for formula in self.coefficients_written_out}
        for time, formula in product(times, (formula for formula in self.given if formula.has(TIME))):
            frozen = formula.xreplace({TIME: sympy.Rational(time)})
            if frozen.free_symbols and not frozen.has(unknown_field, sympy.zoo, sympy.nan):
                found[frozen] = formula
        return {frozen: str(self.coordinates.named(formula)) for frozen, formula in found.items()}

    @cached_property
    def written_out(self) -> dict[int, frozenset[int]]:
        """For the number of each given function that is a formula, such as cos(x), the axes that it does not hold."""
        return {
            number: frozenset(axis for axis, letter in enumerate("xyz") if not formula.has(COORDINATES[letter], RADIUS))
            for number, formula in enumerate(self.given, len(self.arrays))
            if not formula.has(AppliedUndef) and not varies(formula)
        }

    @cached_property
    def _oscillators(self) -> dict[int, _Oscillator]:
        """By the number of the unknown's array, which is also that of its first component."""
        return {self.arrays.index(law.name): _Oscillator.of(law) for law in self.laws if law.order == 2}

    @cached_property
    def from_components(self) -> tuple[Mapping[int, sympy.Expr], ...]:
        """For each array and given function, the multiplier on each component."""
        found = [{number: sympy.S.One} for number in range(len(self.arrays) + len(self.given))]
        for plus, (frequency, at_rest, _) in self._oscillators.items():
            speed = sympy.I * (frequency + at_rest) / 2
            found[plus : plus + 2] = {plus: sympy.S.Half, plus + 1: sympy.S.Half}, {plus: speed, plus + 1: -speed}
        return tuple(found)

    def _in_components(self, forces: Iterable[Force]) -> tuple[Force, ...]:
        found = []
        for force in forces:
            for chosen in product(*(self.from_components[slot.number].items() for slot in force.slots)):
                coefficient, symbols = force.coefficient, dict(force.multipliers)
                for place, (slot, (_, symbol)) in enumerate(zip(force.slots, chosen)):
                    number, rest = (conjugated(symbol) if slot.conjugate else symbol).as_independent(
                        *WAVE_VARIABLES, as_Add=False
                    )
                    coefficient *= number
                    symbols[frozenset([place])] = symbols.get(frozenset([place]), 1) * rest
                slots = tuple(Slot(number, slot.conjugate) for slot, (number, _) in zip(force.slots, chosen))
                found.append(Force(coefficient, slots, tuple(item for item in symbols.items() if item[1] != 1)))
        return tuple(found)

    def _components_of(self, law: Law) -> Iterator[Component]:
        number = self.arrays.index(law.name)
        if law.order == 1:
            linear = sympy.expand(-sympy.I * law.linear)
            yield Component(law.name, linear, {number: sympy.S.One}, self._in_components(law.forces))
            return
        frequency, at_rest, extra = self._oscillators[number]
        forces = [*law.forces, *([Force.of(number).under(extra)] if extra else [])]
        drift = [Force.of(number + 1).under(at_rest)] if at_rest != 0 else []
        for sign, mark, other in ((1, "₊", number + 1), (-1, "₋", number)):
            share = -sign * sympy.I / (frequency + at_rest)
            own = self._in_components([*(force.under(share) for force in forces), *drift])
            # Friction acts on the difference of the components. The half that is diagonal belongs to L.
            exchange = (Force.of(other).under(-law.friction / 2),) if law.friction != 0 else ()
            linear = sign * frequency - sympy.expand(sympy.I * law.friction / 2)
            yield Component(law.name + mark, linear, {number: sympy.S.One, number + 1: share}, own + exchange)

    @cached_property
    def rates(self) -> tuple[tuple[Force, ...], ...]:
        """For each array, all the terms of its time derivative."""
        found: list[tuple[Force, ...]] = []
        for law in self.laws:
            number = len(found)
            linear = [Force.of(number + speed).under(s) for speed, s in enumerate((law.linear, law.friction)) if s != 0]
            found += [(Force.of(number + 1),)] * (law.order - 1) + [(*linear, *law.forces)]
        return tuple(found)

    @cached_property
    def components(self) -> tuple[Component, ...]:
        """Those that evolve come first: one for each array."""
        found = [component for law in self.laws for component in self._components_of(law)]
        for place, formula in enumerate(self.given, 1):
            name = formula.name if isinstance(formula, AppliedUndef) else f"G{place if len(self.given) > 1 else ''}"
            found.append(Component(name, sympy.S.Zero, {len(found): sympy.S.One}))
        return tuple(found)

    @property
    def evolving(self) -> tuple[Component, ...]:
        return self.components[: len(self.arrays)]

    @cached_property
    def colours(self) -> tuple[str, ...]:
        """What follows t1 and t2 in the edge kinds of each component. A single unknown has t1 and t2 themselves."""
        names = [ascii_name(c.name.replace("₊", "p").replace("₋", "m")) for c in self.components]
        names = [name if name and names.count(name) == 1 else f"{name}c{i}" for i, name in enumerate(names)]
        return ("", *names[1:]) if len(self.arrays) == 1 else tuple(names)

    def kinds(self, component: int) -> tuple[EdgeKind, EdgeKind]:
        """Its propagator and its integral."""
        return edge_kind(PROPAGATOR.name + self.colours[component]), edge_kind(INTEGRAL.name + self.colours[component])

    def component_of(self, kind: EdgeKind) -> int:
        if kind.name[:2] not in (PROPAGATOR.name, INTEGRAL.name) or kind.name[2:] not in self.colours:
            raise DomainError(f"the edge kind {kind.name} belongs to no field of the equation")
        return self.colours.index(kind.name[2:])

    @cached_property
    def symbols(self) -> list[sympy.Expr]:
        of_forces = (symbol for law in self.laws for force in law.forces for _, symbol in force.multipliers)
        inside = (own.args[1] for formula in self.given for own in formula.atoms(unknown_field))
        return [*(symbol for law in self.laws for symbol in (law.linear, law.friction)), *of_forces, *inside]

    @cached_property
    def has_jumps(self) -> bool:
        """Whether some term treats a mode, such as the mean, unlike its neighbours."""
        of_components = (symbol for own in self.evolving for force in own.forces for _, symbol in force.multipliers)
        return any(map(has_jumps, [*self.symbols, *of_components]))

    @cached_property
    def variables(self) -> set[sympy.Symbol]:
        return set().union(*(symbol.free_symbols for symbol in self.symbols))

    @cached_property
    def named_axes(self) -> int:
        used = self.variables.union(*(formula.free_symbols for formula in self.given))
        return max((n for n, (axis, x) in enumerate(zip(AXES, "xyz"), 1) if {axis, COORDINATES[x]} & used), default=0)

    @cached_property
    def is_odd_in_an_axis(self) -> bool:
        """Whether a symbol tells k from −k along some axis, which the Nyquist mode of a grid cannot."""
        return any(symbol.xreplace({axis: -axis}) != symbol for symbol in self.symbols for axis in AXES)

    @property
    def degree(self) -> int:
        """The most factors in a term."""
        return max((len(force.slots) for law in self.laws for force in law.forces), default=0)

    @cached_property
    def is_damped(self) -> bool:
        """Whether a linear flow changes the size of a mode."""
        return any(component.linear.has(sympy.I) for component in self.evolving)

    def _gain_is_unbounded(self, sign: int) -> bool:
        gains = (sign * sympy.I * component.linear for component in self.evolving if component.linear.has(sympy.I))
        return any(SampledSymbol.of(gain).grows_without_bound for gain in gains)

    @cached_property
    def is_viscous(self) -> bool:
        """Whether high modes decay ever faster, so that no flow may run backwards."""
        return self._gain_is_unbounded(-1)

    @cached_property
    def is_antiviscous(self) -> bool:
        return self._gain_is_unbounded(1)

    def at(self, symbol: sympy.Expr, frequency: Frequency = _K) -> sympy.Expr:
        """A symbol's value at a frequency, in the variables that users see."""
        if self.variables <= {KX}:
            return symbol.xreplace({KX: frequency.as_expr()})
        components = {axis: frequency.as_expr(axis.name[1:]) for axis in AXES}
        return symbol.xreplace({**components, K_SQUARED: frequency.as_expr() ** 2})
