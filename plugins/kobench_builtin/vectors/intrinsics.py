"""The operations on vectors, as LLVM instructions."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from kobench_builtin.vectors.sizes import LANES, WIDTH, WORDS


class _Vector(types.Type):  # type: ignore[misc]
    pass


_I32, _I64 = ir.IntType(32), ir.IntType(64)
_lanes, _reals = _Vector("Lanes"), _Vector("Reals")
_LLVM = {_lanes: ir.VectorType(_I64, WORDS), _reals: ir.VectorType(ir.DoubleType(), WIDTH)}
_BY_ELEMENT = {types.uint64: _lanes, types.float64: _reals}


class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: _Vector) -> None:
        super().__init__(manager, vector, _LLVM[vector])


register_model(_Vector)(_VectorModel)


def _constant(vector: _Vector, value: float) -> Any:
    return ir.Constant(_LLVM[vector], [value] * _LLVM[vector].count)


def _splat(builder: Any, vector: _Vector, scalar: Any) -> Any:
    llvm = _LLVM[vector]
    first = builder.insert_element(ir.Constant(llvm, None), scalar, _I32(0))
    return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(_I32, llvm.count), None))


def _call(builder: Any, name: str, result: Any, argument: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [argument])


def _row_address(context: Any, builder: Any, array_type: Any, array: Any, row: Any) -> Any:
    llvm = _LLVM[_BY_ELEMENT[array_type.dtype]]
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(
        builder.gep(data, [builder.mul(row, _I64(llvm.count))]), llvm.as_pointer()
    )


def _primitive(typing: Callable[..., Any]) -> Any:
    """`numba.extending.intrinsic`, for a type checker that cannot follow it."""
    return intrinsic(typing)


@_primitive
def load(_: Any, rows: Any, row: Any) -> Any:
    """`rows[row]` as one value."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_row_address(context, builder, rows, *args), align=8)

    return _BY_ELEMENT[rows.dtype](rows, types.int64), emit


@_primitive
def store(_: Any, rows: Any, row: Any, value: Any) -> Any:
    """`rows[row] = value`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _row_address(context, builder, rows, *args[:2]), align=8)

    return types.void(rows, types.int64, _BY_ELEMENT[rows.dtype]), emit


@_primitive
def every(_: Any, on: Any) -> Any:
    """Lanes that are all on, or all off."""
    return _lanes(types.boolean), lambda c, b, s, args: _splat(b, _lanes, b.sext(args[0], _I64))


@_primitive
def count(_: Any, lanes: Any) -> Any:
    """How many lanes are on."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        per_word = _call(builder, "llvm.ctpop.v8i64", _LLVM[_lanes], args[0])
        return _call(builder, "llvm.vector.reduce.add.v8i64", _I64, per_word)

    return types.int64(_lanes), emit


@_primitive
def some(_: Any, lanes: Any) -> Any:
    """Whether any lane is on."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        by_word = builder.icmp_unsigned("!=", args[0], _constant(_lanes, 0))
        packed = ir.IntType(WORDS)
        return builder.icmp_unsigned("!=", builder.bitcast(by_word, packed), packed(0))

    return types.boolean(_lanes), emit


@_primitive
def lowest(_: Any, how_many: Any) -> Any:
    """Lanes 0 to `how_many` - 1."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        starts = ir.Constant(_LLVM[_lanes], list(range(0, LANES, 64)))
        bits = builder.sub(_splat(builder, _lanes, args[0]), starts)
        one, none = _constant(_lanes, 1), _constant(_lanes, 0)
        part = builder.sub(builder.shl(one, builder.and_(bits, _constant(_lanes, 63))), one)
        part = builder.select(builder.icmp_signed(">", bits, none), part, none)
        whole = builder.icmp_signed(">=", bits, _constant(_lanes, 64))
        return builder.select(whole, _constant(_lanes, -1), part)

    return _lanes(types.int64), emit


@_primitive
def noise(_: Any, seed: Any, index: Any) -> Any:
    """The `index`-th 512 bits of the SplitMix64 sequence from `seed`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        gamma = 0x9E3779B97F4A7C15
        base = builder.add(args[0], builder.mul(args[1], _I64(gamma * WORDS % 2**64)))
        steps = ir.Constant(_LLVM[_lanes], [gamma * (word + 1) % 2**64 for word in range(WORDS)])
        bits = builder.add(_splat(builder, _lanes, base), steps)
        for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
            bits = builder.xor(bits, builder.lshr(bits, _constant(_lanes, shift)))
            bits = builder.mul(bits, _constant(_lanes, factor))
        return bits

    return _lanes(types.uint64, types.int64), emit


@_primitive
def xorshift(_: Any, older: Any, newer: Any) -> Any:
    """One step of xorshift128+ in each word: its random bits, and the state that follows `newer`.

    It needs no multiplication, which most CPUs lack for vectors of 64-bit words.
    """
    result = types.UniTuple(_lanes, 2)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bits = builder.xor(args[0], builder.shl(args[0], _constant(_lanes, 23)))
        bits = builder.xor(bits, builder.lshr(bits, _constant(_lanes, 18)))
        bits = builder.xor(bits, builder.xor(args[1], builder.lshr(args[1], _constant(_lanes, 5))))
        return context.make_tuple(builder, result, [builder.add(*args), bits])

    return result(_lanes, _lanes), emit


@_primitive
def reals(_: Any, value: Any) -> Any:
    """32 copies of `value`."""
    return _reals(types.float64), lambda c, b, s, args: _splat(b, _reals, args[0])


@_primitive
def masked(_: Any, bits: Any, value: Any) -> Any:
    """`value` in the elements whose bit is set, and 0 in the others."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        low_bits = builder.trunc(args[0], ir.IntType(WIDTH))
        flags = builder.bitcast(low_bits, ir.VectorType(ir.IntType(1), WIDTH))
        return builder.select(flags, args[1], _constant(_reals, 0.0))

    return _reals(types.uint64, _reals), emit


def _define(operation: Any, vector: _Vector, instruction: str) -> None:
    def unary(value: Any) -> Any:
        return vector if value == vector else None

    def binary(left: Any, right: Any) -> Any:
        return vector if left == right == vector else None

    arity = 1 if operation is operator.invert else 2
    type_callable(operation)(lambda context: unary if arity == 1 else binary)
    lower = lower_builtin(operation, *[vector] * arity)
    lower(lambda context, builder, signature, args: getattr(builder, instruction)(*args))


_define(operator.invert, _lanes, "not_")
for _name, _vector, _instruction in (
    ("and", _lanes, "and_"),
    ("or", _lanes, "or_"),
    ("xor", _lanes, "xor"),
    ("add", _reals, "fadd"),
    ("mul", _reals, "fmul"),
    ("truediv", _reals, "fdiv"),
):
    _define(getattr(operator, f"__{_name}__"), _vector, _instruction)
    _define(getattr(operator, f"__i{_name}__"), _vector, _instruction)
