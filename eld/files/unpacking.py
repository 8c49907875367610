"""Sources as grids."""

from __future__ import annotations

import csv
from collections.abc import Iterable
from pathlib import PurePosixPath

from eld.files.grid import Cell, Grid
from eld.files.sources import Source, is_clutter


def grids_in(sources: Iterable[Source]) -> list[Grid]:
    grids = []
    for source in sources:
        if not is_clutter(source.name):
            path = PurePosixPath(source.name)
            rows: list[list[Cell]] = [[*r] for r in csv.reader(source.data.decode("utf-8-sig").splitlines()) if r]
            lines = list(range(1, len(rows) + 1))
            grids.append(Grid(source.name, path.stem, path.parent.name or path.stem, rows, lines, ","))
    return grids
