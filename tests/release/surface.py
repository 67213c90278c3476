"""What users see of boiwind, described in one way for the release (remake.py) and for today's code (the tests)."""

import inspect
import json
from functools import reduce
from pathlib import Path

import click
import numpy as np
import yaml
from click.testing import CliRunner

from boiwind import api
from boiwind.cli.main import main

HERE = Path(__file__).parent
ARCHIVE = HERE / "d63b4ce.tar.xz"
REPORTED = ("archive", "peaks", "gauge_maxima")  # pages for all stations would take as long as all the rest
REPORTED_ONLY = [word for station in REPORTED for word in ("--station", station)]
_STEPS = [
    *([stage] for stage in ("ingest", "prepare", "fit", "bootstrap", "dependence", "tables", "export")),
    ["report", "--station", "gauge_maxima"],
    ["diagnose", "--station", "archive"],
    ["regional"],
    ["grid"],
    ["run", *REPORTED_ONLY],
]


def run_study(folder):
    """Every stage on study.yaml in `folder`, into its `work`."""
    for command, *options in _STEPS:
        arguments = [command, str(folder / "study.yaml"), "--work-dir", str(folder / "work"), "-j", "1", "-q", *options]
        result = CliRunner().invoke(main, arguments, catch_exceptions=False)
        assert result.exit_code == 0, result.output


def printed_json(*arguments):
    """The exit status of a command with --json, and what it printed."""
    result = CliRunner().invoke(main, [*map(str, arguments), "--json"], catch_exceptions=False)
    assert result.stdout, result.output
    return result.exit_code, json.loads(result.stdout)


def commands():
    """By command, its flags by each spelling and its arguments by position."""
    context = click.Context(main, **main.context_settings)
    found = {}
    for name, command in {"": main, **{n: main.get_command(context, n) for n in main.list_commands(context)}}.items():
        found[name], position = {}, 0
        for parameter in command.get_params(click.Context(command, parent=context)):
            info = parameter.to_info_dict()
            position += isinstance(parameter, click.Argument)
            for spelling in [f"argument {position}"] if isinstance(parameter, click.Argument) else parameter.opts:
                found[name][spelling] = [trait for trait in ("is_flag", "multiple", "required") if info.get(trait)]
    return found


def signatures():
    """By function of the API, each parameter's name, kind and default."""
    return {
        name: [[p.name, p.kind.name, repr(p.default)] for p in inspect.signature(function).parameters.values()]
        for name in api.__all__
        if inspect.isfunction(function := getattr(api, name))
    }


def api_values():
    speeds = 8 * np.sqrt(-np.log((np.arange(20_000) + 0.5) / 20_000))
    tails = {
        "default": api.fit_gw_tail(speeds),
        "imposed": api.fit_gw_tail(speeds, fraction=0.05, shape=0.4),
        "rounded": api.fit_gw_tail(speeds.round()),
        "resolution": api.fit_gw_tail(speeds.round(1), resolution=0.1),
    }
    values = {name: [t.location, t.scale, t.shape, *t.level(np.array([8.0, 17.0]))] for name, t in tails.items()}
    stress = np.array([0.1, 1.0, 5.0])
    values["potential_wind"] = [*api.potential_wind(stress), *api.potential_wind(stress, air_density=1.21)]
    return values


def merged(under, over):
    if not (isinstance(under, dict) and isinstance(over, dict)):
        return over
    return under | {key: merged(under.get(key), value) for key, value in over.items()}


def _nested(dotted, value):
    return reduce(lambda inner, key: {key: inner}, reversed(dotted.split(".")), value) if dotted else value


def key_cases():
    """From keys.yaml: a dotted key, a value, a config that sets it, and whether the settings must show that value."""
    listed = yaml.safe_load((HERE / "keys.yaml").read_text())
    for case in listed["cases"]:
        for place in case["at"]:
            base = merged(listed["config"], _nested(place, case.get("given", {})))
            for key, values in case["keys"].items():
                dotted = f"{place}.{key}".lstrip(".")
                for value in values:
                    yield dotted, value, merged(base, _nested(dotted, value)), not case.get("only_accepted")


def outputs(work):
    """The names of the files that users read."""
    names = (path.relative_to(work) for path in work.rglob("*") if path.is_file())
    return sorted(name.as_posix() for name in names if name.parts[0] not in ("stages", ".boiwind", "logs"))
