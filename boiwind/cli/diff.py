"""The command `diff`."""

import json
from pathlib import Path

import click

from boiwind.cli.options import json_option

_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)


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

    Either may also be a folder of BOI tables, such as KNMI's; both sides are then read from their tables.

    Shows the largest moves, and the inputs and settings that differ. The exit status is 1 if a value moved beyond
    the tolerances, appeared or vanished.
    """
    from dataclasses import asdict

    from boiwind.pipeline.diff import compare, describe
    from boiwind.pipeline.journal import printable

    difference = compare(old, new, tolerance=tolerance, sd_tolerance=sd_tolerance)
    click.echo(json.dumps(asdict(difference), indent=1) if as_json else printable("\n".join(describe(difference))))
    raise SystemExit(1 if difference.alarms else 0)
