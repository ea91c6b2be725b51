"""Lattices, dominance, boxes, the plan check and the spelling of figures."""

import itertools

import numpy as np
import pytest
from helpers import small_model
from hypothesis import given, settings
from hypothesis import strategies as st

from mode_engine.analysis.wording import figures
from mode_engine.core import dominance
from mode_engine.core.dominance import nondominated
from mode_engine.core.linear import Linear
from mode_engine.core.solution import Solution
from mode_engine.files.csv_sheet import write_csv
from mode_engine.methods.boxes import split


@pytest.mark.parametrize(
    ("coefficients", "step"),
    [
        ([6, -10, 15], 1),
        ([0.1 + 0.2, 0.7], 0.1),
        ([1 / 3, 1 / 2], 1 / 6),
        ([2e-6, 6e-6], 2e-6),
        ([1234.56, 0.02], 0.02),
        ([1, 1e9], None),
        ([1, np.pi, np.e], None),
    ],
)
def test_lattice_step(coefficients, step):
    linear = Linear.of(np.array(coefficients, dtype=float), np.ones(len(coefficients), dtype=bool))
    assert (linear.unit if linear.on_lattice else None) == pytest.approx(step)


def test_a_continuous_variable_takes_an_objective_off_the_lattice():
    assert not Linear.of(np.array([1.0, 2.0]), np.array([True, False])).on_lattice
    assert Linear.of(np.array([1.0, 0.0]), np.array([True, False])).on_lattice


def test_noise_neither_hides_dominance_nor_makes_twins_differ():
    def plan(*point, proven=True):
        return Solution(np.zeros(1), np.array(point), proven, None)

    draft, twin, weak, other = plan(1, 5, proven=False), plan(1 + 1e-9, 5), plan(1 - 1e-9, 6), plan(2, 4)
    assert nondominated([draft, other, twin, weak], np.array([1e-3, 1e-3])) == [other, twin]


@pytest.mark.parametrize("in_pairs", [0, 4000])
@pytest.mark.parametrize("count", [1, 300])
@pytest.mark.parametrize("objectives", [2, 3, 4])
def test_of_the_points_that_nothing_beats_the_first_of_each_stays(monkeypatch, objectives, count, in_pairs):
    monkeypatch.setattr(dominance, "_MOST_COMPARED_IN_PAIRS", in_pairs)
    points = np.random.default_rng(count).integers(0, 30, (count, objectives)).astype(float)
    # Near a plane, so that many are left.
    points[:, 0] = points[:, 0] // 10 - points[:, 1:].sum(axis=1)
    rows = points.tolist()
    expected = sorted({rows.index(row) for row in rows if (points[(points <= row).all(axis=1)] == row).all()})
    assert dominance.unbeaten(points, np.ones(objectives)).tolist() == expected


@settings(derandomize=True, deadline=None)
@given(st.lists(st.tuples(*[st.integers(0, 4)] * 3), max_size=8))
def test_boxes_hold_exactly_what_no_point_dominates(points):
    boxes = np.full((1, 3), np.inf)
    for point in points:
        boxes = split(boxes, np.array(point, dtype=float))
    for probe in itertools.product(range(-1, 6), repeat=3):
        dominated = any(all(a <= b for a, b in zip(point, probe, strict=True)) for point in points)
        assert (probe < boxes).all(axis=1).any() != dominated


@pytest.mark.parametrize(
    ("x", "broken"), [((2, 2), None), ((3, 2), "row[1]"), ((-1, 0), "x"), ((0, 0.5), "y"), ((0, np.nan), "y")]
)
def test_the_check_names_what_a_plan_breaks(x, broken):
    problem = small_model(lambda x, y: ([("max", x), ("max", y)], [1e-9 * x + 1e-9 * y <= 4e-9]))
    assert problem.violation(np.array(x, dtype=float)) == broken


def test_figures_show_enough_digits_to_differ():
    assert figures([29782866.65, 17189671.91]) == ["29,782,867", "17,189,672"]
    assert figures([1000000.21, 1000000.24]) == ["1,000,000.21", "1,000,000.24"]
    assert figures([3.0, -0.0]) == ["3", "0"]


def test_text_is_no_formula_in_a_csv_file(tmp_path):
    write_csv(tmp_path / "out.csv", ["=1+1", "@x"], [["open[=1]", -1.5]])
    assert (tmp_path / "out.csv").read_text().splitlines() == ["'=1+1,'@x", "open[=1],-1.5"]
