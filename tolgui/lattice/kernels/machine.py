"""Single machine operations and random numbers, in generic LLVM.

All integers are int64 and wrap around. Nothing here checks a bound. Nothing allocates either, not
even on the stack: a kernel's scratch memory comes from its caller in Python, and so outlives it.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from tolgui.base.jit import operation, part

_I32, I64, _I128 = ir.IntType(32), ir.IntType(64), ir.IntType(128)
# The two constants of Wang Yi's public-domain generator, wyrand.
_STRIDE, _SALT = 0x2D358DCCAA6C78A5, 0x8BB84B93962EACC9
_ROOT_HALF = 0x3FE6A09E667F3BCD  # the bits of √½


def pointer(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    if isinstance(kind, types.Array):
        array = context.make_array(kind)(context, builder, array).data
    return builder.gep(array, [index], inbounds=True)


def _full_product(builder: Any, a: Any, b: Any) -> tuple[Any, Any]:
    product = builder.mul(builder.zext(a, _I128), builder.zext(b, _I128))
    return builder.trunc(builder.lshr(product, _I128(64)), I64), builder.trunc(product, I64)


@operation
def load(_: Any, array: Any, index: Any) -> Any:
    """`array[index]` of a flat array, without the test for a negative index."""
    result = types.int64 if isinstance(array.dtype, types.Integer) else array.dtype

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        value = builder.load(pointer(context, builder, array, *args))
        return context.cast(builder, value, array.dtype, result)

    return result(array, types.int64), build


@operation
def onward(_: Any, array: Any, index: Any) -> Any:
    """`array[index:]` for `load` and `store`, as one address that is worked out only once."""
    result = types.CPointer(array.dtype)

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        start = pointer(context, builder, array, *args)
        return builder.inttoptr(hidden(builder, builder.ptrtoint(start, I64)), start.type)

    return result(array, types.int64), build


@operation
def load_word(_: Any, array: Any, index: Any) -> Any:
    """Eight bytes from `index` on, as one integer."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(
            builder.bitcast(pointer(context, builder, array, *args), I64.as_pointer()), align=1
        )

    return types.int64(array, types.int64), build


@operation
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    """`array[index] = value` for a flat integer array."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        narrow = context.cast(builder, args[2], types.int64, array.dtype)
        builder.store(narrow, pointer(context, builder, array, *args[:2]))

    return types.void(array, types.int64, types.int64), build


@operation
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Start fetching `array[index]` into the cache. Any index is safe."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = context.make_array(array)(context, builder, args[0]).data
        address = builder.bitcast(builder.gep(data, [args[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, _I32, _I32, _I32])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, _I32(0), _I32(3), _I32(1)])

    return types.void(array, types.int64), build


def hidden(builder: Any, value: Any) -> Any:
    return builder.asm(ir.FunctionType(I64, [I64]), "", "=r,0", [value], side_effect=False)


@operation
def opaque(_: Any, value: Any) -> Any:
    """The same number, but a stranger to the optimiser, which then keeps nothing alive for it."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return hidden(builder, args[0])

    return types.int64(types.int64), build


@operation
def lowest_bit(_: Any, bits: Any) -> Any:
    """(position of the lowest set bit, the bits without it). `bits` is not 0."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        rest = builder.and_(args[0], builder.sub(args[0], I64(1)))
        position = builder.cttz(args[0], cgutils.true_bit)
        return context.make_tuple(builder, signature.return_type, (position, rest))

    return types.UniTuple(types.int64, 2)(types.int64), build


@operation
def count_bits(_: Any, bits: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.ctpop(args[0])

    return types.int64(types.int64), build


@operation
def choose(_: Any, condition: Any, yes: Any, no: Any) -> Any:
    """`yes if condition else no` without a branch, for conditions that are coin tosses."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        chosen = builder.select(*args)
        chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
        return chosen

    return types.int64(types.boolean, types.int64, types.int64), build


@operation
def rarely(_: Any, condition: Any) -> Any:
    """The condition, with a hint to keep the code for it out of the way."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = ir.FunctionType(args[0].type, [args[0].type] * 2)
        expect = cgutils.get_or_insert_function(builder.module, kind, "llvm.expect.i1")
        return builder.call(expect, [args[0], cgutils.false_bit])

    return types.boolean(types.boolean), build


@operation
def below(_: Any, bits: Any, limit: Any) -> Any:
    """Spend random bits: (a uniform integer below `limit`, the bits that are left)."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return context.make_tuple(builder, signature.return_type, _full_product(builder, *args))

    return types.UniTuple(types.int64, 2)(types.int64, types.int64), build


@operation
def skip(_: Any, stream: Any, draws: Any) -> Any:
    """The state of a random stream `draws` later."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.add(args[0], builder.mul(args[1], I64(_STRIDE)))

    return types.int64(types.int64, types.int64), build


@operation
def random_bits(_: Any, stream: Any) -> Any:
    """The 64 random bits of a stream's present state."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.xor(*_full_product(builder, args[0], builder.xor(args[0], I64(_SALT))))

    return types.int64(types.int64), build


@part
def wrap(value: int, size: int) -> int:
    """`value % size` for a value less than `size` out of range, without a division."""
    return value + size * (int(value < 0) - int(value >= size))


@part
def branch(stream: int, number: int) -> int:
    """The start of the stream's `number`-th independent offspring."""
    first: int = random_bits(random_bits(skip(stream, number)) ^ number)
    return first


@part
def uniform(bits: int) -> float:
    """The low 52 bits as a number strictly between 0 and 1."""
    return ((bits & (2**52 - 1)) + 0.5) * 2.0**-52


@part
def logarithm(value: float) -> float:
    """ln of a positive number. Unlike the system's, it is the same everywhere and needs no call."""
    bits = np.float64(value).view(np.int64)
    exponent = (bits - _ROOT_HALF) >> 52  # leaves a mantissa from √½ to √2
    mantissa = np.int64(bits - (exponent << 52)).view(np.float64)
    return float(exponent * 0.6931471805599453 + 2 * artanh((mantissa - 1) / (mantissa + 1)))


@part
def artanh(small: float) -> float:
    """Exact to rounding below 0.18."""
    s2 = small * small
    s4, s8 = s2 * s2, s2 * s2 * (s2 * s2)
    low = (1 + s2 * (1 / 3)) + s4 * (1 / 5 + s2 * (1 / 7))
    high = (1 / 9 + s2 * (1 / 11)) + s4 * (1 / 13 + s2 * (1 / 15)) + s8 * (1 / 17 + s2 * (1 / 19))
    return small * (low + s8 * high)


@part
def hazard(chance: float) -> float:
    """−ln(1 − chance), for `misses`."""
    return 2 * artanh(chance / (2 - chance)) if chance < 0.3 else -logarithm(1.0 - chance)


@part
def misses(bits: int, rate: float) -> float:
    """Once rounded down, how many trials fail before one succeeds. `rate` is their `hazard`."""
    return -logarithm(uniform(bits)) / rate
