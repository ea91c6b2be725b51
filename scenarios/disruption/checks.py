"""What must hold between the disruption model's tables, and what its user must know."""

from collections.abc import Iterator

from mode_engine.modeling.case import Case

from .schema import EMISSION_COLUMNS


def check(case: Case) -> None:
    for product, repairable in case["repair_min_quality"].items():
        if repairable > (as_new := case["remanufacture_min_quality"][product]):
            message = f"it is above remanufacture_min_quality. Use at most {as_new:g}."
            raise case.fault(product, "repair_min_quality", message)
    for column in EMISSION_COLUMNS if case.settings["emissions"] else ():
        for key, value in case[column].items():
            if value is None:
                raise case.fault(
                    key, column, "the objective emissions needs this column. Fill it in, or set emissions to false."
                )


def warnings(case: Case) -> Iterator[str]:
    if case.settings["formulation"] == "published":
        yield "the published formulation can serve a demand twice, and its whole trade-off comes from doing so."
