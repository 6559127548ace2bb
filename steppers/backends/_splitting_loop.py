"""The time loop of a splitting: linear flows in Fourier space, and between them the flow of the nonlinearity alone.

Like the other loop, it runs as it stands or compiled.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ._schedule import EACH_ITERATION, EACH_STEP, ONCE
from ._team import shared
from ._time_loop import BLEW_UP, DONE, NOW, START, STEP, STEPS, Work, load_state, run_rounds, squared_norm

_TOLERANCE = 1e-13
_MOST_SUBSTEPS = 100_000


class PointwiseLaw(NamedTuple):
    """An equation u' = rate·u for each point that has a closed solution.

    Either each component has rate = −i·Σ turning·∏ |u_j|^2m·∏ V^n, where a row of ``terms`` has the component and the
    power of each field; or there are no such terms, and rate = growth·u^plain·ū^conjugate, with conjugate 0 or plain.
    """

    turning: np.ndarray = np.zeros(0)
    terms: np.ndarray = np.zeros((0, 0), dtype=np.int64)
    growth: complex = 0j
    plain: int = 0
    conjugate: int = 0


class EmbeddedPair(NamedTuple):
    """An explicit Runge–Kutta method with its estimates of the error, and room for its work.

    All are empty if unused.
    """

    weights: np.ndarray  # The rows of A, then b, then two differences to methods of orders 5 and 3.
    slopes: np.ndarray
    value: np.ndarray


class Splitting(NamedTuple):
    flows: np.ndarray  # The linear flows: one more than there are durations.
    durations: np.ndarray
    law: PointwiseLaw
    given: np.ndarray  # The values of the given functions, for the law.
    pair: EmbeddedPair


def multiply_rows(target: np.ndarray, source: np.ndarray, multiplier: np.ndarray) -> None:
    np.multiply(source, multiplier, out=target)


def add_slopes(
    target: np.ndarray, start: np.ndarray, share: float, slopes: np.ndarray, weights: np.ndarray, h: float
) -> None:
    """target = share·start + h·Σ weights·slopes"""
    np.add(share * start, (h * weights) @ slopes, out=target)


def flow_pointwise(values: np.ndarray, components: int, given: np.ndarray, law: PointwiseLaw, time: float) -> None:
    if law.turning.size:
        fields = [*(u.real**2 + u.imag**2 for u in values[:components]), *given]
        angles = [0.0] * components
        for number, (component, *powers) in zip(law.turning, law.terms.tolist()):
            factors = (field**power if power > 1 else field for field, power in zip(fields, powers) if power)
            angles[component] += math.prod(factors, start=-time * number)
        for u, angle in zip(values, angles):
            u *= np.exp(1j * angle)
        return
    u = values[0]
    factor = growth_factor(u + 0j, law, time)
    u *= factor if np.iscomplexobj(u) else factor.real


def where_it_exists(exists: Any, value: Any) -> Any:
    """NaN marks a flow that has blown up."""
    return np.where(exists, value, np.nan)


def growth_factor(u: Any, law: PointwiseLaw, time: float) -> Any:
    """w = u^plain·ū^conjugate solves w' = λw², so u grows by (1 − λtw)^(−growth/λ). Past a blow-up it is NaN."""
    rate = law.plain * law.growth + law.conjugate * law.growth.conjugate()
    base = 1 - rate * time * ((u.real**2 + u.imag**2) ** law.plain if law.conjugate else u**law.plain)
    exists = (base.real > 0) | (np.abs(base.imag) > _TOLERANCE * np.abs(base.real))
    return np.exp(-law.growth / rate * np.log(where_it_exists(exists, base)))


def integrate(executor: Any, work: Work, pair: EmbeddedPair, u: np.ndarray, duration: float) -> bool:
    """The flow of the circuit's output to round-off, in adaptive substeps. False if it blows up.

    The time goes on with this flow, and stands still in the linear one.
    """
    team, end = work.team, work.clock[NOW] + duration
    stages, left, h = len(pair.slopes), duration, duration
    for _ in range(_MOST_SUBSTEPS):
        for stage in range(stages):
            shared(team, add_slopes, pair.value, u, 1.0, pair.slopes[:stage], pair.weights[stage, :stage], h)
            shared(team, load_state, pair.value, work.active, work.data)
            work.clock[NOW] = end - left + h * pair.weights[stage].sum()
            run_rounds(executor, EACH_STEP)
            run_rounds(executor, EACH_ITERATION)
            shared(team, load_state, work.outputs, work.active, pair.slopes[stage])
        shared(team, add_slopes, pair.value, u, 0.0, pair.slopes, pair.weights[stages + 1], h)
        fifth = shared(team, squared_norm, pair.value)
        shared(team, add_slopes, pair.value, u, 0.0, pair.slopes, pair.weights[stages + 2], h)
        third = shared(team, squared_norm, pair.value)
        shared(team, add_slopes, pair.value, u, 1.0, pair.slopes, pair.weights[stages], h)
        before, after = shared(team, squared_norm, u), shared(team, squared_norm, pair.value)
        size = np.sqrt(max(before, min(after, work.ceiling)))
        error = 0.0 if fifth == 0 else fifth / np.sqrt(fifth + 0.01 * third) / (_TOLERANCE * size)
        if error <= 1:
            shared(team, add_slopes, u, pair.value, 1.0, pair.slopes[:0], pair.weights[0, :0], h)
            left -= h
        if left == 0:
            work.clock[NOW] = end
            return True
        h *= min(5.0, max(0.2, 0.9 * (error + 1e-10) ** -0.125)) if error < np.inf else 0.2
        if abs(h) < 1e-12 * abs(duration):
            return False
        h = left if abs(h) >= abs(left) else h
    return False


def advance_splitting(executor: Any, work: Work, splitting: Splitting, steps: int) -> int:
    """With a pointwise law, the plan only transforms the state there and back, and the flows undo its scale."""
    flows, durations, law, given, pair = splitting
    team, is_exact = work.team, not pair.slopes.size
    components = work.data.size // work.spectra.shape[1]
    run_rounds(executor, ONCE)
    for _ in range(steps):
        now = work.counters[STEPS] % 2
        work.clock[NOW] = work.clock[START] + work.counters[STEPS] * work.clock[STEP]
        new = work.states[1 - now, 0]
        u = work.data if is_exact else new
        shared(team, multiply_rows, u, work.states[now, 0], flows[0])
        for i in range(len(durations)):
            if is_exact:
                run_rounds(executor, EACH_STEP)
                shared(team, flow_pointwise, executor.values, components, given, law, durations[i])
                run_rounds(executor, EACH_ITERATION)
            elif not integrate(executor, work, pair, u, durations[i]):
                return BLEW_UP
            shared(team, multiply_rows, new if i == len(durations) - 1 else u, u, flows[i + 1])
        if not shared(team, squared_norm, new) < work.ceiling:
            return BLEW_UP
        work.counters[STEPS] += 1
    return DONE
