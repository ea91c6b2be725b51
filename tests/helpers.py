"""Small models, their answers by enumeration, and a pool that solves in the test's own process."""

import contextlib
import itertools
import sqlite3
import time
from concurrent.futures import Future
from dataclasses import dataclass, replace

import numpy as np
import psutil
from mip import xsum

from mode_engine.methods.goals import single
from mode_engine.modeling.builder import Builder
from mode_engine.solving.adapter import Adapter
from mode_engine.solving.run import Run
from mode_engine.solving.solver import Solver
from mode_engine.solving.subproblem import Options, Scope, Subproblem

SOLVERS = ["highs", "cbc"]
SOLVERS_AND_AUTO = [*SOLVERS, "auto"]


class InlinePool:
    """Answers at once. A method still has `size` subproblems under way before it hears of the first."""

    def __init__(self, size=1, adapter=Adapter):
        self.size, self._adapter, self._solvers = size, adapter, {}

    def submit(self, problem, subproblem, options, priority=0):
        if problem not in self._solvers:
            self._solvers[problem] = Solver(problem, self._adapter)
        future = Future()
        future.set_result(self._solvers[problem].solve(subproblem, options))
        return future

    def cancel(self, future):
        pass

    def close(self):
        pass


class Clocked(InlinePool):
    """Every search seems to take the same time. It counts the subproblems, and those that may go in a batch."""

    def __init__(self, size, seconds):
        super().__init__(size)
        self.seconds, self.sent, self.quick = seconds, 0, 0

    def submit(self, problem, subproblem, options, priority=0):
        self.sent += 1
        self.quick += options.quick
        future = super().submit(problem, subproblem, options, priority)
        answer = Future()
        answer.set_result(replace(future.result(), seconds=self.seconds))
        return answer


def run_of(problem, solver="highs", scope=None, pool=None, **options):
    return Run(problem, pool or InlinePool(), Options(solver, **options), scope)


def quick(pool, problem, least=0):
    scope = Scope.whole(problem).narrowed(np.array([np.inf, -least if least else np.inf]))
    return pool.submit(problem, Subproblem((single(problem, 0),), scope), Options(quick=True))


def values_of(problem, solutions):
    return [tuple(problem.values(solution.point).values()) for solution in solutions]


def small_model(describe, integer=True):
    """`describe(x, y)` gives the objectives, as (sense, expression), and the constraints."""
    builder = Builder()
    objectives, constraints = describe(*(builder.variable(name, integer=integer) for name in "xy"))
    for number, constraint in enumerate(constraints, start=1):
        builder.require("row", number, constraint)
    for number, (sense, expression) in enumerate(objectives, start=1):
        builder.objective(f"f{number}", sense, expression)
    return builder.problem()


def pick_one(points):
    """A model whose plans are the given points, all minimised."""
    builder = Builder()
    picks = list(builder.choices("pick", range(len(points))).values())
    builder.require("one", (), xsum(picks) == 1)
    for number, column in enumerate(zip(*points, strict=True), start=1):
        builder.objective(f"f{number}", "min", xsum(value * pick for value, pick in zip(column, picks, strict=True)))
    return builder.problem()


@dataclass
class IntegerModel:
    """`rows @ x <= limits` with x in 0..most. Objective k is `factors[k] * (gains[k] @ x) + constants[k]`."""

    rows: np.ndarray
    limits: np.ndarray
    most: int
    gains: np.ndarray
    factors: np.ndarray
    constants: np.ndarray
    senses: list

    @classmethod
    def drawn(cls, seed):
        generator = np.random.default_rng(seed)
        objectives, columns = generator.integers(2, 5), generator.integers(3, 7)
        most, largest_gain = generator.integers(1, 4), generator.choice([3, 20, 500, 10**8])
        rows = generator.integers(-3, 10, size=(generator.integers(1, 4), columns))
        return cls(
            rows=rows,
            limits=rows @ generator.integers(0, most + 1, size=columns) + generator.integers(0, 6, size=len(rows)),
            most=int(most),
            gains=generator.integers(-largest_gain, largest_gain + 1, size=(objectives, columns)),
            factors=generator.choice([1, 1, 1, 0.1, 0.25, 1 / 3, 1e-6, 1e6], size=objectives),
            constants=generator.choice([0, 0, -7.5, 1e9], size=objectives),
            senses=list(generator.choice(["min", "max"], size=objectives)),
        )

    @classmethod
    def gated(cls, seed):
        """Two gates, and five flows that meet a demand. Some flows have the same costs."""
        generator = np.random.default_rng(seed)
        objectives, sizes = generator.integers(2, 4), generator.integers(1, 4, 5)
        gates = np.hstack([-np.diag(generator.integers(4, 12, 2)), sizes * [[1, 1, 1, 0, 0], [0, 0, 0, 1, 1]]])
        others = np.pad([-sizes, generator.integers(-1, 5, 5)], ((0, 0), (2, 0)))
        largest = generator.choice([9, 500, 10**6])
        costs = generator.integers(-largest // 3, largest, (objectives, 7))
        return cls(
            rows=np.vstack([gates, others]),
            limits=np.array([0, 0, -generator.integers(1, sizes.sum()), others[1].sum() + generator.integers(2, 9)]),
            most=3,
            gains=costs[:, [0, 1, *generator.integers(2, 7, 5)]],
            factors=generator.choice([1, 0.1, 1 / 3], objectives),
            constants=np.zeros(objectives),
            senses=["min"] * objectives,
        )

    def problem(self):
        builder = Builder()
        x = [builder.variable("x", column, upper=self.most, integer=True) for column in range(self.rows.shape[1])]

        def times_x(factors):
            return xsum(float(factor) * variable for factor, variable in zip(factors, x, strict=True))

        for number, (row, limit) in enumerate(zip(self.rows, self.limits, strict=True)):
            builder.require("row", number, times_x(row) <= float(limit))
        for k, sense in enumerate(self.senses):
            builder.objective(f"f{k}", sense, times_x(self.factors[k] * self.gains[k]) + float(self.constants[k]))
        return builder.problem()

    def score(self, x):
        """Whole numbers that order plans as the objectives do; less is better."""
        signs = [1 if sense == "min" else -1 for sense in self.senses]
        return tuple(int(value) for value in signs * (self.gains @ np.asarray(x, dtype=np.int64)))

    def is_feasible(self, x):
        return all(value in range(self.most + 1) for value in x) and (self.rows @ x <= self.limits).all()

    def efficient(self):
        plans = np.array(list(itertools.product(range(self.most + 1), repeat=self.rows.shape[1])))
        front = []
        for score in sorted({self.score(x) for x in plans[(plans @ self.rows.T <= self.limits).all(axis=1)]}):
            if not front or not (np.array(front) <= score).all(axis=1).any():
                front.append(score)
        return front


def endless_problem():
    """A market split problem: plans are easy to find, and the proof takes hours."""
    builder = Builder()
    picks = list(builder.choices("pick", range(60)).values())
    misses = builder.amounts("miss", itertools.product(range(7), ("over", "under")))
    for row, factors in enumerate(np.random.default_rng(0).integers(100, size=(7, 60)).tolist()):
        total = xsum(factor * pick for factor, pick in zip(factors, picks, strict=True))
        builder.require("split", row, total + misses[row, "under"] - misses[row, "over"] == sum(factors) // 2)
    builder.objective("miss", "min", xsum(misses.values()))
    builder.objective("picks", "min", xsum(picks))
    return builder.problem()


def workers_of(pid):
    workers = []
    for child in psutil.Process(pid).children():
        with contextlib.suppress(psutil.NoSuchProcess):
            if "popen_loky" in " ".join(child.cmdline()) or child.cmdline() == psutil.Process(pid).cmdline():
                workers.append(child)
    return workers


def longest_worked(pid):
    """The most processor seconds that one of its workers has had."""
    seconds = [0.0]
    for worker in workers_of(pid):
        with contextlib.suppress(psutil.NoSuchProcess):
            seconds.append(worker.cpu_times().user)
    return max(seconds)


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def held(study, table):
    with contextlib.closing(sqlite3.connect(study, timeout=20)) as connection:
        return connection.execute(f"SELECT count(*) FROM {table}").fetchone()[0]


def wait_until(condition, pause=0.05, patience=60):
    deadline = time.monotonic() + patience
    while not condition():
        assert time.monotonic() < deadline, "still waiting"
        time.sleep(pause)
