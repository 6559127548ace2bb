import pickle
import random
from fractions import Fraction

import networkx as nx
import pytest
import sympy

import forests
import hopf
from forests import SPDE, Tree

GENERAL = "u_t = Δu + f(u) ξ + g(u) u_x^2"
PHI4, KPZ = "u_t = Δu - u^3 + ξ", "u_t = Δu + u_x^2 + ξ"


@pytest.mark.parametrize(
    ("text", "dimension", "noise", "count", "weight"),
    [
        (GENERAL, 1, None, 43, "715/24"),
        (GENERAL, 1, "-8/5", 137, "317/4"),
        (GENERAL, 1, "-5/3", 599, None),
        (GENERAL, 1, -1.75, 12039, None),
        (PHI4, 3, None, 10, "14/3"),
        (KPZ, 1, None, 8, None),
        ("u_t = Δu + f(u) ξ", 1, None, 11, None),
        ("u_t = Δu + f(u) ξ", 2, -1, 4, None),
    ],
)
def test_published_counts(text, dimension, noise, count, weight):
    spde = SPDE(text, dimension, noise)
    trees = spde.negative_trees()
    assert len(set(trees)) == len(trees) == count
    assert weight is None or sum(Fraction(1, spde.symmetry_factor(tree)) for tree in trees) == Fraction(weight)


OTHERS = [
    (r"\partial_t \phi = \Delta \phi - \lambda \phi^3 + m \phi + \xi", 3, None, {"λ": sympy.Symbol("lam"), "m": 2}),
    ("h_t = Δh + |∇h|^2 + ξ", 2, "-8/5", {}),
    ("u_t = u_xx + (u^2)_x + xi", 1, "-5/2", {}),
    ("u_t = -(-Δ)^(3/4) u - u^3 + ξ", 2, None, {}),
    ("u_t = -Δ^2 u + Δ(u^3 - u) + ξ", 4, None, {}),
    ("u_t = Δu + sin(u) ξ1 + σ(u) ξ2", 1, {"ξ2": -1}, {}),
    ("u_t = Δu + u η", 3, {"η": "-3/2"}, {}),
    ("u_t = u_xx + f(u, u_x) + ξ", 1, "-1/2", {}),
    ("u_t = Δu + u/(1 + u^2) ξ + exp(u) u_x", 1, "-4/3", {}),
    ("u_t = Δu - u^2 v + ξ1; v_t = 2 Δv - v u^2 + ξ2", 3, None, {}),
    ("a_t = Δa + a_x b_x + ξ; b_t = Δb + a_x^2", 1, None, {}),
    ("u_t = Δu + v ξ; v_t = Δv + u", 1, None, {}),
]


def grown_by_grafting(spde, unknown, known):
    """The negative trees among seeded grafts of listed trees on listed trees and on single nodes."""
    structure, axes = hopf.RegularityStructure(spde), "txyzw"[: spde.dimension + 1]
    noises = ["Ξ"] if len(spde.noises) == 1 else [f"Ξ_{n + 1}" for n in range(len(spde.noises))]
    roots = [f"{x} {noise}".strip() or "1" for x in ["", *(f"X_{a}" for a in axes)] for noise in ["", *noises]]
    derivatives = ["", *axes[1:], *(a + a for a in axes[1:])]
    found = {forests.Forest.parse(root) for root in roots if spde.upsilon(root, unknown) != 0}
    trunks, choose = [*sorted(found), *known[unknown]], random.Random(0).choice
    branches = [(name, tree) for name, trees in known.items() for tree in trees]
    for _ in range(400):  # The lesser of two draws is more often negative.
        trunk, (name, branch) = choose(trunks), min(choose(branches), choose(branches), key=lambda own: len(own[1]))
        found.update(structure.graft(branch, trunk, choose(derivatives), name))
    trees = [tree for forest in found for tree in forest if "Ξ" in str(tree)]
    return {tree for tree in trees if spde.degree(tree) < 0 and spde.upsilon(tree, unknown) != 0}


@pytest.mark.parametrize(("text", "dimension", "noise", "parameters"), OTHERS)
def test_the_list_is_closed_and_has_nothing_else(text, dimension, noise, parameters):
    spde = SPDE(text, dimension, noise, **parameters)
    known = {name: spde.negative_trees(name) for name in spde.unknowns}
    for name, trees in known.items():
        assert all(spde.degree(tree) < 0 and spde.upsilon(tree, name) != 0 for tree in trees)
        assert grown_by_grafting(spde, name, known) <= set(trees)
        assert trees == [tree for tree in spde.trees("1/7", name) if spde.degree(tree) < 0]
    assert pickle.loads(pickle.dumps(spde)) == spde


def test_trees_are_graphs_that_print_and_save():
    spde = SPDE("u_t = Δu + f(u) ξ1 + u_x v_x; v_t = Δv + ξ2", 1)
    for tree in spde.trees("1/2")[::7]:
        assert nx.is_arborescence(tree)
        assert Tree.parse(str(tree)) is Tree.from_networkx(tree.copy()) is pickle.loads(pickle.dumps(tree)) is tree
    delta = hopf.RegularityStructure(spde).negative_coaction(tree)
    assert hopf.from_json(hopf.to_json(delta)) == delta


def test_degree_symmetry_factor_and_upsilon():
    spde, (u, u_x, u_xx) = SPDE(GENERAL, 1), sympy.symbols("u u_x u_xx")
    f, g = sympy.Function("f")(u), sympy.Function("g")(u)
    assert (spde.degree("Ξ I(Ξ)^3"), str(spde.degree("X_t Ξ"))) == ((0, -4), "1/2 - κ")
    assert spde.symmetry_factor("X_xx Ξ I(Ξ)^3") == 12
    assert spde.upsilon("X_xx Ξ") == f.diff(u, 2) * u_x**2 + f.diff(u) * u_xx
    assert spde.upsilon("I(Ξ) I_x(Ξ)^2") == 2 * g.diff(u) * f**3


@pytest.mark.parametrize(
    ("text", "dimension", "noise", "message"),
    [
        (PHI4, 4, None, "not subcritical"),
        (KPZ, 2, None, "not subcritical"),
        ("u_t = Δu + u ξ", 2, None, "not subcritical"),
        ("u_t = Δu + sin(u) + ξ", 2, None, "must be polynomial"),
        ("u_t = Δu + u u_xx + ξ", 1, None, "not subcritical"),
        ("u_t = Δu + v_x^2 + ξ; v_t = Δv + u_xx", 2, None, "not subcritical"),
        ("u_t = Δu + ξ^2", 1, None, "one noise"),
        ("u_t = Δu + ξ_x", 1, None, "one noise"),
        ("u_t = Δu + u^3", 1, None, "no noise"),
        ("u_t = u_xx + ξ", 2, None, "all 2 dimensions"),
        ("u_t = -Δu + ξ", 1, None, "linear part"),
        ("u_tt = Δu + ξ", 1, None, "first derivative in time"),
        ("u_t = Δu + u_y + ξ", 1, None, "past its dimension"),
        ("u_t = Δu + cos(x) ξ", 1, None, "coordinates"),
        ("u_t = Δu + a u + ξ", 1, None, "unknown name 'a'"),
        (KPZ, 1, "rough", "rational"),
    ],
)
def test_what_is_no_subcritical_equation_is_refused(text, dimension, noise, message):
    with pytest.raises(forests.InputError, match=message):
        SPDE(text, dimension, noise)


def test_a_list_that_is_too_long_is_refused():
    with forests.limits(terms=10**5), pytest.raises(forests.LimitError, match="work to list the trees"):
        SPDE(GENERAL, 1, "-1.999").negative_trees()


@pytest.mark.parametrize("text", ["Ξ Ξ", "I(X_x)", "X_q", "I(Ξ", "Ξ^2"])
def test_text_that_is_no_tree_is_refused(text):
    with pytest.raises(forests.InputError):
        Tree.parse(text)
