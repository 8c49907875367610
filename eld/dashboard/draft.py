"""What the browser holds while a planner works."""

from __future__ import annotations

from typing import Any

from pydantic import BaseModel, ConfigDict

from eld.files import Choice, Reading, TableRead
from eld.model.document import Document
from eld.model.fields import parse
from eld.model.unit import Unit


class WhatWasRead(BaseModel):
    tables: tuple[TableRead, ...] = ()
    choices: tuple[Choice, ...] = ()
    unknown_columns: tuple[str, ...] = ()
    settings: dict[str, str] = {}

    @classmethod
    def of(cls, reading: Reading, settings: dict[str, str]) -> WhatWasRead:
        return cls(
            tables=reading.tables, choices=reading.choices, unknown_columns=reading.unknown_columns, settings=settings
        )


class Draft(BaseModel):
    model_config = ConfigDict(extra="ignore")
    case: Document
    method: str = "auto"
    sample: str = ""  # the sample that this is, until it is edited
    about: str = ""
    read: WhatWasRead | None = None


def sound_units(rows: list[dict[str, Any]]) -> list[Unit]:
    """The units as far as their cells can be read, each with a name."""
    units = [parse(Unit, cells, "units")[0] for cells in rows]
    return [unit if unit.name else unit.changed(name=f"G{row + 1}") for row, unit in enumerate(units)]
