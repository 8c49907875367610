"""Running costs and the balance of power."""

from __future__ import annotations

import numpy as np

from eld.solvers.formulation.model import Model
from eld.solvers.program import LossTerm


def running_costs(model: Model) -> None:
    """Minimise Σ hours · (fixed + linear·P + quadratic·P²)."""
    cost = model.problem.cost * model.hours
    model.program.charge(model.output, cost.linear, cost.quadratic)
    model.program.constant += float((cost.fixed * model.problem.running).sum())


def balance(model: Model) -> None:
    """Σ P − (P'BP + B0·P + B00) = demand, in every period."""
    problem, losses = model.problem, model.problem.losses
    load = problem.demand + (losses.b00 if losses else 0)
    rows = model.program.rows(load, load)
    model.program.add(rows[:, None], model.output, 1 - losses.b0 if losses else 1.0)
    if losses:
        model.program.losses = LossTerm(rows, model.output, losses)
    model.name("balance", rows, np.ones(len(rows), bool))
    model.soften("balance", 1, problem.hours)
    model.soften("balance", -1, problem.hours)
