"""Product returns with a quality floor: profit against emissions. docs/models/recovery.md has the formulation."""

from pathlib import Path

from mode_engine.modeling.case import Bundled, Model

from . import checks, generator, lagrangian, model, rules, schema, stress, views

MODEL = Model(
    name="recovery",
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
    heuristics={"lagrangian": lagrangian.lagrangian},
    bundled={
        "recovery": Bundled(
            Path(__file__).parent / "case", "repair, reuse and recycle returns: profit against emissions"
        )
    },
)
