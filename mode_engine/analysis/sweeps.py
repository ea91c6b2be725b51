"""What the steps of a sweep show: where the design changes, and which parameter moves each objective most."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from .blocks import Bars, Block, Cell, Document, Listing, Scatter, Series
from .fronts import series_of, trade_off
from .stretches import letter
from .wording import changes, heading_of, listing

Step = dict[str, Any]


def label_of(step: Document) -> str:
    return "the case as it is" if step["parameter"] is None else f"{step['parameter']} {_setting(step)}"


def with_designs(base: Step, steps: Sequence[Step]) -> None:
    """Gives each design a letter, and sets each step against the last one of its parameter that has plans."""
    letters: dict[frozenset[tuple[str, float]], str] = {}
    for step in (base, *steps):
        for plan in step["solutions"]:
            choices = plan["choices"]
            key = None if choices is None else frozenset(choices.items())
            plan["design"] = None if key is None else letters.setdefault(key, letter(len(letters)))
        step |= {"design_changed": False, "changes": "", "against": None}
    for series in _by_parameter(steps):
        before: Document = base
        for step in (each for each in series if each["solutions"]):
            if before["solutions"] and set(_designs(step)) != set(_designs(before)):
                step |= {"design_changed": True, "changes": _changes(step, before), "against": label_of(before)}
            before = step


def tornado(objectives: Sequence[Document], base: Step, steps: Sequence[Step]) -> dict[str, list[dict[str, Any]]]:
    """For each objective, the parameters by how far they move it."""
    chart: dict[str, list[dict[str, Any]]] = {}
    for objective in objectives:
        bars = []
        for series in _by_parameter(steps):
            reached = [(value, _setting(step)) for step in series if (value := _best(step, objective)) is not None]
            if reached:
                low, high = min(reached, key=lambda each: each[0]), max(reached, key=lambda each: each[0])
                bar = {"parameter": series[0]["parameter"], "low": low[0], "high": high[0]}
                bars.append(bar | {"low_at": low[1], "high_at": high[1], "without_plan": len(series) - len(reached)})
        middle = [] if (value := _best(base, objective)) is None else [value]
        chart[objective["name"]] = sorted(
            bars, key=lambda bar: min([bar["low"], *middle]) - max([bar["high"], *middle])
        )
    return chart


def sweep_blocks(document: Document) -> list[Block]:
    objectives, base, steps = document["objectives"], document["base"], document["steps"]
    under = f", under {' and '.join(document['restrictions'])}" * bool(document["restrictions"])
    asked = f"The best plan for {document['optimize']}" if document["optimize"] else "The front's best values"
    blocks: list[Block] = [_overview(document, asked + under)]
    blocks += [f"{label_of(step)}, against {step['against']}: {step['changes']}." for step in steps if step["changes"]]
    blocks += [f"{label_of(step)}: {step['message']}" for step in (base, *steps) if step["message"]]
    shown = [each for each in objectives if not document["optimize"] or each["name"] == document["optimize"]]
    series = _by_parameter(steps)
    if len(series) > 1:
        blocks += [bars for each in shown if (bars := _tornado_bars(document, each))]
    if not document["optimize"]:
        blocks += [_fronts(objectives, base, each) for each in series]
    elif len(series) == 1:
        blocks += [_course(each, base, steps) for each in objectives]
    return [*blocks, *_filed(document)]


def _overview(document: Document, title: str) -> Listing:
    objectives, steps = document["objectives"], [document["base"], *document["steps"]]
    columns: dict[str, list[Cell]] = {
        "parameter": [step["parameter"] or "as it is" for step in steps],
        "step": [_setting(step) if step["parameter"] else "" for step in steps],
    }
    others: dict[str, list[Cell]] = {"status": list(map(_status, steps))}
    if not document["optimize"]:
        others["plans"] = [len(step["solutions"]) for step in steps]
    if any(map(_designs, steps)):
        others["design"] = [listing(_designs(step)) + " (changed)" * step["design_changed"] for step in steps]
    values = [[_best(step, each) for step in steps] for each in objectives]
    rows = list(zip(*columns.values(), *values, *others.values(), strict=True))
    return Listing("sweep", title, [*columns, *map(heading_of, objectives), *others], rows)


def _filed(document: Document) -> list[Listing]:
    objectives = document["objectives"]
    plans = [(step, plan) for step in (document["base"], *document["steps"]) for plan in step["solutions"]]
    rows = [
        [
            label_of(step),
            *(plan["values"].get(each["name"]) for each in objectives),
            plan["design"],
            str(plan["proven"]).lower(),
            ", ".join(plan["open"]),
        ]
        for step, plan in plans
    ]
    parts = [
        [label_of(step), plan["id"], topic, name, value]
        for step, plan in plans
        for topic, named in (*plan["parts"].items(), ("key figures", plan["figures"]))
        for name, value in named.items()
    ]
    header = ["step", *(each["name"] for each in objectives), "design", "proven", "open"]
    return [
        Listing("sweep_plans", "The plans of each step", header, rows, filed=True),
        Listing("sweep_parts", "Their parts", ["step", "plan", "of", "part", "value"], parts, filed=True),
    ]


def _tornado_bars(document: Document, objective: Document) -> Bars | None:
    base, bars = _best(document["base"], objective), []
    if base is None:
        return None
    for bar in document["tornado"][objective["name"]]:
        remark = " to ".join(dict.fromkeys([bar["low_at"], bar["high_at"]]))
        remark += f"; no plan at {bar['without_plan']} more" * bool(bar["without_plan"])
        bars.append((bar["parameter"], min(bar["low"], base), max(bar["high"], base), remark))
    return Bars(f"What moves {heading_of(objective)} most", base, bars)


def _course(objective: Document, base: Document, steps: Sequence[Document]) -> Scatter:
    numeric = all(isinstance(step["value"], float) for step in steps)
    if steps[0]["by"] == "factor":
        steps = [*steps, {**base, "value": 1.0}]
    placed = sorted(
        (step["value"] if numeric else float(at), value, "".join(_designs(step)))
        for at, step in enumerate(steps)
        if (value := _best(step, objective)) is not None
    )
    marks = [mark for *_, mark in placed]
    series = Series("", [point[:2] for point in placed], marks if any(marks) else (), joined=numeric)
    across = steps[0]["parameter"] + ", times" * (steps[0]["by"] == "factor")
    title = f"{objective['name']} at each step" + ", with the letter of its design" * any(marks)
    return Scatter(title, across, heading_of(objective), [series], () if numeric else list(map(_setting, steps)))


def _fronts(objectives: Sequence[Document], base: Document, steps: Sequence[Document]) -> Scatter:
    drawn = [step for step in (base, *steps) if all(_best(step, each) is not None for each in objectives[:2])]
    series = [replace(series_of(label_of(step), objectives, step["solutions"]), faint=step is base) for step in drawn]
    return trade_off(f"The front, as {steps[0]['parameter']} varies", objectives, series)


def _by_parameter(steps: Sequence[Step]) -> list[list[Step]]:
    return [list(series) for _, series in groupby(steps, key=lambda step: (step["parameter"], step["by"]))]


def _setting(step: Document) -> str:
    value = f"{step['value']:.12g}" if isinstance(step["value"], float) else step["value"]
    return f"\N{MULTIPLICATION SIGN}{value}" if step["by"] == "factor" else f"at {value}"


def _best(step: Document, objective: Document) -> float | None:
    values = [plan["values"][objective["name"]] for plan in step["solutions"] if objective["name"] in plan["values"]]
    return float((min if objective["sense"] == "min" else max)(values)) if values else None


def _designs(step: Document) -> list[str]:
    return list(dict.fromkeys(plan["design"] for plan in step["solutions"] if plan["design"]))


def _status(step: Document) -> str:
    if step["status"] != "solved":
        return str(step["status"])
    proof = "proven" if all(plan["proven"] for plan in step["solutions"]) else "unproven"
    return proof + ", cut short" * bool(step["stopped"])


def _changes(step: Document, before: Document) -> str:
    if len(step["solutions"]) == len(before["solutions"]) == 1:
        now, earlier = step["solutions"][0], before["solutions"][0]
        told = changes(now["sites"], earlier["sites"], now["choices"] or {}, earlier["choices"] or {})
    else:
        now_on, were_on = (dict.fromkeys(_designs(each), 1.0) for each in (step, before))
        told = [f"the front is {each}" for each in changes([], [], now_on, were_on)]
    return "; ".join(told)
