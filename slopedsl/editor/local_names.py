"""Entries for the names that only a part of a statement knows: a function's `let` lines, and the variables of loops."""

from collections.abc import Iterator
from itertools import takewhile

from lark import Token

from slopedsl.editor.cursor import Cursor, name_of
from slopedsl.editor.entry import Entry, Kind, code, paragraphs
from slopedsl.language.source import Span


def local_names(cursor: Cursor) -> list[Entry]:
    """The innermost first."""
    statement, found = [*cursor.before, cursor.token, *cursor.after], []

    def entry(name: Token, whole: list[Token], remark: str) -> Entry:
        source = cursor.span.source
        help = paragraphs(code(source.text[whole[0].start_pos : whole[-1].end_pos]), remark)
        return Entry(name_of(name), Kind.Variable, help, Span(source, name.start_pos or 0, name.end_pos or 0))

    for position, token in enumerate(cursor.before):
        if token.type == "_LOCAL":
            line = list(takewhile(lambda own: own.type != "_END", statement[position:]))
            if position + len(line) < len(cursor.before) or position + 1 == len(cursor.before):
                found += [entry(name, line, f"A local name of `{statement[1]}`.") for name in line[1:2]]
    for enclosure in (one for one in cursor.enclosures if one.bracket == "["):
        for loop in _loops(statement[len(enclosure.lead) + 1 :]):
            names = [own for own in takewhile(lambda own: own.type != "_IN", loop) if own.type == "NAME"]
            found += [entry(name, loop, "It takes each item of the list in turn.") for name in names]
    return found[::-1]


def _loops(after_bracket: list[Token]) -> Iterator[list[Token]]:
    """Each from its `for`, as far as the closing bracket."""
    depth, loop = 0, list[Token]()
    for token in after_bracket:
        depth += (token in ("(", "[")) - (token in (")", "]"))
        if depth < 0 or token.type == "_END":
            break
        if token.type == "_FOR" and not depth:
            yield from [loop] * bool(loop)
            loop = [token]
        elif loop:
            loop.append(token)
    yield from [loop] * bool(loop)
