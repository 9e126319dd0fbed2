"""Reads the members of a zip into memory, within limits."""

import lzma
import zipfile
import zlib
from pathlib import Path

from slopedsl.language import limits
from slopedsl.language.source import UnreadableError, check_unpacked_size


def members_of(path: Path, suffix: str) -> dict[str, bytes]:
    """Those with that suffix, by their names in lower case and with forward slashes."""
    try:
        if not path.is_file():
            raise UnreadableError("it is not a file")
        if path.stat().st_size > limits.UNPACKED_BYTES:
            raise UnreadableError(f"it is over {limits.UNPACKED_BYTES // 1_000_000} MB")
        with zipfile.ZipFile(path) as archive:
            wanted = [member for member in archive.infolist() if member.filename.lower().endswith(suffix)]
            check_unpacked_size(member.file_size for member in wanted)
            members = {member.filename.replace("\\", "/").lower(): _read(archive, member) for member in wanted}
    except PermissionError as error:
        raise UnreadableError(str(error.strerror)) from None
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, ValueError, OSError):
        raise UnreadableError("it is damaged, locked by a password, or not a zip") from None
    if len(members) < len(wanted):
        raise UnreadableError("it is damaged: two of its parts have one name")
    return members


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    # Only these two methods stop unpacking at the size asked for. A size that lies then fails its checksum.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)
