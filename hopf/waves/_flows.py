"""The flow of a field g, tree by tree: a′(T) = iΦ(T)·a(T) + g(T) + Σ a(trunk)·g(pruned), over single cuts."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache

import sympy

from forests.equations import System
from forests.support import count_work

from ._branches import Branch, exact_phase, phase, single_cuts

Waves = dict[tuple[sympy.Expr, int], sympy.Expr]  # Σ c·e^{iωs}·s^q, by (ω, q).
_Term = tuple[sympy.Expr, int, sympy.Expr]
_ZERO = sympy.S.Zero
_WORK_PER_TERM = 20


def _gathered(terms: Iterable[_Term]) -> Waves:
    parts: dict[tuple[sympy.Expr, int], list[sympy.Expr]] = {}
    for rate, q, c in terms:
        count_work(_WORK_PER_TERM)
        parts.setdefault((rate, q), []).append(c)
    return {key: c for key, own in parts.items() if (c := sympy.Add(*own)) != 0}


def _response(own_rate: sympy.Expr, forcing: Waves) -> Iterator[_Term]:
    """The solution of a′ = iΦa + forcing with a(0) = 0."""
    for (rate, q), c in forcing.items():
        gap = exact_phase(rate - own_rate)
        if gap == 0:
            yield own_rate, q + 1, c / (q + 1)
            continue
        yield from ((rate, q - j, -c * math.perm(q, j) * (sympy.I / gap) ** (j + 1)) for j in range(q + 1))
        yield own_rate, 0, c * math.factorial(q) * (sympy.I / gap) ** (q + 1)


def value_at(waves: Waves, time: sympy.Expr) -> sympy.Expr:
    return sympy.Add(*(c * time**q * sympy.exp(sympy.I * time * rate) for (rate, q), c in waves.items()))


class Flow:
    def __init__(self, system: System, field: Callable[[Branch], sympy.Expr]) -> None:
        self._system, self._field = system, field
        self.waves = lru_cache(maxsize=2**16)(self._waves)

    def response(self, branch: Branch, on_the_branch: sympy.Expr) -> Waves:
        """a(T), if the field had that value on T itself."""
        terms = [(_ZERO, 0, on_the_branch)]
        for trunk, pruned in single_cuts(branch):
            if (g := self._field(pruned)) != 0:
                terms += ((rate, q, c * g) for (rate, q), c in self.waves(trunk).items())
        return _gathered(_response(phase(self._system, branch), _gathered(terms)))

    def _waves(self, branch: Branch) -> Waves:
        return self.response(branch, self._field(branch))
