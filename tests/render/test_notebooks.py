"""What IPython shows for each kind of value."""

import re
import sys

import pytest
import sympy
from IPython.core.formatters import DisplayFormatter
from paper import CUBIC, NLS

import forests
import hopf
import render

SYSTEM = forests.SPDE("∂_t ψ1 = Δψ1 + σ(2 ψ2) ξ1; ∂_t ψ2 = Δψ2 + ψ1 ξ2", 2, -1)
PHI4 = hopf.RegularityStructure(forests.SPDE("u_t = Δu - u^3 + ξ", 3))
# Those that the formulas below need. Each was tried in MathJax 3 and in KaTeX.
KNOWN_TO_BROWSERS = (
    "displaystyle begin end left right bigl bigr Bigl Bigr frac overline tilde sin quad dots mapsto partial "
    "Delta Upsilon Xi psi sigma tau varphi xi"
)


def shown(value):
    return DisplayFormatter().format(value)[0]


@pytest.mark.parametrize(
    "make",
    [
        lambda: CUBIC,
        lambda: forests.PlanarTree.parse("[[]]"),
        lambda: forests.Word("a", "b"),
        lambda: forests.multi_index("[[]]"),
        lambda: hopf.algebra("mkw")("[[]]").coproduct(),
        lambda: PHI4.renormalise("I(Ξ)^3", PHI4.bphz),
        lambda: forests.paired_trees(NLS, 1)[0],
        lambda: render.Renormalisation(SYSTEM),
        lambda: render.draw("[]"),
    ],
)
def test_a_picture_needs_no_other_program(make, monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    assert "<svg" in shown(make())["image/svg+xml"]


@pytest.mark.parametrize(
    "make",
    [
        lambda: hopf.named_scheme("lawson-2", "i u_t + Δu = Υ(x) u"),
        lambda: hopf.derive(NLS, 2),
        lambda: SYSTEM,
        lambda: hopf.RegularityStructure(SYSTEM).renormalised_equation(unknown="ψ1"),
        lambda: PHI4.constant("I(Ξ)^2"),
        lambda: 1 + sympy.sin(PHI4.bphz("I(Ξ)^2 I(I(Ξ)^2)")),
        lambda: hopf.modified_equation("heun"),
    ],
)
def test_a_formula_has_only_what_browsers_can_set(make):
    assert set(re.findall(r"\\([A-Za-z]+)", shown(make())["text/latex"])) <= set(KNOWN_TO_BROWSERS.split())


def test_a_constant_shows_its_tree_in_the_notation():
    assert shown(2 * PHI4.constant("I(Ξ)^2"))["text/latex"] == r"$\displaystyle 2 c[I(\Xi)^{2}]$"


def test_a_scheme_shows_its_formula_or_why_it_has_none():
    assert r"\tilde\varphi_{2}\left(2 i \tau \Delta\right)" in shown(hopf.derive(NLS, 2))["text/latex"]
    assert "FFTs cannot compute" in hopf.derive(NLS, 2, regularity=0)._repr_mimebundle_()["text/plain"]
