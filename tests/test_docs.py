import os
import re
import runpy
import shlex
import shutil
import subprocess
import tomllib
from collections import defaultdict
from pathlib import Path

import pytest

from mode_engine.files.cases import installed_models

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


@pytest.mark.parametrize("name", PROJECT["entry-points"]["mode_engine.models"])
def test_the_model_page_shows_the_schema(name):
    updated_page = runpy.run_path(str(ROOT / "docs" / "update_tables.py"))["updated_page"]
    page = (ROOT / "docs" / "models" / f"{name}.md").read_text(encoding="utf-8")
    assert "| Setting | Default |" in page
    assert page == updated_page(installed_models()[name]), "run docs/update_tables.py"


def test_links_lead_somewhere():
    pages = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
    links = [page.parent / link for page in pages for link in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))]
    assert links
    assert [link for link in links if not link.exists()] == []


def reproduced_figures():
    """For each command in the page of reproductions, the figures that it should print."""
    figures, base = defaultdict(list), ""
    for line in (ROOT / "docs" / "reproduction.md").read_text(encoding="utf-8").splitlines():
        cells = [cell.strip() for cell in line.split("|")]
        if len(cells) == 6 and cells[4].startswith(("`", "the same")):
            more = "".join(re.findall("`(.*)`", cells[4]))
            base, more = (more, "") if cells[4].startswith("`") else (base, more)
            figures[f"{base} {more}".strip()] += re.split("; | and ", cells[3])
    return figures


@pytest.mark.slow
@pytest.mark.parametrize(("command", "figures"), reproduced_figures().items())
def test_a_reproduced_figure_is_what_its_command_prints(cli, tmp_path, command, figures):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    if "paper-size" in command:
        cli("init", "planning", "paper-size", "--size", 1)
    done = cli(*shlex.split(command))
    printed = re.findall(r"-?\d[\d,]*(?:\.\d+)?", done.stdout + done.stderr)
    assert [figure for figure in figures if figure not in printed] == []


@pytest.mark.slow
@pytest.mark.parametrize("page", ["reproduction.md", "analyses.md", "tutorial.md", "cases.md", "model-files.md"])
def test_the_commands_of_a_page_run_in_one_folder(program, tmp_path, page):
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL)
    assert blocks
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    path = f"{Path(program).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["sh", "-ec", "".join(blocks)], cwd=tmp_path, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
