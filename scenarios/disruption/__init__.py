"""Distribution centres that can fail, warranty, and sorted returns. docs/models/disruption.md has the formulation."""

from pathlib import Path

from mode_engine.modeling.case import Bundled, Model

from . import checks, generator, model, schema, stress, views

MODEL = Model(
    name="disruption",
    tables=schema.TABLES,
    settings=schema.SETTINGS,
    check=checks.check,
    warnings=checks.warnings,
    build=model.build,
    flows=views.flows,
    uncertainty=stress.uncertainty,
    generate=generator.generate,
    largest_size=len(generator.SIZES),
    bundled={
        "disruption": Bundled(
            Path(__file__).parent / "case", "distribution centres that can fail: three parties' profits"
        ),
        "disruption-paper": Bundled(
            Path(__file__).parent / "paper_case", "the disruption paper's own example, with its faults"
        ),
    },
)
