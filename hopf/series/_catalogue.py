"""Tableaux that have a name."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, TypeAlias

import sympy

from forests import InputError
from forests.support import one_of

from ._interpolation import lagrange_terms
from ._tableau import Tableau

_THETA = sympy.Symbol("theta")


def _explicit(*rows: str) -> tuple[list[list[str]], list[str]]:
    """From the rows below the diagonal, and then the weights."""
    *below, weights = (row.split() for row in ("", *rows))
    return [row + ["0"] * (len(weights) - len(row)) for row in below], weights


def _collocation(*nodes: sympy.Expr) -> tuple[list[list[sympy.Expr]], list[sympy.Expr]]:
    """A_ij and b_j integrate the j-th Lagrange polynomial up to c_i and up to 1."""
    nodes = tuple(map(sympy.S, nodes))
    terms = lagrange_terms(nodes, len(nodes) - 1, sympy.S.Zero)

    def integrals(end: sympy.Expr) -> list[sympy.Expr]:
        return [sum(c * end ** (q + 1) / (q + 1) for a, q, c in terms if a == node) for node in nodes]

    return list(map(integrals, nodes)), integrals(sympy.S.One)


def _gauss(stages: int) -> tuple[Any, Any]:
    return _collocation(*sorted((1 + root) / 2 for root in sympy.roots(sympy.legendre_poly(stages, _THETA))))


def _extrapolation(*counts: int) -> tuple[Any, Any]:
    """Gragg's midpoint rule with each count of substeps, extrapolated in h². Each stage reads only earlier times."""
    stages = 1 + sum(count - 1 for count in counts)
    slopes, rows, weights = sympy.eye(stages), [sympy.zeros(1, stages)], sympy.zeros(1, stages)
    for count in counts:
        before, now = rows[0], slopes[0, :] / count
        for _ in range(count - 1):
            before, now = now, before + 2 * slopes[len(rows), :] / count
            rows.append(before)
        weights += now * sympy.prod(sympy.Rational(count**2, count**2 - other**2) for other in counts if other != count)
    return list(map(list, rows)), list(weights)


_HALF, _THIRD = sympy.Rational(1, 2), sympy.Rational(1, 3)
_TABLEAUX: dict[str, Callable[[], tuple[Any, Any]]] = {
    "euler": lambda: _explicit("1"),
    "heun": lambda: _explicit("1", "1/2 1/2"),
    "explicit-midpoint": lambda: _explicit("1/2", "0 1"),
    "ralston": lambda: _explicit("2/3", "1/4 3/4"),
    "kutta-3": lambda: _explicit("1/2", "-1 2", "1/6 2/3 1/6"),
    "heun-3": lambda: _explicit("1/3", "0 2/3", "1/4 0 3/4"),
    "ssprk-3": lambda: _explicit("1", "1/4 1/4", "1/6 1/6 2/3"),
    "rk4": lambda: _explicit("1/2", "0 1/2", "0 0 1", "1/6 1/3 1/3 1/6"),
    "three-eighths": lambda: _explicit("1/3", "-1/3 1", "1 -1 1", "1/8 3/8 3/8 1/8"),
    "butcher-5": lambda: _explicit(
        *("1/4", "1/8 1/8", "0 -1/2 1", "3/16 0 0 9/16", "-3/7 2/7 12/7 -12/7 8/7"),
        "7/90 0 16/45 2/15 16/45 7/90",
    ),
    "dormand-prince": lambda: _explicit(
        *("1/5", "3/40 9/40", "44/45 -56/15 32/9", "19372/6561 -25360/2187 64448/6561 -212/729"),
        "9017/3168 -355/33 46732/5247 49/176 -5103/18656",
        "35/384 0 500/1113 125/192 -2187/6784 11/84",
    ),
    "butcher-6": lambda: _explicit(
        *("1/3", "0 2/3", "1/12 1/3 -1/12", "-1/16 9/8 -3/16 -3/8", "0 9/8 -3/8 -3/4 1/2"),
        *("9/44 -9/11 63/44 18/11 0 -16/11", "11/120 0 27/40 27/40 -4/15 -4/15 11/120"),
    ),
    "gragg-6": lambda: _extrapolation(2, 4, 6),
    "implicit-euler": lambda: _collocation(1),
    "implicit-midpoint": lambda: _gauss(1),
    "trapezoidal": lambda: _collocation(0, 1),
    **{f"gauss-{stages}": partial(_gauss, stages) for stages in (1, 2, 3)},
    "radau-iia-2": lambda: _collocation(_THIRD, 1),
    "radau-iia-3": lambda: _collocation((4 - sympy.sqrt(6)) / 10, (4 + sympy.sqrt(6)) / 10, 1),
    "lobatto-iiia-3": lambda: _collocation(0, _HALF, 1),
}
TABLEAU_NAMES = tuple(_TABLEAUX)
TableauLike: TypeAlias = Tableau | str


def tableau(name: str) -> Tableau:
    """A method by its name. A number after ``gauss``, ``radau-iia`` or ``lobatto-iiia`` counts the stages.

    The explicit ones are ``euler``, ``heun``, ``explicit-midpoint``, ``ralston``, ``kutta-3``, ``heun-3``, ``ssprk-3``,
    ``rk4``, ``three-eighths``, ``butcher-5``, ``dormand-prince``, ``butcher-6`` and ``gragg-6``. The implicit ones are
    ``implicit-euler``, ``implicit-midpoint``, ``trapezoidal``, ``gauss-1`` to ``gauss-3``, ``radau-iia-2``,
    ``radau-iia-3`` and ``lobatto-iiia-3``.

    :param name: one of those.

    >>> print(tableau("heun"))
    0  │    0    0
    1  │    1    0
    ───┼──────────
       │  1/2  1/2
    """
    return _named(one_of("tableau", name, _TABLEAUX))


@lru_cache(maxsize=len(_TABLEAUX))
def _named(name: str) -> Tableau:
    return Tableau(*_TABLEAUX[name](), name=name)


def as_tableau(value: object) -> Tableau:
    if not isinstance(value, Tableau | str):
        raise InputError(f"expected a Tableau or its name, not {type(value).__name__}")
    return tableau(value) if isinstance(value, str) else value
