"""Ranks plans by weights, says how far those may move before another plan wins, and finds the knee."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..core.arrays import Floats
from .blocks import Block, Document, Listing, percent
from .fronts import Points, series_of, trade_off
from .wording import count, heading_of, spelt_values

_TIE = 1e-9
_DRAWN_WEIGHTS = 20_000


def knee_of(front: Points) -> Document:
    """The efficient plan with the best sum of scores: with two objectives, the farthest beyond the line of the ends.

    Where none lies beyond that line, it is the plan whose worst score is the best.
    """
    scores = front.scores()
    sums = scores.sum(axis=1)
    at_an_end = len(front.objectives) == 2 and sums.max() <= 1 + _TIE
    candidates = np.arange(len(sums)) if at_an_end else np.flatnonzero(sums >= sums.max() - _TIE)
    return front.solutions[int(candidates[scores[candidates].min(axis=1).argmax()])]


def ranking(plans: Points, weights: Floats) -> dict[str, Any]:
    front, weights = plans.efficient(), weights / weights.sum()
    scores = front.scores()
    totals = scores @ weights
    order = np.argsort(-totals, kind="stable").tolist()
    ids = [plan["id"] for plan in front.solutions]
    stability = {name: _holds(scores, order[0], weights, at, ids) for at, name in enumerate(front.names)}
    if len(weights) == 2:
        share = stability[front.names[0]]["to"] - stability[front.names[0]]["from"]
    else:
        drawn = np.random.default_rng(0).dirichlet(np.ones(len(weights)), (100, _DRAWN_WEIGHTS // 100))
        share = float(np.mean([(some @ scores.T).argmax(axis=1) == order[0] for some in drawn]))
    return {
        "kind": "choose",
        "objectives": list(front.objectives),
        "weights": dict(zip(front.names, weights.tolist(), strict=True)),
        "winner": ids[order[0]],
        "tied": [ids[at] for at in order[1:] if totals[at] >= totals[order[0]] - _TIE],
        "stability": stability,
        "share_of_weights": share,
        "knee": knee_of(front)["id"],
        "left_out": len(plans.solutions) - len(ids),
        "solutions": [{**front.solutions[at], "score": float(totals[at])} for at in order],
    }


def _holds(scores: Floats, winner: int, weights: Floats, objective: int, ids: list[int]) -> dict[str, Any]:
    """The range of one weight over which the winner stays, while the others keep their proportions."""
    others = np.where(np.arange(len(weights)) == objective, 0.0, weights if weights[objective] < 1 else 1.0)
    leads = scores[winner] - scores
    at_none, at_all = leads @ (others / others.sum()), leads[:, objective]
    crossings = at_none / np.where(at_none == at_all, 1.0, at_none - at_all)
    lows, highs = np.where(at_none < -_TIE, crossings, 0.0), np.where(at_all < -_TIE, crossings, 1.0)
    return {
        "from": float(lows.max()),
        "to": float(highs.min()),
        "below": ids[lows.argmax()] if (at_none < -_TIE).any() else None,
        "above": ids[highs.argmin()] if (at_all < -_TIE).any() else None,
    }


def ranking_blocks(document: Document) -> list[Block]:
    objectives, plans, winner = document["objectives"], document["solutions"], document["solutions"][0]
    knee = next(plan for plan in plans if plan["id"] == document["knee"])
    rows = [
        [
            rank,
            plan["id"],
            plan["score"],
            *map(float, (plan["values"][each["name"]] for each in objectives)),
            "proven" if plan.get("proven") else "unproven",
        ]
        for rank, plan in enumerate(plans, start=1)
    ]
    holds = [
        [name, document["weights"][name], each["from"], each["to"], each["below"], each["above"]]
        for name, each in document["stability"].items()
    ]
    tied = f" It ties with plan {', '.join(map(str, document['tied']))}." * bool(document["tied"])
    left = f" Left out, as another is as good or better: {count(document['left_out'], 'plan')}."
    marked = [("the winner", winner, "★")] + [("the knee", knee, "K")] * (knee is not winner)
    series = [replace(series_of("the plans", objectives, plans), faint=True)]
    series += [replace(series_of(name, objectives, [plan]), marks=[mark]) for name, plan, mark in marked]
    return [
        f"Plan {winner['id']} wins: {', '.join(spelt_values(objectives, winner['values']))}.{tied} It wins under "
        f"{'about ' * (len(objectives) > 2)}{percent(document['share_of_weights'])} of all possible weights. "
        f"The knee is plan {knee['id']}.{left * bool(document['left_out'])}",
        Listing(
            "ranking", "Ranking", ["rank", "plan", "score", *map(heading_of, objectives), "status"], rows, ["score"]
        ),
        Listing(
            "stability",
            f"The weights under which plan {winner['id']} stays the winner",
            ["objective", "weight", "from", "to", "below that, plan", "above that, plan"],
            holds,
            ["weight", "from", "to"],
        ),
        trade_off("The front", objectives, series),
    ]
