"""The boxes, corners and gaps of the box search, against enumeration."""

import itertools
from operator import ge, gt, le, lt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mode_engine.methods import boxes, enclosure, point_table, sieve

_VECTORS = st.lists(st.tuples(*[st.integers(1, 5)] * 3), max_size=5).map(lambda rows: np.reshape(rows, (-1, 3)) + 0.0)


def sieve_all(patch):
    patch.setattr(point_table, "_FEWEST_SIEVED", 1)
    patch.setattr(point_table, "_FEWEST_PAIRS_SIEVED", 0)


@pytest.mark.parametrize("sieved", [False, True], ids=["compared", "sieved"])
@pytest.mark.parametrize("spare", [0, 2], ids=["no free rows", "many free rows"])
@settings(derandomize=True, deadline=None)
@given(st.lists(st.tuples(_VECTORS, _VECTORS), min_size=1, max_size=3), st.sampled_from([0, 10**5]))
def test_the_gap_is_that_of_the_worst_point_still_possible(spare, sieved, batches, most_pairs):
    scales = np.array([1.0, 2.0, 4.0])
    known = enclosure.Enclosure(np.zeros(3), scales, np.ones(3, dtype=bool))
    with pytest.MonkeyPatch.context() as patch:
        if sieved:
            sieve_all(patch)
        patch.setattr(point_table, "_MOST_PAIRS", most_pairs)
        patch.setattr(point_table, "_SPARE", spare)
        for points, regions in batches:
            known.add(points, list(regions))
    points, regions = (np.vstack(each) for each in zip(*batches, strict=True))
    possible = [y for y in itertools.product(range(6), repeat=3) if not (y < regions).all(axis=1).any()]
    assert known.gap == max(0, *(((points - y) / scales).max(axis=1).min(initial=np.inf) for y in possible))
    for y in possible:
        assert (y < known.boxes).all(axis=1).any() == (not (points <= y).all(axis=1).any())


@pytest.mark.parametrize("on_lattice", [True, False])
@pytest.mark.parametrize("objectives", [2, 4, 6])
def test_each_gap_is_to_the_nearest_point_and_each_cut_box_is_closed(monkeypatch, objectives, on_lattice):
    sieve_all(monkeypatch)
    generator = np.random.default_rng(objectives)
    scales = generator.uniform(500, 2000, objectives)
    known = enclosure.Enclosure(np.zeros(objectives), scales, np.full(objectives, on_lattice))
    points = 1000 * generator.dirichlet(np.ones(objectives), 40)
    points = points.round() if on_lattice else points
    for end in range(4, 41, 4):
        batch, before = points[end - 4 : end], known.boxes
        known.add(batch, list(batch))
        behind = points[:end] - known.corners[:, None]
        # Off a lattice, less than half a step is noise.
        nearest = (np.where(behind < 0.5, 0, behind) / scales).max(axis=2).min(axis=1)
        assert known.gaps.tolist() == nearest.tolist()
        assert set(map(tuple, known.still_open(before))) == set(map(tuple, before)) & set(map(tuple, known.boxes))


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


@pytest.mark.parametrize("compare", [lt, le, gt, ge])
@pytest.mark.parametrize("values", [3, 1000], ids=["many ties", "few ties"])
def test_a_sieved_table_matches_the_rows_that_comparing_all_would(monkeypatch, compare, values):
    sieve_all(monkeypatch)
    monkeypatch.setattr(sieve, "_AT_ONCE", 16)
    monkeypatch.setattr(point_table, "_MOST_PAIRS", 2000)
    generator = np.random.default_rng(values)

    def drawn(count, width):
        usual = generator.integers(0, values, (count, width))
        return usual + generator.choice([0, np.inf, -np.inf, values], usual.shape, p=[0.85, 0.05, 0.05, 0.05])

    table, matched = point_table.PointTable(drawn(200, 4)), 0
    for _ in range(60):
        table.drop(generator.permutation(np.flatnonzero(~np.isnan(table.rows[:, 0])))[: generator.integers(8)])
        table.extend(drawn(generator.integers(12), 4))
        points = drawn(generator.integers(20), 3)
        holds = compare(points[:, None], table.rows[:, :3]).all(axis=2)
        pairs = [[at, row] for some in table.matches(points, compare) for at, row in zip(*some, strict=True)]
        assert pairs == np.argwhere(holds).tolist()
        assert table.matched_rows(points, compare).tolist() == np.flatnonzero(holds.any(axis=0)).tolist()
        assert table.has_match(points, compare).tolist() == holds.any(axis=1).tolist()
        matched += len(pairs)
    assert matched > 1000


@pytest.mark.parametrize("above", [True, False])
def test_a_sieve_lets_few_rows_pass_in_vain(above):
    rows = np.random.default_rng(0).dirichlet(np.ones(5), 2000)
    index = sieve.Sieve(rows, len(rows))
    index.enter(rows)
    # On a plane, a point matches only itself.
    assert 100 <= len(index.passing(rows[:100], above)[0]) < 300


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
