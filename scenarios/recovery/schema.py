"""The recovery model's tables and settings. Money is in any one currency, and capacity in any one measure."""

from mode_engine.modeling.schema import FORMULATION, Index, Number, Text, complete_table, listed_in

_PART = listed_in("parts", "part")
EMISSION_UNIT = "kg CO2e"


def _money(name: str, meaning: str) -> Number:
    return Number(name, "money/unit", meaning)


def _share(name: str, meaning: str) -> Number:
    return Number(name, "1", meaning, high=1)


def _use(name: str, meaning: str) -> Number:
    return Number(name, "capacity/unit", meaning)


def _emission(name: str, meaning: str) -> Number:
    return Number(name, f"{EMISSION_UNIT}/unit", meaning)


TABLES = (
    complete_table(
        "products",
        "what is built, sold and returned",
        (Index("product"),),
        _money("primary_price", "on the primary market, which takes new parts only"),
        _money("secondary_price", "on the secondary market"),
        Number("primary_demand", "units", "must be met"),
        Number("secondary_demand", "units", "must be met, by built or repaired units"),
        _money("primary_holding_cost", "on each unsold unit"),
        _money("secondary_holding_cost", "on each unsold unit"),
        _money("production_cost", "building a unit"),
        _use("plant_use", "of the plant"),
        _share("return_rate", "share of primary demand that comes back"),
        _share("commercial_share", "share of returns that is repaired"),
        _money("collection_cost", "on each return"),
        _money("collection_holding_cost", "on each return"),
        _money("repair_cost", "on each repair"),
        _use("repair_use", "of the repair site"),
        Number("repair_capacity", "capacity", "of this product's repair site"),
        Number("repair_setup_cost", "money", "paid if any is repaired"),
        Number("disassembly_setup_cost", "money", "paid if any is taken apart"),
        _emission("production_emission", "building a unit"),
        _emission("collection_emission", "on each return"),
        _emission("repair_emission", "on each repair"),
    ),
    complete_table(
        "parts",
        "what products are built from",
        (Index("part"),),
        _share("end_of_use_share", "share of extracted parts that can be reused"),
        _share("end_of_life_share", "share that is recycled; the rest is disposed of"),
        _share("reused_quality", "a new part has quality 1"),
        _share("recycled_quality", "likewise"),
        _share("required_quality", "least mean quality in secondary products"),
        _money("disassembly_cost", "on each part extracted"),
        _use("disassembly_use", "of disassembly"),
        Number("disassembly_capacity", "capacity", "for this part"),
        _money("disposal_cost", "on each part disposed of"),
        _emission("disassembly_emission", "on each part extracted"),
        _emission("disposal_emission", "on each part disposed of"),
    ),
    complete_table(
        "suppliers",
        "who sells new parts",
        (Index("supplier"),),
        Number("supplier_capacity", "capacity", "for all parts"),
    ),
    complete_table(
        "bill_of_materials",
        "parts in each product",
        (_PART, listed_in("products", "product")),
        Number("units_per_product", "parts/unit", "0 where the part is not used"),
    ),
    complete_table(
        "part_supplier",
        "buying new parts",
        (_PART, listed_in("suppliers", "supplier")),
        _money("price", "of a new part"),
        _use("resource_use", "of the supplier"),
        _emission("purchase_emission", "of a new part"),
    ),
    complete_table(
        "part_site",
        "the recycling lines: a part at a site",
        (_PART, Index("site")),
        _money("recycling_cost", "on each part"),
        Number("recycling_setup_cost", "money", "paid if the line is open"),
        _use("recycling_use", "of the line"),
        Number("recycling_capacity", "capacity", "of the line"),
        _emission("recycling_emission", "on each part"),
        Number("recycling_setup_emission", EMISSION_UNIT, "emitted if the line is open"),
    ),
)

SETTINGS = (
    Text("variant", "nominal data, or a box around them", ("deterministic", "robust"), default="deterministic"),
    FORMULATION,
    Number("plant_capacity", "capacity", "of the one plant"),
    Number("max_recycling_lines", "lines", "most that may be open", whole=True),
    Number("demand_uncertainty", "1", "robust: relative half-width of both demands", default=0.05),
    Number(
        "return_uncertainty", "1", "robust: relative half-width of the return rate and the three shares", default=0.2
    ),
    Number(
        "emergency_cost_factor", "1", "stress: multiplies the unit cost of what the plan has no room for", default=2.0
    ),
    Number("lost_sale_penalty_rate", "1", "stress: share of its price that a lost sale costs", default=0.25),
)
