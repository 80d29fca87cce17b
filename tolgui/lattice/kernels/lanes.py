"""Operations on 64 bytes at once, in generic LLVM that compiles for AVX-512, AVX2 and NEON."""

from typing import Any

from llvmlite import ir
from numba import types

from tolgui.base.jit import operation
from tolgui.lattice.kernels.machine import I64, hidden, pointer

LANES = 64
_BYTES = ir.VectorType(ir.IntType(8), LANES)


def _vector(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    start = pointer(context, builder, kind, array, index)
    return builder.load(builder.bitcast(start, _BYTES.as_pointer()), align=1)


def _unlike(builder: Any, a: Any, b: Any) -> Any:
    # Unless it is hidden, LLVM carries this across branches as 64 booleans on AVX2.
    return hidden(builder, builder.bitcast(builder.icmp_unsigned("!=", a, b), I64))


@operation
def unlike_lanes(_: Any, array: Any, first: Any, second: Any) -> Any:
    """Bit k is set where bytes `first + k` and `second + k` differ."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _unlike(builder, *(_vector(context, builder, array, args[0], at) for at in args[1:]))

    return types.int64(array, types.int64, types.int64), build


@operation
def unlike_in_crews(
    _: Any, array: Any, ends: Any, first: Any, second: Any, masks: Any, start: Any, crews: Any
) -> Any:
    """`unlike_lanes`, where each of a constant number of crews compares at its own addresses.

    Crew c finds them in `ends[first + c]` and `ends[second + c]`, and owns the lanes that are 255
    in the vector number `start + c` of `masks`.
    """
    if not isinstance(crews, types.IntegerLiteral):
        return None

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        def end(at: Any) -> Any:
            address = builder.load(pointer(context, builder, ends, args[1], at))
            return _vector(context, builder, array, args[0], builder.zext(address, I64))

        differences = nothing = _BYTES(None)
        for crew in map(I64, range(crews.literal_value)):
            a, b = (end(builder.add(at, crew)) for at in args[2:4])
            mask = builder.mul(builder.add(args[5], crew), I64(LANES))
            own = _vector(context, builder, masks, args[4], mask)
            differences = builder.or_(differences, builder.and_(builder.xor(a, b), own))
        return _unlike(builder, differences, nothing)

    integer = types.int64
    return integer(array, ends, integer, integer, masks, integer, crews), build
