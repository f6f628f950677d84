"""Passes a named tuple to kernels and their helpers as one pointer.

numba would pass every word of every array in it, and optimising those hundreds of arguments is most of compiling.
"""

from typing import Any, TypeVar

from numba import extending, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate

Class = TypeVar("Class", bound=type)


class _Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(name=f"Reference({target})")

    @property
    def key(self) -> Any:
        return self.target


def by_reference(named_tuple: Class) -> Class:
    """Kernels can then read its fields by name, and do nothing else with it."""

    @extending.typeof_impl.register(named_tuple)
    def type_of(value: Any, context: Any) -> _Reference:
        fields = [extending.typeof_impl(field, context) for field in value]
        return _Reference(types.NamedTuple(fields, named_tuple))

    return named_tuple


@extending.register_model(_Reference)
class _ReferenceModel(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, reference: _Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


@extending.unbox(_Reference)
def _unbox(reference: _Reference, value: Any, unboxing: Any) -> Any:
    """The tuple lies on the stack of the kernel's wrapper, which also gives back what unboxing took."""
    native = unboxing.unbox(reference.target, value)
    pointer = cgutils.alloca_once_value(unboxing.builder, native.value)
    return extending.NativeValue(pointer, native.is_error, native.cleanup)


@extending.infer_getattr
class _Fields(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:  # type: ignore[override]
        return dict(zip(reference.target.fields, reference.target.types, strict=True)).get(name)


@extending.lower_getattr_generic(_Reference)
def _read_field(context: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
    field = builder.load(cgutils.gep_inbounds(builder, pointer, 0, reference.target.fields.index(name)))
    # No store can change it, so a loop need not read it again.
    field.set_metadata("invariant.load", builder.module.add_metadata([]))
    return field
