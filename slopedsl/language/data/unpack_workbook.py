"""A program that takes a workbook on standard input, and prints its sheets as JSON.

It is a process of its own, as a damaged workbook can make the reader abort, or ask for all the memory that there is.
"""

import io
import json
import sys
from contextlib import suppress
from typing import Any

_MOST_MEMORY = 2_000_000_000


def _cells(sheet: Any) -> list[list[object]]:
    """Text that is merged over several rows stands in each, as a stratum's name does."""
    rows: list[list[object]] = sheet.to_python(skip_empty_area=False)
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        if top < len(rows) and left < len(rows[top]) and isinstance(rows[top][left], str):
            for row in rows[top + 1 : bottom + 1]:
                if any(isinstance(cell, int | float) for cell in row):
                    row[left] = rows[top][left]
    return rows


def _main(most_cells: int) -> None:
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read())), {}
    for name in (one.name for one in book.sheets_metadata if one.typ == SheetTypeEnum.WorkSheet):
        sheet = book.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (-1, -1)
        size = (last_row + 1) * (last_column + 1)
        sheets[name] = None if size > most_cells else (_cells(sheet) if size else [])
        most_cells -= size if size <= most_cells else 0
    sys.stdout.write(json.dumps(sheets, default=str))


if __name__ == "__main__":
    _main(int(sys.argv[1]))
