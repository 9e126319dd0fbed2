"""Where compiled kernels are kept between runs."""

import hashlib
import os
import tempfile
from functools import cache
from pathlib import Path

import numba

_MECHANICS = Path(__file__).parent.parent


@cache
def cache_folder() -> Path | None:
    """One folder a version of the kernels: numba would not notice a change in a kernel that another one calls."""
    digest = hashlib.sha256()
    for path in sorted(_MECHANICS.rglob("*.py")):
        digest.update(path.read_bytes())
    home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")
    for base in (numba.config.CACHE_DIR, Path(home) / "slopedsl", _MECHANICS / "__pycache__"):
        if base and not str(base).startswith("~"):
            folder = Path(base) / f"kernels-{digest.hexdigest()[:16]}"
            try:
                folder.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
            except OSError:
                continue
            return folder
    return None
