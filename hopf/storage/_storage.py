"""Trees, basis elements, tensors, sums, tableaux, equations and schemes as versioned JSON."""

import json
from fractions import Fraction
from typing import Any, TypeAlias

import networkx as nx

from forests import (
    BasisElement,
    Equation,
    FileFormatError,
    InputError,
    LinearCombination,
    PairedTree,
    PlanarTree,
    Tensor,
    Tree,
    declare_edge_kind,
    limits,
    rooted_trees,
)
from forests.labels import INTEGRAL, kinds_declared_in
from forests.support import PathLike, limit, read_bytes, write_atomically
from forests.trees import RootedTree
from hopf.general import Element, HopfAlgebra, NotInAlgebra, Structure
from hopf.integrators.schemes import Scheme
from hopf.series import Entries, Tableau, TableauPart

from ._equation_json import equation_content, stored_equation
from ._expression_json import decode, encode
from ._scheme_json import scheme_content, stored_scheme
from ._sum_json import kinds_content, stored_sum, sum_content

_FORMAT, _VERSION = "decorated-forests", 4
Storable: TypeAlias = (
    Tree | PlanarTree | PairedTree | BasisElement | Tensor | LinearCombination[Any] | Tableau | Equation | Scheme
)
_TREES: dict[str, type[RootedTree]] = {"tree": Tree, "planar tree": PlanarTree}


def _tableau_content(method: Tableau) -> dict[str, Any]:
    entries = method.entries
    return {
        "type": "tableau",
        "kinds": kinds_content(" ".join(map(str, rooted_trees(1, tuple(entries.parts))))),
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
    if isinstance(value, BasisElement | Tensor | LinearCombination):
        return sum_content(value)
    if isinstance(value, PairedTree):
        trees = {"left": str(value.left), "right": str(value.right), "multiplicity": encode(value.multiplicity)}
        return {"type": "paired tree", "kinds": kinds_content(f"{value.left} {value.right}"), **trees}
    if isinstance(value, Tableau):
        return _tableau_content(value)
    if isinstance(value, nx.Graph):
        name, kind = next((pair for pair in _TREES.items() if isinstance(value, pair[1])), ("tree", Tree))
        text = str(kind.from_networkx(value))
        return {"type": name, "kinds": kinds_content(text), "text": text}
    raise InputError(
        f"cannot store {type(value).__name__}: give a tree, basis element, tensor, sum, tableau, equation or scheme"
    )


def _value(data: Any, algebra: Structure | None) -> Any:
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
    for known in kinds_declared_in(str(data.get("terms") or data.get("text"))):
        if known.name not in data["kinds"] and known != INTEGRAL._replace(name=known.name):
            raise FileFormatError(f"it has the colour {known.name}, which is declared here as another kind of edge")
    if data["type"] == "paired tree":
        return PairedTree.of(data["left"], data["right"], decode(data["multiplicity"]))
    if data["type"] == "tableau":
        return _stored_tableau(data)
    return _TREES[data["type"]].parse(data["text"]) if data["type"] in _TREES else stored_sum(data, algebra)


def to_json(value: Storable) -> str:
    """A tree, basis element, tensor, sum, element, tableau, equation or scheme as JSON text, with a version.

    :param value: what to store.

    >>> to_json(Tree.parse("[[]]"))
    '{"format": "decorated-forests", "version": 4, "type": "tree", "kinds": {}, "text": "[[]]"}'
    """
    return json.dumps({"format": _FORMAT, "version": _VERSION, **_content(value)}, ensure_ascii=False)


def from_json(text: str | bytes, algebra: HopfAlgebra | None = None) -> Any:
    """The value that :func:`to_json` wrote. Edge kinds in it are declared, and no text is evaluated.

    A basis of your own is read by its class, and an element of your own algebra finds that by its name. So define them
    first.

    :param text: JSON of any format version so far.
    :param algebra: the algebra of yours that the element belongs to, if its name does not tell.
    """
    if algebra is not None and not isinstance(algebra, HopfAlgebra):
        raise InputError(f"algebra must be a HopfAlgebra, not {type(algebra).__name__}")
    try:
        # Reading notation costs no more than the text is long, and what was saved must load.
        with limits(**{name: max(limit(name), len(text)) for name in ("text", "depth")}):
            value = _value(json.loads(text), algebra)
    except FileFormatError:
        raise
    except NotInAlgebra as error:
        raise FileFormatError(f"it holds an element of another algebra: {error}") from None
    except (ValueError, KeyError, TypeError, AttributeError, IndexError, RecursionError) as error:
        reason = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        other_cause = "" if algebra is None else f", or is not of {algebra!r}"
        raise FileFormatError(f"the JSON is damaged{other_cause}: {reason}") from None
    if algebra is not None and not (isinstance(value, Element) and algebra in value.algebras):
        raise FileFormatError(f"it holds no element of {algebra!r}; leave algebra= out")
    return value


def save(value: Storable, path: PathLike) -> None:
    """Write :func:`to_json` of a value to a file, atomically.

    :param value: what to store.
    :param path: the file.
    """
    write_atomically(path, (to_json(value) + "\n").encode(errors="backslashreplace"))


def load(path: PathLike, algebra: HopfAlgebra | None = None) -> Any:
    """Read a file that :func:`save` wrote.

    :param path: the file.
    :param algebra: as for :func:`from_json`.
    """
    content = read_bytes(path)
    try:
        return from_json(content, algebra)
    except FileFormatError as error:
        raise FileFormatError(f"cannot load {path}: {error}") from None
