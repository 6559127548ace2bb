"""``solve`` and ``resume``."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from forests import Equation, InputError
from forests.equations import EquationLike
from forests.support import PathLike, check_limit, check_writable, whole_number
from hopf import Scheme, to_json
from steppers.grids import Domain, Fields, GridData, Length, Points, real_number
from steppers.methods import AUTO, DEFAULT_MAX_ITERATIONS, DEFAULT_TOLERANCE, MethodLike, checked_settings

from ._accuracy import first_trial, run_to_accuracy
from ._choice import chosen_settings
from ._errors import AccuracyError
from ._problem import InitialData, checked_problem
from ._request import Request, Search, checked_snapshot_times
from ._result import Result
from ._run import Run
from ._watchers import Callback, Watchers

_MOST_STEPS = 2**53


def _check_watchers(callback: Any, callback_every: Any, checkpoint: PathLike | None) -> None:
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be a function of (t, u), not {type(callback).__name__}")
    whole_number("callback_every", callback_every, 1)
    if checkpoint is not None:
        check_writable(checkpoint)


def _quick_default(equation: Equation) -> str | None:
    """In the paper's class the default decides on dealiasing. Elsewhere it would only cost its derivation."""
    return None if equation.system.form is not None else "etd-4"


def solve(
    equation: EquationLike,
    u0: InitialData,
    t_end: float,
    steps: int | None = None,
    method: MethodLike | None = None,
    *,
    accuracy: float | None = None,
    given: Mapping[str, GridData] | None = None,
    length: Length | None = None,
    domain: Domain | None = None,
    points: Points | None = None,
    dealias: bool | None = None,
    backend: str = "auto",
    tolerance: float = DEFAULT_TOLERANCE,
    max_iterations: int = DEFAULT_MAX_ITERATIONS,
    snapshots: Iterable[float] = (),
    invariants_every: int | None = None,
    callback: Callback | None = None,
    callback_every: int = 1,
    progress: bool | None = None,
    checkpoint: PathLike | None = None,
) -> Result:
    """Integrate from time 0 to ``t_end``, which may be negative, in equal steps.

    :param equation: an :class:`~forests.Equation` or its text.
    :param u0: the values at the points of :func:`grid_points`, whose shape gives the grid; or a function of the
        coordinates; or an earlier :class:`Result`, which brings its domain, its given functions and, for an equation
        with t in it, its time. For a system,
        or at second order in time, it is a dictionary with one for each of ``equation.unknowns``.
    :param method: a :class:`hopf.Scheme`, a name for :func:`hopf.named_scheme`, or a baseline: ``"lie"``, ``"strang"``,
        ``"splitting-4"`` or ``"etd-4"``. ``"auto"`` chooses by short trials, and is the default with ``accuracy``.
        With ``steps`` the default is ``"midpoint-2"`` in the paper's class, ``"etd-4"`` with viscosity, and otherwise
        ``"resonant-4"``.
    :param accuracy: in place of ``steps``, the error of the time stepping that is allowed at ``t_end``, as a root mean
        square. Runs with more and more steps are compared until ``error_estimate`` is below it.
    :param given: values or a function for each of ``equation.given``, as in ``{"V": np.cos}``.
    :param length: the side of the torus, or one for each axis. The default is 2π.
    :param domain: ``(left, right)``, or one such pair for each axis, in place of ``length``.
    :param points: the shape of the grid, if ``u0`` is a function.
    :param dealias: take products on a grid that is fine enough to make them exact. The default does so where the
        method needs it, as the schemes of KdV do.
    :param backend: ``"numpy"``, ``"compiled"``, ``"auto"`` (compiled if that pays) or ``"direct"`` (tiny grids).
    :param tolerance: an implicit step ends when an iteration changes u by at most this, relative to its norm,
        or when round-off allows no better.
    :param max_iterations: the iterations after which an implicit step fails.
    :param snapshots: the times at which to keep u. They need not be multiples of the step.
    :param invariants_every: the steps between records of the invariants. They are always taken at both ends.
    :param callback: called as ``callback(t, u)`` after every ``callback_every`` steps, and after the last. For several
        unknowns, ``u`` is a dictionary.
    :param progress: show a bar. By default it shows on long runs in a terminal or notebook.
    :param checkpoint: a file for :func:`resume`, written every 30 seconds and however the run ends. If writing
        it fails, there is a warning, and the run goes on.
    :warns RunWarning: if the step is too long, the grid too coarse, or a function not periodic.
    :raises ConvergenceError, BlowUpError, Interrupted: each has the last good state in ``result``.
    :raises AccuracyError: it has the best run in ``result``.

    >>> import forests, numpy as np
    >>> result = solve(forests.nls(), lambda x: np.exp(1j * x), t_end=1.0, steps=100, points=8)
    >>> np.allclose(result.u, np.exp(1j * (result.x[0] - 2)), atol=1e-3)
    True
    """
    if (steps is None) == (accuracy is None):
        raise InputError("give either steps, or accuracy to have them chosen")
    problem, t_end = checked_problem(equation, u0, points, length, domain, given), real_number("t_end", t_end)
    count = 1 if steps is None else whole_number("steps", steps, 1)
    if count > _MOST_STEPS or not t_end / count:
        raise InputError(f"{count} steps to t_end = {t_end} make steps of size zero")
    options = (dealias, backend, tolerance, max_iterations)
    is_chosen = (method is None and accuracy is not None and backend != "direct") or (
        isinstance(method, str) and method == AUTO
    )
    first = _quick_default(problem.equation) if is_chosen else method
    settings = checked_settings(problem.equation, first, problem.shape, problem.torus, t_end / count, *options)
    settings.check_size()
    times = checked_snapshot_times(snapshots, t_end)
    check_limit(
        "points", len(times) * len(problem.equation.unknowns) * math.prod(problem.shape), "values in all the snapshots"
    )
    every = None if invariants_every is None else whole_number("invariants_every", invariants_every, 1)
    _check_watchers(callback, callback_every, checkpoint)
    if checkpoint is not None:  # What cannot be stored is refused now, and not after the work.
        to_json(method if isinstance(method, Scheme) else problem.equation)
    fields, settings = problem.fields(), replace(settings, given=problem.given())
    accuracy = None if accuracy is None else real_number("accuracy", accuracy, positive=True)
    start = u0.start_time + u0.t if isinstance(u0, Result) else 0.0
    if is_chosen:
        on_grid = (problem.shape, problem.torus, settings.step, settings.dealias, *options[1:])
        settings_of = lambda name: checked_settings(problem.equation, name, *on_grid)  # noqa: E731
        settings = chosen_settings(settings, settings_of, fields, t_end, count, accuracy, start)
    request = Request(settings, settings.real_fields(fields), t_end, count, times, every or count, start_time=start)
    watchers = Watchers(callback, callback_every, progress, checkpoint)
    if accuracy is None:
        return Run.started(request, fields).finish(watchers)
    search = Search(accuracy, fields, every)
    return _searched(Run.started(first_trial(request, search), fields), search.initial, watchers)


def _searched(first: Run, initial: Fields, watchers: Watchers) -> Result:
    """The run that reaches the accuracy, from the trial that is under way."""
    under_way = first

    def run(trial: Request) -> Result:
        nonlocal under_way
        under_way = first if trial is first.request else Run.started(trial, initial)
        return under_way.finish(watchers._replace(callback=None))

    try:
        best = run_to_accuracy(run, first.request)
    except AccuracyError as error:
        watchers.keep(error.result)
        raise
    watchers.keep(best)
    under_way.evidence.warn()
    if watchers.callback is not None:  # It is to see the chosen run, and no trial.
        Run.started(best.request._replace(search=first.request.search), initial).finish(
            watchers._replace(checkpoint=None)
        )
    return best


def resume(
    checkpoint: PathLike | Result,
    *,
    callback: Callback | None = None,
    callback_every: int = 1,
    progress: bool | None = None,
) -> Result:
    """Finish a run from its checkpoint file, which is kept up to date, or from the ``result`` of an interrupt.

    On the same machine and backend the result equals that of an unbroken run, bit for bit. A search for an
    ``accuracy`` goes on until it reaches that.

    :param checkpoint: its file, or a result.
    :param callback: as for :func:`solve`.
    :param callback_every: likewise.
    :param progress: likewise.
    """
    earlier, path = (checkpoint, None) if isinstance(checkpoint, Result) else (Result.load(checkpoint), checkpoint)
    _check_watchers(callback, callback_every, path)
    if earlier.error_estimate is not None:  # Only a whole run has one.
        return earlier
    run, watchers = Run.restored(earlier), Watchers(callback, callback_every, progress, path)
    search = run.request.search
    return run.finish(watchers) if search is None else _searched(run, search.initial, watchers)
