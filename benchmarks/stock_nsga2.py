"""pymoo's NSGA-II as it comes, on all variables, with broken constraints as a penalty."""

from pathlib import Path

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.sampling.rnd import BinaryRandomSampling
from pymoo.optimize import minimize
from pymoo.termination.max_time import TimeBasedTermination

import mode_engine
from mode_engine.solving.bounds import implied_bounds

PENALTY = 1e6
# Where no row bounds a variable.
WIDEST = 1e6


class Penalised(Problem):
    def __init__(self, problem: mode_engine.Problem) -> None:
        lower, upper = np.clip(implied_bounds(problem), -WIDEST, WIDEST)
        super().__init__(n_var=len(lower), n_obj=len(problem.objectives), xl=lower, xu=upper)
        self.model, self.costs = problem, np.array([cost.coefficients for cost in problem.costs])

    def _evaluate(self, vectors: np.ndarray, out: dict, *_, **__) -> None:
        x = np.where(self.model.integer, np.round(vectors.astype(float)), vectors)
        activity = x @ self.model.matrix.T
        broken = np.maximum(self.model.row_lower - activity, activity - self.model.row_upper).clip(min=0)
        out["F"] = x @ self.costs.T + PENALTY * broken.sum(axis=1, keepdims=True)


def stock_front(case: str | Path, seconds: float, seed: int) -> np.ndarray:
    """The feasible plans of the last population: signed so that less is better, with their constants."""
    problem = mode_engine.load(case).problem()
    algorithm = NSGA2()
    if problem.design.all():
        algorithm = NSGA2(sampling=BinaryRandomSampling(), crossover=TwoPointCrossover(), mutation=BitflipMutation())
    last = minimize(Penalised(problem), algorithm, TimeBasedTermination(seconds), seed=seed).pop.get("X")
    plans = [problem.settle(x.astype(float)) for x in last]
    constants = [each.sign * each.constant for each in problem.objectives]
    return np.array([problem.point(x) + constants for x in plans if not problem.violation(x)])
