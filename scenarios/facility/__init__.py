"""Closed-loop facility location: cost against green score. docs/models/facility.md has the formulation."""

from pathlib import Path

from mode_engine.modeling.case import Bundled, Model

from . import checks, generator, model, rules, schema, stress, views

MODEL = Model(
    name="facility",
    tables=schema.TABLES,
    settings=schema.SETTINGS,
    check=checks.check,
    warnings=checks.warnings,
    rule=rules.rule,
    build=model.build,
    flows=views.flows,
    outcomes=views.outcomes,
    uncertainty=stress.uncertainty,
    generate=generator.generate,
    largest_size=len(generator.MULTIPLES),
    bundled={
        "facility": Bundled(
            Path(__file__).parent / "case", "where to open plants and collection centres: cost against green score"
        )
    },
)
