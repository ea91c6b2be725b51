"""What is needed to reproduce a study: its data, the versions, and its commands."""

import shlex
from collections.abc import Mapping
from importlib.metadata import version
from itertools import groupby
from typing import Any

from ...analysis.blocks import Block, Code, Listing
from ...analysis.wording import spelt_setting
from ..restrictions import as_options
from ..study.packing import digest_of
from ..study.replay import script_of
from ..study.study import Study

_SCRIPT = "search.toml"
_AGAIN = ["--study", "again.mode"]


def provenance(study: Study) -> list[Block]:
    details, name = study.case.details, study.database.path.name
    facts = [
        ["study", name],
        ["case", f"{details['name']}, of the model {details['model']}"],
        ["begun", f"{details['made']}, with MODE {details['version']}"],
        [
            "reported with",
            ", ".join(f"{each} {version(each)}" for each in ("mode-engine", "mip", "highsbox", "cbcbox")),
        ],
        ["SHA-256 of the model", digest_of(study.case.problem)],
        *([key, spelt_setting(value)] for key, value in details["settings"].items() if value is not None),
    ]
    commands = [
        [
            *_asked(name, result["request"]),
            *_options({"solver": result["solver"]}),
            *as_options(study.restrictions(scope)),
            *_AGAIN,
        ]
        for scope, result in study.results
    ]
    script = script_of(study, name, _SCRIPT, _AGAIN)
    commands += [[*_sweep(name, each), *_AGAIN] for each in study.latest("sweep")]
    commands += map(_stress, study.latest("stress"))
    lines = dict.fromkeys(shlex.join(["mode-engine", *command]) for command in commands)
    blocks: list[Block] = [
        Listing("reproduce", "The study and its settings", ["item", "value"], facts),
        f"{name} holds the data as they were. These commands solve them afresh; a run that was stopped early, and "
        "plans that are not proven, may come out otherwise.",
    ]
    blocks += [Code("\n".join(lines))] if lines else []
    return [*blocks, f"The search, as the script {_SCRIPT}:", Code(script)] if script else blocks


def _asked(study: str, request: Mapping[str, Any]) -> list[str]:
    return [request["command"], study, *_options({key: request[key] for key in request if key != "command"})]


def _sweep(study: str, document: Mapping[str, Any]) -> list[str]:
    command = ["sweep", study]
    for (parameter, by), steps in groupby(document["steps"], lambda step: (step["parameter"], step["by"])):
        values = ",".join(spelt_setting(step["value"]) for step in steps)
        command += ["--vary" if by == "value" else "--vary-scale", f"{parameter}={values}"]
    options = {**(document["method"] or {}), **{key: document[key] for key in ("optimize", "gap", "seed")}}
    return [*command, *_options(options), *as_options(document["restrictions"])]


def _stress(document: Mapping[str, Any]) -> list[str]:
    command = ["stress", *(f"{plan['study']}:{plan['id']}" for plan in document["plans"])]
    command += _options({"samples": document["samples"], "seed": document["seed"]})
    command += ["--spread", spelt_setting(document["spread"])] * (document["spread"] != 1)
    command += [word for name, width in document["uncertain"].items() for word in ("--uncertain", f"{name}={width}")]
    return [*command, *(word for change in document["changes"] for word in change.split(" ", 1))]


def _options(given: Mapping[str, Any]) -> list[str]:
    """Without those that have their default."""
    words = []
    for key, value in given.items():
        if (value and (key, value) != ("solver", "auto")) or (key == "tolerance" and value is not None):
            option = "--method" if key == "name" else f"--{key.replace('_', '-')}"
            words += [option] if value is True else [option, spelt_setting(value)]
    return words
