"""A 512-bit value for kernels, one bit to a form. LLVM maps it onto whatever vector registers the machine has."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, overload, register_model
from numpy.typing import NDArray

WORDS = 8
BITS = 64 * WORDS
# The same value can be read as so many 16-bit numbers, whose sums wrap round.
LANES = BITS // 16
# Eight such distances can be added in a lane.
FURTHEST = 2**13 - 1
Words = NDArray[np.uint64]
# Exists only inside kernels.
Bits = Any

# Its wrappers are called without their first argument, which a type checker cannot know.
intrinsic: Any = extending.intrinsic

_VECTOR, _LANES = ir.VectorType(ir.IntType(64), WORDS), ir.VectorType(ir.IntType(16), LANES)


class _BitsType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Bits")


_bits = _BitsType()


@register_model(_BitsType)
class _BitsModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


def zero_words(*shape: int) -> Words:
    """64-bit words, aligned to cache lines: a load that straddles two costs double."""
    size = int(np.prod(shape))
    spare = np.zeros(size + WORDS, dtype=np.uint64)
    skip = -spare.ctypes.data // 8 % WORDS
    return spare[skip : skip + size].reshape(shape)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), _VECTOR.as_pointer())


@intrinsic
def load(typing: Any, words: Any, offset: Any) -> Any:
    """The eight words from `offset` on, counted from the start of a contiguous array."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=8)

    return _bits(words, types.intp), generate


@intrinsic
def store(typing: Any, words: Any, offset: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)
        return context.get_dummy_value()

    return types.void(words, types.intp, _bits), generate


@intrinsic
def broadcast(typing: Any, number: Any) -> Any:
    """The lowest bit of `number`, in every place."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bit = builder.trunc(arguments[0], ir.IntType(1))
        return builder.select(bit, _VECTOR([-1] * WORDS), _VECTOR([0] * WORDS))

    return _bits(types.intp), generate


@intrinsic
def any_set(typing: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        flags = builder.icmp_unsigned("!=", arguments[0], _VECTOR([0] * WORDS))
        return builder.icmp_unsigned("!=", builder.bitcast(flags, ir.IntType(WORDS)), ir.IntType(WORDS)(0))

    return types.boolean(_bits), generate


@intrinsic
def lowest_bit(typing: Any, word: Any) -> Any:
    return types.int64(types.uint64), lambda _, builder, __, arguments: builder.cttz(arguments[0], ir.IntType(1)(0))


@intrinsic
def excess(typing: Any, value: Any, most: Any) -> Any:
    """In each lane, by how much the value is above `most`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        left, right = (builder.bitcast(argument, _LANES) for argument in arguments)
        larger = builder.select(builder.icmp_unsigned(">", left, right), left, right)
        return builder.bitcast(builder.sub(larger, right), _VECTOR)

    return _bits(_bits, _bits), generate


@intrinsic
def zero_lanes(typing: Any, value: Any) -> Any:
    """One bit for each lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        flags = builder.icmp_unsigned("==", builder.bitcast(arguments[0], _LANES), _LANES([0] * LANES))
        return builder.zext(builder.bitcast(flags, ir.IntType(LANES)), ir.IntType(64))

    return types.uint64(_bits), generate


@intrinsic
def beyond(typing: Any, value: Any, reach: Any) -> Any:
    """In each lane, by how much the signed value is further from 0 than `reach`, up to `FURTHEST`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        signed, most = (builder.bitcast(argument, _LANES) for argument in arguments)
        size = builder.select(builder.icmp_signed("<", signed, _LANES([0] * LANES)), builder.neg(signed), signed)
        over = builder.sub(builder.select(builder.icmp_unsigned(">", size, most), size, most), most)
        furthest = _LANES([FURTHEST] * LANES)
        return builder.bitcast(builder.select(builder.icmp_unsigned("<", over, furthest), over, furthest), _VECTOR)

    return _bits(_bits, _bits), generate


@intrinsic
def lane_sum(typing: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pairs = builder.bitcast(arguments[0], wide := ir.VectorType(ir.IntType(32), LANES // 2))
        sums = builder.add(
            builder.and_(pairs, wide([0xFFFF] * wide.count)), builder.lshr(pairs, wide([16] * wide.count))
        )
        kind = ir.FunctionType(wide.element, [wide])
        reduce = cgutils.get_or_insert_function(builder.module, kind, f"llvm.vector.reduce.add.v{wide.count}i32")
        return builder.zext(builder.call(reduce, [sums]), ir.IntType(64))

    return types.int64(_bits), generate


@intrinsic
def add_floats(typing: Any, left: Any, right: Any) -> Any:
    """With each word read as a float64."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        floats = (builder.bitcast(argument, ir.VectorType(ir.DoubleType(), WORDS)) for argument in arguments)
        return builder.bitcast(builder.fadd(*floats), _VECTOR)

    return _bits(_bits, _bits), generate


def _define(symbol: Callable[..., Any], instruction: str, view: Any = _VECTOR) -> None:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(getattr(builder, instruction)(*(builder.bitcast(a, view) for a in arguments)), _VECTOR)

    @intrinsic
    def apply(typing: Any, left: Any, right: Any) -> Any:
        return _bits(_bits, _bits), generate

    overload(symbol)(lambda left, right: (lambda left, right: apply(left, right)) if left == right == _bits else None)


_define(operator.and_, "and_")
_define(operator.or_, "or_")
_define(operator.xor, "xor")
_define(operator.add, "add", _LANES)
_define(operator.sub, "sub", _LANES)
