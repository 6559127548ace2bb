"""The discretised integrals, as SymPy expressions in s and τ: the characters Π^n, Π̂^n, A^n and B^n."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import sympy

from forests import DomainError, Equation, Tensor, Tree
from forests.duhamel import Resonance, check_frequency_names, phase_value, tree_phases
from forests.equations import EquationLike, as_equation
from forests.support import abridged, whole_number
from forests.trees import TreeLike, as_tree, integral_count, integral_labels, label_of, redecorated
from hopf.algebras import Space, psi, space_of
from hopf.general import Character

from ._exact import RESERVED_SYMBOLS, edge_constant
from ._expansion import Term, discretisation, expand_tree
from ._functions import Z, inverse, resonant, s, tau
from ._nodes import NodeChoice
from ._operator_k import Discretisation, Limits


class _Choices(NamedTuple):
    equation: Equation
    regularity: int
    nodes: NodeChoice
    iteration: str = "explicit"

    def at(self, r: int) -> Discretisation:
        return discretisation(
            self.equation, r, whole_number("regularity", self.regularity, 0), self.iteration, self.nodes
        )


def _edge_factors(term: Term, edges: Sequence[Resonance], equation: Equation) -> Iterator[sympy.Expr]:
    for edge, a, factor in zip(edges, term.a, term.factors):
        dominant, lower = phase_value(edge.dominant, equation), phase_value(edge.lower, equation)
        # τ is never zero, so it comes out of inverse and resonant.
        at_phase = {inverse(Z): inverse(dominant) / (sympy.I * tau), resonant(Z): resonant(dominant)}
        yield factor.xreplace({**at_phase, Z: sympy.I * tau * dominant}) * sympy.exp(sympy.I * tau * a * lower)


def _sum_of_terms(choices: _Choices, space: Space, weight: Callable[[Tree, Term, sympy.Expr], sympy.Expr]) -> Character:
    """The terms of Π^n, each with ``weight(tree, term, F_dom of its trunk)`` in place of its dependence on s."""
    equation = choices.at(0).equation  # Wrong choices are refused now.

    def on_tree(tree: Tree) -> sympy.Expr:
        if space_of(tree) is not space:
            wanted = "hopf.approximate(tree, r, m)" if space is Space.PLUS else "hopf.approximate(tree, r)"
            raise DomainError(f"{abridged(tree)} {space_of(tree).value[0]}; this character takes {wanted}")
        if not tree.kind:
            return s ** tree.monomial[0] * tau ** tree.monomial[1]
        check_frequency_names(tree, RESERVED_SYMBOLS)
        r, plain = tree.r or 0, redecorated(tree, r=None, m=None)
        labels = [label_of(top) for top in plain.subtrees]
        constant = sympy.prod(edge_constant(label, equation) for label in labels if label.kind.integral)
        total = []
        for term, number in expand_tree(choices.at(r), plain, r, Limits.FROM_START).numbers.items():
            edges, trunk_phase = tree_phases(plain, equation, term.cuts)
            if (value := number * weight(tree, term, phase_value(trunk_phase, equation))) != 0:
                total.append(math.prod(_edge_factors(term, edges, equation), start=value))
        return constant * tau ** sum(label.weight for label in labels) * sympy.Add(*total)

    return Character(on_tree)


def approximate_integral(
    equation: EquationLike, regularity: int, iteration: str = "explicit", nodes: NodeChoice = "equispaced"
) -> Character:
    """Π^n (§3.2 of the paper) or Π_mid^n, on H. Π^{n,r} is this character after ``approximate(·, r)``.

    :param equation: an :class:`~forests.Equation` or its text.
    :param regularity: the paper's n: the lower it is, the more phases are integrated exactly.
    :param iteration: ``"explicit"``, which is the default here, or ``"midpoint"``, which is that of :func:`derive`.
    :param nodes: those of the interpolation, as for :func:`derive`.

    >>> import forests
    >>> approximate_integral(forests.nls(), regularity=2)("t2(t1*(k1) t1(k2) t1(k3))^0")
    -I*s
    """
    centre = sympy.Rational(iteration == "midpoint", 2)
    return _sum_of_terms(
        _Choices(as_equation(equation), regularity, nodes, iteration),
        Space.APPROXIMATED,
        lambda _, term, phase: (s / tau - centre) ** term.power * sympy.exp(sympy.I * s * phase),
    )


def oscillatory_part(equation: EquationLike, regularity: int, nodes: NodeChoice = "equispaced") -> Character:
    """Π̂^n (§3.3 of the paper): the part of Π^n in which every integral keeps its oscillation.

    With :func:`counterterm` it gives the Birkhoff factorisation ``Π^n = oscillatory_part * counterterm``.

    :param equation: an :class:`~forests.Equation` or its text.
    :param regularity: the paper's n: the lower it is, the more phases are integrated exactly.
    :param nodes: those of the interpolation, as for :func:`derive`.
    """
    return _sum_of_terms(
        _Choices(as_equation(equation), regularity, nodes),
        Space.APPROXIMATED,
        lambda _, term, phase: 0 if any(term.cuts) else (s / tau) ** term.power * sympy.exp(sympy.I * s * phase),
    )


def amplitude(equation: EquationLike, regularity: int, nodes: NodeChoice = "equispaced") -> Character:
    """B^n (§3.3 of the paper): the polynomial in s for which Π̂^n F = B^n F · e^{is F_dom(F)}.

    :param equation: an :class:`~forests.Equation` or its text.
    :param regularity: the paper's n: the lower it is, the more phases are integrated exactly.
    :param nodes: those of the interpolation, as for :func:`derive`.
    """
    return _sum_of_terms(
        _Choices(as_equation(equation), regularity, nodes),
        Space.APPROXIMATED,
        lambda _, term, __: 0 if any(term.cuts) else (s / tau) ** term.power,
    )


def _coefficient_of_monomial(tree: Tree, term: Term) -> sympy.Expr:
    wanted = term.cuts[0] and tree.m == (term.power, term.degree - term.power)
    return 1 / tau**term.degree if wanted else sympy.S.Zero


def counterterm(equation: EquationLike, regularity: int, nodes: NodeChoice = "equispaced") -> Character:
    """A^n, on H₊: m! times the coefficient of s^m₁ τ^m₂ in the part of Π^n that does not oscillate.

    Interpolation coefficients, which are bounded in τ, count as constants.

    :param equation: an :class:`~forests.Equation` or its text.
    :param regularity: the paper's n: the lower it is, the more phases are integrated exactly.
    :param nodes: those of the interpolation, as for :func:`derive`.
    """
    return _sum_of_terms(
        _Choices(as_equation(equation), regularity, nodes),
        Space.PLUS,
        lambda tree, term, _: math.prod(map(math.factorial, tree.m or ())) * _coefficient_of_monomial(tree, term),
    )


def deformed_forest_formula(
    tree: TreeLike, equation: EquationLike, regularity: int, nodes: NodeChoice = "equispaced"
) -> dict[Tensor, sympy.Expr]:
    """The nonzero terms of Π^n T by the splittings in ψ(T) (§3.3 of the paper), for a tree of H.

    Each is Π̂^n of the trunk times one constant for each piece.

    :param tree: a tree, a graph or its text.
    :param equation: an :class:`~forests.Equation` or its text.
    :param regularity: the paper's n: the lower it is, the more phases are integrated exactly.
    :param nodes: those of the interpolation, as for :func:`derive`.

    >>> import forests
    >>> deformed_forest_formula("t2(t1*(k1) t1(k2) t1(k3))^0", forests.nls(), regularity=2)
    {Tensor.parse('λ^(1,0) ⊗ t2(t1*(k1) t1(k2) t1(k3))^(0,(1,0))'): -I*s}
    """
    tree, on_trunk = as_tree(tree), oscillatory_part(equation, regularity, nodes)
    if len({label.signed_frequency for label in integral_labels(tree)}) < integral_count(tree):
        raise DomainError("the forest formula tells pieces apart by their frequencies: give each leaf its own name")
    on_piece = _sum_of_terms(
        _Choices(as_equation(equation), regularity, nodes),
        Space.PLUS,
        lambda piece, term, _: 0 if any(term.cuts[1:]) else _coefficient_of_monomial(piece, term),
    )
    terms = {splitting: on_trunk(splitting[0]) * on_piece(splitting[1]) for splitting in psi(tree)}
    return {splitting: value for splitting, value in terms.items() if value != 0}
