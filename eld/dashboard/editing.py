"""The edits that the grids ask for."""

from __future__ import annotations

from typing import Annotated, Any

from pydantic import AfterValidator, Field

from eld.dashboard.editors import EDITORS, Change, LossEditor
from eld.model.document import Document


def _known(table: str) -> str:
    if table not in EDITORS:
        raise ValueError("no such table")
    return table


TableName = Annotated[str, AfterValidator(_known)]
Row = Annotated[int, Field(ge=0, le=50_000)]


def set_cells(case: Document, table: TableName, cells: list[tuple[Row, str, str | float | None]]) -> Change:
    editor = EDITORS[table]
    if isinstance(editor, LossEditor) and len(cells) == 1:
        return editor.set_cell(case, *cells[0], mirrored=True)
    changed: dict[str, Any] = {}
    for cell in cells:
        changed |= editor.set_cell(case | changed, *cell)
    return changed


def add_row(case: Document, table: TableName, name: str = "") -> Change:
    return EDITORS[table].add(case, name)


def remove_rows(case: Document, table: TableName, rows: set[Row]) -> Change:
    return EDITORS[table].remove(case, rows)


EDITS = (set_cells, add_row, remove_rows)
