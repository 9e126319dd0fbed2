"""The machine code of `call_stage` and of the readers, which plain Python cannot spell."""

from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic, overload

from slopedsl.mechanics.runtime.kernels import call_stage
from slopedsl.mechanics.runtime.structs import Struct


def _call_pointer(typing_context: Any, address: Any, work: Any, own: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(ir.IntType(64), [argument.type for argument in arguments[1:]])
        return builder.call(builder.inttoptr(arguments[0], kind.as_pointer()), arguments[1:])

    return numba.int64(numba.int64, work, numba.int64), generate


def teach_calls(options: dict[str, Any]) -> None:
    call_pointer = intrinsic(_call_pointer)
    overload(call_stage, jit_options=options, strict=False)(
        lambda address, work, own: lambda address, work, own: call_pointer(address, work, own)
    )


def teach_reader(read: Callable[..., Any], kind: type[Struct], options: dict[str, Any]) -> None:
    struct, words = numba.from_dtype(kind.DTYPE), kind.WORDS

    def point_at(typing_context: Any, extras: Any, word: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            first = context.make_array(extras)(context, builder, arguments[0]).data
            return builder.bitcast(builder.gep(first, [arguments[1]]), context.get_value_type(struct))

        return struct(extras, numba.int64), generate

    pointer = intrinsic(point_at)
    overload(read, jit_options=options, strict=False)(
        lambda extras, start, index: lambda extras, start, index: pointer(extras, start + index * words)
    )
