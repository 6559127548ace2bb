import json
import math
import pickle

import pytest
from paper import NLS

import forests
import hopf


def rounded(name, digits):
    exact = hopf.tableau(name)
    *A, b = ([float(f"{float(x):.{digits}g}") for x in row] for row in (*exact.A.tolist(), exact.b))
    return hopf.Tableau(A, b)


def verdicts(scheme):
    return scheme.is_symmetric(), scheme.is_symplectic(), scheme.conserves("mass")


@pytest.mark.parametrize("digits", [7, 17])
@pytest.mark.parametrize(
    ("name", "regularity", "expected"),
    [
        ("gauss-2", None, (True, True, True)),
        ("gauss-2", 6, (True, False, False)),
        ("lobatto-iiia-3", None, (True, False, False)),
        ("radau-iia-2", None, (False, False, False)),
    ],
)
def test_a_rounded_tableau_gives_a_scheme_with_the_known_verdicts(name, regularity, expected, digits):
    assert verdicts(hopf.runge_kutta(NLS, rounded(name, digits), regularity)) == expected


def test_the_rounding_survives_files_and_operations():
    scheme = hopf.runge_kutta(NLS, rounded("gauss-2", 12))
    loaded, copied = hopf.from_json(hopf.to_json(scheme)), pickle.loads(pickle.dumps(scheme))
    for other in (loaded, copied, scheme.adjoint(), scheme.subs({})):
        assert verdicts(other) == (True, True, True)


@pytest.mark.parametrize("damage", [{"tolerance": "small"}, {"is_symmetric": 1}, {"order": 0}])
def test_a_damaged_rounding_is_refused(damage):
    content = json.loads(hopf.to_json(hopf.runge_kutta(NLS, rounded("gauss-2", 12))))
    content["rounding"] |= damage
    with pytest.raises(forests.FileFormatError):
        hopf.from_json(json.dumps(content))


def test_digits_that_leave_the_tableau_open_leave_its_scheme_open():
    tableau = hopf.Tableau([["0.2500002", 0], [0.5, 0.25]], [0.5, 0.5])
    with pytest.raises(forests.UndecidedError):
        tableau.is_symplectic()
    with pytest.raises(forests.UndecidedError):
        hopf.runge_kutta(NLS, tableau).is_symplectic()


def test_a_rounded_scheme_has_its_order():
    assert hopf.runge_kutta(forests.kdv(), rounded("kutta-3", 16)).composed_with_adjoint().classical_order() == 4
    forced = "i u_t + u_xx = cos(x)"  # Kutta's method is then Simpson's rule.
    assert hopf.runge_kutta(forced, rounded("kutta-3", 16)).classical_order() == 4
    with pytest.raises(forests.UndecidedError, match="may be off by"):
        hopf.runge_kutta(forced, rounded("kutta-3", 7)).classical_order()


def test_nodes_that_are_floats_keep_their_symmetry():
    gauss = (0.5 - math.sqrt(3) / 6, 0.5 + math.sqrt(3) / 6)
    found = [hopf.derive(NLS, nodes={1: nodes}).is_symmetric() for nodes in (gauss, (1 / 3, 2 / 3), (0.2113249, 0.79))]
    assert found == [True, True, False]
