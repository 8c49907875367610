"""What a schedule costs, on the case's true curves."""

from __future__ import annotations

from eld.model.arrays import Array
from eld.model.case import Case


def costs_by_kind(case: Case, output: Array, running: Array) -> dict[str, Array]:
    """Money by period and unit for each kind of cost. Together they are the total."""
    hours = case.hours[:, None]
    fuel = case.fuel_curve.at(output, running) + running * case.corners.cost(output)
    fixed = running * (case.column("cost_fixed") + case.column("heat_fixed") * case.column("fuel_price"))
    return {
        "Fixed": hours * fixed,
        "Fuel": hours * (fuel - fixed),
        "Variable O&M": hours * case.column("cost_variable") * output,
    }


def incremental_cost(case: Case, output: Array) -> Array:
    """What one more MWh from each unit costs in money, before losses and water."""
    slope: Array = case.fuel_curve.slope(output) + case.corners.slope(output) + case.column("cost_variable")
    return slope
