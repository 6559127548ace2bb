"""A coefficient b(τ, z0, z1, …, k1, k2, …) as a sum of products of functions of one phase."""

from functools import lru_cache
from itertools import product
from typing import NamedTuple

import sympy
from sympy.core.function import AppliedUndef

from forests import SchemeError
from hopf.integrators.integrals import Z, continued, divided_exp, inverse, phi_moment, resonant, tau, z

from ._table import leaf_variables

_ENTIRE = (sympy.exp, phi_moment, divided_exp)
_REGULAR = (*_ENTIRE, inverse, resonant)


class LeafFactor(NamedTuple):
    """``function``, which is written in Z, at ``argument``, a function of the leaf frequencies or τ times one."""

    function: sympy.Expr
    argument: sympy.Expr


class Separated(NamedTuple):
    """number × of_tau × ∏ e^{rate_e z_e} factor_e(z_e) × ∏ of_leaves, with each factor written in Z."""

    number: sympy.Expr
    of_tau: sympy.Expr
    rates: tuple[sympy.Expr, ...]
    factors: tuple[sympy.Expr, ...]
    of_leaves: tuple[LeafFactor, ...]


@lru_cache(maxsize=8192)
def is_regular(expression: sympy.Expr) -> bool:
    """Whether floating point can evaluate it as it is written, at every imaginary z and real frequency."""
    if expression.is_Add or expression.is_Mul:
        return all(map(is_regular, expression.args))
    if not (expression.has(*z) or leaf_variables(expression)):
        return True
    if isinstance(expression, _ENTIRE) and not expression.has(*z):
        return True  # It holds the symbol of an equation, whose roots and poles have their own rules.
    if expression.is_Pow and not (expression.exp.is_Integer and expression.exp > 0):
        return False
    return (not expression.is_Function or isinstance(expression, _REGULAR)) and all(map(is_regular, expression.args))


def unknowns_in(b: sympy.Expr) -> list[str]:
    return sorted(map(str, (b.free_symbols - {tau, *z, *leaf_variables(b)}) | b.atoms(AppliedUndef)))


def check_known(b: sympy.Expr) -> None:
    if unknown := unknowns_in(b):
        raise SchemeError(f"the coefficients hold the unknown {', '.join(unknown)}: give values with scheme.subs")


def regularised(b: sympy.Expr) -> sympy.Expr:
    """b with each factor such as (e^z − 1)/z marked, so that it stays whole and gets its limit at zero."""
    check_known(b)
    if is_regular(b):
        return b
    variables = [x for x in (tau, *z) if b.has(x)]
    parts = None if leaf_variables(b) else sympy.separatevars(b, variables, dict=True)
    if parts is not None:
        return sympy.Mul(*(f if is_regular(f) else continued(f.xreplace({x: Z}), x) for x, f in parts.items()))
    if b.is_Add or b.is_Mul:
        return b.func(*map(regularised, b.args))
    raise SchemeError(f"cannot evaluate {b} where a phase is 0: write it with exp, phi1, phi_moment and inverse")


@lru_cache(maxsize=8192)
def _leaf_factor(factor: sympy.Expr) -> LeafFactor | None:
    if factor.has(divided_exp) and not factor.has(*z):
        return LeafFactor(Z, factor)
    base, power = (factor.base, factor.exp) if factor.is_Pow else (factor, 1)
    function, argument = (Z, base) if base.is_Symbol else (base.func(*base.args[:-1], Z), base.args[-1])
    if argument.has(*z) or (argument.has(tau) and sympy.expand(argument / tau).has(tau)):
        return None
    return LeafFactor(function**power, argument)


def _separated_term(term: sympy.Expr, integrals: int) -> Separated | None:
    number, of_tau, of_leaves = sympy.S.One, sympy.S.One, []
    rates, factors = [sympy.S.Zero] * integrals, [sympy.S.One] * integrals
    for factor in sympy.Mul.make_args(term):
        variables = factor.free_symbols - {Z}
        if leaf_variables(factor):
            if (leaf_factor := _leaf_factor(factor)) is None:
                return None
            of_leaves.append(leaf_factor)
        elif len(variables) > 1:
            return None
        elif not variables:
            number *= factor
        elif tau in variables:
            of_tau *= factor
        else:
            (x,) = variables
            if isinstance(factor, sympy.exp) and (rate := factor.args[0] / x).is_number:
                rates[z.index(x)] += rate
            else:
                factors[z.index(x)] *= factor.xreplace({x: Z})
    return Separated(number, of_tau, tuple(rates), tuple(factors), tuple(of_leaves))


@lru_cache(maxsize=8192)
def _multiplied_out(b: sympy.Expr) -> sympy.Expr:
    """A function of the leaves stays whole: e^{iτ(ω(k) − 1)} is one multiplier."""
    if b.is_Add:
        return sympy.Add(*map(_multiplied_out, b.args))
    if b.is_Mul:
        choices = (sympy.Add.make_args(_multiplied_out(factor)) for factor in b.args)
        return sympy.Add(*(sympy.Mul(*chosen) for chosen in product(*choices)))
    whole = {f: sympy.Dummy() for f in b.atoms(*_ENTIRE) if leaf_variables(f) and not f.has(*z)}
    return b if b in whole else sympy.expand(b.xreplace(whole)).xreplace({letter: f for f, letter in whole.items()})


@lru_cache(maxsize=4096)
def separated(b: sympy.Expr, integrals: int) -> tuple[Separated, ...] | None:
    """None if a factor mixes variables."""
    terms = []
    for term in sympy.Add.make_args(_multiplied_out(regularised(b))):
        if (part := _separated_term(term, integrals)) is None:
            return None
        terms.append(part)
    return tuple(sorted(terms, key=lambda term: sympy.default_sort_key(term.factors)))


def at_argument(factor: sympy.Expr, argument: sympy.Expr) -> sympy.Expr:
    """A factor at Z = argument. The Z inside ``continued`` is bound, and stays."""
    marked = {f: continued(f.args[0], f.args[1].xreplace({Z: argument})) for f in factor.atoms(continued)}
    return factor.xreplace({**marked, Z: argument})


def value_at_zero(function: sympy.Expr) -> sympy.Expr:
    return at_argument(function, sympy.S.Zero).replace(continued, lambda f, x: sympy.limit(f, Z, x))
