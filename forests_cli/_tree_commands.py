"""The commands trees and draw."""

import sys
from collections.abc import Sequence
from typing import Annotated, Any

from typer import Argument, Option

import forests
import hopf
import render
from forests import InputError, ParseError
from forests.duhamel import tree_weight
from forests.labels import read_decorations, values_of
from forests.support import split_outside_brackets, whole_number
from forests.trees import read_outline

from ._arguments import Parameters, PictureFile, read_equation, reading_of

_CLASSICAL_FAMILIES = {"rooted": forests.rooted_trees, "planar": forests.planar_trees}


def _decorations(texts: list[str] | None) -> dict[str, list[Any]]:
    """``a=1,2`` lists the values of a. Each is read as in the notation of trees."""
    decorations: dict[str, list[Any]] = {}
    for text in texts or ():
        name, _, values = (part.strip() for part in text.partition("="))
        try:
            read = [values_of(read_decorations(f"{{x={x}}}"))["x"] for x in split_outside_brackets(values, ",")]
        except ParseError:
            raise InputError(
                f"a decoration is given as NAME=VALUE,VALUE, such as a=1,2 or a=i,j, not {text!r}"
            ) from None
        decorations.setdefault(name, []).extend(read)
    return decorations


def _sizes(order: int | None, nodes: int | None, least: int) -> Sequence[int]:
    """The sizes of the trees to list. The largest comes first, so that a family past the limits is refused at once."""
    if nodes is None:
        return range(whole_number("--order", 2 if order is None else order, least), least - 1, -1)
    if order is not None:
        raise InputError("give one of --order, for all trees up to a size, and --nodes, for those of one size")
    return [whole_number("--nodes", nodes, least)]


def trees(
    family: Annotated[
        str, Argument(metavar="FAMILY", help="rooted, planar, or an equation: a name such as nls or kdv, or its text.")
    ],
    order: Annotated[
        int | None, Option(help="List trees of up to this many nodes or integrals; by default, 2.")
    ] = None,
    nodes: Annotated[int | None, Option(help="List the rooted or planar trees with just this many nodes.")] = None,
    colours: Annotated[str | None, Option(metavar="NAME,NAME", help="The colours that a node may have.")] = None,
    decoration: Annotated[
        list[str] | None, Option(metavar="NAME=VALUES", help="A decoration of the nodes and its values, as in a=1,2.")
    ] = None,
    edge_decoration: Annotated[
        list[str] | None, Option(metavar="NAME=VALUES", help="A decoration of the edges and its values, as in e=1,2.")
    ] = None,
    output: PictureFile = None,
    parameters: Parameters = None,
) -> None:
    """List rooted or planar trees, or those of Duhamel's formula for an equation.

    Example: forests trees rooted --nodes 3 --colours black,white -o trees.svg
    """
    if classical_trees := _CLASSICAL_FAMILIES.get(family.strip().lower()):
        if parameters:
            raise InputError(f"--set gives the parameters of an equation, and {family} is none")
        names = [name.strip() for name in (colours or "t2").split(",")]
        alphabet = names, _decorations(decoration), _decorations(edge_decoration)
        by_size: list[Any] = [sorted(classical_trees(size, *alphabet)) for size in _sizes(order, nodes, 1)]
        facts = _classical_facts
    else:
        if nodes is not None or colours or decoration or edge_decoration:
            raise InputError("--nodes, --colours and the decorations are for the families rooted and planar")
        equation = read_equation(family, parameters, other_names=_CLASSICAL_FAMILIES)
        by_size = [forests.duhamel_trees(equation, size) for size in _sizes(order, None, 0)]
        if "=" in family:  # The listing alone goes to stdout, where programs read it.
            print(reading_of(equation), file=sys.stderr)

        def facts(tree: Any) -> str:
            return f"S = {tree.symmetry_factor}    Υ/S = {tree_weight(tree, equation)}"

    found = [tree for of_one_size in reversed(by_size) for tree in of_one_size]
    if output:
        render.draw(found, max_terms=len(found)).save(output)
    for tree in found:
        print(f"{tree}    {facts(tree)}")


def _classical_facts(tree: Any) -> str:
    """The symmetry factor and the tree factorial. Planar trees have no symmetries, so get only the second."""
    symmetry = f"σ = {tree.symmetry_factor}    " if isinstance(tree, forests.Tree) else ""
    return f"{symmetry}γ = {tree.density}"


def draw(
    text: Annotated[str, Argument(metavar="TREES", help="A tree, a forest or a sum, such as '2 [[]] ⊗ [] - [] ⊗ 1'.")],
    output: PictureFile = None,
    cut: Annotated[list[int] | None, Option(help="Mark the edge to this node; the first in the text is 1.")] = None,
    algebra: Annotated[
        str | None, Option(help="Read the text in this algebra: mkw for planar trees, shuffle for words, multi-index.")
    ] = None,
    latex: Annotated[bool, Option("--latex", help="Print LaTeX, with one macro call for each tree.")] = False,
) -> None:
    """Draw a tree, a forest or a sum, to a file or in the terminal. Nodes that break Kirchhoff's law are marked.

    Example: forests draw 't2(t1*(k1) t1(k2) t1(k3))' --cut 1 -o tree.pdf
    """
    if cut and algebra:
        raise InputError("--cut needs no --algebra: one tree is drawn in the order of its text")
    parents = read_outline(text).parents if cut else []
    if cut and not ((output or latex) and all(1 <= node <= len(parents) for node in cut)):
        raise InputError(f"--cut needs -o FILE or --latex, and a node from 1 to {len(parents)}")
    value = text.strip() if algebra is None else hopf.algebra(algebra)(text)
    cuts = [(parents[node - 1] + 1, node) for node in cut or ()]
    try:
        if not (output or latex):
            print(render.unicode_tree(value))
            return
        picture = render.draw(value, cuts=cuts, max_terms=len(text) + 1)  # More than the text has terms.
    except ParseError as error:
        raise InputError(f"{error}\nWords and multi-indices need --algebra.") from None
    if output:
        picture.save(output)
    if latex:
        print(picture.latex())
