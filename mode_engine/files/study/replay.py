"""A study's search as an RLTP script that leads to the same choice."""

import json
import shlex
from collections.abc import Iterator, Sequence
from pathlib import Path

from ...core.errors import InputError
from ...core.problem import Problem
from ...methods.rltp import Round
from ..new_files import write_new
from ..restrictions import as_options, spelt_limit
from .study import Study

SCRIPT_SUFFIX = ".toml"


def write_script(study_path: Path | None, path: Path, overwrite: bool) -> str | None:
    """Gives a warning if the search may not replay exactly."""
    if not study_path:
        raise InputError(f"{path}: a script is made from a study. Name one as the case, or export to .mop or .lp.")
    study = Study.read(study_path)
    if not (session := study.searches.decided or study.searches.latest):
        raise InputError(f"{study_path} holds no search to write as a script. Make one with explore or rltp.")
    write_new(path, script_of(study, str(study_path), str(path)).encode(), overwrite)
    if not all(plan.proven for plan in session.search.seen):
        return "the search showed unproven plans, which depend on the time that it had. A replay may show others."
    return None


def script_of(study: Study, study_name: str, name: str, more_options: Sequence[str] = ()) -> str:
    """Its first line is the command that replays it. Empty if the study has no search."""
    if not (session := study.searches.decided or study.searches.latest):
        return ""
    problem, search, chosen = study.case.problem, session.search, session.chosen
    settings, rounds = search.settings, list(search.rounds)
    options = [*as_options(study.restrictions(session.scope)), *more_options]
    if evolution := settings.evolution:
        options += ["--method", "nsga2", "--population", str(evolution.population)]
        options += ["--generations", str(evolution.generations)] if evolution.generations else []
    command = shlex.join(["mode-engine", "rltp", study_name, "--script", name, *options])
    lines = [f"# {' '.join(command.splitlines())}"]
    lines += [
        f"{key} = {json.dumps(getattr(settings, key))}"
        for key in ("shown", "reduction", "rule", "normalize", "rho", "seed")
    ]
    # A script chooses its last favourite, so it ends where the choice was last on show.
    while chosen and chosen not in rounds[-1].shown:
        rounds.pop()
    for each in rounds:
        preferred = dict.fromkeys([*([chosen] if chosen and each is rounds[-1] else []), *each.preferred])
        lines += [
            "",
            "[[round]]",
            f"prefer = {[each.shown.index(plan) + 1 for plan in preferred]}",
            *_keys(problem, each),
        ]
    return "\n".join([*lines, ""])


def _keys(problem: Problem, round_: Round) -> Iterator[str]:
    if not round_.drawn:
        yield f"weights = {round_.weights.tolist()}"
    if round_.typed:
        levels = [spelt_limit(problem, objective, 1, cost) for objective, cost in round_.typed.items()]
        yield f"require = {json.dumps(levels, ensure_ascii=False)}"
    if round_.aim is not None:
        values = problem.values(round_.aim).items()
        targets = [f"{json.dumps(name, ensure_ascii=False)} = {value!r}" for name, value in values]
        yield f"aim = {{ {', '.join(targets)} }}"
