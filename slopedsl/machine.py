"""What is asked of the machine: its threads, and folders that can be written."""

import os
import secrets
from pathlib import Path


class SettingError(ValueError):
    """A variable of the environment has a value that cannot be used."""


def thread_limit() -> int:
    """Call it before numba is loaded, which answers a bad value with a traceback."""
    written = os.environ.get("NUMBA_NUM_THREADS", "").strip()
    if not written:
        os.environ.pop("NUMBA_NUM_THREADS", None)
        return os.cpu_count() or 1
    if not (written.isascii() and written.isdigit() and 0 < int(written[:9]) <= 4096):
        raise SettingError(
            f"NUMBA_NUM_THREADS is `{written}`; set it to a number of threads, or unset it to use all cores"
        )
    return int(written)


def probe(folder: Path) -> None:
    """Raises OSError unless a file can be made there. On Windows `tempfile` tries other names for hours."""
    path = folder / f".{secrets.token_hex(8)}.probe"
    path.open("xb").close()
    path.unlink()


def user_cache() -> Path | None:
    """The user's own, as what is kept there is loaded as code. It may not exist yet."""
    home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")
    return Path(home) / "slopedsl" if os.path.isabs(home) else None
