"""The second stage: the flows of one situation, with their constraints and accounts."""

from dataclasses import dataclass

from mip import LinExpr

from mode_engine.modeling.builder import Builder
from mode_engine.modeling.case import Case
from mode_engine.modeling.indexed import Families, Indexed

from .situations import Volumes, is_published


@dataclass(frozen=True)
class Design:
    plants: Indexed
    centers: Indexed


class Flows:
    def __init__(self, builder: Builder, case: Case, design: Design, volumes: Volumes) -> None:
        self._builder, self._case, self._volumes = builder, case, volumes
        new = Families(builder, case)
        self.deliver = new.amounts("deliver", "plant", "market", "product")
        self.collect = new.amounts("collect", "market", "center", "product")
        self.recover = new.amounts("recover", "center", "plant", "product")
        self.dispose = new.amounts("dispose", "center", "product")
        self._serve_markets()
        self._sort_returns()
        self._limit_capacity("plant", design.plants, self.deliver, self.recover)
        self._limit_capacity("center", design.centers, self.collect)

    def costs(self) -> dict[str, LinExpr]:
        return {
            "production": self.deliver.times("production_cost").total(),
            "transport": self.deliver.times("delivery_cost_per_km", "delivery_distance").total()
            + self.collect.times("collection_cost_per_km", "collection_distance").total()
            + self.recover.times("recovery_cost_per_km", "recovery_distance").total()
            + self.dispose.times("disposal_cost_per_km", "disposal_distance").total(),
            "disposal": self.dispose.times("disposal_cost").total(),
            "recovery savings": -self.recover.times("recovery_saving").total(),
        }

    def green_scores(self) -> dict[str, LinExpr]:
        at_plants, at_centers = (self.deliver, self.recover), (self.collect, self.recover, self.dispose)
        return {
            "plants": sum(flow.times("plant_green_score").total() for flow in at_plants),
            "centres": sum(flow.times("center_green_score").total() for flow in at_centers),
        }

    def _serve_markets(self) -> None:
        require, published = self._builder.require, is_published(self._case)
        delivered, collected = self.deliver.by("market", "product"), self.collect.by("market", "product")
        open_returns = published and self._case.settings["variant"] == "robust"
        for key, demand in self._volumes.demand.items():
            returns = self._volumes.returns[key]
            require("demand", key, delivered[key] >= demand if published else delivered[key] == demand)
            require("returns", key, collected[key] >= returns if open_returns else collected[key] == returns)
            require("returns_within_sales", key, collected[key] <= delivered[key])

    def _sort_returns(self) -> None:
        recovered, disposed = self.recover.by("center", "product"), self.dispose.each()
        for key, collected in self.collect.by("center", "product").items():
            self._builder.require("center_balance", key, collected == recovered[key] + disposed[key])
            self._builder.require(
                "min_disposal", key, disposed[key] >= self._case["min_disposal_fraction"][key[1]] * collected
            )

    def _limit_capacity(self, kind: str, sites: Indexed, *flows: Indexed) -> None:
        case, is_open = self._case, sites.each()
        loads = [flow.by(kind, "product") for flow in flows]
        products = case.labels("product")
        # A capacity typed as unlimited would let goods through a site that is open within the solver's tolerance.
        most = (
            float("inf")
            if is_published(case)
            else sum(self._volumes.demand.values()) + sum(self._volumes.returns.values())
        )
        for site in case.labels(kind):
            pools = {(site, p): [p] for p in products} if case.settings["per_product_capacity"] else {(site,): products}
            for key, pooled in pools.items():
                used = sum(load[site, p] for load in loads for p in pooled)
                capacity = sum(case[f"{kind}_capacity"][site, p] for p in pooled)
                self._builder.require(f"{kind}_capacity", key, used <= min(capacity, most) * is_open[site])
