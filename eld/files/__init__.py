"""Bytes → grids → recognised tables → a document, and a case back out to files."""

from eld.files.findings import Choice, TableRead
from eld.files.options import ReadOptions
from eld.files.pasted import read_column
from eld.files.reading import Reading, read, read_case
from eld.files.samples import OPENING, Sample, data_folder, samples
from eld.files.sources import Source, sources_at

__all__ = [
    "OPENING",
    "Choice",
    "ReadOptions",
    "Reading",
    "Sample",
    "Source",
    "TableRead",
    "data_folder",
    "read",
    "read_case",
    "read_column",
    "samples",
    "sources_at",
]
