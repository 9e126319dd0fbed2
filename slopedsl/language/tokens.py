"""Cuts the lexer's tokens into statements, and marks the words that are keywords or units where they stand."""

import unicodedata
from collections.abc import Iterable, Iterator

from lark import Token

from slopedsl.language.units import simple_unit
from slopedsl.language.vocabulary import BLOCKS, canonical

STATEMENT_WORDS = {
    **{
        word: word.upper()
        for word in ("case", "todo", "units", "use", "param", "let", "function", "correlate", "spatial")
    },
    "random": "_RANDOM",
    "limit_state": "LIMIT_STATE",
    "analyze": "ANALYZE",
    "require": "REQUIRE",
    **dict.fromkeys(BLOCKS, "BLOCK"),
}
_JOINING_WORDS = {
    "when": "_WHEN",
    "for": "_FOR",
    "in": "_IN",
    "if": "_IF",
    "and": "AND",
    "or": "OR",
    "along": "ALONG",
    "below": "PLACE",
    "inside": "PLACE",
}
_WATER_WORDS = ("head", "dry")
OPERAND_ENDS = {"NAME", "NUMBER", "UNIT", "STRING", "RPAR", "RSQB"}
_OPERAND_STARTS = {"NAME", "NUMBER", "LPAR"}

# One character for one, so that positions hold in the text as it was typed.
PLAIN_CHARACTERS = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {
    ord(typed): ord(plain)
    for plain, forms in {'"': "“”„", "-": "−–‐‑", "*": "×", "°": "º˚", "~": "∼〜", " ": "\u200b\ufeff"}.items()
    for typed in forms
}


def word(token: Token) -> str:
    return canonical(unicodedata.normalize("NFKC", token)) if token.type == "NAME" else ""


def statements(lexed: Iterable[Token]) -> Iterator[list[Token]]:
    """Line ends inside ( ) and [ ] are dropped. A bracket left open ends where the next statement starts."""
    tokens = [token for token in lexed if token.type != "BLANK"]
    current: list[Token] = []
    brackets, in_block = 0, False
    for position, token in enumerate(tokens):
        if token.type == "_END":
            ahead = tokens[position + 1 : position + 3]
            is_local = in_block and word(current[0]) == "function" and _starts_local(ahead)
            if is_local or ((brackets or in_block) and not _starts_statement(ahead)):
                if token == ";" or not brackets or is_local or (in_block and _starts_layer(ahead)):
                    brackets = 0
                    _end_entry(current, token)
            elif current and not _brace_follows(tokens, position):
                yield _marked(current)
                current, brackets, in_block = [], 0, False
            continue
        if token in ("{", "}"):
            brackets, in_block = 0, token == "{"
            if token == "}":
                _end_entry(current, token)
        brackets = max(0, brackets + (token in ("(", "[")) - (token in (")", "]")))
        current.append(token)
    if current:
        yield _marked(current)


def lone_value(lexed: Iterable[Token]) -> list[Token]:
    return _marked([Token("VALUE", "", 0, end_pos=0), *(token for token in lexed if token.type != "BLANK")])


def _end_entry(current: list[Token], at: Token) -> None:
    if current and current[-1].type not in ("_END", "LBRACE"):
        current.append(at.update("_END"))


def _starts_statement(ahead: list[Token]) -> bool:
    if len(ahead) < 2 or word(ahead[0]) not in STATEMENT_WORDS:
        return False
    return ahead[1].type in ("NAME", "STRING", "LBRACE") and word(ahead[1]) not in _JOINING_WORDS


def _starts_layer(ahead: list[Token]) -> bool:
    return len(ahead) == 2 and word(ahead[0]) == "layer" and ahead[1].type == "NAME"


def _starts_local(ahead: list[Token]) -> bool:
    return len(ahead) == 2 and word(ahead[0]) == "let" and ahead[1].type == "NAME"


def _brace_follows(tokens: list[Token], position: int) -> bool:
    while position < len(tokens) and tokens[position] == "\n":
        position += 1
    return position < len(tokens) and tokens[position] == "{"


def _marked(tokens: list[Token]) -> list[Token]:
    marked: list[Token] = []
    position = 0
    while position < len(tokens):
        token, before = tokens[position], marked[-1].type if marked else ""
        if before in ("NUMBER", "COLON") and _could_be_unit(tokens[position : position + 2]):
            end = _unit_end(tokens, position)
            text = "".join(tokens[position:end])
            marked.append(Token("UNIT", text, token.start_pos, end_pos=tokens[end - 1].end_pos))
            position = end
            continue
        kind = _keyword(before, tokens[position : position + 2], word(tokens[0]) == "water")
        if before in ("_END", "LBRACE") and marked[0].type == "FUNCTION":
            kind = "_LOCAL" if _starts_local(tokens[position : position + 2]) else kind
        marked.append(token.update(kind, word(token)) if kind else token)
        position += 1
    return marked


def _keyword(before: str, ahead: list[Token], is_in_water: bool) -> str | None:
    text = word(ahead[0])
    if not before:
        return STATEMENT_WORDS.get(text)
    if before in OPERAND_ENDS:
        return _JOINING_WORDS.get(text)
    if before in ("_END", "LBRACE") and _starts_layer(ahead):
        return "LAYER"
    if (
        before in ("_END", "LBRACE")
        and text in _WATER_WORDS
        and is_in_water
        and ahead[1:]
        and ahead[1] not in ("=", "~")
    ):
        return text.upper()
    return "NOT" if text == "not" and len(ahead) == 2 and ahead[1].type in _OPERAND_STARTS else None


def _could_be_unit(ahead: list[Token]) -> bool:
    """After a number `in` means inches, unless a name follows it, as in `head 12 in sand`."""
    if word(ahead[0]) == "in":
        return not (ahead[1:] and ahead[1].type == "NAME" and word(ahead[1]) not in _JOINING_WORDS)
    return ahead[0] in ("%", "°") or (ahead[0].type == "NAME" and word(ahead[0]) not in _JOINING_WORDS)


def _unit_end(tokens: list[Token], start: int) -> int:
    """A unit runs on over `/unit` and `^power` for as long as no space parts them."""
    end = start + 1
    while True:
        touching = []
        for index in range(end, min(end + 3, len(tokens))):
            if tokens[index].start_pos != tokens[index - 1].end_pos:
                break
            touching.append(tokens[index])
        match touching:
            case ["/", unit, *_] if unit.type == "NAME" and simple_unit(unit):
                end += 2
            case ["^", power, *_] if simple_unit(f"{tokens[end - 1]}^{power}"):
                end += 2
            case ["^", "-", power] if simple_unit(f"{tokens[end - 1]}^-{power}"):
                end += 3
            case _:
                return end
