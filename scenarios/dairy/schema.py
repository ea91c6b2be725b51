"""The dairy's tables and settings. Money is in thousand Toman (kT), impact in points (pt)."""

from mode_engine.modeling.schema import Index, Labels, Number, TableSchema, Text

ROLES = ("supplier", "plant", "warehouse", "distributor", "retailer", "collection", "recycling", "disposal")

_SITES = Labels("sites", "site")
_PRODUCT = Index("product", Labels("products", "product"))
_PERIOD = Index("period", Labels("demand", "period"))
_SCENARIO = Index("scenario", Labels("scenarios", "scenario"))


def _site_with_role(role: str) -> Index:
    return Index(role, Labels("sites", "site", where=("role", role)))


TABLES = (
    TableSchema(
        "sites",
        "every place in the network",
        (Index("site"),),
        (
            Text("role", "what the site does", ROLES),
            Number("lat", "degrees", "latitude; the model does not use it", -90, 90, optional=True),
            Number("lon", "degrees", "longitude; the model does not use it", -180, 180, optional=True),
            Number("fixed_cost", "kT", "paid once if open; suppliers and retailers are not opened"),
            Number("opening_env_cost", "kT", "environmental levy, paid once if open"),
            Number("opening_impact", "pt", "incurred once if open"),
            Number("holding_cost", "kT/t", "on any closing stock, each period"),
            Number("holding_impact", "pt/t", "on any closing stock, each period"),
        ),
    ),
    TableSchema(
        "scenarios",
        "the futures planned for",
        (Index("scenario"),),
        (Number("probability", "1", "the probabilities sum to 1", high=1),),
    ),
    TableSchema(
        "products",
        "what is made and sold",
        (Index("product"),),
        (
            Number("shelf_life_days", "days", "from making to the last sale"),
            Number("rework_rate", "t/t", "share of processed returns that goes back to a plant", high=1),
        ),
    ),
    TableSchema(
        "demand",
        "what retailers can sell; periods run in the order of their numbers, or else of their first rows here",
        (_site_with_role("retailer"), _PRODUCT, Index("period", ordered=True), _SCENARIO),
        (
            Number("demand", "t", "tonnes asked for"),
            Number("return_rate", "t/t", "share of sales that comes back", high=1),
        ),
        complete=True,
    ),
    TableSchema(
        "site_periods",
        "what each site can handle, and at what cost",
        (Index("site", _SITES), _PERIOD, _SCENARIO),
        (
            Number("capacity", "t", "throughput plus stock carried in; for a retailer, closing stock"),
            Number("operating_cost", "kT/t", "on throughput"),
        ),
        complete=True,
    ),
    TableSchema(
        "lanes",
        "the roads that may be used",
        (Index("origin", _SITES), Index("destination", _SITES)),
        (
            Text("duty", "the class of vehicle that the lane needs", among=Labels("vehicles", "duty")),
            Number("distance_km", "km", "road length"),
            Number("impact_rate", "pt/t per 100 km", "haulage impact"),
        ),
    ),
    TableSchema(
        "freight_rates",
        "haulage prices, for each pair of roles that has a lane",
        (Index("origin_role", choices=ROLES), Index("destination_role", choices=ROLES), _PERIOD, _SCENARIO),
        (Number("rate", "kT/t per 100 km", "haulage cost"),),
    ),
    TableSchema(
        "vehicles",
        "the vehicle types",
        (Index("vehicle"),),
        (
            Text("duty", "the class of lane that it serves"),
            Number("capacity", "t", "most that it carries on one lane in one period"),
            Number("cost_factor", "1", "multiplies the freight rate"),
            Number("impact_factor", "1", "multiplies the lane's impact rate"),
            Number("contract_cost", "kT", "paid once for each lane on which it is selected"),
            Number("max_km", "km", "longest lane that it can run"),
            Number("env_cost", "kT/t", "levy on each tonne on each lane"),
        ),
    ),
    TableSchema(
        "recipes",
        "materials in each product; a missing row means none",
        (_PRODUCT, Index("material")),
        (
            Number("usage", "t/t", "material per tonne made"),
            Number("recovery_yield", "t/t", "material per tonne of returns processed", high=1),
        ),
    ),
    TableSchema(
        "prices",
        "prices of every product and of every material that is recovered",
        (Index("item", like=("product", "material")), _PERIOD),
        (
            Number("sale_price", "kT/t", "of a product sold, or of a recovered material"),
            Number("buyback_price", "kT/t", "paid for a returned product"),
        ),
    ),
    TableSchema(
        "supply",
        "what suppliers offer; a missing row means not offered",
        (_site_with_role("supplier"), Index("material"), _PERIOD),
        (Number("price", "kT/t", "purchase price"),),
    ),
)

SETTINGS = (
    Text("variant", "one scenario, or all at once", ("deterministic", "robust"), default="deterministic"),
    Text("scenario", "the one that the deterministic variant plans for; by default the most probable", optional=True),
    Number("period_days", "days", "length of a period", low=0.001, default=30.0),
    Number("risk_weight", "1", "robust: weight of the mean absolute deviation", default=0.3),
    Number("shortage_penalty_profit", "kT/t", "robust: profit charged for unmet demand", default=3000.0),
    Number("shortage_penalty_impact", "pt/t", "robust: impact charged for unmet demand", default=1000.0),
)
