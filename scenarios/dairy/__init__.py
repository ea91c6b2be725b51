"""A closed-loop dairy network: profit against environmental impact. docs/models/dairy.md has the formulation."""

from pathlib import Path

from mode_engine.modeling.case import Model

from . import checks, model, schema

MODEL = Model(
    name="dairy",
    tables=schema.TABLES,
    settings=schema.SETTINGS,
    check=checks.check,
    build=model.build,
    sites=model.sites,
    bundled={"dairy": Path(__file__).parent / "case"},
)
