"""The sums over paired trees in floating point, for arrays of variances.

Each free pair has an axis of its own, and a factor spans only the axes that it depends on.
"""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache, cached_property, reduce
from itertools import product, starmap
from typing import Any

import numpy as np
import sympy

from forests import DomainError, Equation, InputError, Tree
from forests.duhamel import couplings, data_leaves
from forests.expressions import ARRAYS, conjugated
from forests.labels import Frequency, Label
from forests.support import count_work
from forests.trees import label_of
from hopf.algebras import arborify

from ._array_sums import contracted, simplex_integral
from ._box import Box, checked_arrays
from ._branches import Branch
from ._modes import as_real, as_vector, dimension_of
from ._pairs import Term

_Rates = Counter[tuple[sympy.Expr, Frequency]]  # A phase, as a sum of symbols at frequencies.
_POINTS_PER_UNIT = 200  # Of work, where the phases are whole numbers. Else it is 10.
_LEAST_WORK_PER_ROOT = 50
_WORK_PER_LETTER = 100
_LARGEST_TABLE = 2**22
_POINTS_AT_ONCE = 2**19
_ROUND_OFF = 1e-14
_WORST_ERROR = 1e-6
_EXACT_ADVICE = "a dictionary of variances gives it exactly"


class _Sum:
    """One paired tree, summed for one mode of the root after another."""

    def __init__(self, equation: Equation, scheme: Any, term: Term, box: Box, time: float, roots: int) -> None:
        self.equation, self.scheme, self.term, self.box, self.time = equation, scheme, term, box, time
        self.supports = [box.supports[term.fields[name]] for name in term.free]
        self.size = math.prod(map(len, self.supports))
        self.in_free = cache(self._in_free)
        self.pairs = {name: self.in_free(Frequency([(name, 1)])) for name in term.fields}
        self.couplings = [
            [
                (ARRAYS.number(number), [(s, self.in_free(k)) for k, s in factors if s != 1])
                for number, factors in couplings(tree, equation)
            ]
            for tree in term.trees
        ]
        self.orders = [list(self._orders(tree)) for tree in term.trees]
        phases = (_up_to_sign(own)[0] for side in self.orders for _, order in side for own in order)
        self.phases = [own for own in dict.fromkeys(phases) if own]
        self.largest_phase = self._largest_phase(roots) if scheme is None and len(self.phases) < 2 else None
        self.work_per_root = max(
            _LEAST_WORK_PER_ROOT, self.size // (10 if self.largest_phase is None else _POINTS_PER_UNIT)
        )

    def reaches(self, roots: np.ndarray) -> np.ndarray:
        """False for roots that the pairs cannot add up to, as far as that is cheap to tell."""
        totals = np.zeros(1 if self.size else 0, dtype=int)
        for name, c in self.term.root:
            support = self.box.supports[self.term.fields[name]]
            if len(totals) * len(support) > _LEAST_WORK_PER_ROOT * len(roots):
                return np.ones(len(roots), dtype=bool)
            totals = np.unique(np.add.outer(totals, c * support))
        return np.isin(roots, totals)

    def _largest_phase(self, roots: int) -> int | None:
        """If the only phase is a whole number that repeats, a table of the weights pays."""
        largest = 0
        for (symbol, frequency), c in self.phases[0] if self.phases else ():
            if (values := self.box.table(symbol)).dtype.kind != "i":
                return None
            reach = sum(
                abs(n) * (self.box.largest_root if x == "root" else self.box.largest_pair) for x, n in frequency
            )
            largest += abs(c) * int(abs(values[self.box.centre - reach : self.box.centre + reach + 1]).max())
        return largest if largest <= min(_LARGEST_TABLE, self.size * roots) else None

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
            count_work(_WORK_PER_LETTER * len(word))
            for letter in word:
                total.update(self._rates(label_of(letter), -1))
                for leaf in data_leaves(letter):
                    total.update(self._rates(leaf, 1))
                number *= 1j if letter.conjugate else -1j
                sums.append(total.copy())
            yield number, sums

    def _flow_weight(self, values: Sequence[Any], growth: float = 0) -> Any:
        """Π of the one tree times the conjugate of that of the other, from the values of the phases.

        Each has the factor e^growth of the root's flow. Taken apart, that could underflow while Π overflows.
        """
        known, sides = dict(zip(self.phases, values)), []
        for orders in self.orders:
            terms = []
            for number, sums in orders:
                points = [1j * self.time * sign * known[own] if own else 0 for own, sign in map(_up_to_sign, sums)]
                grown = [growth, *(point + growth for point in points)] if growth else [0, *points]
                terms.append(number * self.time ** len(sums) * (simplex_integral(grown) if sums else np.exp(growth)))
            sides.append(sum(terms))
        return sides[0] * np.conj(sides[1])

    def at(self, root: int) -> float:
        """The real part of the sum. It is taken in slices, so that the arrays stay small."""
        if not self.size or (self.term.bound is None and root):
            return 0
        return sum(self._slice_at(root, free) for free in self._slices).real

    @cached_property
    def _slices(self) -> list[dict[str, np.ndarray]]:
        pieces, size = [], self.size
        for support in self.supports:
            count = min(len(support), -(-size // _POINTS_AT_ONCE))
            pieces.append(np.array_split(support, count))
            size //= count
        return [dict(zip(self.term.free, np.ix_(*chosen))) for chosen in product(*pieces)]

    def _slice_at(self, root: int, free: Mapping[str, np.ndarray]) -> complex:
        term, box = self.term, self.box
        growth = (
            -self.time * box.table(self.equation.system.components[term.slot.number].linear)[root + box.centre].imag
        )

        @cache
        def place(frequency: Frequency) -> Any:
            values: dict[str, Any] = {**free, "root": root}
            parts = sorted((c * values[name] for name, c in frequency), key=np.size)
            return reduce(np.add, parts, box.centre)

        def value(symbol: sympy.Expr, frequency: Frequency, times: int = 1) -> Any:
            return box.table(symbol, times).take(place(frequency))

        def coupling(side: int) -> Any:
            return sum(math.prod(starmap(value, factors), start=number) for number, factors in self.couplings[side])

        pairs = {name: place(own) for name, own in self.pairs.items()}
        factors = [box.variances[term.fields[name]].take(own) for name, own in pairs.items()]
        factors += [coupling(0), np.conj(coupling(1))]
        if self.scheme is not None:
            vectors = {name: [axis[own] for axis in box.components] for name, own in pairs.items()}
            left, right = (self._scheme_weight(tree, vectors) for tree in term.trees)
            return contracted([*factors, np.exp(2 * growth), left, np.conj(right)])
        phases = [reduce(np.add, sorted((value(s, k, c) for (s, k), c in own), key=np.size)) for own in self.phases]
        if self.largest_phase is None:
            return contracted([*factors, self._flow_weight(phases, growth)])
        weights, real_parts = self._weights_by_phase  # Only the real part of the sum counts.
        table = weights if any(map(np.iscomplexobj, factors)) else real_parts
        return contracted([*factors, np.exp(2 * growth), table[phases[0] if phases else 0]])

    def _scheme_weight(self, tree: Tree, vectors: Mapping[str, Sequence[Any]]) -> Any:
        if not tree.children:
            return 1
        named, own = _with_a_name_for_each_leaf(tree, self.equation, vectors, len(self.box.sides))
        return self.scheme.weight(named, own, len(self.box.sides), self.time, ARRAYS)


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


def _summed(equation: Equation, scheme: Any, terms: list[Term], box: Box, roots: np.ndarray, time: float) -> np.ndarray:
    """What each term adds to each root."""
    sums = [_Sum(equation, scheme, term, box, time, len(roots)) for term in _up_to_conjugates(terms)]
    reached = [np.flatnonzero(paired.reaches(roots)) for paired in sums]
    count_work(sum(paired.work_per_root * len(places) for paired, places in zip(sums, reached)))
    parts = np.zeros((len(sums), len(roots)))
    for part, paired, places in zip(parts, sums, reached):
        part[places] = [float(paired.term.count) * paired.at(root) for root in roots[places].tolist()]
    return parts


def _total(parts: np.ndarray, time: float) -> np.ndarray:
    """What is left where the terms cancel is zero, and not their round-off."""
    total, round_off = parts.sum(axis=0), _ROUND_OFF * abs(parts).sum(axis=0)
    if not np.isfinite(round_off).all():
        raise DomainError(f"at t = {time:g} the second moment leaves the range of floats; {_EXACT_ADVICE}")
    if round_off.max(initial=0) > _WORST_ERROR * max(abs(total).max(initial=0), abs(parts[-1]).max(initial=0)) > 0:
        raise DomainError(f"at t = {time:g} the terms of the second moment cancel beyond round-off; {_EXACT_ADVICE}")
    return np.where((total < 0) & (total > -round_off), 0, total)


def spectrum(
    equation: Equation,
    scheme: Any,
    terms: list[Term],
    variances: Mapping[int, Any],
    k: Any,
    t: Any,
    real: Collection[int],
) -> Any:
    """``real`` has the numbers of the real fields. The term without integrals comes last."""
    arrays, mode, time = checked_arrays(variances, real), None if k is None else as_vector(k), as_real("a time", t)
    shape = next(iter(arrays.values())).shape
    dimension_of(equation, [shape] if mode is None else [shape, mode])
    if not time.is_number:
        raise InputError(f"with an array of variances, t is a finite number, not {t!r}")
    if scheme is not None and any(array.flat[0] for array in arrays.values()):
        scheme.check_modes([(0,)])
    if mode and not all(isinstance(x, int) and -(n // 2) <= x < n - n // 2 for x, n in zip(mode, shape)):
        raise DomainError(f"the mode {k} is not among those of an array of shape {shape}; pad it with zeros")
    with np.errstate(all="ignore"):  # An overflow shows in the total.
        box = Box(equation.system, arrays, max(len(term.fields) for term in terms))
        roots, places = box.roots(mode)
        moments = np.zeros(shape)
        moments.flat[places] = _total(_summed(equation, scheme, terms, box, roots, np.float64(time)), float(time))
    return moments if mode is None else moments[mode]


def _up_to_conjugates(terms: list[Term]) -> Iterator[Term]:
    """Exchanging the two trees conjugates a term."""
    for term in terms:
        left, right = (tree.butcher_order for tree in term.trees)
        if left >= right:
            yield term._replace(count=term.count * (2 if left > right else 1))
