"""A case as a textbook would give it straight to a solver: the yardsticks for benchmarks.commitment."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import highspy
import numpy as np
import piqp  # type: ignore[import-untyped]
from scipy import sparse

from eld.model.case import Case

TANGENTS = 8


def bare_ramps(case: Case) -> Callable[[], float]:
    """The matrices are ready; the call is PIQP's set-up and solve alone, at its default tolerances."""
    periods, units, cost = len(case.demand), len(case.units), case.fuel_curve
    quadratic, linear = np.tile(cost.quadratic, periods), np.tile(cost.linear, periods)
    balance = sparse.kron(sparse.eye(periods), np.ones((1, units)))
    steps = sparse.kron(np.diff(np.eye(periods), axis=0), sparse.eye(units), format="csr")
    steps.eliminate_zeros()
    hessian, balance, steps = (sparse.csc_matrix(part) for part in (sparse.diags(2 * quadratic), balance, steps))
    down, up = (np.tile(case.column(name), periods - 1) for name in ("ramp_down", "ramp_up"))
    demand, low, high = np.array(case.demand), case.minimum.ravel(), case.available.ravel()

    def call() -> float:
        solver = piqp.SparseSolver()
        solver.setup(hessian, linear, balance, demand, steps, -down, up, low, high)
        solver.solve()
        return float(solver.result.info.primal_obj + periods * cost.fixed.sum())

    return call


def three_binaries(case: Case) -> Callable[[], float]:
    """For hourly periods, and thermal, renewable and unlimited hydro units. The call is HiGHS's run alone."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", case.setting("gap"))
    units = [_unit(highs, case, index) for index in range(len(case.units))]
    for t, demand in enumerate(case.demand):
        highs.addConstr(highs.qsum(output[t] for output, _ in units) == demand)
        highs.addConstr(highs.qsum(spare[t] for _, spare in units if spare) >= case.reserve[t])

    def call() -> float:
        highs.clearSolver()
        highs.run()
        return highs.getObjectiveValue()

    return call


def _unit(highs: Any, case: Case, index: int) -> tuple[list[Any], list[Any]]:
    """Its output and its spare capacity in each hour."""
    unit, hours = case.units[index], range(len(case.demand))
    low, high = case.minimum[:, index].tolist(), case.available[:, index].tolist()
    p = [highs.addVariable(0, high[t]) for t in hours]
    u = [highs.addIntegral(bool(unit.must_run) or not case.switchable[index], 1) for _ in hours]
    for t in hours:
        highs.addConstrs(p[t] >= low[t] * u[t], p[t] <= high[t] * u[t])
        fuel = highs.addVariable(-np.inf, obj=1)
        highs.addConstrs(fuel >= fixed * u[t] + slope * p[t] for fixed, slope in _lines(case, index))
    if case.switchable[index]:
        _switching(highs, case, index, p, u)
    return p, [high[t] * u[t] - p[t] for t in hours if case.spins[index]]


def _lines(case: Case, index: int) -> list[tuple[float, float]]:
    if points := case.units[index].points:
        slopes = [(y1 - y0) / (x1 - x0) for (x0, y0), (x1, y1) in pairwise(points)]
        return [(y - slope * x, slope) for (x, y), slope in zip(points, slopes, strict=False)]
    curve = case.fuel_curve
    fixed, linear, quadratic = (float(term[index]) for term in (curve.fixed, curve.linear, curve.quadratic))
    touching = np.linspace(case.limits[0, index], case.limits[1, index], TANGENTS).tolist() if quadratic else [0]
    return [(fixed - quadratic * x * x, linear + 2 * quadratic * x) for x in touching]


def _switching(highs: Any, case: Case, index: int, p: list[Any], u: list[Any]) -> None:
    unit, state = case.units[index], float(case.initial_hours[index])
    up, down, hot = int(unit.min_up or 1), int(unit.min_down or 1), unit.start_cost or 0
    v, w = [highs.addBinary(obj=hot) for _ in u], [highs.addBinary() for _ in u]
    for t in range(len(u)):
        highs.addConstr(u[t] - (u[t - 1] if t else int(state > 0)) == v[t] - w[t])
        highs.addConstr(highs.qsum(v[max(t - up + 1, 0) : t + 1]) <= u[t] - int(0 < state < up - t))
        highs.addConstr(highs.qsum(w[max(t - down + 1, 0) : t + 1]) <= 1 - u[t] - int(0 < -state < down - t))
        if unit.cold_start_cost and unit.cold_after is not None and not 0 < -state <= unit.cold_after - t:
            cold = highs.addVariable(obj=unit.cold_start_cost - hot)
            highs.addConstr(cold >= v[t] - highs.qsum(w[max(t - int(unit.cold_after), 0) : t]))
        if t and unit.ramp_up:
            highs.addConstr(p[t] - p[t - 1] <= unit.ramp_up * u[t - 1] + max(unit.ramp_up, unit.limits[0]) * v[t])
        if t and unit.ramp_down:
            highs.addConstr(p[t - 1] - p[t] <= unit.ramp_down * u[t] + max(unit.ramp_down, unit.limits[0]) * w[t])
