"""Reading a whole text."""

from collections.abc import Mapping, Sequence
from itertools import chain

import sympy
from lark import Token

from forests.expressions import COORDINATES, Statement, canonical_name, is_one_letter
from forests.support import ParseError

from ._consistency import (
    DERIVATIVES,
    check_laplacians,
    check_parameters,
    check_spellings,
    named_directions,
    with_radii,
    x_is_the_position,
)
from ._layout import layout_of
from ._markup import without_markup
from ._names import Names, names_in, noises_in, undefined_in
from ._parser import parsed
from ._phrases import Kind
from ._source import Source, Stretch
from ._tokens import Lexeme, Lexer, UnknownName
from ._vocabulary import of_given_symbol, of_undefined, vocabulary


def _in_slots(token: Token, slots: Mapping[str, str]) -> Token:
    if token.type not in DERIVATIVES:
        return token
    if unknown := set(token.value.meaning) - {*COORDINATES, *slots}:
        raise token.value.place.error(f"{min(unknown)} is no coordinate here")
    return Token(token.type, token.value._replace(meaning="".join(slots.get(x, x) for x in token.value.meaning)))


def _tokens(
    equations: Sequence[Stretch], parameters: Mapping[str, object], names: Names
) -> tuple[list[list[Token]], list[Lexeme]]:
    """Those of each equation, and the arguments that were written after unknowns."""
    unknowns, is_stored = list(names.unknowns), equations[0].source.is_stored
    while True:
        known = vocabulary(parameters, unknowns, names.given, names.slots, is_stored)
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
            return tokens, [arguments for lexer in lexers for arguments in lexer.arguments]


def read_equations(text: str, parameters: Mapping[str, object], is_stored: bool = False) -> Statement:
    """``is_stored`` is for the text in a file of format 1 or 2, which keeps the meaning that it had."""
    source = without_markup(text, is_stored)
    return _statement(source, parameters, names_in(source, parameters))


def read_stochastic_equations(
    text: str, parameters: Mapping[str, object], further_noises: Sequence[str], constants: Sequence[str]
) -> tuple[Statement, list[str], list[str]]:
    """The statement, its unknowns and its noises. Noises and symbolic ``constants`` are fields in it too."""
    source = without_markup(text)
    noises = noises_in(source, further_noises)
    names = names_in(source, {**parameters, **dict.fromkeys([*noises, *constants])})
    fields = [*names.unknowns, *noises, *constants]
    undefined = undefined_in(source, [*fields, *parameters, *names.given])
    return _statement(source, parameters, names._replace(unknowns=fields, undefined=undefined)), names.unknowns, noises


def _statement(source: Source, parameters: Mapping[str, object], names: Names) -> Statement:
    (equations, evolution), is_stored = layout_of(source), source.is_stored
    tokens, arguments = _tokens(equations, parameters, names)
    everything = list(chain.from_iterable(tokens))
    letters = {slot: letter for letter, slot in reversed(names.slots.items())}

    def statement(tokens: Sequence[Sequence[Token]]) -> Statement:
        differences = tuple(parsed("equation", *pair) for pair in zip(equations, tokens))
        return Statement(differences, "".join(letters.get(slot, slot) for slot in COORDINATES), evolution)

    if is_stored:
        return statement(tokens)
    check_spellings(everything, arguments)
    found = statement(tokens)
    check_parameters(parameters, everything)
    z_is_an_axis = found.letters[3] == "z" and not found.evolves_in_last
    axes = named_directions(everything) & set("xyz" if z_is_an_axis else "xy")
    check_laplacians(everything, axes)
    return statement(list(map(with_radii, tokens))) if x_is_the_position(everything, axes) else found


def read_formula(text: str, axes: Sequence[str] = "xyz") -> sympy.Expr:
    """A function of the coordinates, such as ``sech(x) exp(2ix)``, with x, y and z for the first three axes.

    The text may use the names in ``axes``, and x, y and z for the axes at their places.
    """
    source = without_markup(text)
    whole = Stretch(source, 0, len(source.text))
    places = {**dict(zip("xyz", "xyz")), **{canonical_name(name): slot for name, slot in zip(axes, "xyz")}}
    tokens = Lexer(whole, vocabulary({}, [], {}, places, is_stored=False)).tokens()
    check_spellings(tokens, [])
    used = {
        token.value.place.text: token.value.meaning.formula for token in tokens if token.value.kind is Kind.COORDINATE
    }
    formula = parsed("formula", whole, tokens).formula
    if formula is None or formula.has(COORDINATES["t"]) or len(set(used.values())) < len(used):
        raise ParseError(f"{text!r} is no function of {', '.join(axes)}")
    return formula
