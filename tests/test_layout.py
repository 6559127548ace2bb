"""An underscore means that no other folder touches the name."""

import ast
import inspect
import re
from pathlib import Path

import pytest

import forests
import hopf
import render
import steppers

ROOT = Path(__file__).parent.parent
PACKAGES = ("forests", "hopf", "steppers", "render", "forests_cli")
FOLDERS = sorted({path.parent for package in PACKAGES for path in (ROOT / package).rglob("*.py")})
PROTOCOLS = {
    "_asdict",
    "_fields",
    "_replace",
    "_print",
    "_settings",
    "_default_settings",
    "_getvalue",
}  # Of named tuples, SymPy and numba.
NOTEBOOK_HOOK = "render._hooks"


def is_private(name):
    return name.startswith("_") and not name.endswith("__") and name not in PROTOCOLS


def trespasses(sources):
    nodes = [node for source in sources for node in ast.walk(ast.parse(source))]
    own = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
    own |= {node.target.id for node in nodes if isinstance(node, ast.AnnAssign) and isinstance(node.target, ast.Name)}
    own |= {node.attr for node in nodes if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store)}
    found = {node.attr for node in nodes if isinstance(node, ast.Attribute) and is_private(node.attr)} - own
    for node in nodes:
        if isinstance(node, ast.ImportFrom) and node.module != NOTEBOOK_HOOK:
            modules = (node.module or "").split(".")[node.level :]  # A relative import may name a neighbour.
            found.update(filter(is_private, [*modules, *(alias.name for alias in node.names if node.module)]))
    return found


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_a_folder_uses_only_the_faces_of_the_others(folder):
    assert trespasses(path.read_text(encoding="utf-8") for path in folder.glob("*.py")) == set()


def test_a_trespass_is_found():
    source = "from hopf.series._table import Row\nfrom .data._text import read\nfrom ._own import x\nprint(tree._label)"
    assert trespasses([source]) == {"_table", "_text", "_label"}


GENERAL = ("forests/sums", "hopf/general", "hopf/checks", "hopf/storage/_sum_json.py", "render/diagrams/_content.py")
CONCRETE_KINDS = {"Forest", "OrderedForest", "Word", "MultiIndex", "Tree", "PlanarTree", "TreeSequence", "AnyForest"}


@pytest.mark.parametrize("place", GENERAL)
def test_general_code_names_no_concrete_kind_of_basis(place):
    paths = [ROOT / place] if place.endswith(".py") else list((ROOT / place).glob("*.py"))
    nodes = [node for path in paths for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))]
    names = {getattr(node, field, None) for node in nodes for field in ("id", "attr", "name")}
    assert nodes
    assert names & CONCRETE_KINDS == set()


def public_functions():
    for package in (forests, forests.strategies, hopf, steppers, render):
        for value in (getattr(package, name) for name in package.__all__):
            members = (
                [own for name, own in inspect.getmembers(value) if name[0] != "_"]
                if inspect.isclass(value)
                else [value]
            )
            yield from (own for own in members if inspect.isfunction(own) and own.__module__.startswith(PACKAGES))


def test_every_public_parameter_is_documented():
    missing = []
    for function in public_functions():
        text = inspect.getdoc(function) or ""
        if function.__name__[0] != "_" and function.__name__ != "fdiff" and ":meta private:" not in text:
            names = [name for name in inspect.signature(function).parameters if name != "self"]
            missing += [(function, name) for name in names if not re.search(rf":param {name}:|``{name}\b", text)]
    assert missing == []
