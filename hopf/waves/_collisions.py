"""The term of the second moment with two integrals, as the collision term of the wave kinetic equation.

In its paired trees each pair joins the two integrals. With one integral on each side, it is |K|²·∏ n. With both on one
side, the inner one stands on a leaf j of the outer, and it is K·K_j·n_k·∏ n without n_j. The other pairings only shift
frequencies.
"""

from typing import NamedTuple

import sympy

from forests import DomainError, duhamel_trees
from forests.duhamel import data_leaves, exact_coupling
from forests.equations import EquationLike, Slot, as_equation
from forests.expressions import AXES, vanishes
from forests.trees import label_of

from ._branches import Vector, conjugate, rate


class CollisionTerm(NamedTuple):
    """Σ w·summand over k = ``constraint``, where w = ``|∫₀ᵗ e^{isΦ} ds|²`` and Φ is the ``phase``."""

    summand: sympy.Expr
    constraint: sympy.Expr
    phase: sympy.Expr

    def __repr__(self) -> str:
        return f"Σ w·({self.summand}) over k = {self.constraint}, with w = |∫₀ᵗ e^(isΦ) ds|² and Φ = {self.phase}"

    def _repr_latex_(self) -> str:
        summand, constraint, phase = map(sympy.latex, self)
        weight = rf"\left|\int_0^t e^{{is\left({phase}\right)}}\,ds\right|^2"
        return rf"$\sum_{{k = {constraint}}} {weight} \left({summand}\right)$"


def _vector(name: str, dimension: int) -> Vector:
    names = [name] if dimension == 1 else [f"{name}{axis.name[1:]}" for axis in AXES[:dimension]]
    return tuple(map(sympy.Symbol, names))


def collision_term(equation: EquationLike, real: bool = False) -> CollisionTerm:
    """What two integrals add to ``E|u_k(t)|²``, but for shifts of the frequencies. The variances are n_k, n1, n2, ….

    :param equation: one with one unknown and one nonlinear term. With a Laplacian, k² stands for k·k.
    :param real: whether the data is real.

    >>> collision_term("i u_t + u_xx = |u|^2 u").summand
    2*(n1*n2*n3 - n1*n2*n_k - n1*n3*n_k + n2*n3*n_k)
    """
    equation = as_equation(equation)
    system, trees, dimension = equation.system, duhamel_trees(equation, 1), max(1, equation.system.named_axes)
    if len(system.components) > 1 or len(trees) != 1 or len(leaves := data_leaves(trees[0])) < 2 or system.is_damped:
        raise DomainError(
            "a collision term is for one unknown with one nonlinear term and no damping; see second_moment"
        )
    if real and any(leaf.conjugate for leaf in leaves):
        raise DomainError("for real data, write the equation without conjugates")
    (tree,), names = trees, [min(leaf.signed_frequency.names) for leaf in leaves]
    modes = [(leaf.conjugate, _vector(name, dimension)) for leaf, name in zip(leaves, names)]
    k = tuple(sum(-own[axis] if bar else own[axis] for bar, own in modes) for axis in range(dimension))

    def kernel(factors: list[tuple[bool, Vector]]) -> sympy.Expr:
        """The derivative of the nonlinearity by these modes. For real data, ū_k is u_{−k}."""
        factors = [(False, tuple(-x for x in own)) if real and bar else (bar, own) for bar, own in factors]
        if sorted(bar for bar, _ in factors) != sorted(bar for bar, _ in modes):
            return sympy.S.Zero
        places = sorted(range(len(leaves)), key=lambda place: leaves[place].conjugate)
        vectors = {names[place]: own for place, (_, own) in zip(places, sorted(factors, key=lambda mode: mode[0]))}
        return -sympy.I * tree.symmetry_factor * exact_coupling(tree, equation, vectors, dimension)

    own_kernel, n_k, variances = kernel(modes), sympy.Symbol("n_k"), [sympy.Symbol(f"n{name[1:]}") for name in names]
    terms = [own_kernel * conjugate(own_kernel) * sympy.Mul(*variances)]
    for j, (bar, _) in enumerate(modes):
        others = [(other_bar == bar, own) for other_bar, own in modes[:j] + modes[j + 1 :]]
        inner = kernel([(bar, k), *others])
        strength = own_kernel * (conjugate(inner) if bar else inner)
        if not vanishes(strength - conjugate(strength)):
            raise DomainError("the nonlinearity gains or loses, so two integrals give more than a collision term")
        terms.append(strength * n_k * sympy.Mul(*variances[:j], *variances[j + 1 :]))
    of_leaves = sympy.Add(*(rate(system, Slot(0, bar), own) for bar, own in modes))
    named = _vector("k", dimension)
    summand = sympy.Add(*(sympy.factor(own).subs(dict(zip(k, named))) for own in terms)) / tree.symmetry_factor
    constraint = label_of(tree).signed_frequency.as_expr()
    return CollisionTerm(
        sympy.factor_terms(sympy.expand(summand)), constraint, of_leaves - rate(system, Slot(0), named)
    )
