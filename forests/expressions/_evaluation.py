"""The one evaluator of symbols, coefficients and formulas, in any arithmetic."""

import operator
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, partial, reduce
from typing import Any, NamedTuple

import sympy

from ._arithmetics import ARRAYS, EXACT, Arithmetic
from ._limits import NEARBY, exact_limit, numerical_limit, singular_parts
from ._special import SYMBOLS_GIVEN, given_symbol
from ._symbols import AXES, K_SQUARED, WAVE_VARIABLES


def power_off_zero(base: Any, exponent: Any) -> Any:
    """It is 0 where the base is, as ∂⁻¹ is on the mean."""
    return 1 * (base != 0) * (base + 1 * (base == 0)) ** exponent


def indicator_of_zero(x: Any) -> Any:
    return 1 * (x == 0) + 0 * x


class _Step(NamedTuple):
    function: Callable[..., Any]
    arguments: tuple[int, ...]  # The places of earlier values.


class Program:
    """Expressions as a list of operations, so that SymPy works once and not for each grid and step.

    Each subexpression is computed once. A function class may compile itself, in a method ``compiled(program)``.
    """

    def __init__(self, expressions: Sequence[sympy.Expr], arithmetic: Arithmetic, takes_limits: bool = True) -> None:
        self.variables = sorted(set().union(*(e.free_symbols for e in expressions)), key=str)
        self.is_on_arrays, self._takes_limits = arithmetic is ARRAYS, takes_limits
        if self.is_on_arrays and any(e.has(given_symbol) for e in expressions):
            self.variables.append(SYMBOLS_GIVEN)
        self.arithmetic, self._steps = arithmetic, list[_Step]()
        self._places = {variable: place for place, variable in enumerate(self.variables)}
        self._results = [self.place_of(expression) for expression in expressions]

    def __call__(self, known: Mapping[sympy.Symbol, Any]) -> list[Any]:
        """A variable that is not known stands for itself."""
        values = [known.get(variable, variable) for variable in self.variables]
        for function, arguments in self._steps:
            values.append(function(*[values[place] for place in arguments]))
        return [values[place] for place in self._results]

    def appended(self, function: Callable[..., Any], *arguments: int) -> int:
        """The place of the function's value at the values in those places."""
        self._steps.append(_Step(function, arguments))
        return len(self.variables) + len(self._steps) - 1

    def place_of(self, expression: sympy.Expr) -> int:
        if expression not in self._places:
            self._places[expression] = self._compiled(expression)
        return self._places[expression]

    def place_of_phase(self, phase: sympy.Expr) -> int:
        """A resonance must be an exact zero, also where the side length makes the wave numbers inexact."""
        terms = sympy.Add.make_args(sympy.expand(phase))
        return self.appended(self.arithmetic.sum_or_zero, *map(self.place_of, terms))

    def _compiled(self, expression: sympy.Expr) -> int:
        if hasattr(expression, "compiled"):
            return expression.compiled(self)
        if expression.is_number:
            number = self.arithmetic.number(expression)
            return self.appended(lambda: number)
        if self._takes_limits and expression.is_Mul and expression.free_symbols - set(WAVE_VARIABLES):
            of_waves = [own for own in expression.args if own.free_symbols and own.free_symbols <= set(WAVE_VARIABLES)]
            if len(of_waves) > 1 and singular_parts(symbol := sympy.Mul(*of_waves)):
                others = (own for own in expression.args if own not in of_waves)
                return self.appended(_product, *map(self.place_of, (*others, symbol)))
        if self._takes_limits and singular_parts(expression):
            variables = sorted(expression.free_symbols, key=str)
            return self.appended(
                partial(_with_limits, expression, self.arithmetic, variables), *map(self.place_of, variables)
            )
        if expression.is_Add or expression.is_Mul:
            # What does not vary over a grid comes first, as it costs no pass over an array.
            places = map(self.place_of, sorted(expression.args, key=lambda x: x.has(*WAVE_VARIABLES)))
            return self.appended(self.arithmetic.sum if expression.is_Add else _product, *places)
        if isinstance(expression, sympy.KroneckerDelta):
            return self.appended(indicator_of_zero, self.place_of_phase(expression.args[0] - expression.args[1]))
        if not expression.is_Pow:
            return self.appended(self.arithmetic.function(expression.func), *map(self.place_of, expression.args))
        base, exponent = expression.args
        power = self.appended(partial(int, exponent)) if exponent.is_Integer else self.place_of(exponent)
        if base.has(*WAVE_VARIABLES) and not (exponent.is_Integer and exponent > 0):
            return self.appended(power_off_zero, self.place_of_phase(base), power)
        return self.appended(operator.pow, self.place_of(base), power)


def _product(*factors: Any) -> Any:
    return reduce(operator.mul, factors)


def _without_limits(symbol: sympy.Expr, arithmetic: Arithmetic) -> Program:
    return _program_for((symbol, *singular_parts(symbol)), arithmetic)


def _with_limits(symbol: sympy.Expr, arithmetic: Arithmetic, variables: Sequence[sympy.Symbol], *values: Any) -> Any:
    def limit(point: Sequence[Any], otherwise: Any) -> Any:
        whole = [dict(zip(variables, point)).get(own, 0) for own in WAVE_VARIABLES]
        if arithmetic is EXACT:
            found = exact_limit(symbol, whole)
        else:
            found = numerical_limit(lambda nearby: _without_limits(symbol, NEARBY)(nearby)[0], whole)
        return otherwise if found is None else found

    if arithmetic is not ARRAYS:
        divisors = _program_for(singular_parts(symbol), arithmetic)(dict(zip(variables, values)))
        found = limit(values, None) if any(own == 0 for own in divisors) else None
        return _without_limits(symbol, arithmetic)(dict(zip(variables, values)))[0] if found is None else found
    import numpy as np

    with np.errstate(all="ignore"):
        plain, *divisors = np.broadcast_arrays(*_without_limits(symbol, ARRAYS)(dict(zip(variables, values))))
    found, points = plain.astype(complex), [np.broadcast_to(own, plain.shape) for own in values]
    is_singular = np.any(np.equal(divisors, 0), axis=0)
    distinct, first, places = np.unique([own[is_singular] for own in points], True, True, axis=1)
    limits = [complex(limit(point, value)) for point, value in zip(distinct.T, found[is_singular][first])]
    found[is_singular] = np.array(limits)[places.ravel()]
    return found if found.imag.any() else found.real


@lru_cache(maxsize=256)
def _program_for(expressions: tuple[sympy.Expr, ...], arithmetic: Arithmetic) -> Program:
    return Program(expressions, arithmetic, takes_limits=False)


@lru_cache(maxsize=4096)
def _program_of(expression: sympy.Expr, arithmetic: Arithmetic) -> Program:
    return Program([expression], arithmetic)


def evaluated(expression: sympy.Expr, known: Mapping[sympy.Symbol, Any], arithmetic: Arithmetic) -> Any:
    return _program_of(expression, arithmetic)(known)[0]


def wave_variables(k: Sequence[Any]) -> dict[sympy.Symbol, Any]:
    """Their values at a frequency with these components."""
    return {**dict.fromkeys(AXES, 0 * k[0]), **dict(zip(AXES, k)), K_SQUARED: sum((x * x for x in k[1:]), k[0] * k[0])}
