"""Models that come without tables: a model file, or a Python function."""

import inspect
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

from ..core.errors import InputError, ModeError, located, suggest
from ..core.problem import Problem, Sense
from ..modeling.case import Case, Model
from ..modeling.objectives import with_objectives
from ..modeling.schema import LARGEST_VALUE, Field, Number, Switch, Text
from .model_files.access import read_model


def file_model(path: Path, chosen: Mapping[str, Sense]) -> Model:
    plain = read_model(path)
    with located(str(path)):
        problem = _trade_off(plain.problem(), chosen)
    warnings = [f"{path}: {warning}" for warning in plain.warnings]
    return Model(name=path.name, build=lambda case: problem, warnings=lambda case: warnings)


def _trade_off(problem: Problem, chosen: Mapping[str, Sense]) -> Problem:
    problem = with_objectives(problem, chosen)
    if len(problem.objectives) < 2:
        has = f"only one, '{problem.objectives[0].name}'" if problem.objectives else "none"
        raise InputError(
            f"a trade-off needs at least two objectives, and there is {has}. Name two or more of the model's "
            "objectives and variables, each with --objective NAME:min or --objective NAME:max."
        )
    return problem


def function_model(path: Path, name: str | None, chosen: Mapping[str, Sense]) -> Model:
    """The function's parameters whose defaults are numbers, words or switches are the model's settings."""
    function = _find_function(path, name)
    parameters = inspect.signature(function).parameters.values()
    for each in parameters:
        if each.default is each.empty and each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            raise InputError(f"{path}: {name} needs the argument '{each.name}'. Give that a default value.")
    defaults = {each.name: each.default for each in parameters}

    def build(case: Case) -> Problem:
        changed = {key: _like(defaults[key], case.settings[key]) for key in case.origins}
        with _running(path):
            built = function(**changed)
        with located(f"{path}:{name}"):
            return _trade_off(_as_problem(built), chosen)

    settings = (_setting(key, default) for key, default in defaults.items())
    return Model(name=f"{path.name}:{name}", build=build, settings=tuple(filter(None, settings)))


def _find_function(path: Path, name: str | None) -> Callable[..., object]:
    if not name:
        raise InputError(f"{path}: name the function that builds the model, as in {path}:build.")
    try:
        source = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    module = sys.modules["mode_engine_user_model"] = ModuleType("mode_engine_user_model")
    module.__file__ = str(path)
    with _running(path):
        exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    function: Callable[..., object] | None = getattr(module, name, None)
    if not callable(function):
        own = [key for key, each in vars(module).items() if inspect.isfunction(each)]
        raise InputError(f"{path} has no function '{name}'. {suggest(name, own)}")
    return function


@contextmanager
def _running(path: Path) -> Iterator[None]:
    """The user's code can import its neighbours, and its faults are bad input with their line."""
    folder = str(path.resolve().parent)
    sys.path.insert(0, folder)
    try:
        yield
    except (Exception, SystemExit) as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        if isinstance(error, SyntaxError) and error.filename == str(path):
            lines.append(error.lineno)
        place = f"{path}, line {lines[-1]}" if lines else str(path)
        if isinstance(error, ModeError):
            raise type(error)(f"{place}: {error}") from None
        raise InputError(f"{place}: {type(error).__name__}: {error}. Mend the code there.") from error
    finally:
        if folder in sys.path:
            sys.path.remove(folder)


def _as_problem(built: object) -> Problem:
    from ..modeling.mip_model import from_mip

    if isinstance(built, Problem):
        return built
    if isinstance(built, tuple) and len(built) == 2:
        return from_mip(*built)
    raise InputError(
        f"it returns {'nothing' if built is None else f'a {type(built).__name__}'}. Return the model and its "
        'objectives, as in: return model, {"profit": mip.maximize(...), "waste": mip.minimize(...)}'
    )


def _setting(name: str, default: object) -> Field | None:
    meaning = "a parameter of the function"
    if isinstance(default, bool):
        return Switch(name, meaning, default=default)
    if isinstance(default, int | float):
        return Number(name, "", meaning, low=-LARGEST_VALUE, default=float(default))
    return Text(name, meaning, default=default) if isinstance(default, str) else None


def _like(default: object, value: object) -> object:
    """A count stays an int."""
    return int(value) if type(default) is int and isinstance(value, float) and value.is_integer() else value
