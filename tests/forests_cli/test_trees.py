"""The commands trees and draw."""

import pytest

import hopf
import render


@pytest.mark.parametrize(
    ("arguments", "count"),
    [
        ("rooted --nodes 7", 48),  # A000081 of the OEIS
        ("rooted --order 4", 1 + 1 + 2 + 4),
        ("planar --nodes 6", 42),  # A Catalan number
        ("rooted --nodes 4 --colours black,white", 52),  # A038055
        ("rooted --nodes 4 --decoration a=i,j", 52),
        ("planar --nodes 3 --edge-decoration e=1,2,3", 2 * 3**2),
    ],
)
def test_each_tree_is_listed_and_drawn(forests, tmp_path, arguments, count):
    code, output, _ = forests(f"trees {arguments} -o trees.dot")
    assert (code, len(set(output.splitlines()))) == (0, count)
    assert (tmp_path / "trees.dot").read_text().count("shape=circle") == sum(
        line.count("[") + line.count("(") for line in output.splitlines()
    )


def test_a_listing_has_the_symmetry_factor_and_the_tree_factorial(forests):
    assert forests("trees rooted --nodes 3")[1] == "[[][]]    σ = 2    γ = 3\n[[[]]]    σ = 1    γ = 6\n"


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("", -hopf.bck_coproduct("[[][]]")),
        ("", hopf.antipode("t2(t1*(k4) t1(t2(t1*(k1) t1(k2) t1(k3))) t1(k5))")),
        ("--algebra mkw", hopf.mkw_coproduct("[[[]][]]")),
        ("--algebra shuffle", hopf.algebra("shuffle")("⟨a b⟩ - 2 ⟨b⟩")),
    ],
)
def test_a_sum_is_drawn_from_its_text(forests, tmp_path, option, value):
    assert forests(f"draw '{value}' {option} -o sum.svg")[0] == 0
    assert (tmp_path / "sum.svg").read_text(encoding="utf-8") == render.draw(value).svg()
    assert forests(f"draw '{value}' {option}")[1] == render.unicode_tree(value) + "\n"


def test_latex_for_a_sum(forests):
    assert forests("draw '[] - 2 red([])' --latex")[1] == r"\dtree{[]} - 2\,\dtree{[red[]]}" + "\n"
