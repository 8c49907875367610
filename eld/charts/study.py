"""What many solves show."""

from __future__ import annotations

from datetime import date, timedelta

import numpy as np

from eld.analysis.study import Study, Sweep, totals
from eld.charts.colours import ACCENT, ALARM
from eld.charts.parts import Block, Chart, Look, Text, axis, safe
from eld.model.days import date_of
from eld.model.faults import CaseError
from eld.model.result import Result
from eld.model.text import capped, money, number


def sweep_blocks(sweep: Sweep, result: Result, look: Look) -> list[Block]:
    currency, traces = result.case.currency, []
    for name, is_met, colour, mode in (
        ("Total cost", True, ACCENT, "lines+markers"),
        ("Cannot be met", False, ALARM, "markers"),
    ):
        points = [
            (value, run.total_cost, safe(f"{number(value)} {sweep.unit}: {money(run.total_cost, currency)}"))
            for value, run in zip(sweep.values, sweep.runs, strict=False)
            if run.total_cost is not None and is_met == (run.status != "infeasible")
        ]
        if points:
            x, y, text = map(list, zip(*points, strict=True))
            marker = {"color": colour, "size": 8, "symbol": "circle" if is_met else "x"}
            meta = (name, colour, "solid" if is_met else "area")
            traces.append(
                {
                    "x": x,
                    "y": y,
                    "text": text,
                    "hoverinfo": "text",
                    "name": name,
                    "mode": mode,
                    "marker": marker,
                    "meta": meta,
                }
            )
    now = {"type": "line", "yref": "paper", "x0": sweep.present, "x1": sweep.present, "y0": 0, "y1": 1}
    layout = {
        "xaxis": axis(f"{sweep.label} ({sweep.unit})", nticks=5, tickangle=0),
        "yaxis": axis(f"Total cost ({currency})"),
        "shapes": [now | {"line": {"color": look.muted, "dash": "dot", "width": 1}}],
        "hovermode": "closest",
    }
    hint = "The dotted line is the present value."
    hint += " Where the day cannot be met, the cost is that of the nearest schedule." * any(
        r.status == "infeasible" for r in sweep.runs
    )
    hint += "".join(
        f" At {number(v)}: {r.problems[0]}"
        for v, r in zip(sweep.values, sweep.runs, strict=False)
        if r.status == "failed"
    )
    return [Chart("Cost over the sweep", traces, layout, hint, 300)]


def study_blocks(found: Study, result: Result, look: Look) -> list[Block]:
    if len(found.labels) != len(found.runs) or not found.runs:
        raise CaseError("The study's data is damaged. Run it again.")
    currency, troubles = result.case.currency, [f"{found.labels[index]}: {why}" for index, why in found.troubles()]
    curves = (
        ("Load duration", found.load_duration, "Demand (MW)"),
        ("Price duration", found.price_duration, f"Price ({currency}/MWh)"),
    )
    return [
        Text("Totals", [*totals(found, currency), *found.notes]),
        _calendar(found, currency),
        *(_duration_chart(*curve) for curve in curves if curve[1]),
        *[Text("Days that cannot be met, or were not solved", capped(troubles, 60))] * bool(troubles),
    ]


def _calendar(found: Study, currency: str) -> Chart:
    """Weeks across and weekdays down, a band for each year. Each day is a square that takes a click."""
    dates = [day for label in found.labels if (day := date_of(label))]
    if len(dates) == len(found.labels):
        first = min(dates)
        years = np.array([day.year - first.year for day in dates]) * (max(dates) - first > timedelta(370))
        origins = [date(first.year + int(year), 1, 1) if years.any() else first for year in years]
        weeks = np.array(
            [((day - origin).days + origin.weekday()) // 7 for day, origin in zip(dates, origins, strict=True)]
        )
        rows = 8 * years + [day.weekday() for day in dates]
        marks = {int(week): f"{day:%b}" for day, week in zip(dates, weeks, strict=True) if day.day == 1} or {
            0: f"{first:%b}"
        }
        names = (
            {8 * int(y) + 3: str(first.year + y) for y in set(years)}
            if years.any()
            else {0: "Mon", 2: "Wed", 4: "Fri", 6: "Sun"}
        )
    else:
        weeks, rows = np.divmod(np.arange(len(found.labels)), 7)
        marks, names = {week: f"Day {7 * week + 1}" for week in range(0, weeks.max() + 1, max(weeks.max() // 5, 1))}, {}
    costs = np.full((rows.max() + 1, weeks.max() + 1), np.nan)
    costs[rows, weeks] = np.array([run.total_cost for run in found.runs], float)
    colours = {
        "colorscale": "Viridis",
        "colorbar": {
            "title": {"text": safe(f"Cost ({currency})"), "side": "right"},
            "thickness": 10,
            "outlinewidth": 0,
            "exponentformat": "none",
            "separatethousands": True,
        },
    }
    squares = {"type": "heatmap", "z": costs, "xgap": 2, "ygap": 2, "hoverinfo": "skip"} | colours
    crossed = [float(bool(run.problems)) for run in found.runs]
    points = {
        "x": weeks,
        "y": rows,
        "text": [
            safe(f"{label}: {'not solved' if run.total_cost is None else money(run.total_cost, currency)}")
            + ", cannot be met" * (run.status == "infeasible")
            for label, run in zip(found.labels, found.runs, strict=True)
        ],
        "customdata": [{"action": "openDay", "arguments": [index]} for index in range(len(weeks))],
        "hoverinfo": "text",
        "mode": "markers",
        "marker": {
            "symbol": "x",
            "size": 9,
            "color": ALARM,
            "line": {"color": "#ffffff", "width": 1},
            "opacity": crossed,
        },
    }
    bare = {"showgrid": False, "zeroline": False}
    layout = {
        "xaxis": {
            "tickvals": list(marks),
            "ticktext": list(marks.values()),
            "range": [-0.5, max(weeks.max(), 11) + 0.5],
        }
        | bare,
        "yaxis": {"tickvals": list(names), "ticktext": list(names.values()), "range": [max(rows.max(), 6) + 0.5, -0.5]}
        | bare,
        "hovermode": "closest",
    }
    choices = "Open", "openDay", [(str(index), label) for index, label in enumerate(found.labels)]
    hint = "Click a day to open it." + " A cross marks one that cannot be met or was not solved." * bool(
        found.troubles()
    )
    return Chart(
        "Cost of each day", [squares, points], layout, hint, 70 + 21 * max(int(rows.max()) + 1, 7), choices=choices
    )


def _duration_chart(title: str, values: list[float], measure: str) -> Chart:
    line = {"mode": "lines", "line": {"color": ACCENT}, "hoverinfo": "x+y", "name": title}
    trace = {"x": np.linspace(0, 100, len(values)), "y": np.round(values, 4)} | line
    layout = {"xaxis": axis("Share of the time at or above (%)"), "yaxis": axis(measure), "hovermode": "x"}
    return Chart(title, [trace], layout, height=260, half=True)
