"""The facility model's tables and settings. Money is in any one currency."""

from mode_engine.modeling.schema import FORMULATION, Index, Number, Switch, Text, complete_table, listed_in

_PRODUCT = listed_in("products", "product")
_PLANT = listed_in("plants", "plant")
_CENTER = listed_in("centers", "center")
_MARKET = listed_in("market_product", "market")

PAPER_GREEN_SCORE = 500_000.0

TABLES = (
    complete_table(
        "products",
        "what is made and taken back",
        (Index("product"),),
        Number("production_cost", "money/unit", "making a new unit"),
        Number("delivery_cost_per_km", "money/unit/km", "plant to market"),
        Number("collection_cost_per_km", "money/unit/km", "market to centre"),
        Number("recovery_cost_per_km", "money/unit/km", "centre to plant"),
        Number("disposal_cost_per_km", "money/unit/km", "centre to disposal"),
        Number("recovery_saving", "money/unit", "credit for a recovered unit"),
        Number("disposal_cost", "money/unit", "disposing of a unit"),
        Number("min_disposal_fraction", "1", "share of returns that cannot be recovered", high=1),
    ),
    complete_table(
        "plants", "candidate plants", (Index("plant"),), Number("plant_fixed_cost", "money", "paid if open")
    ),
    complete_table(
        "centers",
        "candidate collection centres",
        (Index("center"),),
        Number("center_fixed_cost", "money", "paid if open"),
        Number("disposal_distance", "km", "to the disposal site"),
    ),
    complete_table(
        "market_product",
        "the markets and their nominal volumes",
        (Index("market"), _PRODUCT),
        Number("demand", "units", "to be delivered"),
        Number("returns", "units", "to be collected; at most the demand"),
    ),
    complete_table(
        "plant_product",
        "what plants can handle",
        (_PLANT, _PRODUCT),
        Number("plant_capacity", "units", "made or recovered; pooled over products by default"),
        Number("plant_green_score", "points/unit", "for using benign materials"),
    ),
    complete_table(
        "center_product",
        "what centres can handle",
        (_CENTER, _PRODUCT),
        Number("center_capacity", "units", "collected; pooled over products by default"),
        Number("center_green_score", "points/unit", "for clean technology; counts on the way in and out"),
    ),
    complete_table(
        "plant_market", "delivery roads", (_PLANT, _MARKET), Number("delivery_distance", "km", "road length")
    ),
    complete_table(
        "market_center", "collection roads", (_MARKET, _CENTER), Number("collection_distance", "km", "road length")
    ),
    complete_table(
        "center_plant", "recovery roads", (_CENTER, _PLANT), Number("recovery_distance", "km", "road length")
    ),
    complete_table(
        "scenarios",
        "the futures of the stochastic variant",
        (Index("scenario"),),
        Number("probability", "1", "the probabilities sum to 1", high=1),
        Number("demand_factor", "1", "multiplies every demand"),
        Number("return_factor", "1", "multiplies all returns"),
    ),
)

SETTINGS = (
    Text("variant", "how uncertainty is met", ("deterministic", "stochastic", "robust"), default="deterministic"),
    FORMULATION,
    Switch("per_product_capacity", "hold each product to its own capacity"),
    Text("scenario", "deterministic: plan for this one, not for the nominal volumes", optional=True),
    Switch("green_in_every_scenario", "stochastic: score the worst scenario, not the mean; always on if published"),
    Number(
        "uncertainty_level",
        "1",
        "robust: relative half-width of the box; if published, a multiple of the scales",
        default=0.1,
    ),
    Number("demand_scale", "units", "published robust: added to each demand, times the level", default=1.0),
    Number("return_scale", "units", "published robust: added to each return, times the level", default=1.0),
    Number("min_green_score", "points", "the paper's bound on the green score", default=PAPER_GREEN_SCORE),
    Switch("apply_min_green_score", "make that bound part of the model"),
)
