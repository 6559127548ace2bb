"""The local error of a derived scheme."""

from typing import NamedTuple

import sympy

from forests import DomainError, Tree
from forests.equations import EquationLike
from forests.labels import natural_order
from forests.support import abridged, whole_number
from forests.trees import TreeLike, as_tree, label_of
from hopf.algebras import Space, space_of

from ._expansion import discretisation, expand_tree
from ._operator_k import Limits


class LocalError(NamedTuple):
    """A bound on (Π − Π^{n,r})T(τ) / τ^{r+2}.

    ``operator`` is L^r_low(T, n) of §3.4 of the paper, a polynomial in one frequency ``k``. ``growth`` is sharper: the
    power of each leaf frequency, which is how many derivatives fall on that leaf.
    """

    operator: sympy.Expr
    growth: dict[str, int]


def local_error(
    tree: TreeLike, equation: EquationLike, order: int, regularity: int | None = None, iteration: str = "midpoint"
) -> LocalError:
    """The local error on one tree of the scheme that :func:`derive` gives for the same arguments.

    :param tree: a tree, a graph or its text.
    :param equation: an :class:`~forests.Equation` or its text.
    :param order: that of the scheme.
    :param regularity: the paper's n: the lower it is, the more phases are integrated exactly. None is the default of
        :func:`derive`.
    :param iteration: ``"midpoint"``, which is the default here and for :func:`derive`, or ``"explicit"``.

    >>> import forests
    >>> local_error("t2(t1*(k1) t1(k2) t1(k3))", forests.nls(), order=2)
    LocalError(operator=k**2 + 3, growth={'k1': 2, 'k2': 2, 'k3': 2})
    """
    top: Tree = as_tree(tree)
    if space_of(top) is not Space.PLAIN:
        raise DomainError(
            f"local_error takes r from the order, so give it {abridged(top)} without decorations at the root"
        )
    r = whole_number("order", order, 1) - 1
    method = discretisation(equation, r, regularity, iteration, "equispaced")
    top = top.children[0] if top.kind == "t1" and len(top.children) == 1 and not any(top.monomial) else top
    found = expand_tree(method, top, r, Limits.WHOLE_STEP)
    names = sorted(label_of(top).signed_frequency.names, key=natural_order)
    return LocalError(found.error_operator, {name: found.error_growth[name] for name in names})
