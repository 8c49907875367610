"""The cells of one file or sheet, before anything is known of their meaning."""

from __future__ import annotations

from dataclasses import dataclass

Cell = str | float
"""Trimmed text, or a number that a workbook stored as one."""


@dataclass(frozen=True)
class Grid:
    file: str  # as the user would name it
    title: str  # the sheet's name, or the file's without its extension
    case_name: str
    rows: list[list[Cell]]  # none of them blank
    lines: list[int]
    separator: str = ""  # none in a workbook

    def place(self, row: int) -> str:
        return f"{self.file}, {'line' if self.separator else 'row'} {self.lines[row]}"
