"""choose and compare, against arithmetic by hand and against a search over the weights."""

import json

import numpy as np
import pytest
from cases import reference_of

import mode_engine
from mode_engine import InputError


@pytest.fixture
def saved(tmp_path):
    def save(name, points, senses=("min", "min"), names="abcd"):
        document = {
            "objectives": [{"name": each, "sense": sense} for each, sense in zip(names, senses, strict=False)],
            "solutions": [{"values": dict(zip(names, point, strict=False))} for point in points],
        }
        (tmp_path / name).write_text(json.dumps(document))
        return tmp_path / name

    return save


@pytest.mark.parametrize(("variant", "winner"), [("deterministic", 3), ("robust", 4)])
def test_the_dairy_papers_weights_pick_the_reference_points(saved, variant, winner):
    front = [(point["profit"], point["impact"]) for point in reference_of("dairy")[variant]["front"]]
    assert (
        mode_engine.choose(saved("f.json", front, ("max", "min")), {"a": 0.7, "b": 0.3}).to_dict()["winner"] == winner
    )


def test_the_ranking_and_its_stability_by_hand(saved):
    ranked = mode_engine.choose(
        saved("f.json", [(0, 100), (2, 30), (10, 0), (6, 60), (2, 30)]), {"a": 3, "b": 3}
    ).to_dict()
    assert [(plan["id"], plan["score"]) for plan in ranked["solutions"]] == [(2, 0.75), (1, 0.5), (3, 0.5)]
    # Plan 2 scores 0.7 + 0.1 w, against w for plan 1 and 1 - w for plan 3.
    assert ranked["stability"]["a"] == pytest.approx({"from": 3 / 11, "to": 7 / 9, "below": 3, "above": 1})
    assert (ranked["knee"], ranked["left_out"], ranked["share_of_weights"]) == (2, 2, pytest.approx(7 / 9 - 3 / 11))


@pytest.mark.parametrize("seed", range(5))
def test_another_plan_wins_just_beyond_each_range(saved, seed):
    generator = np.random.default_rng(seed)
    points = generator.random((30, 3))
    path = saved("f.json", (1 - points / np.linalg.norm(points, axis=1)[:, None]).tolist(), ["min"] * 3)
    weights = dict(zip("abc", generator.dirichlet([3] * 3), strict=True))
    ranked = mode_engine.choose(path, weights).to_dict()

    def winner(name, weight):
        moved = {each: value * (1 - weight) / (1 - weights[name]) for each, value in weights.items()} | {name: weight}
        return mode_engine.choose(path, moved).to_dict()["winner"]

    for name, holds in ranked["stability"].items():
        assert winner(name, holds["from"] + 1e-6) == winner(name, holds["to"] - 1e-6) == ranked["winner"]
        assert holds["below"] == (winner(name, holds["from"] - 1e-6) if holds["from"] else None)
        assert holds["above"] == (winner(name, holds["to"] + 1e-6) if holds["to"] < 1 else None)


@pytest.mark.parametrize(
    ("points", "knee"), [([(1, 1)], 1), ([(0, 10), (6, 6), (10, 0)], 2), ([(0, 9), (1, 2), (4, 1), (9, 0)], 2)]
)
def test_the_knee(saved, points, knee):
    assert mode_engine.choose(saved("f.json", points)).to_dict()["knee"] == knee


def test_the_metrics_by_hand(saved, cli, tmp_path):
    whole = saved("whole.json", [(0, -10), (5, -5), (10, 0), (10, -1)], ("min", "max"))
    middle = saved("middle.json", [(-7, 5)], ("max", "min"), names="ba")
    first, second = mode_engine.compare(whole, middle).to_dict()["fronts"]
    keys = ["points", "spread", "mean_ideal_distance", "hypervolume", "igd_plus", "epsilon"]
    assert [first[key] for key in keys] == pytest.approx([3, 1, (20 + 50**0.5) / 3, 0.05 + 0.3 + 0.11, 0, 0])
    assert [second[key] for key in keys] == pytest.approx([1, 0, 74**0.5, 0.6 * 0.4, (0.5 + 0.2 + 0.7) / 3, 0.7])
    assert "hypervolume" in cli("compare", whole, middle, "--out", "out").stdout
    assert (tmp_path / "out" / "compare.csv").read_text("utf-8").startswith("front,points,proven,spread,")


def test_a_study_gives_each_of_its_fronts_and_keeps_a_choice(tmp_path, cli):
    study = tmp_path / "s.mode"
    fronts = [
        mode_engine.front("facility", method, points=4, study=study, workers=1) for method in ("augmecon", "weighted")
    ]
    metrics = mode_engine.compare(study).frame
    assert metrics["front"].tolist() == ["augmecon, points 4", "weighted, points 4"]
    assert metrics["hypervolume"].tolist() == mode_engine.compare(*fronts).frame["hypervolume"].tolist()
    assert "Plan 1 wins" in cli("choose", study, "--weights", "cost=1").stdout
    assert mode_engine.show(study).chosen is None
    mode_engine.choose(study, {"green_score": 1}, note="for the board")
    assert (mode_engine.show(study).chosen, mode_engine.show(study).to_dict()["note"]) == (4, "for the board")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "this is not JSON"),
        ("[]", "no list of objectives"),
        ('{"objectives": [{"name": "a"}], "solutions": []}', "two or more objectives"),
        ('{"objectives": OWN, "solutions": []}', "has no plans yet"),
        ('{"objectives": OWN, "solutions": [{"values": {"a": 1, "b": NaN}}]}', "solution 1: it has no number for b"),
        ('{"objectives": OTHER, "solutions": []}', "Compare fronts of the same objectives"),
    ],
)
def test_a_bad_result_is_named(saved, tmp_path, text, words):
    own = '[{"name": "a", "sense": "min"}, {"name": "b", "sense": "min"}]'
    (tmp_path / "bad.json").write_text(text.replace("OWN", own).replace("OTHER", own.replace("min", "max")))
    with pytest.raises(InputError, match=f"bad.json.*{words}"):
        mode_engine.compare(saved("good.json", [(1, 2)]), tmp_path / "bad.json")
