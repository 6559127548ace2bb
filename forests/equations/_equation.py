"""Dispersive equations, and systems of them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TypeAlias

import sympy

from forests.expressions import (
    K_SQUARED,
    Coordinates,
    Number,
    Statement,
    bounded_nesting,
    differences_text,
    statement_text,
    sympy_statement,
)
from forests.reading import read_equations
from forests.support import EquationError, ForestsError, InputError

from ._form import NormalForm
from ._laws import solved_system
from ._system import System
from ._writing import normal_form_text

_GLUED_TO_PI = r"\\pi(?=[A-Za-z])"  # Format 2 wrote \pi\operatorname{sech} as \pisech.


@dataclass(frozen=True, repr=False, eq=False)
class Equation:
    """An evolution equation or a system on a torus, with ``u = Σ u_k e^{ikx}``.

    Make one with :meth:`parse` or :meth:`from_sympy`. It prints as it was understood.

    The paper's class is ``i u_t + L u = N p(u, ū)``, with polynomials L, N and p, of which L is real. Such equations
    are equal when they say the same, however they were written.

    >>> kdv = Equation.parse("u_t + u_xxx = u*u_x")
    >>> kdv.symbol, kdv.multiplier, kdv.nonlinearity
    (k**3, -k, u**2/2)
    >>> print(Equation.parse("i ∂_t u = −Δu + μ|u|²u", μ=-2))
    i*u_t + laplacian(u) = -2*u^2*conj(u)
    """

    system: System  #: :meta private:

    def __post_init__(self) -> None:
        if not isinstance(self.system, System):
            raise InputError(f"make an equation with Equation.parse({self.system!r}), or with Equation.from_sympy")

    @staticmethod
    def parse(text: str, /, **parameters: Number) -> Equation:
        """Read an equation as it is typed or pasted. It is never evaluated, and text with two readings is refused.

        :param text: one equation, or several parted by ``;``, commas or new lines. Remarks on the domain and the
            initial data are left out, but a half-line such as ``x > 0`` names the evolution variable.
        :param parameters: a number for each named parameter. A float is read as the decimal that it prints as.
        """
        with bounded_nesting():
            return _stated(read_equations(text, parameters))

    @staticmethod
    def from_sympy(equations: sympy.Eq | Iterable[sympy.Eq], evolution: sympy.Symbol | str | None = None) -> Equation:
        """An equation from SymPy, which leaves nothing to interpret.

        :param equations: one ``sympy.Eq`` or several. The unknowns are applied functions of the same symbols, such as
            ``u(t, x)``. A function of some of the axes, such as ``V(x)``, is a given one.
        :param evolution: the symbol that the equation evolves in; the others are the axes, in their order. It may be
            left out if it is called t, unless it might be z, as in ``A(z, t)``.

        >>> t, x = sympy.symbols("t x")
        >>> u = sympy.Function("u")(t, x)
        >>> Equation.from_sympy([sympy.Eq(u.diff(t) + u.diff(x, 3), u * u.diff(x))])
        Equation.parse('u_t + u_xxx = (1/2*u^2)_x')
        """
        with bounded_nesting():
            statement, coordinates = sympy_statement(equations, evolution)
            plain = _stated(statement)
        text = differences_text(statement, [coordinates.evolution, *coordinates.axes])
        if coordinates.evolution in ("x", "y"):
            text += f", {coordinates.evolution} > 0, {', '.join(coordinates.axes)} ∈ ℝ"
        with suppress(InputError):  # The user's own letters show, if they read back as the same.
            named = Equation.parse(text)
            if named == plain and named.system.coordinates.evolution == coordinates.evolution:
                plain = named
        return Equation(replace(plain.system, coordinates=coordinates))

    @property
    def symbol(self) -> sympy.Expr:
        """L(k). With a Laplacian, ``k**2`` is k·k; mixed operators also use ``k_x``, ``k_y`` and ``k_z``."""
        if len(self.system.arrays) > 1:
            raise EquationError(f"{self} has a symbol for each of its fields: see symbols")
        return self.system.at(self.system.components[0].linear)

    @property
    def symbols(self) -> dict[str, sympy.Expr]:
        """L for each field of Duhamel's trees, by the edge kind of its propagator."""
        system = self.system
        return {system.kinds(i)[0].name: system.at(own.linear) for i, own in enumerate(system.components)}

    @property
    def unknowns(self) -> tuple[str, ...]:
        """The names of the data: each unknown, and at second order its time derivative."""
        return self.system.arrays

    @property
    def given(self) -> tuple[str, ...]:
        """The names of the functions of space, and of the wave numbers, that a run needs."""
        return (*self.system.functions, *self.system.given_symbols)

    @property
    def multiplier(self) -> sympy.Expr:
        """N(k), scaled so that its leading term is a power of −k."""
        return self.system.at(form_of(self).multiplier)

    @property
    def nonlinearity(self) -> sympy.Expr:
        """p, in the symbol ``u`` and its conjugate."""
        u = sympy.Symbol("u")
        return sympy.Add(*(c * u**n * u.conjugate() ** m for n, m, c in form_of(self).monomials))

    @property
    def dimension(self) -> int | None:
        """The dimension of the torus, or None where the equation leaves it open, as a Laplacian does."""
        return None if K_SQUARED in self.system.variables else self.system.named_axes or None

    @property
    def axes(self) -> tuple[str, ...]:
        """The coordinate on each axis of the data. Where the dimension is open, the data takes the first few.

        >>> Equation.parse("i A_z + A_xx - A_tt = |A|² A").axes, Equation.parse("i A_z + ΔA - A_tt = |A|² A").axes
        (('x', 't'), ('t', 'x', 'y'))
        """
        return self.system.coordinates.axes[: self.dimension]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Equation):
            return NotImplemented
        return (self.system.form or self.system) == (other.system.form or other.system)

    def __hash__(self) -> int:
        return self.system.fingerprint

    def __str__(self) -> str:
        return self.system.text

    def __repr__(self) -> str:
        return f"Equation.parse({str(self)!r})"


EquationLike: TypeAlias = Equation | str


def _evolves_in(statement: Statement, letter: str) -> bool:
    with suppress(ForestsError):
        if statement.order_in(letter) in (1, 2):
            return not solved_system(*statement._replace(evolution=letter).arranged()).is_antiviscous
    return False


def _system_of(statement: Statement) -> System:
    """A refusal also says if the fault may lie in the choice of the evolution variable."""
    evolution = statement.evolves_in
    try:
        return solved_system(*statement.arranged())
    except EquationError as error:
        if statement.evolution in ("x", "y", "z"):
            raise EquationError(
                f"'{evolution} > 0' makes {evolution} the evolution variable, as an axis cannot be a half-line. "
                f"With {evolution} in the place of t: {error}"
            ) from None
        for letter in statement.letters:
            if statement.evolution is None and letter != evolution and _evolves_in(statement, letter):
                raise EquationError(f"{error}. If it is to evolve in {letter}, end it with ', {letter} > 0'") from None
        raise


def _stated(statement: Statement) -> Equation:
    system = _system_of(statement)
    if system.form is not None and system.coordinates == Coordinates():
        return Equation(replace(system, text=normal_form_text(system)))
    return Equation(replace(system, text=statement_text(statement)))


def stored_text_equation(text: str) -> Equation:
    """Files of formats 1 and 2 hold an equation as text. It keeps the meaning that their releases gave it."""
    with bounded_nesting():
        statement = read_equations(re.sub(_GLUED_TO_PI, r"\\pi ", text), {}, is_stored=True)
        differences, _ = statement.arranged(is_stored=True)
        is_the_same_today = [own.terms for own in statement.arranged()[0]] == [own.terms for own in differences]
        return _stated(statement if is_the_same_today else Statement(differences, evolution="t"))


def form_of(equation: Equation) -> NormalForm:
    """L, N and p, for a construction that needs them."""
    if equation.system.form is None:
        raise EquationError(
            f"this needs the paper's class i u_t + L u = N p(u, ū), with a real polynomial L, and {equation} is "
            "outside it. Use hopf.runge_kutta, or the methods lawson-P, resonant-P, symmetric-P and etd-4"
        )
    return equation.system.form


@lru_cache(maxsize=64)
def on_a_line(equation: Equation) -> Equation:
    """One of the paper's class with ∂x² for Δ, as more phases are then products of frequencies."""
    if equation.system.form is None or K_SQUARED not in equation.system.variables:
        return equation
    system = equation.system.on_a_line()
    return Equation(replace(system, text=normal_form_text(system)))


def as_equation(value: object) -> Equation:
    if isinstance(value, str):
        return Equation.parse(value)
    if not isinstance(value, Equation):
        raise InputError(f"expected an Equation or its text, not {type(value).__name__}")
    return value
