"""The limits that cost most. Prices pick the candidates; each MW figure is then found by solving again."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from eld import solvers
from eld.analysis.margins import Margins
from eld.model.case import Case
from eld.model.faults import CaseError, NoScheduleError
from eld.model.result import Result
from eld.model.text import number
from eld.solvers.watch import Watch

TRIED, SHOWN = 10, 6


@dataclass(frozen=True)
class Relief:
    limit: str
    size: float
    unit: str
    step: str  # "one more MW"
    saving: float  # over the horizon, for that step

    @property
    def weight(self) -> float:
        """What one per cent of the limit is worth, at that rate: the common measure of MW, m³ and tonnes."""
        return self.saving * self.size / 100


def what_would_help(result: Result, watch: Watch) -> list[Relief]:
    reliefs = list(_priced(result))
    candidates = sorted((c for c in _candidates(result) if c[0].saving > 1e-6), key=lambda c: -c[0].weight)[:TRIED]
    base = solvers.with_same_choices(result.case, result).total_cost
    for done, (estimate, loosen) in enumerate(candidates):
        watch.report({"text": "Loosening each limit in turn", "share": done / len(candidates)})
        if watch.stopped:
            break
        with suppress(CaseError, NoScheduleError):
            loosened = solvers.with_same_choices(_loosened(result.case, *loosen), result)
            if loosened.status != "infeasible":
                reliefs.append(replace(estimate, saving=base - loosened.total_cost))
    worthwhile = [relief for relief in reliefs if relief.weight > 1e-8 * abs(base) + 1e-6]
    return sorted(worthwhile, key=lambda relief: -relief.weight)[:SHOWN]


def _priced(result: Result) -> Iterator[Relief]:
    """One m³ or tonne is too little to solve again for; the solve's own one-sided prices are exact."""
    case, one = result.case, f"one more {result.case.volume_unit.removesuffix('s')}"
    for unit in result.hydro:
        value, budget = float(result.dispatch.water_value[0, unit]), case.column("water_budget")[unit]
        if np.isfinite(budget):
            yield Relief(f"{case.names[unit]}'s water budget", budget, case.volume_unit, one, value)
        elif unit in case.reservoirs:
            used = float(result.water[:, unit].sum())
            yield Relief(
                f"The water that {case.names[unit]} can use", used, case.volume_unit, f"{one} at the start", value
            )
    if result.cap_price:
        yield Relief("The emission cap", case.setting("emission_cap"), "t", "one more tonne", result.cap_price)


Loosening = tuple[str, int, str, float]
"""A table, a row, a column and its new value."""


def _candidates(result: Result) -> Iterator[tuple[Relief, Loosening]]:
    case, hours = result.case, result.case.hours
    margins = [Margins(result, t) for t in range(len(hours))]
    gain = np.nan_to_num(
        [hours[m.t] * (m.reserve_price * m.uses_up_reserve * ~m.at_high - m.excess) * m.running for m in margins]
    )
    ramps, stored = (margins[0].shadow(family, gain.shape) for family in ("ramps", "energy"))
    at_low, at_high = (np.array([getattr(m, name) for m in margins]) for name in ("at_low", "at_high"))
    reserving = np.array([m.uses_up_reserve * m.reserve_price * hours[m.t] for m in margins])
    offers = np.array([(m.running & ~m.uses_up_reserve) * m.reserve_price * hours[m.t] for m in margins])
    limits = {
        "p_max": (
            "maximum",
            "MW",
            case.limits[1],
            1,
            (gain.clip(0) * at_high + reserving) * (case.available >= case.limits[1]),
        ),
        "p_min": (
            "minimum",
            "MW",
            case.limits[0],
            -1,
            -gain.clip(None, 0) * at_low * (case.limits[0] >= 1) * ~case.is_rough,
        ),
        "ramp_up": ("ramp up", "MW/h", case.column("ramp_up"), 1, hours[:, None] * ramps.clip(0)),
        "ramp_down": ("ramp down", "MW/h", case.column("ramp_down"), 1, -hours[:, None] * ramps.clip(None, 0)),
        "reserve_max": ("most reserve", "MW", case.column("reserve_max"), 1, offers),
        "energy_max": ("energy capacity", "MWh", case.column("energy_max"), 1, np.diff(stored, axis=0).clip(0)),
    }
    for column, (label, unit, sizes, step, savings) in limits.items():
        for row in np.flatnonzero(np.isfinite(sizes) & savings.any(axis=0)).tolist():
            words = f"one more {unit}" if step > 0 else f"one {unit} less"
            relief = Relief(
                f"{case.names[row]}'s {label}", float(sizes[row]), unit, words, float(savings[:, row].sum())
            )
            yield relief, ("units", row, column, relief.size + step)
    if saving := sum(m.reserve_price * hours[m.t] for m in margins):
        text = case.settings.reserve or ""
        unit, size = "% of demand" if "%" in text else "MW", float(text.rstrip("%"))
        less, scale = min(size, 1), np.mean(case.demand) / 100 if "%" in text else 1
        words = f"{number(less)} {'point' if '%' in text else 'MW'} less"
        yield (
            Relief("The spinning reserve", size, unit, words, float(saving * scale)),
            ("settings", 0, "reserve", size - less),
        )
    if (value := result.dispatch.network.line_value) is not None and case.wiring:
        for line in np.flatnonzero(value.any(axis=0)).tolist():
            name, rating = case.wiring.line_names[line], float(case.wiring.rating[line])
            relief = Relief(f"Line {name}'s rating", rating, "MW", "one more MW", float(hours @ value[:, line]))
            yield relief, ("branches", line, "rating", rating + 1)


def _loosened(case: Case, table: str, row: int, column: str, value: float) -> Case:
    if table == "settings":
        return case.with_settings(reserve=f"{value:f}{'%' * ('%' in (case.settings.reserve or ''))}")
    records = list(getattr(case, table))
    changes: dict[str, Any] = {column: value}
    if column == "energy_max":  # or the defaults would move with it
        changes["energy_initial"] = case.column_or("energy_initial", case.column("energy_max") / 2)[row]
    records[row] = records[row].changed(**changes)
    return replace(case, **{table: tuple(records)})  # type: ignore[arg-type]
