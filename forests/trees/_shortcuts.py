"""In a plain sum, text, graphs and numbers stand for forests."""

from functools import partial

import networkx as nx

from forests.labels import Alphabet
from forests.sums import Shortcuts

from ._families import forests_on
from ._forest import Forest, as_forest
from ._notation import SingularNotation
from ._tree_sequence import TreeSequence


def _stands_for_trees(value: object) -> bool:
    """Text is notation, unless it is empty or is a name such as ``ab`` or ``x0``. A few names, as ``Xi``, are trees."""
    if isinstance(value, str):
        return bool(value) and (not value.isidentifier() or SingularNotation.recognises(value))
    return isinstance(value, nx.Graph | TreeSequence) or (isinstance(value, int) and value == 1)


def install_shortcuts() -> None:
    Shortcuts.kind, Shortcuts.unit, Shortcuts.listed = Forest, Forest(), partial(forests_on, Alphabet())
    Shortcuts.applies_to, Shortcuts.read = _stands_for_trees, as_forest
