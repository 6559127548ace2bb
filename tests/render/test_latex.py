"""LaTeX, as it is written and as pdflatex sets it."""

import pickle
import re
from pathlib import Path

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from manual import blocks
from paper import CUBIC, KDV, NESTED, NLS
from tex import compile_body, compile_file, needs_pdflatex, pages

import forests
import hopf
import render
from forests import strategies

AWKWARD = sympy.Symbol('<b>a&amp;"\\N$%}é日\\')
DOCS = Path(__file__).parents[2] / "docs"
KPZ = hopf.RegularityStructure(forests.SPDE("u_t = Δu + f(u) ξ + g(u) u_x^2", 1))
GREEK = hopf.RegularityStructure(forests.SPDE("∂_t ψ1 = Δψ1 + σ(2 ψ2) ξ1; ∂_t ψ2 = Δψ2 + ψ1 ξ2", 2, -1))


@given(strategies.planar_trees(10))
def test_a_plain_tree_is_its_own_brackets(tree):
    assert sympy.latex(tree) == rf"\dtree{{{tree}}}"


@given(strategies.decorated_trees(nodes={"a": st.text(max_size=3)}))
def test_a_coproduct_is_ascii_with_one_call_for_each_tree(tree):
    coproduct = hopf.bck_coproduct(tree)
    latex = sympy.latex(coproduct)
    assert latex.isascii()
    assert latex.count(r"\dtree{") == sum(len(forest) for tensor in coproduct for forest in tensor)


def test_a_renormalised_equation_has_one_call_for_each_constant():
    latex = sympy.latex(KPZ.renormalised_equation())
    assert latex.isascii()
    assert len(set(re.findall(r"c_\{\\dtree\{.*?\}\}", latex))) == len(KPZ.counterterms())


def test_the_equation_of_an_spde_is_sympys_in_all_but_its_latex():
    equation = GREEK.renormalised_equation(unknown="ψ1")
    plain = sympy.Eq(*equation.args)
    assert equation == plain
    assert plain == equation
    assert (hash(equation), str(equation), equation.negated) == (hash(plain), str(plain), plain.negated)
    assert r"\sigma'(2 \psi_{2})" in sympy.latex(equation)


def test_the_settings_of_sympy_hold_for_an_equation():
    equation = forests.SPDE("u_t = Δu - 2 u^3 + u ξ", 2, -1).equation("u")
    assert equation.func == sympy.Eq
    assert pickle.loads(pickle.dumps(equation)) == equation
    for settings in ({"mul_symbol": "dot"}, {"order": "rev-lex"}):
        assert sympy.latex(equation, **settings) == sympy.latex(sympy.Eq(*equation.args), **settings)


@pytest.mark.parametrize("name", [r"\mathfrak{s}", r"\widetilde{C}_{1}", r"c_{\text{BPHZ}}", "x_{a_{b_{c}}}"])
def test_a_symbol_keeps_a_name_in_latex(name):
    assert sympy.latex(sympy.Symbol(name) * forests.Tree.parse("[]")) == name + r"\,\dtree{[]}"


def test_forms_and_schemes_are_ascii():
    assert sympy.latex(hopf.modified_equation("heun")).startswith(r"\dtree{[]} \mapsto 1")
    assert sympy.latex(hopf.derive(NLS, 2, regularity=0)).isascii()


@pytest.fixture
def pictures(monkeypatch):
    """Those of the manual's page, by the names of their files."""
    pictures = {}
    monkeypatch.setattr(render.Picture, "save", lambda picture, name: pictures.update({name: picture}))
    exec("\n".join(blocks(DOCS / "pictures.md", "python")), {})
    return pictures


def test_the_manual_shows_what_its_code_draws(pictures):
    def content(svg):
        """Positions and outlines may vary with the version of matplotlib."""
        return re.findall(r'<(?:circle|polygon)|(?:fill|stroke)="#\w+"|>[^<\n]+</text>', svg)

    for name, picture in pictures.items():
        assert content((DOCS / "pictures" / name).read_text(encoding="utf-8")) == content(picture.svg())
    assert list(pictures) == re.findall(r"\]\(pictures/(.*?)\)", (DOCS / "pictures.md").read_text(encoding="utf-8"))


@needs_pdflatex
def test_the_pictures_of_the_manual_compile_within_the_width_of_the_text(pictures, tmp_path):
    formulas = [picture.latex() for picture in pictures.values()]
    body = "\n\n".join(x if r"\begin" in x else rf"\begin{{dtreemath}}{x}\end{{dtreemath}}" for x in formulas)
    assert body.isascii()
    assert "Overfull" not in compile_body(body, tmp_path)
    compile_body(
        "\n\n".join(picture.tikz(0.5) for picture in pictures.values()), tmp_path, r"\usepackage{amsmath,tikz}"
    )


@needs_pdflatex
def test_the_latex_of_the_manual_compiles(tmp_path):
    document, *fragments = blocks(DOCS / "latex.md", "latex")
    (tmp_path / "dtree.tex").write_text(render.latex_preamble())
    (tmp_path / "x.tex").write_text(document.replace(r"\end{document}", "\n".join(fragments) + r"\end{document}"))
    compile_file(tmp_path / "x.tex")


@needs_pdflatex
@pytest.mark.parametrize("form", [r"\noindent Some text, and ${}$.", r"\begin{{dtreemath}}{}\end{{dtreemath}}"])
def test_long_formulas_break_within_the_width_of_the_text(form, tmp_path):
    values = [
        hopf.bck_coproduct("[[[]][[][]][]]"),
        hopf.antipode("red(blue() f(g()){a=1} [])"),
        hopf.deformed_coproduct(hopf.approximate(NESTED, 1)),
        KPZ.renormalised_equation(),
        GREEK.renormalised_equation(unknown="ψ1"),
        AWKWARD * forests.Tree.parse('[]{a="]%é日#,[="}'),
    ]
    assert "Overfull" not in compile_body("\n\n".join(form.format(sympy.latex(x)) for x in values), tmp_path)


@needs_pdflatex
def test_a_tree_shrinks_in_a_subscript(tmp_path):
    tree = sympy.latex(forests.Tree.parse("Ξ I(Ξ)^2"))
    forms = (tree, f"{{}}_{{{tree}}}", f"{{}}_{{{{}}_{{{tree}}}}}")
    log = compile_body("".join(rf"\setbox0\hbox{{${form}$}}\typeout{{width \the\wd0}}" for form in forms), tmp_path)
    text, script, smaller = map(float, re.findall(r"width ([\d.]+)pt", log))
    assert smaller < script < 0.75 * text


@needs_pdflatex
def test_a_long_scheme_breaks_within_the_width_of_the_text(tmp_path):
    scheme = hopf.runge_kutta("i ψ_t + Δψ = V(x) ψ + |ψ|²ψ", "heun", regularity=2)
    assert "Overfull" not in compile_body(render.latex_scheme(scheme), tmp_path, r"\usepackage{amsmath}")


@needs_pdflatex
def test_a_table_takes_no_number_and_stands_in_floats_and_in_two_columns(tmp_path):
    table = render.draw({tree: tree.density for tree in forests.rooted_trees(3)}).latex()
    body = table + r"\begin{table}" + table + r"\caption{A}\typeout{number \thetable.}\end{table}\twocolumn" + table
    assert "number 1." in compile_body(body, tmp_path)


@needs_pdflatex
def test_a_tree_in_a_commutative_diagram_takes_no_arrow_tips(tmp_path):
    tree = r"\dtree{[fill=0072b2[][[]]]}"
    forms = [rf"\tikz[{options}]\node{{{tree}}};" for options in ("", "->,shorten >=4pt,double")]
    diagram = rf'\begin{{tikzcd}} A \arrow[r,"{{{tree}}}"] & B \end{{tikzcd}}'
    compile_body(r"\newpage".join([*forms, diagram]), tmp_path, render.latex_preamble() + r"\usepackage{tikz-cd}")
    plain, among_arrows, _ = pages(tmp_path)
    assert np.array_equal(plain, among_arrows)


@needs_pdflatex
@pytest.mark.parametrize("brackets", ["[[]]]", "[[]", "[][]", "[[] red]"])
def test_the_macro_refuses_what_is_not_one_tree(brackets, tmp_path):
    with pytest.raises(AssertionError, match="not one tree"):
        compile_body(rf"\dtree{{{brackets}}}", tmp_path)


# A label as a translucent red box of its size, which is darker wherever something lies under it.
BLOT = r"""\newbox\blotbox \newcommand\blot[1]{\hbox{\setbox\blotbox\hbox{$\scriptstyle#1$}%
\tikz[baseline=0pt]\fill[red,opacity=.5](0,-\dp\blotbox)rectangle(\wd\blotbox,\ht\blotbox);}}"""


@needs_pdflatex
def test_no_label_of_the_macro_touches_a_label_a_node_or_an_edge(tmp_path):
    random, trees = np.random.default_rng(0), forests.planar_trees(7)
    labels = ["", "", "i", "WWW", "f_{g_h}^{k^l}"]

    def keys(_):
        chosen = zip(("label", "edge label"), random.choice(labels, 2))
        return "[" + ",".join(rf"{key}=\blot{{{label}}}" for key, label in chosen if label)

    calls = (re.sub(r"\[", keys, str(tree)) for tree in trees[::2])
    body = r"\raggedright\lineskip8pt " + r"\quad ".join(
        rf"\dtree[{random.choice(['up', 'down'])}]{{{call}}}" for call in calls
    )
    compile_body(body, tmp_path, render.latex_preamble() + BLOT)
    greens = {green for page in pages(tmp_path) for green in np.unique(page[page[..., 0] > 0.2][:, 1].round(1))}
    assert greens == {np.float32(0.5), 1}


@needs_pdflatex
@pytest.mark.slow
def test_what_needed_three_packages_needs_no_more(tmp_path):
    ansatz = hopf.Scheme(NLS, {(0, (0, 0, 0), CUBIC, ()): AWKWARD * sympy.Function("f}%")(hopf.tau)})
    parts = [render.draw(x).tikz(0.5) for x in (AWKWARD * hopf.psi(hopf.approximate(NESTED, 1)), "t2(k1: t1(k2))")]
    parts += [render.draw_map("ψ_#", CUBIC, 0).tikz(), render.draw("Ξ I(Ξ)").inline_tikz()]
    parts += [render.latex_table(ansatz), render.latex_table(hopf.derive(NLS, 2, 1))]
    parts += [render.latex_scheme(hopf.derive(equation, 3)) for equation in (NLS, KDV, "u_t + u_xxx = u²")]
    parts += [render.Renormalisation(structure).latex() for structure in (KPZ, GREEK)]
    compile_body("\n\n".join(parts), tmp_path, r"\usepackage{amsmath,longtable,tikz}")


@needs_pdflatex
@pytest.mark.slow
@pytest.mark.parametrize("text", ["[" * 800 + "]" * 800, "[" + "[]" * 1000 + "]"], ids=["tall", "wide"])
def test_a_large_picture_compiles(text, tmp_path):
    render.draw(text).save(tmp_path / "x.tex")
    compile_file(tmp_path / "x.tex")
