"""Schemes that have a name."""

import re
from collections.abc import Callable
from functools import lru_cache, partial

import sympy

from forests import Equation, InputError, SchemeError, Tree, nls
from forests.duhamel import phase_value, root_resonance
from forests.equations import EquationLike, as_equation, form_of
from forests.support import unknown_name
from forests.trees import integral_count
from hopf.integrators.corrections import lowest_regularity
from hopf.integrators.integrals import HALF, phi1, tau, z
from hopf.integrators.tables import Formula, gather
from hopf.series import Tableau, as_tableau

from ._constructions import derive, runge_kutta
from ._scheme import Scheme, scheme_of
from ._symplectic import fourth_order_formula, second_order_formula

_CUBIC = "t2(t1*(k1) t1(k2) t1(k3))"
_QUINTIC = "t2(t1*(k4) t1(t2(t1*(k1) t1(k2) t1(k3))) t1(k5))"


def _alama_bronsard(equation: Equation, chi: tuple[int, ...] = (0, 0, 0)) -> Scheme:
    """``schemeNLS_first scheme``: Alama Bronsard's one coefficient, and its adjoint."""
    return Scheme(equation, {(0, chi, _CUBIC, ()): -sympy.I * tau / 2 * phi1(z[0] / 2)}).completed()


def _second_order_symmetric(equation: Equation) -> Scheme:
    """That of §4.3 of the paper, corrected. Its cubic terms are those of half a step of explicit-2."""
    halves = derive(equation, 2, iteration="explicit").composed_with_adjoint().compact_coefficients
    table = {key: b for key, b in halves.items() if integral_count(key.tree) == 1}
    quintic = Tree.parse(_QUINTIC)
    return Scheme(
        equation, {**table, ((0, 0), (0, 0, 0, 0, 1), quintic, quintic.integral_edges): -(tau**2) / 16}
    ).completed()


@lru_cache(maxsize=32)
def _ostermann_schratz(equation: Equation) -> Scheme:
    """explicit-1, but exact where the whole phase is a product of frequencies, as for u² and |u|² on a line."""
    first_order = derive(equation, 1, iteration="explicit")
    table = dict(first_order.formula.table)
    for row in list(table):
        edge = root_resonance(row.tree, equation)
        if edge.split.factorised:
            phase = z[0] if edge.split.product else sympy.I * tau * phase_value(edge.whole, equation)
            del table[row]
            table[row._replace(cuts=(False,))] = -sympy.I * tau * phi1(phase)
    exact = scheme_of(Formula(equation, gather(table.items())), OSTERMANN_SCHRATZ)
    return first_order if exact == first_order else exact


def tableau_of(name: str, equation: Equation) -> Tableau:
    if _TABLEAU_OF[name] == "butcher-6" and equation.system.is_damped:
        return as_tableau("gragg-6")  # Butcher's nodes fall, so that a damped flow would run backwards.
    return as_tableau(_TABLEAU_OF[name])


def regularity_without_counts(order: int) -> int:
    """Where no derivatives are counted, corrections on more than two integrals would cost FFTs for no known gain."""
    return max(order, 2 * order - 3)


@lru_cache(maxsize=32)
def _on_a_tableau(name: str, equation: Equation) -> Scheme:
    tableau, regularity = tableau_of(name, equation), None
    if not name.startswith("lawson"):
        order, has_counts = tableau.order(), equation.system.form is not None
        regularity = lowest_regularity(equation, order) if has_counts else regularity_without_counts(order)
    scheme = runge_kutta(equation, tableau, regularity)
    return scheme_of(scheme.formula, name, scheme.origin)


@lru_cache(maxsize=32)
def _of_the_paper(equation: Equation, order: int, iteration: str) -> Scheme:
    """``derive`` remembers its schemes too, but checking its arguments would be a tenth of a short solve."""
    return derive(equation, order, iteration=iteration)


@lru_cache(maxsize=32)
def _symplectic(name: str, equation: Equation) -> Scheme:
    return scheme_of(_SYMPLECTIC[name](equation), name)


_SYMPLECTIC: dict[str, Callable[[Equation], Formula]] = {
    "symplectic-2": partial(second_order_formula, node=sympy.S.Zero),
    "symplectic-2-centred": partial(second_order_formula, node=HALF),
    "symplectic-4": fourth_order_formula,
}
_EXPLICIT_TABLEAUX = ("euler", "heun", "kutta-3", "rk4", "butcher-5", "butcher-6")
_TABLEAU_OF = {
    **{f"{kind}-{p}": name for kind in ("lawson", "resonant") for p, name in enumerate(_EXPLICIT_TABLEAUX, 1)},
    **{f"symmetric-{2 * stages}": f"gauss-{stages}" for stages in (1, 2, 3)},
}
OSTERMANN_SCHRATZ = "ostermann-schratz"
_ALIASES = {"hofmanova-schratz": "explicit-1", "bruned-schratz": "explicit-2"}
_FOR_CUBIC_NLS: dict[str, Callable[[Equation], Scheme]] = {
    "alama-bronsard": _alama_bronsard,
    "alama-bronsard-mixed": lambda equation: _alama_bronsard(equation, chi=(1, 0, 0)),
    "second-order-symmetric": _second_order_symmetric,
}
SCHEME_NAMES = (
    *(f"{kind}-{order}" for kind in ("midpoint", "explicit") for order in (1, 2, 3, 4)),
    *_TABLEAU_OF,
    *_SYMPLECTIC,
    OSTERMANN_SCHRATZ,
    *_ALIASES,
    *_FOR_CUBIC_NLS,
)
_DERIVED_NAME = re.compile(r"(midpoint|explicit)-([0-9]{1,6})")


def is_scheme_name(name: str) -> bool:
    return name in SCHEME_NAMES or bool(_DERIVED_NAME.fullmatch(name))


def named_scheme(name: str, equation: EquationLike) -> Scheme:
    """A scheme by its name.

    ``lawson-P`` and ``resonant-P`` for P up to 6, and ``symmetric-P`` for P = 2, 4 and 6, come from
    :func:`runge_kutta`, the last two at the lowest regularity. ``symplectic-2``, ``symplectic-2-centred`` and
    ``symplectic-4`` are for one dimension; the last two are also symmetric.

    The paper's are ``midpoint-P`` and ``explicit-P`` for
    any order P, ``hofmanova-schratz`` (``explicit-1``), ``ostermann-schratz`` (the same, with the exact phase of a
    quadratic term if the equation is written in one dimension), ``bruned-schratz`` (``explicit-2``), and for cubic NLS
    ``alama-bronsard``, ``alama-bronsard-mixed`` (with χ = (1, 0, 0)) and ``second-order-symmetric``.

    :param name: one of those.
    :param equation: an :class:`~forests.Equation` or its text.

    >>> import forests
    >>> len(named_scheme("alama-bronsard", forests.nls()).coefficients)
    2
    """
    equation = as_equation(equation)
    if isinstance(name, str) and name in _TABLEAU_OF:
        return _on_a_tableau(name, equation)
    if isinstance(name, str) and name in _SYMPLECTIC:
        return _symplectic(name, equation)
    if isinstance(name, str) and name == OSTERMANN_SCHRATZ:
        return _ostermann_schratz(equation)
    if isinstance(name, str) and (match := _DERIVED_NAME.fullmatch(_ALIASES.get(name, name))):
        return _of_the_paper(equation, int(match[2]), match[1])
    if not isinstance(name, str) or name not in _FOR_CUBIC_NLS:
        raise InputError(unknown_name("scheme", name, SCHEME_NAMES))
    return _for_cubic_nls(name, equation)


@lru_cache(maxsize=32)
def _for_cubic_nls(name: str, equation: Equation) -> Scheme:
    if not form_of(equation).has_only(2, 1) or equation.symbol != nls().symbol:
        raise SchemeError(f"{name} is a scheme for cubic NLS, not for {equation}; midpoint-P works for any equation")
    return scheme_of(_FOR_CUBIC_NLS[name](equation).formula, name)
