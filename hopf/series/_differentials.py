"""Elementary differentials of a SymPy vector field, and B-series written out with them."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import product
from typing import Any, TypeAlias

import sympy

from forests import DomainError, InputError, Tree
from forests.duhamel import TAU
from forests.labels import INTEGRAL, colour_among, colour_label, colour_name, has_colour
from forests.support import abridged, count_work, metered, warn, whole_number
from forests.trees import TreeLike, as_tree, classical_trees, label_of, require_classical, tree_recursion
from hopf.algebras import is_on_trees
from hopf.general import LinearForm

from ._properties import stated_colours

VectorField: TypeAlias = sympy.Expr | Sequence[sympy.Expr] | sympy.MatrixBase
Variables: TypeAlias = sympy.Symbol | Sequence[sympy.Symbol] | sympy.MatrixBase
_WORK_PER_DIRECTION = 100
_WORK_PER_OPERATION = 50


def _column(what: str, values: Any) -> sympy.ImmutableMatrix:
    entries = list(values) if isinstance(values, list | tuple | sympy.MatrixBase) else [values]
    try:
        read = [sympy.sympify(entry, strict=True) for entry in entries]
        if not all(isinstance(entry, sympy.Expr | sympy.Tuple) for entry in read):
            raise TypeError
        return sympy.ImmutableMatrix(read)
    except (sympy.SympifyError, TypeError, ValueError):
        raise InputError(f"{what} must be SymPy expressions, not {abridged(repr(values))}") from None


class _Differentials:
    """F([t₁ … t_m]) = f^(m)(F(t₁), …, F(t_m)), where f is the field of the root's colour."""

    def __init__(self, field: VectorField | Mapping[str, VectorField], variables: Variables) -> None:
        self.variables = _column("the variables", variables)
        by_colour = field if isinstance(field, Mapping) else {INTEGRAL.name: field}
        self.fields = {
            colour_name(colour_label(colour)): _column("the vector field", part) for colour, part in by_colour.items()
        }
        if len(set(self.variables)) < len(self.variables) or not all(y.is_Symbol for y in self.variables):
            raise InputError(f"the variables must be different symbols, not {list(self.variables)}")
        if any(own.shape != self.variables.shape for own in self.fields.values()):
            raise InputError(f"the vector field needs one component for each of the {len(self.variables)} variables")
        self._derivative = lru_cache(maxsize=None)(self._differentiated)
        self.of_tree = tree_recursion(self._step)

    def _differentiated(self, colour: str, directions: tuple[int, ...]) -> sympy.ImmutableMatrix:
        if not directions:
            return self.fields[colour]
        lower = self._derivative(colour, directions[:-1])
        count_work(_WORK_PER_OPERATION * sum(1 for entry in lower for _ in sympy.preorder_traversal(entry)))
        return lower.diff(self.variables[directions[-1]])

    def _step(self, tree: Tree, above: list[sympy.ImmutableMatrix]) -> sympy.ImmutableMatrix:
        require_classical(tree, "an elementary differential")
        if (colour := colour_among(label_of(tree), self.fields)) is None:
            raise DomainError(f"there is no vector field for the colour {colour_name(label_of(tree))}")
        count_work(_WORK_PER_DIRECTION * len(self.variables) ** len(above))
        total = 0 * self.variables
        for directions in product(range(len(self.variables)), repeat=len(above)):
            derivative = self._derivative(colour, tuple(sorted(directions)))
            total += derivative * sympy.Mul(*(vector[i] for vector, i in zip(above, directions)))
        return total


@metered("work on the elementary differential")
def elementary_differential(
    tree: TreeLike, field: VectorField | Mapping[str, VectorField], variables: Variables
) -> sympy.ImmutableMatrix:
    """F(tree) for y′ = field(y), as a column. For an additive method, map each colour to its part of the field.

    :param tree: a tree, a graph or its text.
    :param field: the components of the vector field, in SymPy.
    :param variables: the symbols that they are in.

    >>> y = sympy.Symbol("y")
    >>> elementary_differential("[[][]]", y**2, y)
    Matrix([[2*y**4]])
    """
    return _Differentials(field, variables).of_tree(as_tree(tree))


@metered("work on the B-series")
def b_series(
    form: LinearForm, field: VectorField | Mapping[str, VectorField], variables: Variables, order: int
) -> sympy.ImmutableMatrix:
    """form(𝟏)·y + Σ τ^|t|·form(t)·F(t)/σ(t) over the trees of up to ``order`` nodes, as a column in ``hopf.tau``.

    For a method's weights it is the step. For a modified equation or a modifying integrator it is τ times the field.

    :param form: a character, or a modified equation.
    :param field: the components of the vector field, in SymPy.
    :param variables: the symbols that they are in.

    >>> import hopf
    >>> y = sympy.Symbol("y")
    >>> (b_series(hopf.modified_equation("euler"), y**2, y, 3) / hopf.tau).expand()
    Matrix([[3*tau**2*y**4/2 - tau*y**3 + y**2]])
    """
    if not is_on_trees(form):
        raise InputError(
            f"b_series takes a form on trees, such as elementary_weights(tableau), not {type(form).__name__}"
        )
    differentials = _Differentials(field, variables)
    if any(own.has(TAU) for own in (differentials.variables, *differentials.fields.values())):
        raise InputError("the symbol tau is the step, so give that of the vector field another name")
    for colour in stated_colours(form):
        if not any(has_colour(colour_label(part), colour) for part in differentials.fields):
            warn(f"the method has the colour {colour}, and the vector field has no such part, so that counts as zero")
    terms = [form(1) * differentials.variables]
    for tree in classical_trees(whole_number("order", order, 1), tuple(differentials.fields)):
        if (weight := form(tree)) != 0:
            count_work(_WORK_PER_DIRECTION * len(differentials.variables))
            terms.append(TAU**tree.butcher_order * sympy.S(weight) / tree.symmetry_factor * differentials.of_tree(tree))
    return sympy.ImmutableMatrix([sympy.Add(*parts) for parts in zip(*terms)])
