"""Where compiled kernels are kept between runs, and how that store mends itself."""

import hashlib
import os
import re
import shutil
import sys
import time
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
from llvmlite import binding

from slopedsl import machine

_T = TypeVar("_T")
_MECHANICS = Path(__file__).parent.parent
_DAYS_KEPT, _FOLDERS_KEPT = 30, 8


def _version() -> str:
    """Numba would not notice a change in a kernel that another one calls."""
    digest = hashlib.sha256()
    for path in sorted(_MECHANICS.rglob("*.py")):
        digest.update(path.read_bytes())
    processor = [binding.get_host_cpu_name(), numba.config.CPU_NAME, numba.config.CPU_FEATURES]
    with suppress(RuntimeError):
        processor.append(binding.get_host_cpu_features().flatten())
    digest.update(repr([processor, numba.__version__, sys.implementation.cache_tag]).encode())
    return digest.hexdigest()[:16]


@cache
def cache_folder() -> Path | None:
    """One for each version of the kernels on each kind of processor."""
    name = f"kernels-{_version()}"
    for base in filter(None, (numba.config.CACHE_DIR, machine.user_cache(), _MECHANICS / "__pycache__")):
        with suppress(OSError):
            _make_usable(folder := Path(base) / name)
            _clear_others(folder)
            return folder
    return None


def _make_usable(folder: Path) -> None:
    """Where numba cannot write to an inner folder, it keeps kernels beside the source, and lets them go stale."""
    if folder.is_file():
        folder.unlink()
    folder.mkdir(parents=True, exist_ok=True)
    machine.probe(folder)
    for inner in folder.iterdir():
        if inner.is_dir():
            machine.probe(inner)
        elif not inner.name.startswith("."):
            inner.unlink()


def _clear_others(folder: Path) -> None:
    with suppress(OSError):
        os.utime(folder)
        others = [one for one in folder.parent.iterdir() if re.fullmatch("kernels-[0-9a-f]{16}", one.name)]
        for rank, (used, other) in enumerate(sorted(((one.stat().st_mtime, one) for one in others), reverse=True)):
            if other != folder and (rank >= _FOLDERS_KEPT or used < time.time() - _DAYS_KEPT * 86_400):
                shutil.rmtree(other, ignore_errors=True)


def kept_files(function: Callable[..., Any]) -> list[Path]:
    folder, (*_, package, module) = cache_folder(), function.__module__.split(".")
    return list(folder.glob(f"{package}_*/{module}.{function.__name__}-*.nb[ic]")) if folder else []


def _checksum(path: Path) -> tuple[Path, bytes]:
    """Where it is kept, and what it should be."""
    return path.with_name(f"{path.name}.crc"), b"%d" % zlib.crc32(path.read_bytes())


def _is_whole(path: Path) -> bool:
    with suppress(OSError):
        kept, checksum = _checksum(path)
        return kept.read_bytes() == checksum
    return False


def through_cache(function: Callable[..., Any], build: Callable[[bool], _T]) -> _T:
    """`build` is told whether to use the cache. Damaged machine code could give a wrong number, so it is checked."""
    if not cache_folder():
        return build(False)
    try:
        for path in kept_files(function):
            if not _is_whole(path):
                path.unlink(missing_ok=True)
        built = build(True)
    except OSError:
        return build(False)
    with suppress(OSError):
        for path in kept_files(function):
            if not _is_whole(path):
                Path.write_bytes(*_checksum(path))
    return built
