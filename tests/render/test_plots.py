import matplotlib.pyplot as plt
import numpy as np
from paper import KDV, NLS

import render
import steppers


def test_plots_return_axes_with_the_data():
    u = steppers.smooth_data(16)
    study = steppers.convergence_study(NLS, u, 0.2, [16, 32], ["lie", "midpoint-2"])
    ax = render.plot_convergence(study)
    assert [line.get_label() for line in ax.lines] == ["lie", "midpoint-2", "slope 1", "slope 2"]
    assert np.array_equal(ax.lines[1].get_ydata(), study.errors["midpoint-2"])
    result = steppers.solve(NLS, u, 0.2, 10, invariants_every=2)
    assert np.array_equal(render.plot_invariant(result, "energy").lines[0].get_ydata(), result.drift("energy")[1:])
    assert np.array_equal(render.plot_solution(result).lines[0].get_ydata(), abs(result.u))
    flat, movie = (
        steppers.solve(NLS, steppers.smooth_data((6, 4)), 0.1, 5),
        steppers.solve(KDV, u, 0.1, 5, snapshots=[0, 0.1]),
    )
    assert np.array_equal(render.plot_solution(flat).collections[0].get_array(), abs(flat.u).T)
    assert np.array_equal(render.plot_solution(movie).collections[0].get_array(), movie.snapshots)
    plt.close("all")
