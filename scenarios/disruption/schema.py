"""The disruption model's tables and settings. Money and emissions are each in any one unit."""

from mode_engine.modeling.schema import FORMULATION, Index, Number, Switch, complete_table, listed_in

_PLANT = listed_in("plants", "plant")
_DC = listed_in("dcs", "dc")
_PRODUCT = listed_in("products", "product")
_CUSTOMER = listed_in("customer_product", "customer")

EMISSION_COLUMNS = ("production_emission", "remanufacturing_emission", "inbound_emission", "delivery_emission")


def _price(name: str, meaning: str) -> Number:
    return Number(name, "money/unit", meaning)


def _emission(name: str, meaning: str) -> Number:
    return Number(name, "emission/unit", meaning, optional=True)


TABLES = (
    complete_table(
        "plants", "candidate plants", (Index("plant"),), Number("plant_fixed_cost", "money", "paid if open")
    ),
    complete_table(
        "dcs",
        "candidate distribution centres",
        (Index("dc"),),
        Number("unreliable_fixed_cost", "money", "paid if built so that it can fail"),
        Number("reliable_fixed_cost", "money", "paid if built so that it cannot"),
        Number("failure_probability", "1", "chance of being down, if built unreliable", high=1),
    ),
    complete_table(
        "products",
        "how returns are sorted",
        (Index("product"),),
        Number("repair_min_quality", "0 to 100", "below it, returns are scrap", high=100),
        Number("remanufacture_min_quality", "0 to 100", "from it up, returns go to a plant under warranty", high=100),
    ),
    complete_table(
        "customer_product",
        "the customers and what they buy",
        (Index("customer"), _PRODUCT),
        Number("demand", "units", "working units needed"),
        Number("return_rate", "1", "share of demand sent back", high=1),
        Number("rework_rate", "1", "share of demand that the customer mends", high=1),
        Number("return_quality", "0 to 100", "of all returns of this customer and product", high=100),
        _price("retail_price", "customer pays the DC for a new unit"),
        _price("rework_value", "worth of a unit that the customer mends"),
        _price("rework_cost", "cost of mending it"),
    ),
    complete_table(
        "plant_product",
        "making and restoring",
        (_PLANT, _PRODUCT),
        _price("production_cost", "making a new unit"),
        _price("wholesale_price", "DC pays the plant for a new unit"),
        _price("remanufacturing_cost", "restoring a warranty return"),
        _emission("production_emission", "of a new unit"),
        _emission("remanufacturing_emission", "of a restored unit"),
    ),
    complete_table(
        "dc_product",
        "repairs and scrap",
        (_DC, _PRODUCT),
        _price("repair_cost", "the DC's cost of a repair"),
        _price("repair_price", "what the customer pays for it"),
        _price("recycling_cost", "the DC's cost of passing scrap on"),
        _price("recycling_price", "what the DC gets for scrap"),
    ),
    complete_table(
        "plant_dc_product",
        "between plants and DCs",
        (_PLANT, _DC, _PRODUCT),
        _price("inbound_cost", "transport, one way"),
        _price("warranty_fee", "the DC's fee for collecting a warranty return"),
        _emission("inbound_emission", "one way"),
    ),
    complete_table(
        "dc_customer_product",
        "between DCs and customers",
        (_DC, _CUSTOMER, _PRODUCT),
        _price("primary_delivery_cost", "delivery by the primary DC"),
        _price("backup_delivery_cost", "delivery by the backup DC"),
        _price("primary_return_cost", "return to the primary DC"),
        _price("backup_return_cost", "return to the backup DC"),
        _emission("delivery_emission", "one way"),
    ),
)

SETTINGS = (
    FORMULATION,
    Switch("emissions", "add emissions as a fourth objective; it needs the emission columns"),
    Number("buyback_fraction", "1", "share of the retail price refunded for scrap", high=1, default=0.5),
)
