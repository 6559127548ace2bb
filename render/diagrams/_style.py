"""A user's choice of how the decorations of trees look."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from forests import InputError, ParseError
from forests.labels import INTEGRAL, KERNEL, POSITIVE_KERNEL, Decorations, Label, read_decorations
from forests.support import abridged, one_of
from render.formulas import latex_math
from steppers.grids import real_number

from ._looks import DASHES, SHAPES, short_colour

_KINDS_BY_LETTER = {"I": KERNEL.name, "J": POSITIVE_KERNEL.name}
_FIELDS = {
    "node": {"colour": "fill", "shape": "shape", "size": "size", "label": "label"},
    "edge": {"colour": "line", "width": "width", "dashes": "dashes", "label": "label"},
}
_LARGEST = {"size": 60, "width": 10}


class _Rule(NamedTuple):
    """One entry of a style. It selects by the ``name`` of a kind or a decoration, if any, and by all ``values``."""

    name: str
    values: Decorations
    changes: Mapping[str, Any]
    label: bool | str | None

    def applies(self, label: Label, decorations: Decorations) -> bool:
        kind = label.kind.name
        names = ["", kind, label.edge, *dict(decorations), *(x for x, own in _KINDS_BY_LETTER.items() if own == kind)]
        is_named = self.name in names or (self.name == "conjugate" and label.conjugate)
        return is_named and set(self.values) <= set(decorations)


class Restyling(NamedTuple):
    """What a style says about one node or one edge."""

    changes: dict[str, Any]  # To the fields of its look.
    shown: set[str]  # The decorations that this look stands for, and so need no label. The kind has the name "kind".
    label: str | None  # A formula that replaces the whole label.


def _selection(key: object) -> tuple[str, Decorations]:
    """The name and the values that a key asks for."""
    text = key.strip() if isinstance(key, str) else ""
    if noise := re.fullmatch(r"Ξ(?:_?([0-9]+))?", text):
        text = f"noise={noise[1]}" if noise[1] else "noise"
    if re.fullmatch(r"\w+\*?|\*", text):
        return "" if text == "*" else text, ()
    node = re.fullmatch(r"(?:(\[\])|(\w+\*?)(?:\(\))?)?(\{.*\})?", text)
    try:
        if text and node:
            return INTEGRAL.name if node[1] else node[2] or "", read_decorations(node[3])
        return "", read_decorations(f"{{{text or '='}}}")  # An empty key must fail, and {} would not.
    except ParseError:
        raise InputError(
            f"a key of a style is a name such as 'red', a value such as 'a=1', or '*', not {abridged(repr(key))}"
        ) from None


def _colour(value: Any) -> str:
    from matplotlib.colors import to_hex, to_rgba

    try:
        if to_rgba(value)[3] == 1:
            return short_colour(to_hex(value))
    except (ValueError, TypeError):
        pass
    raise InputError(f"a colour is opaque, as 'red', '#0072b2' and (0, 0.4, 0.7) are, unlike {abridged(repr(value))}")


def _checked(name: str, value: Any) -> Any:
    if name == "colour":
        return _colour(value)
    if name in _LARGEST:
        if (length := real_number(name, value, positive=True)) > _LARGEST[name]:
            raise InputError(f"a {name} is at most {_LARGEST[name]} points, not {value!r}")
        return length
    if name == "label":
        if not isinstance(value, bool | str):
            raise InputError(f"a label is True, False or a text, not {abridged(repr(value))}")
        return value
    return one_of(name, value, SHAPES if name == "shape" else DASHES)


def _rules(what: str, looks: Mapping[str, Any] | None) -> tuple[_Rule, ...]:
    if not isinstance(looks, Mapping | None):
        raise InputError(f"{what}s is a dictionary, as in {{'a=1': {{'colour': 'red'}}}}, not {abridged(repr(looks))}")
    rules, fields = [], _FIELDS[what]
    for key, look in (looks or {}).items():
        given = look if isinstance(look, Mapping) else {"colour": look}
        changes = {fields[one_of(f"property of {what}s", x, fields)]: _checked(x, value) for x, value in given.items()}
        label = changes.pop("label", None)
        rules.append(_Rule(*_selection(key), changes, label))
    return tuple(rules)


def _restyling(rules: Iterable[_Rule], label: Label, decorations: Decorations) -> Restyling:
    applying = [rule for rule in rules if rule.applies(label, decorations)]
    changes = {name: value for rule in applying for name, value in rule.changes.items()}
    wish = next((rule.label for rule in reversed(applying) if rule.label is not None), None)
    if wish is not None:
        return Restyling(changes, set(), None if wish is True else latex_math(wish or ""))
    shown: set[str] = set()
    for rule in applying:
        is_painted_over = rule.changes and not rule.changes.items() & changes.items()
        if not is_painted_over:
            shown.update(dict(rule.values), ["kind"] if rule.name == label.kind.name else [])
    return Restyling(changes, shown, None)


class Style:
    """How the decorations of trees look, in every format. Give it to :func:`draw`, or :meth:`use` it everywhere.

    ``nodes`` and ``edges`` are dictionaries. A key says which nodes or edges are meant: those of a colour or a kind
    (``"red"``, ``"t1"``), with a decoration (``"a"``), with a value (``"a=1"``), or all (``"*"``). Its value is a
    colour, or a dictionary of properties. Where several keys apply, the later one wins.

    A look that is given to a colour or to a value stands for it, and so replaces its label. The property ``label``
    overrules that: True keeps the label, False leaves it out, and a text is set in its place. A frequency always shows.

    :param nodes: their properties are ``colour``, ``shape``, ``size`` and ``label``. A shape is ``circle``, ``square``,
        ``diamond``, ``triangle``, ``cross``, ``crossed circle`` or ``none``.
    :param edges: their properties are ``colour``, ``width``, ``dashes`` and ``label``. Dashes are ``solid``, ``dashed``
        or ``dotted``.
    :param root: ``"bottom"`` or ``"top"``.

    >>> import render
    >>> style = Style(nodes={"p": "black", "q": {"colour": "white", "shape": "square"}}, root="top")
    >>> print(render.draw("p(q() q())", style=style).latex())
    \\dtree[down]{[[white,shape=square][white,shape=square]]}
    """

    def __init__(
        self, nodes: Mapping[str, Any] | None = None, edges: Mapping[str, Any] | None = None, root: str = "bottom"
    ) -> None:
        self._node_rules, self._edge_rules = _rules("node", nodes), _rules("edge", edges)
        self._root = one_of("place of the root", root, ("bottom", "top"))
        self._text = f"Style(nodes={dict(nodes or {})}, edges={dict(edges or {})}, root={root!r})"

    @property
    def root(self) -> str:
        """Where the root is: ``"bottom"`` or ``"top"``."""
        return self._root

    def use(self) -> None:
        """Make this the style of all later pictures that name none, of ``sympy.latex``, and of values in a notebook.

        ``Style().use()`` goes back to the default.
        """
        global _in_use
        _in_use = self

    def __repr__(self) -> str:
        return self._text


def restyled_node(style: Style, label: Label) -> Restyling:
    return _restyling(style._node_rules, label, label.on_node)


def restyled_edge(style: Style, label: Label) -> Restyling:
    return _restyling(style._edge_rules, label, label.on_edge)


_in_use = Style()


def style_in_use(style: Style | None = None) -> Style:
    """The given style, or else the one in use."""
    if not isinstance(style, Style | None):
        raise InputError(f"a style is a render.Style, not {type(style).__name__}")
    return style or _in_use
