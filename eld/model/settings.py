"""The rows of the settings table."""

from __future__ import annotations

from functools import partial
from math import nan
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from eld.model.fields import Positive, Record, Spec, Text
from eld.model.unit import lowered

General = partial(Spec, group="General")
Search = partial(Spec, group="Search")


def _rate_unit(value: Any) -> Any:
    return "m3/s" if lowered(value) == "m³/s" else lowered(value)


# fmt: off
class Settings(Record):
    name: Annotated[Text | None, General(
        "Case name", "", "Shown on the page and in reports.", blank="the file's name")] = None
    currency: Annotated[Text | None, General(
        "Currency", "", "A sign or code for money. Nothing is converted.", blank="$")] = None
    network: Annotated[Literal["none", "b"] | None, BeforeValidator(lowered), General(
        "Losses", "", "none ignores the grid; b uses the loss formula.",
        blank="b with a losses table, else none")] = None
    loss_base_mva: Annotated[Positive | None, General(
        "Base of the loss table", "MVA", "Set it when the loss coefficients are in per unit.", nan,
        blank="none: B is per MW")] = None
    water_rate_unit: Annotated[Literal["m3/s", "per_hour"] | None, BeforeValidator(_rate_unit), General(
        "Unit of water flow", "", "With per_hour, flows are volume per hour, in the budget's own unit.",
        blank="m3/s")] = None
    gap: Annotated[Annotated[float, Field(ge=0, le=1)] | None, Search(
        "Gap", "", "A schedule this close to the proved bound counts as optimal.", 0.0001)] = None
    time_limit: Annotated[Positive | None, Search(
        "Time limit", "s", "A search stops after this long, and keeps the best schedule found.", 60)] = None
    # fmt: on
