"""Why each unit is where it is. The first reason that holds is given, and each states only what it has checked."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from eld.analysis.margins import TOUCHING, Margins
from eld.model import spells
from eld.model.costs import hourly_costs
from eld.model.storage import stored_energy
from eld.model.text import money, number
from eld.model.unit import RENEWABLE, STORAGE


@dataclass(frozen=True)
class Reason:
    kind: str  # a few words, which group the units
    text: str


def per_mwh(m: Margins, value: float) -> str:
    return f"{money(value, m.case.currency, 2)}/MWh"


def _off(m: Margins, unit: int) -> Reason | None:
    case, t = m.case, m.t
    if not case.in_service[t, unit]:
        if case.kinds[unit] == RENEWABLE or not case.limits[1, unit]:
            return Reason("Nothing available", "It has nothing to give.")
        return Reason("Out of service", "Out of service.")
    if m.running[unit]:
        return None
    just_stopped = spells.switches(case, m.dispatch.running)[t, unit] < 0
    off_for, least = spells.spell_hours(case, m.dispatch.running)[t, unit], case.column("min_down")[unit]
    if not just_stopped and off_for < least - spells.ROUNDING_HOURS:
        return Reason("Off", f"Off for {number(off_for)} h of its minimum down time of {number(least)} h.")
    full = np.where(np.isfinite(m.high), m.high, max(case.demand)) + 1e-9
    average = sum(hourly_costs(case, full, np.ones(len(full), bool)).values())[unit] / full[unit]  # type: ignore[index]
    start = case.column("start_cost")[unit] * (not just_stopped)
    starting = f", and at least {money(start, case.currency)} to start" if start else ""
    return Reason("Off", f"Off. At full load it would cost {per_mwh(m, average)}{starting}.")


def _fixed(m: Margins, unit: int) -> Reason | None:
    return (
        Reason("Fixed", "Its minimum and maximum leave it no choice.") if m.at_low[unit] and m.at_high[unit] else None
    )


def _storing(m: Margins, unit: int) -> Reason | None:
    case, output = m.case, m.output[unit]
    if case.kinds[unit] != STORAGE:
        return None
    held, most = stored_energy(case, m.dispatch.output)[m.t, unit], case.column("energy_max")[unit]
    level = "full" if held > most - 0.01 else "empty" if held < 0.01 else f"with {number(held)} MWh"
    worth = f" Its stored energy is worth {per_mwh(m, m.energy_value[unit])}." * m.has_prices
    kind = "Charging" if output < -TOUCHING else "Discharging" if output > TOUCHING else "Storage at rest"
    rate = " as fast as it can" if m.at_low[unit] or m.at_high[unit] else ""
    return Reason(kind, f"{kind.replace('Storage at', 'At')}{rate}; it ends the {case.periods.noun} {level}.{worth}")


def _at_maximum(m: Margins, unit: int) -> Reason | None:
    if not m.at_high[unit] or (m.has_prices and m.excess[unit] > 0 and _ramping(m, unit)):
        return None
    if m.case.kinds[unit] == RENEWABLE:
        return Reason("At maximum", "It gives all that is available.")
    limit = "its derated maximum" if m.high[unit] < m.case.limits[1, unit] else "its maximum"
    cheaper = "; it costs less than the price" if m.has_prices and m.excess[unit] < 0 else ""
    return Reason("At maximum", f"At {limit}{cheaper}.{_line(m, unit, -1)}")


def _at_minimum(m: Margins, unit: int) -> Reason | None:
    if not m.at_low[unit] or (m.has_prices and m.excess[unit] < 0):
        return None
    where = "At its minimum" if m.low[unit] else "Gives nothing"
    if m.case.kinds[unit] == RENEWABLE:
        return Reason("Curtailed", f"All that it can spare is curtailed.{_line(m, unit, 1)}")
    if not m.has_prices or not m.excess[unit]:
        return Reason("At minimum", f"{where}." + " Its next MWh would cost just the price." * m.has_prices)
    water = m.water_value[unit] * m.case.water_curve.slope(m.output)[unit] * m.factor[unit]
    if water > m.excess[unit] - m.tolerance and (saving := _saving_water(m, unit)):
        return Reason("Saving water", f"{where}. {saving}")
    if m.own[unit] * m.factor[unit] < m.price - m.tolerance and (line := _line(m, unit, 1)):
        return Reason("Behind a full line", f"{where}, though it costs less than the system price.{line}")
    return Reason("At minimum", f"{where}; more would cost more than the price.")


def _saving_water(m: Margins, unit: int) -> str:
    """Names the dearest period, of those in which it gives more; a later one if there is any."""
    price, more = m.dispatch.price, m.dispatch.output[:, unit] > m.output[unit] + TOUCHING
    better = more & (price > m.price + m.tolerance)
    later = better & (np.arange(len(price)) > m.t)
    if not better.any() or m.water_value[unit] * m.case.water_curve.slope(m.output)[unit] <= m.tolerance:
        return ""
    best = int(np.where(later if later.any() else better, price, -np.inf).argmax())
    when, then = m.case.periods.clock(best), per_mwh(m, price[best])
    return (
        f"It is saving water for {when}, when the price is {then}."
        if later.any()
        else f"Its water went to {when}, when the price was {then}."
    )


def _line(m: Margins, unit: int, side: int) -> str:
    """The full line that most lowers (`side` 1) or raises (−1) the price at the unit's bus."""
    value, wiring = m.dispatch.network.line_value, m.case.wiring
    if value is None or not wiring or not m.has_prices or side * (m.price - m.worth[unit]) <= m.tolerance:
        return ""
    if not m.full_lines.size:
        return ""
    line = m.full_lines[(side * value[m.t, m.full_lines] * m.full_factors[:, unit]).argmax()]
    effect = "lowers" if side > 0 else "raises"
    return (
        f" Line {wiring.line_names[line]} is full, which {effect} the price at its bus to {per_mwh(m, m.worth[unit])}."
    )


def _marginal(m: Margins, unit: int) -> Reason | None:
    if not m.has_prices or m.excess[unit] or abs(m.above[unit] - m.below[unit]) > m.tolerance + 1e-3:
        return None
    if m.case.kinds[unit] == RENEWABLE:
        unused = f"{number(m.high[unit] - m.output[unit])} MW" if np.isfinite(m.high[unit]) else "The rest"
        return Reason("Curtailed", f"{unused} curtailed: more would be worth no more than it costs.{_line(m, unit, 1)}")
    if m.water_value[unit] * m.case.water_curve.slope(m.output)[unit] > m.tolerance:
        return Reason(
            "At the margin", f"The water for one more MWh is worth just the price. {_saving_water(m, unit)}".strip()
        )
    kind = "Behind a full line" if (line := _line(m, unit, 1)) else "At the margin"
    return Reason(kind, f"Its next MWh costs just the price.{line or _line(m, unit, -1)}")


def _ramping(m: Margins, unit: int) -> Reason | None:
    """A ramp holds a unit below where its cost would put it, or above."""
    periods, t, tight = m.case.periods, m.t, m.ramp_rooms[:, unit] < TOUCHING
    too_low, too_high = (m.excess[unit] < 0, m.excess[unit] > 0) if m.has_prices else (True, True)
    if tight[0] and too_low:
        text = "It is rising as fast as its ramp allows."
    elif tight[1] and too_high:
        text = "It is falling as fast as its ramp allows."
    elif (tight[2] and too_high) or (tight[3] and too_low):
        then = f"{number(m.dispatch.output[t + 1, unit])} MW at {periods.clock(t + 1)}"
        text = (
            f"Kept high, so that it can ramp up to {then}."
            if tight[2] and too_high
            else f"Kept low, so that it can ramp down to {then}."
        )
    else:
        return None
    return Reason("Held by a ramp", text)


def _holding_reserve(m: Margins, unit: int) -> Reason | None:
    if m.has_prices and m.reserve_price and m.uses_up_reserve[unit] and m.excess[unit] < 0:
        return Reason(
            "Holding reserve", f"Cheaper than the price, but it holds {number(m.reserve[unit])} MW as spinning reserve."
        )
    return None


def _at_a_break(m: Margins, unit: int) -> Reason | None:
    record, output = m.case.units[unit], m.output[unit]
    for start, end in record.zones:
        if min(abs(output - start), abs(output - end)) < TOUCHING:
            return Reason("At a zone", f"At the edge of its prohibited zone, {number(start)}–{number(end)} MW.")
    if m.above[unit] - m.below[unit] > m.tolerance + 1e-3:
        place = "a valve point" if record.valve_amplitude else "a corner of its cost curve"
        jump = f"from {money(m.below[unit], m.case.currency, 2)} to {per_mwh(m, m.above[unit])}"
        return Reason("At a cost step", f"At {place}, where its incremental cost jumps {jump}.")
    return None


def _otherwise(m: Margins, unit: int) -> Reason:
    if m.at_low[unit] or m.at_high[unit]:
        return Reason(*(("At minimum", "At its minimum.") if m.at_low[unit] else ("At maximum", "At its maximum.")))
    return Reason("Between its limits", "Between its limits.")


TESTS: tuple[Callable[[Margins, int], Reason | None], ...]
TESTS = (
    _off,
    _fixed,
    _storing,
    _at_maximum,
    _at_minimum,
    _marginal,
    _ramping,
    _holding_reserve,
    _at_a_break,
    _otherwise,
)


def reason(m: Margins, unit: int) -> Reason:
    return next(found for test in TESTS if (found := test(m, unit)))
