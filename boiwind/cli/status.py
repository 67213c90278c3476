"""The command `status`, which changes nothing."""

import json
from pathlib import Path

import click

from boiwind.cli.options import config_argument, json_option, station_option, work_dir_option

_FILE_STATES = {
    "missing": "is missing: a run restores it",
    "edited": "was edited: a run replaces it",
    "unpublished": "is unpublished: a run puts the computed file in place",
    "obsolete": "is left from an earlier run",
}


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
    for file in found["files"]:
        click.echo(printable(f"{file['file']} {_FILE_STATES[file['state']]}"))
    for key in found["to_remove"]:
        click.echo(f"{key} will be removed: it is no longer in the config")
    for note in found["notes"]:
        click.echo(f"note: {printable(note)}")
    for message in found["errors"]:
        click.echo(f"error: {printable(message)}")
    if found["up_to_date"]:
        click.echo(f"All {len(found['tasks'])} tasks are up to date.")
