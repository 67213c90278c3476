"""The commands that look at work directories and change nothing."""

import json
from pathlib import Path

import click

from boiwind.cli.options import config_argument, json_option, station_option, work_dir_option

_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)


@click.command()
@config_argument
@work_dir_option
@station_option
@json_option
def status(config: Path, work_dir: Path | None, stations: tuple[str, ...], as_json: bool) -> None:
    """Show what `run` would do, and why."""
    from boiwind.config.load import load_config
    from boiwind.pipeline.freshness import brief
    from boiwind.pipeline.journal import printable
    from boiwind.pipeline.status import run_status

    found = run_status(load_config(config), work_dir, stations)
    if as_json:
        click.echo(json.dumps(found, indent=1))
        return
    for task in found["tasks"]:
        if task["state"] != "up to date":
            click.echo(printable(f"{task['task']} {task['state']}: {brief(task['reasons'])}"))
    for key in found["to_remove"]:
        click.echo(f"{key} will be removed: it is no longer in the config")
    for note in found["notes"]:
        click.echo(f"note: {printable(note)}")
    for message in found["errors"]:
        click.echo(f"error: {printable(message)}")
    if found["up_to_date"]:
        click.echo(f"All {len(found['tasks'])} tasks are up to date.")


@click.command()
@click.argument("old", type=_FOLDER)
@click.argument("new", type=_FOLDER)
@click.option(
    "--tolerance", type=click.FloatRange(min=0), default=0.0, help="Accept moves up to this, in the value's unit."
)
@click.option(
    "--sd-tolerance", type=click.FloatRange(min=0), default=0.0, help="Accept moves up to this many of the old SD."
)
@json_option
def diff(old: Path, new: Path, tolerance: float, sd_tolerance: float, as_json: bool) -> None:
    """Compare the return values of two work directories.

    Shows the largest moves, and the inputs and settings that differ. The exit status is 1 if a value moved beyond
    the tolerances, appeared or vanished.
    """
    from dataclasses import asdict

    from boiwind.pipeline.diff import compare, describe
    from boiwind.pipeline.journal import printable

    difference = compare(old, new, tolerance=tolerance, sd_tolerance=sd_tolerance)
    click.echo(json.dumps(asdict(difference), indent=1) if as_json else printable("\n".join(describe(difference))))
    raise SystemExit(1 if difference.alarms else 0)
