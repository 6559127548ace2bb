"""The time loops compiled by numba.

A plan is data, so one compilation serves every scheme, and it is cached on disk.
"""

import hashlib
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable

from . import _splitting_loop, _time_loop
from ._compiled_rounds import CompiledExecutor
from ._numba import KERNEL_OPTIONS, cache_folder
from ._sharing import help_until

_LOOP_OPTIONS = {**KERNEL_OPTIONS, "fastmath": False}


class _BeforeCompiling(event.Listener):
    """numba tells every listener of every compilation, in any thread."""

    def __init__(self, action: Callable[[Path | None], None]) -> None:
        self._action, self._thread = action, threading.get_ident()

    def on_start(self, started: Any) -> None:
        is_a_loop = started.data["dispatcher"] in (compiled_advance, compiled_advance_splitting)
        if is_a_loop and threading.get_ident() == self._thread:
            self._action(cache_folder())

    def on_end(self, ended: Any) -> None:
        pass


def listening(action: Callable[[Path | None], None]) -> Any:
    return event.install_listener("numba:compile", _BeforeCompiling(action))


def _compiled(loop: Any) -> Any:
    # numba checks only one file before it reuses its cache, so the other sources go into the name of a copy.
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    copy = FunctionType(loop.__code__, loop.__globals__)
    copy.__qualname__ += "_" + hashlib.sha256(sources).hexdigest()[:12]
    return numba.njit(nogil=True, no_cfunc_wrapper=True, cache=cache_folder() is not None, **_LOOP_OPTIONS)(copy)


for _function in (
    _time_loop.squared_round_off,
    _time_loop.solve_step,
    _splitting_loop.growth_factor,
    _splitting_loop.integrate,
):
    register_jitable(**_LOOP_OPTIONS)(_function)
compiled_advance = _compiled(_time_loop.advance)
compiled_advance_splitting = _compiled(_splitting_loop.advance_splitting)
_compiled_help = _compiled(help_until)


def with_helpers(loop: Callable[..., int], executor: CompiledExecutor, *arguments: Any) -> int:
    """The other threads of the team live for this call alone. The steps are its last argument."""
    team = executor.team
    if team is None or team.threads == 1:
        return loop(executor, *arguments)
    _compiled_help(np.ones(1, dtype=np.int64), team, 0)  # A helper should not be the one to compile.
    is_over, helpers = np.zeros(1, dtype=np.int64), []
    try:
        with suppress(RuntimeError):  # If the system refuses a thread, the others do its share.
            for thread in range(1, team.threads if arguments[-1] else 1):
                helper = threading.Thread(target=_compiled_help, args=(is_over, team, thread), daemon=True)
                helper.start()
                helpers.append(helper)
        return loop(executor, *arguments)
    finally:
        is_over[0] = 1
        for helper in helpers:
            helper.join()
