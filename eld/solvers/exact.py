"""The right exact method for a problem."""

from __future__ import annotations

from dataclasses import replace

from eld.model.costs import total_cost
from eld.model.dispatch import Dispatch
from eld.solvers.problem import Problem, Solver
from eld.solvers.redispatch import burns, one_way, redispatch
from eld.solvers.smooth import smooth_optimum

MOST_SEARCHES = 4


def optimum(problem: Problem) -> Dispatch:
    case = problem.case
    if not case.has_choices:
        relaxed = smooth_optimum(problem)
        if not burns(problem, relaxed):
            return relaxed
        honest = smooth_optimum(one_way(problem, relaxed.output))
        if not honest.problems and relaxed.lower_bound is not None:
            cost = total_cost(case, honest.output, honest.running)
            if cost - relaxed.lower_bound <= 1e-6 * abs(cost) + 1e-5:
                return replace(relaxed, output=honest.output, losses=honest.losses, spill=honest.spill)
    from eld.solvers.search import search

    return search(problem)


def keeping_choices(solver: Solver) -> Solver:
    """For a load flow's rounds: choose on the first estimate of losses, and again only if the choices then fail."""
    chosen: list[Dispatch] = []

    def solve(problem: Problem) -> Dispatch:
        if not problem.case.has_choices:
            return solver(problem)
        if chosen:
            kept = redispatch(problem, chosen[-1].output, chosen[-1].running)
            if not kept.problems or len(chosen) == MOST_SEARCHES or problem.watch.stopped:
                chosen[-1] = replace(kept, method=chosen[-1].method, notes=chosen[-1].notes)
                return chosen[-1]
        found = solver(problem)
        note = "Units were committed on an estimate of the AC losses, then dispatched exactly. No bound is proved."
        chosen.append(replace(found, lower_bound=None, notes=(*found.notes, note)))
        return chosen[-1]

    return solve
