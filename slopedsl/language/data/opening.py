"""Opens a file as one table: its text, or the sheet of a workbook that is meant."""

from collections.abc import Callable

from slopedsl.language import limits
from slopedsl.language.data.cells import cleaned
from slopedsl.language.data.delimited import table_of
from slopedsl.language.data.readings import DataError
from slopedsl.language.data.sheets import Sheet
from slopedsl.language.data.workbooks import sheets_of
from slopedsl.language.diagnostics import listed, suggest
from slopedsl.language.source import Source


def open_sheet(source: Source, name: str | None, suits: Callable[[Sheet], bool], how_to_choose: str) -> Sheet:
    """Without a name, the only sheet that suits."""
    if source.form == "drawing":
        raise DataError("there is a drawing, and not a table", "`points` reads a line from it")
    if source.form == "text":
        if name is not None:
            raise DataError("there are no sheets, as it is text", "remove `sheet`")
        return Sheet(table_of(source))
    tables = sheets_of(source.data)
    if name is None:
        filled = [own for own, table in tables.items() if table is None or table.rows]
        names = [own for own in filled if (table := tables[own]) is None or suits(Sheet(table))]
        if len(names := names or filled) != 1:
            raise DataError(
                f"the sheet may be {listed(names[:20])}" if names else "every sheet is empty", how_to_choose
            )
    elif not (names := [own for own in tables if cleaned(own).casefold() == cleaned(name).casefold()]):
        raise DataError(f"there is no sheet `{name}`", suggest(name, tables, f"it has {listed(tables, 'and')}"))
    if (table := tables[names[0]]) is None:
        message = f"the sheet `{names[0]}` takes the workbook over {limits.WORKBOOK_CELLS:,} cells"
        raise DataError(message, "copy what is needed into a new workbook")
    return Sheet(table)
