"""The methods, and the one place that picks among them."""

from __future__ import annotations

import time
from dataclasses import dataclass

from eld.model.case import Case
from eld.model.dispatch import Dispatch
from eld.model.faults import CaseError, Fault, NoScheduleError
from eld.model.result import Result
from eld.model.text import listed, quoted
from eld.solvers.exact import keeping_choices, optimum
from eld.solvers.problem import Problem, Solver, Stalled
from eld.solvers.smooth import by_lambda
from eld.solvers.watch import Watch


@dataclass(frozen=True)
class Method:
    label: str
    hint: str
    run: Solver


def _lambda(problem: Problem) -> Dispatch:
    try:
        if problem.case.has_choices:
            part = "commitment" if problem.case.switchable.any() else "valve points, zones or falling increments"
            raise Stalled(f"it cannot honour {part}")
        return by_lambda(problem)
    except Stalled as stall:
        if not problem.case.has_choices and (nearest := optimum(problem)).problems:
            return nearest
        raise CaseError(Fault(f"The λ/γ method cannot finish this case: {stall}. Use auto.", "method")) from stall


METHODS = {
    "auto": Method("Automatic", "The right exact method for the case.", optimum),
    "lambda": Method("Equal incremental cost (λ/γ)", "The classical exact method for smooth costs.", _lambda),
}


def method_named(name: str) -> Method:
    if name not in METHODS:
        raise CaseError(Fault(f"{quoted(name)} is not known. Choose {listed(METHODS, 12, 'or')}.", "method"))
    return METHODS[name]


def is_quick(case: Case, method: str) -> bool:
    """Whether solving takes well under a second, as far as the size and kind of the case tell."""
    if case.has_choices:
        return False
    periods, units = len(case.demand), len(case.units)
    lossy = case.network in ("b", "load_flow")
    return periods * (units * (max(units / 8, 3) if lossy else 1) + 8 * len(case.buses)) <= 12_000


def _on_network(problem: Problem, solver: Solver) -> Dispatch:
    if not problem.case.wiring:
        return solver(problem)
    from eld.solvers.networked import on_network

    return on_network(
        problem, keeping_choices(solver) if solver is optimum and problem.case.network == "load_flow" else solver
    )


def solve(case: Case, method: str = "auto", watch: Watch | None = None) -> Result:
    """An audited result. Raises CaseError if the method cannot honour the case, NoScheduleError if it finds none."""
    start = time.perf_counter()
    try:
        dispatch = _on_network(Problem.of(case, watch), method_named(method).run)
    except Stalled as stall:
        raise NoScheduleError(f"No schedule was found: {stall}. Check the case for values of extreme size.") from stall
    return Result(case, dispatch, time.perf_counter() - start)
