"""Ways to drive the command line from a test."""

from pathlib import Path

import pandas as pd
import yaml
from click.testing import CliRunner

ROOT = Path(__file__).resolve().parents[1]


def write_config(folder, settings, name="config.yaml"):
    path = folder / name
    path.write_text(yaml.safe_dump(settings, sort_keys=False))
    return path


def boiwind(*arguments, status=0):
    """Run a command in this process, check its exit status, and return all that it printed."""
    from boiwind.cli.main import main

    result = CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)
    assert "Traceback" not in result.output, result.output
    assert result.exit_code == status, result.output
    return result.output


def stage(command, config, *options, status=0):
    """Run a stage with one job, in the folder `work` beside the config."""
    return boiwind(command, config, "--work-dir", config.parent / "work", "--jobs", "1", *options, status=status)


def read_results(work, name="return_values"):
    return pd.read_csv(work / "results" / f"{name}.csv", dtype={"station": str, "sector": str})
