"""The boxes, corners and gaps of the box search, against enumeration."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mode_engine.methods import boxes, enclosure, point_table

_VECTORS = st.lists(st.tuples(*[st.integers(1, 5)] * 3), max_size=5).map(lambda rows: np.reshape(rows, (-1, 3)) + 0.0)


@pytest.mark.parametrize("spare", [0, 2], ids=["no free rows", "many free rows"])
@settings(derandomize=True, deadline=None)
@given(st.lists(st.tuples(_VECTORS, _VECTORS), min_size=1, max_size=3), st.sampled_from([0, 10**5]))
def test_the_gap_is_that_of_the_worst_point_still_possible(spare, batches, most_pairs):
    scales = np.array([1.0, 2.0, 4.0])
    known = enclosure.Enclosure(np.zeros(3), scales, np.ones(3, dtype=bool))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(enclosure, "_MOST_PAIRS", most_pairs)
        patch.setattr(point_table, "_SPARE", spare)
        for points, regions in batches:
            known.add(points, list(regions))
    points, regions = (np.vstack(each) for each in zip(*batches, strict=True))
    possible = [y for y in itertools.product(range(6), repeat=3) if not (y < regions).all(axis=1).any()]
    assert known.gap == max(0, *(((points - y) / scales).max(axis=1).min(initial=np.inf) for y in possible))
    for y in possible:
        assert (y < known.boxes).all(axis=1).any() == (not (points <= y).all(axis=1).any())


@pytest.mark.parametrize("first_lot", [1, 3, 7, 1000])
def test_corners_come_widest_first_and_each_wide_one_once(monkeypatch, first_lot):
    monkeypatch.setattr(enclosure, "_FIRST_LOT", first_lot)
    known = enclosure.Enclosure(np.zeros(2), np.ones(2), np.ones(2, dtype=bool), tolerance=2)
    # Each corner lies between two neighbouring points, and its gap is the step between them.
    across = np.cumsum([0.0, 3, 1, 5, 2, 3, 4, 3])
    points = np.column_stack([across, 21 - across])
    known.add(points, list(points[1:-1]))
    corners, gaps = (np.concatenate(lots) for lots in zip(*known.widest_first(), strict=True))
    assert gaps.tolist() == [5, 4, 3, 3, 3, 2]
    tied = [left for left in known.corners[:, 0] if left in (0, 11, 18)]
    assert sorted(tied) == [0, 11, 18]
    assert corners[:, 0].tolist() == [4, 14, *tied, 9]


@settings(derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.sets(st.integers(0, 60), max_size=12), st.integers(0, 25)), max_size=20))
def test_a_point_table_keeps_what_a_list_would(changes):
    kept, numbers = [0.0], itertools.count(1.0)
    table = point_table.PointTable(np.zeros((1, 2)))
    for doomed, added in changes:
        table.drop(np.flatnonzero(np.isin(table.rows[:, 0], list(doomed))))
        new = list(itertools.islice(numbers, added))
        table.extend(np.column_stack([new, np.negative(new)]))
        kept = [number for number in kept if number not in doomed] + new
        assert table.in_use.tolist() == [[number, -number] for number in kept]
        assert len(table) == (table.rows[:, 1] <= 0).sum() == len(kept)
        assert len(table.rows) <= 1.3 * len(kept)


@pytest.mark.parametrize("many_boxes", [0, 1000], ids=["by rank", "by value"])
@pytest.mark.parametrize("most_at_once", [2, 100])
@pytest.mark.parametrize(("objectives", "side"), [(2, 30), (3, 8), (4, 5)])
def test_points_that_cut_together_leave_exactly_the_largest_boxes(
    monkeypatch, objectives, side, most_at_once, many_boxes
):
    monkeypatch.setattr(boxes, "_MANY_BOXES", many_boxes)
    monkeypatch.setattr(boxes, "_MOST_CUT_AT_ONCE", most_at_once)
    grid = np.array(list(itertools.product(range(side + 1), repeat=objectives)), dtype=float)
    # Near a plane, so that few dominate others and many share a value.
    near_plane = grid[(abs(grid.sum(axis=1) - side * objectives / 2) <= 1) & (grid < side).all(axis=1)]
    for seed in range(20):
        points, found = np.random.default_rng(seed).permutation(near_plane)[:30], grid[-1:]
        for batch in np.array_split(points, 3):
            gone, pieces = boxes.cut(found, batch)
            found = np.vstack([np.delete(found, gone, axis=0), pieces])
        empty = grid[~(points < grid[:, None]).all(axis=2).any(axis=1)]
        largest = empty[(empty[:, None] <= empty).all(axis=2).sum(axis=1) == 1]
        assert sorted(found.tolist()) == largest.tolist()
