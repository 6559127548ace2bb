"""Sums and equations as lines of terms. A basis element says itself what is drawn for it."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

import networkx as nx
import sympy
from sympy.core.relational import Relational

from forests import InputError, LinearCombination
from forests.labels import NO_EDGE, Label
from forests.sums import declared, first_terms, legs_of, text_of
from forests.support import abridged, split_outside_brackets
from forests.trees import Outline, as_outline, pair_text
from render.formulas import latex_math

from ._items import MINUS, PLUS, TENSOR, THIN, TIMES, WORD_SPACE, Item, Line, Sign, Sketch, Term

_SEPARATORS: dict[str, Item] = {"·": TIMES, " ": WORD_SPACE}
_RELATIONS = {"==": "=", "!=": r"\neq", "<=": r"\leq", ">=": r"\geq"}


def monomial_latex(label: Label) -> str:
    return rf"\lambda^{{({pair_text(label.monomial)})}}"


def outline_item(outline: Outline) -> Item:
    """A monomial is held as a tree, and written as a formula."""
    return monomial_latex(outline.stated[0]) if outline.stated[0].kind == NO_EDGE else Sketch((outline,))


def _item(part: str | nx.DiGraph) -> Item:
    if not isinstance(part, str):
        return outline_item(as_outline(part))
    looks_like_a_sum = len(split_outside_brackets(part, r"(?<![_^])[-+−](?=.)")) > 1
    return _SEPARATORS.get(part) or (f"({latex_math(part)})" if looks_like_a_sum else latex_math(part))


def _element(element: Any) -> Term:
    """What a basis element declares as its picture. Texts that follow each other are one formula."""
    parts = declared(element).picture() or [text_of(element)]
    if not isinstance(parts, list | tuple) or not all(isinstance(part, str | nx.DiGraph) for part in parts):
        raise InputError(
            f"the picture of {abridged(repr(element))} must be a list of trees and texts, not {abridged(parts)}"
        )
    first, *others = map(_item, parts)
    term = [first]
    for item in others:
        if isinstance(item, str) and isinstance(term[-1], str):
            term[-1] += f" {item}"
        else:
            term += [THIN, item] if isinstance(item, Sketch) and isinstance(term[-1], Sketch) else [item]
    return term


def basis_term(basis: Any) -> Term:
    """A basis element, or the legs of a tensor with ⊗ between them."""
    return [item for leg in legs_of(basis) for item in (TENSOR, *_element(leg))][1:]


def _signed(formula: sympy.Expr, is_first: bool) -> tuple[Term, sympy.Expr]:
    """The sign before a term, and the term without it."""
    if formula.could_extract_minus_sign():
        return ["-" if is_first else MINUS], -formula
    return [] if is_first else [PLUS], formula


def formula_terms(formula: sympy.Basic, is_first: bool = True) -> Line:
    """A sum of SymPy's as its terms, so that it can wrap; an equation as those of both sides."""
    if isinstance(formula, Relational):
        relation = Sign(_RELATIONS.get(formula.rel_op, formula.rel_op))
        return joined(formula_terms(formula.lhs), relation, formula_terms(formula.rhs))
    if not isinstance(formula, sympy.Expr):
        return [[formula]]
    signed = (_signed(term, is_first and not place) for place, term in enumerate(formula.as_ordered_terms()))
    return [[*sign, size] for sign, size in signed]


def multiplied(coefficient: sympy.Expr, term: Term) -> Term:
    """A term with its coefficient. A dot parts them where the term would read as more of the coefficient."""
    if coefficient == 1:
        return term
    factor: Term = ["(", *chain(*formula_terms(coefficient)), ")"] if coefficient.is_Add else [coefficient]
    starts_with_a_digit = isinstance(term[0], str) and term[0].removeprefix(r"\mathbf{")[:1].isdigit()
    starts_with_a_letter = isinstance(term[0], str) and term[0][:1].isalpha()
    needs_a_dot = starts_with_a_digit or (starts_with_a_letter and not coefficient.is_Rational)
    return [*factor, TIMES if needs_a_dot else THIN, *term]


def _terms(combination: LinearCombination[Any], most: int) -> Iterator[Term]:
    for place, (basis, coefficient) in enumerate(first_terms(combination, most)):
        sign, size = _signed(sympy.S(coefficient), is_first=not place)
        yield [*sign, *multiplied(size, basis_term(basis))]
    if len(combination) > most:
        yield [PLUS, rf"\cdots\ \text{{({len(combination):,} terms in all)}}"]


def sum_line(combination: LinearCombination[Any], most: int) -> Line:
    """The first ``most`` terms of a sum, and then their number if there are more."""
    return list(_terms(combination, most)) or [["0"]]


def joined(left: Line, sign: Sign, right: Line) -> Line:
    """Two lines with a relation between them."""
    return [*left, [sign, *right[0]], *right[1:]]


def side_by_side(lines: Sequence[Line], separator: Iterable[Item]) -> Line:
    return [term for line in lines[:-1] for term in (*line[:-1], [*line[-1], *separator])] + list(chain(*lines[-1:]))
