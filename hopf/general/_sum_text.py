"""Reading a sum as it is printed, as in ``2 [[]] ⊗ 1 - (q + 1) [] ⊗ []``.

Signs part the terms, and ⊗ the legs of a term. A leg is a basis element, a coefficient before one, or a coefficient
alone. Only the basis knows what its elements look like, so it is always asked first.
"""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial, reduce
from typing import Any, NamedTuple

from forests import InputError, LinearCombination, ParseError
from forests.sums import alone, bilinear, collect, is_scalar, joined, leg_texts, scaled, text_of
from forests.support import abridged, check_limit, metered, outside_brackets

from ._coefficient_text import read_coefficient

_SPACED_SIGN = r"(?:^\s*|\s+(?=[-+−]\s))([-+−])"
_ANY_SIGN = r"(?<![*/^])([-+−])"
# A coefficient ends at the first space, at the last *, or where a leading number or bracket does.
_COEFFICIENT_AND_REST = (r"(\S+?)\*?\s+(?:\*\s*)?(.+)", r"(.+)\*(.+)", r"([0-9/]+|\(_*\))(.+)")


class SumReader(NamedTuple):
    element: Callable[[str], Any]  # Reads one basis element, or raises InputError.
    unit: Any
    symbols: Mapping[str, Any]

    def read(self, text: str) -> LinearCombination[Any]:
        check_limit("text", len(text), "characters of text")
        with metered("work to read the sum"):
            return self._sum(text)

    def _sum(self, text: str) -> LinearCombination[Any]:
        """A sum prints a multiple of 1 first. Symbols alone in any other place are likelier a misspelt element."""
        total, parts = collect([]), _signed_parts(text, _SPACED_SIGN)
        is_one_name = len(parts) == 1 and parts[0][1].strip().isidentifier()
        for place, (sign, part) in enumerate(parts):
            may_be_symbols = place == 0 and text_of(self.unit) == "1" and not is_one_name
            try:
                total += sign * self._term(part, may_be_symbols)
            except ParseError:
                # A sign without spaces may belong to an element, so it parts terms only if nothing else works.
                (first_sign, first), *others = _signed_parts(part, _ANY_SIGN)
                if not others:
                    raise
                total += sign * first_sign * self._term(first, may_be_symbols)
                total += sum(later_sign * self._term(later, False) for later_sign, later in others)
        return total

    def _term(self, text: str, may_be_symbols: bool) -> LinearCombination[Any]:
        legs = leg_texts(text)
        factors = (self._leg(leg.strip(), may_be_symbols and len(legs) == 1) for leg in legs)
        return reduce(partial(bilinear, on_terms=joined), factors)

    def _leg(self, text: str, may_be_symbols: bool) -> LinearCombination[Any]:
        if not text:
            raise ParseError("a term or a leg of the sum is missing")
        found = (re.fullmatch(pattern, outside_brackets(text), re.S) for pattern in _COEFFICIENT_AND_REST)
        splits = [(text[: split.end(1)], text[split.start(2) :].strip()) for split in found if split]
        whole = self._as_element(text)
        # A parser that skips what it does not know would swallow the coefficient.
        if whole is not None and not (splits and self._as_element(splits[0][1]) == whole):
            return whole
        try:
            multiples = [(c, rest) for start, rest in splits if (c := self._coefficient(start)) is not None]
            for number, rest in multiples:
                if (terms := self._element_or_group(rest)) is not None:
                    return scaled(terms, number)
            number = self._coefficient(text)
        except ParseError as error:
            if (terms := self._element_or_group(text)) is not None:
                return terms
            raise ParseError(f"{self._complaint(text)}\nNor is there a coefficient: {error}") from None
        if number is not None:
            if not (may_be_symbols or _is_in_brackets(text)) and self._new_symbols(number):
                raise ParseError(f"{text} is no element of the basis; for a multiple of the unit, write ({text})")
            return collect([(self.unit, number)])
        if (terms := self._element_or_group(text)) is None:
            raise ParseError(self._complaint(multiples[0][1] if multiples else text))
        return terms

    def _as_element(self, text: str) -> LinearCombination[Any] | None:
        with suppress(InputError):
            return alone(self.element(text))
        return None

    def _element_or_group(self, text: str) -> LinearCombination[Any] | None:
        if (element := self._as_element(text)) is None and _is_in_brackets(text):
            with suppress(ParseError):
                return self._sum(text[1:-1])
        return element

    def _coefficient(self, text: str) -> Any:
        has_a_sign = len(_signed_parts(text, _ANY_SIGN)) > 1
        number = None if has_a_sign else read_coefficient(text, self.symbols)
        for name in self._new_symbols(number):
            if name in map(text_of, self._as_element(name) or ()):
                raise ParseError(f"{name} is a basis element; for a symbol of that name, add the keyword {name}=")
        return number

    def _new_symbols(self, number: Any) -> list[str]:
        """The names of the symbols in a coefficient that no keyword gave."""
        given = (getattr(value, "free_symbols", ()) for value in self.symbols.values() if is_scalar(value))
        return sorted(map(str, getattr(number, "free_symbols", set()).difference(*given)))

    def _complaint(self, text: str) -> str:
        try:
            self.element(text)
        except InputError as error:
            return str(error)
        return f"{abridged(text)!r} is ambiguous"


def _is_in_brackets(text: str) -> bool:
    return re.fullmatch(r"\(_+\)", outside_brackets(text)) is not None


def _signed_parts(text: str, sign: str) -> list[tuple[int, str]]:
    """The parts of the text between the signs outside brackets, each with the sign before it."""
    signs = list(re.finditer(sign, outside_brackets(text)))
    starts, ends = [0, *(found.end() for found in signs)], [*(found.start() for found in signs), len(text)]
    factors = [1, *(1 if found[1] == "+" else -1 for found in signs)]
    parts = [(factor, text[start:end]) for factor, start, end in zip(factors, starts, ends)]
    return parts[1:] if signs and not parts[0][1].strip() else parts
