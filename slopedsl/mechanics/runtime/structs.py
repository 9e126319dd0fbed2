"""Structs: blocks of memory with named fields, which kernels read and write.

A struct is declared once, as a class with annotations. That gives mypy its fields, numba its layout, and the packer
the place of each number. Every number takes one word of eight bytes.
"""

import inspect
import mmap
from dataclasses import dataclass
from enum import IntEnum
from typing import Annotated, Any, ClassVar, Generic, TypeAlias, TypeVar, get_args, get_origin

import numpy as np

from slopedsl.mechanics.arrays import Integers


class Change(IntEnum):
    """How much must be worked out again when a number differs from one sample to the next."""

    STRENGTH = 0
    """The slices stay as they are."""
    FORCES = 1
    """Each surface is sliced again."""
    WATER = 2
    """The water's lines are traced again too."""
    GEOMETRY = 3
    """The layers are painted again too."""


# A plain `float` counts as geometry.
OfStrength: TypeAlias = Annotated[float, Change.STRENGTH]
OfForces: TypeAlias = Annotated[float, Change.FORCES]


@dataclass(frozen=True)
class Member:
    word: int
    kind: type
    """`float`, `int`, `bool` or a struct."""
    length: int | None
    change: Change


class Struct:
    """A field is a number, a struct, or an array of either, as in `Annotated[Floats, 100]`.

    Arrays have a fixed size, so that a kernel is passed one pointer and not dozens of arrays, which halves the time to
    compile. The system hands out only the pages that are touched.
    """

    DTYPE: ClassVar[np.dtype[Any]]
    MEMBERS: ClassVar[dict[str, Member]]
    WORDS: ClassVar[int]

    def __init_subclass__(cls) -> None:
        cls.MEMBERS, cls.WORDS, fields = {}, 0, []
        for name, annotation in inspect.get_annotations(cls).items():
            if hasattr(np.record, name):
                raise TypeError(f"run uncompiled, a field named `{name}` would be hidden by numpy's own")
            member = cls.MEMBERS[name] = _member(annotation, cls.WORDS)
            item = (
                member.kind.DTYPE
                if issubclass(member.kind, Struct)
                else np.dtype("f8" if member.kind is float else "i8")
            )
            fields.append((name, item, (member.length,) if member.length else ()))
            cls.WORDS += item.itemsize // 8 * (member.length or 1)
        cls.DTYPE = np.dtype(fields, align=True)


def _member(annotation: Any, word: int) -> Member:
    kind, note = get_args(annotation) if get_origin(annotation) is Annotated else (annotation, Change.GEOMETRY)
    if isinstance(note, Change):
        return Member(word, kind, None, note)
    is_of_structs = get_origin(kind) is not np.ndarray and isinstance(get_args(kind)[0], type)
    item = get_args(kind)[0] if is_of_structs and issubclass(get_args(kind)[0], Struct) else None
    return Member(word, item or (int if kind == Integers else float), note, Change.GEOMETRY)


_S = TypeVar("_S", bound=Struct)


@dataclass(frozen=True)
class Place(Generic[_S]):
    """Where a struct lies in a thread's memory."""

    kind: type[_S]
    word: int = 0

    def of(self, name: str, index: int = 0) -> "Place[Any]":
        """A struct inside it. Raises IndexError past the end of an array."""
        member = self.kind.MEMBERS[name]
        assert issubclass(member.kind, Struct)
        return Place(member.kind, self.words(name, index + 1) + index * member.kind.WORDS)

    def words(self, name: str, count: int = 1) -> int:
        """The first word of a field that must have room for so many items."""
        member = self.kind.MEMBERS[name]
        if count > (member.length or 1):
            raise IndexError(name)
        return self.word + member.word


def allocate(kind: type[_S]) -> tuple[_S, Integers]:
    """Zeroed, and the same memory as words. Mapped by hand: in numpy's huge pages a touched byte would cost 2 MB."""
    memory = mmap.mmap(-1, kind.DTYPE.itemsize, access=mmap.ACCESS_COPY)
    return np.frombuffer(memory, kind.DTYPE).view(np.recarray)[0], np.frombuffer(memory, np.int64)
