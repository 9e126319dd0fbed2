"""Bytes to text. A file does not say which code page it is in, so a guess that reads oddly is marked as one."""

import codecs
import re
from typing import NamedTuple

_NAMES = {"gb18030": "GBK", "cp1252": "Windows-1252"}
# Private use, kana and box drawing: where other double-byte code pages land when they are read as GBK.
_NOT_CHINESE = re.compile("[\ue000-\uf8ff\u3040-\u30ff\u2500-\u257f\U00010000-\U0010ffff]")
# Whole words of accented letters, or a sign inside a word: where Cyrillic, Greek and Central European text lands.
_NOT_WESTERN = re.compile("[À-ÖØ-öø-ÿ]{3}|[^\\W\\d_²³¹¼½¾][£¥¦§¨©¬¯±¶¸¹¼½¾¿×÷³ƒ†‡ˆ‰][^\\W\\d_²³¹¼½¾]")
_COMMON_LEADS, _LAST_KOREAN_LEAD = range(0xB0, 0xD8), 0xC8


class Decoded(NamedTuple):
    text: str
    encoding: str
    is_garbled: bool


def decoded(data: bytes) -> Decoded | None:
    found = []
    for encoding in _likely_encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        if "\0" not in text:
            name = _NAMES.get(encoding) or encoding.upper().removesuffix("-LE").removesuffix("-BE")
            found.append(Decoded(text, name, _reads_oddly(text, encoding)))
            if not found[-1].is_garbled:
                break
    # A second guess may only replace the first if it gives real Chinese; nearly any bytes pass for Windows-1252.
    return next((one for one in found if one.encoding == "GBK" and not one.is_garbled), found[0] if found else None)


def _likely_encodings(data: bytes) -> list[str]:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return ["utf-32"]
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return ["utf-16"]
    if data.count(0) > len(data) // 4:
        return ["utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"]
    # Chinese takes two high bytes a character; an accent or a degree sign stands alone among ASCII.
    runs = re.findall(rb"[\x80-\xff]+", data)
    paired = sum(len(run) > 1 for run in runs) * 2 > len(runs)
    return ["utf-8", "gb18030", "cp1252"] if paired else ["utf-8", "cp1252", "gb18030"]


def _reads_oddly(text: str, encoding: str) -> bool:
    if encoding == "cp1252":
        return bool(_NOT_WESTERN.search(text))
    if encoding != "gb18030":
        return False
    codes = [character.encode(encoding) for character in set(re.findall("[\u3400-\u9fff]", text))]
    common = [code for code in codes if code[0] in _COMMON_LEADS and code[1] > 0xA0]
    is_korean = len(codes) >= 12 and all(code[0] <= _LAST_KOREAN_LEAD for code in codes)
    return bool(_NOT_CHINESE.search(text)) or is_korean or len(common) < 0.45 * len(codes)
