"""Where the grammar and the standard library are, and where the parser is cached."""

from contextlib import suppress
from pathlib import Path

from slopedsl import machine


def folder(name: str) -> Path:
    """A wheel carries the folder inside the package; a checkout has it beside the package."""
    package = Path(__file__).resolve().parent.parent
    return package / name if (package / name).is_dir() else package.parent / name


def cache_folder() -> Path | None:
    """None where it cannot be written."""
    with suppress(OSError):
        if path := machine.user_cache():
            path.mkdir(parents=True, exist_ok=True)
            machine.probe(path)
            return path
    return None
