"""The constraints with uncertain quantities: demand, returns, and the cores among them."""

from collections.abc import Mapping

from mip import LinExpr

from mode_engine.core.labels import Label

from .plan import WHAT_WHEN, Plan

_MARKETS = ("primary", "secondary")


def meet_new_demand(plan: Plan) -> None:
    index = ("primary_zone", *WHAT_WHEN)
    from_depots, direct = plan.ship_primary.by(*index), plan.ship_direct.by(*index)
    _match(plan, "new_demand", {key: from_depots[key] + direct[key] for key in plan.case["new_demand"]})
    if not plan.guaranteed:
        return
    from_depots, direct = plan.firm_primary.by(*index), plan.firm_direct.by(*index)
    for key, least in plan.low("new_demand").items():
        plan.builder.require("firm_demand", key, from_depots[key] + direct[key] == least)
    for lane, firm, shipped in (
        ("primary", plan.firm_primary, plan.ship_primary),
        ("direct", plan.firm_direct, plan.ship_direct),
    ):
        for key, sold, sent in zip(firm.keys, firm.variables, shipped.variables, strict=True):
            plan.builder.require(f"firm_{lane}_shipped", key, sold <= sent)


def meet_or_backlog_recovered_demand(plan: Plan) -> None:
    shipped, backlog = plan.ship_secondary.by("secondary_zone", *WHAT_WHEN), plan.backlog.each()
    keys = plan.case.keys("secondary_zone", *WHAT_WHEN)
    _match(plan, "recovered_demand", {key: shipped[key] + backlog[key] - backlog[plan.earlier(key)] for key in keys})
    if not plan.guaranteed:
        return
    # Shipping no more than the least demand so far makes sure that every unit shipped is sold.
    low, high = plan.low("recovered_demand"), plan.high("recovered_demand")
    doubtful: dict[Label, float] = {}
    for key in keys:
        doubtful[key] = doubtful.get(plan.earlier(key), 0.0) + high[key] - low[key]
        plan.builder.require("doubtful_demand", key, backlog[key] >= doubtful[key])


def collect_all_returns(plan: Plan) -> None:
    _match(plan, "primary_returns", plan.collect_primary.by("primary_zone", *WHAT_WHEN))
    _match(plan, "secondary_returns", plan.collect_secondary.by("secondary_zone", *WHAT_WHEN))


def split_returns_into_cores_and_material(plan: Plan) -> None:
    case, require = plan.case, plan.builder.require
    sold, cores = plan.material_sold.each(), plan.cores.by(*WHAT_WHEN)
    capped = case.settings["cap_material_sales"] or plan.published
    for key, most in plan.low("material_demand").items() if capped else ():
        require("material_demand", key, sold[key] <= most)
    # In the paper's robust model these rows have a free half-width, so they bind nothing.
    if plan.published:
        return
    returns = {market: plan.low(f"{market}_returns") for market in _MARKETS}
    shares = {market: plan.low(f"{market}_recoverable_share") for market in _MARKETS}
    for key in case.keys(*WHAT_WHEN):
        fewest = {m: sum(returns[m][zone, *key] for zone in case.labels(f"{m}_zone")) for m in _MARKETS}
        sure_cores = sum(shares[market][key[0]] * units for market, units in fewest.items())
        material = sum(fewest.values()) - sure_cores
        require("cores", key, cores[key] == sure_cores)
        require("material", key, sold[key] <= material if capped else sold[key] == material)


def send_only_cores_that_a_centre_has(plan: Plan) -> None:
    if plan.published or not plan.case.settings["centre_balance"]:
        return
    index, at_hand = ("collection_centre", *WHAT_WHEN), []
    for market, collected in zip(_MARKETS, (plan.collect_primary, plan.collect_secondary), strict=True):
        # Collection is planned for the most returns, and the fewest may come.
        width = plan.width(f"{market}_returns")
        shares = {p: share * (1 - width) / (1 + width) for p, share in plan.low(f"{market}_recoverable_share").items()}
        at_hand.append(collected.scaled(shares, "product").by(*index))
    for key, sent in plan.cores.by(*index).items():
        plan.builder.require("centre_balance", key, sent <= at_hand[0][key] + at_hand[1][key])


def _match(plan: Plan, column: str, planned: Mapping[Label, LinExpr]) -> None:
    """A guaranteed plan provides for the most. The paper's picks any value in the band."""
    high = plan.high(column)
    low = plan.low(column) if plan.published else high
    for key, amount in planned.items():
        plan.builder.require_band(column, key, amount, low[key], high[key])


MARKET_RULES = (
    meet_new_demand,
    meet_or_backlog_recovered_demand,
    collect_all_returns,
    split_returns_into_cores_and_material,
    send_only_cores_that_a_centre_has,
)
