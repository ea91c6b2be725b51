"""What a method talks to: it takes subproblems, hands back outcomes, counts solves and watches the deadline."""

import math
import queue
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace

from ..core.problem import Problem
from ..core.rules import RuleOf
from ..core.solution import Solution
from .bases import Footholds
from .dive import Dive
from .drafts import is_large, with_draft
from .errand import Errand
from .memory import Memory, Replay, Solve
from .pool import Pool
from .redraft import Redraft
from .scouts import Scouts
from .starts import Starts
from .stoppable import Stoppable
from .subproblem import Basis, Options, Outcome, Scope, Status, Subproblem
from .tempo import Tempo

# Is told how many subproblems are answered, and how many have been asked.
Progress = Callable[[int, int], None]

# Signal handlers run only between waits on some systems.
_LONGEST_WAIT_SECONDS = 0.1
# Every wait looks through the queue.
_QUEUED_PER_WORKER = 64


@dataclass(frozen=True, eq=False)
class _Task:
    """While `diving`, the pool has a dive in place of the subproblem. `draft` is the outcome of that dive."""

    problem: Problem
    subproblem: Subproblem
    options: Options
    diving: bool = False
    draft: Outcome | None = None


class Run(Stoppable):
    """`scope` holds the user's own limits and fixed variables. Plans added to `known` serve every search as starts.

    A `memory` answers what it can, and `rule_of` words the rows if there is no plan.
    `on_plans` is told of plans as they are found; they need not be efficient. A run with a `priority` below 0 only
    takes workers that are idle. One that `shares_pool` with others cannot tell which those are, and sends no scouts.
    """

    def __init__(
        self,
        problem: Problem,
        pool: Pool,
        options: Options,
        scope: Scope | None = None,
        on_progress: Progress | None = None,
    ) -> None:
        super().__init__(options)
        self.problem, self.scope = problem, scope or Scope.whole(problem)
        self.known: list[Solution] = []
        self._starts, self._footholds, self._roots = Starts(self.known), Footholds(self.scope), Footholds(self.scope)
        self.memory: Memory | None = None
        self.rule_of: RuleOf = lambda family, label: None
        self.on_plans: Callable[[Sequence[Solution]], None] = lambda plans: None
        self.priority = self.solves = 0
        self.solver_seconds = 0.0
        self._tempo, self._were_quick = Tempo(), False
        self.shares_pool = False
        self._scouts = Scouts(pool, problem)
        self._pool, self._on_progress = pool, on_progress or (lambda answered, asked: None)
        self._unsent: deque[Subproblem] = deque()
        self._pending: dict[Future[Outcome], _Task] = {}
        self._finished: queue.SimpleQueue[Future[Outcome] | None] = queue.SimpleQueue()
        self._replay = Replay()
        self._unremembered: list[Solve] = []
        self._answered = 0
        self._drafting = self._from_known = False

    @property
    def has_room(self) -> bool:
        return not self.halted and self._under_way < self._pool.size

    def may_queue(self, batched: float) -> bool:
        """For work that no pending answer is likely to spare, so that no worker waits while the method thinks.

        Up to `batched` subproblems may wait if they are quick.
        """
        size = self._pool.size
        queued = max(size // 2, 2) if size > 1 else 0
        if self.is_quick:
            queued = max(queued, int(min(batched, _QUEUED_PER_WORKER * size)))
        return not self.halted and self._under_way < size + queued

    @property
    def is_quick(self) -> bool:
        """One worker must take the same path whatever the clock says."""
        return self._pool.size > 1 and self._were_quick

    @property
    def is_drafting(self) -> bool:
        return self._drafting

    @property
    def _under_way(self) -> int:
        return len(self._pending) + len(self._replay)

    @contextmanager
    def drafting(self, from_known: bool = False) -> Iterator[None]:
        """Meanwhile every subproblem gets a dive, or tries the designs of the known plans, and gets no search."""
        self._drafting, self._from_known = True, from_known
        try:
            yield
        finally:
            self._drafting = self._from_known = False

    def scouting(self, subproblems: Iterable[Subproblem]) -> AbstractContextManager[None]:
        """Meanwhile idle workers take these. Their plans join `known`, and no method is told of them."""
        if is_large(self.problem):
            subproblems = (replace(subproblem, heuristic=Dive()) for subproblem in subproblems)
        return self._scouts.offering(() if self.shares_pool or self._drafting else subproblems)

    def keep(self, plans: Sequence[Solution]) -> None:
        """A heuristic's best plans so far."""
        self.on_plans(plans)
        if self.memory:
            self.memory.keep(plans)

    def interrupt(self) -> None:
        super().interrupt()
        self._finished.put(None)

    def submit(self, subproblem: Subproblem, deadline: float = math.inf) -> None:
        # An errand is a batch of its own.
        self._begin(self.problem, subproblem, deadline, self.is_quick and not isinstance(subproblem.heuristic, Errand))

    def next_outcomes(self) -> list[tuple[Subproblem, Outcome]]:
        """Waits for whichever pending subproblem finishes first, and takes the others of its batch too.

        Those in the memory come before any other.
        """
        if self._replay:
            outcomes, self._were_quick = self._replay.next_batch()
            self._answered += len(outcomes)
            self.on_plans([outcome.solution for _, outcome in outcomes if outcome.solution])
            return outcomes
        outcomes = [self._next_outcome()]
        self._were_quick = self._tempo.is_quick
        while self.is_quick and self._pending and not self._finished.empty():
            outcomes.append(self._next_outcome())
        self._remember()
        return outcomes

    def solve_all(self, subproblems: Sequence[Subproblem], deadline: float = math.inf) -> list[Outcome]:
        """The outcomes, in the order of the subproblems. Missing this deadline does not halt the run."""
        self._unsent = deque(subproblems)
        outcomes: dict[Subproblem, Outcome] = {}
        while self._unsent or self._under_way:
            while self._unsent and self._under_way < _QUEUED_PER_WORKER * self._pool.size:
                subproblem = self._unsent.popleft()
                may_share = subproblem.in_series or subproblem.heuristic is not None
                self._begin(self.problem, subproblem, deadline, may_share and self.is_quick)
            outcomes.update(self.next_outcomes())
        return [outcomes[subproblem] for subproblem in subproblems]

    def solve_variant(self, problem: Problem, subproblem: Subproblem, deadline: float) -> Outcome:
        """Solves on a changed Problem, while nothing else is pending."""
        self._begin(problem, subproblem, deadline)
        return self.next_outcomes()[0][1]

    def _begin(self, problem: Problem, subproblem: Subproblem, deadline: float, quick: bool = False) -> None:
        options = replace(self.options, deadline=min(deadline, self.options.deadline), quick=quick)
        needs_plan = subproblem.start is None or math.isfinite(options.deadline)
        diving = self._drafting or (needs_plan and is_large(problem))
        task = _Task(problem, subproblem, options, diving and not subproblem.heuristic)
        if self.memory and self._remembers(task) and (recalled := self.memory.recall(subproblem, options)):
            self._replay.add(subproblem, recalled)
        else:
            self._send(task)

    def _next_outcome(self) -> tuple[Subproblem, Outcome]:
        while True:
            future = self._next_finished()
            task, outcome = self._pending.pop(future), future.result()
            if self.memory and self._remembers(task):
                self._unremembered.append((task.subproblem, task.options, outcome))
            if task.diving and outcome.warmth and task.problem is self.problem:
                self._roots.note(outcome.solution, outcome.warmth.root)
            if not task.diving or self._drafting:
                break
            self._remember()
            self._send(replace(task, diving=False, draft=outcome))
        if task.draft:
            outcome = with_draft(task.subproblem, outcome, task.draft)
        self._note(task, outcome)
        return task.subproblem, outcome

    def _remember(self) -> None:
        """A batch at a time, since the disk takes as long as a quick search."""
        solves, self._unremembered = self._unremembered, []
        if self.memory and solves:
            self.memory.note(solves, self.is_quick)

    def _remembers(self, task: _Task) -> bool:
        return task.problem is self.problem and not task.subproblem.heuristic and not self._from_known

    def _send(self, task: _Task) -> None:
        if not self._may_start(task.options):
            future: Future[Outcome] = Future()
            future.set_result(Outcome(Status.UNKNOWN))
        else:
            # Every subproblem gets its plan before any is proven.
            future = self._pool.submit(task.problem, self._question(task), task.options, self.priority + task.diving)
        self._pending[future] = task
        future.add_done_callback(self._finished.put)
        self._tell_progress()

    def _question(self, task: _Task) -> Subproblem:
        subproblem = task.subproblem
        if task.diving and self._from_known:
            return replace(subproblem, heuristic=Redraft.of(self.problem, subproblem, self.known))
        if task.diving:
            return replace(subproblem, heuristic=Dive(basis=self._root_for(task)))
        # For one that must wait, its worker will by then have a nearer basis.
        is_next = subproblem.in_series and len(self._pending) < self._pool.size
        if is_next and (basis := self._footholds.nearest(subproblem.scope.limits)) is not None:
            subproblem = replace(subproblem, root=basis)
        if subproblem.heuristic or not (self.known or task.draft):
            return subproblem
        goal, drafts = subproblem.goals[0], [task.draft.solution] if task.draft and task.draft.solution else []
        known = self._starts.best(goal, subproblem.scope.limits)
        starts = [x for x in (subproblem.start, known, *(plan.x for plan in drafts)) if x is not None]
        start = min(starts, key=lambda x: goal.value(task.problem.point(x)), default=None)
        root = task.draft.warmth.root if task.draft and task.draft.warmth else subproblem.root
        return replace(subproblem, start=start, root=root)

    def _root_for(self, task: _Task) -> Basis | None:
        """Which dives have ended is a matter of timing, so they may count only where time already does."""
        if math.isinf(task.options.deadline) or task.problem is not self.problem:
            return None
        nearest = self._roots.nearest(task.subproblem.scope.limits)
        return self._roots.best(task.subproblem.goals[0]) if nearest is None else nearest

    def _note(self, task: _Task, outcome: Outcome) -> None:
        self.solves += outcome.solves
        self.solver_seconds += outcome.seconds
        self._tempo.note(outcome.seconds)
        self._answered += 1
        for scouted in self._scouts.collect():
            self.solves += scouted.solves
            self.solver_seconds += scouted.seconds
            self.known += filter(None, [scouted.solution])
        if outcome.solution and task.problem is self.problem and not task.subproblem.heuristic:
            self.known += [outcome.solution] * self._from_known
            self._footholds.note(outcome.solution, outcome.basis)
            self.on_plans([outcome.solution])
        if outcome.status in (Status.FEASIBLE, Status.UNKNOWN):
            is_apart = task.diving or task.subproblem.heuristic or task.options.deadline < self.options.deadline
            self._note_unfinished(outcome.failure, task.options.deadline if is_apart else None)
        self._tell_progress()

    def _tell_progress(self) -> None:
        self._on_progress(self._answered, self._answered + len(self._pending) + len(self._unsent))

    def _next_finished(self) -> Future[Outcome]:
        while True:
            now = time.time()
            # The latest first, so that no freed worker starts one that is still waiting.
            for pending, task in reversed(self._pending.items()) if self._finished.empty() else ():
                if self._must_cancel(task.options, now):
                    self._pool.cancel(pending)
            if not self.halted and self.options.seconds_left() > 0:
                self._scouts.send(self._pool.size - len(self._pending), self.options)
            try:
                if future := self._finished.get(timeout=_LONGEST_WAIT_SECONDS):
                    return future
            except queue.Empty:
                continue
