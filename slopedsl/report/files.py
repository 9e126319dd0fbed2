"""Output files: refused before the work starts if they cannot be written, and then written whole or not at all."""

import os
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from slopedsl.machine import probe


class OutputError(OSError):
    """The message names the file, and says why it cannot be written."""


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OutputError:
        raise
    except (OSError, ValueError) as error:
        raise OutputError(f"cannot write `{path}`: {str(getattr(error, 'strerror', None) or error).lower()}") from None


def check_writable(path: Path, inputs: Iterable[Path]) -> None:
    with _explained(path):
        if path.exists() and not path.is_file():
            raise OutputError(f"`{path}` is {'a folder' if path.is_dir() else 'not an ordinary file'}; name a file")
        if path.suffix.lower() == ".slope" or (
            path.exists() and any(one.exists() and path.samefile(one) for one in inputs)
        ):
            raise OutputError(f"`{path}` is, or looks like, an input; name another file")
        if path.exists():
            path.open("ab").close()
        probe(path.resolve().parent)


def check_folder(folder: Path) -> None:
    """It need not exist yet."""
    with _explained(folder):
        nearest = next(one for one in (folder.resolve(), *folder.resolve().parents) if one.exists())
        if not nearest.is_dir():
            raise OutputError(f"`{nearest}` is a file, and not a folder")
        probe(nearest)


@contextmanager
def whole(path: Path) -> Iterator[BinaryIO]:
    """What is written takes the place of the file only once it is complete."""
    with _explained(path):
        target = path.resolve()
        draft = target.with_name(f".{secrets.token_hex(6)}.part")
        try:
            with draft.open("xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def write_whole(path: Path, data: bytes) -> None:
    with whole(path) as stream:
        stream.write(data)
