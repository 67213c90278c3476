"""The command `boiwind`."""

import atexit
import gc
import io
import os
import sys
from typing import Any

import click

import boiwind
from boiwind.cli import diff, setup, status
from boiwind.cli.stages import HELP, stage_command
from boiwind.errors import BoiwindError


class _Commands(click.Group):
    def main(self, *args: Any, **kwargs: Any) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):  # a Windows code page lacks most of what a name may hold
                stream.reconfigure(errors="backslashreplace")
        return super().main(*args, **kwargs)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise
        except (BoiwindError, OSError) as error:
            from boiwind.pipeline.journal import printable

            click.echo(f"error: {printable(str(error))}", err=True)
            raise SystemExit(getattr(error, "exit_status", 1)) from None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(boiwind.__version__, prog_name="boiwind")
def main() -> None:
    """Extreme wind and sea level tables (BOI/WBI) from model archives and measurements.

    To try it: `boiwind init`, then `boiwind run boiwind.yaml`.

    Exit status: 0 done, 1 a data or computation failure, 2 a wrong call or config.
    """
    # The work is divided over processes; threads inside numpy would only fight them for the cores.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    gc.set_threshold(50_000)  # collecting after every 700 new objects takes a fifth of the time of the imports
    atexit.register(gc.freeze)  # and taking their classes apart at the end, a tenth of a second


_SETUP = (setup.init, setup.check, setup.schema, setup.simulate)
for command in (*_SETUP, *map(stage_command, HELP), status.status, diff.diff):
    main.add_command(command)
