"""Files, and the style that all of them follow."""

import sys

import matplotlib.pyplot as plt
import numpy as np
import pygraphviz
import pytest
import sympy
from paper import CUBIC, NESTED

import forests
import hopf
import render

AWKWARD = sympy.Symbol('<b>a&amp;"\\N$%}é日\\')
TREE = forests.Tree.parse("p(q{e=1}())")
STYLE = render.Style(
    nodes={"p": "black", "q": {"colour": "#ff8800", "shape": "square", "size": 12}},
    edges={"e=1": {"colour": (0, 0, 1), "width": 2.5, "dashes": "dashed"}},
    root="top",
)


@pytest.mark.parametrize(
    ("suffix", "start"),
    [
        (".svg", b"<?xml"),
        (".PNG", b"\x89PNG"),
        (".pdf", b"%PDF"),
        (".dot", b"graph"),
        (".tikz", b"\\begin"),
        (".tex", b"\\doc"),
    ],
)
def test_no_format_needs_another_program(suffix, start, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    render.draw(AWKWARD * hopf.bck_coproduct(NESTED)).save(tmp_path / f"x{suffix}")
    assert (tmp_path / f"x{suffix}").read_bytes().startswith(start)


def test_a_formula_is_typeset_with_its_scripts():
    (text,) = render.draw('[]{a="x_1^2"}')._scene.texts
    letter, *scripts = text.typeset.glyphs
    assert sorted(np.sign(script.y - letter.y) for script in scripts) == [-1, 1]


def test_a_style_in_svg_and_tikz():
    picture = render.draw(TREE, style=STYLE)
    svg, tikz = picture.svg(), picture.tikz()
    assert 'stroke="#0000FF" stroke-width="2.5" stroke-dasharray' in svg
    assert 'fill="#FF8800"' in next(line for line in svg.splitlines() if line.startswith("<polygon"))
    assert "<text" not in svg
    assert "blue,255},line width=2.50pt,dash pattern" in tikz
    assert "-- cycle" in next(line for line in tikz.splitlines() if "red,255;green,136" in line)


def test_a_style_in_png(tmp_path):
    render.draw(TREE, style=STYLE).save(tmp_path / "x.png")
    pixels = np.round(255 * plt.imread(tmp_path / "x.png")[..., :3])
    root, edge, leaf = (np.nonzero((pixels == x).all(-1))[0] for x in ((0, 0, 0), (0, 0, 255), (255, 136, 0)))
    assert root.min() < edge.mean() < leaf.min()


def test_a_style_in_graphviz():
    graph = pygraphviz.AGraph(render.draw(TREE, style=STYLE).dot())
    (edge,), root, leaf = graph.edges(), graph.get_node("node0").attr, graph.get_node("node1").attr
    assert (leaf["shape"], leaf["fillcolor"]) == ("box", "#FF8800")
    assert [edge.attr[name] for name in ("color", "penwidth", "style")] == ["#0000FF", "2.5", "dashed"]
    assert float(root["pos"].split(",")[1]) > float(leaf["pos"].split(",")[1])


def test_graphviz_draws_the_graph_as_it_was_restyled():
    graph = render.draw(AWKWARD * CUBIC).graphviz()
    graph.node("node0", fillcolor="#123456")
    svg = pygraphviz.AGraph(graph.source).draw(format="svg", prog="nop2").decode()
    assert 'fill="#123456"' in svg
    assert ">k₁<" in svg


@pytest.mark.parametrize("formula", ["a/2", "a/(2*b)", "sqrt(a + 1)", "1/(a + b)", "3*a*sqrt(2*b)/4"])
def test_a_formula_in_graphviz_reads_as_itself(formula):
    graph = pygraphviz.AGraph(render.draw(sympy.sympify(formula)).dot())
    text = "".join(node.attr["label"] for node in graph.nodes()).replace("√", " sqrt")
    assert sympy.parse_expr(text, transformations="all") == sympy.sympify(formula)


def test_the_style_in_use_holds_for_notebooks_and_latex():
    styled, plain = render.draw(TREE, style=STYLE), render.draw(TREE)
    STYLE.use()
    assert TREE._repr_mimebundle_()["image/svg+xml"] == render.draw(TREE).svg() == styled.svg() != plain.svg()
    assert sympy.latex(TREE) == styled.latex()
    assert styled.latex() == r"\dtree[down]{[[fill=FF8800,shape=square,size=12,line=blue,width=2.5,dashed]]}"
    render.Style().use()
    assert render.draw(TREE).svg() == plain.svg()


@pytest.mark.parametrize(
    ("nodes", "labels"),
    [
        ({"a": "red"}, ["1", "2"]),
        ({"a=1": "red"}, ["2"]),
        ({"a=1": {"colour": "red", "label": True}}, ["1", "2"]),
        ({"*": {"label": True}, "a=1": "red"}, ["1", "2"]),
        ({"a=1": "red", "*": "blue"}, ["1", "2"]),
        ({"*": {"label": False}}, []),
        ({"*": {"label": False}, "a=2": {"label": "β"}}, [r"\beta"]),
    ],
)
def test_a_look_for_a_value_replaces_its_label(nodes, labels):
    picture = render.draw("[[]{a=2}]{a=1}", style=render.Style(nodes))
    assert [text.latex for text in picture._scene.texts] == labels


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"nodes": {"a": "redd"}}, "a colour is"),
        ({"nodes": {"a": {"color_": "red"}}}, "Did you mean 'colour'"),
        ({"nodes": {"a": {"shape": "star"}}}, "crossed circle"),
        ({"nodes": {"a": {"size": 1000}}}, "at most 60"),
        ({"nodes": {"a=": "red"}}, "a key of a style"),
        ({"nodes": ["red"]}, "is a dictionary"),
        ({"edges": {"a": {"shape": "square"}}}, "dashes"),
        ({"edges": {"a": {"width": -1}}}, "width"),
        ({"root": "left"}, "bottom"),
    ],
)
def test_a_bad_style_is_refused(arguments, message):
    with pytest.raises(forests.InputError, match=message):
        render.Style(**arguments)
