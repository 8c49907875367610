"""Results as text for a terminal."""

from __future__ import annotations

import shutil
from collections.abc import Iterable

import click

from eld.analysis.table import Table


def print_table(table: Table) -> None:
    """Columns that do not fit the terminal follow in further blocks, which repeat the first."""
    rows = [[column.heading for column in table.columns], *table.texts()]
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    room, blocks = shutil.get_terminal_size((120, 24)).columns, [[0]]
    for index in range(1, len(widths)):
        if len(blocks[-1]) > 1 and sum(widths[i] + 2 for i in [*blocks[-1], index]) > room:
            blocks.append([0])
        blocks[-1].append(index)
    pads = [str.ljust if column.decimals is None else str.rjust for column in table.columns]
    click.secho(f"\n{table.title}", bold=True)
    lines = (
        "\n".join("  ".join(pads[i](row[i], widths[i]) for i in block).rstrip() for row in rows) for block in blocks
    )
    click.echo("\n\n".join(lines))


def print_list(title: str, sentences: Iterable[str]) -> None:
    if lines := [f"- {sentence}" for sentence in sentences]:
        click.secho(f"\n{title}", bold=True)
        click.echo("\n".join(lines))
