"""The audit: every constraint recomputed from the case, with no code from the solvers."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from eld.model.arrays import Array
from eld.model.case import Case
from eld.model.dispatch import Dispatch
from eld.model.flows import Flows
from eld.model.losses import LossFormula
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


def _losses(case: Case, dispatch: Dispatch) -> Array:
    if case.network in ("load_flow", "dc"):
        flows = Flows.of(case.wiring, dispatch.network)
        return flows.losses if flows else np.full(len(case.demand), np.inf)
    kron = dispatch.network.kron
    formula = case.loss_formula or (LossFormula.bordered(kron) if case.network == "b" and kron is not None else None)
    return formula.at(dispatch.output) if formula else np.full(len(case.demand), np.inf if case.network == "b" else 0)


def _network(case: Case, dispatch: Dispatch) -> Violations:
    """Kirchhoff's law at every bus, from the voltages and the branches' own data."""
    flows, state = Flows.of(case.wiring, dispatch.network), dispatch.network
    if not flows or case.network not in ("load_flow", "dc"):
        return
    wiring = flows.wiring
    load = np.outer(case.demand, wiring.load_share)
    load -= np.outer(dispatch.shortfall, wiring.load_share) if state.shed is None else state.shed
    given = wiring.at_buses(dispatch.output + 1j * wiring.q_fixed * wiring.connected(dispatch.running))
    error = given - load - flows.leaving
    wrong = {"is out of balance": np.abs(error.real)}
    if case.network == "dc":
        for t, line in np.argwhere(flows.carried > wiring.rating + MW).tolist():
            message = f"{case.periods.name(t)}: line {wiring.line_names[line]} is beyond its rating."
            yield Violation("lines", t, None, flows.carried[t, line] - wiring.rating[line], message)
    else:
        held = wiring.held(dispatch.running)
        wrong["is out of reactive balance"] = np.abs(error.imag) * ~held
        if not case.settings.enforce_q_limits:
            wrong["is off its voltage set point"] = (
                np.abs(np.nan if state.vm is None else state.vm - wiring.v_set) * held
            )
    for wording, excess in wrong.items():
        for t, bus in np.argwhere(~(excess <= MW))[:20].tolist():
            yield Violation(
                "bus", t, None, excess[t, bus], f"{case.periods.name(t)}: bus {wiring.labels[bus]} {wording}."
            )


def _balance(case: Case, dispatch: Dispatch) -> Violations:
    losses = _losses(case, dispatch)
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


Check = Callable[[Case, Dispatch], Violations]
PLANT_CHECKS: tuple[Check, ...] = (_limits, _water_budgets)
"""Those that need no losses or flows, and so apply to a dispatch that has not yet been put on the network."""


def audit(
    case: Case, dispatch: Dispatch, checks: tuple[Check, ...] = (*PLANT_CHECKS, _balance, _network)
) -> list[Violation]:
    """Everything that the dispatch breaks. A shortfall that it declares counts towards the balance."""
    if not all(np.isfinite(values).all() for values in (dispatch.output, dispatch.losses, dispatch.shortfall)):
        return [Violation("numbers", None, None, np.inf, "The schedule holds values that are not numbers.")]
    return [violation for check in checks for violation in check(case, dispatch)]
