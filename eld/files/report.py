"""The report: one HTML file that needs no network."""

from __future__ import annotations

import json
from html import escape
from importlib.resources import files

from eld.analysis.summary import headline, verdict
from eld.analysis.table import Table
from eld.charts.parts import CONFIG, Block, Chart, Look, Text
from eld.charts.sections import SECTIONS
from eld.model.result import Result

COLUMNS_A_PAGE = 9


def report_html(result: Result) -> str:
    look = Look()
    word, detail = verdict(result)
    figures = "".join(
        f"<div><small>{escape(f.label)}</small><b>{escape(f.value)}</b><small>{escape(f.detail)}</small></div>"
        for f in headline(result)
    )
    body = [
        f"<h1>{escape(result.case.name)}</h1><p><b>{word}</b> · {escape(detail)}</p>",
        _sentences("problems", result.dispatch.problems),
        _sentences("problems", tuple(result.violations)),
        f'<div class="figures">{figures}</div>',
        _sentences("hint", tuple(result.notes)),
    ]
    for section in (section for section in SECTIONS.values() if section.applies(result) and not section.tab):
        body.append(f"<h2>{section.title}</h2>")
        body += [_block(b, look) for b in section.blocks(result, look)]
    plotly = (files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8")
    style = (files("eld.files") / "report.css").read_text(encoding="utf-8")
    draw = (
        "for (const node of document.querySelectorAll('[data-figure]'))"
        f" Plotly.newPlot(node, {{...JSON.parse(node.dataset.figure), config: {json.dumps(CONFIG)}}});"
    )
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        f'<link rel="icon" href="data:,"><title>{escape(result.case.name)}</title><style>{style}</style>'
        f"<body>{''.join(body)}<script>{plotly}</script><script>{draw}</script></body></html>"
    )


def _sentences(kind: str, sentences: tuple[str, ...]) -> str:
    return f'<ul class="{kind}">{"".join(f"<li>{escape(s)}</li>" for s in sentences)}</ul>' if sentences else ""


def _block(block: Block, look: Look) -> str:
    if isinstance(block, Text):
        return _heading(block) + _sentences("", tuple(block.sentences))
    return _chart(block, look) if isinstance(block, Chart) else _table(block)


def _heading(block: Block) -> str:
    return f'<h3>{escape(block.title)}</h3><p class="hint">{escape(block.hint)}</p>'


def _chart(chart: Chart, look: Look) -> str:
    legend = "".join(
        f'<span><i class="{mark}" style="--colour:{colour}"></i>{escape(name)}</span>'
        for name, colour, mark in chart.legend
    )
    plot = f'<div style="height:{chart.height}px" data-figure="{escape(json.dumps(chart.figure(look)))}"></div>'
    return f'<figure>{_heading(chart)}<div class="legend">{legend}</div>{plot}</figure>'


def _table(table: Table) -> str:
    """A wide table is cut into parts that each fit a page and repeat the first column."""
    rows, parts = [[column.heading for column in table.columns], *table.texts()], []
    kinds = [' class="text"' if column.decimals is None else "" for column in table.columns]
    for first in range(1, max(len(table.columns), 2), COLUMNS_A_PAGE - 1):
        shown = [0, *range(first, min(first + COLUMNS_A_PAGE - 1, len(table.columns)))]
        head, *lines = (
            "<tr>" + "".join(f"<{tag}{kinds[i]}>{escape(row[i])}</{tag}>" for i in shown) + "</tr>"
            for tag, row in zip(["th"] + ["td"] * (len(rows) - 1), rows, strict=True)
        )
        parts.append(
            f'<table class="{"total" * table.has_total}"><thead>{head}</thead><tbody>{"".join(lines)}</tbody></table>'
        )
    return _heading(table) + "".join(parts)
