"""The commands that run stages."""

from pathlib import Path

import click

from boiwind.cli.options import config_argument, quiet_option, station_option, work_dir_option

HELP = {
    "run": "Do all stages, from ingest to report.\n\nOnly what is out of date is redone.",
    "ingest": "Read the sources into series/, each with a quality summary.",
    "prepare": "Find high waters and their wind, and correct for the trend.",
    "fit": "Estimate the exceedance curves.",
    "bootstrap": "Repeat the fits on resampled data, for SDs and intervals.",
    "dependence": "Estimate s-values and correlations of water level and wind.",
    "tables": "Write the BOI set to tables/, and tidy CSV files to results/.",
    "export": "Write the Hydra-NL files to hydra-nl/.",
    "report": "Write the HTML report to report/.",
    "diagnose": "Test the assumptions, and compare five kinds of tail.",
    "regional": "Wave statistics by regional frequency analysis.",
    "grid": "Extreme wind over a whole model grid.",
}


def stage_command(name: str) -> click.Command:
    @click.command(name, help=HELP[name])
    @config_argument
    @work_dir_option
    @station_option
    @click.option(
        "--jobs", "-j", type=click.IntRange(min=1), metavar="N", help="Worker processes.  [default: the cores, up to 4]"
    )
    @click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster, which must share the file system.")
    @click.option(
        "--cluster-timeout",
        type=click.FloatRange(min=0, min_open=True),
        metavar="SECONDS",
        help="Give up on a cluster that has had no workers for this long.  [default: 600]",
    )
    @click.option("--take-over", is_flag=True, help="Use a work directory of another config, and replace its results.")
    @click.option("--force", is_flag=True, help="Also redo what is up to date.")
    @quiet_option
    def command(
        config: Path,
        work_dir: Path | None,
        stations: tuple[str, ...],
        jobs: int | None,
        scheduler: str | None,
        cluster_timeout: float | None,
        take_over: bool,
        force: bool,
        quiet: bool,
    ) -> None:
        from boiwind.cli.closing import closing_lines
        from boiwind.cli.console import listening
        from boiwind.config.load import load_config
        from boiwind.pipeline.memory import reuse_freed_memory
        from boiwind.pipeline.run import default_work_dir, run_stages

        reuse_freed_memory()
        loaded = load_config(config)
        work_dir = work_dir or default_work_dir(loaded)
        with listening(quiet=quiet) as listener:
            summary = run_stages(
                loaded,
                name,
                work_dir=work_dir,
                stations=stations,
                jobs=jobs,
                scheduler=scheduler,
                cluster_timeout=cluster_timeout,
                force=force,
                take_over=take_over,
                listener=listener,
            )
        if not quiet:
            click.echo("\n".join(closing_lines(work_dir, summary, stations)), err=True)
        raise SystemExit(summary.exit_status)

    return command
