"""Which words may stand at the cursor, the likeliest first."""

from lark import Token

from slopedsl.editor import builtin, declared
from slopedsl.editor.cursor import Cursor, Enclosure, name_of
from slopedsl.editor.entry import Entry, Kind
from slopedsl.editor.local_names import local_names
from slopedsl.editor.members import members
from slopedsl.language import syntax, tokens
from slopedsl.language.program import Program
from slopedsl.language.units import UNITS
from slopedsl.language.vocabulary import (
    ANALYSES,
    BLOCKS,
    CORRELATIONS,
    DATA_CALLS,
    DISTRIBUTIONS,
    ENVELOPES,
    RECORDS,
    RETENTIONS,
    SPATIAL_MODELS,
    SURFACES,
    Field,
    Shape,
    Signature,
)

_CALLS_OF_STATEMENTS = {"analyze": ANALYSES, "spatial": SPATIAL_MODELS, "correlate": CORRELATIONS}
_CALLS_OF_SHAPES = {Shape.SURFACE: SURFACES, Shape.RETENTION: RETENTIONS, Shape.ENVELOPE: ENVELOPES}
_KEYWORDS_OF_SHAPES = {
    Shape.SOIL: "soil",
    Shape.SOILS: "soil",
    Shape.SLOPE: "slope",
    Shape.PARAM: "param",
    Shape.VARIABLE: "random",
}
_JOINS_OF_STATEMENTS = {"random": ("in",), "scenario": ("in",), "analyze": ("for", "in")}


def fitting(program: Program, cursor: Cursor) -> list[Entry]:
    if not cursor.before:
        return builtin.statements(program.units)
    last = cursor.before[-1]
    if last.type in ("USE", "UNITS"):
        return declared.modules() if last.type == "USE" else builtin.systems()
    if last == ".":
        return members(program, cursor.before[:-1])
    if cursor.token.type == "UNIT":
        units = [builtin.unit(name, unit, program.units) for name, unit in UNITS.items()]
        return units + (_joining_words(cursor) if last.type == "NUMBER" else [])
    if last.type in tokens.OPERAND_ENDS:
        return _joining_words(cursor)
    if last.type in ("LAYER", "DRY") or (
        cursor.keyword == "water" and len(cursor.enclosures) == 1 and last in ("in", ",")
    ):
        return declared.values(program, "soil")
    if table := _table_after(cursor.before):
        numbers = in_scope(program, cursor) if table is CORRELATIONS else []
        return builtin.calls(table, program.units) + numbers
    return _enclosed(program, cursor) if cursor.enclosures else _in_statement(program, cursor)


def in_scope(program: Program, cursor: Cursor) -> list[Entry]:
    """All that an expression may name. An earlier entry hides a later one."""
    own = [
        *local_names(cursor),
        *declared.own_parameters(cursor),
        *declared.values(program),
        *declared.functions(program),
    ]
    return own + builtin.in_expressions(program.units)


def _table_after(lead: list[Token]) -> dict[str, Signature]:
    """The calls that belong to the statement itself, such as a distribution after `~`."""
    if lead[-1:] == ["~"]:
        return DISTRIBUTIONS
    is_first_equals = lead[-1:] == ["="] and "=" not in lead[:-1]
    return _CALLS_OF_STATEMENTS.get(str(lead[0]), {}) if is_first_equals else {}


def _joining_words(cursor: Cursor) -> list[Entry]:
    words: tuple[str, ...] = ("and", "or")
    if cursor.keyword == "limit_state" and len(cursor.before) == 2:
        words = ("when",)
    elif len(cursor.before) > 1 and cursor.before[-2].type == "LAYER":
        return [Entry(word, Kind.Keyword, builtin.LAYER.help) for word in ("below", "inside")]
    elif cursor.enclosures and any(token.type == "HEAD" for token in cursor.enclosures[-1].items[-1]):
        words = ("in", "along")
    elif cursor.enclosures and cursor.enclosures[-1].bracket == "[":
        words = ("for", "in", "if", *words) if "for" in cursor.enclosures[-1].items[-1] else ("for", *words)
    elif all(enclosure.bracket == "{" for enclosure in cursor.enclosures):
        words = _JOINS_OF_STATEMENTS.get(cursor.keyword, () if cursor.keyword in BLOCKS else words)
    return [Entry(word, Kind.Keyword, "") for word in words]


def _in_statement(program: Program, cursor: Cursor) -> list[Entry]:
    if cursor.keyword in ("correlate", "spatial") and "=" not in cursor.before:
        return declared.values(program, "random")
    if cursor.keyword == "analyze" and cursor.before[-1] in ("for", ","):
        return [*declared.values(program, "param", "random"), Entry("scenario", Kind.Keyword, BLOCKS["scenario"].help)]
    return in_scope(program, cursor)


def _enclosed(program: Program, cursor: Cursor) -> list[Entry]:
    if cursor.keyword == "analyze" and cursor.enclosures[0].lead[-2:] == ["scenario", "in"]:
        return declared.values(program, "scenario")
    owner = next((one for one in reversed(cursor.enclosures) if one.bracket == "{" or one.is_call), None)
    if owner is None or (cursor.keyword == "function" and not owner.is_call):
        return in_scope(program, cursor) + [builtin.LOCAL] * bool(owner and not owner.items[-1])
    callee, item = _callee(program, owner), owner.items[-1]
    if isinstance(callee, Signature):
        names, field = builtin.fields(callee, program.units), _field_filled(callee, owner)
    else:
        names, field = declared.arguments(callee) if callee else [], None
    if item:
        return _values(program, cursor, field)
    if cursor.following != "=":
        names = _not_given(names, owner)
    if owner.is_call:
        may_be_positional = not any(earlier[1:2] == ["="] for earlier in owner.items)
        return names + (_values(program, cursor, field) if may_be_positional else [])
    if cursor.keyword == "scenario":
        return declared.values(program, "param", "random")
    return names + [builtin.LAYER] * (cursor.keyword == "geometry") + builtin.WATER_WORDS * (cursor.keyword == "water")


def _callee(program: Program, owner: Enclosure) -> Signature | syntax.Function | None:
    if not owner.is_call:
        return BLOCKS.get(str(owner.lead[0])) if owner.lead else None
    word = tokens.word(owner.lead[-1])
    if own := _table_after(owner.lead[:-1]).get(word):
        return own
    function = program.names.find(name_of(owner.lead[-1]), is_function=True)
    names_a_file = any(token.type == "STRING" for token in owner.items[0])
    calls = SURFACES | DATA_CALLS if names_a_file else DATA_CALLS | SURFACES
    return function if isinstance(function, syntax.Function) else (RECORDS | calls).get(word)


def _field_filled(signature: Signature, owner: Enclosure) -> Field | None:
    item, position = owner.items[-1], len(owner.items) - 1
    if item[1:2] == ["="]:
        return signature.field(tokens.word(item[0]))
    return signature.fields[position] if owner.is_call and position < len(signature.fields) else None


def _not_given(names: list[Entry], owner: Enclosure) -> list[Entry]:
    earlier = owner.items[:-1]
    named = [item[0] for item in earlier if item[1:2] == ["="]]
    given = {*map(name_of, named), *map(tokens.word, named)}
    positional = len(earlier) - len(named) if owner.is_call else 0
    return [entry for entry in names[positional:] if entry.word not in given]


def _values(program: Program, cursor: Cursor, field: Field | None) -> list[Entry]:
    if field is None:
        return in_scope(program, cursor)
    if field.choices:
        kinds = {name: one.kind for name, one in program.names.values.items() if isinstance(one, syntax.Analyze)}
        fits = [entry for entry in declared.values(program, "analyze") if kinds.get(entry.word) == field.or_name_of]
        return fits + builtin.choices(field)
    if field.kinds:
        return declared.values(program, *field.kinds)
    if field.shape in _CALLS_OF_SHAPES:
        return builtin.calls(_CALLS_OF_SHAPES[field.shape], program.units)
    if field.shape in _KEYWORDS_OF_SHAPES:
        return declared.values(program, _KEYWORDS_OF_SHAPES[field.shape])
    likeliest = declared.values(program, "limit_state") if field.shape is Shape.CONDITION else []
    return likeliest + in_scope(program, cursor)
