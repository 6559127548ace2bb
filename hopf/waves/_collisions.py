"""The term of the second moment with two integrals, as the collision term of the wave kinetic equation.

Pairs among the factors of one integral are loops. They leave a term of lower degree, whose kernel K holds their
variances. For each such term the other pairs join the two integrals or the data ū_k, in one of three ways:

- With one integral on each side, they give |K|²·∏ n.
- With both on one side, the inner one stands on a factor j of the outer. If ū_k pairs with a factor of the inner one,
  they give K·K_j·n_k·∏ n, without n_j.
- If ū_k pairs with a factor of the outer one, the other factors are a rate of growth of u_k, and the inner integral
  changes the mean of that rate.

In a Hamiltonian equation the third way only shifts the frequency, and so does a term with a single factor left.
"""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import count, islice
from typing import Any, NamedTuple

import sympy

from forests import DomainError, InputError, duhamel_trees
from forests.duhamel import data_leaves, real_fields
from forests.equations import EquationLike, as_equation
from forests.expressions import AXES, DIGITS, evaluated, vanishes
from forests.labels import Frequency
from forests.support import metered, warn, whole_number
from hopf.series import expanded, expanded_size

from ._branches import conjugate
from ._modes import dimension_of
from ._vertices import Mode, Shape, Vertex

_ROOT = Mode(False, Frequency([("k", 1)]))
_MOST_TERMS_TO_EXPAND = 100
_WEIGHTS = {
    "w": ("|∫₀ᵗ e^(isΦ) ds|²", r"\left|\int_0^t e^{{is\left({phase}\right)}}\,ds\right|^2"),
    "v": ("2∫₀ᵗ (t − s) sin(sΦ) ds", r"2\int_0^t (t - s)\sin\left(s\left({phase}\right)\right)\,ds"),
}


class _Sum(NamedTuple):
    summand: sympy.Expr
    constraint: sympy.Expr
    phase: sympy.Expr


class CollisionTerm(_Sum):
    """Σ w·summand over k = ``constraint``, where w = ``|∫₀ᵗ e^{isΦ} ds|²`` and Φ is the ``phase``.

    The sum runs over each numbered frequency k1, k2, … that stands in it, or whose variance n1, n2, … does. The whole
    term is this sum plus those in ``further``.
    """

    #: The sums to add to this one. A term of degree 4 or more has some, and so has one that gains or loses.
    further: tuple[CollisionTerm, ...] = ()
    #: ``"w"``, or in a further sum ``"v"``, which stands for the weight v = 2(tΦ − sin tΦ)/Φ² in place of w.
    weight: str = "w"

    def _replace(self, **changes: Any) -> CollisionTerm:
        changed = CollisionTerm(*_Sum(*self)._replace(**changes))
        changed.further, changed.weight = self.further, self.weight
        return changed

    def __eq__(self, other: object) -> bool:
        is_alike = (self.further, self.weight) == (getattr(other, "further", ()), getattr(other, "weight", "w"))
        return is_alike and tuple(self) == (tuple(other) if isinstance(other, tuple) else other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = _Sum.__hash__

    def __repr__(self) -> str:
        weight = f"{self.weight} = {_WEIGHTS[self.weight][0]} and Φ = {self.phase}"
        first = f"Σ {self.weight}·({self.summand}) over k = {self.constraint}, with {weight}"
        return "\n+ ".join([first, *map(repr, self.further)])

    def _repr_latex_(self) -> str:
        def latex(term: CollisionTerm) -> str:
            summand, constraint, phase = map(sympy.latex, term)
            return rf"\sum_{{k = {constraint}}} {_WEIGHTS[term.weight][1].format(phase=phase)} \left({summand}\right)"

        return f"${' + '.join(map(latex, (self, *self.further)))}$"


class _Collision(NamedTuple):
    """The modes that meet in the outer integral, and the number of frequencies that the sum runs over."""

    modes: tuple[Mode, ...]
    frequencies: int


class _Pairing(NamedTuple):
    """With K = outer·inner it adds Re K·w·∏ n, and with both integrals on one side also −Im K·v·∏ n."""

    collision: _Collision
    outer: sympy.Expr
    inner: sympy.Expr
    paired: Sequence[Frequency]
    is_on_one_side: bool = True


def _new_frequencies() -> Iterator[Frequency]:
    return (Frequency([(f"k{number}", 1)]) for number in count(1))


def _general_modes(shape: Shape, frequencies: Iterator[Frequency]) -> list[Mode]:
    return [Mode(place < shape.conjugates, next(frequencies)) for place in range(sum(shape))]


def _without(modes: Sequence[Mode], place: int) -> list[Mode]:
    return [*modes[:place], *modes[place + 1 :]]


def _frequencies(modes: Sequence[Mode]) -> list[Frequency]:
    return [mode.frequency for mode in modes]


def _inner_kernel(vertex: Vertex, made: Mode, factors: Sequence[Mode], loops: Sequence[Frequency]) -> sympy.Expr:
    """The kernel of the inner integral, which makes a mode from the conjugates of these factors."""
    if made.is_conjugate:
        return conjugate(vertex.kernel(factors, loops))
    return vertex.kernel([factor.conjugated for factor in factors], loops)


def _exchanges(vertex: Vertex, shape: Shape, loops: int) -> Iterator[_Pairing]:
    """The pairings in which ū_k is not paired with a factor of the outer integral."""
    frequencies = _new_frequencies()
    modes = [_ROOT] if shape == Shape(0, 1) else _general_modes(shape, frequencies)
    first, second = (list(islice(frequencies, loops)) for _ in range(2))
    collision = _Collision(tuple(modes), len(modes) - modes.count(_ROOT) + 2 * loops)
    outer = vertex.kernel(modes, first) / shape.symmetry_factor
    other_side = conjugate(vertex.kernel(modes, second))
    yield _Pairing(collision, outer, other_side, [*_frequencies(modes), *first, *second], is_on_one_side=False)
    data = Mode(True, Frequency.total(mode.signed for mode in modes))
    for place, mode in enumerate(modes):
        others = _without(modes, place)
        inner = _inner_kernel(vertex, mode, [data, *others], second)
        yield _Pairing(collision, outer, inner, [*_frequencies([_ROOT, *others]), *first, *second])


def _changes_of_growth(vertex: Vertex, shape: Shape, loops: int) -> Iterator[_Pairing]:
    """The pairings of ū_k with a factor of the outer integral. The factors beside u_k have the total frequency 0."""
    rest, frequencies = shape._replace(plain=shape.plain - 1), _new_frequencies()
    if not shape.plain or not sum(rest):
        return
    is_balanced = vertex.real or rest.conjugates == rest.plain
    if sum(rest) == 1:
        modes = [Mode(bool(rest.conjugates), Frequency())]
    elif sum(rest) == 2 and is_balanced:
        loop = next(frequencies)
        modes = [Mode(False, loop), Mode(False, loop.signed(True)) if vertex.real else Mode(True, loop)]
    else:
        modes = _general_modes(rest, frequencies)
    first, second = list(islice(frequencies, loops)), list(islice(frequencies, loops + 1))
    collision = _Collision(
        (_ROOT, *modes), len({name for mode in modes for name in mode.frequency.names}) + 2 * loops + 1
    )
    # With the last frequency in terms of the others, what vanishes under the constraint vanishes identically.
    *free, last = modes
    closed = [*free, last._replace(frequency=Frequency.total(x.signed for x in free).signed(not last.is_conjugate))]
    outer = vertex.kernel([_ROOT, *closed], first) / rest.symmetry_factor
    # The conjugate modes are in the sum too. Adding them now cancels what only shifts the frequency.
    if vertex.keeps_data_real if vertex.real else is_balanced:
        mirrored = vertex.kernel([_ROOT, *(mode.conjugated for mode in closed)], first) / rest.symmetry_factor
        outer = (outer + conjugate(mirrored)) / 2
    for place, mode in enumerate(closed):
        inner = _inner_kernel(vertex, mode, _without(closed, place), second)
        yield _Pairing(collision, outer, inner, [*_frequencies([_ROOT, *_without(modes, place)]), *first, *second])


@lru_cache(maxsize=256)
def _real_and_imaginary(kernel: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr]:
    """Each is in factors, so that products of kernels stay short."""
    mirrored = conjugate(kernel)
    real, imaginary = (expanded(part / 2) for part in (kernel + mirrored, sympy.I * (mirrored - kernel)))
    return sympy.factor(real), sympy.factor(imaginary)


def _variance(frequency: Frequency) -> sympy.Symbol:
    return sympy.Symbol(f"n{min(frequency.names)[1:] or '_k'}")


def _cancels(strength: sympy.Expr) -> bool:
    """One value that is not zero spares the expansion."""
    draw = random.Random(0).uniform
    point = {symbol: DIGITS.context.mpf(draw(-2, 2)) for symbol in sorted(strength.free_symbols, key=str)}
    return not evaluated(strength, point, DIGITS) and vanishes(expanded(strength))


def _summand(vertex: Vertex, constraint: Frequency, strengths: dict[sympy.Expr, sympy.Expr]) -> sympy.Expr:
    """``strengths`` has the coefficient of each product of variances. The constraint in it is written as k."""
    of_modes, of_root = (vertex.components(frequency) for frequency in (constraint, _ROOT.frequency))
    named = [(value, of_root[variable]) for variable, value in of_modes.items() if value != 0]
    terms = (strength.subs(named) * variances for variances, strength in strengths.items() if not _cancels(strength))
    total = sympy.Add(*terms)
    is_short = expanded_size(total) <= _MOST_TERMS_TO_EXPAND and not any(
        x.exp.is_negative for x in total.atoms(sympy.Pow)
    )
    return sympy.factor_terms(sympy.expand(total) if is_short else total)


def _sums(vertex: Vertex) -> Iterator[CollisionTerm]:
    """The first is that of the whole term, even if it is zero."""
    strengths: dict[tuple[Frequency, sympy.Expr, int, str], dict[sympy.Expr, sympy.Expr]] = {}
    for shape, loops in vertex.shapes():
        for pairing in (*_exchanges(vertex, shape, loops), *_changes_of_growth(vertex, shape, loops)):
            modes = pairing.collision.modes
            constraint = Frequency.total(mode.signed for mode in modes)
            phase = sympy.Add(*map(vertex.rate, modes), -vertex.rate(_ROOT))
            (a, b), (c, d) = _real_and_imaginary(pairing.outer), _real_and_imaginary(pairing.inner)
            parts = {"w": a * c - b * d}
            if pairing.is_on_one_side and phase != 0:
                parts["v"] = -a * d - b * c
            for weight, part in parts.items():
                key = (constraint, phase, pairing.collision.frequencies, weight)
                variances = sympy.Mul(*map(_variance, pairing.paired))
                strengths.setdefault(key, defaultdict(int))[variances] += part
    for place, ((constraint, phase, _, weight), by_variances) in enumerate(strengths.items()):
        summand = _summand(vertex, constraint, by_variances)
        if not place or summand != 0:
            term = CollisionTerm(summand, constraint.as_expr(), phase)
            term.weight = weight
            yield term


def collision_term(equation: EquationLike, real: bool = False, *, dimension: int | None = None) -> CollisionTerm:
    """What two integrals add to ``E|u_k(t)|²``. The variances are n_k, n1, n2, ….

    For a Hamiltonian term of degree 2 or 3 that is usually one sum. If there are more, they are in the result's
    ``further``, and a warning says so. A formula that divides by a frequency holds where that is not zero.

    :param equation: one with one unknown and one nonlinear term, and no linear damping.
    :param real: whether the data is real.
    :param dimension: that of the frequencies, which from 2 on have the components ``k1_x``, ``k1_y``, …. By default it
        is the least that the equation has. If the equation names no axis, as with a Laplacian, the default is any
        dimension: ``k1**2`` is then k₁·k₁, and ``dot(k1, k2)`` is k₁·k₂.

    >>> collision_term("i u_t + u_xx = |u|^2 u").summand
    2*(n1*n2*n3 - n1*n2*n_k - n1*n3*n_k + n2*n3*n_k)
    """
    equation = as_equation(equation)
    system, trees = equation.system, duhamel_trees(equation, 1)
    if len(system.components) > 1 or len(trees) != 1 or len(data_leaves(trees[0])) < 2 or system.is_damped:
        raise DomainError(
            "a collision term is for one unknown with one nonlinear term and no linear damping; see second_moment"
        )
    if dimension is not None:
        if whole_number("dimension", dimension, 1) > len(AXES):
            raise InputError(f"components have names up to the dimension {len(AXES)}, and not in {dimension}")
        dimension_of(equation, [(0,) * dimension])
    vertex = Vertex(equation, trees[0], bool(real_fields(equation, real)), dimension or system.named_axes or None)
    if real and vertex.shape.conjugates:
        raise DomainError("for real data, write the equation without conjugates")
    if real and not vanishes(vertex.rate(_ROOT) + vertex.rate(Mode(False, _ROOT.frequency.signed(True)))):
        raise DomainError(
            "the linear flow does not keep real data real, so it has no collision term; see second_moment"
        )
    with metered("work on the collision term"):
        term, *further = _sums(vertex)
    term.further = tuple(further)
    if further:
        warn(
            f"this collision term has {1 + len(further)} sums, and its summand is only that of the first. "
            "Add those in its attribute `further`"
        )
    return term
