"""Why a day cannot be met, in the planner's words."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from eld.model import spells
from eld.model.arrays import Array
from eld.model.audit import MW, PLANT_CHECKS, Violation, audit
from eld.model.dispatch import Dispatch
from eld.model.text import capped, listed, number
from eld.model.unit import STORAGE
from eld.solvers.continuous import Solved
from eld.solvers.problem import Stalled

Relaxing = Callable[[str], Solved]
"""Solves the day again with one family of constraints giving way before demand does."""


def explain_shortfall(solved: Solved, dispatch: Dispatch, relaxing: Relaxing) -> list[str]:
    blamed, shortfall = _blamed(solved), dispatch.shortfall
    broken = audit(solved.model.case, dispatch, PLANT_CHECKS)
    groups = (
        _water(solved, blamed, relaxing),
        _reservoirs(solved, blamed, relaxing),
        _emissions(solved, blamed, relaxing),
        _lines(solved, blamed),
        (violation.message for violation in broken if violation.rule in ("ramp", "energy")),
        (_period(solved, blamed, int(t), float(shortfall[t])) for t in np.flatnonzero(shortfall)),
        (_lack_of_reserve(solved, blamed, violation) for violation in broken if violation.rule == "reserve"),
    )
    return [line for group in groups for line in capped(list(group))] or ["The day's constraints cannot all be kept."]


def _lack_of_reserve(solved: Solved, blamed: dict[str, Array], violation: Violation) -> str:
    causes = "; ".join(_switching(solved, violation.period or 0, short=True))
    return f"{violation.message.removesuffix('.')}{causes and ': ' + causes}."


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
    if (slow := held & blamed["ramps"][t : t + 2].any(axis=0) if "ramps" in blamed else held & False).any():
        yield f"{listed(names[slow])} cannot ramp fast enough"
    if (stuck := held & (problem.case.kinds == STORAGE)).any():
        yield f"{listed(names[stuck])} {'has too little energy left' if short else 'has no room to charge'}"
    if short and blamed.get("emissions", np.zeros(1)).any():
        yield "the emission cap is used up"
    if short and (out := ~problem.case.in_service[t] & problem.case.spins & (problem.case.limits[1] > 0)).any():
        yield f"{listed(names[out])} {'are' if out.sum() > 1 else 'is'} out of service"
    yield from _zones(solved, t, short)
    yield from _switching(solved, t, short)
    thirsty = blamed.get("water", False) | (blamed["release"][t] if "release" in blamed else False)
    if short and (dry := held & thirsty).any():
        yield f"there is too little water for {listed(names[dry])}"
    if short and (lossy := held & (problem.delivered_share(solved.output)[t] < 0.01)).any():
        yield f"more from {listed(names[lossy])} would all be lost on the way"


def _zones(solved: Solved, t: int, short: bool) -> Iterator[str]:
    """The prohibited zones that units would have to enter to move towards demand."""
    case, output = solved.model.case, solved.output[t]
    room = case.available[t] - output if short else output - case.minimum[t]
    for unit in np.flatnonzero(solved.model.problem.running[t] & (room > MW)):
        for start, end in case.units[unit].zones:
            if abs(output[unit] - (start if short else end)) < MW:
                yield f"{case.names[unit]} cannot run in its prohibited zone, {number(start)}–{number(end)} MW"


def _switching(solved: Solved, t: int, short: bool) -> Iterator[str]:
    """Why the units that are off could not help, or those that are on could not stop."""
    case, running = solved.model.case, solved.model.problem.running
    names, concerned = np.array(case.names), case.switchable & case.in_service[t] & (running[t] != short)
    if not short:
        concerned &= case.minimum[t] > 0
    rule, side = ("min_down", "down") if short else ("min_up", "up")
    unchanged = spells.switches(case, running)[t] == 0
    timed = concerned & (np.where(unchanged, spells.spell_hours(case, running)[t], 0) < case.column(rule))
    obliged = concerned & ~timed & spells.must_be_on(case)[t]
    others = concerned & ~timed & ~obliged
    lasting = others & (case.column("min_up" if short else "min_down") > case.hours[t])
    for units, reason in (
        (timed, f"must stay {'off' if short else 'on'} for the minimum {side} time ({rule})"),
        (obliged, "must run"),
        (lasting, f"would then have to stay {'on for the minimum up' if short else 'off for the minimum down'} time"),
        (others & ~lasting, "would give too much at minimum output" if short else "cannot stop without a larger gap"),
    ):
        if units.any():
            yield f"{listed(names[units])} {reason}"


def _reservoirs(solved: Solved, blamed: dict[str, Array], relaxing: Relaxing) -> Iterator[str]:
    if blamed.get("reservoir", np.zeros(1)).any():
        problem, case = solved.model.problem, solved.model.case
        lacking = -_relaxed(solved, relaxing, "reservoir").breach("reservoir").sum(axis=0)
        for unit in np.flatnonzero(lacking > MW * problem.water_per_mwh / 10):
            yield (
                f"{case.names[unit]}'s reservoir needs {number(lacking[unit])} {case.volume_unit} more water than it "
                "gets: lower its volume_final or volume_min, or lower demand."
            )


def _emissions(solved: Solved, blamed: dict[str, Array], relaxing: Relaxing) -> Iterator[str]:
    if blamed.get("emissions", np.zeros(1)).any():
        cap = solved.model.case.setting("emission_cap")
        if (excess := -float(_relaxed(solved, relaxing, "emissions").breach("emissions").sum())) > 1e-7 * cap:
            yield f"The emission cap is {number(cap, 6)} t, but demand needs {number(cap + excess, 6)} t."


def _relaxed(solved: Solved, relaxing: Relaxing, family: str) -> Solved:
    try:
        return relaxing(family)
    except Stalled:
        return solved


def _water(solved: Solved, blamed: dict[str, Array], relaxing: Relaxing) -> Iterator[str]:
    if not blamed.get("water", np.zeros(1)).any():
        return
    problem, case, watered = solved.model.problem, solved.model.case, _relaxed(solved, relaxing, "water")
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
