"""How the compiled loop shares a kernel among a team.

The leading thread posts a job, and each thread takes whatever parts of it are still free. So a helper that is late, or
never starts, holds nobody up. numba's own parallel loops may end the process after a fork, or beside other threads.
"""

import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin

from ._numba import Typed, callable_in_llvm, entry_of, inlined, kernel
from ._team import ARGUMENTS, FAILED_JOB, FUNCTION, JOB, Team, shared


class Part(NamedTuple):
    number: int
    parts: int


_PART = types.NamedUniTuple(types.intp, 2, Part)
_JOB = types.none, (types.intp, _PART)  # A job takes the address of its arguments and a part, and returns nothing.


@inlined
def span(part: Part, size: int, unit: int = 8) -> slice:
    """This part of a range. It starts at a multiple of ``unit``."""
    units = (size + unit - 1) // unit
    return slice(units * part.number // part.parts * unit, min(size, units * (part.number + 1) // part.parts * unit))


@intrinsic
def _read(typing: Any, array: Any, index: Any) -> Typed:
    """After it, a thread sees all that the writer of this entry had written before."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load_atomic(entry_of(context, builder, signature, arguments), "acquire", 8)

    return types.int64(array, types.intp), generate


@intrinsic
def _change(typing: Any, array: Any, index: Any, old: Any, new: Any) -> Typed:
    """Whether the entry was ``old``. Then this thread, and no other, has made it ``new``."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        outcome = builder.cmpxchg(entry_of(context, builder, signature, arguments), *arguments[2:], "seq_cst")
        return builder.extract_value(outcome, 1)

    return types.boolean(array, types.intp, types.int64, types.int64), generate


@intrinsic
def _give_way(typing: Any) -> Typed:
    """A thread that waits leaves its core to any other that has work."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        name = "SwitchToThread" if sys.platform == "win32" else "sched_yield"
        return builder.call(
            cgutils.get_or_insert_function(builder.module, ir.FunctionType(cgutils.int32_t, []), name), []
        )

    return types.int32(), generate


@intrinsic
def _run(typing: Any, function: Any, arguments: Any, part: Any) -> Typed:
    """Whether the job ran without an exception."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        job = builder.inttoptr(values[0], context.call_conv.get_function_type(*_JOB).as_pointer())
        status, _ = context.call_conv.call_function(builder, job, *_JOB, values[1:])
        return status.is_ok

    return types.boolean(types.intp, types.intp, _PART), generate


@kernel
def _work_on(team: Team, job: int, thread: int) -> None:
    """Each thread starts at a place of its own, where its cache still holds the rows."""
    parts, free, taken, done = team.progress.size, 2 * job - 2, 2 * job - 1, 2 * job
    for offset in range(parts):
        number = (thread * parts // team.threads + offset) % parts
        if _read(team.progress, number) == free and _change(team.progress, number, free, taken):
            if not _run(team.board[FUNCTION], team.board[ARGUMENTS], Part(number, parts)):
                team.board[FAILED_JOB] = job
            _change(team.progress, number, taken, done)


@kernel
def _lead(team: Team, function: int, arguments: int) -> None:
    job = team.board[JOB] + 1
    team.board[FUNCTION], team.board[ARGUMENTS] = function, arguments
    _change(team.board, JOB, job - 1, job)
    _work_on(team, job, 0)
    for number in range(team.progress.size):
        while _read(team.progress, number) != 2 * job:
            _give_way()
    if team.board[FAILED_JOB] == job:
        raise RuntimeError("the FFT library failed, perhaps for lack of memory")


def help_until(is_over: np.ndarray, team: Team, thread: int) -> None:
    last = 0
    while not _read(is_over, 0):
        job = _read(team.board, JOB)
        if job == last:
            _give_way()
        else:
            _work_on(team, job, thread)
            last = job


@infer_global(shared)
class _SharedType(AbstractTemplate):
    def generic(self, kinds: Any, keywords: Any) -> Any:
        _, operation, *others = kinds
        call = self.context.resolve_function_type(operation, (_PART, *map(types.unliteral, others)), {})
        return call.return_type(*kinds[:2], *call.args[1:])


def _as_job(context: Any, builder: Any, call: Callable[..., Any], arguments: Any, results: Any) -> list[Any]:
    """The addresses of a function that does results[part.number] = call(part, *arguments), and of what it reads."""
    packed = cgutils.alloca_once_value(builder, cgutils.make_anonymous_struct(builder, [results, *arguments]))
    job = ir.Function(builder.module, context.call_conv.get_function_type(*_JOB), builder.module.get_unique_name("job"))
    job.linkage, body = "internal", ir.IRBuilder(job.append_basic_block())
    address, part = context.call_conv.decode_arguments(body, _JOB[1], job)
    results, *arguments = cgutils.unpack_tuple(body, body.load(body.inttoptr(address, packed.type)), 1 + len(arguments))
    body.store(call(body, [part, *arguments]), body.gep(results, [body.extract_value(part, 0)]))
    context.call_conv.return_native_none(body)
    return [builder.ptrtoint(pointer, cgutils.intp_t) for pointer in (job, packed)]


def _sum_of_numbers(results: Any, parts: int) -> float:
    total = 0.0
    for number in range(parts):
        total += results[number]
    return total


def _sum_of_pairs(results: Any, parts: int) -> tuple[float, complex]:
    first, second = 0.0, 0j
    for number in range(parts):
        first, second = first + results[number][0], second + results[number][1]
    return first, second


@lower_builtin(shared, types.Any, types.Any, types.VarArg(types.Any))
def _shared(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """Without a team, the kernel runs once, on the whole."""
    (team, operation, *kinds), result = signature.args, signature.return_type
    call = callable_in_llvm(context, operation, (_PART, *kinds))
    if team == types.none:
        return call(builder, [context.get_constant_generic(builder, _PART, Part(0, 1)), *values[2:]])
    place, pointer = Team._fields.index("results"), types.CPointer(result)
    room = context.make_array(team[place])(context, builder, builder.extract_value(values[0], place))
    results = builder.bitcast(room.data, context.get_value_type(result).as_pointer())
    job = _as_job(context, builder, call, values[2:], results)
    callable_in_llvm(context, numba.typeof(_lead), (team, types.intp, types.intp))(builder, [values[0], *job])
    if result == types.none:
        return context.get_dummy_value()
    total = _sum_of_pairs if isinstance(result, types.BaseTuple) else _sum_of_numbers
    return context.compile_internal(
        builder, total, result(pointer, types.intp), [results, builder.extract_value(room.shape, 0)]
    )
