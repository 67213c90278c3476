"""Runs the selected tasks that are not up to date, each as soon as those before it have settled."""

from collections import Counter
from concurrent.futures import CancelledError, Future
from dataclasses import dataclass
from graphlib import TopologicalSorter

from boiwind.errors import BoiwindError, DataError
from boiwind.pipeline.executors import Executor
from boiwind.pipeline.files import read_json, write_json
from boiwind.pipeline.fingerprint import Fingerprint
from boiwind.pipeline.freshness import NEW, available, brief, current_fingerprint, why_outdated
from boiwind.pipeline.hashes import Snapshot, code_version
from boiwind.pipeline.journal import Journal
from boiwind.pipeline.plan import STAGES, Selection, dependencies
from boiwind.pipeline.repeats import new_warnings
from boiwind.pipeline.task import INDEX_STAGE, MAIN_STAGES, AnyJob, AnyTask, Batch, Job, Upstream
from boiwind.pipeline.workdir import Record, WorkDir
from boiwind.pipeline.worker import MachineError, Outcome, work

_ATTEMPTS = 2


@dataclass
class _Due:
    task: AnyTask
    fingerprint: Fingerprint
    inputs: Snapshot
    reasons: list[str]
    reread: bool
    attempts: int = 0


class Engine:
    """After `run`, `current` has the keys of all tasks that are up to date, whether selected or not."""

    def __init__(
        self, tasks: dict[str, AnyTask], selection: Selection, work_dir: WorkDir, journal: Journal, *, force: bool
    ) -> None:
        self.current: set[str] = set()
        self.machine_failed = False
        self._tasks, self._selection, self._work, self._journal, self._force = (
            tasks,
            selection,
            work_dir,
            journal,
            force,
        )
        self._order = TopologicalSorter({key: dependencies(task, tasks) for key, task in tasks.items()})
        self._due: list[_Due] = []
        self._failed: dict[str, AnyTask] = {}  # each task that did not finish, and the one that is to blame
        self._failed_before: list[str] = read_json(work_dir.state / "failed.json", [])
        self._totals = Counter(tasks[key].stage for key in selection.allowed)
        self._settled: Counter[str] = Counter()
        self._stages_done_before = {key.split("/")[0] for key in work_dir.records}

    def run(self, executor: Executor) -> None:
        self._order.prepare()
        running: dict[Future[list[Outcome]], list[_Due]] = {}
        while self._order.is_active():
            while ready := self._order.get_ready():
                for key in ready:
                    self._consider(self._tasks[key])
            while self._due and len(running) < executor.slots:
                group = self._next_group()
                jobs = [self._job(due) for due in group]
                running[executor.submit(work, group[0].task.action, jobs, code_version())] = group
            for future in executor.wait(running):
                self._collect(future, running.pop(future))
        untried = [key for key in self._failed_before if key in self._tasks and key not in self._selection.allowed]
        write_json(self._work.state / "failed.json", sorted({*untried, *self._failed}))

    def _consider(self, task: AnyTask) -> None:
        if task.key not in self._selection.allowed:
            self._settle(task, done=not why_outdated(task, self._work, self.current))
        elif task.problem is not None:
            self._fail(task, task.problem)
        elif self.machine_failed or self._is_blocked(task):
            self._settle(task, done=False)
        else:
            forced = self._force and task.key in self._selection.asked
            reasons = ["--force"] if forced else why_outdated(task, self._work, self.current)
            if not reasons:
                self._journal.summary.up_to_date += 1
                self._settle(task, done=True)
                return
            self._queue(task, reasons)

    def _queue(self, task: AnyTask, reasons: list[str], *, reread: bool = False) -> None:
        try:
            fingerprint = current_fingerprint(task, self._work, self.current)
            self._due.append(_Due(task, fingerprint, self._work.hashes.snapshot(task.files), reasons, reread))
        except BoiwindError as error:
            self._fail(task, error)

    def _is_blocked(self, task: AnyTask) -> bool:
        """Whether it lacks an input. The cause is told once, not by every task that suffers from it."""
        # A task can do without what it wants if that fails, but not just because nobody has run it yet.
        unmade = [
            key
            for key in task.wants.values()
            if task.stage != INDEX_STAGE and key in self._tasks and self._tasks[key].stage in MAIN_STAGES
            if key not in self._selection.allowed and key not in self._failed_before and key not in task.optional
        ]
        missing = next((key for key in (*task.needs.values(), *unmade) if key not in self.current), None)
        if missing is None:
            return False
        self._failed[task.key] = culprit = self._failed.get(missing, task)
        who = task.station or task.label
        if missing not in self._tasks:
            self._journal.fail(f"{who}: incomplete, as it needs {missing.split('/')[1]}, whose settings are wrong", 1)
        elif missing not in self._failed:
            first = self._first_outdated(self._tasks[missing])
            state = "is out of date" if first.key in self._work.records else "has not been done"
            cause = f": {first.problem}" if first.problem else f". Run `boiwind {first.stage}` first, or `boiwind run`."
            self._journal.fail(f"{first.station or first.label}: the stage {first.stage} {state}{cause}", 1)
            del self._failed[task.key]  # untried, rather than failed
            self._failed_before = [key for key in self._failed_before if key != task.key]
        elif culprit.station != task.station:
            self._journal.fail(f"{who}: incomplete, as it needs {culprit.label}, which failed", 1)
        return True

    def _first_outdated(self, task: AnyTask) -> AnyTask:
        earlier = (key for key in task.needs.values() if key in self._tasks and key not in self.current)
        return min((self._first_outdated(self._tasks[key]) for key in earlier), key=_stage_number, default=task)

    def _next_group(self) -> list[_Due]:
        first = min(self._due, key=lambda due: _stage_number(due.task))
        shares = isinstance(first.task.action, Batch)
        group = [due for due in self._due if due is first or (shares and due.task.action == first.task.action)]
        self._due = [due for due in self._due if not any(due is member for member in group)]
        return group

    def _job(self, due: _Due) -> AnyJob:
        task = due.task
        due.attempts += 1
        name = f"{task.stage} {task.label}" if task.station else task.label
        if due.reasons != [NEW]:
            self._journal.say("info", f"{name}: {brief(due.reasons)}")
        else:
            self._journal.say("start", f"{name}: {NEW}" if task.stage in self._stages_done_before else name)
        records = {role: self._work.records[key] for role, key in available(task, self.current).items()}
        upstream = {
            role: Upstream(self._work.root / r.folder, r.summary, tuple(r.warnings), r.outputs)
            for role, r in records.items()
        }
        return Job(task.station, task.part, task.settings, task.files, upstream, self._work.scratch)

    def _collect(self, future: Future[list[Outcome]], group: list[_Due]) -> None:
        try:
            outcomes = future.result()
        except (Exception, CancelledError) as error:  # `work` returns its own errors: this is the executor's
            if group[0].attempts < _ATTEMPTS:
                self._journal.say("warning", f"{group[0].task.label}: a worker died; trying once more")
                self._due += group
                return
            cause = f"a worker died twice ({type(error).__name__}). If memory ran out, try fewer --jobs."
            outcomes = [Outcome(MachineError(cause), str(error))] * len(group)
        changes = {inputs: self._work.hashes.changed(inputs) for inputs in {due.inputs for due in group}}
        for due, outcome in zip(group, outcomes, strict=True):
            if outcome.details:
                self._journal.note(outcome.details)
            if changed := brief(changes[due.inputs]):
                self._read_again(due, changed)
            elif outcome.error is not None:
                self._fail(due.task, outcome.error)
            else:
                self._keep(due, outcome)

    def _read_again(self, due: _Due, changed: str) -> None:
        """What was read may be neither the old content nor the new, so it is recorded under neither hash."""
        if due.reread:
            advice = "Run when nothing writes to it, or read a copy."
            self._fail(due.task, DataError(f"{changed} changed while it was read, twice. {advice}"))
        else:
            self._queue(due.task, [f"input {changed} changed while it was read"], reread=True)

    def _keep(self, due: _Due, outcome: Outcome) -> None:
        task, before = due.task, self._work.records.get(due.task.key)
        record = Record(
            task.station, task.output_folder, outcome.outputs, due.fingerprint, outcome.summary, outcome.warnings
        )
        self._work.commit(task.key, record, outcome.folder)
        self._journal.summary.ran[task.key] = {"reasons": due.reasons[:20], "seconds": round(outcome.seconds, 2)}
        for note in outcome.notes:
            self._journal.say("info", f"{task.label}: {note}")
        news = new_warnings(before.warnings if before else (), outcome.warnings)
        for warning in outcome.warnings:
            self._journal.say("warning" if warning in news else "repeat", f"{task.label}: {warning}")
        self._settle(task, done=True)

    def _fail(self, task: AnyTask, error: BoiwindError) -> None:
        self._failed[task.key] = task
        self.machine_failed |= isinstance(error, MachineError)
        self._journal.fail(f"{task.label}: {error}", error.exit_status)
        self._settle(task, done=False)

    def _settle(self, task: AnyTask, *, done: bool) -> None:
        if done:
            self.current.add(task.key)
        if task.key in self._selection.allowed:
            if done:
                self._journal.summary.warnings += [f"{task.label}: {w}" for w in self._work.records[task.key].warnings]
            else:
                self._journal.summary.not_done.append(task.key)
            self._settled[task.stage] += 1
            self._journal.listener.progress(task.stage, self._settled[task.stage], self._totals[task.stage])
        self._order.done(task.key)


def _stage_number(task: AnyTask) -> int:
    return STAGES.index(task.stage)
