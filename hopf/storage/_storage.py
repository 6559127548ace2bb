"""Trees, forests, words, multi-indices, tensors, combinations, tableaux, equations and schemes as versioned JSON."""

import json
from collections.abc import Collection, Iterable
from fractions import Fraction
from typing import Any, TypeAlias

import networkx as nx

from forests import (
    Equation,
    FileFormatError,
    Forest,
    InputError,
    LinearCombination,
    MultiIndex,
    OrderedForest,
    PairedTree,
    PlanarTree,
    Tensor,
    Tree,
    Word,
    declare_edge_kind,
    limits,
    rooted_trees,
)
from forests.support import PathLike, limit, read_bytes, write_atomically
from forests.trees import (
    INTEGRAL,
    NO_EDGE,
    OWN_LEGS,
    PROPAGATOR,
    as_leg,
    first_terms,
    leg_types,
    legs_of,
    outline_of,
    parsed_basis,
)
from hopf.integrators.schemes import Scheme
from hopf.series import Entries, Tableau, TableauPart

from ._equation_json import equation_content, stored_equation
from ._expression_json import decode, encode
from ._scheme_json import scheme_content, stored_scheme

_FORMAT, _VERSION = "decorated-forests", 4
Storable: TypeAlias = (
    Tree
    | Forest
    | PairedTree
    | PlanarTree
    | OrderedForest
    | Word
    | MultiIndex
    | Tensor
    | LinearCombination[Any]
    | Tableau
    | Equation
    | Scheme
)
_BY_NOTATION: dict[str, Any] = {
    "tree": Tree,
    "forest": Forest,
    "planar tree": PlanarTree,
    "ordered forest": OrderedForest,
    "word": Word,
    "multi-index": MultiIndex,
}


def _kinds(bases: Iterable[Any]) -> dict[str, Any]:
    legs = [leg for basis in bases for leg in legs_of(basis) if not isinstance(leg, MultiIndex)]
    if others := [leg for leg in legs if not isinstance(leg, OWN_LEGS)]:
        raise InputError(
            f"cannot store a sum of {type(others[0]).__name__}: the format knows trees, words and multi-indices"
        )
    trees = {tree for leg in legs for tree in leg}
    kinds = {label.kind for tree in trees for label in outline_of(tree).stated if not label.kind.is_singular} - {
        PROPAGATOR,
        INTEGRAL,
        NO_EDGE,
    }
    return {kind.name: {"integral": kind.integral, "dispersion": encode(kind.dispersion)} for kind in sorted(kinds)}


def _legs(bases: Collection[Any]) -> list[str]:
    """The notation does not say whether a tree is planar, so each leg has its type."""
    types, names = leg_types(bases), {kind: name for name, kind in _BY_NOTATION.items()}
    pairs = (pair for basis in bases for pair in zip(legs_of(basis), types))
    if any(type(leg) is not kind and (leg or kind is MultiIndex) for leg, kind in pairs):
        raise InputError("cannot store a sum that mixes forests, ordered forests, words or multi-indices in one leg")
    return [names[kind] for kind in types]


def _tableau_content(method: Tableau) -> dict[str, Any]:
    entries = method.entries
    return {
        "type": "tableau",
        "kinds": _kinds(Forest(node) for node in rooted_trees(1, tuple(entries.parts))),
        "name": method.name,
        "parts": {colour: part.map(encode)._asdict() for colour, part in entries.parts.items()},
        "errors": {colour: part._asdict() for colour, part in entries.errors.items()},
        "near_miss": entries.near_miss,
        "errors_are_stated": entries.is_stated,
        "embedded": method.embedded and _tableau_content(method.embedded),
    }


def _stored_tableau(data: dict[str, Any]) -> Tableau:
    """Version 2 had one tolerance for all entries."""
    parts = {colour: TableauPart(**part).map(decode) for colour, part in data["parts"].items()}
    checked = Tableau.additive({c: Tableau(*part, tolerance=data.get("tolerance")) for c, part in parts.items()})
    if "errors" not in data:
        return Tableau.of(checked.entries, data["name"])
    errors = {colour: TableauPart(**data["errors"][colour]).map(float) for colour in parts}
    entries = Entries(checked.entries.parts, errors, float(data["near_miss"]), bool(data["errors_are_stated"]))
    return Tableau.of(entries, data["name"], data["embedded"] and _stored_tableau(data["embedded"]))


def _content(value: Any) -> dict[str, Any]:
    if isinstance(value, Scheme):
        return scheme_content(value)
    if isinstance(value, Equation):
        return {"type": "equation", **equation_content(value)}
    if isinstance(value, LinearCombination):
        terms = [[str(basis), encode(c)] for basis, c in first_terms(value, len(value))]
        return {"type": "combination", "kinds": _kinds(value), "legs": _legs(value), "terms": terms}
    if isinstance(value, Tensor):
        return {"type": "tensor", "kinds": _kinds([value]), "legs": _legs([value]), "text": str(value)}
    if isinstance(value, PairedTree):
        trees = {"left": str(value.left), "right": str(value.right), "multiplicity": encode(value.multiplicity)}
        return {"type": "paired tree", "kinds": _kinds([Forest(value.left, value.right)]), **trees}
    if isinstance(value, Tableau):
        return _tableau_content(value)
    value = Tree.from_networkx(value) if isinstance(value, nx.Graph) else value
    for name, kind in _BY_NOTATION.items():
        if isinstance(value, kind):
            return {"type": name, "kinds": _kinds([as_leg(value)]), "text": str(value)}
    raise InputError(
        f"cannot store {type(value).__name__}: give a tree, forest, word, multi-index, tensor, sum, tableau, equation "
        "or scheme"
    )


def _value(data: Any) -> Any:
    if not isinstance(data, dict) or data.get("format") != _FORMAT:
        raise FileFormatError("this is not JSON from hopf.save")
    if data["version"] not in range(1, _VERSION + 1):
        raise FileFormatError(f"format version {data['version']!r} is unknown here; upgrade decorated-forests")
    if data["type"] == "scheme":
        return stored_scheme(data)
    if data["type"] == "equation":
        return stored_equation(data)
    for name, kind in data["kinds"].items():
        dispersion = decode(kind["dispersion"])
        declare_edge_kind(name, integral=kind["integral"], dispersion=Fraction(dispersion.p, dispersion.q))
    if data["type"] == "paired tree":
        return PairedTree.of(data["left"], data["right"], decode(data["multiplicity"]))
    if data["type"] == "tableau":
        return _stored_tableau(data)
    legs = [_BY_NOTATION[name] for name in data.get("legs", ())]  # Version 1 knew forests alone.
    if data["type"] == "combination":
        return LinearCombination([(parsed_basis(text, legs), decode(c)) for text, c in data["terms"]])
    if data["type"] == "tensor":
        return Tensor(*legs_of(parsed_basis(data["text"], legs)))
    return _BY_NOTATION[data["type"]].parse(data["text"])


def to_json(value: Storable) -> str:
    """A tree, forest, word, multi-index, tensor, sum, tableau, equation or scheme as JSON text, with a version.

    :param value: what to store.

    >>> to_json(Tree.parse("[[]]"))
    '{"format": "decorated-forests", "version": 4, "type": "tree", "kinds": {}, "text": "[[]]"}'
    """
    return json.dumps({"format": _FORMAT, "version": _VERSION, **_content(value)}, ensure_ascii=False)


def from_json(text: str | bytes) -> Any:
    """The value that :func:`to_json` wrote. Edge kinds in it are declared, and no text is evaluated.

    :param text: JSON of any format version so far.
    """
    try:
        # Reading notation costs no more than the text is long, and what was saved must load.
        with limits(**{name: max(limit(name), len(text)) for name in ("text", "depth")}):
            return _value(json.loads(text))
    except FileFormatError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, IndexError, RecursionError) as error:
        reason = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        raise FileFormatError(f"the JSON is damaged: {reason}") from None


def save(value: Storable, path: PathLike) -> None:
    """Write :func:`to_json` of a value to a file, atomically.

    :param value: what to store.
    :param path: the file.
    """
    write_atomically(path, (to_json(value) + "\n").encode(errors="backslashreplace"))


def load(path: PathLike) -> Any:
    """Read a file that :func:`save` wrote.

    :param path: the file.
    """
    content = read_bytes(path)
    try:
        return from_json(content)
    except FileFormatError as error:
        raise FileFormatError(f"cannot load {path}: {error}") from None
