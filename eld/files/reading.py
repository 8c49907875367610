"""Sources and settings in, a document and an account of it out."""

from __future__ import annotations

import copy
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from eld.files.findings import Choice, Findings, TableRead
from eld.files.grid import Grid
from eld.files.options import ReadOptions
from eld.files.sources import Source, sources_at
from eld.files.tables import TABLES, recognise, settings_in
from eld.files.unpacking import grids_in
from eld.model.case import Case
from eld.model.document import Document, to_case
from eld.model.faults import CaseError, Fault
from eld.model.fields import parse, specs
from eld.model.periods import Periods
from eld.model.settings import Settings
from eld.model.shapes import fitted_demand
from eld.model.unit import Unit


@dataclass(frozen=True)
class Reading:
    """What was read. The document may hold faulty cells, which `faults` lists."""

    document: Document
    faults: tuple[Fault, ...]
    is_new: bool
    tables: tuple[TableRead, ...]
    choices: tuple[Choice, ...]
    unknown_columns: tuple[str, ...]
    _case: Case | None = field(repr=False)

    def case(self) -> Case:
        if self._case is None:
            raise CaseError(self.faults)
        return self._case


def read_case(
    *paths: str | os.PathLike[str], demand: float | str | os.PathLike[str] | None = None, **settings: Any
) -> Case:
    """The case in the given files and folders. `demand` is MW for one period, or a file; keywords are settings.

    Raises CaseError with every fault in the input.
    """
    given = sources_at(demand)[0] if isinstance(demand, str | os.PathLike) else demand
    return read(sources_at(*paths), settings, demand=given).case()


def read(
    sources: Iterable[Source],
    settings: Mapping[str, Any] | None = None,
    *,
    into: Document | None = None,
    demand: Source | float | None = None,
) -> Reading:
    found = Findings({"notes": []})
    tables: dict[str, list[Grid]] = recognise(grids_in(sources), found)
    is_new = into is None or "units" in tables
    blank: Document = {"units": [], "demand": [], "hours": [], "starts": [], "losses": None, "settings": {}}
    found.document = document = blank | {"notes": []} | ({} if is_new else copy.deepcopy(into or {}))
    values = {k: v for grid in tables.get("settings", []) for k, (v, _) in settings_in(grid).items()}
    values |= settings or {}
    document["settings"] |= {k: v for k, v in values.items() if k not in specs(ReadOptions)}
    if "units" in tables:
        document["settings"].setdefault("name", tables["units"][0].case_name)
    if isinstance(demand, Source):
        tables["demand"] = grids_in([demand])
    for name, kind in TABLES.items():
        for grid in tables.get(name, []):
            found.forget(name)
            found.tables.append(TableRead(grid.file, name, kind.read(grid, found)))
    if isinstance(demand, int | float):
        document |= {"demand": [demand], "hours": [1.0], "starts": []}
    if document["units"] and not document["demand"]:
        units = tuple(parse(Unit, row, "units")[0] for row in document["units"])
        day = Case(units, (0.0,) * 24, Periods((1.0,) * 24), parse(Settings, document["settings"], "settings")[0])
        document |= {"demand": fitted_demand(day), "hours": [1.0] * 24}
        found.note("demand", "none was given, so a typical weekday was fitted to the units' capacity.")
    case, faults = None, ()
    try:
        case = to_case(document)
    except CaseError as error:
        faults = tuple(replace(f, place=found.places.get((f.table, f.row), "")) for f in error.faults)
    return Reading(document, faults, is_new, tuple(found.tables), (), (), case)
