"""The one test for zero: by expanding, and else by values at seeded points, in many digits."""

import random
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

import sympy

from ._arithmetics import DIGITS, Digits
from ._evaluation import Program

PIECEWISE_FUNCTIONS = (sympy.Abs, sympy.sign, sympy.Max, sympy.Min, sympy.Heaviside, sympy.Piecewise)
_POINTS, _POINTS_FOR_PIECES = 2, 16
_MOST_SIGN_PATTERNS = 256
_FARTHEST_KINK = 10**12


def radicands(expression: sympy.Expr) -> list[sympy.Expr]:
    """The bases of its powers that are not whole. Such a power may be in pieces, as √(k²) is."""
    return [power.base for power in expression.atoms(sympy.Pow) if power.free_symbols and not power.exp.is_Integer]


def _signs_and_sizes(value: sympy.Expr, symbols: Sequence[sympy.Symbol]) -> Iterator[list[tuple[int, float]]]:
    """For each point, the sign of each symbol and a bound on its size.

    A value in pieces is tried at every pattern of signs. Then it is tried at sizes from near 0 to past its largest
    number, as a kink such as that of |k² − 9| may lie anywhere in between.
    """
    is_in_pieces = value.has(*PIECEWISE_FUNCTIONS) or radicands(value)
    patterns = min(2 ** len(symbols), _MOST_SIGN_PATTERNS)
    for number in range(max(patterns, _POINTS_FOR_PIECES // 2) if is_in_pieces else _POINTS):
        yield [(-1 if number >> place % 8 & 1 else 1, 1) for place in range(len(symbols))]
    largest = min(_FARTHEST_KINK, 2 * max([1, *(abs(x.p) // x.q for x in value.atoms(sympy.Rational))]))
    choose = random.Random(0)
    for number in range(_POINTS_FOR_PIECES if is_in_pieces else 0):
        sizes = [0.02, largest] if number < 4 else [0.02, 0.1, 1, largest ** choose.random(), largest]
        yield [(choose.choice((1, -1)), sizes[number % 2] if number < 4 else choose.choice(sizes)) for _ in symbols]


def _drawn(symbol: sympy.Symbol, seed: int, sign: int, size: float, is_complex: bool, digits: Digits) -> Any:
    """A value of the symbol. At the size 1, an integer is 2 to 50 away from 0, and any other number up to 2."""
    choose = random.Random(f"{symbol.name} {seed}")
    sign = 1 if symbol.is_nonnegative else -1 if symbol.is_nonpositive else sign
    if symbol.is_integer:
        return digits.number(sign * choose.randint(2 if size >= 1 else 1, int(50 * size)))
    real = digits.context.mpf(sign * choose.uniform(0, 2 * size))
    return real + 1j * choose.uniform(-2, 2) if is_complex and not symbol.is_real else real


def vanishes(value: Any) -> bool:
    """Whether it is zero, for all values of its unknowns.

    What expanding does not settle is evaluated at seeded points, where its terms must cancel to 50 digits more than
    its longest number could explain.
    """
    if isinstance(value, int | Fraction):
        return not value
    if (value := sympy.expand(value)).is_Rational:
        return value == 0
    longest = max((len(str(abs(x.p) + x.q)) for x in value.atoms(sympy.Rational)), default=0)
    digits = DIGITS if longest < 10 else Digits(DIGITS.count + 40 * (longest // 10))
    is_complex, program = value.has(sympy.conjugate, sympy.re, sympy.im), Program([value], digits)
    if not value.free_symbols:
        return not program({})[0]
    has_a_value = False
    for seed, draws in enumerate(_signs_and_sizes(value, program.variables)):
        point = {x: _drawn(x, seed, *draw, is_complex, digits) for x, draw in zip(program.variables, draws)}
        with suppress(ZeroDivisionError):  # Small integers may meet a pole.
            if program(point)[0]:
                return False
            has_a_value = True
    return has_a_value
