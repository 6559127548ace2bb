"""A scheme: an equation with the coefficients of a forest formula."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import sympy

from forests import Equation, SchemeError, Tree
from forests.duhamel import scheme_trees
from forests.equations import EquationLike, as_equation, form_of
from forests.expressions import Arithmetic, by_symbols
from forests.support import Displayable, FrozenMapping, one_of
from hopf.integrators.circuits import Circuit, Lowering, NotByFFT, build_circuit, physical_text
from hopf.integrators.conservation import (
    QUANTITIES,
    SYMPLECTIC_FORM,
    ConservationViolation,
    conservation_conditions,
    conservation_violations,
    conserves,
)
from hopf.integrators.corrections import corrected_local_error
from hopf.integrators.integrals import LocalError, local_error
from hopf.integrators.tables import (
    Formula,
    Key,
    Point,
    StageFormula,
    SymmetryViolation,
    Weights,
    adjoint_formula,
    by_key,
    classical_order,
    coefficient_lines,
    completed_table,
    composed_with_adjoint,
    gather,
    read_chi,
    read_table,
    same_formulas,
    spelled_out,
    symmetry_conditions,
    symmetry_violations,
)
from hopf.series import checked_values
from hopf.waves import DuhamelField, duhamel_series

from ._derivation import Origin, lowest_fast_regularity
from ._runge_kutta import RUNGE_KUTTA

Coefficients: TypeAlias = Mapping[Any, sympy.Expr | int | Fraction]  # Keys are (a, χ, tree, splitting).
StageLike: TypeAlias = Coefficients | tuple[sympy.Expr | float | Fraction, Coefficients]


class StageTable(NamedTuple):
    """A stage is the value that χ = ``base`` reads, plus the forest formula with these coefficients."""

    base: sympy.Expr
    coefficients: Mapping[Key, sympy.Expr]


def _read_stage(stage: StageLike, equation: Equation, count: int) -> StageFormula:
    base, coefficients = stage if isinstance(stage, tuple) and len(stage) == 2 else (0, stage)
    return StageFormula(read_chi(base, 0), read_table(coefficients, equation, count))


class Scheme(Displayable):
    """The forest formula of §3.4 of the paper, for one equation, given by its coefficients b:

    u⁺ = e^{iτL} (u + Σ C_T · b(τ, z) · ∏ e^{iτ a_e F_low(e)} · Υ_χ(T)/S(T)).

    A key is ``(a, χ, tree, splitting)``. ``a`` has a node for each of ``tree.integral_edges``, and ``χ`` has 0 (for u),
    1 (for u⁺) or ½ (their mean) for each of ``tree.leaves``. The splitting is a term of :func:`splittings`, or the
    edges to cut. b is SymPy in ``hopf.tau`` and ``hopf.z[e]``, which is iτ·F_dom at integral edge e. It includes the
    factors ∓i, so that C_T is the product of the multipliers N. It may also hold the frequencies ``k1``, ``k2``, … of
    the leaves.

    ``stages`` are further tables. Stage i is u plus the sum of its table, and a leaf with χ = ``Stage(i)`` reads it. A
    pair ``(base, table)`` starts from the value that χ = base reads, in place of u.

    >>> import forests, hopf
    >>> tree = forests.Tree.parse("t2(t1*(k1) t1(k2) t1(k3))")
    >>> scheme = Scheme(forests.nls(), {(0, (0, 0, 0), tree, ()): -sympy.I * hopf.tau * hopf.phi1(hopf.z[0])})
    >>> print(scheme.physical_form())
    u⁺ = e^{iτΔ} u - iτ e^{iτΔ} [u² conj(φ₁(2iτΔ) u)]
    >>> scheme.classical_order(), scheme.is_symmetric(), scheme.composed_with_adjoint().is_symmetric()
    (1, False, True)
    """

    formula: Formula  #: :meta private:
    origin: Origin | None  #: :meta private:

    def __init__(
        self, equation: EquationLike, coefficients: Coefficients, name: str = "custom", stages: Sequence[StageLike] = ()
    ) -> None:
        equation = as_equation(equation)
        if not isinstance(stages, Sequence):
            raise SchemeError(f"stages is a list of tables, not {type(stages).__name__}")
        own_stages = tuple(_read_stage(stage, equation, len(stages)) for stage in stages)
        self.formula = Formula(equation, read_table(coefficients, equation, len(stages)), own_stages)
        self._name = str(name)
        self.origin = None
        self._circuits: dict[Lowering, Circuit] = {}

    @property
    def equation(self) -> Equation:
        """The equation that the scheme solves."""
        return self.formula.equation

    @property
    def name(self) -> str:
        """A label, such as ``midpoint-2``. It plays no part in equality."""
        return self._name

    @property
    def trees(self) -> tuple[Tree, ...]:
        """The trees with a nonzero coefficient, each starting with its integral edge."""
        return tuple(dict.fromkeys(row.tree for row, _ in self.formula.entries))

    @cached_property
    def coefficients(self) -> Mapping[Key, sympy.Expr]:
        """Every nonzero b of the step, with χ in {0, 1} as in the paper, or a :class:`Stage`."""
        return by_key(gather(spelled_out(self.formula.table.items())))

    @cached_property
    def compact_coefficients(self) -> Mapping[Key, sympy.Expr]:
        """The same table, with χ = ½ where a leaf takes the mean of both ends. It is far shorter."""
        return by_key(self.formula.table)

    @cached_property
    def stages(self) -> tuple[StageTable, ...]:
        """The table of each stage. The paper's schemes have none."""
        return tuple(StageTable(stage.base, by_key(stage.table)) for stage in self.formula.stages)

    @property
    def is_explicit(self) -> bool:
        """Whether a step has no equation to solve."""
        return self.formula.is_explicit

    @cached_property
    def local_error(self) -> Mapping[Tree, LocalError]:
        """The local error on each tree of the order that the scheme was derived for."""
        if self.origin is None:
            raise SchemeError("the local error is known only for a derived scheme; see classical_order()")
        if self.equation.system.form is None:
            raise SchemeError(
                f"derivatives in the local error are counted in the paper's class, not for {self.equation}"
            )
        order, regularity, iteration = self.origin
        trees = scheme_trees(self.equation, order)
        if iteration == RUNGE_KUTTA:
            return FrozenMapping(
                {tree: corrected_local_error(tree, self.equation, order, regularity) for tree in trees}
            )
        return FrozenMapping({tree: local_error(tree, self.equation, order, regularity, iteration) for tree in trees})

    @property
    def regularity(self) -> int | None:
        """How many derivatives the local error needs. None for a typed table, and outside the paper's class."""
        if self.origin is None or self.equation.system.form is None:
            return None
        of_dropped_trees = (self.origin.order + 1) * form_of(self.equation).derivative_loss
        return max([of_dropped_trees, *(n for error in self.local_error.values() for n in error.growth.values())])

    def classical_order(self) -> float:
        """The order on smooth data, from the Taylor series of the table and of Π on each tree.

        It is an integer, or infinity if the equation has no terms but its linear flow. For a scheme from
        :func:`runge_kutta`, the comparison starts above the order of its tableau, which such a scheme always has.
        """
        is_runge_kutta = self.origin is not None and self.origin.iteration == RUNGE_KUTTA
        return classical_order(self.formula, at_least=self.origin.order if self.origin and is_runge_kutta else 0)

    def modified_equation(self) -> DuhamelField:
        """The field g, in ``hopf.tau``, for which a step is the flow of ∂_t u = iLu + g(u). It has ``resonant_steps``.

        >>> import forests, hopf
        >>> hopf.named_scheme("lawson-1", forests.nls()).modified_equation().coefficient(u=(1, 3), conj=(2,))
        -4*tau/(-1 + exp(-2*I*tau))
        """
        return duhamel_series(self).modified_equation()

    @cached_property
    def _weights(self) -> Weights:
        return Weights(self.formula)

    def weight(self, tree: Tree, vectors: Mapping[str, Any], dimension: int, step: Any, arithmetic: Arithmetic) -> Any:
        """That of a tree in a step, without the couplings, where each leaf has a name of its own.

        :meta private:
        """
        if dimension > 1 and self.formula.needs_a_line:
            raise SchemeError(f"{self.name} multiplies frequencies as numbers, so it needs one dimension")
        return self._weights(tree, Point(vectors, dimension, step, arithmetic))

    def check_modes(self, frequencies: Iterable[Sequence[Any]]) -> None:
        """:meta private:"""
        if self.formula.mean_drift is not None and not all(map(any, frequencies)):
            raise SchemeError(f"{self.name} is for data of mean zero; a run moves the mean into the linear flow")

    def adjoint(self) -> Scheme:
        """The scheme Φ(−τ)⁻¹."""
        return scheme_of(adjoint_formula(self.formula), f"adjoint of {self.name}", self.origin)

    def is_symmetric(self) -> bool:
        """Whether the conditions of §4.2 of the paper hold, decided exactly.

        They are sufficient, not necessary: different tables can give one method, and only some of them may pass.
        """
        return next(symmetry_violations(self.formula), None) is None

    def symmetry_violations(self) -> list[SymmetryViolation]:
        """The pairs of coefficients that break the conditions for symmetry."""
        return list(symmetry_violations(self.formula))

    def symmetry_conditions(self) -> list[sympy.Eq]:
        """For a table with unknown constants or functions, the equations that make it symmetric."""
        return list(dict.fromkeys(eq for found in self.symmetry_violations() for eq in symmetry_conditions(found)))

    def is_symplectic(self) -> bool:
        """Whether a step keeps the symplectic form of the equation, for every τ and without aliasing.

        That is Σ du_k ∧ dū_k for equations like NLS, and Σ du_k ∧ du_{−k}/k for those like KdV. The answer is exact.

        :raises forests.UndecidedError: if the coefficients neither prove nor refute it.

        >>> import forests, hopf
        >>> hopf.derive(forests.kdv()).is_symplectic(), hopf.derive(forests.nls()).is_symplectic()
        (True, False)
        """
        return conserves(self.formula, SYMPLECTIC_FORM)

    def symplecticity_violations(self) -> list[ConservationViolation]:
        """Fourier modes at which a step changes the symplectic form: one set for each kind of term."""
        return conservation_violations(self.formula, SYMPLECTIC_FORM)

    def symplecticity_conditions(self) -> list[sympy.Eq]:
        """For a table with unknown constants or functions, the equations that make it symplectic."""
        return conservation_conditions(self.formula, SYMPLECTIC_FORM)

    def conserves(self, quantity: str) -> bool:
        """Whether a step keeps the ``"mass"`` or the ``"momentum"``, in the sense of :meth:`is_symplectic`.

        For equations like KdV these are ∫u and ∫u².

        :param quantity: ``"mass"`` or ``"momentum"``.
        """
        return conserves(self.formula, one_of("quantity", quantity, QUANTITIES))

    def conservation_violations(self, quantity: str) -> list[ConservationViolation]:
        """Fourier modes at which a step changes the quantity: one set for each kind of term.

        :param quantity: ``"mass"`` or ``"momentum"``.
        """
        return conservation_violations(self.formula, one_of("quantity", quantity, QUANTITIES))

    def conservation_conditions(self, quantity: str) -> list[sympy.Eq]:
        """For a table with unknown constants or functions, the equations that make it keep the quantity.

        :param quantity: ``"mass"`` or ``"momentum"``.
        """
        return conservation_conditions(self.formula, one_of("quantity", quantity, QUANTITIES))

    def subs(self, values: Mapping[sympy.Basic | str, sympy.Basic | int | Fraction]) -> Scheme:
        """The scheme with values for its unknowns.

        :param values: by their symbols or names.
        """
        if not isinstance(values, Mapping):
            raise SchemeError(f"subs takes a mapping from unknowns to their values, not {type(values).__name__}")

        checked = checked_values(values)

        def substituted(coefficients: Mapping[Key, sympy.Expr]) -> Coefficients:
            return {key: b.subs(by_symbols(checked, b)) for key, b in coefficients.items()}

        stages = [(stage.base, substituted(stage.coefficients)) for stage in self.stages]
        scheme = Scheme(self.equation, substituted(self.compact_coefficients), self.name, stages)
        return scheme_of(replace(scheme.formula, rounding=self.formula.rounding), self.name)

    def completed(self) -> Scheme:
        """The symmetric scheme that has these coefficients, and their adjoints where the partner is absent."""
        whole = replace(self.formula, table=completed_table(self.formula.table, self.equation))
        if self.stages:
            raise SchemeError("only a table without stages is completed; see symmetry_violations()")
        if violation := next(symmetry_violations(whole), None):
            key, partner, expected, found = violation
            raise SchemeError(f"{key} needs {expected} at {partner}, but the table has {found} there")
        return scheme_of(whole, f"completed {self.name}")

    def composed_with_adjoint(self) -> Scheme:
        """Half a step of this explicit scheme, then half a step of its adjoint: a symmetric scheme."""
        if not self.is_explicit:
            raise SchemeError(
                "only an explicit scheme composes with its adjoint into one forest formula; for an implicit one, "
                "alternate two steppers.Stepper objects of step τ/2"
            )
        return scheme_of(composed_with_adjoint(self.formula), f"symmetrised {self.name}")

    def physical_form(self) -> str:
        """The step from u to u⁺ in physical space.

        φ̃ with index q + 1 is ``phi_moment(q, ·)``, ``divided_exp`` is a divided difference of exp, and ``kernel(A)``
        projects on the modes that A sends to zero.
        """
        lines = physical_text(self.equation, self.circuit(Lowering()))
        note = ["for data of mean zero; a mean goes into the linear flow"] if self.formula.mean_drift else []
        return "\n".join(lines + note)

    def circuit(self, lowering: Lowering) -> Circuit:
        """:meta private:"""
        formula = self.formula
        # Options that make no difference to this formula are dropped, so that its circuit is built once.
        lowering = Lowering(
            lowering.has_band and bool(formula.stages), lowering.keeps_digits and formula.needs_dealiasing
        )
        if lowering not in self._circuits:
            try:
                self._circuits[lowering] = build_circuit(formula, lowering)
            except NotByFFT as error:
                advice = f"{self._advice()}backend='direct' sums it on a small grid"
                raise NotByFFT(f"FFTs cannot compute {self.name}: {error}. {advice}") from None
        return self._circuits[lowering]

    def _advice(self) -> str:
        if self.origin is None or self.origin.iteration == RUNGE_KUTTA:
            return ""
        return (
            f"The lowest regularity that works is {lowest_fast_regularity(self.equation, self.origin)}. "
            f"hopf.runge_kutta goes lower by FFTs, as in the method resonant-{self.origin.order}; "
        )

    def __eq__(self, other: object) -> bool:
        return same_formulas(self.formula, other.formula) if isinstance(other, Scheme) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.equation)

    def __reduce__(self) -> tuple[Any, ...]:
        return scheme_of, (self.formula, self.name, self.origin)

    def __str__(self) -> str:
        return "\n".join([f"{self.name} for {self.equation}", *coefficient_lines(self.formula)])

    def __repr__(self) -> str:
        stages = f", and {len(self.stages)} stages" if self.stages else ""
        rows = len(self.formula.table)
        return f"<Scheme {self.name} for {self.equation}: {rows} rows on {len(self.trees)} trees{stages}>"


def scheme_of(formula: Formula, name: str, origin: Origin | None = None) -> Scheme:
    """A scheme from a formula that is known to be valid."""
    scheme = Scheme(formula.equation, {}, name)
    scheme.formula, scheme.origin = formula, origin
    return scheme
