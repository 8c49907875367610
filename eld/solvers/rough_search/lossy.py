"""The knapsack with a convex loss formula.

Losses are their tangent at a centre, which the anchors' shares carry, plus Δ'BΔ in the distance Δ from it. A partial
choice is charged the least that Δ'BΔ can be, whatever the open units do. That least is updated a unit at a time, as
a Gaussian with covariance B⁻¹ is conditioned, and is exact once every unit is placed.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from eld.model.arrays import Array
from eld.solvers.rough_search.anchors import Anchors
from eld.solvers.rough_search.knapsack import ROUNDING, Choices, Knapsack
from eld.solvers.watch import Watch


@dataclass(frozen=True, kw_only=True)
class _LossyChoices(Choices):
    ideal: Array  # choices × units: the outputs of the open units at which Δ'BΔ is least
    inverse: Array  # of the open units' part of B


class LossyKnapsack(Knapsack):
    def __init__(self, units: list[Anchors], target: float, watch: Watch, b: Array, centre: Array) -> None:
        super().__init__(units, target, watch)
        # B may be singular. What makes it regular adds under a millionth of the losses' curved part.
        self.inverse, self.centre = np.linalg.inv(b + (1e-8 * b.max() + 1e-18) * np.eye(len(b))), centre
        if self.price < 0:  # losses then pay, and `base` is no bound
            self._proved = -np.inf

    def _start(self) -> Choices:
        start = np.array([self.target])
        return _LossyChoices(start, start, start, np.zeros(1), ideal=self.centre[None], inverse=self.inverse)

    def _extend(self, choices: Choices, unit: int, is_open: Array) -> Choices:
        assert isinstance(choices, _LossyChoices)
        anchors, column = self.units[unit], choices.inverse[unit]
        useful = np.flatnonzero(self.excess[unit] < self._best) if self.price >= 0 else np.arange(len(anchors.at))
        step = anchors.at[useful, None]
        away = step / anchors.share - choices.ideal[:, unit]
        lost = away**2 / column[unit]
        left, cost = choices.left - step + lost, choices.cost + self.excess[unit][useful, None] + self.price * lost
        # The open units deliver `left`, and whatever more they lose.
        x, y = self._envelope(is_open)
        delivered = np.maximum(left, x[(y + self.price * x).argmin()])
        promise = cost + np.interp(delivered, x, y) + self.price * (delivered - left)
        kept = np.flatnonzero((promise < self._best) & (left <= x[-1] + ROUNDING))
        at = np.unravel_index(kept[self._fitting(promise.ravel()[kept])], left.shape)
        return _LossyChoices(
            left[at],
            left[at],
            left[at],
            cost[at],
            (choices, at[1], unit, step[at[0], 0]),
            ideal=choices.ideal[at[1]] + np.outer(away[at], column / column[unit]),
            inverse=choices.inverse - np.outer(column, column / column[unit]),
        )

    def _finish(self, choices: Choices, free: int) -> None:
        """The free unit's output is the lower root of  share·P − (P − ideal)²/inverse = left."""
        assert isinstance(choices, _LossyChoices)
        unit, ideal = self.units[free], choices.ideal[:, free]
        lack = choices.left - unit.share * ideal
        square = unit.share**2 - 4 * lack / choices.inverse[free, free]
        delivered = unit.share * (ideal + 2 * lack / (unit.share + np.sqrt(square.clip(0))))
        own = unit.cost_at(delivered, 100 * ROUNDING) - self.price * choices.left - self.floor[free]
        self._keep_best(choices, np.where(square < 0, np.inf, choices.cost + own), free, delivered)
