import re

import numpy as np
import pytest
from paper import CUBIC, KDV

import hopf
import steppers


@pytest.mark.parametrize(
    "command", ["", "trees", "draw", "coproduct", "bseries", "derive", "solve", "converge", "demo"]
)
def test_the_example_in_each_help_runs(forests, tmp_path, command):
    np.savetxt("u0.csv", steppers.smooth_data(32))
    example = " ".join(re.search(r"Example: forests (.*?)\n\n", forests(f"{command} --help")[1], re.S)[1].split())
    code, output, _ = forests(example)
    made = re.findall(r"(?:-o|--plot) (\S+)", example)
    assert code == 0
    assert output or made
    assert all((tmp_path / name).exists() for name in made)


@pytest.mark.slow
def test_the_commands_print_what_the_library_gives(forests):
    assert forests("trees kdv --order 1")[1].splitlines()[1] == "t1(t2(t1(k1) t1(k2)))    S = 2    Υ/S = 1/2"
    assert forests(f"draw '{CUBIC}'")[1].count("t1") == 3
    assert forests("coproduct [[]] --kind antipode")[1] == f"{hopf.antipode('[[]]')}\n"
    assert forests("coproduct [[]] --kind psi --r 1")[1] == f"{hopf.psi('[[]]^1')}\n"
    assert "symmetric: yes\nregularity (derivatives in the local error): 4" in forests("derive nls --order 3")[1]
    assert "lowest regularity that works is 4" in forests("derive nls --order 3 --regularity 3")[1]
    assert r"\begin{align*}" in forests("derive kdv --format latex")[1]
    assert forests("coproduct 2[[]]-[] --kind antipode")[1] == "[] + 2 [] [] - 2 [[]]\n"
    assert forests("coproduct [[[]][]] --kind mkw")[1] == f"{hopf.mkw_coproduct('[[[]][]]')}\n"
    assert "order: 4\nexplicit: no\nsymmetric: yes\nsymplectic: yes" in forests("bseries gauss-2")[1]
    assert forests("bseries '[[0,0],[1,0]] [1/2,1/2]'")[1] == forests("bseries heun")[1]
    assert "local error): 5" in forests("derive nls --tableau rk4 --regularity 5")[1]
    assert "error estimate: " in forests("solve nls --points 16 --accuracy 1e-4")[1]
    assert forests("derive kdv --order 3 --format json -o s.json")[0] == 0
    assert forests("solve kdv --method s.json --points 16 --length 4pi -o r.npz")[0] == 0
    expected = steppers.solve(KDV, steppers.smooth_data(16), 1.0, 100, "midpoint-3", length=4 * np.pi)
    assert np.array_equal(steppers.Result.load("r.npz").u, expected.u)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("trees nsl", "Did you mean 'nls'"),
        ("derive 'u_t = u_xx'", "resonant-P"),
        ("trees nls --order 30", "forests --limit"),
        ("--limit terms=10 trees nls --order 3", "limit of 10"),
        ("draw 't2(' -o x.svg", "ends too early"),
        ("trees rootd", "Did you mean 'rooted'"),
        ("trees rooted --nodes 30", "forests --limit"),
        ("trees rooted --order 99999999999", "limit"),
        ("draw '⟨a b⟩'", "--algebra"),
        ("trees rooted --nodes 2 --order 2", "give one of"),
        ("trees rooted --decoration a", "NAME=VALUE"),
        ("trees nls --colours red", "rooted and planar"),
        ("draw '[] + foo'", "foo is no element"),
        ("draw [] -o x.jpg", "picture format"),
        ("coproduct [] --kind deformed", "add --r"),
        ("derive nls --set g=1", "as text"),
        ("solve nls --steps 0", "steps must be"),
        ("solve nls --data absent.csv", "cannot read"),
        ("solve nls --t-end 100 --steps 2", "Take more steps"),
        ("converge nls --points 8 --t-end 4 --steps 1,64", "1 runs failed"),
    ],
)
def test_errors_go_to_stderr(forests, command, message):
    code, _, errors = forests(command)
    assert code == 1
    assert errors.startswith("error: ")
    assert message in errors


def test_the_verdicts_are_printed(forests):
    assert "symplectic: yes\nconserves mass: yes\nconserves momentum: yes" in forests("derive kdv")[1]
    assert "symplectic: no\nconserves mass: no" in forests("derive nls")[1]
    assert "symplectic: not decided" in forests("derive 'i u_t + u_xx = ū + |u|^2 u' --tableau trapezoidal")[1]


def test_a_system_from_formulas_files_and_its_own_run(forests):
    (x,) = steppers.grid_points(64, domain=(-20, 20))
    np.savetxt("n.csv", np.c_[x, -1 / np.cosh(x)], header="x,u", delimiter=",", comments="")
    options = "--steps 10 --method lawson-2"
    assert (
        forests(
            f"solve zakharov --data 'E=sech(x) exp(i x)' --data n=n.csv --data n_t=0 {options} -o a.npz --plot a.png"
        )[0]
        == 0
    )
    assert forests(f"solve zakharov --data a.npz {options} -o b.npz")[0] == 0
    u0 = {"E": np.exp(1j * x) / np.cosh(x), "n": -1 / np.cosh(x), "n_t": 0}
    expected = steppers.solve(steppers.Result.load("a.npz").equation, u0, 2, 20, "lawson-2", domain=(-20, 20))
    assert np.allclose(steppers.Result.load("b.npz")["n_t"], expected["n_t"], atol=1e-12)
    np.savez("both.npz", **{name: values + 0 * x for name, values in u0.items()})
    assert forests(f"solve zakharov --data both.npz --domain -20,20 {options} -o c.npz")[0] == 0
    assert np.allclose(steppers.Result.load("c.npz").u, steppers.Result.load("a.npz").u, atol=1e-12)


def test_given_functions_and_constraints(forests):
    assert "energy" in forests("solve gross-pitaevskii --given 'V=cos(x)' --points 16 --method etd-4 -o run.npz")[1]
    assert "energy" in forests("solve gross-pitaevskii --data run.npz --method etd-4")[1]
    assert "add --given V=" in forests("solve gross-pitaevskii")[2]
    assert "add --data n_t=" in forests("solve zakharov --data E=smooth --data n=smooth")[2]
    assert "add --data u_t=" in forests("solve klein-gordon --data 'exp(ix)'")[2]
    assert "momentum" in forests("solve kp --data rough --points 8x8 --t-end 0.1 --backend numpy")[1]
    assert re.search(r"lawson-3.* 3\.0", forests("converge bbm --points 16 --steps 16,32 --method lawson-3")[1])
