"""The steps at which a coefficient of a modified equation has a pole."""

import math
from typing import Any

import sympy

from forests.duhamel import TAU
from forests.expressions import Digits, evaluated
from forests.support import count_work

_WORK_PER_OPERATION = 100
_SPARE_DIGITS = 12


def _highest_pole(value: sympy.Expr) -> int:
    """A bound on the order of the poles of its terms, before these cancel."""
    if value.is_Add or value.is_Mul:
        return (max if value.is_Add else sum)(map(_highest_pole, value.args))
    if value.is_Pow and value.exp.is_Integer and value.has(TAU):
        return int(-value.exp if value.exp < 0 else value.exp * _highest_pole(value.base))
    return 0


def poles_in_the_step(value: sympy.Expr, largest: sympy.Expr) -> list[sympy.Expr]:
    """Each divisor e^{iτΦ} − 1 gives candidates. At a pole, the value grows as τ comes closer."""
    divisors = (power.base for power in value.atoms(sympy.Pow) if power.exp.is_negative)
    rates = (turn.exp / TAU for divisor in divisors for turn in divisor.atoms(sympy.exp))
    phases = {abs(rate) for rate in rates if rate.is_imaginary}
    counts = {phase: max(0, int(largest * phase / (2 * sympy.pi))) for phase in phases}
    count_work(_WORK_PER_OPERATION * sum(counts.values()) * sympy.count_ops(value))
    steps = {2 * sympy.pi * n / phase for phase, count in counts.items() for n in range(1, count + 1)}
    # The distances are relative to the step, and small enough for a pole whose residue is a ratio of the numbers here.
    longest = max((math.log10(abs(x.p) + x.q) for x in value.atoms(sympy.Rational)), default=0)
    closeness = _SPARE_DIGITS + 2 * math.ceil(longest)
    digits = Digits(Digits().count + (_highest_pole(value) + 1) * (closeness + 2))

    def size(step: sympy.Expr, digits_off: int) -> Any:
        return abs(evaluated(value, {TAU: digits.number(step * (1 + sympy.Rational(1, 10**digits_off)))}, digits))

    return sorted(step for step in steps if size(step, closeness + 2) > 10 * size(step, closeness))
