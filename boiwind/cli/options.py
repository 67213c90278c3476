"""Arguments and options that several commands share."""

from pathlib import Path

import click

config_argument = click.argument("config", type=click.Path(exists=True, dir_okay=False, path_type=Path))
work_dir_option = click.option(
    "--work-dir",
    type=click.Path(file_okay=False, path_type=Path),
    help="Where results go.  [default: work/<config's name>]",
)
station_option = click.option(
    "--station",
    "stations",
    metavar="ID",
    multiple=True,
    help="Only this station, and what it needs of others. May be repeated.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
quiet_option = click.option("--quiet", "-q", is_flag=True, help="Print only new warnings, and errors.")
