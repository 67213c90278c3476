"""One call of a stage, or of all of them, from the config to the published folders."""

from collections import Counter
from collections.abc import Collection
from pathlib import Path

import boiwind
from boiwind.config.root import Config
from boiwind.errors import BoiwindError, ConfigError
from boiwind.pipeline import owner, publish
from boiwind.pipeline.cluster import DaskCluster
from boiwind.pipeline.engine import Engine
from boiwind.pipeline.executors import local_executor
from boiwind.pipeline.files import write_json
from boiwind.pipeline.hashes import code_version
from boiwind.pipeline.journal import Journal, Listener, Summary
from boiwind.pipeline.plan import plan, select
from boiwind.pipeline.workdir import FORMAT_VERSION, WorkDir


def default_work_dir(config: Config) -> Path:
    return Path("work") / config.path.stem


def removed_tasks(config: Config, tasks: Collection[str], work: WorkDir) -> list[str]:
    """Those done here before that the config no longer has. A station with a wrong setting is still in it."""
    return [key for key, record in work.records.items() if key not in tasks and record.station not in config.broken]


def run_stages(
    config: Config,
    command: str,
    *,
    work_dir: Path | None = None,
    stations: Collection[str] = (),
    jobs: int | None = None,
    scheduler: str | None = None,
    cluster_timeout: float | None = None,
    force: bool = False,
    take_over: bool = False,
    listener: Listener | None = None,
) -> Summary:
    """`command` is a stage or "run". What goes wrong once the work has begun is in the summary, not raised."""
    tasks = plan(config)
    selection = select(config, tasks, command, stations)
    work = WorkDir(work_dir or default_work_dir(config))
    with work.locked():
        if not take_over and (objection := owner.objection(config, work)):
            raise ConfigError(objection)
        journal = Journal(work.root, command, listener or Listener())
        executor = DaskCluster(scheduler, cluster_timeout, journal) if scheduler is not None else local_executor(jobs)
        try:
            owner.claim(config, work)
            for station, message in config.broken.items():
                if not stations or station in stations:
                    journal.fail(message, 2)
            publish.recover(work)
            engine = Engine(tasks, selection, work, journal, force=force)
            engine.run(executor)
            work.hashes.save()
            if engine.machine_failed:
                journal.say("error", "nothing was published: the folders hold the last run's files")
            else:
                _remove_tasks(config, tasks, work, journal)
                publish.publish(work, tasks, engine.current, list(config.broken), journal)
                _write_manifest(config, work, engine.current)
                journal.summary.published = True
                work.hashes.save()  # now with those of the published files
        except BoiwindError as error:
            journal.fail(str(error), error.exit_status)
        except OSError as error:
            journal.fail(f"cannot write to {work.root}: {error}", 1)
        except KeyboardInterrupt:
            journal.fail("interrupted; the next run goes on from here", 1)
        finally:
            executor.close()
            journal.close()
    return journal.summary


def _remove_tasks(config: Config, tasks: Collection[str], work: WorkDir, journal: Journal) -> None:
    gone: dict[str, Counter[str]] = {}  # by station, the number of its files in each folder
    for key in removed_tasks(config, tasks, work):
        record = work.records[key]
        if record.station and record.station not in config.settings.stations:
            gone.setdefault(record.station, Counter()).update(name.split("/")[0] for name in record.outputs)
        journal.note(f"{key} is removed: it is no longer in the config")
        work.forget(key)
    for station, files in gone.items():
        counts = "".join(f"; {files[name]} file(s) in {name}/" for name in ("tables", "hydra-nl") if files[name])
        journal.warn(f"{station} is not in {config.path.name}, so its series and results are removed{counts}")


def _write_manifest(config: Config, work: WorkDir, current: set[str]) -> None:
    records = sorted(work.records.items())
    manifest = {
        "format_version": FORMAT_VERSION,
        "package_version": boiwind.__version__,
        "code": code_version(),
        "seed": config.settings.seed,
        "settings": config.settings.model_dump(mode="json"),
        "inputs": {key: r.fingerprint.files for key, r in records if r.fingerprint and r.fingerprint.files},
        "out_of_date": [key for key, _ in records if key not in current],
    }
    write_json(work.root / "manifest.json", manifest, indent=1, durable=True)
