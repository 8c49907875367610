"""The audit: every constraint recomputed from the case, with no code from the solvers."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from eld.model.arrays import Array
from eld.model.case import Case
from eld.model.dispatch import Dispatch
from eld.model.text import number

MW = 1e-4
"""How far, in MW, a limit or the balance may be missed."""
SHARE = 5e-7
"""How far, as a share of itself, a volume or a cap may be missed."""


@dataclass(frozen=True)
class Violation:
    rule: str
    period: int | None
    unit: int | None
    excess: float
    message: str


Violations = Iterator[Violation]


def audit(case: Case, dispatch: Dispatch) -> list[Violation]:
    """Everything that the dispatch breaks. A shortfall that it declares counts towards the balance."""
    if not all(np.isfinite(values).all() for values in (dispatch.output, dispatch.losses, dispatch.shortfall)):
        return [Violation("numbers", None, None, np.inf, "The schedule holds values that are not numbers.")]
    return [violation for check in CHECKS for violation in check(case, dispatch)]


def breaches(case: Case, rule: str, excess: Array, wording: str, allowed: Array | float = MW) -> Violations:
    """A violation wherever `excess` (periods × units) is too large. `wording` has {} for the amount."""
    for t, unit in np.argwhere(excess > allowed).tolist():
        amount = float(excess[t, unit])
        message = f"{case.periods.name(t)}: {case.names[unit]} {wording.format(number(amount))}."
        yield Violation(rule, t, unit, amount, message)


def _limits(case: Case, dispatch: Dispatch) -> Violations:
    output, running = dispatch.output, dispatch.running
    yield from breaches(case, "limit", output - np.where(running, case.available, 0), "is {} MW above its maximum")
    yield from breaches(case, "limit", np.where(running, case.minimum, 0) - output, "is {} MW below its minimum")
    yield from breaches(case, "status", 1.0 * (running & ~case.in_service), "runs while it is out of service")
    yield from breaches(case, "status", 1.0 * (~running & case.in_service), "is off, but must run")


def _balance(case: Case, dispatch: Dispatch) -> Violations:
    losses = case.loss_formula.at(dispatch.output) if case.loss_formula else np.zeros(len(case.demand))
    error = dispatch.output.sum(axis=1) + dispatch.shortfall - losses - case.demand
    for t in np.flatnonzero(np.abs(error) > MW).tolist():
        amount = f"{number(abs(error[t]))} MW {'above' if error[t] > 0 else 'below'}"
        yield Violation(
            "balance", t, None, abs(error[t]), f"{case.periods.name(t)}: output is {amount} demand and losses."
        )
    for t in np.flatnonzero(np.abs(losses - dispatch.losses) > MW).tolist():
        message = f"{case.periods.name(t)}: losses are {number(losses[t])} MW, not {number(dispatch.losses[t])}."
        yield Violation("losses", t, None, abs(losses[t] - dispatch.losses[t]), message)


def _water_budgets(case: Case, dispatch: Dispatch) -> Violations:
    used = case.hours @ case.water_curve.at(dispatch.output, dispatch.running)
    budget = case.column("water_budget")
    most = np.minimum(case.available.max(axis=0), max(*case.demand, 1))
    rounding = 1e-7 * case.water_curve.slope(most) * max(case.hours.sum(), 1)  # all that an empty dam may use
    for unit in np.flatnonzero(used > budget + np.maximum(SHARE * budget, rounding)).tolist():
        amounts = f"{number(used[unit])} {case.volume_unit} of water and has {number(budget[unit])}"
        yield Violation("water", None, unit, used[unit] - budget[unit], f"{case.names[unit]} uses {amounts}.")


CHECKS: tuple[Callable[[Case, Dispatch], Violations], ...] = (_limits, _balance, _water_budgets)
