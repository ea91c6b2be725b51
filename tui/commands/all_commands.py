"""The commands, in the order of the help."""

from typing import Annotated

import typer

from . import analyses, catalogue, explore, scripted, studies

_HELP = "Find efficient plans for conflicting objectives, and choose among them. With no command, open the screen."
_COMMANDS = (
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
)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"mode-engine {version('mode-engine')}")
        raise typer.Exit


def _before_any_command(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    pass


def run(arguments: list[str]) -> None:
    app = typer.Typer(
        help=_HELP,
        # Without one, Typer would take a single command for the whole program.
        callback=_before_any_command,
        add_completion=False,
        # Plain help: it is quicker, and brackets in it are not markup.
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    # Typer prepares the options of every command that it is given.
    for command in [command for command in _COMMANDS if command.__name__ == arguments[0]] or _COMMANDS:
        app.command()(command)
    app(arguments, prog_name="mode-engine")
