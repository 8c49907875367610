"""Many independent solves of one case, summed up: a sweep of one input."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from eld import solvers
from eld.analysis.what_if import with_budget, with_demand
from eld.model.case import Case
from eld.model.faults import CaseError, NoScheduleError
from eld.model.result import Result
from eld.model.text import listed, quoted
from eld.solvers.watch import Watch

PEAK = "peak"


@dataclass(frozen=True)
class Run:
    """One solve. `status` is a result's, or "failed" with the reason in `problems`."""

    status: str
    problems: list[str]
    total_cost: float | None = None


def run(case: Case) -> Run:
    try:
        result = solvers.solve(case)
    except (CaseError, NoScheduleError) as error:
        return Run("failed", [str(error)])
    return Run(result.status, list(result.dispatch.problems), result.total_cost)


@dataclass(frozen=True)
class Sweep:
    label: str
    unit: str
    present: float
    values: list[float]
    runs: list[Run]


def sweepable(case: Case) -> dict[str, str]:
    """What can be swept, and its label."""
    budgets = {
        f"water:{u.name}": f"{u.name}'s water budget" for u in case.units if u.water_budget and u.kind == "hydro"
    }
    return {PEAK: "Peak demand"} | budgets


def sweep(case: Case, what: str, watch: Watch) -> Sweep:
    if what not in (choices := sweepable(case)):
        raise CaseError(f"{quoted(what)} cannot be swept. Choose {listed(choices, 12, 'or')}.")
    if what == PEAK:
        factors, present, unit = np.linspace(0.75, 1.25, 11).tolist(), max(case.demand), "MW"
        cases = [with_demand(case, factor) for factor in factors]
    else:
        name, factors, unit = what.partition(":")[2], np.linspace(0.5, 1.5, 11).tolist(), case.volume_unit
        present = float(case.column("water_budget")[case.names.index(name)])
        cases = [with_budget(case, name, factor) for factor in factors]
    runs: list[Run] = []
    for variant in cases:
        watch.report({"text": "Sweeping", "share": len(runs) / len(cases)})
        if not watch.stopped:
            runs.append(run(variant))
    return Sweep(choices[what], unit, present, [present * factor for factor in factors[: len(runs)]], runs)


def sweep_on_page(result: Result, watch: Watch, what: str) -> Sweep:
    return sweep(result.case, what, watch)
