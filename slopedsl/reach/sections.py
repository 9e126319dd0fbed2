"""The sections of a reach: files, or the rows of a table of params."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from slopedsl.interpreter.overrides import UsageError, parse_overrides
from slopedsl.language import syntax
from slopedsl.language.diagnostics import has_errors, listed, suggest
from slopedsl.language.program import Program, load_file
from slopedsl.language.sheets import Column, Entry, Sheet, SheetError, decimal_mark, is_number, split_heading
from slopedsl.language.source import UnreadableError, read_source
from slopedsl.language.units import LENGTH, RATIO

_NAMES, _CHAINAGES = ("name", "section", "id", "断面"), ("chainage", "station", "桩号")
# A range, a date, or the mark of a missing or faulty value: each is refused as a number.
_NO_EXPRESSION = re.compile(r"[\d.,]+( ?[-/~:] ?[\d.,]+)+.*|#.*|-+|n/?a|nan", re.I)
_REMARKS = ("note", "notes", "remark", "remarks", "comment", "comments", "备注")


@dataclass(frozen=True)
class ReachSection:
    name: str
    path: Path
    program: Program | None = None
    """Where all share one; otherwise it is read when its turn comes."""
    settings: Mapping[str, str] = field(default_factory=dict)
    chainage: float | None = None
    consequence: float | None = None
    error: str | None = None


def sections_of_files(files: list[Path], given: list[Path]) -> list[ReachSection]:
    is_one_folder = len(given) == 1 and given[0].is_dir()
    return [
        ReachSection(str((path.relative_to(given[0]) if is_one_folder else path).with_suffix("")), path)
        for path in files
    ]


def sections_of_table(path: Path, table: Path) -> list[ReachSection]:
    program = load_file(path)
    if has_errors(program.diagnostics):
        return [ReachSection(path.stem, path, program)]
    try:
        return _Table(program, path, Sheet(read_source(table))).sections()
    except UnreadableError as reason:
        raise UsageError(f"cannot read `{table}`: {reason}") from None
    except SheetError as reason:
        raise UsageError(f"in `{table}`, {reason}; {reason.help}") from None


class _Table:
    def __init__(self, program: Program, path: Path, sheet: Sheet) -> None:
        self._program, self._path, self._sheet = program, path, sheet
        self._params = {name: own for name, own in program.names.values.items() if own.keyword == "param"}
        roles = [[self._role(cell) for cell in row] for _, row in sheet.rows[:30]]
        known = [sum(map(bool, row)) for row in roles]
        if not any(known):
            raise SheetError("no column is headed by a param", f"the case has {listed(self._params, 'and') or 'none'}")
        heading_row = known.index(max(known))
        self._rows, self._columns = sheet.body(heading_row, may_have_notes=False), dict[str, Column]()
        for place, (cell, role) in enumerate(zip(sheet.rows[heading_row][1], roles[heading_row], strict=True)):
            if role in self._columns:
                raise SheetError(f"two columns give `{role}`", "remove one")
            if role:
                self._columns[role] = sheet.column_at(heading_row, place, role in (" name", "consequence"))
            elif cell and cell.lower() not in _REMARKS:
                fix = suggest(split_heading(cell)[0], self._params, "declare it with `param`, or head it `notes`")
                raise SheetError(f"the column `{cell}` is not a param of the case", fix)
        if not self._rows:
            raise SheetError("there is no row under the headings", "give a row for each section")
        for line, row in self._rows if " name" in self._columns and len(self._columns) > 1 else ():
            if sum(map(bool, row)) == 1 and row[self._columns[" name"].place]:
                raise SheetError(
                    f"line {line} has only a name", "remove it if it is a heading or a note, or else give it a value"
                )
        numeric = [column.place for role, column in self._columns.items() if role != " name"]
        self._mark = decimal_mark([row[place] for _, row in self._rows for place in numeric])

    def _role(self, heading: str) -> str | None:
        """A param, or else `chainage`, `consequence` or ` name`, which no param can be called."""
        name = split_heading(heading)[0]
        alike = [param for param in self._params if param.lower() == name.lower()]
        if name in self._params or len(alike) == 1:
            return name if name in self._params else alike[0]
        roles = {
            **dict.fromkeys(_NAMES, " name"),
            **dict.fromkeys(_CHAINAGES, "chainage"),
            "consequence": "consequence",
        }
        return roles.get(name.lower())

    def sections(self) -> list[ReachSection]:
        return [
            self._section(line, {role: row[column.place] for role, column in self._columns.items()})
            for line, row in self._rows
        ]

    def _section(self, line: int, cells: dict[str, str]) -> ReachSection:
        """An empty cell leaves the param as the case has it."""
        name = cells.pop(" name", "") or cells.get("chainage") or f"line {line}"
        numbers: dict[str, float] = {}
        try:
            for role in ("chainage", "consequence"):
                if cells.get(role):
                    numbers[role] = self._number(line, role, cells[role])
                    cells[role] = repr(numbers[role])
            settings = {
                role: cell if role in numbers else self._typed(line, role, cell)
                for role, cell in cells.items()
                if cell and role in self._params
            }
            parse_overrides(self._program, settings)
        except (SheetError, UsageError) as reason:
            return ReachSection(
                name, self._path, self._program, {}, numbers.get("chainage"), numbers.get("consequence"), str(reason)
            )
        return ReachSection(
            name, self._path, self._program, settings, numbers.get("chainage"), numbers.get("consequence")
        )

    def _entry(self, line: int, role: str, cell: str) -> Entry:
        return self._sheet.entry(line, cell, self._columns[role], self._mark)

    def _number(self, line: int, role: str, cell: str) -> float:
        """A chainage may be written 12+300, or in the US as 12+30."""
        if role == "chainage" and (stationed := re.fullmatch(r"[A-Za-z]{0,3} ?(\d+)\+(\d{2,3}(?:[.,]\d+)?)", cell)):
            return float(stationed[1] + stationed[2].replace(",", "."))
        entry = self._entry(line, role, cell)
        if role == "consequence" and entry.number < 0:
            raise SheetError(f"line {line} has a consequence under 0", "")
        is_length = entry.unit is not None and entry.unit.dimension == LENGTH
        return entry.number * (entry.unit.size / self._program.units.size(LENGTH) if entry.unit and is_length else 1)

    def _typed(self, line: int, role: str, cell: str) -> str:
        """As it would be given to `--set`."""
        declared = self._params[role]
        if isinstance(declared, syntax.Definition) and isinstance(declared.value, syntax.Text):
            return f'"{cell}"'
        if not (is_number(cell) or _NO_EXPRESSION.fullmatch(cell)):
            return cell
        entry, units = self._entry(line, role, cell), self._program.units
        if entry.unit is None:
            return f"{entry.number:.15g}"
        number = entry.number * (entry.unit.size / units.size(entry.unit.dimension))
        return f"{number:.15g} {units.label(entry.unit.dimension) if entry.unit.dimension != RATIO else ''}".strip()
