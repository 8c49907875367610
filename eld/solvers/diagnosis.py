"""Why a day cannot be met, in the planner's words."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from eld.model.arrays import Array
from eld.model.audit import MW
from eld.model.text import capped, listed, number
from eld.solvers.continuous import Solved
from eld.solvers.problem import Stalled

Relaxing = Callable[[str], Solved]
"""Solves the day again with one family of constraints giving way before demand does."""


def explain_shortfall(solved: Solved, shortfall: Array, relaxing: Relaxing) -> list[str]:
    blamed = _blamed(solved)
    hours = [_period(solved, blamed, int(t), float(shortfall[t])) for t in np.flatnonzero(shortfall)]
    return [*capped([*_water(solved, blamed, relaxing)]), *capped([*_lines(solved, blamed)]), *capped(hours)] or [
        "The day's constraints cannot all be kept."
    ]


def _blamed(solved: Solved) -> dict[str, Array]:
    """The rows whose duals are of the size of a penalty: loosening them would lessen the shortfall."""
    model = solved.model
    threshold = 2e-3 * model.penalties["balance"] * model.hours.min()
    return {
        name: family.spread(np.abs(solved.solution.duals[family.rows]) > threshold) > 0
        for name, family in model.families.items()
    }


def _period(solved: Solved, blamed: dict[str, Array], t: int, gap: float) -> str:
    problem, output = solved.model.problem, solved.output[t]
    opening = f"{problem.case.periods.name(t)}: demand is {number(problem.demand[t], 6)} MW, {number(abs(gap))} MW"
    held = output < problem.high[t] - MW if gap > 0 else output > problem.low[t] + MW
    after_losses = " after losses" if problem.losses else ""
    causes = "; ".join(_causes(solved, blamed, t, held, gap > 0))
    if gap > 0:
        return f"{opening} more than the units can give{after_losses}{causes and ': ' + causes}."
    return f"{opening} less than the units must give{after_losses}{': ' + causes if causes else ' at their minimums'}."


def _causes(solved: Solved, blamed: dict[str, Array], t: int, held: Array, short: bool) -> Iterator[str]:
    """What keeps the `held` units from moving towards demand."""
    problem = solved.model.problem
    names = np.array(problem.case.names)
    if problem.lines and problem.case.wiring and held.any() and blamed["lines"][t].any():
        full = [problem.case.wiring.line_names[line] for line in problem.lines.index[blamed["lines"][t]]]
        yield f"lines {listed(full)} are full" if full[1:] else f"line {full[0]} is full"
    if short and (dry := held & blamed.get("water", False)).any():
        yield f"there is too little water for {listed(names[dry])}"
    if short and (lossy := held & (problem.delivered_share(solved.output)[t] < 0.01)).any():
        yield f"more from {listed(names[lossy])} would all be lost on the way"


def _water(solved: Solved, blamed: dict[str, Array], relaxing: Relaxing) -> Iterator[str]:
    if not blamed.get("water", np.zeros(1)).any():
        return
    problem, case, watered = solved.model.problem, solved.model.case, solved
    with suppress(Stalled):
        watered = relaxing("water")
    budget, extra = case.column("water_budget"), -watered.breach("water")
    least = problem.hours @ case.water_curve.at(problem.low, problem.running)
    dry = np.flatnonzero(extra > MW * problem.water_per_mwh / 10)
    for unit in dry:
        amounts = f"{number(budget[unit] + extra[unit])} {case.volume_unit} and has {number(budget[unit])}"
        if least[unit] - budget[unit] > 0.999 * extra[unit]:
            ending = "even its lowest output uses more water than its budget"
        elif watered.breach("balance").max() > MW:
            ending = "more water would narrow the gap, but not close it"
        elif len(dry) > 1:
            ending = "raise its water budget along with those of the other dams named"
        elif blamed["water"].sum() > 1:
            ending = "raise its water budget, or another dam's"
        else:
            ending = "raise its water budget or lower demand"
        yield f"{case.names[unit]} needs {amounts}: {ending}."


def _lines(solved: Solved, blamed: dict[str, Array]) -> Iterator[str]:
    problem, wiring, shed = solved.model.problem, solved.model.case.wiring, solved.shed
    if not problem.lines or not wiring or shed is None:
        return
    for line, periods in zip(problem.lines.index, blamed["lines"].T, strict=True):
        if periods.any():
            gaps = {"cannot be served": shed[periods].max(axis=0), "cannot get out": -shed[periods].min(axis=0)}
            effects = "; ".join(
                f"{noun} at bus {listed(np.array(wiring.labels)[gap > MW])} {effect}"
                for noun, (effect, gap) in zip(("load", "output"), gaps.items(), strict=True)
                if gap.max() > MW
            )
            yield (
                f"Line {wiring.line_names[line]} is full at its rating of {number(wiring.rating[line])} MW in "
                f"{problem.case.periods.names(np.flatnonzero(periods))}: {effects or 'phase shifts alone overload it'}."
            )
