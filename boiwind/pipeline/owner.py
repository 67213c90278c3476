"""Which config a work directory belongs to, so that a second one cannot remove the results of the first."""

import os
from contextlib import suppress
from pathlib import Path

from boiwind.config.root import Config
from boiwind.pipeline.files import read_json, write_json
from boiwind.pipeline.freshness import brief
from boiwind.pipeline.workdir import WorkDir


def objection(config: Config, work: WorkDir) -> str | None:
    """Why `config` may not use the directory. One without results, or that records no owner, is free."""
    places = [work.root.resolve() / str(name) for name in read_json(work.state / "owner.json", [])]
    places = [Path(os.path.normpath(place)) for place in places]
    if not places or not work.records:
        return None
    stations = {record.station for record in work.records.values()} - {""}
    owner = next(filter(os.path.isfile, places), None)
    if owner is None:  # moved or renamed, and then known by its stations
        if not stations or stations & {*config.settings.stations, *config.broken}:
            return None
    elif owner.samefile(config.path) and owner.parent.samefile(config.folder):  # a link elsewhere reads other files
        return None
    holding = f" ({brief(sorted(stations))})" if stations else ""
    return (
        f"{work.root} holds the results of another config, {owner or places[-1]}{holding}. "
        f"Give {config.path} a --work-dir of its own, "
        "or use --take-over (in Python, take_over=True) to replace those results."
    )


def claim(config: Config, work: WorkDir) -> None:
    """The path from the directory holds when both move or are copied, the absolute one when only the directory is."""
    path = config.folder.resolve() / config.path.name
    places = [path.as_posix()]
    with suppress(ValueError):  # on another drive
        places.insert(0, Path(os.path.relpath(path, work.root.resolve())).as_posix())
    if read_json(work.state / "owner.json", []) != places:
        write_json(work.state / "owner.json", places, durable=True)
