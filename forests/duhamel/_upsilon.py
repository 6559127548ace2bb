"""Υ: what the nonlinearity and the data contribute to a tree."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from itertools import permutations, product
from numbers import Real
from typing import Any, NamedTuple

import sympy

from forests.equations import Equation, EquationLike, Slot, System, as_equation, form_of
from forests.expressions import EXACT, Arithmetic, conjugated, evaluated, wave_variables
from forests.labels import INTEGRAL, Frequency, Label
from forests.support import DomainError, count_work, metered
from forests.trees import Tree, TreeLike, as_tree, integral_labels, label_of

from ._resonance import multiplier_symbol

TAU = sympy.Symbol("tau")
_WORK_PER_COUPLING = 20


class Coupling(NamedTuple):
    """A number, and multipliers on the total signed frequencies of sets of leaves."""

    number: sympy.Expr
    multipliers: tuple[tuple[Frequency, sympy.Expr], ...] = ()


def _alternates(top: Tree, system: System) -> bool:
    kind, above = label_of(top).kind, [label_of(child) for child in top.children]
    if kind.name[2:] not in system.colours or kind not in system.kinds(system.component_of(kind)):
        return False
    if kind.integral:
        return not any(label.kind.integral for label in above)
    return [(label.kind.name, label.conjugate) for label in above] in ([], [(f"t2{kind.name[2:]}", top.conjugate)])


def check_duhamel_tree(tree: Tree, equation: Equation) -> None:
    if not tree.kind or not all(_alternates(top, equation.system) for top in tree.subtrees):
        raise DomainError(f"Υ is defined on trees of Duhamel's formula, where t1 and t2 alternate, not on {tree}")


@lru_cache(maxsize=4096)
def _multiplier_order(multiplier: tuple[Frequency, sympy.Expr]) -> str:
    return str(multiplier)


def _node_couplings(top: Tree, system: System) -> list[Coupling]:
    """Each way to give the factors of a term to the children.

    The factor i undoes the −i that Π puts on the integral.
    """
    labels = [label_of(child) for child in top.children]
    slots = [Slot(system.component_of(label.kind), label.conjugate != top.conjugate) for label in labels]
    numbers: dict[tuple[tuple[Frequency, sympy.Expr], ...], sympy.Expr] = defaultdict(int)
    for force in system.components[system.component_of(label_of(top).kind)].forces:
        if sorted(force.slots) != sorted(slots):
            continue
        count_work(math.factorial(len(slots)))
        for order in permutations(range(len(slots))):
            if force.slots == tuple(slots[child] for child in order):
                count_work(len(slots))
                signed = [labels[child].signed_frequency for child in order]
                on_sets = ((Frequency.total(signed[i] for i in places), symbol) for places, symbol in force.multipliers)
                # Two sets may have one frequency, and then the multiplier stands twice.
                numbers[tuple(sorted(on_sets, key=_multiplier_order))] += sympy.I * force.coefficient
    oriented = conjugated if top.conjugate else sympy.S
    return [
        Coupling(oriented(sympy.expand(number)), tuple((k, oriented(symbol)) for k, symbol in multipliers))
        for multipliers, number in numbers.items()
        if sympy.expand(number) != 0
    ]


@lru_cache(maxsize=4096)
@metered("work on the orders of the factors of a term")
def couplings(tree: Tree, equation: Equation) -> tuple[Coupling, ...]:
    """Υ(T)/S(T) without the data, times the multipliers N of the integrals, as a sum."""
    if equation.system.form is not None:
        multipliers = tuple(
            (label.signed_frequency, multiplier_symbol(label, equation)) for label in integral_labels(tree)
        )
        return (Coupling(tree_weight(tree, equation), multipliers),)
    check_duhamel_tree(tree, equation)
    nodes = [_node_couplings(top, equation.system) for top in tree.subtrees if label_of(top).kind.integral]
    count_work(_WORK_PER_COUPLING * math.prod(map(len, nodes)))
    share = sympy.Rational(1, tree.symmetry_factor)
    return tuple(
        Coupling(sympy.expand(share * math.prod(x.number for x in chosen)), sum((x.multipliers for x in chosen), ()))
        for chosen in product(*nodes)
    )


def symbol_value(
    symbol: sympy.Expr,
    frequency: Frequency,
    vectors: Mapping[str, Sequence[Any]],
    dimension: int,
    arithmetic: Arithmetic,
) -> Any:
    """``vectors`` has the components of each name in the frequency."""
    k = [sum(c * vectors[name][axis] for name, c in frequency) for axis in range(dimension)]
    return evaluated(symbol, wave_variables([x if hasattr(x, "ndim") else arithmetic.number(x) for x in k]), arithmetic)


def exact_coupling(tree: Tree, equation: Equation, vectors: Mapping[str, Sequence[Any]], dimension: int) -> Any:
    symbol_at = partial(symbol_value, vectors=vectors, dimension=dimension, arithmetic=EXACT)
    return coupling_value(tree, equation, symbol_at, EXACT)


def coupling_value(
    tree: Tree, equation: Equation, symbol_at: Callable[[sympy.Expr, Frequency], Any], arithmetic: Arithmetic
) -> Any:
    """Υ(T)/S(T) without the data, with the multipliers of the equation's terms, whose values ``symbol_at`` gives."""
    terms = (
        math.prod(
            (symbol_at(symbol, k) for k, symbol in own.multipliers if symbol != 1), start=arithmetic.number(own.number)
        )
        for own in couplings(tree, equation)
    )
    return arithmetic.sum(arithmetic.number(0), *terms)


def nonlinear_factor(tree: Tree, equation: Equation) -> sympy.Expr:
    """Υ without the data: at each integral, n! m! times the coefficient of uⁿ ūᵐ in p or in its conjugate.

    Outside the paper's class it also holds the multipliers of the terms.
    """
    check_duhamel_tree(tree, equation)
    if equation.system.form is None:
        at = equation.system.at
        terms = (number * math.prod(at(symbol, k) for k, symbol in own) for number, own in couplings(tree, equation))
        return tree.symmetry_factor * sympy.Add(*terms)
    coefficients, factor = {(n, m): c for n, m, c in form_of(equation).monomials}, sympy.S.One
    for top in tree.subtrees:
        if label_of(top).kind == INTEGRAL:
            alike = sum(child.conjugate == top.conjugate for child in top.children)
            opposite = len(top.children) - alike
            c = coefficients.get((alike, opposite), sympy.S.Zero)
            factor *= math.factorial(alike) * math.factorial(opposite) * (c.conjugate() if top.conjugate else c)
    return sympy.expand(factor)


@lru_cache(maxsize=1024)
def tree_weight(tree: Tree, equation: Equation) -> sympy.Expr:
    """Υ(T)/S(T) without the data: the number in front of a tree in Duhamel's formula."""
    return nonlinear_factor(tree, equation) / tree.symmetry_factor


def check_frequency_names(tree: Tree, reserved: Iterable[sympy.Symbol]) -> None:
    """A frequency becomes the SymPy symbol of its name, which must not be one that has another meaning."""
    names = {name for top in tree.subtrees for name in label_of(top).signed_frequency.names}
    if clashes := sorted(names.intersection(symbol.name for symbol in reserved)):
        raise DomainError(f"the frequency {clashes[0]} would merge with the symbol {clashes[0]} of hopf: rename it")


def data_leaves(tree: Tree) -> list[Label]:
    """The leaves that carry a value of u, in the order of χ."""
    subtrees = tree.subtrees
    return [label for node in tree.leaves if not (label := label_of(subtrees[node - 1])).kind.integral]


def upsilon(
    tree: TreeLike, equation: EquationLike, chi: Sequence[float | Fraction | sympy.Rational] | None = None
) -> sympy.Expr:
    """Υ(T), in the Fourier coefficients ``u(k)`` of the data.

    With ``chi``, one number for each leaf, it is Υ_χ: 0 takes ``u(k)``, 1 takes ``exp(−iτL(k))·u_next(k)``, and
    ½ takes their mean, as Υ_mid does.

    :param tree: a tree, a graph or its text.
    :param equation: an :class:`~forests.Equation` or its text.

    >>> import forests
    >>> upsilon(Tree.parse("t1(t2(t1*(k1) t1(k2) t1(k3)))"), forests.nls())
    2*u(k2)*u(k3)*conjugate(u(k1))
    """
    tree, equation = as_tree(tree), as_equation(equation)
    system = equation.system
    value, leaves = nonlinear_factor(tree, equation), data_leaves(tree)
    if chi is not None and not (isinstance(chi, Collection) and getattr(chi, "ndim", 1) == 1):
        raise DomainError(f"chi is a list with one number for each leaf, not {chi!r}")
    if tree.frequency is None or (chi is not None and len(chi) != len(leaves)):
        raise DomainError(f"Υ needs a frequency, and with chi one number, for each of the {len(leaves)} leaves")
    if chi is not None and not all(isinstance(x, Real) and x <= 1 and not x < 0 for x in chi):
        raise DomainError(f"each number in chi lies in [0, 1], unlike those in {chi!r}")
    if chi is not None and any(chi):
        check_frequency_names(tree, [TAU])
    # Through its text, a float is the decimal that it prints as.
    for leaf, weight in zip(leaves, [0] * len(leaves) if chi is None else (sympy.Rational(str(x + 0)) for x in chi)):
        frequency = leaf.signed_frequency.signed(leaf.conjugate)
        field = system.components[system.component_of(leaf.kind)]
        name = "u" if equation.system.form is not None else field.name
        now, later = (sympy.Function(own)(frequency.as_expr()) for own in (name, f"{name}_next"))
        phase = -sympy.I * TAU * system.at(field.linear, frequency)
        if leaf.conjugate:
            now, later, phase = now.conjugate(), later.conjugate(), phase.xreplace({sympy.I: -sympy.I})
        value *= (1 - weight) * now + weight * sympy.exp(phase) * later
    return value
