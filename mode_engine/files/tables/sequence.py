"""The order of labels such as periods, which must survive a sort of the rows by another column."""

import re
from collections import defaultdict
from collections.abc import Hashable, Sequence

_FEWEST_OF_A_YEAR = 4


def in_sequence(labels: Sequence[str], groups: Sequence[Hashable]) -> tuple[list[str], bool]:
    """The order of a column's labels, and whether the rows leave room for doubt. `groups` hold the rows' other labels.

    It is that of first appearance, unless the labels are numbered and appear neither in order nor round a year's end.
    """
    first = list(dict.fromkeys(labels))
    runs = defaultdict(list)
    position = {label: at for at, label in enumerate(first)}
    for label, group in zip(labels, groups, strict=True):
        runs[group].append(position[label])
    agreed = all(run == sorted(run) for run in runs.values())
    numbers = {label: [int(digits) for digits in re.findall(r"\d{1,18}", label)] for label in first}
    if len({re.sub(r"\d+", "", label) for label in first}) > 1 or not all(numbers.values()):
        return first, not agreed
    if any(len(each) > 1 and each[0] < 1000 <= each[-1] for each in numbers.values()):
        # As in 01/12/2026, where day and month cannot be told apart.
        return first, not agreed
    ranked = sorted(first, key=numbers.__getitem__)
    if ranked == first:
        return first, False
    start = ranked.index(first[0])
    wraps = agreed and first == ranked[start:] + ranked[:start]
    has_gap = numbers[ranked[-1]][-1] - numbers[ranked[0]][-1] >= len(ranked)
    deliberate = wraps and (has_gap or len(first) >= _FEWEST_OF_A_YEAR or (len(runs) > 1 and len(first) > 2))
    return (first, False) if deliberate else (ranked, True)
