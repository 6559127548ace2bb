"""Plots of studies and solutions. Each draws on the axes that it is given, or on new ones, and returns them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from forests import InputError
from steppers import ConservationStudy, ConvergenceStudy, Result

from .formulas import give_glyphs, literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's colours. Each comes with its own marker, so that colour is never the only cue.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999", "#8B5A2B")
_MARKERS = "osv^D<>PX*"


def _axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.subplots(layout="constrained")[1]


def _styles() -> Iterator[dict[str, Any]]:
    pairs = zip(cycle(_COLOURS), cycle(_MARKERS))
    return ({"color": colour, "marker": marker, "markersize": 4, "linewidth": 1.1} for colour, marker in pairs)


def _require(value: Any, *kinds: type) -> None:
    if not isinstance(value, kinds):
        raise InputError(f"expected a {' or '.join(kind.__name__ for kind in kinds)}, not {type(value).__name__}")


def _legend(ax: Axes, **options: Any) -> None:
    for text in ax.legend(**options).get_texts():
        give_glyphs(text)


def _legend_below(ax: Axes) -> None:
    _legend(ax, fontsize="small", loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=2, frameon=False)


def plot_convergence(study: ConvergenceStudy, slopes: Iterable[float] | None = None, ax: Axes | None = None) -> Axes:
    """Error against step size, with lines of the given ``slopes``: by default the measured orders, rounded.

    :param study: from :func:`steppers.convergence_study`.
    :param ax: the axes to draw on; by default, new ones.
    """
    _require(study, ConvergenceStudy)
    ax, sizes = _axes(ax), abs(study.step_sizes)
    for (name, errors), style in zip(study.errors.items(), _styles()):
        failed = int(np.isnan(errors).sum())
        ax.loglog(sizes, errors, label=literal(name) + (f" ({failed} failed)" if failed else ""), **style)
    orders = {name: order for name in study.errors if np.isfinite(order := study.order(name))}
    if slopes is None:
        slopes = sorted({round(order) for order in orders.values() if order > 0.5})
    for slope, dashes in zip(slopes if orders else (), cycle(["--", ":", "-."])):
        nearest = study.errors[min(orders, key=lambda name: abs(orders[name] - slope))]
        level = 0.5 * np.nanmin(nearest / sizes**slope)
        ax.loglog(sizes, level * sizes**slope, dashes, color="grey", linewidth=0.9, label=f"slope {slope:g}")
    if study.reference_error and any((errors < 5 * study.reference_error).any() for errors in study.errors.values()):
        ax.axhline(study.reference_error, color="black", linewidth=0.6, label="error of the reference")
    ax.set(xlabel="step size τ", ylabel=f"$H^{{{study.sobolev:g}}}$ error" if study.sobolev else "$L^2$ error")
    _legend_below(ax)
    return ax


def plot_invariant(runs: ConservationStudy | Result, invariant: str, ax: Axes | None = None) -> Axes:
    """The relative error of an invariant against time, for one run or for those of a study.

    :param runs: a result or a study.
    :param invariant: one of the names in ``invariants``.
    :param ax: the axes to draw on; by default, new ones.
    """
    _require(runs, ConservationStudy, Result)
    study = ConservationStudy({runs.method: runs}, {}) if isinstance(runs, Result) else runs
    drifts = {name: result.drift(invariant) for name, result in study.results.items()}
    ax = _axes(ax)
    for (name, result), style in zip(study.results.items(), _styles()):
        label = literal(name) + (f" (failed at t = {result.t:.4g})" if name in study.failures else "")
        errors = np.maximum(drifts[name][1:], np.finfo(float).eps / 2)
        ax.semilogy(result.invariant_times[1:], errors, label=label, markevery=max(1, len(errors) // 8), **style)
    ax.set(xlabel="time", ylabel=f"relative error of the {invariant}")
    _legend_below(ax)
    return ax


def plot_solution(result: Result, ax: Axes | None = None, unknown: str | None = None) -> Axes:
    """The last state: curves in one dimension, an image in two. A line with snapshots gives an image in (x, t).

    ``unknown`` is the name of the one to show; by default the first.

    :param result: that of a run.
    :param ax: the axes to draw on; by default, new ones.
    """
    _require(result, Result)
    name = result.equation.unknowns[0] if unknown is None else unknown
    u, x = result[name], result.x
    if u.ndim > 2:
        raise InputError(
            f"only solutions in one or two dimensions are plotted; take a slice of result.u, of shape {u.shape}"
        )
    ax, is_real, name_shown = _axes(ax), np.isrealobj(u), literal(name)
    time, axes = result.equation.system.coordinates
    if u.ndim == 1 and len(result.snapshots) < 2:
        parts = [
            (f"|{name_shown}|", abs(u), "-"),
            (f"Re {name_shown}", u.real, "--"),
            (f"Im {name_shown}", u.imag, ":"),
        ]
        for label, values, dashes in [(name_shown, u, "-")] if is_real else parts:
            ax.plot(x[0], values, dashes, label=label)
        ax.set(xlabel=axes[0], title=f"{time} = {result.t:g}")
        _legend(ax)
        return ax
    heights, values = (x[1][0], u.T) if u.ndim == 2 else (result.snapshot_times, result.snapshots_of(name))
    mesh = ax.pcolormesh(x[0].reshape(len(u), -1)[:, 0], heights, values if is_real else abs(values), rasterized=True)
    give_glyphs(ax.figure.colorbar(mesh, ax=ax, label=name_shown if is_real else f"|{name_shown}|").ax.yaxis.label)
    if u.ndim == 2:
        ax.set(xlabel=axes[0], ylabel=axes[1], title=f"{time} = {result.t:g}")
    else:
        ax.set(xlabel=axes[0], ylabel="time" if time == "t" else time)
    return ax
