import math

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from tex import compile_file, needs_pdflatex

import forests
import hopf
import render
from forests import SPDE, Forest, strategies
from forests_cli import main

GENERAL = "u_t = Δu + f(u) ξ + g(u) u_x^2"
SPDES = [SPDE(GENERAL, 1), SPDE(GENERAL, 1, "-8/5"), SPDE("u_t = Δu - u^3 + ξ", 3)]
SPDES += [SPDE("u_t = -(-Δ)^(3/4) u - u^2 v + ξ1; v_t = -(-Δ)^(3/4) v + u^2 + ξ2", 2)]
STRUCTURES = list(map(hopf.RegularityStructure, SPDES))
CASES = st.one_of(st.tuples(st.just(own), strategies.singular_trees(own.spde, "3/5")) for own in STRUCTURES)
SMALL = st.sampled_from([tree for tree in SPDES[0].trees(1) if len(tree) < 6] + ["X_x", "X_tx", "X_xx I(Ξ)"])
u, u_x, C1, C2 = sympy.symbols("u u_x C1 C2")


def test_published_sizes_and_values_of_the_coaction():
    sizes = [sum(len(own.coaction(tree)) for tree in own.spde.negative_trees()) for own in STRUCTURES[:3]]
    assert sizes == [121, 600, 16]
    terms = ["I(X_x Ξ) ⊗ 1", "I(Ξ) ⊗ X_x", "1 ⊗ J(X_x Ξ)", "X_x ⊗ J_x(X_x Ξ)"]
    assert STRUCTURES[0].coaction("I(X_x Ξ)") == forests.LinearCombination(dict.fromkeys(terms, 1))


@given(CASES)
def test_the_coaction_and_the_hopf_algebra(case):
    structure, tree = case
    assert hopf.check_comodule(structure, structure.coaction, [tree]) is None
    for _, positive in structure.coaction(tree):
        assert hopf.check_comodule(structure, structure.coproduct, [positive]) is None
        for leg in (0, 1):
            inverted = structure.coproduct(positive).apply(structure.antipode, leg=leg)
            assert inverted.apply(lambda term: structure.product(*term)) == structure.counit(positive)


@given(CASES)
def test_extracting_at_the_root_commutes_with_recentring(case):
    structure, tree = case

    def extracted(x):
        return x + structure.cuts(x).apply(structure.constant, leg=0)

    assert structure.coaction(tree).apply(extracted, leg=0) == structure.coaction(extracted(Forest(tree)))


@given(SMALL, SMALL, st.sampled_from(["", "x"]))
def test_grafting_is_dual_to_cutting_and_upsilon_respects_it(branch, trunk, p):
    structure, spde = STRUCTURES[0], SPDES[0]
    grafts = structure.graft(branch, trunk, p)
    if "Ξ" not in str(branch):
        assert not grafts
        return
    total = sum(c * spde.upsilon(tree) for tree, c in grafts.items())
    assert sympy.expand(total - spde.upsilon(branch) * spde.upsilon(trunk).diff(u_x if p else u)) == 0
    planted, bound = f"I{'_x' if p else ''}({branch})", math.floor(spde.degree(trunk).value) + 1
    for tree, c in grafts.items():
        cut = structure.cuts(tree, bound)[forests.Tensor(trunk, planted)]
        assert c * spde.symmetry_factor(tree) == cut * spde.symmetry_factor(trunk) * spde.symmetry_factor(branch)


@pytest.mark.parametrize("structure", [STRUCTURES[0], STRUCTURES[2]])
def test_the_bphz_constants_centre_every_negative_tree(structure):
    def expectation(forest):
        is_planted = bool(forest) and forest[0].kind == "ℐ"
        return 0 if is_planted or str(forest).startswith("X") else structure.expectation(forest)

    for tree in structure.spde.negative_trees():
        renormalised = structure.renormalise(tree, structure.bphz)
        assert sympy.expand(sum(c * expectation(own) for own, c in renormalised.items())) == 0


def test_the_constants_of_powers_give_hermites_polynomials():
    structure, x = hopf.RegularityStructure(SPDE("u_t = Δu - u^7 + ξ", 2)), sympy.Symbol("x")
    moments = {structure.expectation(f"I(Ξ)^{n}"): sympy.factorial2(n - 1) for n in (2, 4, 6)}
    wick = structure.renormalise("I(Ξ)^7", lambda tree: structure.bphz(tree, True).subs(moments))
    assert sum(wick["I(Ξ) " * n] * x**n for n in range(1, 8)) == sympy.hermite_prob(7, x)


def test_hairers_phi4():
    structure, constants = STRUCTURES[2], {"I(Ξ)^2": -C1, "I(Ξ)^2 I(I(Ξ)^2)": -C2}
    psi2, third, first, psi = map(Forest.parse, ["I(Ξ)^2", "I(I(Ξ)^3)", "I(I(Ξ))", "I(Ξ)"])
    expected = structure.product(psi2 - C1, third - 3 * C1 * first) - 3 * C2 * psi
    assert structure.renormalise("I(Ξ)^2 I(I(Ξ)^3)", constants) == expected
    assert sum(structure.counterterms(constants).values()) == sympy.expand((3 * C1 - 9 * C2) * u)


f = sympy.Function("f")(u)
f1, f2 = f.diff(u), f.diff(u, 2)


@pytest.mark.parametrize(
    ("spde", "published"),
    [
        (("u_t = Δu - u^3 + ξ", 2), {"I(Ξ)^2": -3 * u}),
        (("u_t = Δu - u^3 + ξ", 3), {"I(Ξ)^2": -3 * u, "I(Ξ)^2 I(I(Ξ)^2)": 9 * u, "I(Ξ) I(I(Ξ)^3)": 6 * u}),
        # Hairer, "Solving the KPZ equation": C + C′ + 4C″.
        (
            ("u_t = Δu + u_x^2 + ξ", 1),
            {"I_x(Ξ)^2": 1, "I_x(I_x(Ξ)^2)^2": 1, "I_x(Ξ) I_x(I_x(Ξ) I_x(I_x(Ξ)^2))": 4},
        ),
        (("u_t = Δu + f(u) ξ", 2, -1), {"Ξ I(Ξ)": f * f1}),
        # Hairer and Pardoux, "A Wong–Zakai theorem for stochastic PDEs", and the trees that vanish by Wick's theorem.
        (
            ("u_t = Δu + f(u) ξ", 1),
            {
                "Ξ I(Ξ)": f * f1,
                "Ξ I(Ξ I(Ξ I(Ξ)))": f * f1**3,
                "Ξ I(Ξ) I(Ξ I(Ξ))": f**2 * f1 * f2,
                "Ξ I(Ξ I(Ξ)^2)": f**2 * f1 * f2 / 2,
                "Ξ I(Ξ)^3": f**3 * f.diff(u, 3) / 6,
            },
        ),
    ],
)
def test_published_counterterms(spde, published):
    found = hopf.RegularityStructure(SPDE(*spde)).counterterms(lambda _: 1, symmetries=True)
    assert found == {forests.Tree.parse(text): value for text, value in published.items()}


def test_counterterms_by_multi_index():
    grouped, single = STRUCTURES[0].counterterms(by_multi_index=True), STRUCTURES[0].counterterms()
    assert (len(grouped), sympy.expand(sum(grouped.values()) - sum(single.values()))) == (27, 0)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda own: own.coaction("J(Ξ)"), "lies in T⁺"),
        (lambda own: own.antipode("J_x(Ξ)"), "not in T⁺"),
        (lambda own: own.bphz("I(Ξ)"), "only negative trees"),
        (lambda own: own.coaction("I_y(Ξ)"), "direction"),
        (lambda own: own.coaction("Ξ_2"), "noise that the equation has not"),
        (lambda own: own.coaction("[]"), "tree of an SPDE"),
        (lambda own: own.product("Ξ", "Ξ"), "two noises"),
        (lambda own: hopf.bck_coproduct("Ξ I(Ξ)"), "RegularityStructure"),
        (lambda own: STRUCTURES[3].counterterms(), "unknown="),
        (
            lambda _: hopf.RegularityStructure(SPDE("u_t = Δu + ξ1 + u^2 ξ2", 2, {"ξ2": -1})).counterterms(),
            "multiply a noise",
        ),
    ],
)
def test_misuse_is_refused(action, message):
    with pytest.raises(forests.InputError, match=message):
        action(STRUCTURES[0])


def test_the_table_as_text_and_as_a_picture():
    table = render.Renormalisation(STRUCTURES[2], symmetries=True)
    assert table.text().splitlines()[-1] == "u_t = Δu - u^3 + xi - 3*c1*u + 9*c2*u + 6*c3*u"
    assert table.picture().latex().count("[xi") == sum(
        -own.kappa for own in map(SPDES[2].degree, SPDES[2].negative_trees())
    )


@needs_pdflatex
def test_the_command_writes_latex_that_compiles(tmp_path):
    text = "φ_t = Δφ + σ(φ) ξ1 + λ ψ; ψ_t = Δψ + φ_x + ξ2"
    with pytest.raises(SystemExit, match="0"):
        main(["renormalise", text, "--set", "λ", "--noise-degree", "ξ1=-1", "-o", str(tmp_path / "a.tex")])
    assert "Overfull" not in compile_file(tmp_path / "a.tex")


def test_wick_powers_beside_a_noise_are_hermite_polynomials():
    structure, x = hopf.RegularityStructure(SPDE("u_t = Δu + ξ1 + u^4 ξ2", 2, {"ξ2": "-1/2"})), sympy.Symbol("x")
    wick = structure.renormalise("Ξ_2 I(Ξ_1)^4", {"I(Ξ_1)^2": -1, "I(Ξ_1)^4": 0})
    assert wick == structure.product("Ξ_2", structure.renormalise("I(Ξ_1)^4", {"I(Ξ_1)^2": -1}))
    moments = {structure.expectation("I(Ξ_1)^2"): 1, structure.expectation("I(Ξ_1)^4"): 3}
    wick = structure.renormalise("Ξ_2 I(Ξ_1)^4", lambda tree: structure.bphz(tree, True).subs(moments))
    assert sum(wick["Ξ_2" + " I(Ξ_1)" * n] * x**n for n in range(5)) == sympy.hermite_prob(4, x)


def test_a_regular_noise_is_left_behind_wherever_it_stands():
    structure = hopf.RegularityStructure(SPDE("u_t = Δu - ξ2 u^3 + ξ1", 3, {"ξ2": "1/2"}))
    assert structure.renormalise("I(Ξ_2 I(Ξ_1)^3)", {"I(Ξ_1)^2": -C1})["I(Ξ_2 I(Ξ_1))"] == -3 * C1
    assert structure.renormalise("I(Ξ_1)^2 I(Ξ_2 I(Ξ_1)^2)", {"I(Ξ_1)^2 I(I(Ξ_1)^2)": -C2})["Ξ_2"] == -C2
    with pytest.raises(forests.DomainError, match="a product of noises"):
        structure.negative_coaction("Ξ_2 I(Ξ_1)^2 I(Ξ_2 I(Ξ_1)^2)")
    with pytest.raises(forests.DomainError, match="a derivative of a noise"):
        structure.negative_coaction("I(Ξ_1)^3 I(Ξ_2 I(Ξ_1)^3)")


@pytest.mark.parametrize(
    ("spde", "unknown"),
    [
        (("u_t = Δu - η u^3 + ξ", 2, {"η": "1/2"}), None),
        (("u_t = Δu - η u^3 + ξ", 2, {"η": 7}), None),
        (("u_t = Δu - η u^3 + ξ", 4, {"η": 3}), None),
        (("u_t = Δu + η u_x^2 + ξ", 1, {"η": 2}), None),
        (("u_t = Δu + ξ; v_t = Δv + η u^2", 2, {"η": 1}), "v"),
    ],
)
def test_a_counterterm_beside_a_regular_noise_is_not_lost(spde, unknown):
    with pytest.raises(forests.EquationError, match="multiply a noise"):
        hopf.RegularityStructure(SPDE(*spde)).counterterms(symmetries=True, unknown=unknown)


def test_a_constant_of_zero_beside_a_noise_is_no_obstacle():
    anderson = hopf.RegularityStructure(SPDE("u_t = Δu - u^3 + u ξ2 + ξ1", 2, {"ξ2": -1}))
    constants = {"I(Ξ_1)^2": -C1, "Ξ_2 I(Ξ_2)": -C2}
    assert sum(anderson.counterterms(constants).values()) == 3 * C1 * u - C2 * u
    assert set(anderson.counterterms(anderson.bphz)) <= set(anderson.counterterms())
    with pytest.raises(forests.EquationError, match=r"becomes the negative tree I\(Ξ_1\)"):
        anderson.counterterms({"I(Ξ_1)": 1})
