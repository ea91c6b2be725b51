import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from cases import reference_of
from tiny_dairy import write_tiny_dairy

from mode_scenarios.dairy import MODEL


def trace_file(config, worker):
    return config.cache.mkdir("crashes") / f"{worker}.txt" if hasattr(config, "cache") else Path(os.devnull)


def pytest_sessionstart(session):
    """CBC takes over the reporting of any crash from Python, and its trace would be lost among the dots."""
    if worker := getattr(session.config, "workerinput", None):
        with trace_file(session.config, worker["workerid"]).open("w") as file:
            os.dup2(file.fileno(), 2)


@pytest.hookimpl(optionalhook=True)
def pytest_handlecrashitem(report, sched):
    trace = trace_file(sched.config, report.node.gateway.id).read_text(errors="replace")
    report.longrepr += "\n" + "\n".join(trace.strip().splitlines()[:12])


@pytest.fixture(autouse=True, scope="session")
def ctrl_c_is_heard():
    """A shell's background job ignores it, and so would every command that the tests start."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def data_folder(tmp_path_factory, monkeypatch):
    """The screen saves its studies there, and not among those of whoever runs the tests."""
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path_factory.getbasetemp() / "data"))


@pytest.fixture(scope="session")
def reference():
    return reference_of("dairy")


@pytest.fixture
def dairy_copy(tmp_path):
    return shutil.copytree(MODEL.bundled["dairy"].folder, tmp_path / "my dairy")


@pytest.fixture
def tiny(tmp_path):
    return write_tiny_dairy(tmp_path / "tiny")


@pytest.fixture(scope="session")
def program():
    return shutil.which("mode-engine", path=Path(sys.executable).parent)


@pytest.fixture
def cli(program, tmp_path):
    """Runs the installed command from a folder outside the project."""

    def run(*arguments):
        command = [program, *map(str, arguments)]
        return subprocess.run(
            command, cwd=tmp_path, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=600, check=False
        )

    return run


@pytest.fixture
def cli_json(cli):
    def run(*arguments):
        done = cli(*arguments, "--json")
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return run
