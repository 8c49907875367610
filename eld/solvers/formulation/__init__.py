"""The one formulation of the coupled day: a named function for each family of constraints."""

from __future__ import annotations

from collections.abc import Mapping

from eld.solvers.formulation import lines, power, water
from eld.solvers.formulation.model import Model
from eld.solvers.problem import Problem


def formulate(problem: Problem, penalties: Mapping[str, float] | None = None) -> Model:
    """With `penalties`, those families may be broken at that price per MWh, so that there is always an answer."""
    model = Model(problem, penalties or {})
    power.running_costs(model)
    power.cost_corners(model)
    power.balance(model)
    lines.ratings(model)
    water.budgets(model)
    return model
