"""The heat kernel is even along each axis of space. It is not even in time, as it vanishes in the past."""

import pytest

import hopf
from forests import SPDE

STRUCTURE = hopf.RegularityStructure(SPDE("u_t = Δu - u^3 + ξ", 3))


@pytest.mark.parametrize("tree", ["Ξ I(X_t Ξ)", "Ξ I_t(Ξ)", "Ξ I_x(X_tx Ξ)"])
@pytest.mark.parametrize("symmetries", [["reflection"], True])
def test_a_constant_that_is_odd_in_time_survives_reflection(tree, symmetries):
    # With the kernel K and the covariance C, the first expectation is −∫ t·K·C, whose integrand has one sign.
    assert STRUCTURE.bphz(tree, symmetries) == -STRUCTURE.expectation(tree)


@pytest.mark.parametrize("tree", ["Ξ I(X_x Ξ)", "Ξ I_x(Ξ)", "Ξ I_tx(Ξ)", "Ξ I_x(X_y Ξ)"])
def test_a_constant_that_is_odd_along_an_axis_of_space_vanishes_by_reflection(tree):
    assert STRUCTURE.bphz(tree) == -STRUCTURE.expectation(tree)
    assert STRUCTURE.bphz(tree, ["reflection"]) == 0
