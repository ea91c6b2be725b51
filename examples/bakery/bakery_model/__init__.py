"""Which oven bakes for each shop. The data are made up."""

from pathlib import Path

import mip

from mode_engine import Case, Problem, from_mip
from mode_engine.modeling import Bundled, Index, Labels, Model, Number, TableSchema

OVENS = TableSchema(
    "ovens",
    "the ovens that can be rented",
    (Index("oven"),),
    (
        Number("rent", "EUR/day", "paid if the oven is used"),
        Number("capacity", "crates/day", "the most that it bakes"),
        Number("baking_co2", "kg/crate", "emitted in baking"),
    ),
)
SHOPS = TableSchema("shops", "the shops to supply", (Index("shop"),), (Number("demand", "crates/day", "its order"),))
ROUTES = TableSchema(
    "routes",
    "the roads from ovens to shops",
    (Index("oven", Labels("ovens", "oven")), Index("shop", Labels("shops", "shop"))),
    (Number("distance", "km", "there and back"),),
    complete=True,
)


def build(case: Case) -> Problem:
    model, routes = mip.Model(), case.keys("oven", "shop")
    ovens, shops, demand = case.labels("oven"), case.labels("shop"), case["demand"]
    rented = {oven: model.add_var(f"open[{oven}]", var_type=mip.BINARY) for oven in ovens}
    serves = {(oven, shop): model.add_var(f"serves[{oven},{shop}]", var_type=mip.BINARY) for oven, shop in routes}
    baked = {oven: mip.xsum(demand[shop] * serves[oven, shop] for shop in shops) for oven in ovens}
    for shop in shops:
        model.add_constr(mip.xsum(serves[oven, shop] for oven in ovens) == 1, f"supplied[{shop}]")
    for oven in ovens:
        model.add_constr(baked[oven] <= case["capacity"][oven] * rented[oven], f"capacity[{oven}]")

    driven = mip.xsum(case["distance"][route] * serves[route] for route in routes)
    cost = mip.xsum(case["rent"][oven] * rented[oven] for oven in ovens) + case.settings["van_cost"] * driven
    co2 = mip.xsum(case["baking_co2"][oven] * baked[oven] for oven in ovens) + case.settings["van_co2"] * driven
    objectives = {"cost": mip.minimize(cost), "co2": mip.minimize(co2)}
    return from_mip(model, objectives, units={"cost": "EUR/day", "co2": "kg/day"}, design=rented.values())


def check(case: Case) -> None:
    largest = max(case["capacity"].values())
    for shop, demand in case["demand"].items():
        if demand > largest:
            raise case.fault(shop, "demand", f"no oven bakes so much. Use at most {largest:g}, or add a larger oven.")


MODEL = Model(
    name="bakery",
    build=build,
    tables=(OVENS, SHOPS, ROUTES),
    settings=(
        Number("van_cost", "EUR/km", "cost of driving", default=0.5),
        Number("van_co2", "kg/km", "emitted in driving", default=0.25),
    ),
    check=check,
    bundled={"bakery": Bundled(Path(__file__).parent / "case", "three ovens and four shops")},
)
