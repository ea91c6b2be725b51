"""What must hold between the recovery model's tables, and what its user must know."""

from collections.abc import Iterator

from mode_engine.core.errors import InfeasibleError
from mode_engine.modeling.case import Case
from mode_engine.modeling.checks import ROUNDING

from .box import Box


def check(case: Case) -> None:
    box = Box(case)
    for part in box.parts:
        recovered = box.end_of_use_share[part].high + box.end_of_life_share[part].high
        if recovered > 1 + ROUNDING:
            raise case.fault(
                part,
                "end_of_life_share",
                f"with end_of_use_share, up to {recovered:g} of the parts would be recovered. "
                "Lower them to sum to at most 1.",
            )
    # The returns are given, so these limits decide nothing: the data either meet them or have no plan.
    for work, loads in (("repair", box.repaired), ("disassembly", box.extracted)):
        for key, load in loads.items():
            needed = case[f"{work}_use"][key] * box.must_handle(load)
            if needed > case[f"{work}_capacity"][key] * (1 + ROUNDING):
                message = f"no plan exists, since the returns need a capacity of {needed:.9g} for {key}. Raise it."
                raise InfeasibleError(str(case.fault(key, f"{work}_capacity", message)))
    recycled = sum(box.must_handle(load) > 0 for load in box.recyclable.values())
    if recycled > case.settings["max_recycling_lines"]:
        message = f"no plan exists, since each of {recycled} recycled parts needs a line. Allow at least {recycled}."
        raise InfeasibleError(str(case.setting_fault("max_recycling_lines", message)))


def warnings(case: Case) -> Iterator[str]:
    if case.settings["variant"] == "robust" and case.settings["formulation"] == "published":
        yield "the published robust formulation lets the optimiser pick its own return rates, so it guarantees nothing."
