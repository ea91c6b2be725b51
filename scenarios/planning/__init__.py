"""Production and distribution over several periods, with returns. docs/models/planning.md has the formulation."""

from pathlib import Path

from mode_engine.modeling.case import Bundled, Model

from . import checks, generator, model, rules, schema, stress, views

MODEL = Model(
    name="planning",
    tables=schema.TABLES,
    settings=schema.SETTINGS,
    check=checks.check,
    warnings=checks.warnings,
    rule=rules.rule,
    build=model.build,
    flows=views.flows,
    uncertainty=stress.uncertainty,
    generate=generator.generate,
    largest_size=len(generator.SIZES),
    bundled={
        "planning": Bundled(
            Path(__file__).parent / "case", "production and transport by period: profit against emissions"
        )
    },
)
