"""The commands, in the order of the help."""

import typer

from . import analyses, catalogue, explore, scripted, studies

app = typer.Typer(
    help="Find efficient plans for conflicting objectives, and choose among them. With no command, open the screen.",
    add_completion=False,
    # Plain help: it is quicker, and brackets in it are not markup.
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for command in (
    explore.explore,
    catalogue.cases,
    catalogue.init,
    scripted.check,
    scripted.payoff,
    scripted.solve,
    scripted.front,
    scripted.rltp,
    studies.show,
    analyses.choose,
    analyses.sweep,
    analyses.stress,
    analyses.compare,
    analyses.report,
    catalogue.export,
):
    app.command()(command)
