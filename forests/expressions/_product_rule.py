"""Derivatives as flat sums of products, in which like terms merge. SymPy's own nest, and double with each order."""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import product

import sympy

from forests.support import count_work

_WORK_PER_FACTOR = 10
_WORK_PER_NODE = 30  # Of a factor that SymPy differentiates.


def _flat_terms(formula: sympy.Expr) -> Iterator[sympy.Expr]:
    """The terms of a formula. Unlike ``expand``, it leaves powers, denominators and arguments as they are."""
    for term in sympy.Add.make_args(formula):
        if term.is_Mul and any(factor.is_Add for factor in term.args):
            choices = [list(_flat_terms(factor)) for factor in term.args]
            count_work(_WORK_PER_FACTOR * math.prod(map(len, choices)))
            yield from (sympy.Mul(*chosen) for chosen in product(*choices))
        else:
            yield term


@lru_cache(maxsize=4096)
def _of_factor(factor: sympy.Expr, variable: sympy.Symbol) -> tuple[sympy.Expr, ...]:
    sizes = (part.derivative_count if part.is_Derivative else 1 for part in sympy.preorder_traversal(factor))
    count_work(_WORK_PER_NODE * int(sum(sizes)))
    return tuple(_flat_terms(factor.diff(variable)))


def derivative_along(formula: sympy.Expr, rate_of: Callable[[sympy.Symbol], sympy.Expr | int]) -> sympy.Expr:
    """Σ ∂formula/∂v · rate_of(v), over the symbols v in the formula."""
    rates = {variable: rate for variable in formula.free_symbols if (rate := rate_of(variable)) != 0}
    terms: list[sympy.Expr] = []
    for factors in map(sympy.Mul.make_args, sympy.Add.make_args(formula)):
        for place, factor in enumerate(factors):
            others = (*factors[:place], *factors[place + 1 :])
            for variable in factor.free_symbols & rates.keys():
                parts = _of_factor(factor, variable)
                count_work(_WORK_PER_FACTOR * sum(len(factors) + len(part.args) for part in parts))
                terms += (sympy.Mul(*others, part, rates[variable]) for part in parts)
    return sympy.Add(*terms)
