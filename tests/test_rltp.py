"""The preference search: its levels, its players, and the figures of Mansouri and Sahraeian (2023)."""

import numpy as np
import pytest
from helpers import pick_one, run_of, small_model, values_of

from mode_engine.core.errors import InputError
from mode_engine.files.rltp_script import read_script
from mode_engine.methods.dispersion import dispersed_weights, most_different
from mode_engine.methods.payoff import payoff_table
from mode_engine.methods.players import play_script, play_utility
from mode_engine.methods.rltp import Search, Settings

LINE = small_model(lambda x, y: ([("max", x + 100), ("min", y)], [x <= y, y <= 100]), integer=False)


@pytest.fixture
def play(tmp_path):
    def play(text, problem=LINE):
        (tmp_path / "script.toml").write_text(text)
        return play_script(run_of(problem), read_script(tmp_path / "script.toml", problem, Settings()))

    return play


def approx(values):
    return pytest.approx(np.array(values, dtype=float), abs=0.02)


# The distinct plans of the paper's Tables 3 and 4, and its most profitable, as profits.
PAPER_PLANS = [
    (86457, 172855, -417960),
    (106437, 165155, -459240),
    (73137, 160775, -371400),
    (56177, 75417, -242160),
    (70977, 76455, -280080),
    (71657, 105255, -311160),
    (90157, 171075, -424920),
    (101257, 173895, -455880),
    (112357, 174675, -484320),
]
PAPER_SCRIPT = """
reduction = 0.0001
rule = "published"
normalize = false
[[round]]
weights = [[0.03,0.95,0.02], [0.90,0.07,0.03], [0.35,0.55,0.10], [0.05,0.05,0.90], [0.45,0.10,0.45], [0.33,0.33,0.34]]
prefer = [1, 2]
[[round]]
weights = [[0.025,0.94,0.035], [0.90,0.04,0.06], [0.35,0.40,0.25], [0.03,0.01,0.96], [0.15,0.40,0.45], [0.33,0.33,0.34]]
prefer = [2]
[[round]]
"""


def test_the_published_rule_replays_the_paper(play):
    decision = play(PAPER_SCRIPT, pick_one(-np.array(PAPER_PLANS, dtype=float)))
    first, second = decision.search.rounds
    assert [tuple(-plan.point) for plan in first.shown] == PAPER_PLANS[:6]
    assert -first.levels == approx([86460.03, 165163.97, -459240])
    assert [tuple(-plan.point) for plan in second.shown] == PAPER_PLANS[6:8]
    assert -second.levels == approx([101258.11, 173895.28, -455880])
    assert (tuple(-decision.chosen.point), decision.exhausted) == (PAPER_PLANS[7], True)


def test_levels_lie_between_the_worst_preferred_and_the_worst_shown(play):
    decision = play(
        """
        [[round]]
        weights = [[0.9, 0.1], [0.6, 0.4], [0.5, 0.5], [0.1, 0.9], [0.5, 0.5]]
        prefer = [3, 2]
        [[round]]
        weights = [[0.8, 0.2]]
        """
    )
    first, second = decision.search.rounds
    assert values_of(LINE, first.shown) == approx([(190, 90), (160, 60), (150, 50), (110, 10)])
    assert list(LINE.values(first.levels).values()) == approx([130, 75])
    # Scaled to the region, 80% of the way from 30 to 75; with weights given, no favourite is carried over.
    assert values_of(LINE, second.shown) == approx([(166, 66)])
    assert decision.chosen is first.shown[2]


def test_a_zero_weight_gives_an_end(play):
    assert values_of(LINE, play("[[round]]\nweights = [[1, 0], [0, 1]]").search.seen) == approx([(200, 100), (100, 0)])


def test_a_typed_level_replaces_the_derived_one_and_may_drop_the_favourite(play):
    decision = play('shown = 3\n[[round]]\nprefer = [1]\nrequire = ["f2 <= 70"]\n[[round]]')
    first, second = decision.search.rounds
    assert LINE.values(first.levels)["f2"] == 70
    assert len(second.shown) == 3
    assert first.shown[0] not in second.shown
    assert all(impact <= 70 + 1e-9 for _, impact in values_of(LINE, second.shown))


@pytest.mark.parametrize("normalize", ["true", "false"])
def test_an_empty_region_ends_the_search_with_the_last_favourite(play, normalize):
    decision = play(f'normalize = {normalize}\n[[round]]\nprefer = [2, 1]\nrequire = ["f1>=201"]\n[[round]]')
    assert (len(decision.search.rounds), decision.exhausted) == (1, True)
    assert decision.chosen is decision.search.rounds[0].shown[1]


def test_an_empty_script_shows_one_round_and_chooses_nothing(play):
    decision = play("")
    assert (len(decision.search.seen), decision.chosen) == (5, None)


def test_a_long_search_keeps_narrowing_and_keeps_its_favourite():
    run = run_of(LINE)
    search = Search(payoff_table(run), Settings()).next_round(run)
    favourite, spans = search.seen[2], []
    for _ in range(25):
        search = search.answered([favourite], {}).next_round(run)
        assert favourite in search.rounds[-1].shown
        spans.append(np.ptp([plan.point[0] for plan in search.rounds[-1].shown]))
    assert [len(each.shown) for each in search.rounds[:12]] == [5] * 12
    assert spans[10] < spans[0] / 500
    assert run.stopped is None


def test_utility_prefers_the_best_two_and_closes_in_on_the_optimum():
    # A quarter circle: for weights (3, 4), the best point is 1000 * (1 - 3/5, 1 - 4/5).
    angles = np.linspace(0, np.pi / 2, 200)
    problem = pick_one(np.round(1000 * (1 - np.column_stack([np.cos(angles), np.sin(angles)]))))
    decision = play_utility(run_of(problem), Settings(), np.array([3.0, 4.0]), rounds=5)
    for each in decision.search.rounds:
        assert list(each.preferred) == sorted(each.shown, key=lambda plan: plan.point @ [3, 4])[:2]
    assert decision.chosen.point @ [3, 4] <= 2000 + 7


def test_the_seed_decides_the_weights():
    def weights(seed):
        return play_utility(run_of(LINE), Settings(seed=seed), np.ones(2), rounds=1).search.rounds[0].weights.tolist()

    assert weights(1) == weights(1) != weights(2)


@pytest.mark.parametrize("objectives", [2, 3, 6])
def test_dispersed_weights_are_positive_and_sum_to_one(objectives):
    weights = dispersed_weights(10, objectives, np.random.default_rng(0))
    assert weights.shape == (10, objectives)
    assert weights.min() > 0
    assert weights.sum(axis=1) == pytest.approx(1)


def test_most_different_spreads_out_and_keeps_what_it_must():
    points = np.arange(9.0)[:, None]
    assert most_different(points, 5) == [0, 2, 4, 6, 8]
    assert most_different(points, 3, keep=3) == [0, 3, 8]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("rho = ", "script.toml: .*Mend the TOML"),
        ("reduction = 1\n\nrule = published", "line 3"),
        ("reducton = 0.5", "no key 'reducton'. Did you mean 'reduction'"),
        ("reduction = 2", "reduction cannot be 2. Use a number from 0 to 1"),
        ("rho = nan", "rho cannot be nan"),
        ('normalize = "no"', "true or false"),
        ('rule = "new"', '"keep" or "published"'),
        ("shown = 0", "shown cannot be 0"),
        ("shown = true", "shown cannot be True"),
        ("prefer = [1]", r"below a line \[\[round\]\]"),
        ("[round]\nprefer = [1]", "double brackets"),
        ("[round]", "double brackets"),
        ("[[round]]\nshown = 3", "round 1: 'shown' holds for the whole script"),
        ("[[round]]\n[[round]]\nperfer = [1]", "round 2: there is no key 'perfer'. Did you mean 'prefer'"),
        ("[[round]]\nprefer = 1", "List positions"),
        ("[[round]]\nprefer = [0]", "counted from 1"),
        ("[[round]]\nprefer = [6]", "round 1: prefer names plan 6, but the round shows 5"),
        ("[[round]]\nweights = [0.5, 0.5]", "list of lists"),
        ("[[round]]\nweights = [[0.2, 0.3, 0.5]]", "one for each of f1, f2"),
        ("[[round]]\nweights = [[-1, 2]]", "at least 0"),
        ('[[round]]\nweights = [["a", 2]]', "at least 0"),
        ('[[round]]\nrequire = "f1>=3"', "List limits"),
        ('[[round]]\nrequire = ["f3>=3"]', "round 1: require 'f3>=3': there is no objective 'f3'"),
        ('[[round]]\nrequire = ["f1<=3"]', "Write f1>=VALUE"),
    ],
)
def test_a_broken_script_is_told_where_and_how(play, text, message):
    with pytest.raises(InputError, match=message):
        play(text)
