"""The methods, and the one place that picks among them."""

from __future__ import annotations

import time
from contextlib import suppress
from dataclasses import dataclass

from eld.model.audit import PLANT_CHECKS, audit
from eld.model.case import Case
from eld.model.dispatch import Dispatch
from eld.model.faults import CaseError, Fault, NoScheduleError
from eld.model.result import Result
from eld.model.text import listed, quoted
from eld.solvers.lambda_gamma import solve_lambda
from eld.solvers.problem import Problem, Solver, Stalled
from eld.solvers.watch import Watch


@dataclass(frozen=True)
class Method:
    label: str
    hint: str
    run: Solver


def _program(problem: Problem) -> Dispatch:
    from eld.solvers.nearest import solve_program  # most cases never need SciPy, which is slow to import

    return solve_program(problem)


def _by_lambda(problem: Problem) -> Dispatch:
    """Raises Stalled unless λ and γ give an answer that keeps every constraint."""
    if problem.case.corners:
        raise Stalled("it needs smooth costs, and cost_points have corners")
    if problem.lines:
        raise Stalled("it cannot keep to line ratings")
    dispatch = solve_lambda(problem)
    if broken := audit(problem.case, dispatch, PLANT_CHECKS):
        raise Stalled(f"its answer breaks a constraint ({broken[0].message.removesuffix('.')})")
    return dispatch


def _auto(problem: Problem) -> Dispatch:
    if (problem.case.corners.rise < 0).any():
        raise CaseError(Fault("cost_points whose slope falls cannot be solved. Make the slopes rise.", "units"))
    with suppress(Stalled):
        return _by_lambda(problem)
    return _program(problem)


def _lambda(problem: Problem) -> Dispatch:
    try:
        return _by_lambda(problem)
    except Stalled as stall:
        nearest = _program(problem)
        if nearest.problems:
            return nearest
        raise CaseError(Fault(f"The λ/γ method cannot finish this case: {stall}. Use auto.", "method")) from stall


METHODS = {
    "auto": Method("Automatic", "The right exact method for the case.", _auto),
    "lambda": Method("Equal incremental cost (λ/γ)", "The classical exact method for smooth costs.", _lambda),
}


def method_named(name: str) -> Method:
    if name not in METHODS:
        raise CaseError(Fault(f"{quoted(name)} is not known. Choose {listed(METHODS, 12, 'or')}.", "method"))
    return METHODS[name]


def is_quick(case: Case, method: str) -> bool:
    """Whether solving takes well under a second, as far as the size and kind of the case tell."""
    periods, units = len(case.demand), len(case.units)
    lossy = case.network in ("b", "load_flow")
    return periods * (units * (max(units / 8, 3) if lossy else 1) + 8 * len(case.buses)) <= 12_000


def _on_network(problem: Problem, solver: Solver) -> Dispatch:
    if not problem.case.wiring:
        return solver(problem)
    from eld.solvers.networked import on_network

    return on_network(problem, solver)


def solve(case: Case, method: str = "auto", watch: Watch | None = None) -> Result:
    """An audited result. Raises CaseError if the method cannot honour the case, NoScheduleError if it finds none."""
    start = time.perf_counter()
    try:
        dispatch = _on_network(Problem.of(case, watch), method_named(method).run)
    except Stalled as stall:
        raise NoScheduleError(f"No schedule was found: {stall}. Check the case for values of extreme size.") from stall
    return Result(case, dispatch, time.perf_counter() - start)
