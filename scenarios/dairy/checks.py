"""What must hold between the dairy's tables, beyond what the schema says."""

from itertools import product

from mode_engine.core.errors import InputError, suggest
from mode_engine.modeling.case import Case
from mode_engine.modeling.checks import ROUNDING, check_scenarios
from mode_engine.modeling.robust import is_safe_risk_weight, risk_weight_limit

from .network import LEGS, Network


def check(case: Case) -> None:
    check_scenarios(case)
    _check_risk_weight(case)
    network = Network(case)
    _check_recipes(network)
    _check_prices(network)
    _check_lanes(network)
    _check_freight_rates(network)
    _check_chain(network)


def _check_risk_weight(case: Case) -> None:
    probability = case["probability"]
    if not is_safe_risk_weight(case.settings["risk_weight"], probability.values()):
        raise case.setting_fault(
            "risk_weight",
            "so large a risk weight rewards a plan for throwing profit away in a good scenario. "
            f"With these probabilities, use less than {risk_weight_limit(probability.values()):.6g}.",
        )


def _check_recipes(network: Network) -> None:
    recipes, products = network.tables["recipes"], network.tables["products"]
    offered = network.tables["supply"].labels("material")
    for key, usage in recipes["usage"].items():
        material = key[1]
        if material in network.products:
            raise recipes.fault(key, "material", f"'{material}' is also a product. Give it another name.")
        if usage and material not in offered:
            message = f"no supplier offers '{material}'. Add it to supply.csv, or mend the name."
            raise recipes.fault(key, "material", f"{message} {suggest(material, offered)}")
        if network.recovery_yield[key] > usage:
            message = f"more is recovered than was used. Use at most the usage, {usage:g}."
            raise recipes.fault(key, "recovery_yield", message)
    for name in network.products:
        if network.total_usage[name] < 1 - ROUNDING:
            message = (
                f"a tonne of {name} is made from only {network.total_usage[name]:g} t of materials. "
                "Make its usages sum to at least 1."
            )
            first_row = next((key for key in recipes.rows if key[0] == name), None)
            raise (
                recipes.fault(first_row, "usage", message) if first_row else InputError(f"{recipes.source}: {message}")
            )
        if network.waste_rate[name] < 0:
            tonnes = 1 - network.waste_rate[name]
            raise products.fault(
                name,
                "rework_rate",
                f"with the recovery yields in recipes.csv, a tonne of returns gives {tonnes:g} t. "
                "Lower them to sum to at most 1.",
            )


def _check_prices(network: Network) -> None:
    prices = network.tables["prices"]
    prices.expect_rows(product(network.products + network.recovered, network.periods))
    # A material that no recipe uses any longer may keep its prices and its offers.
    unused = [item for item in prices.labels("item") if item not in network.products + network.materials]
    network.tables["supply"].expect_labels("material", network.materials + unused, "a material of recipes.csv")


def _check_lanes(network: Network) -> None:
    lanes = network.tables["lanes"]
    for lane in network.lanes:
        origin, destination = leg = network.leg(lane)
        if leg not in LEGS:
            valid = " or ".join(to for start, to in LEGS if start == origin)
            mend = f"From there, a lane must lead to a {valid} site." if valid else "Remove the lane."
            raise lanes.fault(
                lane, "destination", f"nothing moves from a {origin} site to a {destination} site. {mend}"
            )
        if not network.vehicles[lane]:
            raise lanes.fault(
                lane,
                "distance_km",
                f"no vehicle of duty '{lanes['duty'][lane]}' can run {network.distance[lane]:g} km. "
                "Mend a duty or raise a max_km in vehicles.csv, or remove the lane.",
            )


def _check_freight_rates(network: Network) -> None:
    rates = network.tables["freight_rates"]
    legs = dict.fromkeys(map(network.leg, network.lanes))
    scenarios = network.tables["scenarios"].labels("scenario")
    rates.expect_rows((*leg, period, scenario) for leg in legs for period in network.periods for scenario in scenarios)


def _check_chain(network: Network) -> None:
    sites = network.tables["sites"]
    for role in network.needed_roles():
        if not network.sites(role):
            raise InputError(f"{sites.source}: no site has the role {role}. Add one, with its lanes.")
    origins, destinations = zip(*network.lanes, strict=True)
    for retailer in network.retailers:
        if retailer not in destinations:
            raise sites.fault(retailer, "site", f"no lane leads to '{retailer}'. Add one to lanes.csv.")
        if network.has_returns(retailer) and retailer not in origins:
            message = f"'{retailer}' has returns, but no lane to a collection site. Add one to lanes.csv."
            raise sites.fault(retailer, "site", message)
