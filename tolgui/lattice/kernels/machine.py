"""Single machine operations, in generic LLVM so that they compile for AVX-512, AVX2 and NEON.

All integers are int64 and wrap around. Nothing here checks a bound.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from tolgui.model.jit import part

LANES = 64
_I32, _I64, _I128 = ir.IntType(32), ir.IntType(64), ir.IntType(128)
# The two constants of Wang Yi's public-domain generator, wyrand.
_STRIDE, _SALT = 0x2D358DCCAA6C78A5, 0x8BB84B93962EACC9
_operation: Callable[[Callable[..., Any]], Callable[..., Any]] = intrinsic


def _pointer(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.gep(data, [index], inbounds=True)


def _full_product(builder: Any, a: Any, b: Any) -> tuple[Any, Any]:
    product = builder.mul(builder.zext(a, _I128), builder.zext(b, _I128))
    return builder.trunc(builder.lshr(product, _I128(64)), _I64), builder.trunc(product, _I64)


@_operation
def load(_: Any, array: Any, index: Any) -> Any:
    """`array[index]` of a flat array, without the test for a negative index."""
    result = types.int64 if isinstance(array.dtype, types.Integer) else array.dtype

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        value = builder.load(_pointer(context, builder, array, *args))
        return context.cast(builder, value, array.dtype, result)

    return result(array, types.int64), build


@_operation
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    """`array[index] = value` for a flat integer array."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        narrow = context.cast(builder, args[2], types.int64, array.dtype)
        builder.store(narrow, _pointer(context, builder, array, *args[:2]))

    return types.void(array, types.int64, types.int64), build


@_operation
def stack_array(_: Any, length: Any) -> Any:
    """Room for a constant number of integers, for `load` and `store`, until the kernel returns."""
    if not isinstance(length, types.IntegerLiteral):
        return None
    kind = types.Array(types.int64, 1, "C")

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        array = context.make_array(kind)(context, builder)
        array.data = cgutils.alloca_once(builder, _I64, size=length.literal_value)
        return array._getvalue()

    return kind(length), build


@_operation
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Start fetching `array[index]` into the cache. Any index is safe."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = context.make_array(array)(context, builder, args[0]).data
        address = builder.bitcast(builder.gep(data, [args[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, _I32, _I32, _I32])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, _I32(0), _I32(3), _I32(1)])

    return types.void(array, types.int64), build


def _hidden(builder: Any, value: Any) -> Any:
    return builder.asm(ir.FunctionType(_I64, [_I64]), "", "=r,0", [value], side_effect=False)


def _lanes(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    first = _pointer(context, builder, kind, array, index)
    vector = ir.VectorType(context.get_value_type(kind.dtype), LANES)
    return builder.bitcast(first, vector.as_pointer())


@_operation
def opaque(_: Any, value: Any) -> Any:
    """The same number, but a stranger to the optimiser, which then keeps nothing alive for it."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _hidden(builder, args[0])

    return types.int64(types.int64), build


@_operation
def unlike_lanes(_: Any, array: Any, first: Any, second: Any) -> Any:
    """Bit k is set where bytes `first + k` and `second + k` differ, for k below `LANES`."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        starts = (_lanes(context, builder, array, args[0], index) for index in args[1:])
        a, b = (builder.load(start, align=1) for start in starts)
        # Unless it is hidden, LLVM carries this across branches as 64 booleans on AVX2.
        return _hidden(builder, builder.bitcast(builder.icmp_unsigned("!=", a, b), _I64))

    return types.int64(array, types.int64, types.int64), build


@_operation
def lowest_bit(_: Any, bits: Any) -> Any:
    """(position of the lowest set bit, the bits without it). `bits` is not 0."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        rest = builder.and_(args[0], builder.sub(args[0], _I64(1)))
        position = builder.cttz(args[0], cgutils.true_bit)
        return context.make_tuple(builder, signature.return_type, (position, rest))

    return types.UniTuple(types.int64, 2)(types.int64), build


@_operation
def count_bits(_: Any, bits: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.ctpop(args[0])

    return types.int64(types.int64), build


@_operation
def choose(_: Any, condition: Any, yes: Any, no: Any) -> Any:
    """`yes if condition else no` without a branch, for conditions that are coin tosses."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        chosen = builder.select(*args)
        chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
        return chosen

    return types.int64(types.boolean, types.int64, types.int64), build


@_operation
def below(_: Any, bits: Any, limit: Any) -> Any:
    """Spend random bits: (a uniform integer below `limit`, the bits that are left)."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return context.make_tuple(builder, signature.return_type, _full_product(builder, *args))

    return types.UniTuple(types.int64, 2)(types.int64, types.int64), build


@_operation
def skip(_: Any, stream: Any, draws: Any) -> Any:
    """The state of a random stream `draws` later."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.add(args[0], builder.mul(args[1], _I64(_STRIDE)))

    return types.int64(types.int64, types.int64), build


@_operation
def random_bits(_: Any, stream: Any) -> Any:
    """The 64 random bits of a stream's present state."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.xor(*_full_product(builder, args[0], builder.xor(args[0], _I64(_SALT))))

    return types.int64(types.int64), build


@part
def branch(stream: int, number: int) -> int:
    """The start of the stream's `number`-th independent offspring."""
    first: int = random_bits(random_bits(skip(stream, number)) ^ number)
    return first


@part
def uniform(bits: int) -> float:
    """The low 52 bits as a number strictly between 0 and 1."""
    return ((bits & (2**52 - 1)) + 0.5) * 2.0**-52
