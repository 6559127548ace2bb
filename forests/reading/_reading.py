"""Reading a whole text."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import sympy
from lark import Token

from forests.expressions import COORDINATES, Statement, canonical_name, is_one_letter
from forests.support import ParseError

from ._agreement import check_initial_data, check_position, declared_evolution, warn_of_a_half_line
from ._consistency import (
    DERIVATIVES,
    check_arguments,
    check_laplacians,
    check_parameters,
    check_spellings,
    check_vectors,
    check_wave_numbers,
    named_directions,
    with_radii,
    x_is_the_position,
)
from ._layout import equations_in
from ._markup import without_markup
from ._names import Names, names_in
from ._parser import parsed
from ._phrases import Kind
from ._remarks import Remarks, without_remarks
from ._source import Source, Stretch
from ._tokens import Lexeme, Lexer, UnknownName
from ._vocabulary import of_given_symbol, of_undefined, vocabulary


class Lexed(NamedTuple):
    """A text whose equations are cut into tokens."""

    equations: list[Stretch]
    tokens: list[list[Token]]  # For each equation.
    arguments: list[Lexeme]  # Those written after a field, as in u(x, t).
    unknowns: list[str]
    letters: str  # What was written for t, x, y and z.


def _in_slots(token: Token, slots: Mapping[str, str]) -> Token:
    if token.type not in DERIVATIVES:
        return token
    if unknown := set(token.value.meaning) - {*COORDINATES, *slots}:
        raise token.value.place.error(f"{min(unknown)} is no coordinate here")
    return Token(token.type, token.value._replace(meaning="".join(slots.get(x, x) for x in token.value.meaning)))


def lexed(source: Source, parameters: Mapping[str, object], names: Names) -> Lexed:
    equations, unknowns = equations_in(source), list(names.unknowns)
    written = {slot: letter for letter, slot in reversed(names.slots.items())}
    while True:
        known = vocabulary(parameters, [*unknowns, *names.other_fields], names.given, names.slots, source.is_stored)
        known += (of_given_symbol(*own) for own in names.symbols)
        known += map(of_undefined, names.undefined)
        lexers = [Lexer(equation, known) for equation in equations]
        try:
            tokens = [[_in_slots(token, names.slots) for token in lexer.tokens()] for lexer in lexers]
        except UnknownName as error:
            # In (i∂_t + Δ)ψ, no derivative touches the unknown.
            if len(unknowns) >= len(equations) or error.name in unknowns or not is_one_letter(error.name):
                raise ParseError(str(error)) from None
            unknowns.append(error.name)
        else:
            arguments = [arguments for lexer in lexers for arguments in lexer.arguments]
            return Lexed(equations, tokens, arguments, unknowns, "".join(written.get(x, x) for x in COORDINATES))


def _parsed(text: Lexed, evolution: str | None) -> Statement:
    differences = tuple(parsed("equation", *pair) for pair in zip(text.equations, text.tokens))
    return Statement(differences, text.letters, evolution)


def statement_of(text: Lexed, parameters: Mapping[str, object], remarks: Remarks) -> Statement:
    """What the text says, once all that might be read otherwise is refused."""
    tokens = list(chain.from_iterable(text.tokens))
    check_spellings(tokens)
    check_arguments(text.arguments, text.letters)
    found = _parsed(text, declared_evolution(remarks))
    check_parameters(parameters, tokens)
    check_vectors(tokens, found)
    check_wave_numbers(tokens, found)
    check_initial_data(remarks, text.unknowns, found.evolves_in)
    z_is_an_axis = found.letters[3] == "z" and found.evolves_in != "z"
    axes = named_directions(tokens) & set("xyz" if z_is_an_axis else "xy")
    check_laplacians(tokens, axes)
    if x_is_the_position(tokens, axes):
        text = text._replace(tokens=list(map(with_radii, text.tokens)))
        found = _parsed(text, found.evolution)
    check_position(remarks, chain.from_iterable(text.tokens))
    return found


def read_equations(text: str, parameters: Mapping[str, object], is_stored: bool = False) -> Statement:
    """``is_stored`` is for the text in a file of format 1 or 2, which keeps the meaning that it had."""
    source, remarks = without_remarks(without_markup(text, is_stored))
    evolution = declared_evolution(remarks)
    found = lexed(source, parameters, names_in(source, parameters, evolution))
    if is_stored:
        return _parsed(found, evolution)
    statement = statement_of(found, parameters, remarks)
    warn_of_a_half_line(remarks, statement)
    return statement


def read_formula(text: str, axes: Sequence[str] = "xyz") -> sympy.Expr:
    """A function of the coordinates, such as ``sech(x) exp(2ix)``, with x, y and z for the first three axes.

    The text may use the names in ``axes``, and x, y and z for the axes at their places.
    """
    source = without_markup(text)
    whole = Stretch(source, 0, len(source.text))
    places = {**dict(zip("xyz", "xyz")), **{canonical_name(name): slot for name, slot in zip(axes, "xyz")}}
    tokens = Lexer(whole, vocabulary({}, [], {}, places, is_stored=False)).tokens()
    check_spellings(tokens)
    used = {
        token.value.place.text: token.value.meaning.formula for token in tokens if token.value.kind is Kind.COORDINATE
    }
    formula = parsed("formula", whole, tokens).formula
    if formula is None or formula.has(COORDINATES["t"]) or len(set(used.values())) < len(used):
        raise ParseError(f"{text!r} is no function of {', '.join(axes)}")
    return formula
