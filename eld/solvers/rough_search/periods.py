"""Each period as a knapsack: on its own for a bound, or between its neighbours to improve a schedule."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from eld.model.arrays import Array
from eld.model.spells import before_each, ramp_limits
from eld.solvers.equal_increments import share_load
from eld.solvers.problem import Problem
from eld.solvers.rough_search.anchors import Curve
from eld.solvers.rough_search.knapsack import Knapsack
from eld.solvers.watch import Watch

ROOMS = (24, 400, 4000, 30_000)  # partial choices kept, pass by pass
THOROUGH = 4000  # from this room on, a period is left once it is within the gap


class PeriodSolver:
    def __init__(self, problem: Problem, gap: float) -> None:
        self.problem, self.case, self.gap = problem, problem.case, gap
        curves, cost = [Curve(self.case, unit) for unit in range(len(self.case.units))], problem.cost
        self.anchors = lru_cache(4096)(lambda unit, *limits: curves[unit].anchors(*limits))
        self.smooth = share_load(cost.linear, 2 * cost.quadratic, problem.low, problem.finite_high, problem.demand)[0]
        hourly = np.abs(cost.at(self.smooth, problem.running).sum(axis=1))
        self.allowed = max(gap * float(np.average(hourly, weights=problem.hours)), 1e-6) / len(curves)
        self.is_timeless = (self.case.kinds != "storage") & np.isinf(self.case.column("water_budget"))
        self.is_timeless[self.case.reservoirs] = False

    @property
    def can_bound(self) -> bool:
        """Whether the day, less its ramps, reserve, cap and lines, is a knapsack in each period."""
        losses = self.problem.losses
        is_linear = not losses or (not losses.b.any() and losses.b0.max() < 1)
        return bool(is_linear and self.is_timeless.all() and not self.case.switchable.any())

    def alone(self, watch: Watch) -> tuple[Array, float]:
        """Each period's best outputs, and a bound on the day's cost that is infinite if some demand cannot be met."""
        problem, output = self.problem, self.smooth.copy()
        knapsacks: dict[int, Knapsack] = {}
        settled = ~problem.running.any(axis=1)
        bounds = np.where(settled, 0, -math.inf)
        for room in ROOMS:
            for t in np.flatnonzero(~settled).tolist():
                if watch.stopped:
                    break
                watch.report({"text": f"Searching {self.case.periods.names([t])}", "share": float(settled.mean())})
                if t not in knapsacks:
                    limits = problem.low[t], problem.finite_high[t]
                    knapsacks[t] = self._knapsack(t, output, problem.running[t], *limits, watch)
                knapsack = knapsacks[t]
                fitted = knapsack.explore(room, self.allowed / 2)
                within_gap = knapsack.bound >= knapsack.cost - self.gap * abs(knapsack.cost)
                settled[t], bounds[t] = fitted or (within_gap and room >= THOROUGH), knapsack.bound
                if knapsack.output is not None:
                    output[t, problem.running[t]] = knapsack.output
        return output, math.inf if bounds.max() == math.inf else float(problem.hours @ bounds)

    def swept(self, output: Array, running: Array, watch: Watch) -> Array:
        """Each period in turn at its best within the ramps from and to its neighbours. Water and storage stay put."""
        problem, output = self.problem, output.copy()
        up, down = (np.vstack([ramp, np.full_like(ramp[0], np.inf)]) for ramp in ramp_limits(self.case, running))
        for t in range(len(output)):
            if watch.stopped:
                break
            before = before_each(np.nan_to_num(self.case.output_before), output)[t]
            after = output[min(t + 1, len(output) - 1)]
            low = np.max([problem.low[t], before - down[t], after - up[t + 1]], axis=0)
            high = np.min([problem.finite_high[t], before + up[t], after + down[t + 1]], axis=0)
            moving = running[t] & self.is_timeless & (problem.delivered_share(output)[t] > 0.05) & (high > low + 1e-4)
            if moving.sum() > 1:
                knapsack = self._knapsack(t, output, moving, low, high, watch)
                for room in ROOMS[:2]:
                    if knapsack.explore(room, self.allowed / 2):
                        break
                if knapsack.output is not None:
                    output[t, moving] = knapsack.output
        return output

    def _knapsack(self, t: int, output: Array, moving: Array, low: Array, high: Array, watch: Watch) -> Knapsack:
        """For the `moving` units, with losses on their tangent at `output`."""
        share = self.problem.delivered_share(output)[t]
        target = float(self.problem.deficit(output)[t] + share[moving] @ output[t, moving])
        spare = max(target - share[moving] @ low[moving], 0) + 1
        high = np.where(np.isinf(self.problem.high[t]), np.minimum(high, low + spare / share.clip(1e-9)), high)
        units = [self.anchors(i, low[i], high[i], self.allowed / 4, share[i]) for i in np.flatnonzero(moving).tolist()]
        return Knapsack(units, target, watch)
