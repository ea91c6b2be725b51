"""A real Dask scheduler and worker processes, on loopback."""

import contextlib
import json
import math
import os
import signal
import socket
import subprocess
import sys
import time

import psutil
import pytest
from cases import near
from helpers import endless_problem, held, quick, small_model, wait_until

import mode_engine
from mode_engine import InputError
from mode_engine.methods.goals import any_plan, single
from mode_engine.solving import cluster_pool
from mode_engine.solving.cluster_pool import ClusterPool
from mode_engine.solving.run import Run
from mode_engine.solving.subproblem import Options, Outcome, Scope, Status, Subproblem

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    def __init__(self, folder):
        self._folder, self._processes = folder, []
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", file := folder / "scheduler.json")
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def add_workers(self, count, *options, **environment):
        from distributed import Client

        with Client(self.address, set_as_default=False) as client:
            before = len(client.nthreads())
            workers = [
                self._start("worker", self.address, "--nthreads", "1", *options, **environment) for _ in range(count)
            ]
            client.wait_for_workers(before + count, timeout=120)
        return workers

    def _start(self, *arguments, **environment):
        command = [sys.executable, "-m", "dask", *map(str, arguments), *LOOPBACK]
        self._processes.append(
            psutil.Popen(
                command,
                cwd=self._folder,
                env=os.environ | environment,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
        )
        return self._processes[-1]

    def close(self):
        for process in self._processes:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()


@pytest.fixture
def cluster(tmp_path):
    with contextlib.closing(Cluster(tmp_path)) as started:
        yield started


@pytest.fixture
def sizes(monkeypatch):
    """Of the tasks that are sent."""
    sent, send = [], ClusterPool._send
    monkeypatch.setattr(
        ClusterPool, "_send", lambda pool, jobs, **how: sent.append(len(jobs)) or send(pool, jobs, **how)
    )
    return sent


def another_version(folder):
    """For a worker's PYTHONPATH."""
    (other := folder / "other" / "mode_engine-0.0.1.dist-info").mkdir(parents=True)
    (other / "METADATA").write_text("Metadata-Version: 2.1\nName: mode-engine\nVersion: 0.0.1\n")
    return str(other.parent)


def solvers_of(worker):
    return [each for each in worker.children(True) if "LokyProcess" in " ".join(each.cmdline())]


def is_solving(worker):
    """Its solver process has used the processor in the last moment."""

    def used():
        return sum(sum(each.cpu_times()[:2]) for each in solvers_of(worker))

    with contextlib.suppress(psutil.Error):
        before = used()
        time.sleep(0.3)
        return used() - before > 0.05
    return True


def test_every_kind_of_work_gives_what_it_gives_on_this_machine(cluster, tmp_path, cli_json):
    cluster.add_workers(2)
    results = []
    for options in ({"cluster": cluster.address}, {"workers": 1}):
        study = tmp_path / f"{len(results)}.mode"
        mode_engine.solve("facility", "cost", study=study, **options)
        evolved = mode_engine.front("facility", "nsga2", population=8, generations=2, **options)
        swept = mode_engine.sweep("facility", vary_scale={"demand": [0.9, 1.1]}, **options)
        stressed = mode_engine.stress(study, samples=25, **options)
        results.append([*evolved.frame["cost"], *swept.frame["cost"], *stressed.frame["mean"]])
    assert results[0] == near(results[1])
    assert cli_json("payoff", "facility", "--cluster", cluster.address)["solutions"][0]["values"]["cost"] == near(
        17916575.99
    )


def test_a_worker_killed_during_a_front_changes_nothing(cluster, monkeypatch):
    doomed, _ = cluster.add_workers(2, "--no-nanny")
    whole, heard, next_outcomes = mode_engine.front("facility", points=20, workers=1), [], Run.next_outcomes

    def killing(run):
        heard.append(run)
        if len(heard) == 5:
            os.killpg(doomed.pid, signal.SIGKILL)
        return next_outcomes(run)

    monkeypatch.setattr(Run, "next_outcomes", killing)
    front = mode_engine.front("facility", points=20, cluster=cluster.address)
    assert (doomed.wait(10), front.stopped, front.frame["proven"].all()) == (-signal.SIGKILL, None, True)
    assert front.frame["cost"].tolist() == near(whole.frame["cost"].tolist())


def test_a_cancelled_solve_ends_on_its_worker_and_a_lost_scheduler_is_a_failure(cluster):
    (worker,) = cluster.add_workers(1)
    problem = endless_problem()
    endless = Subproblem((single(problem, 0),), Scope.whole(problem))
    with contextlib.closing(ClusterPool(cluster.address)) as pool:
        future = pool.submit(problem, endless, Options("highs"))
        wait_until(lambda: is_solving(worker))
        pool.cancel(future)
        assert (pool.size, future.result(0).status) == (1, Status.UNKNOWN)
        wait_until(lambda: not is_solving(worker))
        futures = [pool.submit(problem, endless, Options("highs", quick=at > 0), priority=at) for at in range(5)]
        cluster.scheduler.kill()
        assert all(cluster.address in future.result(60).failure for future in futures)
        assert cluster.address in quick(pool, problem).result(60).failure


def test_a_frozen_scheduler_counts_as_lost(cluster, monkeypatch):
    cluster.add_workers(1)
    problem = endless_problem()
    with contextlib.closing(ClusterPool(cluster.address)) as pool:
        monkeypatch.setattr(cluster_pool, "_PATIENCE_SECONDS", 1)
        cancelled, awaited = (quick(pool, problem) for _ in range(2))
        wait_until(lambda: not pool._waiting)
        cluster.scheduler.suspend()
        pool.cancel(cancelled)
        assert awaited.result(60).failure == f"the scheduler at {cluster.address} no longer answers"


def test_a_frozen_worker_is_named_at_the_start_and_holds_nothing_up_later(cluster, monkeypatch, tmp_path):
    (healthy,) = cluster.add_workers(1, "--no-nanny")
    problem = endless_problem()
    with contextlib.closing(ClusterPool(cluster.address)) as pool:
        endless = pool.submit(problem, Subproblem((single(problem, 0),), Scope.whole(problem)), Options("highs"))
        wait_until(lambda: is_solving(healthy))
        (first,) = pool._client.nthreads()
        monkeypatch.setattr(cluster_pool, "_COUNTING_SECONDS", math.inf)
        monkeypatch.setattr(cluster_pool, "_PATIENCE_SECONDS", 3)
        (late,) = cluster.add_workers(1, "--no-nanny", PYTHONPATH=another_version(tmp_path))
        late.suspend()
        (address,) = pool._client.nthreads().keys() - {first}
        with pytest.raises(InputError, match=f"the worker {address} has not answered in 3 s. Restart"):
            ClusterPool(cluster.address)
        monkeypatch.setattr(cluster_pool, "_PATIENCE_SECONDS", 3600)
        monkeypatch.setattr(cluster_pool, "_COUNTING_SECONDS", 0)
        wait_until(lambda: pool.size == 2)
        pool.cancel(endless)
        wait_until(lambda: not is_solving(healthy))
        late.resume()
        wait_until(lambda: pool._failure)
        assert "has MODE 0.0.1" in quick(pool, problem).result(60).failure


def test_a_lost_scheduler_is_told_in_one_line_and_the_plans_so_far_are_kept(cluster, program, tmp_path):
    cluster.add_workers(1)
    study = tmp_path / "lost.mode"
    command = [program, "front", "disruption", "--points", "100", "--study", study, "--cluster", cluster.address]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        wait_until(lambda: study.exists() and held(study, "plans"))
        cluster.scheduler.kill()
        printed, complaint = process.communicate(timeout=120)
    assert (process.returncode, complaint.count("\n")) == (4, 1), complaint
    assert f"the scheduler at {cluster.address} no longer answers" in complaint
    assert len(mode_engine.show(study).frame) == printed.count("proven") > 0


def test_quick_subproblems_share_a_task_and_outlive_one_that_is_cancelled(cluster, sizes):
    cluster.add_workers(1)
    problem, line = endless_problem(), small_model(lambda x, y: ([("max", x), ("max", y)], [x + y <= 50]))
    easy = Subproblem((any_plan(problem),), Scope.whole(problem))
    with contextlib.closing(ClusterPool(cluster.address)) as pool:
        blockers = []
        for _ in range(2):
            blockers.append(quick(pool, problem))
            wait_until(lambda: not pool._waiting)
        points = [quick(pool, line, y) for y in range(1, 41)]
        endless, rest = quick(pool, problem), [pool.submit(problem, easy, Options(quick=True)) for _ in range(2)]
        for blocker in blockers:
            pool.cancel(blocker)
        wait_until(lambda: 3 in sizes)
        pool.cancel(endless)
        assert [future.result(60).solution.x[0] for future in points] == list(range(49, 9, -1))
        assert [future.result(60).status for future in (endless, *rest)] == [Status.UNKNOWN, *[Status.OPTIMAL] * 2]
    # A busy machine hands part of a batch back, which adds other sizes.
    assert (max(sizes), {1, 32, 8, 3, 2} - set(sizes)) == (32, set())


def test_a_slow_batch_is_handed_back_and_a_dead_solver_replaced(cluster, sizes):
    def slow(solver, subproblem, options):
        time.sleep(0.4)
        return Outcome(Status.INFEASIBLE)

    def fatal_to_highs(solver, subproblem, options):
        return Outcome(Status.INFEASIBLE) if options.solver == "cbc" else os._exit(1)

    def asked(*heuristics):
        subproblems = [Subproblem((), Scope.whole(problem), heuristic=each) for each in heuristics]
        with pool._guard:
            futures = [pool.submit(problem, each, Options("highs", quick=True)) for each in subproblems]
        return [future.result(60) for future in futures]

    [worker], problem = cluster.add_workers(1), endless_problem()
    with contextlib.closing(ClusterPool(cluster.address)) as pool:
        assert asked(slow)[0].status is Status.INFEASIBLE
        sizes.clear()
        assert [outcome.status for outcome in asked(slow, slow, slow)] == [Status.INFEASIBLE] * 3
        assert sizes == [3, 2, 1]
        survivor, doomed = asked(fatal_to_highs, lambda *question: os._exit(1))
        assert (survivor.status, doomed.status) == (Status.INFEASIBLE, Status.UNKNOWN)
        assert "died 3 times" in doomed.failure
        assert len(solvers_of(worker)) == 1


def test_no_workers_and_workers_of_another_version_are_refused(cluster, tmp_path):
    with pytest.raises(InputError, match="has no workers"):
        mode_engine.payoff("facility", cluster=cluster.address)
    cluster.add_workers(1, "--no-nanny", PYTHONPATH=another_version(tmp_path))
    with pytest.raises(InputError, match=r"has MODE 0\.0\.1 .* Install the same on all"):
        mode_engine.payoff("facility", cluster=cluster.address)


@pytest.mark.parametrize("listens", [False, True], ids=["refused", "silent"])
def test_an_address_that_does_not_answer(cli, listens):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        if listens:
            unused.listen()
        done = cli("front", "facility", "--cluster", f"127.0.0.1:{unused.getsockname()[1]}")
    assert (done.returncode, "no Dask scheduler answers at 127.0.0.1" in done.stderr, "Traceback" in done.stderr) == (
        2,
        True,
        False,
    )
