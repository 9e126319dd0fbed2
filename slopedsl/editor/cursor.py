"""Where in a statement the cursor is. It reads tokens, as a half-typed statement has no syntax tree."""

import unicodedata
from dataclasses import dataclass
from functools import cached_property

from lark import Token

from slopedsl.language import tokens
from slopedsl.language.parser import lex
from slopedsl.language.source import Source, Span

_STAND_IN = "_ "


@dataclass
class Enclosure:
    """The braces of a block, the parentheses of a call, or other brackets, still open at the cursor."""

    lead: list[Token]
    """The tokens of the statement before the bracket."""
    bracket: str
    items: list[list[Token]]
    """Its fields or arguments so far, without what is nested in them. The cursor is in the last."""

    @property
    def is_call(self) -> bool:
        return self.bracket == "(" and bool(self.lead) and self.lead[-1].type == "NAME"


@dataclass(frozen=True)
class Cursor:
    span: Span
    """The word at the cursor; empty where none is begun."""
    token: Token
    before: list[Token]
    after: list[Token]

    @property
    def keyword(self) -> str:
        return str(self.before[0]) if self.before and self.before[0].type != "NAME" else ""

    @property
    def following(self) -> str:
        return str(self.after[0]) if self.after else ""

    @cached_property
    def enclosures(self) -> list[Enclosure]:
        """Outermost first."""
        opened: list[Enclosure] = []
        for position, token in enumerate(self.before):
            if token.type == "_END":
                # The end of a field abandons any bracket left open in it.
                opened = [enclosure for enclosure in opened if enclosure.bracket == "{"]
            if opened and token in (")", "]", "}"):
                if token == "}" or opened[-1].bracket != "{":
                    opened.pop()
            elif opened and (token.type == "_END" or (token == "," and opened[-1].bracket != "{")):
                opened[-1].items.append([])
            elif opened:
                opened[-1].items[-1].append(token)
            if token.type != "_END" and token in ("(", "[", "{"):
                opened.append(Enclosure(self.before[:position], str(token), [[]]))
        return opened

    @property
    def is_declaring(self) -> bool:
        """Whether the word is a new name, which nothing can complete."""
        if len(self.before) == 1:
            return self.keyword not in ("", "units", "use", "correlate", "spatial", "require")
        if self.before and self.before[-1].type == "_LOCAL":
            return True
        joins = [token.type for token in self.before if token.type in ("_FOR", "_IN")]
        if joins[-1:] == ["_FOR"] and any(one.bracket == "[" for one in self.enclosures):
            return self.before[-1].type not in tokens.OPERAND_ENDS
        if self.keyword != "function" or len(self.enclosures) != 1:
            return False
        return len(self.enclosures[0].lead) == 2 and not self.enclosures[0].items[-1]


def name_of(token: Token) -> str:
    return unicodedata.normalize("NFC", str(token))


def cursor_at(source: Source, offset: int) -> Cursor | None:
    """None in a comment or a number."""
    lexed = lex(source)
    touched = [token for token in lexed if (token.start_pos or 0) <= offset <= (token.end_pos or 0)]
    word = next((token for token in touched if token.type in ("NAME", "STRING") or token in ("%", "°")), None)
    if word is not None:
        span = Span(source, word.start_pos or 0, word.end_pos or 0)
    elif any(token.start_pos != offset and (token.type == "NUMBER" or token.startswith("#")) for token in touched):
        return None
    else:
        span = Span(source, offset, offset)
        lexed = lex(Source(source.name, source.text[:offset] + _STAND_IN + source.text[offset:]))
    for statement in tokens.statements(lexed):
        for position, token in enumerate(statement):
            if (token.start_pos or 0) <= span.start < (token.end_pos or 0):
                return Cursor(span, token, statement[:position], statement[position + 1 :])
    return None
