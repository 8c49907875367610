"""The methods, and the one place that picks among them."""

from __future__ import annotations

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from eld.model.case import Case
from eld.model.dispatch import Dispatch
from eld.model.faults import CaseError, Fault, NoScheduleError
from eld.model.result import Result
from eld.model.text import listed, quoted
from eld.solvers.lambda_gamma import solve_lambda
from eld.solvers.problem import Problem, Stalled
from eld.solvers.watch import Watch


@dataclass(frozen=True)
class Method:
    label: str
    hint: str
    run: Callable[[Problem], Dispatch]


def _program(problem: Problem) -> Dispatch:
    from eld.solvers.nearest import solve_program  # most cases never need SciPy, which is slow to import

    return solve_program(problem)


def _auto(problem: Problem) -> Dispatch:
    with suppress(Stalled, NoScheduleError):
        dispatch = solve_lambda(problem)
        if Result(problem.case, dispatch).status == "optimal":
            return dispatch
    return _program(problem)


def _lambda(problem: Problem) -> Dispatch:
    try:
        return solve_lambda(problem)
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
    return periods * units * (max(units / 8, 3) if case.loss_formula else 1) <= 12_000


def solve(case: Case, method: str = "auto", watch: Watch | None = None) -> Result:
    """An audited result. Raises CaseError if the method cannot honour the case, NoScheduleError if it finds none."""
    start = time.perf_counter()
    try:
        dispatch = method_named(method).run(Problem.of(case, watch))
    except Stalled as stall:
        raise NoScheduleError(f"No schedule was found: {stall}. Check the case for values of extreme size.") from stall
    return Result(case, dispatch, time.perf_counter() - start)
