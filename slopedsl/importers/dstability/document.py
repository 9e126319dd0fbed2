"""The JSON documents of a .stix file. Whatever is asked of one is checked."""

import json
import re
from dataclasses import dataclass
from pathlib import Path

from slopedsl.importers.archives import members_of
from slopedsl.importers.spelling import Points, plain
from slopedsl.language import limits
from slopedsl.language.source import UnreadableError

_VERSION, _LARGEST = "2", 1e7
_RESAVE = "open it in D-Stability 2023 or later, and save it again"


@dataclass(frozen=True)
class Node:
    member: str
    fields: dict[str, object]

    def damaged(self, key: str) -> UnreadableError:
        return UnreadableError(f"it is damaged: `{plain(self.member)}` has no sound `{key}`")

    def has(self, key: str) -> bool:
        return self.fields.get(key) not in (None, "NaN", "", [])

    def part(self, key: str) -> "Node":
        """Empty where it is missing."""
        value = self.fields.get(key) or {}
        if not isinstance(value, dict):
            raise self.damaged(key)
        return Node(self.member, value)

    def parts(self, key: str) -> list["Node"]:
        return [Node(self.member, {key: item}).part(key) for item in self._list(key)]

    def ids(self, key: str) -> list[str]:
        return [Node(self.member, {key: item}).text(key) for item in self._list(key)]

    def _list(self, key: str) -> list[object]:
        value = self.fields.get(key) or []
        if not isinstance(value, list):
            raise self.damaged(key)
        if len(value) > limits.TABLE_ROWS:
            raise UnreadableError(f"`{plain(self.member)}` has over {limits.TABLE_ROWS:,} `{key}`")
        return [item for item in value if item is not None]

    def text(self, key: str) -> str:
        value = self.fields.get(key)
        if not isinstance(value, str | int | None):
            raise self.damaged(key)
        return "" if value is None else str(value)

    def flag(self, key: str) -> bool:
        if not isinstance(value := self.fields.get(key), bool | None):
            raise self.damaged(key)
        return bool(value)

    def number(self, key: str, default: float | None = None) -> float:
        value = self.fields.get(key) if self.has(key) else default
        if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < _LARGEST:
            raise self.damaged(key)
        return float(value)

    def point(self, key: str) -> tuple[float, float]:
        return self.part(key).number("X"), self.part(key).number("Z")

    def points(self, key: str = "Points") -> Points:
        return [(one.number("X"), one.number("Z")) for one in self.parts(key)]

    def line(self, key: str = "Points") -> Points:
        """From left to right."""
        if not (points := self.points(key)):
            raise self.damaged(key)
        return points if points[0][0] <= points[-1][0] else points[::-1]

    @property
    def id(self) -> str:
        return self.text("Id")

    @property
    def label(self) -> str:
        return self.text("Label")


class Project:
    def __init__(self, path: Path) -> None:
        documents = {name: _parsed(name, data) for name, data in members_of(path, ".json").items()}
        if "soils.json" not in documents:
            raise UnreadableError("it is not a D-Stability file: it holds no `soils.json`")
        numbered = {
            int(found[1] or 0): document
            for name, document in documents.items()
            if (found := re.fullmatch(r"scenarios/scenario(?:_(\d{1,9}))?\.json", name))
        }
        versions = {document.text("ContentVersion") for document in (documents["soils.json"], *numbered.values())}
        if versions - {"", "1", _VERSION}:
            raise UnreadableError(f"its content is of a version later than {_VERSION}, which is the one that is known")
        if versions != {_VERSION}:
            raise UnreadableError(f"it is of an older version; {_RESAVE}")
        if not numbered:
            raise UnreadableError("it is damaged: it holds no scenario")
        self.scenarios = [numbered[number] for number in sorted(numbered)]
        self.soils = {soil.id: soil for soil in documents["soils.json"].parts("Soils")}
        self.soil_groups = documents.get("soilcorrelations.json", Node("", {})).parts("SoilCorrelations")
        self.about = documents.get("projectinfo.json", Node("", {}))
        self._by_id = {(name.partition("/")[0], one.id): one for name, one in documents.items()}

    def linked(self, owner: Node, key: str, folder: str) -> Node:
        if (found := self._by_id.get((folder, owner.text(key)))) is None:
            raise UnreadableError(f"it is damaged: a part of `{folder}` that '{plain(owner.label)}' needs is missing")
        return found

    def result_of(self, calculation: Node) -> Node:
        """Empty if none is stored."""
        return self._by_id.get(("results", calculation.text("ResultId") or "none"), Node("", {}))


def _parsed(name: str, data: bytes) -> Node:
    try:
        fields = json.loads(data)
    except (ValueError, RecursionError):
        fields = None
    if not isinstance(fields, dict):
        raise UnreadableError(f"it is damaged: `{plain(name)}` is not a JSON document")
    return Node(name, fields)
