import numpy as np
import pytest
import sympy
from paper import NLS

import forests
import hopf

a, b, y = sympy.symbols("a b y")
SYMBOLIC = hopf.Tableau([[a, b], [b, a]], [a, b])


@pytest.mark.parametrize(
    "action",
    [
        lambda: hopf.has_order(hopf.exact_flow(), 10**9),
        lambda: hopf.is_symmetric("gauss-3", 8),
        lambda: hopf.preserves_energy("rk4", 9),
        lambda: SYMBOLIC.order_conditions(7),
        lambda: hopf.b_series(hopf.exact_flow(), sympy.sin(y**2) / (1 + y), y, 9),
        lambda: hopf.elementary_differential(f"[{'[]' * 200}]", sympy.tan(y**2) / (1 + y), y),
        lambda: hopf.Tableau(np.full((40, 40), 0.1), np.full(40, 0.025)),
        lambda: hopf.phi_moment(10**6, y).rewrite(sympy.exp),
        lambda: forests.duhamel_trees("i u_t + u_xx = V(x) u", 1900),
        lambda: hopf.named_scheme("symplectic-4", NLS).symplecticity_violations(),
    ],
)
def test_work_is_counted_while_it_is_done(action):
    with forests.limits(terms=10_000), pytest.raises(forests.LimitError):
        action()


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: hopf.classical_order("rk4", 3), "colours are"),
        (lambda: hopf.exact_flow(["t2"]), "colours are"),
        (lambda: SYMBOLIC.subs([1]), "takes a mapping"),
        (lambda: SYMBOLIC.subs({a: None}), "subs maps"),
        (lambda: hopf.derive(NLS).subs({a: [1, 2]}), "subs maps"),
        (lambda: hopf.Tableau([["1.0e400"]], [1]), "finite number"),
        (lambda: hopf.Tableau([[0]], [1], tolerance=10**400), "tolerance"),
        (lambda: hopf.elementary_differential("[]", True, y), "SymPy expressions"),
        (lambda: hopf.phi1(None), "numbers or SymPy"),
        (lambda: forests.upsilon("t1(k1)", NLS, 1), "chi is a list"),
    ],
)
def test_odd_arguments_are_refused(action, message):
    with pytest.raises(forests.InputError, match=message):
        action()
