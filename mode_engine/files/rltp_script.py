"""Reads an RLTP script. docs/commands.md describes the format."""

import math
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..core.arrays import Floats
from ..core.errors import InputError, located, suggest
from ..core.problem import Problem
from ..methods.players import Script, ScriptRound
from ..methods.rltp import MOST_SHOWN, Settings
from .restrictions import parse_levels
from .text import read_text


def _is_number(value: object) -> bool:
    return type(value) in (int, float) and math.isfinite(value)  # type: ignore[arg-type]


_SETTINGS: dict[str, tuple[Callable[[Any], bool], str]] = {
    "reduction": (lambda value: _is_number(value) and 0 <= value <= 1, "a number from 0 to 1"),
    "rule": (lambda value: value in ("keep", "published"), '"keep" or "published"'),
    "normalize": (lambda value: isinstance(value, bool), "true or false, without quotes"),
    "rho": (
        lambda value: _is_number(value) and 0 <= value <= 1,
        "a small number from 0 to 1, such as 0.0001",
    ),
    "seed": (lambda value: type(value) is int and value >= 0, "a whole number of at least 0"),
    "shown": (
        lambda value: type(value) is int and 1 <= value <= MOST_SHOWN,
        f"a whole number from 1 to {MOST_SHOWN}",
    ),
}
_ROUND_KEYS = ("weights", "prefer", "require", "aim")


def read_script(path: Path, problem: Problem, defaults: Settings) -> Script:
    """A script with no round plays one, and prefers nothing."""
    try:
        document = tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: {error}. Mend the TOML there.") from None
    rounds: list[dict[str, Any]] = document.pop("round", [])
    with located(str(path)):
        if not isinstance(rounds, list) or not all(isinstance(each, dict) for each in rounds):
            raise InputError("start each round with a line [[round]], in double brackets.")
        check_settings(document)
    steps = (
        _read_round(f"{path}, round {number}", keys, problem) for number, keys in enumerate(rounds or [{}], start=1)
    )
    settings = replace(defaults, **document)
    evolution = settings.evolution and replace(settings.evolution, seed=settings.seed)
    return Script(replace(settings, evolution=evolution), tuple(steps))


def check_settings(settings: Mapping[str, object]) -> None:
    for key, value in settings.items():
        if key in _ROUND_KEYS:
            raise InputError(f"'{key}' belongs to a round. Put it below a line [[round]].")
        if key not in _SETTINGS:
            raise InputError(f"there is no key '{key}'. {suggest(key, [*_SETTINGS, 'round'])}")
        is_valid, valid = _SETTINGS[key]
        if not is_valid(value):
            raise InputError(f"{key} cannot be {value!r}. Use {valid}.")


def _read_round(place: str, keys: dict[str, Any], problem: Problem) -> ScriptRound:
    with located(place):
        for key in keys:
            if key in _SETTINGS:
                raise InputError(f"'{key}' holds for the whole script. Move it above the first [[round]].")
            if key not in _ROUND_KEYS:
                raise InputError(f"there is no key '{key}'. {suggest(key, _ROUND_KEYS)}")
        prefer, require = keys.get("prefer", []), keys.get("require", [])
        if not isinstance(prefer, list) or not all(type(each) is int and each >= 1 for each in prefer):
            raise InputError(f"prefer cannot be {prefer!r}. List positions, counted from 1, as in [1, 2].")
        if not isinstance(require, list) or not all(isinstance(each, str) for each in require):
            raise InputError(f'require cannot be {require!r}. List limits in quotes, as in ["NAME>=VALUE"].')
        levels = parse_levels(problem, require)
        weights = _read_weights(keys["weights"], problem) if "weights" in keys else None
        if levels and "aim" in keys:
            raise InputError("an aim sets the levels itself. Keep either aim or require.")
        aim = _read_aim(keys["aim"], problem) if "aim" in keys else None
    return ScriptRound(place, weights, tuple(dict.fromkeys(prefer)), levels, aim)


def _read_aim(targets: object, problem: Problem) -> Floats:
    names = [objective.name for objective in problem.objectives]
    if not isinstance(targets, dict) or set(targets) != set(names) or not all(map(_is_number, targets.values())):
        raise InputError(f"aim needs a number for each of {', '.join(names)}, as in aim = {{ NAME = 9e6, ... }}.")
    return np.array([objective.to_cost(targets[objective.name]) for objective in problem.objectives])


def _read_weights(vectors: object, problem: Problem) -> Floats:
    names = [objective.name for objective in problem.objectives]
    if not isinstance(vectors, list) or not vectors or not all(isinstance(each, list) for each in vectors):
        raise InputError(f"weights must be a list of lists, each with a weight for {', '.join(names)}.")
    for vector in vectors:
        if len(vector) != len(names):
            raise InputError(f"the weights {vector} do not fit. Give one for each of {', '.join(names)}.")
        if not all(_is_number(weight) and weight >= 0 for weight in vector) or not any(vector):
            raise InputError(f"the weights {vector} are not valid. Use numbers of at least 0, not all 0.")
    return np.array(vectors, dtype=float)
