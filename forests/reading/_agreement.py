"""Holding the remarks against the equations, so that none is left out that would change their meaning."""

import re
from collections.abc import Collection, Iterable

from lark import Token

from forests.expressions import RADIUS, Statement, canonical_name
from forests.support import warn

from ._consistency import named_directions
from ._phrases import Kind
from ._remarks import Range, Remarks
from ._tokens import WORD, own_name

_HALF_LINES = "only the variable that the equation evolves in has a half-line, as the axes lie on a torus"


def declared_evolution(remarks: Remarks) -> str | None:
    """The coordinate that runs over a half-line, as in t > 0 or x ∈ ℝ₊."""
    known: dict[str, Range] = {}
    for said in (said for said in remarks.ranges if said.low):
        if (first := known.setdefault(said.letter, said)).ends != said.ends:
            raise said.place.error(f"'{said.place}' differs from '{first.place}', but all equations have one domain")
    half_lines = [said for said in known.values() if said.ends == ("0", "∞")]
    for said in half_lines:
        time_starts = any(known[letter].low == "0" for letter in "tTτ" if letter in known)
        if len(half_lines) > 1 or (said.letter in "xy" and time_starts):
            raise said.place.error(f"the remarks let two coordinates start at 0; {_HALF_LINES}")
    return half_lines[0].letter if half_lines else None


def warn_of_a_half_line(remarks: Remarks, statement: Statement) -> None:
    """Where the equation could evolve in t as well, x > 0 might have meant a boundary."""
    time, letter = statement.letters[0], statement.evolution
    is_inequality = any(said.letter == letter and "∈" not in said.place.text for said in remarks.ranges)
    is_confirmed = is_inequality and any(said.letter == time for said in remarks.ranges)
    if statement.might_be_on_a_half_line and not is_confirmed:
        warn(
            f"the equation is taken to evolve in {letter}: {_HALF_LINES}. To confirm it, write {letter} > 0, {time} ∈ ℝ"
        )


def check_position(remarks: Remarks, tokens: Iterable[Token]) -> None:
    """After x ∈ ℝ², the letter x is the position. Elsewhere in the text it would be read as the first coordinate."""
    tokens = [token for token in tokens if token.value.kind is not Kind.CALL]  # V(x) may take all coordinates.
    if named_directions(tokens) & set("xy") == {"x"}:
        for position in (position for position in remarks.positions if position.makes_x_a_vector):
            raise position.place.error(
                f"'{position.place}' makes x a vector, but the equation has it as one coordinate; "
                f"write {RADIUS} for its length, or name the axes, as in (x, y) ∈ ℝ²"
            )


def check_dimension(remarks: Remarks, dimension: int) -> None:
    axes = {said.letter for said in remarks.ranges} & set("xyz")
    for position in remarks.positions:
        if position.dimension is not None and dimension - max(position.dimension, len(axes)) not in {
            0,
            position.may_lack_time,
        }:
            raise position.place.error(f"'{position.place}' does not fit the dimension {dimension}")


def check_initial_data(remarks: Remarks, unknowns: Collection[str], evolution: str) -> None:
    names = set(map(canonical_name, unknowns))
    for data in remarks.initial_data:
        if not names.issuperset(map(canonical_name, data.unknowns)):
            raise data.place.error(f"'{data.place}' is no remark on the unknowns, which are {', '.join(unknowns)}")
        taken_elsewhere = (canonical_name(own_name(match[1])) for match in re.finditer(rf"({WORD})\s*\(", data.values))
        if evolution in data.free and evolution in "xy":
            raise data.place.error(
                f"'{data.place}' is no initial data, as {evolution} > 0 is in the text: {_HALF_LINES}"
            )
        if evolution in data.free or data.along - {evolution} or names.intersection(taken_elsewhere):
            raise data.place.error(
                f"'{data.place}' is a boundary condition, as the equation evolves in {evolution}; "
                "the axes lie on a torus, which has no boundary"
            )
