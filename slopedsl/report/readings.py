"""What was taken from each of the user's files, and what was passed over."""

from collections.abc import Mapping, Sequence
from typing import Any

from slopedsl.report.content import Fact, Facts, Note, Piece
from slopedsl.report.text import counted

_MOST_FILES, _LONGEST = 40, 160


def reading_pieces(readings: Sequence[Mapping[str, Any]]) -> list[Piece]:
    """They come as in the JSON, which is all that a reach keeps of its sections."""
    pieces: list[Piece] = [Facts(_facts(reading)) for reading in readings[:_MOST_FILES]]
    more = len(readings) - _MOST_FILES
    return pieces + [Note(f"The JSON lists {counted(more, 'more reading')} under `data`.")] * (more > 0)


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST else f"{text[:_LONGEST].rpartition(', ')[0]}, ..."


def _facts(reading: Mapping[str, Any]) -> list[Fact]:
    facts = [Fact("file", reading["file"], reading["form"])]
    facts += [
        Fact(column["role"], column["heading"], f"in {column['unit']}" if column["unit"] else "no unit is given")
        for column in reading["columns"]
    ]
    facts.append(Fact("taken", counted(reading["count"], "row" if reading["rows"] else "point"), _cut(reading["rows"])))
    facts += [
        Fact(
            "passed over",
            counted(one["count"], "row") if one["rows"] else str(one["count"]),
            f"{_cut(one['rows'])}: {one['reason']}".removeprefix(": "),
        )
        for one in reading["passed_over"]
    ]
    if others := reading["other_columns"]:
        facts.append(Fact("passed over", counted(len(others), "column"), _cut(", ".join(others))))
    return facts + [Fact("note", "", note) for note in reading["notes"]]
