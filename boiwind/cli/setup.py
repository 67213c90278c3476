"""The commands that come before a run."""

from pathlib import Path

import click

from boiwind.cli.options import config_argument, quiet_option


class _Init(click.Command):
    """Its --from takes all paths that follow, as a shell's * gives them."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        words: list[str] = []
        listing = False
        for index, word in enumerate(args):
            is_config = index == len(args) - 1 and args[0].startswith("-") and word.lower().endswith((".yaml", ".yml"))
            if word.startswith("-"):
                listing = word.partition("=")[0] == "--from"
            elif listing and words[-1] != "--from" and not is_config:
                words.append("--from")
            words.append(word)
        return super().parse_args(ctx, words)


@click.command(cls=_Init)
@click.argument("config", default="boiwind.yaml", type=click.Path(dir_okay=False, path_type=Path))
@click.option(
    "--from",
    "downloads",
    metavar="FILE_OR_FOLDER...",
    multiple=True,
    type=click.Path(exists=True, path_type=Path),
    help="Say what these files are, and write a config for them.",
)
def init(config: Path, downloads: tuple[Path, ...]) -> None:
    """Write a commented config: for your files, or on simulated data.

    CONFIG is boiwind.yaml by default. It goes before --from, or last if it ends in .yaml. Nothing is overwritten.
    """
    if downloads:
        _init_from(config, downloads)
        return
    from boiwind.simulate.starter import write_starter

    write_starter(config)
    click.echo(f"Wrote {config} and its simulated data. Next: boiwind run {config}")


def _init_from(config: Path, downloads: tuple[Path, ...]) -> None:
    from boiwind.config.marks import MARK, open_marks
    from boiwind.pipeline.downloads.start import write_config
    from boiwind.pipeline.journal import printable

    stations = write_config(config, downloads, lambda text: click.echo(printable(text)))
    marks = len(open_marks(config))
    step = f"replace {MARK} on {marks} line(s), which are listed by boiwind check" if marks else "boiwind run"
    click.echo(printable(f"Wrote {config}, with {stations} station(s). Next: {step} {config}"))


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
def schema() -> None:
    """Print the JSON Schema of the config, for editors."""
    import json

    from boiwind.config.json_schema import json_schema

    click.echo(json.dumps(json_schema(), indent=2))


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
