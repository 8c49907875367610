"""Water. Volumes are counted in MWh's worth of each unit's water, which keeps the program well scaled."""

from __future__ import annotations

import numpy as np

from eld.solvers.formulation.model import Model


def budgets(model: Model) -> None:
    """Σ hours · flow(P) ≤ budget, for each unit that has one."""
    dams, budget = model.problem.budgeted, model.case.column("water_budget")
    if dams.size:
        scale = model.problem.water_per_mwh[dams]
        rows = model.program.rows(-np.inf, budget[dams] / scale)
        model.add_curve(rows, model.case.water_curve, dams, model.hours / scale)
        model.name("water", rows, np.isfinite(budget), scale)
        model.soften("water", -1)
