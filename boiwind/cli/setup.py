"""The commands that come before a run."""

from pathlib import Path

import click

from boiwind.cli.options import config_argument, quiet_option


@click.command()
@click.argument("config", default="boiwind.yaml", type=click.Path(dir_okay=False, path_type=Path))
def init(config: Path) -> None:
    """Write a commented config that runs, on simulated data.

    CONFIG is boiwind.yaml by default. Nothing is overwritten.
    """
    from boiwind.simulate.starter import write_starter

    write_starter(config)
    click.echo(f"Wrote {config} and its simulated data. Next: boiwind run {config}")


@click.command()
@config_argument
def check(config: Path) -> None:
    """Validate a config, and check that its files exist."""
    from boiwind.config.load import load_config
    from boiwind.pipeline.journal import printable
    from boiwind.pipeline.plan import plan
    from boiwind.pipeline.stages.fit import setting_warnings

    loaded = load_config(config)
    tasks = plan(loaded).values()
    problems = dict.fromkeys(loaded.broken.values(), 2)
    problems |= {f"{task.label}: {task.problem}": task.problem.exit_status for task in tasks if task.problem}
    for name, station in loaded.settings.stations.items():
        for part in station.analyses:
            for warning in setting_warnings(loaded, name, part):
                click.echo(f"warning: {printable(f'{name}.{part}: {warning}')}", err=True)
    for problem in problems:
        click.echo(f"error: {printable(problem)}", err=True)
    if problems:
        raise SystemExit(max(problems.values()))
    files = {file for task in tasks for file in task.files}
    click.echo(f"{config} is valid: {len(loaded.settings.stations)} station(s), {len(files)} file(s)")


@click.command()
@config_argument
@click.option("--force", is_flag=True, help="Also if the files are already those of these settings.")
@quiet_option
def simulate(config: Path, force: bool, quiet: bool) -> None:
    """Write simulated data, with its true return values.

    The files are those that the config's sources name, made as its simulate section says. A file that is not
    simulated is never overwritten.
    """
    from boiwind.cli.console import Lines
    from boiwind.config.load import load_config
    from boiwind.simulate import write

    lines = Lines(quiet=quiet)
    write.simulate(load_config(config), force=force, progress=lambda text: lines.message("info", text))
