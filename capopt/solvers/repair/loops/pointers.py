# mypy: disable-error-code="misc, untyped-decorator, no-untyped-call, type-arg, override"
"""How compiled code reaches a plan. The loops also run as they stand, as slow Python.

Numba passes an array as seven values, and a plan of them as over a hundred, which takes far
longer to compile. So compiled code sees a plan as one pointer, to each table's address and
length, and a table as those two. Nothing checks an index there; run as Python, NumPy does.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import extending as numba
from numba import from_dtype, types
from numba.core.typing.templates import AttributeTemplate

from capopt.solvers.repair.loops.tables import RECORDS, Plan

_WORD = ir.IntType(64)


class _PlanType(types.Opaque):
    pass


class _TableType(types.Type):
    def __init__(self, name: str) -> None:
        self.row = from_dtype(RECORDS[name])
        self.row_size = RECORDS[name].itemsize
        super().__init__(name)


_PLAN = _PlanType("plan")
numba.register_model(_PlanType)(numba.models.OpaqueModel)


@numba.register_model(_TableType)
class _TableModel(numba.models.StructModel):
    def __init__(self, manager: Any, table: _TableType) -> None:
        super().__init__(manager, table, [("address", types.voidptr), ("rows", types.int64)])


@numba.infer_getattr
class _Tables(AttributeTemplate):
    key = _PLAN

    def generic_resolve(self, _: _PlanType, name: str) -> _TableType:
        return _TableType(name)


@numba.lower_getattr_generic(_PLAN)
def _table(context: Any, builder: Any, _: _PlanType, plan: Any, name: str) -> Any:
    both = builder.bitcast(plan, context.get_value_type(_TableType(name)).as_pointer())
    table = builder.load(builder.gep(both, [_WORD(Plan._fields.index(name))]))
    table.set_metadata("invariant.load", builder.module.add_metadata([]))
    return table


def _row_at(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    table, index = signature.args[:2]
    offset = builder.mul(
        context.cast(builder, arguments[1], index, types.int64), _WORD(table.row_size)
    )
    address = builder.gep(builder.extract_value(arguments[0], 0), [offset])
    return builder.bitcast(address, context.get_data_type(table.row).as_pointer())


@numba.type_callable(operator.getitem)
def _type_of_row(_: Any) -> Any:
    return lambda table, index: table.row if isinstance(table, _TableType) else None


@numba.lower_builtin(operator.getitem, _TableType, types.Integer)
def _get_row(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    address = _row_at(context, builder, signature, arguments)
    return context.unpack_value(builder, signature.return_type, address)


@numba.type_callable(operator.setitem)
def _type_of_setting(_: Any) -> Any:
    return lambda table, index, row: types.none if isinstance(table, _TableType) else None


@numba.lower_builtin(operator.setitem, _TableType, types.Integer, types.Any)
def _set_row(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    row = context.cast(builder, arguments[2], signature.args[2], signature.args[0].row)
    address = _row_at(context, builder, signature, arguments)
    context.pack_value(builder, signature.args[0].row, row, address)
    return context.get_dummy_value()


@numba.type_callable(len)
def _type_of_length(_: Any) -> Any:
    return lambda table: types.int64 if isinstance(table, _TableType) else None


@numba.lower_builtin(len, _TableType)
def _length(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.extract_value(arguments[0], 1)


def _plan_at(_: Any, address: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(_PLAN))

    return _PLAN(types.int64), lower


plan_at: Any = numba.intrinsic(_plan_at)
"""The plan whose `directory` lies at an address."""
