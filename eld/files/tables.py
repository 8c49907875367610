"""The tables of a case, and how each is recognised."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from eld.files.findings import Findings
from eld.files.grid import Grid


def _rows(grid: Grid) -> list[dict[str, Any]]:
    return [{str(k): _number(v) for k, v in zip(grid.rows[0], row, strict=False) if v} for row in grid.rows[1:]]


def _number(cell: Any) -> Any:
    try:
        return float(cell)
    except ValueError:
        return cell


def _units(grid: Grid, found: Findings) -> str:
    found.document["units"] = _rows(grid)
    return f"{len(grid.rows) - 1} units"


def _demand(grid: Grid, found: Findings) -> str:
    rows = _rows(grid)
    found.document |= {"demand": [r["demand"] for r in rows], "hours": [r.get("duration", 1.0) for r in rows]}
    found.document["starts"] = []
    return f"{len(rows)} periods"


def _losses(grid: Grid, found: Findings) -> str:
    names, rows = grid.rows[0][1:], {row[0]: [_number(c or 0) for c in row[1:]] for row in grid.rows[1:]}
    b = [rows[name] for name in names]
    found.document["losses"] = {"names": names, "b": b, "b0": rows.get("B0", []), "b00": rows.get("B00", [0])[0]}
    return f"{len(names)} units"


def settings_in(grid: Grid) -> dict[str, tuple[Any, str]]:
    return {str(row[0]): (row[1], grid.place(r)) for r, row in enumerate(grid.rows) if r}


@dataclass(frozen=True)
class Kind:
    read: Callable[[Grid, Findings], str]


TABLES = {"units": Kind(_units), "demand": Kind(_demand), "losses": Kind(_losses)}


def recognise(grids: list[Grid], found: Findings) -> dict[str, list[Grid]]:
    firsts = {"name": "units", "hour": "demand", "period": "demand", "": "losses", "setting": "settings"}
    return {firsts[str(grid.rows[0][0])]: [grid] for grid in grids}
