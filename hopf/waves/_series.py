"""Series Σ a(T)·Υ(T)/S(T) on an equation's trees. Inside, a(T) leaves out the multipliers N, which all series share."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from typing import Any

import sympy

from forests import DomainError, Equation, InputError, LimitError, Tree
from forests.duhamel import TAU, check_duhamel_tree, multiplier_symbol, symbol_value
from forests.equations import as_equation
from forests.expressions import AXES, EXACT, vanishes
from forests.support import abridged, check_limit, count_work, metered
from forests.trees import TreeLike, as_tree, integral_labels, label_of
from hopf.general import pickled_with_lambdas
from hopf.series import expanded

from ._branches import Branch, conjugate, cuts, phase
from ._flows import Flow, value_at
from ._modes import as_real, as_vector, dimension_of
from ._monomials import Monomial, branches_of
from ._poles import poles_in_the_step
from ._tidying import as_one_fraction, is_a_rational_function, multiplied_out

OnBranch = Callable[[Branch], sympy.Expr]
_WORK_PER_VALUE = 60
_DEEPEST_NESTING = 100  # Each series that is made from another adds a few calls to Python's stack.


class _OnTrees:
    """``on_branch`` gets the trees whose root is an integral and no conjugate. ``recipe`` makes the series again."""

    _ON_A_LEAF: sympy.Expr

    def __init__(self, equation: Equation, on_branch: OnBranch, name: str, recipe: tuple[Any, ...]) -> None:
        self._equation, self._name, self._recipe = equation, abridged(name), recipe
        self._nesting: int = 1 + max((part._nesting for part in recipe if isinstance(part, _OnTrees)), default=0)
        if self._nesting > _DEEPEST_NESTING:
            raise LimitError(f"a series is made by at most {_DEEPEST_NESTING} nested operations")

        @lru_cache(maxsize=2**16)
        def counted(branch: Branch) -> sympy.Expr:
            with metered("work on the coefficient"):
                count_work(_WORK_PER_VALUE)
                return on_branch(branch)

        self._on_branch = counted

    @property
    def equation(self) -> Equation:
        """The one whose trees it is on."""
        return self._equation

    def on_branch(self, branch: Branch) -> sympy.Expr:
        """:meta private:"""
        if branch.is_leaf:
            return self._ON_A_LEAF
        return conjugate(self._on_branch(branch.conjugated)) if branch.slot.conjugate else self._on_branch(branch)

    def _tidied(self, value: sympy.Expr) -> sympy.Expr:
        return as_one_fraction(value) if value.free_symbols - {TAU} and is_a_rational_function(value) else value

    @metered("work on the coefficient")
    def __call__(self, tree: TreeLike, frequencies: Mapping[str, Any] | None = None) -> sympy.Expr:
        """a(T), which like Π holds the factor −iN(k) of each integral.

        :param tree: one of Duhamel's formula.
        :param frequencies: values or vectors for the names in the tree. A name without one stays a symbol, and a phase
            is then resonant only if it vanishes identically. So give resonant values here, and not later.
        """
        tree, equation = as_tree(tree), self._equation
        check_duhamel_tree(tree, equation)
        check_limit("exponent", tree.butcher_order, "integrals in the tree")
        vectors, dimension = _vectors(tree, equation, {} if frequencies is None else frequencies)
        multipliers = (
            symbol_value(multiplier_symbol(label, equation), label.signed_frequency, vectors, dimension, EXACT)
            for label in integral_labels(tree)
        )
        return self._tidied(
            sympy.Mul(self.on_branch(Branch.of(tree, equation.system, vectors, dimension)), *multipliers)
        )

    @metered("work on the coefficient")
    def coefficient(self, field: str | None = None, /, **modes: Any) -> sympy.Expr:
        """That of a monomial in Fourier coefficients, in the mode that Kirchhoff's law gives.

        :param field: in a system, the one whose series it is. A wave ``u`` has the fields ``up`` and ``um``.
        :param modes: the frequencies of the factors, as ``u=(1, 3), conj=(2,)`` for u₁u₃ū₂. In a system they go by
            ``NAME`` and ``conj_NAME``. A frequency is an integer, a symbol, or a tuple of these.
        """
        terms = branches_of(self._equation, Monomial.of(self._equation, field, modes))
        return self._tidied(sympy.Add(*(weight * self.on_branch(branch) for branch, weight in terms)))

    def __reduce__(self) -> tuple[Any, ...]:
        return pickled_with_lambdas(*self._recipe)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._name}, for {self._equation}>"


def _vectors(tree: Tree, equation: Equation, given: Mapping[str, Any]) -> tuple[dict[str, Any], int]:
    if not isinstance(given, Mapping):
        raise InputError(f"frequencies map the names in the tree to their values, unlike {abridged(repr(given))}")
    names = {name for top in tree.subtrees for name, _ in label_of(top).signed_frequency}
    if absent := set(given) - names:
        raise InputError(f"{abridged(tree)} has no frequency {min(map(str, absent))}")
    vectors = {name: as_vector(value) for name, value in given.items()}
    dimension = dimension_of(equation, list(vectors.values())) if vectors else max(1, equation.system.named_axes)
    if "" in names and dimension > 1:
        raise DomainError("a number in a tree is no vector; name the frequencies, and give their values")
    for name in names - set(vectors):
        axes = [f"{name}{axis.name[1:]}" for axis in AXES[:dimension]] if dimension > 1 else [name]
        vectors[name] = tuple(map(sympy.Symbol, axes)) if name else (1,)
    return vectors, dimension


class DuhamelSeries(_OnTrees):
    """The map u ↦ e^{iτL}(u + series), where τ is its ``duration``. Get one from :func:`duhamel_series`.

    Call it on a tree, or ask for a :meth:`coefficient`.
    """

    _ON_A_LEAF = sympy.S.One

    def __init__(
        self, equation: Equation, on_branch: OnBranch, name: str, recipe: tuple[Any, ...], duration: sympy.Expr
    ) -> None:
        super().__init__(equation, on_branch, name, recipe)
        self._duration = duration

    @property
    def duration(self) -> sympy.Expr:
        """The time of its linear flow."""
        return self._duration

    def _tidied(self, value: sympy.Expr) -> sympy.Expr:
        return super()._tidied(value) if value.free_symbols - self._duration.free_symbols - {TAU} else expanded(value)

    def _followed_by(self, second: OnBranch, branch: Branch, leaves_out_the_whole: bool = False) -> sympy.Expr:
        """Σ e^{iτΦ(trunk)}·second(trunk)·self(pruned) over Δ_BCK."""
        turn, system = sympy.I * self._duration, self._equation.system
        terms = []
        for trunk, pruned in cuts(branch):
            if pruned or not leaves_out_the_whole:
                turned = sympy.exp(turn * phase(system, trunk))
                terms += multiplied_out(turned, second(trunk), *map(self.on_branch, pruned))
        return sympy.Add(*terms)

    def then(self, second: DuhamelSeries) -> DuhamelSeries:
        """This map, and then another.

        :param second: a series for the same equation.
        """
        if not isinstance(second, DuhamelSeries) or second.equation != self._equation:
            raise InputError(f"a series is followed by another for {self._equation}, not by {abridged(repr(second))}")
        # Composition is associative. Regrouping keeps the nesting of n steps near log n, however they were joined.
        if self._nesting > second._nesting and self._recipe[0] is DuhamelSeries._composed:
            _, start, end = self._recipe
            if (rest := end.then(second))._nesting < self._nesting:
                return start._composed(rest)
        if second._nesting > self._nesting and second._recipe[0] is DuhamelSeries._composed:
            _, start, end = second._recipe
            if (rest := self.then(start))._nesting < second._nesting:
                return rest._composed(end)
        return self._composed(second)

    def _composed(self, second: DuhamelSeries) -> DuhamelSeries:
        on_branch, name = partial(self._followed_by, second.on_branch), f"{self._name}, then {second._name}"
        recipe = (DuhamelSeries._composed, self, second)
        return DuhamelSeries(self._equation, on_branch, name, recipe, self._duration + second.duration)

    def inverse(self) -> DuhamelSeries:
        """The map that undoes this one."""

        def on_branch(branch: Branch) -> sympy.Expr:
            back = sympy.exp(-sympy.I * self._duration * phase(self._equation.system, branch))
            others = self._followed_by(inverse.on_branch, branch, leaves_out_the_whole=True)
            return sympy.Add(*multiplied_out(-back, others))

        name, recipe = f"the inverse of {self._name}", (DuhamelSeries.inverse, self)
        inverse = DuhamelSeries(self._equation, on_branch, name, recipe, -self._duration)
        return inverse

    def modified_equation(self) -> DuhamelField:
        """The field g for which this map is the flow of ∂_t u = iLu + g(u) over its duration.

        It is an expansion in the size of the data, at a fixed step.
        """
        step, system = self._duration, self._equation.system
        if step == 0:
            raise DomainError("a map that takes no time is no flow")

        def on_branch(branch: Branch) -> sympy.Expr:
            own = phase(system, branch)
            of_one = (sympy.exp(sympy.I * step * own) - 1) / (sympy.I * own) if own != 0 else step
            if step.is_number and vanishes(of_one):
                raise DomainError(
                    f"the step {step} is resonant for the phase {own}, where there is no modified equation"
                )
            return (self.on_branch(branch) - value_at(flow.response(branch, sympy.S.Zero), step)) / of_one

        name, recipe = f"the modified equation of {self._name}", (DuhamelSeries.modified_equation, self)
        field = DuhamelField(self._equation, on_branch, name, recipe)
        flow = Flow(system, field.on_branch)
        return field


class DuhamelField(_OnTrees):
    """The g in ∂_t u = iLu + g(u), as a series. Call it on a tree, or ask for a :meth:`coefficient`."""

    _ON_A_LEAF = sympy.S.Zero

    def flow(self, time: Any = TAU) -> DuhamelSeries:
        """The solution of that equation.

        :param time: a number or a SymPy expression; by default ``hopf.tau``.
        """
        flow, time = Flow(self._equation.system, self.on_branch), as_real("a time", time)
        name, recipe = f"the flow of {self._name} over {time}", (DuhamelField.flow, self, time)
        return DuhamelSeries(self._equation, lambda branch: value_at(flow.waves(branch), time), name, recipe, time)

    @metered("work on the resonant steps")
    def resonant_steps(self, largest: Any, field: str | None = None, /, **modes: Any) -> list[sympy.Expr]:
        """The steps at which a coefficient of a modified equation has a pole.

        They lie where τΦ is a multiple of 2π, for the phase Φ of a connected part of a tree. Those that cancel are left
        out, by a test in many digits.

        :param largest: the list goes up to this step.
        :param field: as for :meth:`coefficient`.
        :param modes: likewise, with numbers for frequencies.
        """
        value, largest = self.coefficient(field, **modes), as_real("the largest step", largest)
        if value.free_symbols - {TAU} or not largest.is_number:
            raise DomainError("resonant steps are listed for frequencies that are numbers, up to a number")
        return poles_in_the_step(value, largest)


def equation_field(equation: Equation) -> DuhamelField:
    def on_branch(branch: Branch) -> sympy.Expr:
        return -sympy.I if branch.integrals == 1 else sympy.S.Zero

    return DuhamelField(equation, on_branch, "the equation", (equation_field, equation))


def duhamel_series(equation_or_scheme: Any, step: Any = TAU) -> DuhamelSeries:
    """The exact flow of an equation, or one step of a scheme, as a series on Duhamel's trees.

    :param equation_or_scheme: an equation, its text, or a :class:`Scheme`, implicit or with stages.
    :param step: a number or a SymPy expression; by default ``hopf.tau``.

    >>> flow = duhamel_series("i u_t + u_xx = |u|^2 u")
    >>> flow.coefficient(u=(1, 3), conj=(2,)), flow.coefficient(u=(1, 2), conj=(2,))
    (-1 + exp(-2*I*tau), -2*I*tau)
    """
    if not hasattr(equation_or_scheme, "weight"):
        return equation_field(as_equation(equation_or_scheme)).flow(step)
    scheme, step = equation_or_scheme, as_real("a time", step)

    def on_branch(branch: Branch) -> sympy.Expr:
        tree, vectors = branch.as_tree(scheme.equation.system)
        scheme.check_modes(vectors.values())
        return scheme.weight(tree, vectors, len(branch.frequency), step, EXACT)

    return DuhamelSeries(
        scheme.equation, on_branch, f"a step {step} of {scheme.name}", (duhamel_series, scheme, step), step
    )
