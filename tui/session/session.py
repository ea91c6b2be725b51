"""All that a planner can do with an open case, and what the screen is told of it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Protocol

from mode_engine.analysis import wording
from mode_engine.api.job import Job
from mode_engine.api.request import Method
from mode_engine.core.errors import ModeError, NoPlanError
from mode_engine.core.solution import Solution
from mode_engine.files.results import Findings
from mode_engine.methods.front import Front
from mode_engine.methods.players import Decision
from mode_engine.methods.rltp import Search, Settings
from mode_engine.solving.drafts import is_large

from .background import Post, Result
from .explorer import Explorer, Visit, Wish
from .known import Known
from .rounds import Solved, fill_in, solved_round
from .tasks import Task, Tasks
from .verdicts import verdict

ROUND, FILLING, FRONT, WHAT_IF, STRESS, REPORT = "round", "filling", "front", "what-if", "stress", "report"
MOST_COMPARED = 4


class Listener(Protocol):
    def changed(self) -> None: ...

    def say(self, message: str, urgent: bool = False) -> None: ...

    def has_no_plan(self, error: ModeError) -> None: ...


class Session:
    """Its methods are for the screen's thread. `current` is the plan that the planner last pointed at."""

    def __init__(self, job: Job, settings: Settings, post: Post, listener: Listener) -> None:
        assert job.study
        self.job, self.problem, self.study, self._settings, self.listener = (
            job,
            job.problem,
            job.study,
            settings,
            listener,
        )
        self.explorer = Explorer(job.study, job.last_search(settings))
        self.known = Known(job.problem, job.study)
        self.tasks = Tasks(job, post)
        self.current: Solution | None = None
        self.compared: list[Solution] = []
        self.chosen: Solution | None = None
        self.last_front: Findings | None = None
        self._queued: Wish | None = None
        self._note = ""

    @property
    def now(self) -> Visit | None:
        return self.explorer.now

    def begin(self) -> None:
        for visit in self.explorer.visits:
            self._learn(visit.search)
        if not self.now:
            self.steer(Wish())

    def steer(self, wish: Wish) -> None:
        """Starts the next round; or while drafts are being proven, does so once they are."""
        if self.now and self.now.drafted:
            self._queued = wish
            self.listener.say("The next round starts once this one is proven. Press escape to go on from the drafts.")
            return
        before = self.now.answered(wish) if self.now else self._settings
        work = partial(solved_round, before=before, known=self.known.plans, drafted=self._drafted)
        self.start(ROUND, "Searching" if self.now else "Finding the best of each objective", work, self._solved)

    def start(
        self,
        kind: str,
        doing: str,
        work: Callable[[Task], Result],
        done: Callable[[Result], None],
        failed: Callable[[ModeError], None] | None = None,
    ) -> None:
        self.tasks.wind_down(FILLING)
        self.tasks.start(kind, doing, work, done, failed or partial(self._failed, kind))
        if kind != FILLING:
            self.listener.say("")

    def go(self, move: Callable[[], object]) -> bool:
        """To another round. One that is being solved is given up."""
        self._queued = None
        self.tasks.drop(ROUND)
        self.explorer.drop_drafts()
        moved = move()
        self.listener.changed()
        return bool(moved)

    def trace(self, method: Method) -> None:
        def work(task: Task) -> Findings:
            run = task.new_run()
            run.known += self.known.plans
            run.on_plans = partial(self.known.listen, FRONT)
            return task.job.front(run, method)

        def traced(found: Findings) -> None:
            self.last_front = found
            self.known.arriving.pop(FRONT, None)
            self.known.add(found.solutions, found.numbers)
            self._forget_drafts()
            self.listener.say(
                f"{'Stopped with' if found.stopped else 'Found'} {wording.count(len(found.solutions), 'plan')}."
            )

        self.known.arriving[FRONT] = []
        self.start(FRONT, "Tracing the front", work, traced)

    def cancel(self, preferred: str | None) -> None:
        """That kind of work if it is running, or else the last that was started."""
        running = self.tasks.running
        if not (kind := preferred if preferred in running else next(reversed(running), None)):
            return
        if kind == ROUND:
            self.tasks.drop(ROUND)
            self._solved(Solved(None, None, "interrupted"))
        else:
            self.tasks.stop(kind)

    def compare(self, plan: Solution) -> None:
        if plan in self.compared:
            self.compared.remove(plan)
        elif len(self.compared) == MOST_COMPARED:
            self.listener.say(f"{MOST_COMPARED} plans are compared already. Press x on one of them to take it out.")
            return
        else:
            self.compared.append(plan)
        self.listener.say(f"{wording.count(len(self.compared), 'plan')} to compare. Press m to see them side by side.")

    def choose(self, plan: Solution, note: str) -> None:
        self.chosen, self._note, now = plan, note, self.now
        self.known.number([plan])
        if now and not now.drafted and plan in now.search.seen:
            now.liked = list(dict.fromkeys([plan, *now.liked])) if plan in now.shown else now.liked
            self.explorer.save(plan, note)
        else:
            self.study.save_choice(plan, "from the front", note)
        self.listener.changed()

    def is_passing(self, plan: Solution) -> bool:
        """A draft that work under way may replace."""
        in_round = self.now is not None and plan in self.now.shown
        return bool(self.now and self.now.drafted and not plan.proven) if in_round else self._is_unsettled(plan)

    def name_of(self, plan: Solution) -> str:
        """By its place in the round on show, or else by its id in the study."""
        if self.now and plan in self.now.shown:
            return f"option {self.now.shown.index(plan) + 1}"
        return f"plan {number}" if (number := self.known.id_of(plan)) else "a draft"

    def close(self) -> Findings | None:
        """The decision, if there is one, as the commands print it."""
        self.tasks.close()
        if self.now and self.now.drafted and self.now.liked:
            self.explorer.settle(None)
        self.explorer.drop_drafts()
        if not self.chosen:
            return None
        if self.now:
            found = self.job.decided(None, Decision(self.now.answered(Wish()), self.chosen, exhausted=False))
        else:
            found = self.job.findings(None, Front([self.chosen], None))
        return replace(found, solves=self.tasks.solves, choice={"plan": found.id_of(self.chosen), "note": self._note})

    def _drafted(self, search: Search) -> None:
        self.explorer.advance(search, drafted=True)
        self.listener.say("")

    def _solved(self, solved: Solved) -> None:
        queued, self._queued, now = self._queued, None, self.now
        if now and now.drafted:
            # A round that was cut short can have fewer plans than its drafts.
            search = None if solved.stopped else solved.search
            moves = self.explorer.settle(search)
        else:
            moves = []
            if solved.search:
                self.explorer.advance(solved.search)
        if self.now:
            self._learn(self.now.search)
        self._forget_drafts()
        if queued and not moves:
            self.steer(queued)
            return
        if solved.search and not solved.stopped:
            self._fill_in(solved.search)
        self.listener.say(*verdict(self.problem, solved, moves, self.name_of))

    def _is_unsettled(self, plan: Solution) -> bool:
        return not self.known.id_of(plan) and plan not in self.known.settled

    def _forget_drafts(self) -> None:
        """Those that were replaced leave the comparison, and the view."""
        self.compared = [plan for plan in self.compared if not self._is_unsettled(plan)]
        self.current = None if self.current and self._is_unsettled(self.current) else self.current

    def _learn(self, search: Search) -> None:
        self.known.number(search.seen)
        self.known.add(search.known)
        self.known.number(self.known.settled)

    def _fill_in(self, search: Search) -> None:
        if (
            self.job.pool.size < 2
            or self._settings.evolution
            or is_large(self.problem)
            or self.tasks.running.keys() - {FILLING}
        ):
            return

        def work(task: Task) -> list[Solution]:
            run = task.new_run()
            run.on_plans = lambda plans: task.tell(partial(filled, [plan for plan in plans if plan.proven]))
            return fill_in(run, search, self.known.settled)

        def filled(plans: list[Solution]) -> None:
            self.known.add(plans)
            self.known.number(self.known.settled)
            self.listener.changed()

        self.start(FILLING, "filling in", work, filled)

    def _failed(self, kind: str, error: ModeError) -> None:
        self.known.arriving.pop(kind, None)
        if kind == ROUND and self.now and self.now.drafted:
            self.explorer.settle(None)
        if kind == ROUND and not self.now and not isinstance(error, NoPlanError):
            self.listener.has_no_plan(error)
        else:
            self.listener.say(str(error), urgent=True)
