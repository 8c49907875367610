"""Why this hour: who sets the price, and why each unit is where it is."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from eld.analysis.margins import TOUCHING, Margins
from eld.analysis.reasons import per_mwh, reason
from eld.analysis.table import Column, Table, decimals_for
from eld.model.text import listed, money, number
from eld.model.unit import RENEWABLE, STORAGE


def price_sentences(m: Margins) -> list[str]:
    result, t = m.result, m.t
    for gap, words in ((result.unserved[t], "of demand is not served"), (result.surplus[t], "cannot be used")):
        if gap:
            return [f"{number(gap)} MW {words}, so no unit sets a price."]
    if not m.has_prices:
        cause = "The day cannot be met" if m.dispatch.problems else "This method does not weigh costs at the margin"
        return [
            "No unit can give more or less, so there is no price."
            if np.isnan(m.price)
            else f"{cause}, so its prices are not explained."
        ]
    return [_setter(m), *_surroundings(m)]


def _setter(m: Margins) -> str:
    names, price, rooms = np.array(m.case.names), per_mwh(m, m.price), m.ramp_rooms
    smooth = np.abs(m.above - m.below) <= m.tolerance + 1e-3
    inside = m.running & ~m.at_low & ~m.at_high
    matching = m.running & (m.excess == 0) & ~m.at_high & (np.minimum(rooms[0], rooms[3]) > TOUCHING)
    if (setters := matching & inside & smooth).any():
        verb = "sets" if setters.sum() == 1 else "set"
        return f"{listed(names[setters], 4)} {verb} the price of {price}{_basis(m, setters)}."
    if matching.any():
        return f"The next MWh would come from {listed(names[matching], 4, 'or')}, which sets the price of {price}."
    ramped = (
        inside
        & smooth
        & (rooms.min(axis=0) < TOUCHING)
        & (m.excess != 0)
        & ~(m.uses_up_reserve & bool(m.reserve_price))
    )
    for unit in np.flatnonzero(ramped).tolist():
        if sentence := _by_ramp(m, unit):
            return sentence
    if (m.at_high | ~m.running).all():
        last = m.running & (m.excess == 0)
        whose = f", from {listed(names[last], 4)}" if last.any() else ""
        return f"Every running unit is at its maximum, so the price of {price} is that of the last MWh{whose}."
    if (
        m.reserve_price
        and (
            sparing := m.uses_up_reserve & ~m.at_high & (np.abs(m.excess + m.reserve_price * m.factor) <= m.tolerance)
        ).any()
    ):
        who = listed(names[sparing], 4, "or")
        return f"The price of {price} is the cost of more from {who}, plus that of the reserve it would give up."
    return f"The price is {price}. No unit is free to move alone: more here means changes to other units or periods."


def _basis(m: Margins, setters: np.ndarray) -> str:
    kinds = set(m.case.kinds[setters])
    if kinds == {RENEWABLE}:
        return ", since wind or sun is being curtailed"
    valued = (m.water_value * m.case.water_curve.slope(m.output) > m.tolerance) | (m.case.kinds == STORAGE)
    if valued[setters].all():
        return ", at the value of " + listed(["water"] * (kinds != {STORAGE}) + ["stored energy"] * (STORAGE in kinds))
    return ""


def _by_ramp(m: Margins, unit: int) -> str:
    """Off its limits, a unit's cost differs from the price by just what its ramps gain or lose in other periods."""
    tight, name, gain = m.ramp_rooms[:, unit] < TOUCHING, m.case.names[unit], m.excess[unit]
    earlier, later = (tight[1], tight[2]) if gain > 0 else (tight[0], tight[3])
    others = [t for t, binds in ((m.t - 1, earlier), (m.t + 1, later)) if binds and t >= 0]
    if not others:
        return ""
    when, amount = m.case.periods.names(others), money(abs(gain), m.case.currency, 2)
    effect = (
        f"lets it give more in {when}, which saves" if gain > 0 else f"makes it give more in {when} too, which adds"
    )
    cost = money(m.own[unit] * m.factor[unit], m.case.currency, 2)
    place = " at its bus" if abs(m.worth[unit] - m.price) > m.tolerance and m.case.network == "dc" else ""
    return (
        f"The price{place} is {per_mwh(m, m.worth[unit] if place else m.price)} because of {name}'s ramp: "
        f"one more MWh from {name} costs {cost} now, and {effect} {amount}."
    )


def _surroundings(m: Margins) -> Iterator[str]:
    case, prices = m.case, m.dispatch.network.bus_price
    if m.full_lines.size and case.wiring and prices is not None:
        lines = listed(case.wiring.line_names[line] for line in m.full_lines)
        span = f"{money(prices[m.t].min(), case.currency, 2)} to {per_mwh(m, prices[m.t].max())}"
        full = f"Lines {lines} are" if len(m.full_lines) > 1 else f"Line {lines} is"
        yield f"{full} full, so prices run from {span} by bus; this one is their average over the loads."
    if case.network == "load_flow":
        yield f"At the slack bus, to which penalty factors refer, the price is {per_mwh(m, m.worth[0])}."
    if m.reserve_price:
        yield f"Reserve is scarce: one MW less would save {money(m.reserve_price, case.currency, 2)} an hour."
    if (m.result.cap_price or 0) > 1e-6:
        yield f"Costs include {money(m.result.cap_price or 0, case.currency, 2)} a tonne for the emission cap."


def grouped_reasons(m: Margins) -> list[str]:
    """The few units that are held by something get their sentence; the rest are listed by kind."""
    groups = defaultdict(list)
    for unit in range(len(m.output)):
        found = reason(m, unit)
        groups[found.kind].append((m.case.names[unit], found.text))
    plain = ("At the margin", "At maximum", "At minimum", "Fixed", "Off", "Out of service", "Nothing available")
    sentences = []
    for kind, units in sorted(groups.items(), key=lambda group: group[0] in plain):
        if kind in plain or len(units) > 3:
            sentences.append(f"{kind}: {listed((name for name, _ in units), 5)}.")
        else:
            sentences += [f"{name}: {text}" for name, text in units]
    return sentences


def unit_table(m: Margins) -> Table:
    case, money_unit = m.case, f"({m.case.currency}/MWh)"
    own = np.where(m.running, m.own, np.nan)
    order = np.argsort(np.nan_to_num(own * m.factor, nan=np.inf), kind="stable")
    decimals = decimals_for(m.dispatch.price, 4, 2)
    columns = [
        Column("Unit", [case.names[unit] for unit in order]),
        Column("Output (MW)", m.output[order], decimals_for(m.output, 4, 1)),
        Column(f"Incremental cost {money_unit}", own[order], decimals),
    ]
    if (np.abs(m.factor - 1) > 1e-9).any():
        columns.append(Column("Penalty factor", m.factor[order], 4))
        columns.append(Column(f"Their product {money_unit}", (own * m.factor)[order], decimals))
    columns.append(Column(f"Price λ {money_unit}", m.worth[order], decimals))
    columns.append(Column("Why", [reason(m, int(unit)).text for unit in order]))
    valued = m.water_value.any() or case.storage.size
    hint = "Incremental cost includes the value of water and stored energy." if valued else ""
    return Table(f"Each unit at {case.periods.span(m.t)}", columns, hint)
