"""The verdict and the headline figures of a result."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from eld.model.result import Result
from eld.model.text import money, number


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    detail: str = ""
    alarming: bool = False


def verdict(result: Result) -> tuple[str, str]:
    """A word or two, and what stands behind them."""
    if result.status == "infeasible":
        return "Cannot be met", "this is the nearest schedule"
    checked = "network limits are broken" if result.violations else "all constraints checked"
    if result.status == "optimal":
        return "Optimal", checked + (" · a local optimum" if result.lower_bound is None else "")
    proof = (
        "not proved the cheapest"
        if result.gap is None
        else f"within {number(max(100 * result.gap, 1e-4), 2)}% of the best"
    )
    return "Feasible", f"{checked} · {proof}"


def headline(result: Result) -> list[Figure]:
    case, dispatch = result.case, result.dispatch
    served, hours = result.energy_served, float(case.hours.sum())
    average = money(result.total_cost / served, case.currency, 2) if served > 1e-9 else "–"
    figures = [
        Figure("Total cost", money(result.total_cost, case.currency), f"over {number(hours)} h"),
        Figure("Cost per MWh", average, f"{number(served)} MWh served"),
        _price_range(result),
    ]
    if lost := float(case.hours @ dispatch.losses):
        share = 100 * lost / max(float(case.hours @ dispatch.output.clip(0).sum(axis=1)), 1e-9)
        figures.append(Figure("Losses", f"{number(lost, 3)} MWh", f"{number(share, 2)}% of generation"))
    if (water := result.water.sum(axis=0)).any():
        budget = case.column("water_budget")
        limited = np.isfinite(budget)
        detail = (
            f"{number(100 * water[limited].sum() / budget[limited].sum(), 3)}% of budget"
            if budget[limited].any()
            else ""
        )
        figures.append(Figure("Water used", f"{_short(float(water.sum()))} {case.volume_unit}", detail))
    if result.emissions.any():
        figures.append(Figure("Emissions", f"{number(result.emissions.sum())} t", _about_emissions(result)))
    for label, gap in (("Not served", result.unserved), ("Surplus", result.surplus)):
        if gap.any():
            figures.append(
                Figure(label, f"{number(float(case.hours @ gap))} MWh", f"up to {number(gap.max())} MW", True)
            )
    return figures


def _price_range(result: Result) -> Figure:
    price, case = result.dispatch.price, result.case
    if np.isnan(price).all():
        return Figure("Marginal price (λ)", "–", "no more can be had")
    low, high = (money(float(value), case.currency, 2) for value in (np.nanmin(price), np.nanmax(price)))
    if low == high:
        return Figure("Marginal price (λ)", low, "per MWh")
    dearest = case.periods.clock(int(np.nanargmax(price.round(6))))
    return Figure(
        "Marginal price (λ)", f"{low} to {high}" if "−" in low else f"{low}–{high}", f"per MWh, highest at {dearest}"
    )


def _about_emissions(result: Result) -> str:
    cap, currency = result.case.settings.emission_cap, result.case.currency
    if result.cap_price and result.cap_price > 1e-6:
        return f"at the cap, worth {money(result.cap_price, currency)}/t"
    if cap is not None:
        return f"the cap is {number(cap)} t"
    return f"{number(result.emissions.sum() / max(result.energy_served, 1e-9), 3)} t per MWh"


def _short(value: float) -> str:
    return f"{number(value / 1e6, 3)} million" if value >= 1e6 else number(value)
