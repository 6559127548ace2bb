"""Reading an SPDE, whose unknowns are real numbers, and which has noises, undefined functions and symbolic constants.

The reader of equations takes noises and constants for further unknowns. So all that it lets an unknown do is checked
here, and only what has a meaning for them is accepted.
"""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import sympy
from lark import Token

from forests.expressions import Expression, Field, Statement, Value, as_function, canonical_name, is_one_letter
from forests.support import EquationError, InputError, warn

from ._agreement import check_dimension
from ._markup import POSITION, font_of, without_markup
from ._names import names_in, new_name
from ._phrases import Kind
from ._reading import Lexed, lexed, statement_of
from ._remarks import without_remarks
from ._source import Source, Stretch
from ._tokens import ARGUMENTS, LABEL, PRIMES, WORD, Lexeme, own_name
from ._vocabulary import built_in_names, check_parameter_names

_XI = r"(?:ξ|\\xi|(?<![A-Za-z\\])xi)(?![A-Za-z])"
_SCALE = r"(?:[εδN]|\\(?:var)?epsilon|\\delta)(?![A-Za-z])"  # That of a mollifier. Another letter may be an index.
_NOISE = rf"{_XI}(?:_?([0-9]+)|_\{{\s*([0-9]+)\s*\}}|_({_SCALE})|_\{{\s*({_SCALE})\s*\}})?"
_AS_A_SYSTEM = "write a complex or vector equation as a system for its real components"


class StochasticText(NamedTuple):
    statement: Statement
    unknowns: list[str]
    noises: dict[str, str]  # With the arguments that each was written with, which may be none.


def _with_scales_below(source: Source, parameters: Collection[str]) -> Source:
    """Beside ξ^ε, a raised ε is a label, as in ξ_ε."""
    raised = rf"\^(?:({_SCALE})|\{{\s*({_SCALE})\s*\}}|\{{\s*\(\s*({_SCALE})\s*\)\s*\}})"

    def scale(match: re.Match[str]) -> str:
        return next(filter(None, match.groups()))

    scales = {canonical_name(scale(match)) for match in re.finditer(_XI + raised, source.text)}
    scales -= set(map(canonical_name, parameters))
    return source.rewritten(raised, lambda m: f"_{{{scale(m)}}}" if canonical_name(scale(m)) in scales else m[0])


def _noises_in(source: Source, further: Collection[str], parameters: Collection[str]) -> list[str]:
    taken = set(map(canonical_name, parameters))
    if len(set(map(canonical_name, further))) < len(further):
        raise InputError(f"noise_degree has one noise under two spellings: {', '.join(further)}")
    if both := [name for name in further if canonical_name(name) in taken]:
        raise InputError(f"{both[0]} is named both as a noise and as a parameter")
    spelled = [
        (f"ξ_{canonical_name(below + braced)}" if below + braced else f"ξ{number}{braced_number}")
        for number, braced_number, below, braced in re.findall(_NOISE, source.text)
    ]
    named = {canonical_name(name): name for name in further}
    for match in re.finditer(rf"{_XI}(?!_\{{?\s*(?:[0-9]|{_SCALE})){LABEL}", source.text):
        if canonical_name(match[0]) not in {*taken, *named}:
            raise Stretch(source, *match.span()).two_readings(
                "several noises, ξ1, ξ2, …", "one that noise_degree names"
            )
    unnamed = {name for name in spelled if canonical_name(name) not in {*taken, *named}}
    if any("_" in name for name in unnamed) and len(versions := sorted({x for x in spelled if x[1:2] in "_"})) > 1:
        raise EquationError(
            f"{' and '.join(versions)} may be one noise at two scales; if they are independent, write ξ1 and ξ2"
        )
    return [*sorted(unnamed), *named.values()]


def _undefined_in(source: Source, known: Collection[str]) -> Iterator[str]:
    """The letters that mean nothing else, and that stand straight before a bracket or before one with a lone name."""
    taken = [*built_in_names(is_stored=False), *known]
    for match in re.finditer(rf"(?<![_∂])({WORD})(?!{ARGUMENTS})({PRIMES})?\s*(\()", source.text):
        word, bracket = Stretch(source, *match.span(1)), Stretch(source, *match.span(match.re.groups))
        touches = not re.search(r"\s|\\[,;:]|~", word.gap_before(bracket))
        holds_a_name = re.compile(rf"\s*{WORD}\s*\)").match(source.text, match.end())
        name = new_name(match[1], taken)
        if name and is_one_letter(name) and (touches or holds_a_name or match[match.re.groups - 1]):
            yield name


def _check_labels(functions: Collection[str], unknowns: Collection[str]) -> None:
    for stem, _, label in (name.partition("_") for name in functions):
        if stem in functions and label in unknowns:
            raise EquationError(f"{stem}_{label} may be a derivative of {stem} or another function; write {stem}′")


def _part_of_exponentials(function: Lexeme, value: Value) -> Value:
    """Re or Im. Of anything but e^{iu} and its kin, they would tell of a complex unknown."""
    for term in as_function(value).terms.items():
        fields = (factor.operand for factor in Expression([term]).factors if isinstance(factor.operand, Field))
        if term[0] and not any(field.composite and field.composite.formula.has(sympy.exp) for field in fields):
            raise function.place.error(f"the unknowns are real, so {function} is only for e^(iu); {_AS_A_SYSTEM}")
    return function.meaning(value)


def _is_a_conjugate(token: Token) -> bool:
    if token.value.kind is Kind.FIELD:
        return any(factor.operand.conjugate for factor in token.value.meaning.factors)
    is_named = token.type in ("ACCENT", "FUNCTION") and re.search("bar|overline|onj", token.value.place.text)
    return token.type == "CONJUGATE" or bool(is_named)


def _check_token(token: Token, following: Token | None, noises: Collection[str], constants: Collection[str]) -> None:
    place, name, mark = token.value.place, token.value.own, following.type if following else ""
    if _is_a_conjugate(token):
        raise place.error(f"the unknowns of an SPDE are real numbers, which have no bar or star; {_AS_A_SYSTEM}")
    if "⊥" in place.text:
        raise place.error(f"'{place}' leaves out a direction; write out the derivatives that it stands for")
    if token.type == "UNDEFINED" and font_of(str(place)) in ("bold", "mathbb", "double-struck"):
        raise place.error(f"'{place}' may be an operator or a vector; a function of the unknowns has a plain font")
    if name in constants and (mark == "SUBSCRIPT" or token.value.kind is not Kind.FIELD):
        raise place.error(f"{name} is a constant, so it has no arguments and no derivatives")
    if name in noises and mark in ("POWER", "SUPERSCRIPT"):
        raise place.error("each term may hold one noise, as a plain factor; number several as ξ1 and ξ2")


def _checked_tokens(tokens: Sequence[Token], noises: Collection[str], constants: Collection[str]) -> Iterator[Token]:
    for token, following in zip(tokens, [*tokens[1:], None]):
        _check_token(token, following, noises, constants)
        if token.type == "FUNCTION" and token.value.place.text.lstrip("\\") in ("Re", "Im"):
            token = Token(token.type, token.value._replace(meaning=partial(_part_of_exponentials, token.value)))
        yield token


def _check_powers_of_functions(source: Source, functions: Collection[str]) -> None:
    """In KPZ's λ(∇h)², papers mean a constant λ. One who forgets its value must not get a function λ."""
    derivative = rf"(?:[∇∂](?:_\{{?\w\}}?)?\s*{WORD}|{WORD}_\{{?[xyz]\}}?)"
    for match in re.finditer(rf"({WORD})\s*\(\s*{derivative}\s*\)\s*[\^²]", source.text):
        if (name := own_name(match[1])) in functions:
            if "∇" in match[0]:
                raise EquationError(
                    f"{name}(∇…)² has two readings: give the constant {name} a value, or write ({name}(∇…))^2"
                )
            warn(f"in {match[0]}…, {name} is read as a function; if it is a constant, give it a value or a symbol")


def _warn_of_moduli(text: Lexed) -> None:
    """Papers put bars around an unknown mostly if it is complex, or a vector."""
    for tokens in text.tokens:
        for left, inside, right in zip(tokens, tokens[1:], tokens[2:]):
            if (left.type, right.type) == ("OPEN_BAR", "CLOSE_BAR") and inside.value.own in text.unknowns:
                warn(f"in |{inside.value}|, the unknown is taken to be a real number; {_AS_A_SYSTEM}")
                return


def _arguments_of(noise: str, written: Sequence[Lexeme]) -> str:
    lists = [arguments for arguments in written if arguments.own == noise]
    for other in lists[1:]:
        if sorted(other.meaning) != sorted(lists[0].meaning):
            raise other.place.error(f"the noise {noise} has the arguments {lists[0]} elsewhere")
    return lists[0].meaning.replace(POSITION, "x") if lists else ""


def read_stochastic_equations(
    text: str, dimension: int, parameters: Mapping[str, object], further_noises: Sequence[str], constants: Sequence[str]
) -> StochasticText:
    """In the statement, the noises and the symbolic ``constants`` are fields too."""
    check_parameter_names([*parameters, *constants])
    source, remarks = without_remarks(_with_scales_below(without_markup(text), [*parameters, *constants]))
    check_dimension(remarks, dimension)
    noises = _noises_in(source, further_noises, [*parameters, *constants])
    names = names_in(source, {**parameters, **dict.fromkeys([*noises, *constants])})
    undefined = _undefined_in(source, [*names.unknowns, *noises, *constants, *parameters, *names.given])
    names = names._replace(other_fields=(*noises, *constants), undefined=tuple(dict.fromkeys(undefined)))
    _check_labels(names.undefined, names.unknowns)
    _check_powers_of_functions(source, names.undefined)
    found = lexed(source, parameters, names)
    found = found._replace(tokens=[list(_checked_tokens(tokens, noises, constants)) for tokens in found.tokens])
    statement = statement_of(found, parameters, remarks)
    if statement.letters != "txyz" or statement.evolution not in (None, "t"):
        raise EquationError("an SPDE evolves in t, and its axes are x, y and z")
    _warn_of_moduli(found)
    return StochasticText(statement, found.unknowns, {name: _arguments_of(name, found.arguments) for name in noises})
