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

from slopedsl.mechanics.arrays import Floats, Integers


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
    """For arrays of them that Python makes."""
    MEMBERS: ClassVar[dict[str, Member]]
    WORDS: ClassVar[int]

    def __init__(self, memory: Floats, word: int = 0) -> None:
        """Python's view of the one that starts at that word."""
        self._memory, self._word = memory, word

    def __init_subclass__(cls) -> None:
        cls.MEMBERS, cls.WORDS, fields = {}, 0, []
        for name, annotation in inspect.get_annotations(cls).items():
            member = cls.MEMBERS[name] = _member(annotation, cls.WORDS)
            kind = member.kind
            item = kind.DTYPE if issubclass(kind, Struct) else np.dtype("f8" if kind is float else "i8")
            fields.append((name, item, (member.length,) if member.length else ()))
            setattr(cls, name, _Part(name, member) if member.length or issubclass(kind, Struct) else _Number(member))
            cls.WORDS += item.itemsize // 8 * (member.length or 1)
        cls.DTYPE = np.dtype((np.record, np.dtype(fields, align=True)))


class _Number:
    def __init__(self, member: Member) -> None:
        self._word, self._type = member.word, np.float64 if member.kind is float else np.int64

    def __get__(self, struct: Struct, _: type) -> Any:
        value = struct._memory[struct._word + self._word]
        return value if self._type is np.float64 else int(value.view(np.int64))

    def __set__(self, struct: Struct, value: Any) -> None:
        struct._memory.view(self._type)[struct._word + self._word] = value


class _Part:
    """An array or a struct. Its view is made once, and then hides this."""

    def __init__(self, name: str, member: Member) -> None:
        self._name, self._member = name, member

    def __get__(self, struct: Struct, _: type) -> Any:
        kind, length, memory, word = (
            self._member.kind,
            self._member.length,
            struct._memory,
            struct._word + self._member.word,
        )
        view: Any
        if issubclass(kind, Struct):
            view = _Structs(kind, memory, word) if length else kind(memory, word)
        else:
            view = memory[word : word + (length or 1)].view(np.float64 if kind is float else np.int64)
        struct.__dict__[self._name] = view
        return view


class _Structs(dict[int, Struct]):
    def __init__(self, kind: type[Struct], memory: Floats, word: int) -> None:
        self._kind, self._memory, self._word = kind, memory, word

    def __missing__(self, index: int) -> Struct:
        return self.setdefault(index, self._kind(self._memory, self._word + int(index) * self._kind.WORDS))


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


def allocate(kind: type[Struct]) -> Floats:
    """Zeroed words for one. They are mapped by hand: in numpy's huge pages a touched byte would cost 2 MB."""
    return np.frombuffer(mmap.mmap(-1, 8 * kind.WORDS, access=mmap.ACCESS_COPY))
