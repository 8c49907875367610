"""The controls that stand in the heading of a chart or table."""

from __future__ import annotations

from typing import Any

from dash import html

from eld.charts import markup
from eld.charts.bands import MANY_UNITS, is_grouped
from eld.charts.curves import shown_unit
from eld.charts.parts import Block, Chart, Look
from eld.dashboard.controls import Markup, button, field, select, switch, then, wired
from eld.model.result import Result


def for_block(result: Result, look: Look, tab: str, index: int, block: Block) -> html.Div | None:
    tools: list[Any] = []
    title = block.title
    if isinstance(block, Chart) and block.choices:
        label, action, options = block.choices
        choice = Markup("select", markup.options([("", "Choose…"), *options]))
        tools.append(field(label, choice, wired(action), kind="acts-at-once", id=f"choose-{tab}"))
    if index == 0 and tab in ("schedule", "costs") and len(result.case.units) > MANY_UNITS:
        grouped = is_grouped(result.case, look)
        tools.append(switch("Group by fuel", grouped, "look", {"grouped": not grouped}, id="grouping"))
    if title == "One-line diagram" and result.case.network == "load_flow":
        tools.append(switch("Colour by price", look.by_price, "look", {"by_price": not look.by_price}, id="by-price"))
    if title == "Cost curves":
        names, chosen = result.case.names, result.case.names[shown_unit(result, look)]
        tools.append(select("Unit", zip(names, names, strict=True), chosen, wired("lookAt", "unit"), id="curve-unit"))
    if (index == 0 and tab == "network") or title in (
        "Cost curves",
        "λ, step by step",
        "Your outputs, hour by hour",
    ):
        tools += period_stepper(result, look)
    if tab == "schedule" and index == 0 and look.hour is None:
        text = "Why this schedule?" if len(result.case.demand) == 1 else f"Why? Click any {result.case.periods.noun}"
        peak = {"hour": look.period(result)}
        tools.append(button(text, "look", peak, kind="chip hinting", id="explain", **then("close-why")))
    if title.startswith("Why "):
        tools += [
            *period_stepper(result, look, named=False),
            button("×", "look", {"hour": None}, label="Close", id="close-why", **then("explain")),
        ]
    if title == "If load moves":
        tools.append(button("Export", "export", "participation", id="export-participation"))
    if title == "Loss coefficients":
        tools.append(button("Export", "export", "losses", id="export-formula"))
        tools.append(button("Use as the losses table", "adoptFormula", id="adopt-formula"))
    return html.Div(tools, className="tools") if tools else None


def period_stepper(result: Result, look: Look, named: bool = True) -> list[Any]:
    periods, t = result.case.periods, look.period(result)
    if len(periods) == 1:
        return []
    earlier, later = (
        button(
            sign,
            "look",
            {"hour": (t + step) % len(periods)},
            label=f"{word} {periods.noun}",
            id=f"{word.lower()}-period",
        )
        for sign, step, word in (("‹", -1, "Previous"), ("›", 1, "Next"))
    )
    return [html.Div([earlier, *[html.B(periods.span(t))] * named, later], className="stepper")]
