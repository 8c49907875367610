"""What a schedule costs, on the case's true curves."""

from __future__ import annotations

from eld.model.arrays import Array
from eld.model.case import Case


def costs_by_kind(case: Case, output: Array, running: Array) -> dict[str, Array]:
    """Money by period and unit for each kind of cost. Together they are the total."""
    hours, curve = case.hours[:, None], case.fuel_curve
    return {
        "Fixed": hours * curve.fixed * running,
        "Fuel": hours * (curve.linear + curve.quadratic * output) * output,
        "Variable O&M": hours * case.column("cost_variable") * output,
    }


def incremental_cost(case: Case, output: Array) -> Array:
    """What one more MWh from each unit costs in money, before losses and water."""
    slope: Array = case.fuel_curve.slope(output) + case.column("cost_variable")
    return slope
