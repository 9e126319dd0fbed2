"""What one cell of a table says: a number, a unit, a heading, or nothing."""

import re
import unicodedata
from functools import lru_cache

from slopedsl.language.units import Unit, parse_unit

_DIGITS = r"[+-]?(?:\d(?:[\d.,']| (?=\d{3}\b))*|[.,]\d+)(?:[eE][+-]?\d+)?"
NUMBER = re.compile(rf"({_DIGITS}) ?(\D\S*)?")
COULD_BE_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_STATION = re.compile(r"(-?)[A-Za-z]{0,3} ?(\d+) ?\+ ?(\d{2,3})(?:[.,](\d+))?")
_MISSING = {"", "-", "--", "---", "/", "na", "n/a", "#n/a", "nan", "null", "none", "n.a."}
_PLAIN = str.maketrans({"−": "-", "–": "-", "—": "-", "’": "'", "º": "°", "\u200b": None, "\ufeff": None})
_LONGEST_HEADING = 200

_UNIT_WORDS = {
    **dict.fromkeys(("degrees", "degree", "degs", "度"), "deg"),
    **dict.fromkeys(("metres", "meters", "metre", "meter", "米", "masl", "mamsl"), "m"),
    **dict.fromkeys(("feet", "foot", "ftus", "usft", "英尺"), "ft"),
    "inch": "in",
    "inches": "in",
    "毫米": "mm",
    "厘米": "cm",
    "千帕": "kPa",
    "兆帕": "MPa",
    "knm2": "kN/m2",
    "knm3": "kN/m3",
    "cfs": "ft3/s",
    "m3s": "m3/s",
}
_DATUM = r"[A-Z][A-Za-z]+|(?i:a\.?s\.?l\.?|a?msl|a?od|ahd|nap|navd|ngvd|above .*)"
_WITH_DATUM = re.compile(rf"((?i:m|ft|feet|metres|meters))[ _,+]*(?:{_DATUM})[ _]?\d*")
_BRACKETED = re.compile(r"\(([^()]+)\)|\[([^\[\]]+)\]")
_QUALIFIED = re.compile(r"(.+?) ?(?:\((.+)\)|\[(.+)\]|/ ?(.+))")
_BEFORE_A_UNIT = re.compile(r"[ _]in[ _]|[ _,./-]+|(?<=[\u4e00-\u9fff])(?=[A-Za-z米])|(?<=[a-z]{3})(?=[A-Z])|(?=°)")
# After a name these are more often subscripts, as in `gamma_d`, unless the name is of their kind.
_LENGTH_NAME = re.compile(r"(?i).*(depth|offset|station|dist|elev|level|height|width|length|thick).*|[xyz]")
_TIME_NAME = re.compile(r"(?i).*(time|duration).*|t")
_SUBSCRIPTS = {
    "in": _LENGTH_NAME,
    "m": re.compile(r"(?i)(?!(c|cu|su|phi|φ|gamma|γ|tau|sigma|k)'?$).*"),
    **dict.fromkeys(("s", "sec", "min", "h", "hr", "d", "day", "year", "yr"), _TIME_NAME),
    **dict.fromkeys(("n", "t", "g", "%", "mi", "mn", "um"), re.compile("(?!)")),
}
_FOREIGN_UNITS = re.compile(r"(?i)(kgf|tf|bar|atm|yd|yards?|hpa|gpa|gon|grad|kgcm2|ksc|dm)([_/ ].*)?")


class Exact(str):
    """A number that a workbook holds as a number, so that no decimal mark is in doubt."""


def cleaned(cell: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", cell.translate(_PLAIN)).translate(_PLAIN).split())


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


@lru_cache(maxsize=4096)
def unit_of(text: str) -> Unit | None:
    """As headings write them. A datum may follow a length, as in `m NAP`."""
    text = text.strip("()[] ").removesuffix(".")
    if not 0 < len(text) <= _LONGEST_HEADING:
        return None
    plain = re.sub(r"[ ·.*]([A-Za-z]+)\^?-(\d)$", r"/\1\2", text)
    plain = re.sub(r"[ _]per[ _]|_", "/", plain).replace(" ", "")
    with_datum = _WITH_DATUM.fullmatch(text)
    return parse_unit(_UNIT_WORDS.get(plain.lower(), plain)) or (unit_of(with_datum[1]) if with_datum else None)


def is_number(cell: str) -> bool:
    match = NUMBER.fullmatch(cell)
    return bool(match and (not match[2] or unit_of(match[2])))


def station(cell: str) -> float | None:
    """`12+30` is 1230, as in the US, and `K12+300` is 12,300."""
    match = _STATION.fullmatch(cell)
    return float(f"{match[1]}{match[2]}{match[3]}.{match[4] or 0}") if match else None


def is_numeric(cell: str) -> bool:
    return is_number(cell) or station(cell) is not None


@lru_cache(maxsize=4096)
def split_heading(heading: str) -> tuple[str, str]:
    """The name, and what may be its unit: as in `c (kPa)`, `c/kPa`, `offset_m` or `Level in feet`."""
    if len(heading) > _LONGEST_HEADING:
        return heading, ""
    for match in _BRACKETED.finditer(heading):
        name, written = cleaned(heading[: match.start()] + heading[match.end() :]), match[1] or match[2]
        if name and unit_of(written):
            return name, written
    bare = cleaned(_BRACKETED.sub("", heading))
    for match in _BEFORE_A_UNIT.finditer(bare):
        name, written = bare[: match.start()], bare[match.end() :]
        kind = None if "/" in match[0] else _SUBSCRIPTS.get(written.lower())
        if name and (unit_of(written) or _FOREIGN_UNITS.fullmatch(written)) and (not kind or kind.fullmatch(name)):
            return name, written
    qualified = _QUALIFIED.fullmatch(heading)
    return (qualified[1], qualified[2] or qualified[3] or qualified[4]) if qualified else (heading, "")


def key_of(heading: str) -> str:
    """Its name, as the lists of known headings spell it."""
    return re.sub(r"[ _.-]+", " ", split_heading(heading)[0].lower()).strip()


def decimal_mark(cells: list[str]) -> str | None:
    """As far as the numbers show it. A mark that comes twice parts thousands."""
    numbers = [match[1] for cell in cells if not isinstance(cell, Exact) and (match := NUMBER.fullmatch(cell))]
    marks = [re.findall("[.,]", digits) for digits in numbers if not COULD_BE_GROUPED.fullmatch(digits)]
    shown = {found[-1] if found.count(found[-1]) == 1 else ".,".replace(found[-1], "") for found in marks if found}
    return shown.pop() if len(shown) == 1 else None
