"""A solver's answer, before the audit."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from eld.model.arrays import Array


@dataclass(frozen=True)
class Dispatch:
    method: str
    output: Array
    running: Array
    price: Array  # per period; NaN where there is none
    losses: Array  # per period
    penalty_factor: Array
    water_value: Array  # money per volume
    shortfall: Array  # per period: demand not served, or surplus if negative
    lower_bound: float | None = None
    locally_optimal: bool = False  # no small change is cheaper, though a large one might be
    shadow: Mapping[str, Array] = field(default_factory=dict)  # constraint family → money saved per unit of slack
    problems: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
