"""What many solves show."""

from __future__ import annotations

from eld.analysis.study import Sweep
from eld.charts.colours import ACCENT, ALARM
from eld.charts.parts import Block, Chart, Look, axis, safe
from eld.model.result import Result
from eld.model.text import money, number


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
