"""The wave numbers in a symbol's file decide its order. The equation is linear, so the answer is known."""

import shlex
from pathlib import Path

import numpy as np
import pytest
from scipy.io import savemat

import steppers
from forests import InputError

K, LINE = np.arange(-8, 8), ["i u_t = w(k) u", "--data", "exp(cos(x))"]
RUN = ["--steps", "2", "--t-end", "0.5", "--backend", "numpy", "-o", "out.npz"]
SHUFFLED = np.random.default_rng(0).permutation(K)


@pytest.fixture
def run(forests):
    return lambda *words: forests(shlex.join(words))


def w(k):
    return k**2 + k**3 / 7


def table(k, header="k,w", form="%.12g"):
    np.savetxt("w.csv", np.c_[k, w(k)], [form, "%.15g"], ",", header=header, comments="")
    return "w.csv"


def arrays(name, **more):
    (savemat if name.endswith(".mat") else lambda path, held: np.savez(path, **held))(name, {"w": w(K), **more})
    return name


def is_solved(length=2 * np.pi):
    u0, k = np.exp(np.cos(steppers.grid_points(16, length)[0])), 2 * np.pi * np.fft.fftfreq(16, length / 16)
    return abs(np.load("out.npz")["u"] - np.fft.ifft(np.exp(-0.5j * w(k)) * np.fft.fft(u0))).max() < 1e-9


@pytest.mark.parametrize(
    ("write", "options"),
    [
        (lambda: table(K), []),
        (lambda: table(K[::-1], "wavenumber,omega"), []),
        (lambda: table(SHUFFLED, "k_x,w"), []),
        (lambda: table(np.fft.ifftshift(K), ""), []),
        (lambda: table(K, ""), ["--columns", "x,u"]),
        (lambda: table(K, "q,w"), ["--columns", "k,u"]),
        (lambda: table(np.arange(-20, 21)), ["--points", "16"]),
        (lambda: arrays("w.npz", k=K, x=np.arange(16) / 3), []),
        (lambda: arrays("w.mat", k=K), []),
        (lambda: arrays("w.npz", xi=K), []),
        (lambda: table(K, "kappa,w"), []),
    ],
)
def test_a_table_in_any_order(write, options, run):
    assert run("solve", *LINE, "--given", f"w={write()}", *options, *RUN)[0] == 0
    assert is_solved()


def test_rounded_wave_numbers_on_another_length(run):
    assert run("solve", *LINE, "--given", f"w={table(K / 3, form='%.4f')}", "--length", "6pi", *RUN)[0] == 0
    assert is_solved(6 * np.pi)


def test_a_table_without_wave_numbers_says_how_it_is_read(run):
    np.save("w.npy", w(np.fft.ifftshift(K)))
    assert "order is that of numpy.fft" in run("solve", *LINE, "--given", "w=w.npy", *RUN)[1]
    assert is_solved()


def test_a_list_of_wave_vectors(run):
    rows = [(kx, ky, kx + ky**3) for ky in range(-2, 2) for kx in range(-3, 3)]
    np.savetxt("w.csv", rows, delimiter=",", header="kx,ky,w", comments="")
    assert run("solve", "i u_t = w(k_x, k_y) u", "--data", "exp(i (2 x - y))", "--given", "w=w.csv", *RUN)[0] == 0
    x, y = steppers.grid_points((6, 4))
    assert abs(np.load("out.npz")["u"] - np.exp(1j * (2 * x - y - 0.5))).max() < 1e-12


@pytest.mark.parametrize("order", ["y,x", "ky,kx"])
def test_a_square_table_whose_first_index_is_y(order, run):
    k = np.arange(-3, 3)
    np.savez("w.npz", kx=k, ky=k, w=k + k[:, None] ** 3)
    line = ["i u_t = w(k_x, k_y) u", "--data", "exp(i (2 x - y))", "--given", "w=w.npz", "--axes", order]
    assert run("solve", *line, *RUN)[0] == 0
    x, y = steppers.grid_points((6, 6))
    assert abs(np.load("out.npz")["u"] - np.exp(1j * (2 * x - y - 0.5))).max() < 1e-12


@pytest.mark.parametrize(
    ("write", "options", "cause"),
    [
        (lambda: table(K / 3), [], "--length 18.84956"),
        (lambda: table(K), ["--length", "4pi"], "no value at k = 0.5"),
        (lambda: table(K), ["--points", "32"], "no value at k = 8"),
        (lambda: table(K + 8), [], "no value at k = -7"),
        (lambda: arrays("w.npz", k=K + 8), [], "no value at k = -7"),
        (lambda: table(np.r_[K[1:], 3]), [], "twice"),
        (lambda: table(np.r_[K[1:], np.nan]), [], "NaN"),
        (lambda: table(K, "q,w"), [], "may hold the wave numbers"),
    ],
)
def test_a_table_that_does_not_fit_is_refused(write, options, cause, run):
    code, _, error = run("solve", *LINE, "--given", f"w={write()}", *options, *RUN)
    assert code == 1
    assert cause in error


def test_the_symbol_of_a_run_stays_at_its_wave_numbers(run):
    first = steppers.solve(LINE[0], steppers.smooth_data(16), 0.1, 2, given={"w": w})
    first.save("first.npz")
    assert run("solve", *LINE, "--given", "w=first.npz", *RUN)[0] == 0
    assert is_solved()
    assert "not all multiples" in run("solve", LINE[0], "--data", "first.npz", "--length", "20", *RUN)[2]
    with pytest.raises(InputError, match="wave numbers of another domain"):
        steppers.solve(LINE[0], first, 0.1, 2, length=20)
    with pytest.raises(InputError, match="a function in the other"):
        steppers.solve("i u_t = w(x) u", first, 0.1, 2)
    assert steppers.solve(LINE[0], first, 0.1, 2, domain=(-np.pi, np.pi)).t == 0.1


def test_a_missing_coordinate_is_named(run):
    Path("u.csv").write_text("x,y,u\n0,0,1\n0,1,2\nNaN,0,3\n1,1,4\n")
    assert "point 3 is missing" in run("solve", "nls", "--data", "u.csv")[2]
