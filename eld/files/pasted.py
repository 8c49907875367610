"""Numbers typed or pasted from a spreadsheet."""

from __future__ import annotations

from eld.model.faults import CaseError


def read_column(text: str) -> list[float]:
    try:
        return [float(word) for word in text.replace(",", " ").split()]
    except ValueError as error:
        raise CaseError("Enter one number for each period.") from error
