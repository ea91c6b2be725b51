"""The reservation level Tchebycheff procedure, as an object to step through.

Each round samples the efficient plans within the reservation levels and shows a few. The planner's answer
sets the levels of the next. It suits any number of objectives, and also finds unsupported plans.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from ..core.arrays import Floats
from ..core.dominance import points_of
from ..core.solution import Solution
from ..solving.run import Run
from .dispersion import dispersed_weights, most_different
from .evolution import Evolution
from .evolution.region import EvolvedRegion, evolved_payoff
from .payoff import Payoff, scouted_payoff
from .region import Optimum, Region

MOST_SHOWN = 50
# After an aim, the levels lie this share of each range behind the plan that is nearest to it.
_AROUND_AN_AIM = 0.1


@dataclass(frozen=True)
class Settings:
    """Under the rule "keep", preferred plans stay within the levels. "published" has the other sign.

    With an `evolution`, NSGA-II finds the plans, and none is proven.
    """

    shown: int = 5
    reduction: float = 0.5
    rule: Literal["keep", "published"] = "keep"
    normalize: bool = True
    rho: float = 1e-4
    seed: int = 0
    evolution: Evolution | None = None


@dataclass(frozen=True, eq=False)
class Round:
    """`limits` are the levels that it was searched within; `levels` are those that its answer produced.

    `found` are all plans known in its region. The first of `preferred` is the favourite.
    `typed` are the levels that the answer gave outright, and `drawn` says that the weights came from the seed.
    An answer with an `aim` lifts the levels; the next round is around the plan nearest to it, its `aimed` one.
    """

    weights: Floats
    optima: tuple[Optimum, ...]
    limits: Floats
    found: tuple[Solution, ...]
    shown: tuple[Solution, ...]
    levels: Floats
    preferred: tuple[Solution, ...] = ()
    typed: Mapping[int, float] = field(default_factory=dict)
    drawn: bool = True
    aim: Floats | None = None
    aimed: Solution | None = None


@dataclass(frozen=True)
class Search:
    """Immutable, so that undoing a step is keeping the Search from before it."""

    payoff: Payoff
    settings: Settings
    rounds: tuple[Round, ...] = ()

    @classmethod
    def begun(cls, run: Run, settings: Settings) -> "Search":
        """With its payoff table, and no round yet."""
        return cls(evolved_payoff(run, settings.evolution) if settings.evolution else scouted_payoff(run), settings)

    @property
    def ideal(self) -> Floats:
        """An evolution can better its own payoff table."""
        return np.asarray(points_of(self.known).min(axis=0)) if self.settings.evolution else self.payoff.ideal

    @property
    def levels(self) -> Floats:
        return self.rounds[-1].levels if self.rounds else np.full(len(self.payoff.rows), np.inf)

    @property
    def favourite(self) -> Solution | None:
        return next((each.preferred[0] for each in reversed(self.rounds) if each.preferred), None)

    @property
    def seen(self) -> list[Solution]:
        """Every plan shown, in order of first showing."""
        return list(dict.fromkeys(plan for each in self.rounds for plan in each.shown))

    @property
    def known(self) -> list[Solution]:
        """Every plan found, those shown first."""
        found = (plan for each in self.rounds for plan in each.found)
        return list(dict.fromkeys([*self.seen, *found, *self.payoff.rows]))

    def next_round(self, run: Run, weights: Floats | None = None) -> "Search | None":
        """None if no plan lies within the levels, or if the run stopped before it found one.

        Given weights, the round shows each distinct result in their order, and nothing else.
        """
        settings, limits, aimed = self.settings, self.levels, None
        if self.rounds and (aim := self.rounds[-1].aim) is not None:
            if not (aimed := self.nearest_to(run, aim)):
                return None
            limits = aimed.point + _AROUND_AN_AIM * self.payoff.ranges
        region = self._region(run, limits, [aimed] if aimed else [])
        if settings.normalize:
            region.scale_to_fit()
        drawn = weights is None
        if weights is None:
            generator = np.random.default_rng([settings.seed, len(self.rounds)])
            weights = dispersed_weights(2 * settings.shown, len(self.levels), generator)
            shown = self._pick(region, [] if self.payoff.has_no_conflict else region.sample(weights), aimed)
        else:
            shown = region.sample(weights)
        if not shown:
            return None
        found, optima = tuple(region.plans), tuple(region.optima)
        latest = Round(weights, optima, limits, found, tuple(shown), limits, drawn=drawn, aimed=aimed)
        return replace(self, rounds=(*self.rounds, latest))

    def nearest_to(self, run: Run, target: Floats) -> Solution | None:
        return self._region(run, np.full(len(target), np.inf), []).nearest_to(target)

    def answered(
        self, preferred: Sequence[Solution], typed: Mapping[int, float], aim: Floats | None = None
    ) -> "Search":
        """Sets the levels from the preferred plans of the last round. A typed level replaces its objective's."""
        last = self.rounds[-1]
        levels = last.limits.copy()
        if preferred:
            worst_preferred, worst_shown = points_of(preferred).max(axis=0), points_of(last.shown).max(axis=0)
            margin = self.settings.reduction * (worst_shown - worst_preferred)
            levels = worst_preferred + margin if self.settings.rule == "keep" else worst_preferred - margin
        levels[list(typed)] = list(typed.values())
        levels = levels if aim is None else np.full(len(levels), np.inf)
        answer = replace(last, preferred=tuple(preferred), typed=dict(typed), levels=levels, aim=aim)
        return replace(self, rounds=(*self.rounds[:-1], answer))

    def reopened(self, rounds: int) -> tuple["Search", list[Solution]]:
        """As it was before that many rounds had their last answer, and the plans which that answer preferred."""
        earlier = replace(self, rounds=self.rounds[:rounds])
        return earlier.answered([], {}), list(earlier.rounds[-1].preferred)

    def _region(self, run: Run, levels: Floats, first: Sequence[Solution]) -> Region:
        known = [*first, *self.known]
        if evolution := self.settings.evolution:
            evolution = replace(evolution, seed=evolution.seed + len(self.rounds))
            return EvolvedRegion(run, self.payoff, levels, known, self.settings.rho, evolution)
        return Region(run, self.payoff, levels, known, self.settings.rho)

    def _pick(self, region: Region, sampled: list[Solution], aimed: Solution | None) -> list[Solution]:
        """The most different plans, with the aimed one or the favourite, from the best in the first objective."""
        count, favourite = self.settings.shown, aimed or self.favourite
        if not self.payoff.has_no_conflict:
            region.fill(count)
        kept = [favourite] if favourite and favourite in region.plans else []
        candidates = [plan for plan in dict.fromkeys([*kept, *sampled]) if plan in region.plans]
        if len(candidates) < count:
            candidates = list(dict.fromkeys([*kept, *region.plans]))
        if not candidates:
            return []
        picked = most_different(points_of(candidates) / region.ranges, count, keep=0 if kept else None)
        return sorted((candidates[index] for index in picked), key=lambda plan: tuple(plan.point))
