"""The order in which a sum lists its terms, and its text."""

import heapq
from collections.abc import Callable, Mapping
from typing import Any

import sympy

from forests.support import signed_sum

from ._basis import display_order, is_unit, kind_of, text_of
from ._coefficients import Coefficient
from ._tensor import is_plain_unit, legs_of


def first_terms(combination: Mapping[Any, Coefficient], count: int) -> list[tuple[Any, Coefficient]]:
    """The first terms in the order of display, which depends on the value alone."""
    return heapq.nsmallest(count, combination.items(), key=lambda term: display_order(legs_of(term[0])))


def sum_text(combination: Mapping[Any, Coefficient], count: int, is_misread: Callable[[str, str], bool]) -> str:
    """The first terms as text. ``is_misread`` takes the texts of a coefficient and a first leg, and asks for brackets.

    Where a leg mixes kinds, equal texts may be different terms, so each term is written with its class.
    """
    terms = first_terms(combination, count)
    by_leg = zip(*(legs_of(basis) for basis, _ in terms))
    is_mixed = any(len({kind_of(leg) for leg in legs if not is_plain_unit(leg)}) > 1 for legs in by_leg)

    def term_text(basis: Any, coefficient: Coefficient) -> str:
        legs, number = list(map(repr if is_mixed else text_of, legs_of(basis))), str(coefficient)
        is_a_number = legs == ["1"] and is_unit(basis)
        if isinstance(coefficient, sympy.Add) or (
            isinstance(coefficient, sympy.Expr) and is_misread(number, "" if is_a_number else legs[0])
        ):
            number = f"({number})"
        if is_a_number:
            return number
        text = " ⊗ ".join(legs)
        if text.startswith("-") or (legs[0] == "1" and coefficient not in (1, -1)):
            text = f"({text})"
        return {"1": "", "-1": "-"}.get(number, f"{number} ") + text

    return signed_sum(term_text(*term) for term in terms)
