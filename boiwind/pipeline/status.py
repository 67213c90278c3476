"""What a run would do, found without running, locking or writing anything."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

from boiwind.config.root import Config
from boiwind.pipeline.contents import FLAG, gather
from boiwind.pipeline.freshness import survey
from boiwind.pipeline.owner import objection
from boiwind.pipeline.plan import plan, select
from boiwind.pipeline.run import default_work_dir, removed_tasks
from boiwind.pipeline.task import EXTRA_STAGES
from boiwind.pipeline.workdir import WorkDir


def run_status(config: Config, work_dir: Path | None, stations: Collection[str]) -> dict[str, Any]:
    """The tasks of `run`, and of each other command that has been used in this directory, as JSON values."""
    tasks, work = plan(config), WorkDir(work_dir or default_work_dir(config))
    used = {task.stage for key, task in tasks.items() if key in work.records}
    commands = [stage for stage in EXTRA_STAGES if stage in used or (stage == "grid" and config.settings.grid)]
    commands += ["run"] if config.settings.stations or not commands else []
    selected = {key for command in commands for key in select(config, tasks, command, stations).allowed}
    rows, current = [], set()
    for task, reasons, certain in survey(
        {key: t for key, t in tasks.items() if key in selected or key in work.records}, work
    ):
        if not reasons:
            current.add(task.key)
        if task.key in selected:
            state = (
                "will fail" if task.problem else "up to date" if not reasons else "will run" if certain else "may run"
            )
            rows.append(
                {"task": task.key, "stage": task.stage, "station": task.station, "state": state, "reasons": reasons}
            )
    to_remove, errors = removed_tasks(config, tasks, work), list(config.broken.values())
    errors += filter(None, [objection(config, work)])
    settled = not to_remove and not errors and not any(row["reasons"] for row in rows)
    # A flag file that is due only repeats what the states of the tasks tell.
    files = [
        {"file": f"{content.name}/{name}", "state": fault}
        for content in gather(work, tasks, current, config.broken)
        for name, fault in content.faults.items()
        if Path(name).name != FLAG or fault in ("missing", "edited") or (settled and not content.incomplete)
    ]
    if (work.root / FLAG).exists():
        files.append({"file": FLAG, "state": "obsolete"})
    if work.records and not (work.root / "manifest.json").exists():
        files.append({"file": "manifest.json", "state": "missing"})
    done = (str(row["task"]) for row in rows if not row["reasons"])
    notes = [f"{tasks[key].label}: {limit}" for key in done if (limit := work.records[key].summary.get("limit"))]
    return {
        "up_to_date": settled and not files,
        "tasks": rows,
        "files": files,
        "to_remove": to_remove,
        "errors": errors,
        "notes": notes,
    }
