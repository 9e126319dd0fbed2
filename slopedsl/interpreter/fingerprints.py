"""Hashes that tell whether two runs had the same inputs, or the same code."""

import hashlib
import json
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from slopedsl.language import resources
from slopedsl.language.program import Program


def inputs_fingerprint(program: Program, settings: Mapping[str, str]) -> str:
    """Of the text of the user's files, whatever their folder, encoding and line endings, and of the params set."""
    others = [
        (path.name, hashlib.sha256(one.data).hexdigest() if one.data else one.text)
        for path, one in program.files.items()
    ]
    # Files of one name stay in the order in which they were read, which tells them apart.
    others.sort(key=lambda other: other[0])
    return hashlib.sha256(json.dumps([program.source.text, others, sorted(settings.items())]).encode()).hexdigest()


@cache
def code_fingerprint() -> str:
    package = Path(__file__).resolve().parent.parent
    paths = [*package.rglob("*.py"), *resources.folder("stdlib").glob("*.slope")]
    return hashlib.sha256(b"".join(sorted(path.read_bytes().replace(b"\r", b"") for path in paths))).hexdigest()
