"""A planner's own dispatch, against the cheapest one that delivers the same load."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from pydantic import Field

from eld import solvers
from eld.model.arrays import Array
from eld.model.audit import MW, audit
from eld.model.case import Case
from eld.model.costs import incremental_cost, total_cost
from eld.model.dispatch import Dispatch
from eld.model.faults import CaseError, Fault
from eld.model.fields import Number
from eld.model.flows import Flows
from eld.model.periods import Periods
from eld.model.result import Result
from eld.model.text import capped, listed, number
from eld.model.unit import STORAGE
from eld.solvers.watch import Watch

Rows = list[list[float]]
"""Periods × units."""


@dataclass(frozen=True)
class Review:
    is_whole: bool  # the whole horizon, and not just present outputs
    demand: list[float]  # what the outputs deliver
    cost: float
    optimal_cost: float | None  # None if no schedule within the limits delivers the same
    output: Rows
    optimal_output: Rows
    penalty_factor: list[list[float | None]]
    incremental_cost: Rows
    violations: list[str]
    notes: list[str]


def review_on_page(result: Result, watch: Watch, rows: Annotated[list[list[Number]], Field(min_length=1)]) -> Review:
    if any(len(row) != len(result.case.units) for row in rows):
        raise CaseError("Give one output for each unit.")
    return review(result.case, np.array(rows), watch)


def present_outputs(case: Case) -> Array:
    output = case.column("p_initial")
    if (blank := np.flatnonzero(np.isnan(output))).size:
        message = "{}: p_initial is blank. Enter its present output, which is what a review looks at."
        raise CaseError(Fault(message.format(case.names[row]), "units", int(row), "p_initial") for row in blank[:20])
    return output[None]


def review(case: Case, output: Array, watch: Watch | None = None) -> Review:
    """`output` has one row, the present outputs, or a row for each period."""
    is_whole, planned = len(output) > 1, np.array(case.demand)
    notes: list[str] = []
    if not is_whole:
        case, notes = _one_hour(case, output[0])
    elif len(output) != len(planned):
        raise CaseError(f"The schedule has {len(output):,} periods and the case {len(planned):,}. Give it the same.")
    theirs = solvers.evaluate(case, output)
    delivered = np.array(case.demand) - theirs.shortfall
    if delivered.min() < -MW:
        raise CaseError("These outputs deliver less than nothing after losses. Check them, and the loss table.")
    violations = [*_imbalances(case, theirs) * is_whole, *_violations(case, theirs, is_whole)]
    best = solvers.solve(replace(case, demand=tuple(delivered.clip(0).tolist())), watch=watch)
    if best.dispatch.problems:
        notes += [
            "No schedule within the limits delivers the same load, so there is no saving to show.",
            *best.dispatch.problems,
        ]
    elif best.status != "optimal":
        notes.append("The schedule that it is compared with is not proved the cheapest.")
    return Review(
        is_whole,
        delivered.tolist(),
        total_cost(case, output, theirs.running),
        None if best.dispatch.problems else best.total_cost,
        output.tolist(),
        best.dispatch.output.tolist(),
        np.where(np.isfinite(theirs.penalty_factor), theirs.penalty_factor, np.array(None)).tolist(),
        incremental_cost(case, output).tolist(),
        capped(violations, 40),
        notes,
    )


def _imbalances(case: Case, theirs: Dispatch) -> list[str]:
    """Outputs rounded for a table miss demand by a little, which is no fault."""
    return [
        f"{case.periods.name(t)}: it delivers {number(abs(gap))} MW {'less' if gap > 0 else 'more'} than demand."
        for t, gap in enumerate(theirs.shortfall.tolist())
        if abs(gap) > 1e-4 * case.demand[t] + MW
    ]


def _violations(case: Case, theirs: Dispatch, is_whole: bool) -> list[str]:
    flows = Flows.of(case.wiring, theirs.network)
    messages = [violation.message for violation in audit(case, theirs) if violation.rule != "lines"]
    messages = messages if is_whole else [message.removeprefix("Hour 1: ") for message in messages]
    return [*messages, *(flows.violations(case.periods if is_whole else None) if flows else [])]


def _one_hour(case: Case, output: Array) -> tuple[Case, list[str]]:
    """One moment cannot value water or stored energy, or weigh a start, so those units keep their outputs."""
    names = np.array(case.names)
    held = (
        np.isfinite(case.column("water_budget")) | np.isfinite(case.column("volume_initial")) | (case.kinds == STORAGE)
    )
    off = case.switchable & (np.abs(output) < MW)
    units = []
    for unit, megawatts, keeps in zip(case.units, output.tolist(), held, strict=True):
        cells = {key: value for key, value in unit.given().items() if not (keeps and key.startswith(HORIZON))}
        if keeps:
            kept = {
                "p_min": megawatts,
                "p_max": max(megawatts, 0),
                "type": "renewable" if unit.kind == STORAGE else unit.kind,
            }
            cells |= kept
        units.append(type(unit).model_validate(cells | {"p_initial": megawatts}))
    first = {name: values[:1] for name, values in case.availability if not held[case.names.index(name)]}
    hour = replace(
        case.with_settings(commitment=None, emission_cap=None),
        units=tuple(units),
        demand=(max(float(output.sum()), 0.0),),
        periods=Periods((1.0,)),
        availability=tuple((first | dict.fromkeys(names[off].tolist(), (0.0,))).items()),
        inflows=(),
    )
    notes = [
        f"{listed(names[held])}: kept as now, since water and stored energy are valued only over a whole day."
    ] * bool(held.any())
    notes += [f"{listed(names[off])}: left off."] * bool(off.any())
    notes += ["The emission cap is for the whole horizon, and is left out."] * (case.settings.emission_cap is not None)
    notes += ["Availability is that of the first period."] * bool(first and len(case.demand) > 1)
    return hour, notes


HORIZON = ("water_budget", "volume_", "inflow", "downstream", "delay_hours", "energy_", "charge_max", "cost_points")
