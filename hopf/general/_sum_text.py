"""Reading a sum as it is printed, as in ``2 [[]] ⊗ 1 - (q + 1) [] ⊗ []``.

Signs part the terms, and ⊗ the legs of a term. A leg is a basis element, a coefficient, or one before the other. Only
the basis knows what its elements look like, so it is always asked first.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import reduce
from typing import Any, NamedTuple

from forests import InputError, LinearCombination, ParseError
from forests.sums import bilinear, collect, combination_of, joined, leg_texts, scaled
from forests.support import abridged, check_limit, metered, outside_brackets

from ._coefficient_text import read_coefficient

_SPACED_SIGN = r"(?:^\s*|\s+(?=[-+−]\s))([-+−])"
_ANY_SIGN = r"(?<![*/^])([-+−])"
# Where a coefficient may end: at a space or a *, or after a number or a bracket that stands close before an element.
_ENDS = (r"\s*\*\s+|\s+(?:\*\s*)?", r"\*(?=[^*]*$)", r"(?<=[0-9)])(?=[^0-9/*^.])")


class SumReader(NamedTuple):
    element: Callable[[str], Any]  # Reads one basis element, or raises InputError.
    unit: Any
    symbols: Mapping[str, Any]

    def read(self, text: str) -> LinearCombination[Any]:
        check_limit("text", len(text), "characters of text")
        with metered("work to read the sum"):
            terms = self._sum(text)
        # Otherwise any misspelt element would pass for a symbol.
        names = [name for _, term in _signed_parts(text, _ANY_SIGN) if (name := term.strip()).isidentifier()]
        for name in names if all(basis == self.unit for basis in terms) else ():
            if name not in self.symbols and self._as_element(name) is None:
                raise ParseError(f"{name} is no element of the basis; for a symbol times the unit, write ({name})")
        return terms

    def _sum(self, text: str) -> LinearCombination[Any]:
        total = collect([])
        for sign, part in _signed_parts(text, _SPACED_SIGN):
            try:
                total += sign * self._term(part)
            except ParseError:
                # A sign without spaces may belong to an element, so it parts terms only if nothing else works.
                if len(parts := _signed_parts(part, _ANY_SIGN)) == 1:
                    raise
                signs = [sign * parts[0][0], *(later for later, _ in parts[1:])]
                total += sum(each * self._term(term) for each, (_, term) in zip(signs, parts))
        return total

    def _term(self, text: str) -> LinearCombination[Any]:
        return reduce(lambda x, y: bilinear(x, y, joined), (self._leg(leg.strip()) for leg in leg_texts(text)))

    def _as_element(self, text: str) -> LinearCombination[Any] | None:
        with suppress(InputError):
            return combination_of({self.element(text): 1})
        return None

    def _coefficient(self, text: str) -> Any:
        has_a_sign = len(_signed_parts(text, _ANY_SIGN)) > 1
        return None if has_a_sign else read_coefficient(text, self.symbols)

    def _leg(self, text: str) -> LinearCombination[Any]:
        if not text:
            raise ParseError("a term or a leg of the sum is missing")
        splits = [(text[: end.start()], text[end.end() :]) for end in _first_matches(_ENDS, outside_brackets(text))]
        whole = self._as_element(text)
        # A parser that skips what it does not know would swallow the coefficient.
        if whole is not None and not (splits and self._as_element(splits[0][1]) == whole):
            return whole
        try:
            if (number := self._coefficient(text)) is not None:
                return collect([(self.unit, number)])
            multiples = [(c, rest) for start, rest in splits if rest and (c := self._coefficient(start)) is not None]
        except ParseError as error:
            raise ParseError(f"{self._complaint(text)}\nNor is there a coefficient: {error}") from None
        for number, rest in multiples:
            with suppress(ParseError):
                return scaled(self._element_or_group(rest), number)
        return self._element_or_group(multiples[0][1] if multiples else text)

    def _element_or_group(self, text: str) -> LinearCombination[Any]:
        if (element := self._as_element(text)) is not None:
            return element
        complaint = self._complaint(text)
        if re.fullmatch(r"\(_+\)", outside_brackets(text)):
            with suppress(ParseError):
                return self._sum(text[1:-1])
        raise ParseError(complaint)

    def _complaint(self, text: str) -> str:
        try:
            self.element(text)
        except InputError as error:
            return str(error)
        return f"{abridged(text)!r} is ambiguous"


def _first_matches(patterns: Iterable[str], text: str) -> list[re.Match[str]]:
    return [found for pattern in patterns if (found := re.search(pattern, text))]


def _signed_parts(text: str, sign: str) -> list[tuple[int, str]]:
    """The parts of the text between the signs outside brackets, each with the sign before it."""
    signs = list(re.finditer(sign, outside_brackets(text)))
    starts, ends = [0, *(found.end() for found in signs)], [*(found.start() for found in signs), len(text)]
    factors = [1, *(1 if found[1] == "+" else -1 for found in signs)]
    parts = [(factor, text[start:end]) for factor, start, end in zip(factors, starts, ends)]
    return parts[1:] if signs and not parts[0][1].strip() else parts
