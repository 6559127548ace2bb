"""The derivations that users call."""

from dataclasses import replace
from functools import lru_cache

from forests import Equation, SchemeError
from forests.equations import EquationLike, as_equation
from forests.support import check_limit, whole_number
from hopf.integrators.corrections import Quadrature, lowest_regularity
from hopf.integrators.integrals import Discretisation, NodeChoice
from hopf.integrators.tables import Rounding
from hopf.series import TableauLike, as_tableau

from ._derivation import Origin, checked_discretisation, derived_formula
from ._runge_kutta import RUNGE_KUTTA, runge_kutta_formula
from ._scheme import Scheme, scheme_of


def derive(
    equation: EquationLike,
    order: int = 2,
    regularity: int | None = None,
    iteration: str = "midpoint",
    nodes: NodeChoice = "equispaced",
) -> Scheme:
    """The resonance-based scheme of that ``order`` (r + 1): the sum of Υ(T)/S(T) · Π^{n,r}T over Duhamel's trees.

    ``iteration`` is ``"midpoint"``, which gives a symmetric scheme, or ``"explicit"``. ``regularity`` is the
    paper's n. The default is the lowest from ``order`` up at which only the outer integral is exact, so that FFTs
    can compute the scheme. ``nodes`` is ``"equispaced"``, ``"gauss"``, ``"centre"``, or a mapping or function from a
    degree of interpolation to its nodes in [0, 1].

    :param equation: an :class:`~forests.Equation` or its text.

    >>> import forests
    >>> print(derive(forests.nls(), order=1))
    midpoint-1 for i*u_t + laplacian(u) = u^2*conj(u)
    <BLANKLINE>
    T = t2(t1*(k1) t1(k2) t1(k3))    Υ/S = 1
      b(a=(0), χ=(½, ½, ½), T ⊗ 1) = -iτφ₁(z₀)/2
      b(a=(1), χ=(½, ½, ½), T ⊗ 1) = -iτφ₁(z₀)/2
    """
    order = whole_number("order", order, 1)
    method = checked_discretisation(equation, order, regularity, iteration, nodes)
    return _derived(method, Origin(order, method.regularity, iteration))


@lru_cache(maxsize=32)
def _derived(method: Discretisation, origin: Origin) -> Scheme:
    return scheme_of(derived_formula(method, origin.order), f"{origin.iteration}-{origin.order}", origin)


def runge_kutta(equation: EquationLike, tableau: TableauLike, regularity: int | None = None) -> Scheme:
    """Lawson's method on a tableau, corrected so that its local error needs only ``regularity`` derivatives.

    The corrections are derived from Duhamel's trees. Each is a product at one interpolation node, with one bounded
    multiplier on one leaf, so FFTs compute it in any dimension. A symmetric tableau gives a symmetric scheme.
    If the tableau has rounded entries, the scheme's verdicts allow for their errors, as those of the tableau do.

    :param equation: an :class:`~forests.Equation` or its text.
    :param tableau: a :class:`Tableau` or its name.
    :param regularity: None means no corrections at all, unlike for :func:`derive`, where it picks a default.

    >>> import forests
    >>> [runge_kutta(forests.nls(), "heun", n).regularity for n in (None, 3, 2)]
    [4, 3, 2]
    >>> print(runge_kutta(forests.nls(), "euler", regularity=1).physical_form())
    u⁺ = e^{iτΔ} u - iτ e^{iτΔ} [u² conj(φ₁(2iτΔ) u)]
    """
    equation, tableau = as_equation(equation), as_tableau(tableau)
    if not all(x.is_number and x.is_real and x.is_algebraic for x in (*tableau.A, *tableau.b)):
        raise SchemeError(f"a scheme needs real algebraic numbers in its tableau; give {tableau.name} values with subs")
    if not (order := tableau.order()):
        raise SchemeError(f"the weights of {tableau.name} do not add up to 1, so it has no order")
    if regularity is not None:
        check_limit("order", order, "order of a tableau with corrections")
        if whole_number("regularity", regularity, 0) < (lowest := lowest_regularity(equation, order)):
            raise SchemeError(
                f"at order {order}, corrections reach the regularity {lowest} and no lower, for {equation}"
            )
    name = f"lawson({tableau.name})" if regularity is None else f"resonant({tableau.name}, {regularity})"
    return _runge_kutta(
        equation, Quadrature.of(tableau), Rounding.of(tableau), Origin(order, regularity, RUNGE_KUTTA), name
    )


@lru_cache(maxsize=32)
def _runge_kutta(
    equation: Equation, quadrature: Quadrature, rounding: Rounding | None, origin: Origin, name: str
) -> Scheme:
    formula = runge_kutta_formula(equation, quadrature, origin.order, origin.regularity)
    return scheme_of(replace(formula, rounding=rounding), name, origin)
