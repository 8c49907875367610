"""Where the water goes."""

from __future__ import annotations

import numpy as np

from eld.charts.colours import unit_colours
from eld.charts.parts import Chart, Look, axis, over_time, readout, steps, time_axis
from eld.model.result import Result
from eld.model.text import money, number

MOST_CHARTS = 12


def water_charts(result: Result, look: Look) -> list[Chart]:
    """One chart for each hydro unit; of many, those that use the most water."""
    used, colours = result.water.sum(axis=0), unit_colours(result.case)
    shown = sorted(sorted(result.hydro, key=lambda unit: -used[unit])[:MOST_CHARTS])
    return [_budget_chart(result, look, unit, colours[unit]) for unit in shown]


def _budget_chart(result: Result, look: Look, unit: int, colour: str) -> Chart:
    case = result.case
    flow, used = result.water[:, unit] / case.hours / case.flow_to_volume, result.water[:, unit].cumsum()
    budget = float(case.column("water_budget")[unit])
    traces = [
        steps(case, flow, "Flow", colour, stack="flow"),
        steps(case, used, "Used so far", look.ink, yaxis="y2") | {"y": np.append(0, used), "line": {"color": look.ink}},
        readout(case, flow, [("Flow", flow, case.flow_unit)]),
        readout(case, used, [("Used by its end", used, case.volume_unit)], yaxis="y2"),
    ]
    hint = f"Uses {number(used[-1])} {case.volume_unit}; it has no budget."
    if np.isfinite(budget):
        traces.append(steps(case, np.full(len(flow), budget), "Budget", look.muted, dash="dash", yaxis="y2"))
        left = budget - used[-1] if abs(budget - used[-1]) > 1e-6 * budget else 0
        hint = f"Uses {number(used[-1])} of {number(budget)} {case.volume_unit}; {number(left)} left."
        if np.isfinite(value := float(result.dispatch.water_value[0, unit])):
            worth = money(value, case.currency, 2 if value >= 1 or value == 0 else 2 - int(np.floor(np.log10(value))))
            hint += f" One more {case.volume_unit.removesuffix('s')} is worth {worth}."
    layout = over_time(
        case,
        look,
        xaxis=time_axis(case, anchor="y2"),
        yaxis=axis(f"Flow ({case.flow_unit})", domain=[0.54, 1], rangemode="tozero", nticks=5),
        yaxis2=axis(f"Used ({case.volume_unit})", domain=[0, 0.46], rangemode="tozero", nticks=5),
    )
    return Chart(case.names[unit], traces, layout, hint, 320, half=len(result.hydro) > 1)
