import shutil
import subprocess
import sys
from xml.etree import ElementTree

import matplotlib.pyplot as plt
import numpy as np
import pytest
import sympy
from hypothesis import given
from paper import CUBIC, KDV, NESTED, NLS, T3
from render._scene import BLUE, BROWN, RED, Shape

import forests
import hopf
import render
import steppers
from forests import strategies

AWKWARD = sympy.Symbol('<b>a&amp;"\\N$%}é日\\')


def texts(svg):
    return [element.text for element in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


def test_edges_follow_the_paper():
    scene = render.draw(CUBIC)._scene
    assert [(line.colour, line.thickness > 2, line.dotted) for line in scene.lines] == [
        (BLUE, False, False),
        (BROWN, True, True),
        (BROWN, True, False),
        (BROWN, True, False),
    ]
    assert all(line.y1 > line.y0 for line in scene.lines)


@given(strategies.approximated_trees(strategies.duhamel_trees(max_integrals=5)))
def test_nothing_overlaps(tree):
    marks = render.draw(hopf.deformed_coproduct(tree), max_terms=4)._scene.marks
    for i, a in enumerate(marks):
        assert all(
            2 * abs(a.x - b.x) >= a.width + b.width - 1 or 2 * abs(a.y - b.y) >= a.height + b.height - 1
            for b in marks[:i]
        )


def test_a_sum_wraps_and_a_huge_one_is_counted():
    big = hopf.splittings(forests.duhamel_trees(NLS, 6)[100])
    assert (
        render.draw(hopf.splittings(T3), width=400)._scene.width
        <= 400
        < render.draw(hopf.splittings(T3), width=4000)._scene.width
    )
    assert "… (64 terms in all)" in texts(big._repr_mimebundle_()["image/svg+xml"])


def test_labels_cuts_and_violations():
    labels = texts(render.draw(-hopf.deformed_coproduct(hopf.approximate(NESTED, 1)) / 3).svg())
    assert {"k₄", "−k₁+k₂+k₃", "⊗", "−", "1/6", "λ", "(1,0)", "(0,(1,0))"} <= set(labels)
    assert sum(line.colour == RED for line in render.draw(NESTED, cuts=NESTED.integral_edges[1:])._scene.lines) == 2
    graph = CUBIC.copy()
    graph.nodes[1]["frequency"] = "k1"
    (alert,) = (mark for mark in render.draw(graph)._scene.marks if mark.shape is Shape.ALERT)
    assert alert.words.plain == "k₁ ≠ −k₁+k₂+k₃"
    assert "t2 k₁ ≠ −k₁+k₂+k₃" in render.unicode_tree(graph)
    assert "red" in texts(render.draw("red([])").svg())
    with pytest.raises(forests.InputError, match=r"\(5, 6\) is none"):
        render.draw(CUBIC, cuts=[(5, 6)])


def test_labels_stay_text():
    assert AWKWARD.name in texts(render.draw(AWKWARD * CUBIC).svg())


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
def test_file_formats(suffix, start, tmp_path):
    render.draw(hopf.bck_coproduct(NESTED)).save(tmp_path / f"x{suffix}")
    assert (tmp_path / f"x{suffix}").read_bytes().startswith(start)


def test_without_graphviz_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setattr("shutil.which", lambda name: None)
    monkeypatch.setattr("render._graphviz.find_spec", lambda name: None)
    with pytest.raises(forests.MissingDependencyError, match="pip install pygraphviz"):
        render.draw(CUBIC).svg()
    assert str(CUBIC) in CUBIC._repr_mimebundle_()["text/plain"]


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a shell script")
def test_dot_is_used_where_it_is_installed(tmp_path, monkeypatch):
    (tmp_path / "dot").write_text('#!/bin/sh\nwhile read -r line; do last="$line"; done; echo "$1 $last"\n')
    (tmp_path / "dot").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert render.draw(CUBIC).svg() == "-Tsvg }\n"


def test_a_scheme_shows_itself():
    assert r"\tilde\varphi_{2}\left(2 i \tau \Delta\right)" in hopf.derive(NLS, 2)._repr_mimebundle_()["text/latex"]
    assert "FFTs cannot compute" in hopf.derive(NLS, 2, regularity=0)._repr_mimebundle_()["text/plain"]


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles(tmp_path):
    ansatz = hopf.Scheme(NLS, {(0, (0, 0, 0), CUBIC, ()): AWKWARD * sympy.Function("f}%")(hopf.tau)})
    parts = [render.draw(x).tikz(0.5) for x in (AWKWARD * hopf.psi(hopf.approximate(NESTED, 1)), "t2(k1: t1(k2))")]
    parts += [
        render.draw_map("ψ_#", CUBIC, 0).tikz(),
        render.latex_table(ansatz),
        render.latex_table(hopf.derive(NLS, 2, 1)),
    ]
    parts += [render.latex_scheme(hopf.derive(equation, 3)) for equation in (NLS, KDV, "u_t + u_xxx = u²")]
    body = "\n\n".join(parts)
    (tmp_path / "x.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{amsmath,longtable,tikz}}\begin{{document}}{body}\end{{document}}",
        encoding="utf-8",
    )
    run = subprocess.run(
        ["pdflatex", "-halt-on-error", "x.tex"], cwd=tmp_path, capture_output=True, stdin=subprocess.DEVNULL
    )
    assert run.returncode == 0, run.stdout[-2000:].decode(errors="replace")


def test_plots_return_axes_with_the_data():
    u = steppers.smooth_data(16)
    study = steppers.convergence_study(NLS, u, 0.2, [16, 32], ["lie", "midpoint-2"])
    ax = render.plot_convergence(study)
    assert [line.get_label() for line in ax.lines] == ["lie", "midpoint-2", "slope 1", "slope 2"]
    assert np.array_equal(ax.lines[1].get_ydata(), study.errors["midpoint-2"])
    result = steppers.solve(NLS, u, 0.2, 10, invariants_every=2)
    assert np.array_equal(render.plot_invariant(result, "energy").lines[0].get_ydata(), result.drift("energy")[1:])
    assert np.array_equal(render.plot_solution(result).lines[0].get_ydata(), abs(result.u))
    flat, movie = (
        steppers.solve(NLS, steppers.smooth_data((6, 4)), 0.1, 5),
        steppers.solve(KDV, u, 0.1, 5, snapshots=[0, 0.1]),
    )
    assert np.array_equal(render.plot_solution(flat).collections[0].get_array(), abs(flat.u).T)
    assert np.array_equal(render.plot_solution(movie).collections[0].get_array(), movie.snapshots)
    plt.close("all")


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("text", ["[" * 800 + "]" * 800, "[" + "[]" * 1000 + "]"], ids=["tall", "wide"])
def test_a_large_picture_compiles(text, tmp_path):
    render.draw(text).save(tmp_path / "x.tex")
    run = subprocess.run(
        ["pdflatex", "-halt-on-error", "x.tex"], cwd=tmp_path, capture_output=True, stdin=subprocess.DEVNULL
    )
    assert run.returncode == 0, run.stdout[-2000:].decode(errors="replace")
