"""Verdicts on any B-series, up to a given order. A tableau decides its own for all orders.

See Hairer, Lubich and Wanner, *Geometric Numerical Integration*, sections VI.7 and IX.9.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

from forests import DomainError, InputError, Tree, UndecidedError, rooted_trees
from forests.labels import INTEGRAL, Alphabet, DecorationValues, Label, colour_label, colours_in_use, has_colour
from forests.support import check_limit, count_work, fold, metered, whole_number
from forests.trees import children_of, classical_trees, label_of, plant, plant_sorted
from hopf.general import Character, HopfAlgebra, LinearForm

from ._stages import Entries
from ._verdicts import Defect, all_vanish
from ._weights import MethodWeights, as_weights, checked_colours, exact_weight

_PROBED_NODES = 3
_WORK_PER_NODE = 3
_WORK_PER_SHIFT = 5


def _ingredients(form: LinearForm) -> Iterator[Any]:
    """The tableaux, flows, numbers and user's forms that it is made of."""
    pending, seen = [form], {id(form)}
    for own in pending:  # The list grows while it is read.
        if not isinstance(own, LinearForm) or own.recipe is None:
            yield own
            continue
        pending += (operand for operand in own.recipe.operands if id(operand) not in seen)
        seen.update(map(id, own.recipe.operands))


def _in_the_plain_colour(_: Tree, children: list[Tree]) -> Tree:
    return plant(Label(INTEGRAL), children)


def _tells_apart(form: LinearForm, colour: str) -> bool:
    """Whether a user's function has values on that colour, and others than on the plain one."""
    with suppress(LookupError, ValueError):
        for tree in classical_trees(_PROBED_NODES, (INTEGRAL.name, colour)):
            if form.on_tree(tree) != form.on_tree(fold(tree, children_of, _in_the_plain_colour)):
                return True
    return False


def stated_colours(weights: LinearForm) -> tuple[str, ...]:
    """The colours that the tableaux, flows and algebras behind a form name.

    An algebra's decorated nodes take the place of the same node without decorations.
    """
    of_algebras, others = list[str](), list[str]()
    for ingredient in _ingredients(weights):
        source = ingredient.algebra if isinstance(ingredient, LinearForm) else ingredient
        (of_algebras if isinstance(source, HopfAlgebra) else others).extend(getattr(source, "colours", ()))
    uncovered = (colour for colour in others if not any(has_colour(colour_label(x), colour) for x in of_algebras))
    return tuple(dict.fromkeys([*of_algebras, *uncovered]))


def _colours_of(weights: Character) -> tuple[str, ...]:
    """A user's function that names no algebra may know colours that nothing states. Then the user must say."""
    known = stated_colours(weights)
    forms = [x for x in _ingredients(weights) if isinstance(x, LinearForm) and not getattr(x.algebra, "colours", ())]
    for form, colour in itertools.product(forms, colours_in_use()):
        if colour not in known and _tells_apart(form, colour):
            raise UndecidedError(
                f"a character in the method tells the colour {colour} from {INTEGRAL.name}: say with colours= which "
                "ones to check, or make it a character of hopf.algebra('bck', colours)"
            )
    return known or (INTEGRAL.name,)


class _Series(NamedTuple):
    """``weights`` know their errors."""

    weights: Character
    colours: Sequence[str]
    near_miss: float

    @staticmethod
    def of(
        method: MethodWeights, colours: Sequence[str] | None, decorations: DecorationValues | None = None
    ) -> "_Series":
        weights = as_weights(method)
        near_miss = max((own.near_miss for own in _ingredients(weights) if isinstance(own, Entries)), default=0)
        alphabet = Alphabet.of(checked_colours(colours) or _colours_of(weights), decorations)
        return _Series(weights.measured, alphabet.colours, near_miss)

    def checked(self, trees: list[Tree]) -> list[Tree]:
        if any(isinstance(self.weights.on_tree(tree), float) for tree in trees):
            raise InputError("a verdict needs exact weights, not floats; a Tableau and scaled take floats")
        return trees

    def trees(self, order: int) -> list[Tree]:
        trees = classical_trees(whole_number("order", order, 1), self.colours)
        count_work(_WORK_PER_NODE * order * len(trees))
        return self.checked(trees)

    def is_exact_on(self, nodes: int) -> bool:
        trees = (tree for own in rooted_trees(nodes, self.colours) for tree in self.checked([own]))
        defects = (Defect(self.weights.on_tree(t) - exact_weight(t), float(exact_weight(t)), t) for t in trees)
        return all_vanish(defects, f"order {nodes}", self.near_miss)


@metered("work of the verdict")
def classical_order(
    method: MethodWeights, colours: Sequence[str] | None = None, decorations: DecorationValues | None = None
) -> int:
    """The most nodes up to which the weights are 1/γ.

    :param method: a character, a :class:`Tableau` or its name.
    :param colours: those of the trees to check. By default, all that the method's tableaux, flows and algebras have.
    :param decorations: for each name, the values that the nodes of those trees take, as in ``{"a": [1, 2]}``.
    :raises forests.UndecidedError: if rounded entries leave it open, or the colours are not known.

    >>> import hopf
    >>> jump, midpoint = 1 / (2 - 2 ** (1 / 3)), hopf.elementary_weights("implicit-midpoint")
    >>> classical_order(midpoint.scaled(jump).then(midpoint.scaled(1 - 2 * jump)).then(midpoint.scaled(jump)))
    4
    """
    series, order = _Series.of(method, colours, decorations), 0
    while series.is_exact_on(order + 1):
        order += 1
        check_limit("order", order, "order of the method")
    return order


@metered("work of the verdict")
def has_order(
    method: MethodWeights, order: int, colours: Sequence[str] | None = None, decorations: DecorationValues | None = None
) -> bool:
    """Whether the weights are 1/γ on all trees up to a size.

    :param method: a character, a :class:`Tableau` or its name.
    :param order: the most nodes.
    :param colours: as in :func:`classical_order`.
    :param decorations: as in :func:`classical_order`.

    >>> import hopf
    >>> half = hopf.elementary_weights("euler").scaled(Fraction(1, 2))
    >>> has_order(half.then(half.adjoint()), 2), has_order(half.then(half), 2)
    (True, False)
    """
    return all(map(_Series.of(method, colours, decorations).is_exact_on, range(1, whole_number("order", order, 1) + 1)))


@metered("work of the verdict")
def is_symmetric(
    method: MethodWeights, order: int, colours: Sequence[str] | None = None, decorations: DecorationValues | None = None
) -> bool:
    """Whether the modified equation has no terms of even order, up to a size.

    :param method: a character, a :class:`Tableau` or its name.
    :param order: the most nodes.
    :param colours: as in :func:`classical_order`.
    :param decorations: as in :func:`classical_order`.
    """
    series = _Series.of(method, colours, decorations)
    trees, field = series.trees(order), series.weights.log()
    defects = (Defect(field(tree), 1 / tree.density, tree) for tree in trees if tree.butcher_order % 2 == 0)
    return all_vanish(defects, "symmetry", series.near_miss)


def _butcher_product(trunk: Tree, branch: Tree) -> Tree:
    return plant(label_of(trunk), (*trunk.children, branch))


@metered("work of the verdict")
def is_symplectic(
    method: MethodWeights, order: int, colours: Sequence[str] | None = None, decorations: DecorationValues | None = None
) -> bool:
    """Whether a(u∘v) + a(v∘u) = a(u)·a(v) up to a size, where u∘v grafts v on the root of u.

    :param method: a character, a :class:`Tableau` or its name.
    :param order: the most nodes in u and v together.
    :param colours: as in :func:`classical_order`.
    :param decorations: as in :func:`classical_order`.
    """
    series = _Series.of(method, colours, decorations)
    a = series.weights.on_tree
    defects = (
        Defect(a(tree) + a(shifted) - a(trunk) * a(branch), 1 / (trunk.density * branch.density), tree)
        for tree in series.trees(order)
        for trunk, branch, shifted in _root_shifts(tree)
    )
    return all_vanish(defects, "symplecticity", series.near_miss)


def _root_shifts(tree: Tree) -> Iterator[tuple[Tree, Tree, Tree]]:
    """Each u and v with tree = u∘v, and v∘u."""
    for place, branch in enumerate(tree.children):
        count_work(_WORK_PER_SHIFT)
        trunk = plant_sorted(label_of(tree), tree.children[:place] + tree.children[place + 1 :])
        yield trunk, branch, _butcher_product(branch, trunk)


def _rootings(tree: Tree) -> dict[Tree, int] | None:
    """The trees with the same unrooted shape. Each shift of the root changes a sign; None if that makes one vanish."""
    signs, pending = {tree: 1}, [tree]
    for known in pending:  # The list grows while it is read.
        for _, _, shifted in _root_shifts(known):
            if shifted not in signs:
                signs[shifted] = -signs[known]
                pending.append(shifted)
            elif signs[shifted] == signs[known]:
                return None
    return signs


@metered("work of the verdict")
def preserves_energy(method: MethodWeights, order: int) -> bool:
    """Whether every Hamiltonian is constant along the modified equation, up to the trees of ``order`` nodes.

    H changes at the rate Σ b(t)/σ(t)·H′F(t), and H′F(t) depends only on the unrooted shape of [t], up to its sign.

    :param method: a character, a :class:`Tableau` or its name.
    :param order: the most nodes.

    >>> import hopf, math
    >>> average = hopf.Character(lambda t: Fraction(1, len(t.children) + 1) * math.prod(map(average, t.children)))
    >>> preserves_energy(average, 6), preserves_energy("gauss-2", 4), preserves_energy("gauss-2", 5)
    (True, True, False)
    """
    weights = as_weights(method)
    colours = stated_colours(weights)
    if len(colours) > 1:
        raise DomainError("the energy is tested for one vector field, and not for an additive method")
    series = _Series.of(weights, colours or (INTEGRAL.name,))
    trees, field, rates = series.trees(order), series.weights.log(), defaultdict[Tree, Any](int)
    for tree in trees:
        if signs := _rootings(plant_sorted(label_of(tree), (tree,))):
            rates[min(signs)] += Fraction(signs[min(signs)], tree.symmetry_factor) * field(tree)
    defects = (Defect(rate, shape.butcher_order / shape.density, shape) for shape, rate in rates.items())
    return all_vanish(defects, "the conservation of energy", series.near_miss)
