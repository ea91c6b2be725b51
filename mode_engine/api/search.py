"""The preference search, to step through from Python."""

import weakref
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import replace
from typing import Literal, Self, Unpack

import pandas as pd

from ..core.errors import InfeasibleError, InputError
from ..core.solution import Solution
from ..files.restrictions import parse_levels
from ..files.rltp_script import check_settings
from ..methods.no_plan import explain_unknown
from ..methods.players import Decision
from ..methods.rltp import Search
from .catalogue import Source
from .request import Method
from .result import Result
from .solving import Options, PythonJob


class RLTP:
    """Solves the first round at once. Its workers run until `close`, or the end of its `with` block.

    A time limit holds for each round. With a study that has a search, it goes on from there.
    """

    def __init__(
        self,
        case: Source,
        *,
        shown: int = 5,
        reduction: float = 0.5,
        rule: Literal["keep", "published"] = "keep",
        normalize: bool = True,
        rho: float = 1e-4,
        method: Literal["exact", "nsga2"] = "exact",
        population: int | None = None,
        generations: int | None = None,
        **options: Unpack[Options],
    ) -> None:
        check_settings({"shown": shown, "reduction": reduction, "rule": rule, "normalize": normalize, "rho": rho})
        with ExitStack() as stack:
            self._job = stack.enter_context(PythonJob(case, options, resumes=True))
            run = self._job.new_run()
            settings = self._job.search_settings(Method(method, population=population, generations=generations))
            settings = replace(settings, shown=shown, reduction=reduction, rule=rule, normalize=normalize, rho=rho)
            if last := self._job.last_search(settings):
                self._history = [(last.reopened(count + 1)[0], run) for count in range(len(last.rounds))]
            elif first := Search.begun(run, settings).next_round(run):
                self._history = [(first, run)]
                self._job.save_search(first)
            else:
                raise explain_unknown(run)
            self._end_workers = weakref.finalize(self, stack.pop_all().close)

    @property
    def plans(self) -> pd.DataFrame:
        """The plans on show. A plan keeps its id in later rounds."""
        search = self._search
        return self.result.frame.iloc[[search.seen.index(plan) for plan in search.rounds[-1].shown]]

    @property
    def result(self) -> Result:
        """Every plan shown so far, and the rounds."""
        return self._result(self._search, None)

    def next_round(self, prefer: int | Iterable[int] = (), require: str | Iterable[str] = ()) -> pd.DataFrame:
        """Searches around the preferred ids, the favourite first. A level such as "cost<=90" replaces theirs.

        If no plan meets the levels, it raises InfeasibleError and stays in this round.
        """
        if not self._end_workers.alive:
            raise InputError("the search is closed. Start another.")
        preferred = [
            self._on_show(each) for each in dict.fromkeys(prefer if isinstance(prefer, Iterable) else [prefer])
        ]
        levels = parse_levels(self._job.problem, [require] if isinstance(require, str) else require)
        if not preferred and not levels:
            raise InputError("the next round needs a hint. Give the ids that you prefer, or a level to require.")
        run = self._job.new_run()
        if not (following := self._search.answered(preferred, levels).next_round(run)):
            raise explain_unknown(run) if run.gave_up else InfeasibleError("No plan meets these levels. Loosen them.")
        self._history.append((following, run))
        self._job.save_search(following)
        return self.plans

    def undo(self) -> pd.DataFrame:
        """Goes back a round."""
        if len(self._history) == 1:
            raise InputError("this is the first round, so there is nothing to undo.")
        self._history.pop()
        self._job.save_search(self._search)
        return self.plans

    def choose(self, plan: int) -> Result:
        """The whole search, with this plan on show as its choice."""
        chosen = self._on_show(plan)
        search = self._search.answered([chosen], {})
        self._job.save_search(search, chosen)
        return self._result(search, chosen)

    def close(self) -> None:
        self._end_workers()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def _search(self) -> Search:
        return self._history[-1][0]

    def _result(self, search: Search, chosen: Solution | None) -> Result:
        return Result(self._job.decided(self._history[-1][1], Decision(search, chosen, exhausted=False)))

    def _on_show(self, plan: int) -> Solution:
        if plan not in (ids := self.plans.index.tolist()):
            raise InputError(f"no plan on show has the id {plan!r}. Choose from: {', '.join(map(str, ids))}.")
        return self._search.rounds[-1].shown[ids.index(plan)]
