"""Tells what conflicts in a Problem with no plan, and what would mend it: in its model's words, or else by its rows."""

import math
import time
from collections import defaultdict
from collections.abc import Iterable, Mapping

from ...core.labels import names_of
from ...core.rules import Rule
from ...solving.run import Run
from .conflict import conflict
from .mend import Mend, mend
from .wording import at_least, listed

_CONFLICT_SECONDS = 10.0
_MEND_SECONDS = 5.0
_NO_PLAN = "The case has no feasible plan"


def infeasibility(run: Run) -> str:
    rules = {
        row: rule
        for family in run.problem.constraints
        for label, row in zip(family.labels, family.positions.tolist(), strict=True)
        if (rule := run.rule_of(family.name, label))
    }
    return (_in_words(run, rules) if rules else None) or _by_rows(run)


def _in_words(run: Run, rules: Mapping[int, Rule]) -> str | None:
    groups = defaultdict(list)
    for row, rule in rules.items():
        groups[rule.kind, rule.when].append(row)
    kinds, keys = defaultdict(list), list(groups)
    for position in conflict(run, list(groups.values()), rules, time.time() + _CONFLICT_SECONDS):
        kinds[keys[position][0]].append(keys[position][1])

    def mended(chosen: Iterable[str]) -> Mend | None:
        eased = [(row, rule) for row, rule in rules.items() if rule.kind in chosen and rule.eased_by]
        return mend(run, eased, time.time() + _MEND_SECONDS) if eased else None

    # Easing one kind may leave another conflict standing, and then several must give way together.
    mends = [each for kind in kinds if (each := mended([kind]))]
    if not any(rule.eased_by == "raising" for each in mends for rule in each.amounts):
        mends += filter(None, [mended({rule.kind for rule in rules.values() if rule.eased_by == "raising"})])
    mends = mends or list(filter(None, [mended({kind for kind, _ in groups})]))
    if not kinds and not mends:
        return None
    spelt = [f"{kind} {listed(whens)}".rstrip() for kind, whens in kinds.items()]
    if len(spelt) == 1:
        first = f"{_NO_PLAN}: {spelt[0]} cannot be met, whatever the capacities. Check that the network can reach it."
    else:
        first = f"{_NO_PLAN}: {spelt[0]} cannot be met within {listed(spelt[1:])}." if spelt else f"{_NO_PLAN}."
    return "\n".join([first, *_advice(mends)])


def _advice(mends: list[Mend]) -> list[str]:
    if not mends:
        return ["Ease one of these."]
    least = "The least change" if all(each.least for each in mends) else "A change"
    lines = [f"{least} that gives it a plan{', in each way' * (len(mends) > 1)}:"]
    for each in mends:
        by_kind: dict[str, dict[Rule, float]] = defaultdict(dict)
        for rule, amount in sorted(each.amounts.items(), key=lambda pair: -pair[1]):
            by_kind[rule.kind][rule] = amount
        changes = [_change(amounts) for amounts in by_kind.values()]
        lines.append(f"  {'or ' * (len(lines) > 1)}{'; and '.join(changes)}.")
    return lines


def _change(amounts: Mapping[Rule, float]) -> str:
    first = next(iter(amounts))
    total = f"{_verb(first)} {first.kind} by {at_least(sum(amounts.values()), first.unit)}"
    if len(amounts) == 1:
        return f"{total}{f', for {first.item}' * bool(first.item)}"
    return f"{total} in all: {listed([f'{at_least(by, rule.unit)} for {rule.item}' for rule, by in amounts.items()])}"


def _by_rows(run: Run) -> str:
    problem, names = run.problem, names_of(run.problem.constraints)
    rows = conflict(run, [[row] for row in range(len(names))], {}, time.time() + _CONFLICT_SECONDS / 2)
    if len(rows) == 1:
        first = f"{_NO_PLAN}: {names[rows[0]]} cannot be met within the variables' bounds."
    elif rows:
        first = f"{_NO_PLAN}: the constraints {listed([names[row] for row in rows])} cannot be met together."
    else:
        first = f"{_NO_PLAN}: its constraints cannot all be met."
    for eased in filter(None, (rows, range(len(names)))):
        rules = [(row, Rule(names[row], str(row))) for row in eased if math.isfinite(problem.row_upper[row])]
        rules += [
            (row, Rule(names[row], str(row), eased_by="lowering"))
            for row in eased
            if math.isfinite(problem.row_lower[row])
        ]
        if rules and (found := mend(run, rules, time.time() + _MEND_SECONDS)):
            changes = [
                f"{_verb(rule)} the limit of {rule.kind} by {at_least(by, '')}" for rule, by in found.amounts.items()
            ]
            return f"{first}\n{'The least' if found.least else 'A'} change that gives it a plan: {listed(changes)}."
    return f"{first} {'Loosen one of them.' if rows else 'Check its limits, and the bounds of its variables.'}"


def _verb(rule: Rule) -> str:
    return "raise" if rule.eased_by == "raising" else "lower"
