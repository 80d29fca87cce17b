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
def add_bytes(_: Any, counts: Any, packed: Any) -> Any:
    """Add to each of the first eight `counts` a number from −128 to 127.

    `packed` is the sum of those numbers, the k-th times 256 ** k. Adding 128 to each undoes the
    borrows between the bytes.
    """
    narrow, wide = ir.VectorType(ir.IntType(8), 8), ir.VectorType(I64, 8)

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        signs = I64(0x8080808080808080)
        parts = builder.bitcast(builder.xor(builder.add(args[1], signs), signs), narrow)
        at = builder.bitcast(pointer(context, builder, counts, args[0], I64(0)), wide.as_pointer())
        builder.store(
            builder.add(builder.load(at, align=8), builder.sext(parts, wide)), at, align=8
        )

    return types.void(counts, types.int64), build


@operation
def unlike_in_crews(_: Any, array: Any, ends: Any, apart: Any, masks: Any, crews: Any) -> Any:
    """`unlike_lanes`, where each of a constant number of crews compares at its own addresses.

    Crew c finds them in `ends[c]` and `ends[c + apart]`, and owns the lanes that are 255
    in vector c of `masks`.
    """
    if not isinstance(crews, types.IntegerLiteral):
        return None

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        def end(at: Any) -> Any:
            address = builder.load(pointer(context, builder, ends, args[1], at))
            return _vector(context, builder, array, args[0], builder.zext(address, I64))

        differences = nothing = _BYTES(None)
        for crew in map(I64, range(crews.literal_value)):
            a, b = end(crew), end(builder.add(crew, args[2]))
            own = _vector(context, builder, masks, args[3], builder.mul(crew, I64(LANES)))
            differences = builder.or_(differences, builder.and_(builder.xor(a, b), own))
        return _unlike(builder, differences, nothing)

    return types.int64(array, ends, types.int64, masks, crews), build
