"""The mass, momentum and energy of any equation. Each is named for what it generates.

With a symplectic form ω, the field f has the Hamiltonian Σ ω(f_n(u), u)/(n + 1), over its parts f_n of degree n. The
energy is that of the equation itself, and the momentum that of the translation u_x. They are written in terms that
lose no mean, and are listed only if their time derivative is zero.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

import sympy

from forests import Equation
from forests.equations import Force
from forests.expressions import AXES, KX, SampledSymbol, reflected

from ._candidates import Unknown, energies, masses, means, momenta, unknowns_of
from ._kernels import fields_that_stay_real, vanishes_at_jumps
from ._samples import Constraints
from ._structure import Density, Setting, SymplecticForm, relations, symplectic_form, time_derivative


def _hamiltonian(form: SymplecticForm, rates: Sequence[Iterable[Force]]) -> Iterator[Force]:
    for term in form.terms:
        number, conjugate = term.slots[0]
        for rate in rates[number]:
            degree = sum(slot.number < len(rates) for slot in rate.slots)
            yield term.with_term_at(0, rate.conjugated() if conjugate else rate).scaled(sympy.Rational(1, degree + 1))


def _generator(rates: Sequence[Iterable[Force]], candidates: Iterable[Force], setting: Setting) -> Density:
    """The conserved sum of candidates that generates the field with these rates.

    Derivative NLS keeps no form with constant coefficients on which its mass generates the phase. There, the
    quadratic part must generate the linear part of the field, with the usual form.
    """
    form = symplectic_form(setting, divides_complex_fields=False)
    if not form.is_kept and any(own.is_like_kdv for own in unknowns_of(setting.system, setting.real)):
        return ()
    terms = setting.independent(candidates)
    values = setting.samples([_hamiltonian(form, rates), *([term] for term in terms)])
    if not form.is_kept:
        values = [{key: value for key, value in own.items() if len(key[0]) == 2} for own in values]
    changes = setting.samples([(), *(time_derivative(term, setting.system) for term in terms)])
    vectors = [{**own, **{("change", key): x for key, x in change.items()}} for own, change in zip(values, changes)]
    relation = relations(vectors, solves_for_last=False).get(0, {})
    return tuple(terms[i - 1].scaled(-c) for i, c in sorted(relation.items()) if i)


def momentum_density(setting: Setting, axis: sympy.Symbol) -> Density:
    """As in the literature, it is led by Im(ū·u_x), by −u_t·u_x, by u², or by the product of two real unknowns."""
    translation = [[Force.of(array).under(sympy.I * axis)] for array in range(len(setting.system.arrays))]
    candidates = [term.with_real(setting.real) for term in momenta(unknowns_of(setting.system, setting.real), axis)]
    density = _generator(translation, candidates, setting)
    if not density:
        return ()
    first = next(term for term in candidates if term[1:] == density[0][1:])
    return tuple(term.scaled(sympy.expand(first.coefficient / density[0].coefficient)) for term in density)


def _energy_density(setting: Setting, unknowns: Sequence[Unknown]) -> Density:
    """As in the literature, it is led by |∇u|² for NLS, by ½u_t² for a wave, and by a positive square if u is real."""
    density, first = _generator(setting.system.rates, energies(unknowns), setting), unknowns[0]
    squares = [term for term in density if len(term.slots) == 2 and term.slots[0] == term.slots[1]]
    if not first.is_like_kdv:
        scale = sympy.I if first.law.order == 1 else sympy.S.NegativeOne
    elif setting.system.form is not None:  # The paper's sign, with which u_t = ∂(δH/δu).
        scale = 1 if first.weights[0] == 1 / (sympy.I * KX) else -1
    elif squares:
        symbol = sympy.Add(*(term.coefficient * term.symbol_on(1) * reflected(term.symbol_on(0)) for term in squares))
        scale = -1 if SampledSymbol.of(symbol).values[-1, -1] < 0 else 1
    else:
        scale = -1  # That of Camassa–Holm and of the fluids, with which u_t = −∂(δH/δu).
    return tuple(term.scaled(scale) for term in density)


def mass_density(setting: Setting) -> Density:
    unknowns = unknowns_of(setting.system, setting.real)
    return setting.conserved_sum(masses(unknowns)) or setting.conserved_sum(means(unknowns))


def _survives_the_jumps(density: Density, setting: Setting) -> bool:
    """If it divides by a frequency of u_t, it is for data without that mode, which must then stay away."""
    constraints = Constraints.of(setting.system, density, only_velocities=True)
    absent = [Force.of(number).under(sympy.KroneckerDelta(0, x)) for number, x in constraints.of_the_quantity]
    changes = [[own for term in terms for own in time_derivative(term, setting.system)] for terms in (density, absent)]
    return all(vanishes_at_jumps(terms, constraints, *setting) for terms in changes)


@lru_cache(maxsize=64)
def conserved_densities(equation: Equation, real: frozenset[int], dimension: int) -> dict[str, Density]:
    """``real`` has the numbers of the arrays and given functions that are real at all times."""
    system = equation.system
    everything = frozenset(range(len(system.components)))
    if not any(slot.conjugate for rate in system.rates for term in rate for slot in term.slots):
        # A real equation that takes no conjugates keeps its invariants for complex data, with complex values.
        real = everything if fields_that_stay_real(equation, everything) == everything else real
    setting, unknowns = Setting(system, real, dimension), unknowns_of(system, real)
    if dimension == 1 or all(own.is_like_kdv for own in unknowns):
        axes = {"momentum": KX}
    else:
        axes = {f"momentum_{letter}": axis for letter, axis in zip("xyz"[:dimension], AXES)}
    found = {
        "mass": mass_density(setting),
        **{name: momentum_density(setting, axis) for name, axis in axes.items()},
        "energy": _energy_density(setting, unknowns),
    }
    return {name: density for name, density in found.items() if density and _survives_the_jumps(density, setting)}
