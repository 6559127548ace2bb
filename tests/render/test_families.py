"""What is drawn for each family of values."""

from dataclasses import dataclass
from xml.etree import ElementTree

import pytest
import sympy
from paper import CUBIC, NESTED

import forests
import hopf
import render


def texts(picture):
    return [x.text for x in ElementTree.fromstring(picture.svg()).iter("{http://www.w3.org/2000/svg}text")]


@pytest.mark.parametrize("trees", [forests.rooted_trees, forests.planar_trees])
def test_classical_trees_have_no_stem_and_all_look_different(trees):
    found = [tree for nodes in range(1, 7) for tree in trees(nodes)]
    scenes = [render.draw(tree)._scene for tree in found]
    for tree, scene in zip(found, scenes):
        assert [mark.shape for mark in scene.marks] == ["circle"] * tree.butcher_order
        assert len(scene.strokes) == tree.butcher_order - 1
    assert len({frozenset(stroke.points for stroke in scene.strokes) for scene in scenes}) == len(found)


def test_a_planar_tree_keeps_its_order():
    for text, side in (("[[[]][]]", -1), ("[[][[]]]", 1)):
        root, *others = render.draw(forests.PlanarTree.parse(text))._scene.marks
        assert side * (max(others, key=lambda mark: mark.y).x - root.x) > 0


def test_colours_are_on_the_nodes():
    scene = render.draw("red(white() blue())")._scene
    assert [mark.fill for mark in scene.marks] == ["FF0000", "FFFFFF", "0000FF"]
    assert {stroke.colour for stroke in scene.strokes} == {"000000"}
    assert scene.texts == []
    assert texts(render.draw("stiff(red())")) == ["stiff"]


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ('[[]{l="alpha_1"}]{l="i"}', ["i", "α₁"]),
        ("[[]{a=1, b=2}]{a=3, b=4}", ["3,4", "1,2"]),
        ("[[]{a=1}]{b=1}", ["b=1", "a=1"]),
        ('t2(t2{type="x"}())', ["x"]),
    ],
)
def test_a_label_is_its_bare_value_unless_that_would_be_mistaken(text, labels):
    assert texts(render.draw(text)) == labels


def test_edges_of_duhamels_trees_follow_the_paper():
    integral, conjugate, *plain = render.draw(CUBIC)._scene.strokes
    assert [stroke.dashes for stroke in (integral, conjugate, *plain)] == ["solid", "dotted", "solid", "solid"]
    assert {(stroke.colour, stroke.width) for stroke in (conjugate, *plain)} == {("8B5A2B", 3)}
    assert (integral.colour, integral.width) == ("1F5FBF", 1.2)


def test_labels_cuts_and_violations():
    labels = texts(render.draw(-hopf.deformed_coproduct(hopf.approximate(NESTED, 1)) / 3))
    assert {"k₄", "−k₁+k₂+k₃", "⊗", "−", "1/6", "(0,(1,0))"} <= set(labels)
    assert render.draw(NESTED, cuts=NESTED.integral_edges[1:]).latex().count("cut") == 1
    graph = CUBIC.copy()
    graph.nodes[1]["frequency"] = "k1"
    assert "k₁≠−k₁+k₂+k₃" in "".join(texts(render.draw(graph))).replace(" ", "")
    assert "t2 k₁ ≠ −k₁+k₂+k₃" in render.unicode_tree(graph)
    with pytest.raises(forests.InputError, match=r"\(5, 6\) is none"):
        render.draw(CUBIC, cuts=[(5, 6)])


@pytest.mark.parametrize("equation", ["u_t = Δu + f(u) ξ + g(u) u_x^2", "u_t = Δu + f(u, v) ξ1; v_t = Δv + u_x^2 + ξ2"])
def test_the_trees_of_an_spde_all_look_different(equation):
    trees = forests.SPDE(equation, 1).trees(below="1/4")
    assert len({render.draw(tree).svg() for tree in trees}) == len(set(map(sympy.latex, trees))) == len(trees)


def test_the_text_of_an_spde_tree_is_drawn_as_the_tree():
    text = "I_x(Ξ) I_x(I_x(Ξ)^2)"
    assert render.draw(text).svg() == render.draw(forests.Tree.parse(text)).svg()


def test_words_and_multi_indices_are_mathematics():
    assert sympy.latex(forests.multi_index("[[][[]]]")) == "z_{0}^{2}z_{1}z_{2}"
    assert sympy.latex(forests.Word("a", "b") - forests.Word("alpha")) == r"- \langle \alpha \rangle + a b"


def test_a_table_shows_no_internals_of_sympy():
    spde = forests.SPDE("u_t = Δu + σ(u, v) ξ; v_t = Δv + g(2v) ξ", 2, -1)
    report = render.Renormalisation(spde)
    for shown in (" ".join(texts(report.picture())), report.text()):
        assert "g′(2" in shown.replace("'", "′")
        assert not any(word in shown for word in ("Subs", "Derivative", "\\"))


@pytest.mark.parametrize("text", ["t2", "foo", "[[]", "[] + ", "[] + y", ""])
def test_a_text_that_is_no_tree_or_sum_is_refused(text):
    with pytest.raises(forests.ParseError):
        render.draw(text)


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("[]", ["●"]),
        ("t1(2*e1)", ["■", "└━━ t1 2e₁"]),
        ("red(t2{e=1}(){a=2} [])", ["● red", "├── {e=1} ● {a=2}", "└── ●"]),
        ("Ξ_1 I[v](X_x Ξ_2)", ["Ξ_1", "└── I[v] X_x Ξ_2"]),
        ("[] - 2 [[]]", ["●", "−  2  ●", "      └── ●"]),
    ],
)
def test_in_a_terminal(text, lines):
    assert render.unicode_tree(text).splitlines() == lines


@pytest.mark.parametrize(
    ("first", "second", "style"),
    [
        ("black([])", "[[]]", {}),
        ("[[]{a=1, b=2}[]{a=2}]", "[[]{a=1, b=2}[]{b=2}]", {}),
        ("[[]{a=1, b=2}[]{a=3, b=4}]", "[[]{a=2, b=1}[]{a=3, b=4}]", {"nodes": {"a=1": "red", "b=1": "red"}}),
        ("[]{a=1, b=1}", "[]{b=1}", {"nodes": {"a=1": "red", "b=1": "blue"}}),
        ("red()", "blue()", {"nodes": {"*": "gray"}}),
        ("Ξ I(X_x Ξ)", "Ξ I(Ξ)", {"nodes": {"Ξ": {"shape": "square"}}}),
        ("Ξ I_x(Ξ)", "Ξ I(Ξ)", {"edges": {"I": {"colour": "black", "width": 1}}}),
    ],
)
def test_different_trees_look_different(first, second, style):
    style = render.Style(**style)
    assert render.draw(first, style=style).svg() != render.draw(second, style=style).svg()


def test_a_cross_that_would_not_show_is_a_label():
    assert texts(render.draw("X_x Ξ", style=render.Style({"Ξ": "black"}))) == ["X_x"]
    assert texts(render.draw("X_x I(Ξ)", style=render.Style({"*": "white"}))) == ["X_x"]


def test_a_multi_index_names_its_decorations():
    assert sympy.latex(forests.multi_index("[]{a=1}")) == "z_{0,a=1}"


def test_a_dictionary_loses_no_value():
    table = {"[[]]": (7, "odd", [3, 4]), "[]": None}
    assert texts(render.draw(table)) == ["7", "odd", "3", ",", "4", "None"]


def test_an_element_that_reads_as_a_sum_has_brackets():
    @dataclass(frozen=True)
    class Named(forests.BasisElement):
        name: str

        def __str__(self):
            return self.name

    assert sympy.latex(2 * Named("x+y") - Named("e^-1")) == r"- e^{-1} + 2\,(x+y)"


def test_a_tableau_is_refused():
    with pytest.raises(forests.InputError, match="order_conditions"):
        render.draw(hopf.tableau("rk4"))
