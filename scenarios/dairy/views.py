"""A dairy plan as a network, and in each scenario."""

from mode_engine.modeling.case import Case
from mode_engine.modeling.plan_view import Flows, Outcomes, Place, PlanView

from .network import Network
from .schema import ROLES


def flows(case: Case, plan: PlanView) -> Flows:
    network = Network(case)
    moves = (
        (Place(network.role[start], start), Place(network.role[end], end), tonnes * network.probability[scenario])
        for (start, end, *_, scenario), tonnes in plan.amounts("load").items()
    )
    return Flows.of(ROLES, moves, "t over all periods" + ", expected" * network.robust)


def outcomes(case: Case, plan: PlanView) -> Outcomes:
    network = Network(case)
    return plan.outcomes(network.probability, without=("risk", "shortage penalty")) if network.robust else {}
