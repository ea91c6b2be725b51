"""The planning model's tables and settings. Money is in any one currency, and capacity in any one measure."""

from mode_engine.modeling.schema import FORMULATION, Field, Index, Number, Switch, Text, complete_table, listed_in

EMISSION_UNIT = "kg CO2e"
UNCERTAIN_PRICES = (
    "primary_price",
    "direct_price",
    "secondary_price",
    "material_price",
    "primary_buyback_price",
    "secondary_buyback_price",
    "backlog_cost",
)
UNCERTAIN_QUANTITIES = (
    "new_demand",
    "recovered_demand",
    "material_demand",
    "primary_returns",
    "secondary_returns",
    "primary_recoverable_share",
    "secondary_recoverable_share",
)

_PLANT, _DEPOT = listed_in("plants", "plant"), listed_in("depots", "depot")
_PRIMARY, _SECONDARY = listed_in("primary_zones", "primary_zone"), listed_in("secondary_zones", "secondary_zone")
_CENTRE, _MODE = listed_in("collection_centres", "collection_centre"), listed_in("supply_lanes", "mode")
_PRODUCT = listed_in("products", "product")
_WHAT_WHEN = (_PRODUCT, listed_in("periods", "period"))


def _money(name: str, meaning: str) -> Number:
    return Number(name, "money/unit", meaning)


def _emission(name: str, meaning: str = "of transport") -> Number:
    return Number(name, f"{EMISSION_UNIT}/unit", meaning)


def _days(name: str, meaning: str = "transit time") -> Number:
    return Number(name, "days", meaning)


_SERVICE = "1 allows no lateness; 0 allows twice the expected time"

TABLES = (
    complete_table(
        "products",
        "what is made and recovered",
        (Index("product"),),
        Number("storage_use", "capacity/unit", "of a depot"),
        Number("production_use", "capacity/unit", "of a plant, for a new unit"),
        Number("recovery_use", "capacity/unit", "of a plant, for a recovered unit"),
        Number("handling_use", "capacity/unit", "of a collection centre"),
        Number("primary_recoverable_share", "1", "share of primary returns that are cores", high=1),
        Number("secondary_recoverable_share", "1", "share of secondary returns that are cores", high=1),
    ),
    complete_table(
        "periods",
        "the periods, in order",
        (Index("period", ordered=True),),
        Number("advertising_budget", "money", "for all zones"),
    ),
    complete_table("plants", "the plants", (Index("plant"),), Number("plant_capacity", "capacity", "each period")),
    complete_table(
        "depots", "the depots", (Index("depot"),), Number("depot_capacity", "capacity", "inflow plus closing stock")
    ),
    complete_table(
        "collection_centres",
        "where returns are tested",
        (Index("collection_centre"),),
        Number("collection_capacity", "capacity", "each period"),
    ),
    complete_table(
        "primary_zones",
        "markets for new products",
        (Index("primary_zone"),),
        Number("primary_service_level", "1", _SERVICE, high=1),
    ),
    complete_table(
        "secondary_zones",
        "markets for recovered products",
        (Index("secondary_zone"),),
        Number("secondary_service_level", "1", _SERVICE, high=1),
    ),
    complete_table(
        "primary_zone_product",
        "what primary zones expect",
        (_PRIMARY, _PRODUCT),
        _days("primary_expected_days", "delivery time"),
    ),
    complete_table(
        "secondary_zone_product",
        "what secondary zones expect",
        (_SECONDARY, _PRODUCT),
        _days("secondary_expected_days", "delivery time"),
    ),
    complete_table(
        "product_period",
        "the market for returns that are not cores",
        _WHAT_WHEN,
        _money("material_price", "paid for them"),
        Number("material_demand", "units", "most that is sold, if cap_material_sales is on"),
    ),
    complete_table(
        "plant_product",
        "emissions of plants",
        (_PLANT, _PRODUCT),
        _emission("production_emission", "of a new unit"),
        _emission("recovery_emission", "of a recovered unit"),
    ),
    complete_table(
        "plant_product_period",
        "costs of plants",
        (_PLANT, *_WHAT_WHEN),
        _money("production_cost", "of a new unit"),
        _money("recovery_cost", "of a recovered unit"),
    ),
    complete_table(
        "depot_product_period",
        "stock at depots",
        (_DEPOT, *_WHAT_WHEN),
        Number("safety_stock", "units", "least closing stock of new units"),
        _money("new_holding_cost", "on closing stock"),
        _money("recovered_holding_cost", "on closing stock"),
    ),
    complete_table(
        "collection_product_period",
        "costs of centres",
        (_CENTRE, *_WHAT_WHEN),
        _money("testing_cost", "on each return"),
    ),
    complete_table(
        "primary_market",
        "sales and returns in primary zones",
        (_PRIMARY, *_WHAT_WHEN),
        Number("new_demand", "units", "must be met in its period"),
        Number("primary_returns", "units", "must be collected"),
        _money("primary_buyback_price", "paid for a return"),
        _money("primary_advertising_cost", "on each unit shipped"),
    ),
    complete_table(
        "secondary_market",
        "sales and returns in secondary zones",
        (_SECONDARY, *_WHAT_WHEN),
        Number("recovered_demand", "units", "may be backlogged"),
        Number("secondary_returns", "units", "must be collected"),
        _money("secondary_buyback_price", "paid for a return"),
        _money("secondary_advertising_cost", "on each unit shipped"),
        _money("backlog_cost", "each period"),
    ),
    complete_table(
        "supply_lanes",
        "plant to depot; this table names the modes",
        (_PLANT, _DEPOT, Index("mode")),
        _emission("supply_emission"),
    ),
    complete_table(
        "direct_lanes",
        "plant to primary zone",
        (_PLANT, _PRIMARY, _MODE),
        _days("direct_days"),
        _emission("direct_emission"),
    ),
    complete_table(
        "primary_lanes",
        "depot to primary zone",
        (_DEPOT, _PRIMARY, _MODE),
        _days("primary_days"),
        _emission("primary_emission"),
    ),
    complete_table(
        "secondary_lanes",
        "depot to secondary zone",
        (_DEPOT, _SECONDARY, _MODE),
        _days("secondary_days"),
        _emission("secondary_emission"),
    ),
    complete_table(
        "primary_return_lanes", "primary zone to centre", (_PRIMARY, _CENTRE), _emission("primary_return_emission")
    ),
    complete_table(
        "secondary_return_lanes",
        "secondary zone to centre",
        (_SECONDARY, _CENTRE),
        _emission("secondary_return_emission"),
    ),
    complete_table("core_lanes", "centre to plant", (_CENTRE, _PLANT), _emission("core_emission")),
    complete_table(
        "supply_rates", "plant to depot", (_PLANT, _DEPOT, _MODE, *_WHAT_WHEN), _money("supply_cost", "transport")
    ),
    complete_table(
        "direct_rates",
        "plant to primary zone",
        (_PLANT, _PRIMARY, _MODE, *_WHAT_WHEN),
        _money("direct_price", "selling price"),
        _money("direct_cost", "transport"),
    ),
    complete_table(
        "primary_rates",
        "depot to primary zone",
        (_DEPOT, _PRIMARY, _MODE, *_WHAT_WHEN),
        _money("primary_price", "selling price"),
        _money("primary_cost", "transport"),
    ),
    complete_table(
        "secondary_rates",
        "depot to secondary zone",
        (_DEPOT, _SECONDARY, _MODE, *_WHAT_WHEN),
        _money("secondary_price", "selling price"),
        _money("secondary_cost", "transport"),
    ),
    complete_table(
        "primary_return_rates",
        "primary zone to centre",
        (_PRIMARY, _CENTRE, *_WHAT_WHEN),
        _money("primary_return_cost", "transport"),
    ),
    complete_table(
        "secondary_return_rates",
        "secondary zone to centre",
        (_SECONDARY, _CENTRE, *_WHAT_WHEN),
        _money("secondary_return_cost", "transport"),
    ),
    complete_table("core_rates", "centre to plant", (_CENTRE, _PLANT, *_WHAT_WHEN), _money("core_cost", "transport")),
)

SETTINGS: tuple[Field, ...] = (
    Text(
        "variant",
        "nominal data, or protection against deviations",
        ("deterministic", "robust"),
        default="deterministic",
    ),
    FORMULATION,
    Switch("centre_balance", "a centre sends on only cores that it collected; turn it on for real decisions"),
    Switch("cap_material_sales", "sell no more material than material_demand"),
    Number("interest_rate", "1/period", "discounts money, not emissions", high=1, default=0.02),
    Number("max_direct_share", "1", "of all new demand, shipped past the depots", high=1, default=0.3),
    Number("budget_level", "1", "robust: from 0 (nominal) to 1 (the whole box)", high=1, default=0.5),
    Number(
        "price_budget_level",
        "1",
        "robust: a level of their own for prices; by default budget_level",
        high=1,
        optional=True,
    ),
    Text(
        "price_set",
        "robust: how prices may deviate; by default budget, and shared_polyhedral if published",
        ("budget", "polyhedral", "shared_polyhedral"),
        optional=True,
    ),
    *(
        Number(f"uncertainty_{column}", "1", f"robust: relative half-width of {column}", high=1, default=0.0)
        for column in UNCERTAIN_PRICES + UNCERTAIN_QUANTITIES
    ),
    Number(
        "emergency_cost_factor", "1", "stress: multiplies the unit cost of what the plan has no room for", default=2.0
    ),
    Number("lost_sale_penalty_rate", "1", "stress: share of its price that a lost sale costs", default=0.25),
)
