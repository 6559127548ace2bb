"""Interpolation nodes in [0, 1]."""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any

import sympy

from forests import InputError
from forests.support import fraction_meant_by, one_of
from hopf.general import rounding_error
from hopf.series import Nodes

NodeChoice = str | Mapping[int, Iterable[Any]] | Callable[[int], Iterable[Any]]
_THETA = sympy.Symbol("theta")
HALF = sympy.Rational(1, 2)
_MOST_GAUSS_NODES = 5


def as_real(value: Any) -> sympy.Expr:
    """An exact real number."""
    try:
        number = sympy.sympify(
            fraction_meant_by(Fraction(str(value))) if isinstance(value, float) else value, strict=True
        )
        if number.is_number and number.is_algebraic and number.is_real:
            return sympy.expand(number)
    except (TypeError, ValueError, AttributeError):
        pass
    raise InputError(f"a node is a rational or algebraic number in [0, 1], not {value!r}")


def as_node(value: Any) -> sympy.Expr:
    if not 0 <= (node := as_real(value)) <= 1:
        raise InputError(f"a node is a rational or algebraic number in [0, 1], not {value!r}")
    return node


def _named_nodes(name: str, degree: int, midpoint: bool) -> Iterable[Any]:
    if name == "gauss":
        if degree >= _MOST_GAUSS_NODES:
            raise InputError(f"Gauss nodes have a closed form up to order {_MOST_GAUSS_NODES}; give rational nodes")
        return [(1 + root) / 2 for root in sympy.roots(sympy.legendre_poly(degree + 1, _THETA))]
    if degree:
        return [sympy.Rational(j, degree) for j in range(degree + 1)]
    return [HALF] if name == "centre" else [0, 1] if midpoint else [0]


def _read_nodes(values: list[Any]) -> Nodes:
    """Rounded nodes that mirror each other about ½ are made to do so exactly, or the scheme would not be symmetric."""
    nodes = sorted(map(as_node, values))
    error = max((rounding_error(str(value)) for value in values if isinstance(value, float)), default=0)
    pairs = list(zip(nodes, reversed(nodes)))
    if error and all(abs(node + mirror - 1) <= 2 * error for node, mirror in pairs):
        return tuple((node + 1 - mirror) / 2 for node, mirror in pairs)
    return tuple(nodes)


def nodes_by_degree(choice: NodeChoice, top: int, midpoint: bool) -> tuple[Nodes, ...]:
    """The nodes for each degree of interpolation up to ``top``."""
    found = []
    for degree in range(top + 1):
        if callable(choice):
            values = choice(degree)
        elif isinstance(choice, Mapping):
            values = choice.get(degree, _named_nodes("equispaced", degree, midpoint))
        else:
            values = _named_nodes(one_of("nodes", choice, ("equispaced", "gauss", "centre")), degree, midpoint)
        nodes = _read_nodes(list(values) if isinstance(values, Iterable) else [values])
        if len(set(nodes)) != len(nodes) or not nodes or (degree and len(nodes) != degree + 1):
            raise InputError(f"interpolation at degree {degree} needs {degree + 1} different nodes, not {nodes}")
        found.append(nodes)
    return tuple(found)
