r"""A tree as one call of the LaTeX macro ``\dtree``, and the definitions that this needs."""

from collections.abc import Iterator, Mapping
from functools import cache
from importlib import resources
from typing import Any

from render.diagrams import COLOURS, DASHES, LOOKS, PLAIN, Diagram, Node
from render.formulas import ascii_latex

# The looks that take a formula as their value, as in leaf=k_1, and the keys to which they pass it.
_WITH_A_FORMULA = {"leaf": "inside={#1}", "wrong": "inside={#1}", "xi n": "inside={#1}", "root": "below={#1},stem"}


def _formula(latex: str) -> str:
    """Braces hide the characters that would end a key or a node."""
    latex = ascii_latex(latex)
    return f"{{{latex}}}" if set(latex) & set(",=[]") else latex


def _settings(fields: Mapping[str, Any]) -> Iterator[str]:
    for name, value in fields.items():
        is_a_key = (name == "fill" and value in COLOURS) or name == "dashes"
        yield value if is_a_key else f"{name}={value:g}" if isinstance(value, float) else f"{name}={value}"


def _keys(node: Node, position: int) -> str:
    formula = node.inside or node.below
    keys = [f"{look}={_formula(formula)}" if formula and look in _WITH_A_FORMULA else look for look in node.looks]
    unchanged = Node(node.parent, node.looks).look._asdict()
    keys += _settings({name: value for name, value in node.changes.items() if value != unchanged[name]})
    keys += [f"{key}={_formula(x)}" for key, x in (("label", node.label), ("edge label", node.edge_label)) if x]
    keys += ["cut"] * node.is_cut
    if node.partner is not None:
        keys.append(f"pair={min(position, node.partner)}")
    return ",".join(keys)


def macro_call(diagram: Diagram) -> str:
    r"""``\dtree{[[][red]]}``: each node is a pair of brackets, with its keys and then its children."""
    depths = [*diagram.depths, 0]
    nodes = (
        f"[{_keys(node, position)}{']' * (depths[position] - depths[position + 1] + 1)}"
        for position, node in enumerate(diagram.nodes)
    )
    return rf"\dtree{'[down]' * diagram.is_upside_down}{{{''.join(nodes)}}}"


def _named_looks() -> Iterator[str]:
    yield from (rf"\dtreecolour{{{name}}}{{{code}}}" for name, code in COLOURS.items())
    yield r"\dtreeset{"
    for name, pattern in DASHES.items():
        lengths = "".join(f"{{{multiple}}}{{{extra:g}}}" for multiple, extra in pattern)
        yield f"  {name}/.style={{dash pattern={{{lengths}}}}},"
    yield f"  every node/.style={{{','.join(_settings(PLAIN._asdict()))}}},"
    for name, fields in LOOKS.items():
        if name in _WITH_A_FORMULA:
            yield f"  {name}/.style={{{','.join(_settings(fields))},{_WITH_A_FORMULA[name]}}}, {name}/.default=,"
        else:
            yield f"  {name}/.style={{{','.join(_settings(fields))}}},"
    yield "}"


@cache
def macro_definitions() -> str:
    """The preamble without its packages. It can stand anywhere after TikZ is loaded, and a second copy is skipped."""
    macros = resources.files(__package__).joinpath("dtree.tex").read_text(encoding="ascii")
    code = [line for line in macros.splitlines() if line and not line.lstrip().startswith("%")]
    title = r"% The macro \dtree of decorated-forests, which draws a tree from nested brackets."
    return "\n".join([title, r"\makeatletter\ifdefined\dtreeset\else", *code, *_named_looks(), r"\fi\makeatother"])


def latex_preamble() -> str:
    r"""What a LaTeX document needs in its preamble for the trees that ``sympy.latex`` and :meth:`Picture.latex` write.

    It loads ``amsmath``, ``longtable`` and ``tikz``, and defines the macro ``\dtree`` and the environments
    ``dtreemath`` and ``dtreetable``. Write it to a file once, and ``\input`` that. It is the same for all styles.

    >>> print(latex_preamble().splitlines()[0])
    \usepackage{amsmath,longtable,tikz}
    """
    return "\\usepackage{amsmath,longtable,tikz}\n" + macro_definitions() + "\n"
