"""Study files: resuming, sharing, showing, and everything that can go wrong with the file."""

import os
import random
import resource
import shutil
import signal
import sqlite3
import subprocess
import time
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from cases import EXAMPLES, near, reference_of
from helpers import endless_problem, has_ended, held, wait_until, workers_of
from tiny_dairy import edit

import mode_engine
from mode_engine import InputError
from mode_engine.files.study.study import Study, Workspace
from mode_engine.modeling.case import Case, Model

SAMPLES = Path(__file__).parent / "studies"


def values(result):
    return result.frame.iloc[:, :2].to_numpy()


def solves(result):
    return result.to_dict()["stats"]["solves"]


@pytest.fixture
def sample(tmp_path):
    return Path(shutil.copy(SAMPLES / "format-1.mode", tmp_path / "sample.mode"))


def test_the_sample_of_format_1_opens_whole_and_resumes(sample):
    shown, ends = mode_engine.show(sample).to_dict(), reference_of("facility")["payoff_table"]
    plans = {each["id"]: each for each in shown["solutions"]}
    assert [plans[1]["values"]["cost"], plans[4]["values"]["green_score"]] == near(
        [ends[0]["objectives"]["cost"], ends[1]["objectives"]["green_score"]]
    )
    assert all(plans[id]["proven"] and plans[id]["open"] for id in (1, 2, 3, 4))
    assert (len(shown["rounds"]), shown["chosen"]) == (2, shown["rounds"][1]["preferred"][0])
    assert [each["restrictions"] for each in plans.values() if not each["proven"]] == [["open_plant[plant_1]=0"]]
    assert sample.read_bytes() == (SAMPLES / "format-1.mode").read_bytes()

    again = mode_engine.front(sample, points=4, workers=1)
    assert (again.frame.index.tolist(), solves(again)) == ([1, 2, 3, 4], 0)
    mode_engine.export(sample, sample.with_suffix(".toml"))
    replayed = mode_engine.rltp(sample, script=sample.with_suffix(".toml"), workers=1)
    assert (replayed.chosen, solves(replayed)) == (shown["chosen"], 0)


@pytest.mark.parametrize(
    "kills", [pytest.param(8, id="8 kills"), pytest.param(100, id="100 kills", marks=pytest.mark.slow)]
)
def test_a_front_that_is_killed_at_random_moments_opens_and_resumes_to_the_same_front(program, tmp_path, kills):
    study, moments, partial = tmp_path / "killed.mode", random.Random(kills), 0
    whole = mode_engine.front("facility", points=12, workers=2)
    for _ in range(kills):
        study.unlink(missing_ok=True)
        command = [program, "front", "facility", "--points", "12", "--workers", "2", "--study", study]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
            done = moments.randrange(10)
            wait_until(lambda done=done: study.exists() and held(study, "solves") >= done, pause=0.005)
            time.sleep(moments.uniform(0, 0.03))
            workers = workers_of(process.pid)
            process.kill()
        before = len(Study.read(study).solve_rows)
        assert not before or len(mode_engine.show(study).frame) > 0
        resumed = mode_engine.front("facility", points=12, workers=2, study=study)
        assert values(resumed) == near(values(whole))
        assert (resumed.stopped, resumed.frame["proven"].all()) == (None, True)
        # Each of the 12 points has one subproblem, which takes at most two solves.
        assert (held(study, "solves") <= 12, solves(resumed) <= 2 * (12 - before)) == (True, True)
        wait_until(lambda left=workers: not _alive(left))
        partial += solves(resumed) > 0
    assert partial >= kills // 2


def _alive(processes):
    return [each for each in processes if not has_ended(each.pid)]


@pytest.mark.parametrize("options", [{"method": "exact", "tolerance": 0.05}, {"method": "weighted"}, {"points": 7}])
def test_a_method_whose_result_was_lost_repeats_no_solve(tmp_path, options):
    study = tmp_path / "s.mode"
    first = mode_engine.front("facility", study=study, workers=2, **options)
    with closing(sqlite3.connect(study)) as connection, connection:
        connection.execute("DELETE FROM results")
    again = mode_engine.front("facility", study=study, workers=2, **options)
    assert (solves(again), again.coverage_gap) == (0, first.coverage_gap)
    assert again.frame.equals(first.frame)


def test_methods_serve_each_other(tmp_path):
    options = {"study": tmp_path / "s.mode", "workers": 1}
    front = mode_engine.front("facility", points=4, **options)
    table = mode_engine.payoff("facility", **options)
    assert (solves(table), table.frame.index.tolist()) == (0, [1, 4])
    evolved = mode_engine.front("facility", "nsga2", population=8, generations=2, **options)
    assert set(evolved.frame.index[evolved.frame["proven"]]) == set(front.frame.index)
    assert len(mode_engine.show(options["study"]).frame) == len(evolved.frame) > 4


def test_a_solve_at_a_looser_gap_or_under_a_fixed_site_answers_no_other(tmp_path):
    options = {"study": tmp_path / "s.mode", "workers": 1}
    mode_engine.solve("facility", "cost", gap=0.5, **options)
    shut = mode_engine.solve("facility", "cost", fix={"open_plant[plant_1]": 0}, **options)
    best = mode_engine.solve("facility", "cost", **options)
    assert solves(best) > 0
    assert values(best)[0, 0] == near(reference_of("facility")["payoff_table"][0]["objectives"]["cost"])
    assert values(shut)[0, 0] > values(best)[0, 0]


def test_show_lists_prints_and_contrasts(sample, cli, cli_json):
    assert "Round 2 (cost" in cli("show", sample).stdout
    assert "Parts of cost" in cli("show", sample, "--plan", 2).stdout
    contrast = cli("show", sample, "--plan", 1, "--plan", 4).stdout
    assert ["plant_2", "closed", "open"] in [line.split() for line in contrast.splitlines()]
    assert [each["id"] for each in cli_json("show", sample, "--plan", 4, "--plan", 1)["solutions"]] == [4, 1]
    refused = cli("show", sample, "--plan", 99)
    assert (refused.returncode, "has no plan 99. Its ids run from 1 to" in refused.stderr) == (2, True)


def test_a_changed_case_is_told_and_never_mixed(tiny, tmp_path):
    options = {"study": (study := tmp_path / "s.mode"), "workers": 1}
    was = mode_engine.payoff(tiny, **options)
    kept = study.read_bytes()
    edit(tiny / "lanes.csv", "road,100,2", "road,120,2")
    with pytest.raises(
        InputError, match="has changed since this study was made: the table lanes differs in distance_km"
    ):
        mode_engine.payoff(tiny, **options)
    with pytest.warns(UserWarning, match="neither used nor changed"):
        what_if = mode_engine.payoff(mode_engine.load(study, set={"distance_km": 120}), workers=1)
    assert study.read_bytes() == kept
    assert values(what_if) == near(values(mode_engine.payoff(tiny, workers=1)))
    shutil.rmtree(tiny)
    assert values(mode_engine.payoff(study, workers=1)) == near(values(was))


def test_the_study_of_a_function_opens_without_running_it(tmp_path):
    model = Path(shutil.copy(EXAMPLES / "my_model.py", tmp_path))
    first = mode_engine.front(f"{model}:build", "exact", study=tmp_path / "s.mode", workers=1)
    model.unlink()
    assert mode_engine.show(tmp_path / "s.mode").complete
    assert mode_engine.front(tmp_path / "s.mode", points=50, workers=1).frame.equals(first.frame)


def test_a_search_in_python_goes_on_where_it_was_left(tmp_path):
    with mode_engine.RLTP("facility", study=tmp_path / "s.mode", workers=1) as search:
        first = search.plans
        second = search.next_round(prefer=first.index[2])
    with mode_engine.RLTP(tmp_path / "s.mode", workers=1) as search:
        assert search.plans.equals(second)
        assert search.undo().equals(first)
        search.choose(first.index[1])
    assert mode_engine.show(tmp_path / "s.mode").chosen == first.index[1]


def test_a_second_writer_is_refused_and_a_reader_is_not(sample, cli):
    case = mode_engine.load(sample)
    with closing(Workspace(sample, case, case.problem(), None)):
        second, reader = cli("payoff", sample), cli("show", sample)
    assert (second.returncode, "is in use by another command" in second.stderr, reader.returncode) == (2, True, 0)
    assert [path.name for path in sample.parent.iterdir()] == [sample.name]


def test_a_file_that_is_no_study_of_this_format_is_left_as_it_is(sample):
    whole = sample.read_bytes()
    newer = whole[:60] + (2).to_bytes(4) + whole[64:]
    files = {newer: "format 2, from a newer MODE", b"my notes": "is no study", whole[: len(whole) // 2]: "is damaged"}
    for data, message in files.items():
        sample.write_bytes(data)
        with pytest.raises(InputError, match=message):
            mode_engine.payoff("facility", study=sample, workers=1)
        assert sample.read_bytes() == data


def test_damage_anywhere_is_told_or_harmless(sample):
    whole, expected, told = sample.read_bytes(), mode_engine.show(sample).to_dict(), 0
    for at in np.random.default_rng(0).integers(len(whole) - 16, size=150):
        sample.write_bytes(whole[:at] + bytes(16 * [0xA5]) + whole[at + 16 :])
        try:
            assert mode_engine.show(sample).to_dict() == expected
        except InputError:
            told += 1
    assert told > 20


def test_a_folder_that_cannot_be_written_gets_a_message(tmp_path, sample, monkeypatch):
    # Permissions do not bind root, so these stand in for them.
    with pytest.raises(InputError, match=r"there is no folder|cannot be written"):
        mode_engine.payoff("facility", study="/proc/s.mode", workers=1)
    monkeypatch.setattr(os, "access", lambda path, mode: mode != os.W_OK)
    with pytest.raises(InputError, match="it is read-only"):
        mode_engine.payoff(sample, workers=1)
    assert len(mode_engine.show(sample).frame) > 4


def test_a_full_disk_costs_neither_the_result_nor_the_study(sample, program):
    before, room = len(mode_engine.show(sample).frame), sample.stat().st_size + 8192
    command = [program, "front", sample, "--points", "40", "--workers", "1"]
    full = subprocess.run(
        command,
        capture_output=True,
        text=True,
        check=False,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )
    assert (full.returncode, "cannot be written" in full.stderr, "Traceback" in full.stderr) == (2, True, False)
    assert full.stdout.count("proven") > 30
    assert len(mode_engine.show(sample).frame) >= before
    assert len(mode_engine.front(sample, points=40, workers=1).frame) == full.stdout.count(" proven ")


def test_ctrl_c_keeps_an_evolution_in_its_study(tmp_path, program):
    problem, study = endless_problem(), tmp_path / "s.mode"
    Workspace(study, Case.of(Model(name="split", build=lambda _: problem)), problem, None).close()
    command = [program, "front", study, "--method", "nsga2", "--generations", "100000", "--population", "8"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        wait_until(lambda: held(study, "plans"))
        workers = workers_of(process.pid)
        process.send_signal(signal.SIGINT)
        printed, _ = process.communicate(timeout=60)
    assert (process.returncode, _alive(workers)) == (130, [])
    assert len(mode_engine.show(study).frame) == printed.count("unproven") > 0
