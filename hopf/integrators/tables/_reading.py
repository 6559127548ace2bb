"""Checking a table that a user typed."""

from collections.abc import Mapping
from functools import lru_cache
from itertools import product
from typing import Any

import sympy

from forests import Equation, Forest, ForestsError, InputError, LimitError, SchemeError, Tensor, Tree
from forests.duhamel import data_leaves, name_leaves, nonlinear_factor
from forests.sums import as_basis
from forests.support import abridged, check_limit
from forests.trees import as_tree, integral_count, label_of
from hopf.algebras import cut_flags
from hopf.integrators.integrals import HALF, as_node, as_real, tau, z

from ._table import Chi, Row, Stage, Table, gather, leaf_variables, splitting_at

_SYMBOLS = {"tau": tau, "τ": tau, "z": z[0], **{symbol.name: symbol for symbol in z}}


@lru_cache(maxsize=1024)
def _scheme_tree(tree: Tree, equation: Equation) -> Tree:
    check_limit("order", integral_count(tree), "integrals in one tree of a scheme")
    top = tree.children[0] if not label_of(tree).kind.integral and len(tree.children) == 1 else tree
    if not label_of(top).kind.integral or top.conjugate or nonlinear_factor(top, equation) == 0:
        raise InputError(f"{abridged(tree)} is not a tree with an integral in Duhamel's formula for {equation}")
    if top != (named := name_leaves(top.shape)):
        raise InputError(f"write the tree as duhamel_trees gives it, so that χ has one meaning: {named}")
    return top


def _cuts(tree: Tree, splitting: Any) -> tuple[bool, ...]:
    if isinstance(splitting, str):
        splitting = as_basis(splitting)
    if isinstance(splitting, Tree | Forest):
        splitting = Tensor(splitting, 1)
    if not isinstance(splitting, Tensor):
        return cut_flags(tree, splitting)
    for cuts in product((False, True), repeat=integral_count(tree)):
        if splitting_at(tree, cuts) == splitting:
            return cuts
    raise InputError(f"{abridged(splitting)} is not a splitting of {tree}; hopf.splittings lists them")


def _one_for_each(name: str, values: Any, count: int, what: str) -> tuple[Any, ...]:
    values = tuple(values) if isinstance(values, tuple | list) else (values,)
    if len(values) != count:
        raise InputError(f"{name} has length {len(values)}, but the tree has {count} {what}")
    return values


def read_chi(value: object, stages: int) -> Chi:
    if isinstance(value, Stage):
        if value.index not in range(stages):
            raise InputError(f"χ reads {value!r}, but there are {stages} stages, counted from 0")
        return value
    if (chi := as_node(value)) not in (0, HALF, 1):
        raise InputError("each χ is 0, 1, ½ for the mean of both, or a hopf.Stage")
    return chi


def _read_row(key: Any, equation: Equation, stages: int) -> Row:
    if not isinstance(key, tuple) or len(key) != 4:
        raise InputError("a key is (a, χ, tree, splitting)")
    a, chi, tree, splitting = key
    tree = _scheme_tree(as_tree(tree), equation)
    a = _one_for_each("a", a, integral_count(tree), "integral edges")
    chi = _one_for_each("χ", chi, len(data_leaves(tree)), "leaves")
    read_node = as_real if stages else as_node  # Some tableaux step outside [0, 1].
    return Row(tree, _cuts(tree, splitting), tuple(map(read_node, a)), tuple(read_chi(x, stages) for x in chi))


def _read_coefficient(value: Any, tree: Tree) -> sympy.Expr:
    try:
        b = sympy.sympify(value, strict=True)
    except sympy.SympifyError:
        b = None
    if not isinstance(b, sympy.Expr) or b.has(sympy.Float, sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
        raise InputError(f"b must be an exact, finite SymPy expression (sympy.I, not 1j; no floats), not {value!r}")
    b = b.xreplace({symbol: _SYMBOLS[symbol.name] for symbol in b.free_symbols if symbol.name in _SYMBOLS})
    integrals = integral_count(tree)
    if extra := sorted(map(str, b.free_symbols.intersection(z[integrals:]))):
        raise InputError(f"b holds {extra[0]}, but the tree has {integrals} integral edges, counted from z0")
    frequencies = leaf_variables(b)
    for symbol, variable in frequencies.items():
        if variable.leaf not in label_of(tree).signed_frequency.names:
            raise InputError(f"b holds {symbol}, but the tree has no leaf {variable.leaf}")
    return b.xreplace({symbol: sympy.Symbol(symbol.name) for symbol in frequencies})


def read_table(coefficients: Any, equation: Equation, stages: int) -> Table:
    if not isinstance(coefficients, Mapping):
        raise SchemeError(f"coefficients map keys (a, χ, tree, splitting) to b, not {type(coefficients).__name__}")
    entries = []
    for key, value in coefficients.items():
        try:
            row = _read_row(key, equation, stages)
            entries.append((row, _read_coefficient(value, row.tree)))
        except LimitError:
            raise
        except ForestsError as error:
            raise SchemeError(f"key {abridged(repr(key))} is refused: {error}") from None
    return gather(entries)
