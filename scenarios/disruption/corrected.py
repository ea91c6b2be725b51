"""Each demand has a primary DC and, if that can fail, a reliable backup. Flows are expected quantities."""

from mip import LinExpr, xsum

from mode_engine.core.labels import Label

from .network import Network, Service


def formulate(network: Network) -> Service:
    service = _assign(network)
    _balance_dcs(network, service)
    _use_open_plants_only(network)
    return service


def _assign(network: Network) -> Service:
    """`assign[primary, backup, ...]` with the same DC twice is a reliable primary, which needs no backup."""
    builder, dcs, fails = network.builder, network.dcs, network.case["failure_probability"]
    assign = builder.choices("assign", [(i, k, *pair) for i in dcs for k in dcs for pair in network.pairs])
    unreliable, reliable = network.unreliable.each(), network.reliable.each()
    as_primary: dict[Label, LinExpr] = {}
    as_backup: dict[Label, LinExpr] = {}
    for pair in network.pairs:
        builder.require("one_assignment", pair, xsum(assign[i, k, *pair] for i in dcs for k in dcs) == 1)
        for dc in dcs:
            key, others = (dc, *pair), [other for other in dcs if other != dc]
            backed_up = xsum(assign[dc, backup, *pair] for backup in others)
            builder.require("backed_up_is_unreliable", key, backed_up <= unreliable[dc])
            builder.require("backup_is_reliable", key, xsum(assign[i, dc, *pair] for i in dcs) <= reliable[dc])
            as_primary[key] = assign[dc, dc, *pair] + (1 - fails[dc]) * backed_up
            as_backup[key] = xsum(fails[primary] * assign[primary, dc, *pair] for primary in others)
    return Service({key: as_primary[key] + as_backup[key] for key in as_primary}, as_primary, as_backup)


def _balance_dcs(network: Network, service: Service) -> None:
    for key, shipped in network.ship.by("dc", "product").items():
        network.builder.require(
            "new_balance", key, shipped == network.handled(service.share, network.streams.new, *key)
        )


def _use_open_plants_only(network: Network) -> None:
    streams, is_open, restored = network.streams, network.open.each(), network.remanufacture.by("plant", "product")
    for (plant, product), shipped in network.ship.by("plant", "product").items():
        most = sum(streams.new[pair] + streams.remanufacture[pair] for pair in network.pairs if pair[1] == product)
        network.builder.require(
            "plant_open", (plant, product), shipped + restored[plant, product] <= most * is_open[plant]
        )
