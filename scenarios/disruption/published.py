"""The paper's constraints, faults included: a demand is served in full by its primary and by its backup."""

from mip import LinExpr, xsum

from mode_engine.core.labels import Label

from .network import Network, Service


def formulate(network: Network) -> Service:
    service = _assign(network)
    _balance_whole_network(network, service)
    _tie_shipments_to_sites(network)
    return service


def _assign(network: Network) -> Service:
    builder, fails = network.builder, network.case["failure_probability"]
    keys: list[Label] = [(dc, *pair) for dc in network.dcs for pair in network.pairs]
    primary, backup, same = (builder.choices(family, keys) for family in ("primary", "backup", "same"))
    unreliable, reliable = network.unreliable.each(), network.reliable.each()
    for pair in network.pairs:
        builder.require("one_primary", pair, xsum(primary[dc, *pair] for dc in network.dcs) == 1)
        builder.require("one_backup", pair, xsum(backup[dc, *pair] for dc in network.dcs) == 1)
    for key in keys:
        builder.require("same_is_primary", key, same[key] <= primary[key])
        builder.require("same_is_backup", key, same[key] <= backup[key])
        builder.require("primary_is_open", key, primary[key] <= unreliable[key[0]] + reliable[key[0]])
        builder.require("backup_is_reliable", key, backup[key] <= reliable[key[0]])
    builder.require("some_reliable", (), network.reliable.total() >= 1)
    share: dict[Label, LinExpr] = {key: primary[key] + backup[key] - same[key] for key in keys}
    # The paper weights a backup by its own chance of failing, not by the primary's.
    return Service(
        share,
        as_primary={key: (1 - fails[key[0]]) * primary[key] + fails[key[0]] * same[key] for key in keys},
        as_backup={key: fails[key[0]] * (backup[key] - same[key]) for key in keys},
    )


def _balance_whole_network(network: Network, service: Service) -> None:
    for product, shipped in network.ship.by("product").items():
        sold = xsum(network.handled(service.share, network.streams.new, dc, product) for dc in network.dcs)
        network.builder.require("new_balance", product, shipped == sold)


def _tie_shipments_to_sites(network: Network) -> None:
    unreliable, reliable, is_open = network.unreliable.each(), network.reliable.each(), network.open.each()
    for dc, received in network.ship.by("dc").items():
        network.builder.require("open_dc_receives", dc, unreliable[dc] + reliable[dc] <= received)
    most = 2 * sum(network.streams.demand.values())
    for plant, shipped in network.ship.by("plant").items():
        network.builder.require("plant_open", plant, shipped <= most * is_open[plant])
