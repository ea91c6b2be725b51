"""A stress test: the same draws for every plan, and the statistics of what becomes of each."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..core.arrays import Floats
from ..core.problem import Objective
from ..core.solution import Solution
from ..methods.no_plan import explain_unknown
from ..methods.payoff import payoff_table
from ..modeling.plan_view import PlanView
from ..modeling.uncertainty import Simulated, Uncertainty
from ..solving.run import Run
from ..solving.subproblem import Subproblem
from .blocks import Block, Document, Histograms, Listing, percent
from .draws import Batch, Held
from .wording import heading_of

_TAIL = 0.05
_BINS = 40
# Fixed, so that the draws do not depend on the workers.
_SIMULATED_AT_ONCE, _SOLVED_AT_ONCE = 250, 10
_STATISTICS = {
    "planned": "planned",
    "mean": "mean",
    "sd": "standard deviation",
    "cv": "coefficient of variation",
    "worst": "worst",
    "tail": "5% are worse than",
    "tail_mean": "mean of those 5%",
}


def usual_samples(uncertainty: Uncertainty) -> int:
    return 1000 if isinstance(uncertainty, Simulated) else 200


def held(run: Run, plan: Solution) -> Held:
    """The run's scope must fix the plan's design."""
    payoff, names = payoff_table(run), run.problem.names
    if run.gave_up:
        raise explain_unknown(run)
    ends = [bool((row.point <= plan.point + payoff.resolution).all()) for row in payoff.rows]
    design = {names[column]: value for column, value in run.scope.fixed.items() if value}
    place = np.maximum(plan.point - payoff.ideal, 0.0) / payoff.ranges
    return Held(design, place, ends.index(True) if any(ends) else None)


def measures(run: Run, uncertainty: Uncertainty, plans: Sequence[PlanView | Held], samples: int, seed: int) -> Floats:
    """Those of a Batch, for all the draws that were finished."""
    size = _SIMULATED_AT_ONCE if isinstance(uncertainty, Simulated) else _SOLVED_AT_ONCE
    batches = [
        Subproblem((), run.scope, heuristic=Batch(uncertainty, plans, (seed, number), min(size, samples - start)))
        for number, start in enumerate(range(0, samples, size))
    ]
    finished = [each.measures for each in run.solve_all(batches) if each.measures is not None and each.measures.size]
    if not finished:
        raise explain_unknown(run, "No draw was finished")
    return np.concatenate(finished, axis=1)


def statistics(objective: Objective, planned: float, values: Floats) -> dict[str, float | None]:
    """Of the draws that have a value."""
    values = values[~np.isnan(values)]
    if not values.size:
        return dict.fromkeys(_STATISTICS) | {"planned": planned}
    mean, sd = float(values.mean()), float(values.std(ddof=1)) if values.size > 1 else None
    worst_first = -objective.sign * np.sort(-objective.sign * values)
    return {
        "planned": planned,
        "mean": mean,
        "sd": sd,
        "cv": sd / abs(mean) if mean and sd is not None else None,
        "worst": float(worst_first[0]),
        "tail": float(np.quantile(values, 1 - _TAIL if objective.sense == "min" else _TAIL)),
        "tail_mean": float(worst_first[: math.ceil(_TAIL * values.size)].mean()),
    }


def histogram(values: Floats) -> dict[str, Any] | None:
    """With the same bins for all plans."""
    if not (known := values[~np.isnan(values)]).size:
        return None
    margin = 1e-6 * (np.abs(known).max() or 1.0)
    edges = np.linspace(known.min() - margin, known.max() + margin, _BINS + 1)
    return {"edges": edges.tolist(), "counts": [np.histogram(own, edges)[0].tolist() for own in values]}


def price_of_robustness(objective: Objective, own: Document, plain: Document) -> dict[str, float | None]:
    """The share of a deterministic plan's value that this one gives up, as planned and on average."""
    return {
        key: objective.sign * (own[key] - plain[key]) / abs(plain[key]) if own[key] is not None and plain[key] else None
        for key in ("planned", "mean")
    }


def stress_blocks(document: Document) -> list[Block]:
    plans = document["plans"]
    several = len({plan["study"] for plan in plans}) > 1
    labels = [f"{plan['study']}, " * several + f"plan {plan['id']}" for plan in plans]
    changed = f" The data are changed by {', '.join(document['changes'])}." * bool(document["changes"])
    blocks: list[Block] = [f"{document['samples']:,} draws of {document['drawn']}.{changed} {document['rule']}"]
    blocks += [
        f"{label}: no plan is chosen, so this is the knee."
        for label, plan in zip(labels, plans, strict=True)
        if plan["knee"]
    ]
    for label, plan in zip(labels, plans, strict=True):
        if plan["without_flows"]:
            share = percent(plan["without_flows"] / document["samples"])
            blocks.append(f"{label} cannot serve {share} of the draws. Its other figures leave those out.")
    if any(plan["price_of_robustness"] for plan in plans):
        plain = next(label for label, plan in zip(labels, plans, strict=True) if plan["variant"] == "deterministic")
        blocks.append(f"The price of robustness is the share that a plan gives up against {plain}.")
    for objective in document["objectives"]:
        blocks.append(_listing(objective, labels, plans))
        if drawn := document["histograms"][objective["name"]]:
            counts = dict(zip(labels, drawn["counts"], strict=True))
            blocks.append(Histograms(f"{heading_of(objective)} over the draws", drawn["edges"], counts))
    return blocks


def _listing(objective: Document, labels: Sequence[str], plans: Sequence[Document]) -> Listing:
    name, header = objective["name"], ["plan", *_STATISTICS.values(), "violated"]
    rows = [
        [label, *map(plan["statistics"][name].get, _STATISTICS), plan["violated"]]
        for label, plan in zip(labels, plans, strict=True)
    ]
    prices = {"planned": "price of robustness, planned", "mean": "price of robustness, mean"}
    if any(plan["price_of_robustness"] for plan in plans):
        header += prices.values()
        for row, plan in zip(rows, plans, strict=True):
            row += map((plan["price_of_robustness"] or {}).get(name, {}).get, prices)
    shares = [_STATISTICS["cv"], "violated", *prices.values()]
    return Listing(f"stress_{name}", heading_of(objective), header, rows, shares, turned=True)
