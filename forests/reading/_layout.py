"""Where each equation of a text starts and ends, and the numbers that stand beside them."""

import re
from collections.abc import Iterator

from forests.support import ParseError, abridged, warn

from ._markup import ROW_BREAK, WIDE_SPACE
from ._source import Source, Stretch

_FULL_STOP = r"[;,]|(?<!\S)and(?!\S)"
_BREAK = rf"[\n{WIDE_SPACE}]"
EQUATION_NUMBER = r"\(\s*((?:[A-Z]\.?)?[0-9]+(?:[.-][0-9]+)*(?:\.?[a-z])?)\s*\)"
ENDS_A_TERM = r"[^\s=+\-*/^·×∗(\[{_]"
_VALUE_OF_A_NAME = r"\\?[^\W\d_]+(?:_?[0-9]+)?\s*=\s*(?:[-+±]|\\pm)?\s*[0-9./]+"


def _trimmed(piece: Stretch) -> Stretch:
    text = piece.text
    start = piece.start + len(text) - len(text.lstrip())
    return piece._replace(start=start, end=max(start, piece.start + len(re.sub(r"(?<![\s.])[\s.]++$", "", text))))


def outside_brackets(whole: Stretch, pattern: str) -> Iterator[re.Match[str]]:
    depth = 0
    for match in re.compile(rf"{pattern}|[(\[{{)\]}}]").finditer(whole.source.text, whole.start, whole.end):
        if match[0] and match[0] in "([{)]}":
            depth += 1 if match[0] in "([{" else -1
        elif depth <= 0:
            yield match


def split(whole: Stretch, separator: str) -> Iterator[Stretch]:
    """At the separators outside all brackets. Empty pieces are left out."""
    start, pieces = whole.start, []
    for match in outside_brackets(whole, separator):
        pieces.append(whole._replace(start=start, end=match.start()))
        start = match.end()
    return (piece for piece in map(_trimmed, [*pieces, whole._replace(start=start)]) if piece.text)


def _rows(whole: Stretch, separator: str) -> list[Stretch]:
    """A row with no equals sign belongs to the one before it, or to the next if that has none either."""
    if whole.text.count("=") < 2:
        return [whole]
    rows: list[Stretch] = []
    for row in split(whole, separator):
        if not rows or ("=" in row.text and "=" in rows[-1].text):
            rows.append(row)
            continue
        lies_between = "=" in rows[-1].text and "=" in whole.source.text[row.end : whole.end]
        starts_a_term = not re.match(rf"[-+*/·]|{EQUATION_NUMBER}$", row.text) and re.search(
            f"{ENDS_A_TERM}$", rows[-1].text
        )
        if lies_between and starts_a_term:
            row.refuse_unless_stored("the end of the equation before it, with ; after it", "the start of the next")
        rows[-1] = rows[-1].until(row)
    return rows


def _could_be_a_factor(label: str, gap: str) -> bool:
    return bool(re.fullmatch(r"[0-9]+([.-][0-9]+)?[a-z]?", label)) and gap in ("", " ")


def _without_its_number(equation: Stretch) -> Stretch:
    if first := re.match(rf"{EQUATION_NUMBER}(\s+)", equation.text):
        number = equation._replace(end=equation.start + first.end(1) + 1)
        if not _could_be_a_factor(first[1], first[2]):
            return equation._replace(start=equation.start + first.end())
        if re.match(r"[^-+*/^·]", equation.text[first.end() :]):
            raise number.two_readings("the equation's number, with two spaces after it", f"the factor {first[1]}*…")
    if last := re.search(rf"(?<={ENDS_A_TERM})(\s+){EQUATION_NUMBER}$", equation.text):
        rest = _trimmed(equation._replace(end=equation.start + last.start()))
        number = equation._replace(start=equation.start + last.end(1))
        if not _could_be_a_factor(last[2], last[1]) or re.search(r"=\s*0$|\.$", equation.text[: last.start()]):
            return rest
        if not rest.gap_before(number).isspace():  # Markup stands between, as in \sin \left(2\right).
            return equation
        if last[2].startswith("0"):
            raise number.two_readings("the equation's number, with a comma before it", f"the factor …*{last[2]}")
        warn(f"{number} at the end is taken as the equation's number. For a factor, write *{number}")
        return rest
    return equation


def equations_in(source: Source) -> list[Stretch]:
    equations = list[Stretch]()
    for piece in split(Stretch(source, 0, len(source.text)), _FULL_STOP):
        if "=" in piece.text or not equations:
            equations += [line for row in _rows(piece, ROW_BREAK) for line in _rows(row, _BREAK)]
        elif not re.fullmatch(EQUATION_NUMBER, piece.text):
            raise piece.error(
                f"'{abridged(piece)}' has no equals sign, and a comma or semicolon ends the equation before it; "
                "of remarks, only those such as x ∈ ℝ², t > 0 and u(0, x) = u_0(x) are left out"
            )
    if not equations:
        raise ParseError("an equation needs an equals sign")
    if source.is_stored:
        return equations
    for line in (line for line in equations[1:] if re.fullmatch(_VALUE_OF_A_NAME, line.text)):
        raise line.error(f"'{line}' is no evolution equation; pass the value of a parameter apart from the text")
    return list(map(_without_its_number, equations))
