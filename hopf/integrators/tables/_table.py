"""The table of a forest formula: its rows, and the keys under which users see them."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple, TypeAlias

import sympy

from forests import Tensor, Tree
from forests.support import FrozenMapping, check_limit
from forests.trees import integral_count
from hopf.algebras import split_at
from hopf.integrators.integrals import HALF


@dataclass(frozen=True, order=True)
class Stage:
    """The χ of a leaf that reads the value of a stage. Stages are counted from 0.

    >>> print(Stage(1))
    Y₁
    """

    index: int

    def __str__(self) -> str:
        return f"Y{self.index}".translate(SUBSCRIPTS)


SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
Chi: TypeAlias = sympy.Expr | Stage  # 0 reads u, 1 reads u⁺, and ½ reads their mean.


class Key(NamedTuple):
    """The index of a coefficient b: a node for each integral edge, χ for each leaf, the tree and its splitting."""

    a: tuple[sympy.Expr, ...]
    chi: tuple[Chi, ...]
    tree: Tree
    splitting: Tensor

    def __str__(self) -> str:
        return f"b(a={listed(self.a)}, χ={listed(self.chi)}, {self.splitting})"


class Row(NamedTuple):
    """A key with a flag for each integral edge that is cut. χ = ½ stands for half of χ = 0 plus half of χ = 1."""

    tree: Tree
    cuts: tuple[bool, ...]
    a: tuple[sympy.Expr, ...]
    chi: tuple[Chi, ...]

    @property
    def key(self) -> Key:
        return Key(self.a, self.chi, self.tree, splitting_at(self.tree, self.cuts))


Table = dict[Row, sympy.Expr]
Entry = tuple[Row, sympy.Expr]
splitting_at = lru_cache(maxsize=4096)(split_at)


def listed(values: Iterable[Chi]) -> str:
    return f"({', '.join('½' if value == HALF else str(value) for value in values)})"


def chi_order(chi: Chi) -> float:
    return 2 + chi.index if isinstance(chi, Stage) else float(chi)


def by_key(table: Table) -> Mapping[Key, sympy.Expr]:
    return FrozenMapping({row.key: b for row, b in table.items()})


def gather(entries: Iterable[Entry]) -> Table:
    """Add up the entries of equal rows, and sort the rows in an order that depends on their values alone."""
    parts: dict[Row, list[sympy.Expr]] = {}
    for row, b in entries:
        parts.setdefault(row, []).append(b)
    values = {x for row in parts for x in (*row.a, *row.chi)}
    size = {x: chi_order(x) for x in values}

    def order(row: Row) -> tuple[Any, ...]:
        return integral_count(row.tree), row.tree, [size[x] for x in (*row.a, *row.chi)], row.cuts

    return {row: b for row in sorted(parts, key=order) if (b := sympy.Add(*parts[row])) != 0}


def scaled(table: Table, factor: sympy.Expr) -> Iterator[Entry]:
    return ((row, factor * b) for row, b in table.items())


def spelled_out(entries: Iterable[Entry]) -> Iterator[Entry]:
    """The same entries with 0 and 1 in place of every χ = ½."""
    entries = list(entries)
    check_limit("terms", sum(2 ** row.chi.count(HALF) for row, _ in entries), "coefficients with χ in {0, 1}")
    for row, b in entries:
        share = b / 2 ** row.chi.count(HALF)
        for chi in product(*((sympy.S.Zero, sympy.S.One) if x == HALF else (x,) for x in row.chi)):
            yield row._replace(chi=chi), share


class LeafVariable(NamedTuple):
    """What a symbol such as k1 or k1_x in a coefficient stands for."""

    leaf: str
    axis: sympy.Symbol | None


def leaf_variable(symbol: sympy.Symbol) -> LeafVariable | None:
    if match := re.fullmatch(r"(k[1-9][0-9]*)(_[xyz])?", symbol.name):
        return LeafVariable(match[1], sympy.Symbol(f"k{match[2]}") if match[2] else None)
    return None


@lru_cache(maxsize=8192)
def leaf_variables(expression: sympy.Expr) -> Mapping[sympy.Symbol, LeafVariable]:
    found = {symbol: leaf_variable(symbol) for symbol in sorted(expression.free_symbols, key=str)}
    return {symbol: variable for symbol, variable in found.items() if variable}


def joins_leaves(b: sympy.Expr) -> bool:
    """Whether it has a function of the frequencies of several leaves, other than through z."""
    functions = b.atoms(sympy.Function) if leaf_variables(b) else ()
    return any(len({variable.leaf for variable in leaf_variables(f).values()}) > 1 for f in functions)
