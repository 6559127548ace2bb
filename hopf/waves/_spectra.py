"""The sums over paired trees in floating point, for arrays of variances.

A frequency is one integer, its place in a box that holds every mode of a tree, so that sums of frequencies are sums of
integers in any dimension. Each free pair has an axis of its own, and a factor spans only the axes that it depends on.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, cached_property, reduce
from typing import Any

import numpy as np
import sympy

from forests import DomainError, Equation, InputError, Tree
from forests.duhamel import couplings, data_leaves
from forests.expressions import ARRAYS, conjugated, evaluated, wave_variables
from forests.support import check_limit
from forests.trees import Frequency, Label, label_of
from hopf.algebras import arborify

from ._array_sums import contracted, simplex_integral
from ._branches import Branch
from ._monomials import as_vector, dimension_of
from ._pairs import Term

_Rates = Counter[tuple[sympy.Expr, Frequency]]  # A phase, as a sum of symbols at frequencies.
_POINTS_PER_UNIT = 200  # Of work, where the phases are whole numbers. Else a point is about one unit.
_LARGEST_TABLE = 2**22


class _Box:
    def __init__(self, equation: Equation, variances: Mapping[int, np.ndarray], reach: int) -> None:
        self.system, shape = equation.system, next(iter(variances.values())).shape
        self.sides = [2 * reach * (n // 2) + 1 for n in shape]
        check_limit("points", math.prod(self.sides), "modes that the trees reach")
        self.centre, self.strides = (
            math.prod(self.sides) // 2,
            [math.prod(self.sides[i + 1 :]) for i in range(len(shape))],
        )
        self.components = [
            own.ravel() - side // 2 for own, side in zip(np.indices(self.sides, dtype=float), self.sides)
        ]
        modes = np.meshgrid(*(np.fft.fftfreq(n, 1 / n).round().astype(int) for n in shape), indexing="ij")
        self.codes: Any = sum(own * stride for own, stride in zip(modes, self.strides))
        self.variances = {number: np.zeros(2 * self.centre + 1) for number in variances}
        for number, own in variances.items():
            self.variances[number][self.codes + self.centre] = own
        self.table = cache(self._table)

    def _table(self, symbol: sympy.Expr, times: int = 1) -> np.ndarray:
        with np.errstate(all="ignore"):
            values = times * evaluated(symbol, wave_variables(self.components), ARRAYS) + 0 * self.components[0]
        is_whole = np.isrealobj(values) and np.all(values == values.round()) and abs(values).max() < 2**50
        return values.astype(np.int64) if is_whole else values


class _Sum:
    """One paired tree, summed for one mode of the root after another."""

    def __init__(self, equation: Equation, scheme: Any, term: Term, box: _Box, time: float) -> None:
        self.equation, self.scheme, self.term, self.box, self.time = equation, scheme, term, box, time
        supports = (np.flatnonzero(box.variances[term.fields[name]]) - box.centre for name in term.free)
        self.free = dict(zip(term.free, np.ix_(*supports)))
        self.size = math.prod(own.size for own in self.free.values())
        self.in_free = cache(self._in_free)
        self.pairs = {name: self.in_free(Frequency([(name, 1)])) for name in term.fields}
        self.couplings = [couplings(tree, equation) for tree in term.trees]
        self.orders = [list(self._orders(tree)) for tree in term.trees]
        phases = (_up_to_sign(own)[0] for side in self.orders for _, order in side for own in order)
        self.phases = [own for own in dict.fromkeys(phases) if own]
        self.largest_phase = self._largest_phase() if scheme is None and len(self.phases) < 2 else None

    def _largest_phase(self) -> int | None:
        """If the only phase is a whole number that repeats, a table of the weights pays."""
        largest = 0
        for (symbol, frequency), c in self.phases[0] if self.phases else ():
            if (values := self.box.table(symbol)).dtype.kind != "i":
                return None
            reach = sum(abs(own) for _, own in frequency) * int(abs(self.box.codes).max())
            largest += abs(c) * int(abs(values[self.box.centre - reach : self.box.centre + reach + 1]).max())
        return largest if largest <= min(_LARGEST_TABLE, self.size * self.box.codes.size) else None

    @cached_property
    def _weights_by_phase(self) -> tuple[np.ndarray, np.ndarray]:
        """With their real parts. Negative phases count from the end; they conjugate all but the factors ∓i."""
        phases = np.arange((self.largest_phase or 0) + 1)
        upper = self._flow_weight([phases]) + np.zeros(len(phases))
        sign = (-1) ** sum(tree.butcher_order for tree in self.term.trees)
        weights = np.concatenate([upper, sign * upper[:0:-1].conj()])
        return weights, weights.real.copy()

    def _in_free(self, frequency: Frequency) -> Frequency:
        """With the name "root" in place of the bound pair."""
        term, c = self.term, dict(frequency).get(self.term.bound or "", 0)
        share = c * dict(term.root).get(term.bound or "", 0)
        return Frequency.collect([*frequency, ("root", share), *((name, -share * own) for name, own in term.root)])

    def _rates(self, label: Label, sign: int) -> _Rates:
        symbol, k = (
            self.equation.system.components[self.equation.system.component_of(label.kind)].linear,
            label.signed_frequency,
        )
        symbol, k = (-conjugated(symbol) if label.conjugate else symbol), self.in_free(k)
        if k and k[0][1] < 0:  # One form for both signs, so that equal rates cancel.
            symbol, k = conjugated(symbol).xreplace({sympy.I: -sympy.I}), k.signed(True)
        number, symbol = (-1, -symbol) if symbol.could_extract_minus_sign() else (1, symbol)
        return Counter({(symbol, k): sign * number})

    def _orders(self, tree: Tree) -> Iterator[tuple[complex, list[_Rates]]]:
        """For each order of the integrals in time, the factors ∓i and the partial sums of their phases."""
        for word, count in arborify(tree.children[0]).items() if tree.children else [((), 1)]:
            number, total, sums = complex(count), _Rates(), []
            for letter in word:
                total.update(self._rates(label_of(letter), -1))
                for leaf in data_leaves(letter):
                    total.update(self._rates(leaf, 1))
                number *= 1j if letter.conjugate else -1j
                sums.append(total.copy())
            yield number, sums

    def _flow_weight(self, values: Sequence[Any]) -> Any:
        """Π of the one tree times the conjugate of that of the other, from the values of the phases."""
        known, sides = dict(zip(self.phases, values)), []
        for orders in self.orders:
            terms = []
            for number, sums in orders:
                points = [1j * self.time * sign * known[own] if own else 0 for own, sign in map(_up_to_sign, sums)]
                terms.append(number * self.time ** len(sums) * (simplex_integral([0, *points]) if sums else 1))
            sides.append(sum(terms))
        return sides[0] * np.conj(sides[1])

    def at(self, root: int) -> complex:
        term, box = self.term, self.box
        if not self.size or (term.bound is None and root):
            return 0

        @cache
        def place(frequency: Frequency) -> Any:
            values: dict[str, Any] = {**self.free, "root": root}
            parts = sorted((c * values[name] for name, c in frequency), key=np.size)
            return reduce(np.add, parts, box.centre)

        def value(symbol: sympy.Expr, frequency: Frequency, times: int = 1) -> Any:
            return box.table(symbol, times).take(place(frequency))

        def coupling(side: int) -> Any:
            terms = (
                math.prod(
                    (value(s, self.in_free(k)) for k, s in own.multipliers if s != 1), start=ARRAYS.number(own.number)
                )
                for own in self.couplings[side]
            )
            return sum(terms)

        pairs = {name: place(own) for name, own in self.pairs.items()}
        factors = [box.variances[term.fields[name]].take(own) for name, own in pairs.items()]
        factors += [coupling(0), np.conj(coupling(1))]
        if self.scheme is not None:
            vectors = {name: [axis[own] for axis in box.components] for name, own in pairs.items()}
            left, right = (self._scheme_weight(tree, vectors) for tree in term.trees)
            return contracted([*factors, left, np.conj(right)])
        phases = [reduce(np.add, sorted((value(s, k, c) for (s, k), c in own), key=np.size)) for own in self.phases]
        if self.largest_phase is None:
            return contracted([*factors, self._flow_weight(phases)])
        weights, real_parts = self._weights_by_phase  # Only the real part of the sum counts.
        table = weights if any(map(np.iscomplexobj, factors)) else real_parts
        return contracted([*factors, table[phases[0] if phases else 0]])

    def _scheme_weight(self, tree: Tree, vectors: Mapping[str, Sequence[Any]]) -> Any:
        if not tree.children:
            return 1
        named, own = _with_a_name_for_each_leaf(tree, self.equation, vectors, len(self.box.sides))
        with np.errstate(all="ignore"):
            return self.scheme.weight(named, own, len(self.box.sides), np.float64(self.time), ARRAYS)


def _with_a_name_for_each_leaf(tree: Tree, equation: Equation, vectors: Any, dimension: int) -> tuple[Tree, Any]:
    named, frequencies = _named(tree, equation)
    return named, {
        name: [sum(c * vectors[pair][axis] for pair, c in own) for axis in range(dimension)]
        for name, own in frequencies.items()
    }


def _named(tree: Tree, equation: Equation) -> tuple[Tree, dict[str, Frequency]]:
    names = sorted({name for leaf in data_leaves(tree) for name in leaf.signed_frequency.names})
    units = {name: tuple(int(name == other) for other in names) for name in names}
    named, vectors = Branch.of(tree, equation.system, units, len(names)).as_tree(equation.system)
    return named, {leaf: Frequency.collect(zip(names, own)) for leaf, own in vectors.items()}


def _up_to_sign(phase: _Rates) -> tuple[tuple[Any, ...], int]:
    terms = sorted(((key, c) for key, c in phase.items() if c and key[0] != 0), key=str)
    sign = -1 if terms and terms[0][1] < 0 else 1
    return tuple((key, sign * c) for key, c in terms), sign


def _checked(variances: Mapping[int, Any], real: bool) -> dict[int, np.ndarray]:
    try:
        arrays = {
            number: np.array(own, dtype=np.result_type(np.asarray(own), float)) for number, own in variances.items()
        }
    except TypeError:
        raise InputError("variances are a dictionary from frequencies, or an array of numbers") from None
    for own in arrays.values():
        if own.dtype != float or not own.ndim or not own.size or not np.all(np.isfinite(own) & (own >= 0)):
            raise InputError("an array of variances holds real numbers that are finite and not negative")
        opposite = own[np.ix_(*(-np.arange(n) for n in own.shape))]
        nyquist = (own.take(n // 2, axis).any() for axis, n in enumerate(own.shape) if n % 2 == 0)
        if real and (not np.allclose(own, opposite, rtol=1e-12, atol=0) or any(nyquist)):
            raise InputError(
                "real data has one variance at k and at −k, and so none on the Nyquist mode of an even grid"
            )
    if len({own.shape for own in arrays.values()}) > 1:
        raise InputError("the arrays of variances must have one shape")
    return arrays


def spectrum(
    equation: Equation, scheme: Any, terms: list[Term], variances: Mapping[int, Any], k: Any, t: Any, real: bool
) -> Any:
    arrays = _checked(variances, real)
    shape = next(iter(arrays.values())).shape
    dimension_of(equation, [shape, *([] if k is None else [as_vector(k)])])
    if isinstance(t, bool) or not isinstance(t, int | float | np.number | sympy.Rational) or not np.isfinite(float(t)):
        raise InputError(f"with an array of variances, t is a finite number, not {t!r}")
    if scheme is not None and any(own.flat[0] for own in arrays.values()):
        scheme.check_modes([(0,)])
    box = _Box(equation, arrays, 2 * max(len(term.fields) for term in terms))
    if k is not None and not all(
        isinstance(x, int) and -(n // 2) <= x < n - n // 2 for x, n in zip(as_vector(k), shape)
    ):
        raise DomainError(f"the mode {k} is not among those of an array of shape {shape}; pad it with zeros")
    roots = box.codes if k is None else np.array(np.dot(as_vector(k), box.strides))
    sums = [_Sum(equation, scheme, term, box, float(t)) for term in _up_to_conjugates(terms)]
    work = sum(own.size // (_POINTS_PER_UNIT if own.largest_phase is not None else 10) for own in sums)
    check_limit("terms", work * roots.size, "estimated work of the spectrum")
    totals = [sum(float(own.term.count) * own.at(root).real for own in sums) for root in roots.ravel().tolist()]
    rates = box.table(equation.system.components[terms[0].slot.number].linear)[roots + box.centre]
    return (np.reshape(totals, roots.shape) * np.exp(-2 * float(t) * np.imag(rates)))[()]


def _up_to_conjugates(terms: list[Term]) -> Iterator[Term]:
    """Exchanging the two trees conjugates a term."""
    for term in terms:
        left, right = (tree.butcher_order for tree in term.trees)
        if left >= right:
            yield term._replace(count=term.count * (2 if left > right else 1))
