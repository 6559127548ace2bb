"""What is drawn for each kind of value that ``draw`` takes."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import Any

import networkx as nx
import sympy
from sympy.core.relational import Relational

from forests import Forest, InputError, LinearCombination, PairedTree, ParseError
from forests.sums import Arithmetic, alone, as_combination, is_scalar, leg_texts, legs_of
from forests.trees import Outline, as_outline, outline_of, read_outlines
from hopf import Counterexample, Scheme, Tableau
from hopf.general import SumReader
from render.formulas import latex_math, latex_text

from ._content import formula_terms, joined, multiplied, outline_item, side_by_side, sum_line
from ._items import EQUALS, THIN, WIDE, WORD_SPACE, Block, Line, Sign, Sketch, Table, items_in


class HasBlocks:
    """A picture, which can be a part of another."""

    _blocks: list[Block]


def _read_sum(text: str) -> LinearCombination[Any]:
    """A sum of forests or of their tensors, of any family, from the text that it prints as."""
    return SumReader(Forest.parse, Forest(), {}).read(text)


def _single_tree(x: Any) -> Outline | None:
    """The outline of a value that is one tree, or else None. It is as given, so that its faults can be shown."""
    if isinstance(x, str) and len(leg_texts(x)) == 1:
        try:
            outlines = read_outlines(x)
        except ParseError:  # It may be a sum. If it is none, reading it as one gives the error.
            return None
        return outlines[0] if len(outlines) == 1 else None
    return as_outline(x) if isinstance(x, nx.Graph) and not isinstance(x, PairedTree) else None


def cut_tree(x: Any, cuts: Sequence[Any]) -> Line:
    """One tree with bars across these edges, of which there is at least one."""
    outline = _single_tree(x)
    edges = () if outline is None else outline.edges
    wrong = [edge for edge in cuts if not isinstance(edge, tuple | list) or tuple(edge) not in edges]
    if outline is None or wrong:
        raise InputError(f"cuts are edges of one tree, such as those in tree.integral_edges; {wrong[0]!r} is none")
    return [[Sketch((outline,), set(map(tuple, cuts)))]]


def _paired(paired: PairedTree) -> Line:
    sketch = Sketch((outline_of(paired.left), outline_of(paired.right)), pairs=paired.pairs)
    return [multiplied(paired.multiplicity, [sketch])]


def _is_a_list(x: Any) -> bool:
    return isinstance(x, Iterable) and not isinstance(x, str | Arithmetic | nx.Graph)


def line_of(x: Any, most: int) -> Line:
    """A value as one formula, in which the items of a list have commas between them.

    The text of an SPDE's tree is read as a sum, so that its branches stand in the same order as in any other sum.
    """
    if isinstance(x, Tableau):
        raise InputError("a tableau has no picture; print it, or draw its order_conditions")
    if isinstance(x, PairedTree):
        return _paired(x)
    if (outline := _single_tree(x)) is not None and not (isinstance(x, str) and outline.is_singular):
        return [[outline_item(outline)]]
    if isinstance(x, Relational) or (is_scalar(x) and x != 1):
        return formula_terms(sympy.S(x))
    if isinstance(x, Scheme) or _is_a_list(x):
        items, more = _first(x.trees if isinstance(x, Scheme) else x, most)
        return side_by_side([line_of(item, most) for item in items] + more, [",", WORD_SPACE]) or [[r"\emptyset"]]
    return sum_line(_read_sum(x) if isinstance(x, str) else as_combination(x), most)


def _first(items: Iterable[Any], most: int) -> tuple[list[Any], list[Line]]:
    """The first items, and a line that counts the others if there are any."""
    rest = iter(items)
    first, count = list(islice(rest, most)), sum(1 for _ in rest)
    return first, [[[latex_text(f"and {count:,} more")]]] if count else []


def equation_line(name: str, argument: Any, value: Any, most: int) -> Line:
    """``name(argument) = value``."""
    *first, last = line_of(argument, most)
    room = [THIN] * any(isinstance(item, Sketch) for item in items_in([*first, last]))  # Trees need more than letters.
    left = [*first, [*last, *room, ")"]]
    left[0] = [f"{latex_math(name, 'mathrm')} (", *room, *left[0]]
    return joined(left, EQUALS, formula_terms(sympy.S(value)) if is_scalar(value) else line_of(value, most))


def _counterexample(found: Counterexample, most: int) -> list[Block]:
    """The elements, and below them the two sides."""
    in_the_sides = {type(leg) for basis in chain(found.left, found.right) for leg in legs_of(basis)}
    # A text or a tuple stands for trees, unless the terms are such values themselves.
    elements = [alone(x) if type(x) in in_the_sides else as_combination(x) for x in found.elements]
    heading = [[latex_text(f"{found.axiom} fails on"), WORD_SPACE], *line_of(elements, most)]
    return [heading, joined(line_of(found.left, most), Sign(r"\neq"), line_of(found.right, most))]


def _cell(value: Any, most: int) -> Line:
    """A number is itself, and no multiple of the unit. What is no tree, sum or formula is shown as its text."""
    if is_scalar(value) and not isinstance(value, bool):
        return formula_terms(sympy.S(value))
    if isinstance(value, Arithmetic | Relational | nx.Graph):
        return line_of(value, most)
    if _is_a_list(value):
        return side_by_side([_cell(item, most) for item in value], [",", WORD_SPACE])
    if isinstance(value, str):
        with suppress(ParseError):
            return line_of(value, most)
    return [[latex_text(str(value))]]


def _table(values: Mapping[Any, Any], most: int) -> list[Block]:
    """Each key beside its value. The items of a tuple have a column each."""
    pairs, more = _first(values.items(), most)
    rows = [[_cell(x, most) for x in (key, *(value if type(value) is tuple else [value]))] for key, value in pairs]
    columns = max(2, *map(len, rows))
    return [Table([row + [[]] * (columns - len(row)) for row in rows], widest=columns - 1), *more]


def _is_one_unsigned_term(line: Line) -> bool:
    """Whether a line can stand beside others. A term with a minus sign would seem subtracted from its neighbour."""
    return len(line) == 1 and line[0][0] != "-"


def _listed(items: Iterable[Any], most: int) -> list[Block]:
    """Single terms flow side by side. Sums, equations and pictures have a line each, or they would run together."""
    first, more = _first(items, most)
    blocks = [block for item in first for block in blocks_of(item, most)] + more
    lines = [block for block in blocks if isinstance(block, list) and _is_one_unsigned_term(block)]
    is_a_row = len(lines) == len(blocks) and not any(isinstance(item, HasBlocks) for item in first)
    return [side_by_side(lines, [WIDE])] if is_a_row else blocks


def blocks_of(x: Any, most: int) -> list[Block]:
    """What is drawn for a value. Of each sum or list, only the first ``most`` terms or items are."""
    if isinstance(x, HasBlocks):
        return x._blocks
    if isinstance(x, Counterexample):
        return _counterexample(x, most)
    if isinstance(x, Scheme):
        return _listed(x.trees, most)
    if _is_a_list(x):
        return _table(x, most) if isinstance(x, Mapping) and x else _listed(x, most)
    return [line_of(x, most)]
