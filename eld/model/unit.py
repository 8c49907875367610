"""The columns of the units table."""

from __future__ import annotations

import re
from functools import cached_property, partial
from math import inf, nan
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from eld.model.fields import Amount, Number, Record, Spec, Text

THERMAL, HYDRO = "thermal", "hydro"

KIND_WORDS = {
    HYDRO: "hydro|hydel|water|dam|reservoir|wasser(kraft)?",
}
"""Words in a fuel or type that plainly tell a unit's kind. The first match counts."""

Basic = partial(Spec, group="Basics")
Cost = partial(Spec, group="Costs")
Water = partial(Spec, group="Water", kinds=(HYDRO,))


def lowered(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def kind_named_by(label: str) -> str | None:
    return next((kind for kind, words in KIND_WORDS.items() if re.search(rf"\b({words})\b", label.lower())), None)


# fmt: off
class Unit(Record):
    name: Annotated[Text | None, Basic(
        "Name", "", "Unique text.", blank="G1, G2, ...",
        spellings="unit, unit name, unit id, unit no, unit number, gen, gen no, gen id, gen name, gen uid, generator, "
        "generator name, generator id, generator no, generating unit, plant, plant name, power plant, station, "
        "station name, id, no, duid, resource, resource name")] = None
    type: Annotated[Literal["thermal", "hydro"] | None, BeforeValidator(lowered), Basic(
        "Type", "", "What kind of plant it is.", blank="what its columns or fuel say, else thermal",
        spellings="unit type, plant type, gen type, generator type, kind, category")] = None
    fuel: Annotated[Text | None, Basic(
        "Fuel", "", "A free label, for grouping and colour.", blank="the type",
        spellings="fuel type, carrier, technology, energy source, primary fuel")] = None
    p_min: Annotated[Number | None, Basic(
        "Minimum", "MW", "The least output while running.",
        spellings="min, minimum, min output, min power, min gen, min generation, min load, min capacity, pg min, "
        "min p, lower limit, min limit, min stable, min stable level, min stable generation, eco min, lsl")] = None
    p_max: Annotated[Amount | None, Basic(
        "Maximum", "MW", "The most output.", inf,
        spellings="max, maximum, max output, max power, max gen, max generation, max load, max capacity, pg max, "
        "max p, upper limit, max limit, capacity, installed capacity, net capacity, rated capacity, rated power, "
        "nameplate, nameplate capacity, p nom, eco max, hsl, rating, size, mw, p nominal, summer capacity")] = None
    p_initial: Annotated[Number | None, Basic(
        "Output now", "MW", "The output just before the horizon. It may lie outside the limits.", nan,
        spellings="p0, pg, pg0, p init, initial output, initial power, current output, present output")] = None

    cost_fixed: Annotated[Number | None, Cost(
        "Fixed cost", "¤/h", "Cost per hour = fixed + linear·P + quadratic·P².",
        spellings="c0, a0, no load, no load cost, constant, constant cost, cost constant, fixed")] = None
    cost_linear: Annotated[Number | None, Cost(
        "Linear cost", "¤/MWh", "The cost curve's linear term.",
        spellings="c1, a1, linear, marginal cost, energy cost, srmc, cost, price, running cost, fuel cost, variable cost")] = None
    cost_quadratic: Annotated[Amount | None, Cost(
        "Quadratic cost", "¤/MW²h", "The cost curve's quadratic term.",
        spellings="c2, a2, quadratic, quad, quad cost, marginal cost quadratic")] = None
    ic_intercept: Annotated[Number | None, Cost(
        "Incremental cost at 0", "¤/MWh", "Or: incremental cost = intercept + slope·P.",
        spellings="incremental cost intercept, incremental cost, intercept")] = None
    ic_slope: Annotated[Amount | None, Cost(
        "Incremental cost slope", "¤/MW²h", "How fast the incremental cost rises.", spellings="slope")] = None
    heat_fixed: Annotated[Number | None, Cost(
        "No-load heat", "heat/h", "Or: heat input per hour = fixed + linear·P + quadratic·P², times the fuel price.",
        spellings="h0")] = None
    heat_linear: Annotated[Number | None, Cost(
        "Heat rate", "heat/MWh", "The heat curve's linear term.", spellings="h1, incremental heat rate")] = None
    heat_quadratic: Annotated[Amount | None, Cost(
        "Quadratic heat", "heat/MW²h", "The heat curve's quadratic term.", spellings="h2")] = None
    fuel_price: Annotated[Amount | None, Cost(
        "Fuel price", "¤/heat", "The price of heat, in the heat curve's own unit.", blank="needed with a heat curve",
        spellings="heat price, fuel cost")] = None
    cost_variable: Annotated[Number | None, Cost(
        "Variable O&M", "¤/MWh", "Operation and maintenance, added to any of the cost forms.",
        spellings="vom, vom cost, var om, o&m, o&m cost, variable o&m cost, variable om")] = None

    water_fixed: Annotated[Amount | None, Water(
        "No-load flow", "m³/s", "Water flow = fixed + linear·P + quadratic·P².", spellings="q0, w0")] = None
    water_linear: Annotated[Amount | None, Water(
        "Flow per MW", "m³/s per MW", "The water curve's linear term.", spellings="q1, w1, water rate")] = None
    water_quadratic: Annotated[Amount | None, Water(
        "Quadratic flow", "m³/s per MW²", "The water curve's quadratic term.", spellings="q2, w2")] = None
    iw_intercept: Annotated[Amount | None, Water(
        "Incremental flow at 0", "m³/s per MW", "Or: incremental water rate = intercept + slope·P.",
        spellings="incremental water intercept")] = None
    iw_slope: Annotated[Amount | None, Water(
        "Incremental flow slope", "m³/s per MW²", "How fast the incremental water rate rises.",
        spellings="incremental water slope")] = None
    water_budget: Annotated[Amount | None, Water(
        "Water budget", "m³", "The most water the unit may use over the horizon.", inf,
        spellings="budget, water available, water limit, water volume, water allowance, daily water")] = None
    # fmt: on

    @cached_property
    def kind(self) -> str:
        if self.type:
            return self.type
        if any(getattr(self, name) for name in (*WATER_CURVE, "water_budget")):
            return HYDRO
        return kind_named_by(self.fuel or "") or THERMAL

    @property
    def fuel_label(self) -> str:
        return self.fuel or (self.type or self.kind).capitalize()

    def has(self, *names: str) -> list[str]:
        return [name for name in names if getattr(self, name) is not None]


COST_FORMS = (
    ("cost_linear", "cost_quadratic"),
    ("ic_intercept", "ic_slope"),
    ("heat_fixed", "heat_linear", "heat_quadratic"),
)
WATER_FORMS = (("water_linear", "water_quadratic"), ("iw_intercept", "iw_slope"))
WATER_CURVE = ("water_fixed", *WATER_FORMS[0], *WATER_FORMS[1])
