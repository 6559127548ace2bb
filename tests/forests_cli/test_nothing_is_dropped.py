import io
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import scipy.io

import steppers
from forests_cli import main

X = np.linspace(-2, 2, 8, endpoint=False)
U = np.exp(-(X**2))
TINY_STEP = "--t-end 1e-12 --steps 1 --method etd-4 --backend numpy -o out.npz"


def test_the_reading_and_what_is_left_out_are_shown(forests):
    np.savez("setup.npz", u=U, V=X**2, spare=2 * U)
    code, shown, _ = forests(f"solve 'i u_t + Δu = V(x)u' --data setup.npz --given V=setup.npz {TINY_STEP}")
    assert (code, "equation: i*u_t + laplacian(u) = V(x)*u" in shown) == (0, True)
    assert [line for line in shown.splitlines() if "left out" in line] == ["left out of setup.npz: the array spare"]
    assert np.allclose(np.load("out.npz")["given_V"], X**2)


def test_a_column_of_remarks_is_named(forests):
    Path("u.csv").write_text("x,u,note\n" + "".join(f"{x},{u},fine\n" for x, u in zip(X, U)))
    assert "note" in forests(f"solve nls --data u.csv {TINY_STEP}")[1]
    assert np.allclose(steppers.Result.load("out.npz").u, U)


@pytest.mark.parametrize(
    "text",
    [
        "x,u\n" + "".join(f"{x},\n" for x in X),
        "u =\n\n   1.0e-03 *\n\n" + "".join(f"    {u:.4f}\n" for u in U),
        "values times 1e-3\n" + "".join(f"{u}\n" for u in U),
    ],
)
def test_a_skipped_line_that_may_matter_is_a_refusal(forests, text):
    Path("u.txt").write_text(text, encoding="utf-8")
    code, _, errors = forests(f"solve nls --data u.txt {TINY_STEP}")
    assert (code, "u.txt" in errors) == (1, True)


@pytest.mark.parametrize("indexing", ["xy", "ij"])
def test_coordinates_fix_the_order_of_the_axes(forests, indexing):
    x, y = np.meshgrid(2 * X, X, indexing=indexing)
    u = np.exp(-(x**2) / 8 - y**2) * (2 + np.sin(np.pi * x / 4))
    scipy.io.savemat("u.mat", {"X": x, "Y": y, "u0": u})
    np.savetxt("u.csv", np.c_[y.ravel(), u.ravel(), x.ravel()], delimiter=",", header="y,u,x", comments="")
    for name in ("u.mat", "u.csv"):
        assert forests(f"solve nls --data {name} {TINY_STEP}")[0] == 0
        result = steppers.Result.load("out.npz")
        assert np.allclose(result.u, u if indexing == "ij" else u.T)
        assert np.allclose(result.domain, [(-4, 4), (-2, 2)])


def test_whole_numbers_from_matlab_are_positions(forests):
    x = np.arange(-20, 20, dtype=np.int16)
    scipy.io.savemat("u.mat", {"x": x, "u0": 1 / np.cosh(x / 2)})
    stored = bytearray(Path("u.mat").read_bytes())
    stored[144] = 6  # The class is double and the storage int16, as MATLAB writes it.
    Path("u.mat").write_bytes(stored)
    forests(f"solve nls --data u.mat {TINY_STEP}")
    assert steppers.Result.load("out.npz").domain == ((-20, 20),)


def test_a_formula_that_was_never_calculated_is_refused(forests):
    book = openpyxl.Workbook()
    for row in ([1.0, "=A1*2"], [2.0, "=A2*2"], [3.0, "=A3*2"], [1.0, "=A4*2"]):
        book.active.append(row)
    book.save("u.xlsx")
    code, _, errors = forests(f"solve nls --data u.xlsx {TINY_STEP}")
    assert (code, "formula" in errors) == (1, True)


def test_too_little_memory_is_one_line(forests, monkeypatch):
    def exhausted(*_, **__):
        raise MemoryError

    monkeypatch.setattr(steppers, "solve", exhausted)
    code, _, errors = forests("solve nls --steps 1")
    assert (code, errors.count("\n"), "memory" in errors) == (1, 1, True)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Windows ends a process without a signal")
@pytest.mark.parametrize("ending", ["SIGTERM", "SIGHUP"])
def test_a_job_that_is_ended_keeps_its_run(tmp_path, ending):
    number, steps = getattr(signal, ending), 10_000_000
    line = [sys.executable, *f"-m forests_cli solve nls --steps {steps} --backend numpy -o run.npz".split()]

    def hear_the_signal():
        """Under nohup, the job would inherit that SIGHUP is ignored."""
        signal.signal(number, signal.SIG_DFL)

    with subprocess.Popen(
        line, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, cwd=tmp_path, preexec_fn=hear_the_signal
    ) as job:
        job.stdout.readline()
        time.sleep(5)
        job.send_signal(number)
    assert 0 < steppers.Result.load(tmp_path / "run.npz").steps < steps


@pytest.mark.slow
@pytest.mark.parametrize("order", [2, 3])
def test_a_high_power_is_derived_and_its_verdicts_end(forests, order):
    code, shown, _ = forests(f"derive 'i u_t + u_xx = |u|^30 u' --order {order}")
    assert (code, "symplectic: no" in shown) == (0, True)  # Or "not decided".


def test_a_symbol_from_a_file(forests):
    k = np.fft.fftfreq(8, 1 / 8)
    np.savetxt("omega.txt", k**3)
    assert forests("solve 'i u_t + ω(k) u = 0' --data 'exp(i x)' --given ω=omega.txt --steps 1 -o out.npz")[0] == 0
    result = steppers.Result.load("out.npz")
    assert np.allclose(result.u, np.exp(1j * (result.x[0] + 1)))
    assert "from a file" in forests("solve 'i u_t + ω(k) u = 0' --given 'ω=x^2'")[2]


def test_an_error_keeps_its_greek_letters_in_a_narrow_pipe(monkeypatch):
    pipe = io.TextIOWrapper(io.BytesIO(), "cp1252", "backslashreplace", write_through=True)
    monkeypatch.setattr(sys, "stderr", pipe)
    with pytest.raises(SystemExit):
        main(["solve", "i u_t + ω(k) u = 0"])
    assert "--given ω=" in pipe.buffer.getvalue().decode("utf-8")
