"""The doubts that only the whole text can settle: one font for each name, one imaginary unit, one meaning of x."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from lark import Token

from forests.expressions import COORDINATES, RADIUS, Expression, Statement
from forests.support import InputError

from ._markup import POSITION, font_of
from ._phrases import Kind
from ._tokens import Lexeme

DERIVATIVES = ("DERIVATIVE", "SUBSCRIPT", "PER", "BRACED_PER")


def check_parameters(parameters: Mapping[str, object], tokens: Iterable[Token]) -> None:
    uses = Counter(token.value.own for token in tokens if token.value.kind is Kind.CONSTANT)
    for name in parameters:
        if not uses[name]:
            raise InputError(f"the equation has no parameter {name!r}")
        if uses[name] > 1 and name in ("Δ", "Delta"):
            raise InputError(f"each {name} may mean the parameter or the Laplacian; give the parameter another name")


def _check_fonts(names: Iterable[Lexeme]) -> None:
    fonts: dict[str, str] = {}
    for name in names:
        font = font_of(re.split(r"[_(]", str(name))[0])
        if name.own is None:
            is_usual = name.place.text[0] in "i∇" or name.kind is Kind.CALL
            if font and not is_usual:
                raise name.place.two_readings(name.place.text, "something else, which needs a name in a plain font")
        elif fonts.setdefault(name.own, font) != font:
            raise name.place.two_readings(f"{name.own}, which has another font elsewhere", "a new name")


def _check_units(tokens: Sequence[Token]) -> None:
    """Beside i, the letters I and j are something else. Python's 2j is not."""
    units = [
        token.value
        for before, token in zip([None, *tokens], tokens)
        if token.value.kind is Kind.UNIT and not (before and before.type == "NUMBER" and token.value.place.text == "j")
    ]
    if any(unit.place.text == "i" for unit in units):
        for unit in (unit for unit in units if unit.place.text in ("I", "j")):
            raise unit.place.two_readings(
                "the imaginary unit, which is i elsewhere", "a parameter, which needs its value"
            )


def check_arguments(arguments: Sequence[Lexeme], letters: str) -> None:
    """The arguments of the unknowns are left out, so they must all name one point. ``letters`` has the coordinates."""
    for written in arguments:
        if others := set(written.meaning) & set("Tτ") - set(letters):
            raise written.place.error(f"{min(others)} is no coordinate here, so {written} would be another point")
    in_space = [own for own in arguments if re.search(f"[xy{POSITION}]", own.meaning)]
    for own in in_space[1:]:
        if re.sub("[tzTτ]", "", own.meaning) != re.sub("[tzTτ]", "", in_space[0].meaning):
            raise own.place.error(f"the unknowns are taken at two points, {in_space[0]} and {own}")


def check_spellings(tokens: Sequence[Token]) -> None:
    _check_fonts(token.value for token in tokens if token.type == "VALUE")
    _check_units(tokens)


def check_vectors(tokens: Iterable[Token], statement: Statement) -> None:
    """A bold name or an arrow marks a vector. Its components obey the scalar equation only if that is linear."""
    if not all(difference.is_linear for difference in statement.differences):
        for name in (token.value for token in tokens if token.value.kind in (Kind.FIELD, Kind.CALL_OF_FIELDS)):
            if font_of(re.split(r"[_(]", str(name))[0]) == "bold":
                raise name.place.error(f"'{name}' is a vector; write an equation for each of its components")


def check_wave_numbers(tokens: Iterable[Token], statement: Statement) -> None:
    """A given symbol acts along the first axes of the data, and k_x says that these start with x."""
    for symbol in (token.value for token in tokens if token.value.kind is Kind.OPERATOR_BRACKET):
        if re.search(r"\(\s*k_?\{?x", symbol.place.text) and (first := statement.coordinates.axes[0]) != "x":
            raise symbol.place.error(
                f"the first axis is {first}, and not x; write {symbol.own}(k) for a symbol along it"
            )


def named_directions(tokens: Iterable[Token]) -> set[str]:
    found: set[str] = set()
    for token in tokens:
        if token.type in DERIVATIVES:
            found.update(token.value.meaning)
        elif token.type == "VALUE" and token.value.kind in (Kind.COORDINATE, Kind.CALL):
            found.update(symbol.name for symbol in token.value.meaning.formula.free_symbols - {RADIUS})
    return found & set(COORDINATES)


def check_laplacians(tokens: Iterable[Token], axes: set[str]) -> None:
    """Δ_⊥ and Δ_x are the Laplacian on all axes of the data. ``axes`` has those that the text names."""
    operators = [token.value.place for token in tokens if token.type == "VALUE" and _is_operator(token)]
    for place in operators:
        is_one_of_two = any(not re.search("[⊥_]", other.text) for other in operators)
        if "⊥" in place.text and (is_one_of_two or "z" in axes or axes == {"x"}):
            raise place.two_readings("the Laplacian on all axes, Δ", "that on some, as in (∂_x^2 + ∂_y^2)")
        if "x" in place.text and axes - {"x"}:
            raise place.two_readings("the Laplacian on all axes, Δ", "that along x alone, ∂_x^2")


def _is_operator(token: Token) -> bool:
    return token.value.kind in (Kind.OPERATOR, Kind.DELTA)


def _moduli_of(letter: str, tokens: Sequence[Token]) -> list[int]:
    """The places of the coordinate where it stands alone between bars."""
    return [
        i
        for i, token in enumerate(tokens[1:-1], 1)
        if (token.value.kind, token.value.place.text) == (Kind.COORDINATE, letter)
        and (tokens[i - 1].type, tokens[i + 1].type) == ("OPEN_BAR", "CLOSE_BAR")
    ]


def x_is_the_position(tokens: Sequence[Token], axes: set[str]) -> bool:
    """With a Laplacian, and no other axis by name, |x| is the distance from the origin."""
    moduli = _moduli_of("x", tokens)
    if not moduli or _moduli_of("y", tokens) or _moduli_of("z", tokens):
        return False
    if axes - {"x"}:
        place = tokens[moduli[0] - 1].value.place.until(tokens[moduli[0] + 1].value.place)
        raise place.two_readings("abs(x)", r"the distance from the origin, |\mathbf{x}|")
    return any(_is_operator(token) or re.fullmatch(r"\\?[Ll]aplac\w+", token.value.place.text) for token in tokens)


def with_radii(tokens: Sequence[Token]) -> list[Token]:
    found = list(tokens)
    for i in _moduli_of("x", tokens):
        found[i] = Token("VALUE", tokens[i].value._replace(meaning=Expression.of_formula(RADIUS)))
    return found
