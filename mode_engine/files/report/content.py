"""What a report says, section by section."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from ...analysis import plans as telling
from ...analysis import wording
from ...analysis.blocks import Block, Listing, Scatter, Series
from ...analysis.fronts import series_of, trade_off
from ...analysis.telling import blocks_of
from ...core.dominance import nondominated, points_of, resolution
from ...core.solution import Solution
from ...modeling.case import Case
from ..results import points_in
from ..study.listing import chosen_or_knee, findings_of
from ..study.study import Study
from .provenance import provenance

_NEAREST = 4
_MOST_PAIRS = 6
_MOST_PATHS = 300


class Content:
    """`remark` says so if the plan is the knee for want of a choice."""

    def __init__(self, study: Study, case: Case, named: int | None) -> None:
        self._study, self._case = study, case
        self._findings = findings = findings_of(study)
        self._problem, self._ids = findings.problem, dict(zip(findings.solutions, findings.ids, strict=True))
        self._id, is_knee = (findings_of(study, [named]).ids[0], False) if named is not None else chosen_or_knee(study)
        self._plan = findings.solutions[findings.ids.index(self._id)]
        self._least = resolution(self._problem, findings.solutions)
        self._front = nondominated(findings.solutions, self._least)
        self._ends = self._best_plans()
        self.title = wording.case_title(case)
        self.remark = f"no plan is chosen, so the report is on the knee of the front, plan {self._id}." * is_knee
        self.figures = [
            (wording.heading(each), wording.figures([value])[0])
            for each, value in zip(
                self._problem.objectives, self._problem.values(self._plan.point).values(), strict=True
            )
        ]

    def sections(self) -> dict[str, list[Block]]:
        sections = {
            "The decision": self._decision(),
            "The trade-off": self._trade_off(),
            "The payoff table": self._payoff(),
            "The network and its flows" if self._case.tables else "The plan": self._network(),
            "The parts of each objective": telling.parts_blocks(self._problem, self._plan)
            or telling.terms_blocks(self._problem, self._plan),
            "The nearest alternatives": self._alternatives(),
            "Sensitivity": self._analyses("sweep"),
            "Stress tests": self._analyses("stress"),
            "The rounds that led there": self._rounds(),
            "How to reproduce it": provenance(self._study),
        }
        return {
            title: kept
            for title, blocks in sections.items()
            if (kept := [block for block in blocks if not isinstance(block, Listing) or block.rows])
        }

    def _decision(self) -> list[Block]:
        problem, plan, findings = self._problem, self._plan, self._findings
        values = wording.in_words(
            [
                f"{each.name} of {wording.amount(each, value)}"
                for each, value in zip(problem.objectives, problem.values(plan.point).values(), strict=True)
            ]
        )
        told: list[Block] = [f"{self._status()} It has {values}."]
        if findings.choice and findings.chosen == self._id and findings.choice["note"]:
            told.append(f"The note on the decision: {findings.choice['note']}")
        if sites := wording.site_names(problem, plan):
            told.append(f"It opens {wording.listing(sites)}.")
        for objective, end in zip(problem.objectives, self._ends, strict=True):
            changes = wording.value_changes(problem, plan, end)
            if changes:
                told.append(f"Against the best plan found for {objective.name}, it has {changes}.")
            elif len(self._front) > 1:
                told.append(f"It is the best plan found for {objective.name}.")
        return [*told, self._proof(), *(f"Warning: {warning}" for warning in findings.warnings)]

    def _status(self) -> str:
        findings = self._findings
        if self.remark:
            knee = "the knee of the front, which is the best balance among the plans found"
            return f"No plan has been chosen yet. This report is on plan {self._id}: {knee}."
        if findings.chosen != self._id:
            chosen = f"plan {findings.chosen} is the chosen one" if findings.chosen else "none has been chosen yet"
            return f"This report is on plan {self._id}; {chosen}."
        how = f", chosen on {findings.choice['time'][:10]} {findings.choice['how']}" if findings.choice else ""
        return f"The decision is plan {self._id}{how}."

    def _proof(self) -> str:
        plan, held = self._plan, self._findings.restrictions[self._plan]
        under = f" It was found under {wording.in_words(held)}." * bool(held)
        beats = [each for each in self._front if (each.point <= plan.point + self._least / 2).all()]
        if better := next((each for each in beats if (each.point < plan.point - self._least).any()), None):
            return f"Plan {self._ids[better]} is as good in every objective, and better in some.{under}"
        if not plan.certain:
            return f"It is feasible, but not proven efficient: a plan that is better in every way may exist.{under}"
        within = f", to within {plan.gap * 100:.2g}%" if plan.gap else ""
        return f"It is proven efficient{within}: no plan gains in one objective without losing in another.{under}"

    def _trade_off(self) -> list[Block]:
        front = points_in("", replace(self._findings, solutions=list(dict.fromkeys([self._plan, *self._front]))))
        objectives, (own, *others) = front.objectives, front.solutions
        hints = [
            f"plan {each['id']}: {', '.join(wording.spelt_values(objectives, each['values']))}"
            for each in front.solutions
        ]

        def pair(up: int, across: int) -> Scatter:
            rest = replace(series_of("other plans", objectives, others, up, across), hints=hints[1:], faint=True)
            this = replace(
                series_of(f"plan {self._id}", objectives, [own], up, across),
                hints=hints[:1],
                marks=[f"plan {self._id}"],
            )
            return trade_off(f"{front.names[up]} against {front.names[across]}", objectives, [rest, this], up, across)

        charts = [pair(*axes) for axes in list(combinations(range(len(objectives)), 2))[:_MOST_PAIRS]]
        if len(objectives) > 2:
            paths = [list(enumerate(scores)) for scores in front.scores().tolist()]
            some = paths[1 :: len(paths) // _MOST_PATHS + 1]
            series = [Series("other plans", path, joined=True, faint=True) for path in some]
            series.append(Series(f"plan {self._id}", paths[0], joined=True))
            charts.insert(0, Scatter("Each plan as a line", "", "worst (0) to best (1)", series, front.names))
        summary = f"The study has {wording.count(len(self._front), 'plan')} that no other of its plans beats."
        every = replace(telling.plans_listing("plans", "All plans", self._problem, self._ids), filed=True)
        return [f"{summary} {wording.coverage(self._findings.coverage_gap)}", *charts, every]

    def _best_plans(self) -> list[Solution]:
        """For each objective. A search knows its payoff table without having shown it."""
        decision = self._findings.decision
        plans = [*self._front, *(decision.search.payoff.rows if decision else ())]
        ranks, count = np.round((points_of(plans) - plans[0].point) / self._least), len(self._least)
        return [plans[min(range(len(plans)), key=lambda at: (ranks[at, k], *ranks[at]))] for k in range(count)]

    def _payoff(self) -> list[Block]:
        problem = self._problem
        rows = [
            [each.name, self._ids.get(end), *problem.values(end.point).values()]
            for each, end in zip(problem.objectives, self._ends, strict=True)
        ]
        rows.append(["this plan", self._id, *problem.values(self._plan.point).values()])
        header = ["best for", "plan", *map(wording.heading, problem.objectives)]
        return [Listing("payoff", "The best plan found for each objective", header, rows)]

    def _network(self) -> list[Block]:
        problem, plan = self._problem, self._plan
        flows = telling.flows_of(self._case, problem, plan)
        return [
            *([flows] if flows else []),
            telling.sites_listing(problem, plan),
            telling.figures_listing(problem, plan),
            telling.outcomes_listing(self._case, problem, plan),
            *([telling.lanes_listing(flows)] if flows else []),
            replace(telling.variables_listing(problem, plan), filed=bool(flows)),
        ]

    def _alternatives(self) -> list[Block]:
        problem, plan = self._problem, self._plan
        others = [each for each in self._front if each is not plan]
        ranges = np.maximum(np.ptp(points_of([plan, *others]), axis=0), self._least)
        nearest = sorted(others, key=lambda each: float(np.linalg.norm((each.point - plan.point) / ranges)))[:_NEAREST]
        listed = {each: self._ids[each] for each in (plan, *nearest) if nearest}
        blocks: list[Block] = [
            telling.plans_listing("alternatives", f"Plan {self._id} and its neighbours", problem, listed)
        ]
        for each in nearest:
            changes = "; ".join(wording.design_changes(problem, each, plan)) or "the same"
            design = f" Its design: {changes}." if problem.design.any() else ""
            blocks.append(
                f"Plan {self._ids[each]} has {wording.value_changes(problem, each, plan) or 'the same values'}.{design}"
            )
        return blocks

    def _analyses(self, kind: str) -> list[Block]:
        blocks: list[Block] = []
        for document in self._study.latest(kind):
            blocks += blocks_of(document)
            blocks += ["It was stopped before its end."] * bool(document["stopped"])
        return blocks

    def _rounds(self) -> list[Block]:
        findings, rows = self._findings, []
        for number, each in enumerate(findings.decision.search.rounds if findings.decision else (), start=1):
            shown, liked = (
                ", ".join(str(findings.id_of(plan)) for plan in some) for some in (each.shown, each.preferred)
            )
            rows.append([str(number), wording.levels(self._problem, each.limits, ", "), shown, liked or "none"])
        seen = {plan: findings.id_of(plan) for plan in findings.decision.search.seen} if findings.decision else {}
        return [
            Listing("rounds", "Rounds", ["round", "searched within", "plans shown", "preferred"], rows),
            telling.plans_listing("plans_shown", "The plans shown", self._problem, seen),
        ]
