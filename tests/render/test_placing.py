"""Where nodes, labels and terms go. Matplotlib's geometry decides what touches what."""

from itertools import combinations, pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.path import Path
from matplotlib.transforms import Bbox
from paper import KDV, NLS, T3

import forests
import hopf
import render
from forests import strategies

VALUES = st.sampled_from([None, None, 1, "i", "α_{j}^2", "a long label", (1, 2), "f_{g_h}^{k^l}"])
SYSTEM = forests.SPDE("u_t = Δu + f(u, v) ξ1 + v_y; v_t = Δv + g(u) ξ2", 2, -1)
KPZ = forests.SPDE("u_t = Δu + f(u) ξ + g(u) u_x^2", 1)


def decorated(trees):
    return strategies.decorated_trees(trees, nodes={"a": VALUES}, edges={"e": VALUES})


FAMILIES = {
    "rooted": decorated(strategies.rooted_trees(12, colours=["t2", "red", "stiff"])),
    "planar": decorated(strategies.planar_trees(14)),
    "few labels": strategies.decorated_trees(strategies.rooted_trees(14), nodes={"a": st.sampled_from([None, "WWW"])}),
    "Duhamel": decorated(strategies.duhamel_trees()),
    "approximated": strategies.approximated_trees(plus=True),
    "of a system": strategies.duhamel_trees(forests.zakharov()),
    "paired": st.sampled_from(forests.paired_trees(KDV, 4, real=True)),
    "singular": strategies.singular_trees(SYSTEM, 1) | strategies.singular_trees(KPZ, "1/4"),
}
LOOKS = st.fixed_dictionaries(
    {"shape": st.sampled_from(["circle", "square", "diamond", "triangle"]), "size": st.sampled_from([3, 9, 24])}
)
STYLES = st.none() | st.builds(
    render.Style,
    nodes=st.dictionaries(st.sampled_from(["a", "*"]), LOOKS),
    edges=st.dictionaries(st.sampled_from(["e", "*"]), st.sampled_from([{"width": 0.5}, {"width": 5}])),
    root=st.sampled_from(["bottom", "top"]),
)


def box(part, margin=0.0):
    return Bbox.from_extents(*part.box).padded(margin)


def crosses(stroke, part):
    codes = [Path.MOVETO] + [Path.LINETO if len(stroke.points) == 2 else Path.CURVE4] * (len(stroke.points) - 1)
    return Path(stroke.points, codes).intersects_bbox(box(part, stroke.width / 2), filled=False)


def collisions(picture):
    """A formula inside a node may touch that node, which hides its edges."""
    scene = picture._scene
    holders = {(mark.x, mark.y): mark for mark in scene.marks}
    inside = [text for text in scene.texts if (text.x, text.y) in holders]
    outside = [text for text in scene.texts if text not in inside]
    return [
        *((a, b) for a, b in combinations([*outside, *scene.marks], 2) if box(a).overlaps(box(b))),
        *((text, stroke) for text in outside for stroke in scene.strokes if crosses(stroke, text)),
        *(text for text in inside if box(holders[text.x, text.y]).count_contains(box(text).corners()) < 4),
    ]


@pytest.mark.parametrize("family", FAMILIES)
@settings(max_examples=60)
@given(st.data())
def test_no_label_touches_a_label_a_node_or_an_edge(family, data):
    assert collisions(render.draw(data.draw(FAMILIES[family]), style=data.draw(STYLES))) == []


@given(FAMILIES["rooted"] | FAMILIES["Duhamel"], st.data())
def test_no_label_touches_a_cut(tree, data):
    assert collisions(render.draw(tree, cuts=data.draw(st.sets(st.sampled_from(list(tree.edges)))))) == []


@given(decorated(strategies.rooted_trees(5)) | strategies.duhamel_trees(max_integrals=2), STYLES)
def test_nothing_collides_in_a_wrapped_sum(tree, style):
    assert collisions(render.draw_map("Δ", tree, -hopf.bck_coproduct(tree) / 3, width=300, style=style)) == []


def test_the_roots_of_a_sum_stand_on_the_axis_of_its_signs():
    tree = forests.Tree.parse("[[][[]]]")
    scene = render.draw(hopf.bck_coproduct(tree))._scene
    roots = {(mark.x, mark.y) for mark in scene.marks} - {stroke.points[1] for stroke in scene.strokes}
    assert len(roots) == sum(len(forest) for tensor in hopf.bck_coproduct(tree) for forest in tensor)
    assert {y for _, y in roots} == {text.y for text in scene.texts} == {0}


def test_signs_are_centred_on_trees_of_one_height():
    scene = render.draw("[[][]] ⊗ [[]] + 2 [[]] ⊗ [[]]")._scene
    bottom, top = sorted({mark.y for mark in scene.marks})
    assert {text.y for text in scene.texts} == {(bottom + top) / 2}


def test_a_coefficient_is_closer_to_its_tree_than_to_its_sign():
    scene = render.draw("[] + 7 [[]]")._scene
    plus, seven = (text.box for text in scene.texts)
    assert 0 < scene.marks[-1].box.left - seven.right <= seven.left - plus.right


def test_a_sum_wraps_at_its_width():
    narrow, wide = (render.draw(hopf.splittings(T3), width=width)._scene.box() for width in (400, 4000))
    assert narrow.right <= 400 < wide.right


def test_a_huge_sum_is_counted():
    big = hopf.splittings(forests.duhamel_trees(NLS, 6)[100])
    assert "(64 terms in all)" in big._repr_mimebundle_()["image/svg+xml"]


def test_a_table_has_straight_columns():
    report = render.Renormalisation(SYSTEM)
    texts = report.picture()._scene.texts
    degrees = [text for text in texts if "kappa" in text.latex or "degree" in text.latex]
    assert len(degrees) == len(SYSTEM.negative_trees()) + 1
    assert all(upper.box.left == pytest.approx(lower.box.left) for upper, lower in pairwise(degrees))
    assert collisions(report.picture()) == []
