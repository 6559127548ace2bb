"""Expanding SymPy expressions, with the work counted before it is done."""

import math
from functools import cache

import sympy

from forests.support import count_work

_WORK_PER_TERM, _WORK_PER_SYMBOL = 25, 4  # Terms in many symbols are long, and slow to sort.


def expanded_size(value: sympy.Expr) -> int:
    """A bound on the number of terms that ``sympy.expand`` makes of it."""

    @cache
    def size(part: sympy.Expr) -> int:
        if part.is_Add or part.is_Mul:
            return (sum if part.is_Add else math.prod)(map(size, part.args))
        if part.is_Pow and part.exp.is_Integer and part.exp > 0:
            return math.comb(size(part.base) + int(part.exp) - 1, int(part.exp))
        return 1

    return size(value)


def expanded(value: sympy.Expr) -> sympy.Expr:
    if value.is_Atom:
        return value
    count_work((_WORK_PER_TERM + _WORK_PER_SYMBOL * len(value.free_symbols)) * expanded_size(value))
    return sympy.expand(value)
