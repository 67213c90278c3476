"""All tasks of a config, and those of them that a command is to do."""

from collections.abc import Collection
from dataclasses import dataclass
from graphlib import TopologicalSorter

from boiwind.config.root import Config
from boiwind.errors import ConfigError
from boiwind.pipeline.stages import (
    coast,
    dependence,
    diagnose,
    export,
    fit,
    grid,
    hlcd,
    index,
    ingest,
    prepare,
    regional,
    report,
    scenarios,
    tables,
)
from boiwind.pipeline.task import EXTRA_STAGES, INDEX_STAGE, MAIN_STAGES, AnyTask

STAGES = (*MAIN_STAGES, *EXTRA_STAGES, INDEX_STAGE)


def plan(config: Config) -> dict[str, AnyTask]:
    """By key, each after those that it depends on."""
    base_tables, coasts = list(tables.plan(config)), list(coast.plan(config))
    tasks = [
        *ingest.plan(config),
        *prepare.plan(config),
        *fit.plan(config),  # and bootstrap
        *dependence.plan(config),
        *base_tables,
        *export.plan(config),
        *scenarios.plan(config, base_tables),
        *coasts,
        *hlcd.plan(config, coasts),
        *diagnose.plan(config),
        *regional.plan(config),
        *grid.plan(config),
    ]
    tasks += list(report.plan(config, tasks))
    tasks.append(index.plan(config, tasks))
    by_key = {task.key: task for task in sorted(tasks, key=lambda task: (STAGES.index(task.stage), task.key))}
    order = TopologicalSorter({key: dependencies(task, by_key) for key, task in by_key.items()}).static_order()
    return {key: by_key[key] for key in order}


def dependencies(task: AnyTask, tasks: Collection[str]) -> list[str]:
    return [key for key in (*task.needs.values(), *task.wants.values()) if key in tasks]


@dataclass(frozen=True)
class Selection:
    asked: frozenset[str]  # what the command is for, and what --force redoes
    allowed: frozenset[str]  # those, and the tasks before them that it may run as well


def select(config: Config, tasks: dict[str, AnyTask], command: str, stations: Collection[str]) -> Selection:
    known = [*config.settings.stations, *config.broken]
    if unknown := [name for name in stations if name not in known]:
        raise ConfigError(f"{config.path.name} has no station {unknown[0]!r}. It has: {', '.join(known) or 'none'}.")
    stages = set(MAIN_STAGES) if command == "run" else {command}
    idle = not config.broken and not any(task.stage in stages for task in tasks.values())
    if idle and command in (*EXTRA_STAGES, "run"):
        hint = " For its grid section, use `boiwind grid`." if command == "run" and config.settings.grid else ""
        raise ConfigError(f"{config.path.name} has nothing for `boiwind {command}` to do.{hint}")
    if stages & {"report", *EXTRA_STAGES}:
        stages.add(INDEX_STAGE)
    asked = {key for key, task in tasks.items() if task.stage in stages and _serves(task, stations)}
    runnable = {*stages, *MAIN_STAGES} if command in EXTRA_STAGES else stages
    allowed = set(asked)
    for key, task in reversed(tasks.items()):
        if key in allowed and task.stage != INDEX_STAGE:
            allowed.update(other for other in dependencies(task, tasks) if tasks[other].stage in runnable)
    return Selection(frozenset(asked), frozenset(allowed))


def _serves(task: AnyTask, stations: Collection[str]) -> bool:
    """A task for the whole coast would bring all stations with it, so it waits for a call that names none."""
    return not stations or task.station in stations or (not task.station and task.stage not in MAIN_STAGES)
