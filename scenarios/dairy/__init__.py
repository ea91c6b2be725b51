"""A closed-loop dairy network: profit against environmental impact. docs/models/dairy.md has the formulation."""

from pathlib import Path

from mode_engine.modeling.case import Bundled, Model

from . import checks, generator, model, rules, schema, stress, views

MODEL = Model(
    name="dairy",
    tables=schema.TABLES,
    settings=schema.SETTINGS,
    check=checks.check,
    rule=rules.rule,
    build=model.build,
    flows=views.flows,
    outcomes=views.outcomes,
    uncertainty=stress.uncertainty,
    generate=generator.generate,
    largest_size=len(generator.SIZES),
    bundled={"dairy": Bundled(Path(__file__).parent / "case", "perishable goods with returns: profit against impact")},
)
