"""What every solving command and function does around its method: build the model, keep the study, sum up."""

import time
from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any

from ..analysis.stretches import stretches
from ..core.errors import located
from ..core.solution import Solution
from ..files.restrictions import parse_scope, spelt_scope
from ..files.results import Findings
from ..files.starts import fitting, plans_in, starts_from
from ..files.study.study import ChangedCaseError, Workspace
from ..files.summary import summary_of
from ..methods.first_plans import first_plans
from ..methods.front import Front
from ..methods.payoff import payoff_table
from ..methods.players import Decision
from ..methods.rltp import Search, Settings
from ..modeling.case import Case
from ..solving.run import Progress, Run
from ..solving.subproblem import Scope
from .dispatch import evolution_of, front_by, plan_by
from .request import FRONT_OPTIONS, SEARCH_OPTIONS, Method, Request
from .work import Work


class Job(Work):
    """Work on one case, whose study is open inside the `with` block.

    One that `resumes` takes over the limits of its study's last search, unless it is given its own.
    """

    def __init__(
        self, case: Case, request: Request, started: float, announce: Callable[[str], None], resumes: bool = False
    ) -> None:
        super().__init__(request, started, announce)
        self.case, self._resumes = case, resumes
        self.study: Workspace | None = None
        self._starts: list[Solution] = []
        self.scope: Scope

    def open_study(self, path: Path) -> None:
        restricted = self.request.requires or self.request.fixes
        self.study = Workspace(path, self.case, self.problem, None if self._resumes and not restricted else self.scope)
        self._open.callback(self.study.close)
        self.scope = self.study.scope
        if not restricted and (held := spelt_scope(self.problem, self.scope)):
            self.warn(f"the search goes on under {' and '.join(held)}, as it was begun.")
        self._starts += fitting(self.problem, self.scope, self.study.known_plans())

    def new_run(self, on_progress: Progress | None = None, whole: bool = False) -> Run:
        """The run of the `whole` job, or of one round, which has the time limit to itself."""
        run = self.run_on(self.problem, self.scope, on_progress, whole)
        run.known += self._starts
        run.memory, run.rule_of = self.study.memory if self.study else None, partial(self.case.model.rule, self.case)
        return run

    def check(self, run: Run) -> dict[str, Any]:
        first_plans(run)
        return summary_of(self.case, self.problem) | {"warnings": self.warnings}

    def payoff(self, run: Run) -> Findings:
        found = self._kept(run, {"command": "payoff"}, lambda: Front(list(payoff_table(run).rows), None))
        return replace(found, firsts=range(len(self.problem.objectives)))

    def solve(self, run: Run, optimize: str, heuristic: str | None = None) -> Findings:
        with located(self.request.option("optimize")):
            first = self.problem.objective_index(optimize)
        asked = {"command": "solve", "optimize": optimize, "heuristic": heuristic}
        with located(self.request.option("heuristic")):
            found = self._kept(run, asked, partial(plan_by, run, self.case.model, heuristic, first, self.warn))
        return replace(found, firsts=[first])

    def front(self, run: Run, method: Method) -> Findings:
        self.warn(*self.request.check_method(method, FRONT_OPTIONS))
        asked = {"command": "front", **asdict(method), "seed": self.request.seed if method.name == "nsga2" else None}
        found = self._kept(run, asked, partial(front_by, run, method, self.request.seed))
        return replace(found, stretches=stretches(self.problem, found.solutions))

    def search_settings(self, method: Method) -> Settings:
        self.warn(*self.request.check_method(method, SEARCH_OPTIONS))
        seed = self.request.seed
        return Settings(seed=seed, evolution=evolution_of(method, seed) if method.name == "nsga2" else None)

    def last_search(self, settings: Settings) -> Search | None:
        """Where the study's search was left, unless the settings ask for another kind."""
        last = self.study.last_search() if self.study else None
        return last if last and settings in (Settings(), last.settings) else None

    def save_search(self, search: Search, chosen: Solution | None = None) -> None:
        if self.study and search.rounds:
            self.study.save_search(search, chosen)

    def decided(self, run: Run | None, decision: Decision) -> Findings:
        plans = dict.fromkeys([*decision.search.seen, *filter(None, [decision.chosen])])
        return replace(self.findings(run, Front(list(plans), None)), decision=decision)

    def keep(self, analysis: Mapping[str, Any]) -> None:
        if self.study:
            self.study.add_analysis(analysis)
            self.warn(*filter(None, [self.study.failure]))

    def kept_analysis(self, asked: Mapping[str, object]) -> Mapping[str, Any] | None:
        return self.study.analysis(asked) if self.study else None

    def _prepare(self) -> None:
        request, self.problem = self.request, self.case.problem()
        self.scope = parse_scope(self.problem, request.requires, request.fixes, request.prefix)
        self.warn(*self.case.warnings())
        with located(request.option("start")):
            given = [plan for source in request.start for plan in plans_in(source)]
            self._starts = starts_from(self.problem, self.scope, given) if given else []
        if unfit := len(given) - len(self._starts):
            self.warn(f"{unfit} of the {len(given)} plans to start from break this case or its limits, and are unused.")
        try:
            if path := request.study or self.case.study:
                self.open_study(path)
        except ChangedCaseError:
            if request.study:
                raise
            self.warn(f"the case is no longer that of {self.case.study}, so that study is neither used nor changed.")

    def _kept(self, run: Run, asked: Mapping[str, object], find: Callable[[], Front]) -> Findings:
        """From the study, if the same was asked of it and ran to its end."""
        asked = {**asked, "gap": self.request.gap}
        if self.study and not self.request.start and (kept := self.study.result(asked)):
            self.warn(*kept[1])
            return self.findings(run, kept[0])
        before, found = len(self.warnings), find()
        if any(plan.doubt for plan in found.solutions):
            found = replace(found, coverage_gap=None)
        if self.study:
            self.study.add_result(asked, found, run.stopped, self.warnings[before:], self.request.solver)
        return self.findings(run, found)

    def findings(self, run: Run | None, found: Front) -> Findings:
        if doubt := next((plan.doubt for plan in found.solutions if plan.doubt), None):
            self.warn(f"some plans cannot be called proven. {doubt}")
        numbers = self.study.numbers(found.solutions) if self.study else None
        if self.study and self.study.failure:
            self.warn(self.study.failure)
        return Findings(
            self.problem,
            found.solutions,
            stopped=run.stopped if run else None,
            failure=self.failure,
            warnings=tuple(self.warnings),
            solves=self.solves,
            seconds=time.time() - self.started,
            solver_seconds=sum(each.solver_seconds for each in self.runs),
            coverage_gap=found.coverage_gap,
            numbers=numbers,
        )
