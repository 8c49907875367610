"""A program under construction, with its variables and rows by name."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from eld.model.arrays import Array, Quadratic
from eld.solvers.problem import Problem
from eld.solvers.program import Program, Values


@dataclass(frozen=True)
class Family:
    """Rows of one kind, placed at `at` in an array of `shape`. A row's unit is `scale` of the planner's."""

    rows: Array
    shape: tuple[int, ...]
    at: tuple[Array, ...]
    scale: Values

    def spread(self, values: Array) -> Array:
        spread = np.zeros(self.shape)
        spread[self.at] = values
        return spread


class Model:
    def __init__(self, problem: Problem, penalties: Mapping[str, float]) -> None:
        self.problem, self.case, self.penalties = problem, problem.case, penalties
        self.program = Program()
        self.hours = problem.hours[:, None]
        self.output = self.program.variables(problem.low, problem.high)
        self.families: dict[str, Family] = {}
        self.slacks: dict[str, list[tuple[Array, float]]] = {}
        self.shed: list[tuple[Array, Array, float]] = []  # slack at buses: variables, buses and sign

    def name(self, name: str, rows: Array, where: Array, scale: Values = 1.0) -> None:
        """Record that `rows` stand, in order, for the true places of the mask `where`."""
        self.families[name] = Family(rows.ravel(), where.shape, np.nonzero(where), scale)

    def soften(self, name: str, sign: float, weight: Values = 1.0) -> None:
        """If the family has a penalty, let its rows fall short (`sign` 1) or run over (−1)."""
        if name in self.penalties:
            rows = self.families[name].rows
            self.program.add(
                rows, self.slack(name, sign, np.full(rows.shape, np.inf), self.penalties[name] * weight), sign
            )

    def slack(self, name: str, sign: float, most: Array, penalty: Values) -> Array:
        slack = self.program.variables(0.0, most)
        self.program.charge(slack, penalty)
        self.slacks.setdefault(name, []).append((slack.ravel(), sign))
        return slack

    def add_curve(self, rows: Array, curve: Quadratic, units: Array, weight: Values) -> None:
        """Add weight × curve(P) of `units`, in every period, to `rows`."""
        output = self.output[:, units]
        self.program.add(rows, output, weight * curve.linear[units], weight * curve.quadratic[units])
        self.program.add(rows, self.status(units), weight * curve.fixed[units])

    def status(self, units: Array) -> Array:
        """Variables that are 1 while each of `units` runs."""
        running = self.problem.running[:, units]
        return self.program.variables(running, running)

    def breach(self, name: str, x: Array) -> Array:
        """By how much each row of a family falls short (+) or runs over (−), in the planner's units."""
        family = self.families[name]
        total = sum((sign * x[slack] for slack, sign in self.slacks.get(name, [])), np.zeros(family.rows.shape))
        return family.spread(total * family.scale)
