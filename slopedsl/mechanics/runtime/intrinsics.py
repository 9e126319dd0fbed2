"""Teaches numba our structs, `call_stage` and the readers.

A struct, or an array in one, is a bare pointer. Unlike numba's own records it has no negative indices to test for, and
LLVM is told that two fields never overlap. Both keep the loops over slices tight, and make them quicker to compile.
"""

import operator
from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba.core import types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    overload,
    register_model,
    type_callable,
    unbox,
)

from slopedsl.mechanics.runtime.kernels import call_stage
from slopedsl.mechanics.runtime.structs import Struct

_WORD = ir.IntType(64)


class StructType(types.Type):
    def __init__(self, kind: type[Struct]) -> None:
        self.kind = kind
        super().__init__(f"{kind.__module__}.{kind.__name__}")


class ArrayType(types.Type):
    def __init__(self, item: Any, field: str) -> None:
        self.item = item
        super().__init__(f"array {field}")


def _type_of(kind: type) -> Any:
    return StructType(kind) if issubclass(kind, Struct) else (types.float64 if kind is float else types.int64)


def _type_of_field(struct: StructType, name: str) -> Any:
    member = struct.kind.MEMBERS[name]
    return ArrayType(_type_of(member.kind), f"{struct}.{name}") if member.length else _type_of(member.kind)


class _Pointer(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = StructType

    def generic_resolve(self, struct: StructType, name: str) -> Any:
        return _type_of_field(struct, name) if name in struct.kind.MEMBERS else None


def _access(context: Any, builder: Any, address: Any, kind: Any, name: str, value: Any = None) -> Any:
    """Reads or writes a number. The name is its class for type-based alias analysis."""
    if isinstance(kind, StructType | ArrayType):
        return address
    pointer = builder.bitcast(address, context.get_value_type(kind).as_pointer())
    instruction = builder.load(pointer) if value is None else builder.store(value, pointer)
    tag = builder.module.add_metadata([name, builder.module.add_metadata(["slopedsl"]), _WORD(0)])
    instruction.set_metadata("tbaa", builder.module.add_metadata([tag, tag, _WORD(0)]))
    return instruction


def _field(context: Any, builder: Any, struct: StructType, pointer: Any, name: str, value: Any = None) -> Any:
    address = builder.gep(pointer, [_WORD(struct.kind.MEMBERS[name].word)], inbounds=True)
    return _access(context, builder, address, _type_of_field(struct, name), f"{struct}.{name}", value)


def _set_field(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    struct, given = signature.args
    value = context.cast(builder, arguments[1], given, _type_of_field(struct, name))
    _field(context, builder, struct, arguments[0], name, value)


def _item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Reads it; or with a third argument, writes it."""
    item, index = signature.args[0].item, context.cast(builder, arguments[1], signature.args[1], types.int64)
    words = builder.mul(index, _WORD(item.kind.WORDS), flags=["nsw"]) if isinstance(item, StructType) else index
    value = context.cast(builder, arguments[2], signature.args[2], item) if len(arguments) > 2 else None
    found = _access(
        context, builder, builder.gep(arguments[0], [words], inbounds=True), item, str(signature.args[0]), value
    )
    return found if value is None else context.get_dummy_value()


def _is_indexed(array: Any, index: Any) -> bool:
    return isinstance(array, ArrayType) and isinstance(index, types.Integer)


def _call_pointer(typing_context: Any, address: Any, work: Any, own: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(_WORD, [argument.type for argument in arguments[1:]])
        return builder.call(builder.inttoptr(arguments[0], kind.as_pointer()), arguments[1:])

    return numba.int64(numba.int64, work, numba.int64), generate


def teach_structs(options: dict[str, Any]) -> None:
    """From Python, a struct is passed by its address."""
    for kind in (StructType, ArrayType):
        register_model(kind)(_Pointer)
    unbox(StructType)(
        lambda _, address, c: NativeValue(c.builder.bitcast(c.pyapi.long_as_voidptr(address), _WORD.as_pointer()))
    )
    infer_getattr(_Fields)
    lower_getattr_generic(StructType)(_field)
    lower_setattr_generic(StructType)(_set_field)
    type_callable(operator.getitem)(lambda _: lambda array, index: array.item if _is_indexed(array, index) else None)
    type_callable(operator.setitem)(
        lambda _: lambda array, index, value: types.none if _is_indexed(array, index) else None
    )
    lower_builtin(operator.getitem, ArrayType, types.Integer)(_item)
    lower_builtin(operator.setitem, ArrayType, types.Integer, types.Any)(_item)
    call_pointer = intrinsic(_call_pointer)
    overload(call_stage, jit_options=options, strict=False)(
        lambda address, work, own: lambda address, work, own: call_pointer(address, work, own)
    )


def teach_reader(read: Callable[..., Any], kind: type[Struct]) -> None:
    def point_at(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        start, index = (context.cast(builder, arguments[at], signature.args[at], types.int64) for at in (1, 2))
        return builder.gep(arguments[0], [builder.add(start, builder.mul(index, _WORD(kind.WORDS)))], inbounds=True)

    type_callable(read)(lambda _: lambda extras, start, index: StructType(kind))
    lower_builtin(read, ArrayType, types.Integer, types.Integer)(point_at)
