"""The sample cases, and the other data that ships with the package."""

from __future__ import annotations

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path

OPENING = "river_valley_utility"


@dataclass(frozen=True)
class Sample:
    key: str
    title: str
    description: str
    path: Path


def data_folder(name: str) -> Path:
    """`assets` or `sample_cases`: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parent.parent
    return package / name if (package / name).is_dir() else package.parent / name


@cache
def samples() -> dict[str, Sample]:
    """The samples by folder name, the opening one first."""
    folders = [units.parent for units in data_folder("sample_cases").glob("*/units.csv")]
    folders.sort(key=lambda folder: (folder.name != OPENING, folder.name))
    return {folder.name: Sample(folder.name, _title(folder), _description(folder), folder) for folder in folders}


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8") if path.exists() else ""


def _title(folder: Path) -> str:
    rows = csv.reader(_text(folder / "settings.csv").splitlines())
    return next((row[1] for row in rows if row[:1] == ["name"]), folder.name.replace("_", " ").capitalize())


def _description(folder: Path) -> str:
    prose = "\n".join(line for line in _text(folder / "README.md").splitlines() if not line.startswith("#"))
    return " ".join(prose.strip().split("\n\n")[0].split())
