"""If load moves: base points and participation factors, as automatic generation control uses them.

The other periods stay as they are, so a ramp narrows a unit's limits, storage keeps its schedule, and water and
emissions keep their values. The factors solve the optimality conditions, differentiated by demand.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from eld.analysis.margins import TOUCHING, Margins
from eld.analysis.table import Column, Table, decimals_for
from eld.model.arrays import Array
from eld.model.costs import smooth_cost
from eld.model.losses import LossFormula
from eld.model.text import number
from eld.model.unit import STORAGE

MOST_UNITS, MOST_LINES = 1000, 400


@dataclass(frozen=True)
class Participation:
    factors: Array  # MW from each unit for one MW of demand
    least: float  # the demand between which they hold
    most: float


def participation(m: Margins) -> Participation | None:
    """None where no unit can follow the load by itself."""
    if not m.has_prices or len(m.output) > MOST_UNITS:
        return None
    down, up = _rooms(m)
    rows, spare = _constraints(m)
    binding = np.append(True, spare[1:] < TOUCHING)
    share, free = rows[0], (up > TOUCHING) & (down > TOUCHING)
    duals, free = _duals(m, rows[binding], free, up, down)
    if duals is None:
        return None
    rising, falling = m.above - duals @ rows[binding], duals @ rows[binding] - m.below
    free |= (up > TOUCHING) & (np.abs(rising) <= m.tolerance)
    hessian, count = _hessian(m, duals[0]), int(free.sum())
    active = rows[binding][:, free]
    system = np.block([[hessian[np.ix_(free, free)], -active.T], [active, np.zeros((len(active),) * 2)]])
    per_demand = m.price / m.worth[0] if m.case.network == "load_flow" and m.worth[0] else 1.0
    sides = per_demand * np.eye(1, len(system), count)[0]
    solution = np.linalg.lstsq(system, sides, 1e-15)[0]
    factors = np.zeros(len(share))
    factors[free] = solution[:count]
    if np.abs(rows[binding] @ factors - sides[count:]).max() > 1e-6:
        return None

    # Each slack below shrinks at its rate as demand rises, and the factors change when the first is gone.
    drift = hessian @ factors - solution[count:] @ rows[binding]
    can_rise, can_fall = ~free & (up > TOUCHING), ~free & (down > TOUCHING)
    slacks, rates = (
        np.concatenate(parts)
        for parts in zip(
            (up[free], factors[free]),
            (down[free], -factors[free]),
            (rising[can_rise], -drift[can_rise]),
            (falling[can_fall], drift[can_fall]),
            (spare[~binding], rows[~binding] @ factors),
            (-duals[1:], solution[count + 1 :]),
            strict=True,
        )
    )
    reach = [np.min(slacks.clip(0)[way] / np.abs(rates[way]), initial=np.inf) for way in (rates < -1e-9, rates > 1e-9)]
    demand = m.case.demand[m.t]
    return Participation(factors, max(demand - reach[0], 0), demand + reach[1])


def _rooms(m: Margins) -> tuple[Array, Array]:
    """How far each unit can fall and rise. Corners count as limits once passed; rough units and storage stay put."""
    case, ramps, corners = m.case, m.ramp_rooms, m.case.corners
    down, up = (
        np.minimum(m.output - m.low, ramps[[1, 2]].min(axis=0)),
        np.minimum(m.high - m.output, ramps[[0, 3]].min(axis=0)),
    )
    for unit, distance in zip(corners.unit, corners.at - m.output[corners.unit], strict=True):
        if abs(distance) > TOUCHING:
            room = up if distance > 0 else down
            room[unit] = min(room[unit], abs(distance))
    for unit, record in enumerate(case.units):
        for start, end in record.zones:
            room, edge = (up, start) if m.output[unit] < (start + end) / 2 else (down, end)
            room[unit] = min(room[unit], abs(edge - m.output[unit]))
    if m.case.reserve[m.t]:  # where reserve_max stops or starts to cap what it offers
        beyond = (m.high - m.output) - np.where(np.isfinite(m.high), case.column("reserve_max"), 0)
        up, down = (
            np.where(beyond > TOUCHING, np.minimum(up, beyond), up),
            np.where(beyond < TOUCHING, np.minimum(down, np.abs(beyond)), down),
        )
    movable = m.running & (case.kinds != STORAGE) & (case.column("valve_amplitude") == 0)
    return np.where(movable, down, 0), np.where(movable, up, 0)


def _constraints(m: Margins) -> tuple[Array, Array]:
    """The balance, then every limit on a sum of outputs: its coefficients, and the MW left under it."""
    rows, spare, flows = [np.nan_to_num(1 / m.factor)], [0.0], m.result.flows
    if needed := m.case.reserve[m.t]:
        rows.append(1.0 * m.uses_up_reserve)
        spare.append(float(m.reserve.sum() - needed))
    if flows and m.case.network == "dc":
        rating, carried = flows.wiring.rating, flows.carried[m.t]
        lines = np.argsort(rating - carried)[: min(MOST_LINES, int(np.isfinite(rating).sum()))]
        factors = m.shift_factors(lines)
        rows += [*factors, *-factors]
        spare += [*(rating - carried)[lines], *(rating + carried)[lines]]
    return np.array(rows), np.array(spare)


def _duals(m: Margins, rows: Array, free: Array, up: Array, down: Array) -> tuple[Array | None, Array]:
    """λ and the limits' prices for this period alone, and the units that they leave free to move."""
    smooth = free & (np.abs(m.above - m.below) <= m.tolerance + 1e-3)
    if not smooth.any():
        delivered = np.where(up > TOUCHING, m.above * m.factor, np.inf)
        if np.isinf(delivered).all():  # nothing can rise, so the factors are those of a fall
            delivered = np.where(down > TOUCHING, -m.below * m.factor, np.inf)
        smooth = np.isfinite(delivered) & (delivered <= delivered.min() + m.tolerance)
    duals = np.linalg.lstsq(rows[:, smooth].T, m.own[smooth])[0] if smooth.any() else None
    return duals, smooth


def _hessian(m: Margins, price: float) -> Array:
    case, kron = m.case, m.dispatch.network.kron
    curves = smooth_cost(case) + case.water_curve * m.water_value + case.emission_curve * (m.result.cap_price or 0)
    hessian = np.diag(2 * curves.quadratic + 1e-10 * max(abs(price), 1))
    formula = case.loss_formula if kron is None else LossFormula.bordered(kron)
    if case.network == "load_flow":
        from eld.network.curvature import curvature_at

        return np.asarray(hessian + 2 * price * curvature_at(case, m.dispatch, m.t))
    return np.asarray(hessian + 2 * price * formula.b if formula else hessian)


def participation_table(m: Margins) -> Table | None:
    if not (found := participation(m)):
        return None
    case, units = m.case, np.flatnonzero(m.running)
    units = units[np.argsort(-np.abs(found.factors[units]).round(9), kind="stable")]
    columns = [
        Column("Unit", [case.names[unit] for unit in units], total="Total"),
        Column("Base point (MW)", m.output[units], decimals_for(m.output, 4, 1), float(m.output.sum())),
        Column("Participation factor", found.factors[units], 4, float(found.factors.sum())),
    ]
    upper = f"to {number(found.most, 5)} MW" if np.isfinite(found.most) else "MW upwards"
    curved = case.network in ("b", "load_flow")
    hint = (
        f"Each unit's share of a change in load at {case.periods.span(m.t)}, with the other {case.periods.noun}s held. "
    )
    hint += f"They hold {'closely ' * curved}for demand from {number(found.least, 5)} {upper}."
    return Table("If load moves", columns, hint + " Their sum covers the change in losses too." * curved)


def participation_export(m: Margins) -> Table | None:
    """With the range in every row, for a program to read."""
    if not (table := participation_table(m)) or not (found := participation(m)):
        return None
    ends = (("From demand (MW)", found.least), ("To demand (MW)", found.most))
    return Table(table.title, [*table.columns, *(Column(name, [end] * int(m.running.sum()), 3) for name, end in ends)])
